package mm

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"vbs-ms/internal/testkit/l3test"
)

var (
	home    = registered.LAI
	newTMSI = uint32(0x01020304)
)

// vector suits standIn.
func vector(sqn byte) *Vector {
	rand := [16]byte{sqn, 2, 3, 4, 5, 6, 7, 8, 9, 10}
	return &Vector{RAND: rand, AUTN: append([]byte{sqn}, make([]byte, 15)...), XRES: rand[:8], Kc: Key(rand[8:])}
}

// A pair joins a Mobile and a Network. Its VLR gives prepared answers: an Admission, a Cause or "identify".
type pair struct {
	mobile   *Mobile
	network  Network
	answers  []any
	log      []string
	downlink [][]byte
	pending  []func()
}

func (p *pair) note(format string, args ...any) { p.log = append(p.log, fmt.Sprintf(format, args...)) }

func (p *pair) later(f func()) { p.pending = append(p.pending, f) }

func (p *pair) run(events []Event) {
	for p.fromMobile(events); len(p.pending) > 0; p.pending = p.pending[1:] {
		p.pending[0]()
	}
}

func (p *pair) fromMobile(events []Event) {
	for _, e := range events {
		switch e.Kind {
		case DoEstablish:
			p.later(func() {
				p.network = Network{}
				p.fromMobile(p.mobile.Established(nil, 0))
				if e.Purpose == ForPaging {
					p.fromNetwork(p.network.Begin(nil, 0, PagingResponse, p.mobile.Identity()))
				}
			})
			fallthrough
		case DoSend:
			p.later(func() { p.fromNetwork(p.network.Receive(nil, 0, e.Message)) })
		case Registered:
			p.note("ms registered")
		case Connected:
			p.note("ms connected")
		case Disconnected:
			p.note("ms %s", reason(e.Err))
		}
	}
}

func (p *pair) fromNetwork(events []NetworkEvent) {
	for _, e := range events {
		switch id := e.Identity; e.Kind {
		case SendMessage:
			p.downlink = append(p.downlink, e.Message)
			p.later(func() { p.fromMobile(p.mobile.Receive(nil, 0, e.Message)) })
		case StartCiphering:
			p.note("cipher %t", e.Key == p.mobile.stored.Kc)
			p.later(func() {
				p.fromMobile(p.mobile.Ciphering(nil, 0))
				p.fromNetwork(p.network.Ciphered(nil, 0))
			})
		case Release:
			p.note("release %v", e.Err)
			p.later(func() { p.fromMobile(p.mobile.Released(nil, 0)) })
		case Requested:
			p.note("request %d by %s%x protocol %d priority %d", e.Service, id.IMSI, id.TMSI, e.Protocol, e.Priority)
			p.later(p.answer)
		case OutOfStep:
			p.note("out of step %t", slices.Equal(e.AUTS, e.RAND[:14]))
			p.later(p.answer)
		case KeyAgreed:
			p.note("key %d", id.CKSN)
		case Admitted:
			p.note("admitted")
		case Reallocated:
			p.note("tmsi %x %t", id.TMSI, id.TMSI == p.mobile.stored.TMSI)
		case Detached:
			p.note("detached %x", id.TMSI)
		}
	}
}

func (p *pair) answer() {
	answer := p.answers[0]
	p.answers = p.answers[1:]
	switch a := answer.(type) {
	case Admission:
		p.fromNetwork(p.network.Admit(nil, 0, a))
	case Cause:
		p.fromNetwork(p.network.Reject(nil, 0, a))
	default:
		p.fromNetwork(p.network.Identify(nil, 0))
	}
}

func TestNetworkAgainstMobile(t *testing.T) {
	full := func(sqn byte) Admission {
		return Admission{Vector: vector(sqn), CKSN: 4, Cipher: true, LAI: home, TMSI: &newTMSI}
	}
	wrong := full(9)
	wrong.Vector.XRES = make([]byte, 8)
	call := func(m *Mobile) []Event { return m.Connect(nil, 0, Request{Protocol: BCC, Priority: 5}) }
	const (
		byTMSI  = "request 1 by deadbeef protocol 0 priority 0, "
		byIMSI  = "request 1 by " + testIMSI + "0 protocol 0 priority 0, "
		updated = "key 4, cipher true, admitted, ms registered, tmsi 1020304 true, release <nil>"
		calling = "request 2 by deadbeef protocol 1 priority 5, "
	)
	var blocks [][]byte
	for name, c := range map[string]struct {
		then    func(*Mobile) []Event // after a plain attach
		answers []any
		want    string
	}{
		"unknown TMSI":      {nil, []any{"identify", full(9)}, byTMSI + byIMSI + updated},
		"resynchronisation": {nil, []any{full(3), full(6)}, byTMSI + "out of step true, " + updated},
		"only once":         {nil, []any{"identify", full(3), full(4)}, byTMSI + byIMSI + "out of step true, release the mobile refused the challenge: synch failure (cause 21)"},
		"another's TMSI":    {nil, []any{full(0xff), full(9)}, byTMSI + byIMSI + updated},
		"impostor":          {nil, []any{wrong, wrong}, byTMSI + byIMSI + "release " + ErrImpostor.Error()},
		"no roaming":        {nil, []any{RoamingNotAllowed}, byTMSI + "release " + RoamingNotAllowed.Error()},
		"call":              {call, []any{Admission{}}, calling + "admitted, ms connected"},
		"ciphered call":     {call, []any{full(9)}, calling + "key 4, cipher true, ms connected, admitted, tmsi 1020304 true"},
		"refused call":      {call, []any{NotSubscribed}, calling + "release " + NotSubscribed.Error() + ", ms " + reason(NotSubscribed)},
		"detach":            {func(m *Mobile) []Event { return m.PowerOff(nil, 0) }, nil, "detached deadbeef, release <nil>"},
		"paging": {
			func(m *Mobile) []Event { return m.Paged(nil, 0) }, []any{Admission{Cipher: true, Key: registered.Kc}},
			"request 4 by " + testIMSI + "deadbeef protocol 0 priority 0, cipher true, admitted",
		},
	} {
		p := &pair{mobile: must(New(testConfig(registered))), answers: c.answers}
		if c.then != nil {
			p.answers = append([]any{Admission{LAI: home}}, c.answers...)
		}
		if p.run(p.mobile.CellAvailable(nil, 0, Cell{LAI: home, Attach: true})); c.then != nil {
			p.log = nil
			p.run(c.then(p.mobile))
		}
		if got := strings.Join(p.log, ", "); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
		for _, message := range p.downlink {
			if len(message) <= 20 {
				blocks = append(blocks, l3test.Block(fmt.Sprintf("0303%02x%x", len(message)<<2|1, message)))
				continue
			}
			blocks = append(blocks, // two I frames
				l3test.Block(fmt.Sprintf("030053%x", message[:20])),
				l3test.Block(fmt.Sprintf("0302%02x%x", (len(message)-20)<<2|1, message[20:])))
		}
	}
	missing := []string{
		"Identity Request", "RAND value: 090203", "AUTN value: 0900", "Sequence Number: 4", "Authentication Reject",
		"Location Updating Accept", "0x0017 (23)", "0x01020304", "Location Updating Reject", "Roaming not allowed",
		"CM Service Accept", "TMSI Reallocation Command", "CM Service Reject", "not subscribed",
	}
	for i, p := range l3test.Dissect(t, l3test.FACCH, blocks) {
		missing = p.Lacks(missing...)
		if p["_ws.expert.message"].Text != "" {
			t.Errorf("%x: %s", blocks[i], p)
		}
	}
	if missing != nil {
		t.Errorf("tshark found no %q", missing)
	}
}

func TestNetworkGivesUpOnASilentMobile(t *testing.T) {
	for _, a := range []Admission{{Vector: vector(1)}, {Cipher: true}, {LAI: home, TMSI: &newTMSI}} {
		var n Network
		n.Begin(nil, 0, ImmediateSetup, Identity{IMSI: testIMSI})
		n.Admit(nil, time.Second, a)
		early, late := n.Expire(nil, 12*time.Second), n.Expire(nil, 13*time.Second)
		if len(early) != 0 || len(late) != 1 || late[0].Kind != Release || !errors.Is(late[0].Err, ErrSilent) {
			t.Errorf("%+v: got %v, then %v", a, early, late)
		}
	}
}

func FuzzNetwork(f *testing.F) {
	for message := range readings {
		f.Add(octets([]string{"05242a03531c0205f4deadbeef"}), octets([]string{message}))
		f.Add(octets([]string{message}), octets([]string{message}))
	}
	f.Fuzz(func(t *testing.T, first, second []byte) {
		var n Network
		events := n.Admit(n.Receive(nil, 0, first), 0, Admission{Vector: &Vector{XRES: make([]byte, 17)}})
		events = n.Expire(n.Receive(n.Receive(events, 0, second), 0, second), time.Minute)
		for i, e := range events {
			if e.Kind == Release && i != len(events)-1 {
				t.Errorf("events follow the release: %v", events)
			}
		}
	})
}
