package mm

import (
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

const testIMSI = "001010123456789"

// standIn is a SIM whose answers can be told from the challenge by eye. An AUTN that begins with
// ff is forged, and otherwise its first octet is the sequence number.
func standIn(c Challenge) Answer {
	kc := Key(c.RAND[8:])
	switch {
	case c.AUTN == nil:
		return Answer{RES: c.RAND[:4], Kc: kc, SQN: c.SQN}
	case c.AUTN[0] == 0xff:
		return Answer{Failure: MACFailure}
	case uint64(c.AUTN[0]) <= c.SQN:
		return Answer{Failure: SynchFailure, AUTS: c.RAND[:14]}
	}
	return Answer{RES: c.RAND[:8], Kc: kc, SQN: uint64(c.AUTN[0])}
}

var registered = Stored{
	Status: Updated, LAI: LAI{MCC: "001", MNC: "01", LAC: 23}, HasTMSI: true, TMSI: 0xdeadbeef,
	HasKey: true, CKSN: 2, Kc: Key{0: 0xaa, 7: 0xbb}, SQN: 5,
}

func testConfig(stored Stored) Config {
	return Config{
		IMSI: testIMSI, IMEISV: "4901542032375107", Classmark1: 0x53, Classmark2: [3]byte{0x53, 0x1c, 0x02},
		Stored: stored, Authenticate: standIn,
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func octets(words []string) []byte { return must(hex.DecodeString(strings.Join(words, ""))) }

// A player feeds a Mobile the lines of a transcript that are inputs.
type player struct {
	*Mobile
	now time.Duration
}

var protocols = map[string]Protocol{"bcc": BCC, "cc": CC, "sms": 9, "ss": 11}

// play returns false for a line that is no input.
func (p *player) play(words []string) ([]Event, bool) {
	has := func(word string) bool { return slices.Contains(words, word) }
	switch words[0] {
	case "sim":
		p.Mobile = must(New(testConfig(map[string]Stored{"registered": registered}[words[1]])))
		return nil, true
	case "cell":
		lai, _ := ParseLAI(words[1])
		period, _ := time.ParseDuration(words[len(words)-1])
		return p.CellAvailable(nil, p.now, Cell{lai, has("att"), period}), true
	case "wait":
		p.now += must(time.ParseDuration(words[1]))
		return p.Expire(nil, p.now), true
	case "->ms":
		return p.Receive(nil, p.now, octets(words[1:])), true
	case "denied":
		return p.Denied(nil, p.now, must(time.ParseDuration(words[1]))), true
	case "connect":
		request := Request{Protocol: protocols[words[1]]}
		if priority, err := strconv.Atoi(words[len(words)-1]); err == nil {
			request.Priority = uint8(priority)
		}
		if has("immediate") {
			request.Immediate = func(id Identity) []byte { return append([]byte{1, 0x31, id.CKSN << 4}, id.Element()...) }
		}
		return p.Connect(nil, p.now, request), true
	case "send":
		return p.Send(nil, p.now, octets(words[1:])), true
	case "withdraw":
		return p.Withdraw(nil, p.now, protocols[words[1]]), true
	case "release":
		return p.Release(nil, p.now, protocols[words[1]]), true
	}
	method, ok := map[string]func(*Mobile, []Event, time.Duration) []Event{
		"no-cell": (*Mobile).CellLost, "established": (*Mobile).Established, "released": (*Mobile).Released,
		"failed": (*Mobile).Failed, "ciphering": (*Mobile).Ciphering, "paged": (*Mobile).Paged,
		"confirm": (*Mobile).Confirm, "give-up": (*Mobile).Abort, "power-off": (*Mobile).PowerOff,
	}[words[0]]
	if !ok {
		return nil, false
	}
	return method(p.Mobile, nil, p.now), true
}

func reason(err error) string {
	if cause, ok := errors.AsType[Cause](err); ok {
		return fmt.Sprintf("cause-%d", uint8(cause))
	}
	return map[error]string{
		nil: "ok", ErrNoAccess: "no-access", ErrDenied: "denied", ErrLinkFailure: "link-failure", ErrReleased: "released",
		ErrTimeout: "timeout", ErrRejected: "rejected", ErrFalseNetwork: "false-network", ErrBusy: "busy",
		ErrAborted: "aborted", ErrOff: "off",
	}[err]
}

func describe(e Event) string {
	protocol := map[Protocol]string{BCC: "bcc", CC: "cc", 9: "sms", 11: "ss"}[e.Protocol]
	s := e.Stored
	stored := fmt.Sprintf("store %s sqn=%d", [...]string{"U2", "U1", "U3"}[s.Status], s.SQN)
	if s.LAI != (LAI{}) {
		stored += " " + s.LAI.String()
	}
	if s.HasTMSI {
		stored += fmt.Sprintf(" tmsi=%08x", s.TMSI)
	}
	if s.HasKey {
		stored += fmt.Sprintf(" key=%d:%x", s.CKSN, s.Kc[:])
	}
	return map[EventKind]string{
		DoEstablish:        fmt.Sprintf("ms=> %s %x", [...]string{"", "updating", "call", "paging", "detach"}[e.Purpose], e.Message),
		DoSend:             fmt.Sprintf("ms-> %x", e.Message),
		DoSetKey:           fmt.Sprintf("key %x", e.Key[:]),
		DoAbort:            "abort",
		DoStore:            stored,
		Connected:          "connected " + protocol,
		Disconnected:       "disconnected " + protocol + " " + reason(e.Err) + map[bool]string{true: " remains"}[e.Remains],
		Foreign:            fmt.Sprintf("foreign %s %x", protocol, e.Message),
		Received:           fmt.Sprintf("up %s %x", protocol, e.Message),
		Registered:         "registered " + e.LAI.String(),
		RegistrationFailed: "unregistered " + reason(e.Err) + map[bool]string{true: " final"}[e.Final],
		Authenticated:      "authenticated " + reason(e.Err),
		Off:                "off",
	}[e.Kind]
}

// replay checks a transcript, in which each input is followed by every event that it causes.
// Spaces do not count, and # begins a comment. It returns the events.
func replay(t *testing.T, path string) (all []Event) {
	var p player
	var pending []string
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), "") }
	for n, line := range strings.Split(string(must(os.ReadFile(path)))+"\nsim new", "\n") {
		line, _, _ = strings.Cut(line, "#")
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		events, isInput := p.play(words)
		switch {
		case isInput && len(pending) > 0:
			t.Fatalf("%s:%d: before this line came %q", path, n+1, pending)
		case words[0] == "state":
			if got := p.State().String(); got != strings.Join(words[1:], " ") {
				t.Fatalf("%s:%d: the state is %s", path, n+1, got)
			}
		case !isInput && (len(pending) == 0 || squeeze(pending[0]) != squeeze(line)):
			t.Fatalf("%s:%d: got %q", path, n+1, pending)
		case !isInput:
			pending = pending[1:]
		}
		for _, e := range events {
			pending = append(pending, describe(e))
		}
		all = append(all, events...)
	}
	return all
}

func transcripts() []string { return must(filepath.Glob("testdata/*.txt")) }

func TestTranscripts(t *testing.T) {
	for _, path := range transcripts() {
		t.Run(filepath.Base(path), func(t *testing.T) { replay(t, path) })
	}
}
