package cc

import (
	"encoding/hex"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func octets(text string) []byte { return must(hex.DecodeString(strings.ReplaceAll(text, " ", ""))) }

// spell reads a message much as String writes it, but with values in hexadecimal. The transaction is mo0 unless named.
func spell(words []string) (m Message) {
	var name []string
	for _, word := range words {
		key, value, _ := strings.Cut(word, "=")
		number, _ := strconv.Atoi(value)
		switch key {
		case "cause":
			m.Cause = Cause(number)
		case "called":
			m.Called = must(ParseNumber(value))
		case "calling":
			m.Calling = must(ParseNumber(value))
		case "priority":
			m.Priority = uint8(strings.Index("-43210BA", value))
		case "progress":
			m.Progress = uint8(number)
		case "signal":
			m.HasSignal, m.Signal = true, uint8(number)
		case "facility":
			m.Facility = octets(value)
		case "ss-version":
			m.SSVersion = octets(value)
		case "user-user":
			m.UserUser = octets(value)
		case "more":
			m.MoreData = true
		case "not-ready":
			m.Congestion = ReceiverNotReady
		default:
			name = append(name, word)
		}
	}
	for id := range 2 * Terminating {
		if last := len(name) - 1; last >= 0 && name[last] == id.String() {
			m.Transaction, name = id, name[:last]
		}
	}
	for t, l := range layouts {
		if l.Name == strings.Join(name, " ") {
			m.Type = t
		}
	}
	return m
}

// A bench holds the two entities against each other, and checks what is promised of all events.
type bench struct {
	tb      testing.TB
	mobile  *Mobile
	sides   [2]*entity // by the direction that they send in
	now     time.Duration
	held    bool    // messages wait on the way
	cut     bool    // they are lost
	onAir   []Event // DoSend
	lines   []string
	states  [2][2 * Terminating]State
	endings [2][2 * Terminating]*Event
}

var sideNames = [...]string{Uplink: "ms", Downlink: "net"}

func newBench(tb testing.TB) *bench {
	m := NewMobile()
	return &bench{tb: tb, mobile: m, sides: [2]*entity{&m.entity, &NewNetwork().entity}}
}

// The steps of a call in each direction, by the state of the mobile that they lead to.
var preludes = map[string][][2]string{
	"mo": {
		{"U0.1", "ms setup called=123"}, {"U1", "established"}, {"U3", "net send CALL PROCEEDING"},
		{"U4", "net send ALERTING"}, {"U10", "net send CONNECT"},
	},
	"mt": {
		{"U6", "net setup"}, {"U9", "ms send CALL CONFIRMED mt0"}, {"U7", "ms send ALERTING mt0"},
		{"U8", "ms send CONNECT mt0"}, {"U10", "net send CONNECT ACKNOWLEDGE mt0"},
	},
}

// play acts on a line, and returns false if that is no input.
func (b *bench) play(line string) bool {
	words := strings.Fields(line)
	switch words[0] {
	case "new": // or, as in "new mt U7", with a call that has come so far
		*b = *newBench(b.tb)
		if len(words) > 1 {
			b.reach(words[1], words[2])
		}
	case "hold":
		b.held = true
	case "flow":
		b.held = false
	case "cut":
		b.cut = true
	case "wait":
		b.now += must(time.ParseDuration(words[1]))
		for _, side := range b.sides {
			b.note(side.sends, side.Expire(nil, b.now))
		}
	case "->ms":
		b.note(Uplink, b.sides[Uplink].Receive(nil, b.now, octets(strings.Join(words[1:], ""))))
	case "->net":
		b.note(Downlink, b.sides[Downlink].Receive(nil, b.now, octets(strings.Join(words[1:], ""))))
	case "established":
		b.note(Uplink, b.mobile.Established(nil, b.now))
	case "refused":
		b.note(Uplink, b.mobile.Refused(nil, b.now, errors.New("refused")))
	case "channel":
		b.mobile.SpeechChannel(words[1] == "speech")
	case "ms":
		b.request(b.sides[Uplink], words[1], spell(words[2:]))
	case "net":
		b.request(b.sides[Downlink], words[1], spell(words[2:]))
	default:
		return false
	}
	b.deliver()
	return true
}

func (b *bench) reach(direction, state string) {
	for _, step := range preludes[direction] {
		b.play(step[1])
		if step[0] == state {
			break
		}
	}
	b.lines = nil
}

func (b *bench) request(e *entity, verb string, m Message) {
	var events []Event
	var err error
	switch verb {
	case "setup":
		events, _, err = e.Setup(nil, b.now, m)
	case "send":
		events, err = e.Send(nil, b.now, m.Transaction, m)
	case "enquire": // as another make of entity would
		if slices.Contains(beforeClearing, e.State(m.Transaction)) {
			events = list(must(e.code(m.Transaction, Message{Type: StatusEnquiry})))
		}
	case "clear":
		events, err = e.Clear(nil, b.now, m.Transaction, m)
	case "lost":
		events = e.Lost(nil, b.now, errors.New("link failure"))
	default:
		b.tb.Fatalf("no request %q", verb)
	}
	if err != nil {
		b.lines = append(b.lines, "error "+err.Error())
		if len(events) > 0 {
			b.tb.Fatalf("events came with %q", err)
		}
	}
	b.note(e.sends, events)
}

func (b *bench) deliver() {
	for n := 0; len(b.onAir) > 0 && !b.held; n++ {
		sent := b.onAir[0]
		b.onAir = b.onAir[1:]
		to := sent.Message.Direction ^ 1
		events := b.sides[to].Receive(nil, b.now, sent.Bytes)
		for _, e := range events {
			if e.Kind == Received && !reflect.DeepEqual(e.Message, sent.Message) || n > 1000 {
				b.tb.Fatalf("message %d, %v, is told as %v", n, sent.Message, e.Message)
			}
		}
		b.note(to, events)
	}
}

func (b *bench) note(side Direction, events []Event) {
	for _, e := range events {
		b.lines = append(b.lines, describe(side, e))
		if !b.keepsPromise(side, e) {
			b.tb.Fatalf("the last of these breaks a promise:\n%s", strings.Join(b.lines, "\n"))
		}
		if e.Kind == DoSend && !b.cut {
			b.onAir = append(b.onAir, e)
		}
	}
	for id, state := range b.states[side] {
		if state != b.sides[side].State(ID(id)) || state == Null && b.endings[side][id] != nil {
			b.tb.Fatalf("%v has changed or ended untold:\n%s", ID(id), strings.Join(b.lines, "\n"))
		}
	}
}

func (b *bench) keepsPromise(side Direction, e Event) bool {
	state, ending := &b.states[side][e.ID], &b.endings[side][e.ID]
	switch e.Kind {
	case StateChanged:
		was := *state
		*state = e.To
		if was == Null {
			*ending = &Event{}
		}
		return was == e.From
	case Clearing:
		first := *ending != nil && (*ending).Kind == 0
		*ending = &e
		return first && (e.Err != nil) == (e.By == ByEntity || e.By == ByLower)
	case Ended:
		told := *ending
		*ending = nil
		return *state == Null && told != nil && told.Kind == Clearing
	case DoRelease:
		return b.sides[side].Idle()
	}
	return true
}

func describe(side Direction, e Event) string {
	name := sideNames[side]
	switch e.Kind {
	case DoSend:
		if e.ID&extendedID == extendedID {
			return fmt.Sprintf("%s-> %x", name, e.Bytes)
		}
		return fmt.Sprintf("%s-> %v", name, e.Message)
	case DoEstablish:
		return fmt.Sprintf("%s: establish priority=%d", name, e.Priority)
	case DoWithdraw:
		return name + ": withdraw"
	case DoRelease:
		return name + ": release"
	case StateChanged:
		return fmt.Sprintf("%s: %v %s", name, e.ID, side.stateName(e.To))
	case Received:
		return fmt.Sprintf("%s: told %v", name, e.Message.Type)
	case Ended:
		return fmt.Sprintf("%s: %v ended", name, e.ID)
	}
	text := fmt.Sprintf("%s: clearing by %s cause=%d", name, [...]string{"", "user", "peer", "entity", "lower"}[e.By], e.Cause)
	if e.Err != nil {
		text += " (" + e.Err.Error() + ")"
	}
	if e.Message.UserUser != nil {
		text += " user-user=" + userText(e.Message.UserUser)
	}
	return text
}
