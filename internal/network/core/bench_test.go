package core

import (
	"cmp"
	"slices"
	"testing"
	"time"

	"github.com/pelletier/go-toml/v2"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms/sim"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/dispatch"
	"vbs-ms/internal/network/plan"
)

// testdata/README.md describes this network.
const (
	testK, testOPc = "465b5ce8b199b49faa5f0a2ee238a6bc", "cd63cb71954a9f4e48a5994e37a02baf"
	testGroupKey   = "0123456789abcdef"
	testNetwork    = `
msc = [{name = "A"}, {name = "R"}]
cell = [
	{ci = 1, lac = 1, msc = "A", carriers = [1]},
	{ci = 2, lac = 1, msc = "A", carriers = [5]},
	{ci = 3, lac = 2, msc = "R", carriers = [9]},
	{ci = 4, lac = 2, msc = "R", carriers = [13]},
]
register = [
	{reference = 10200, group = "200", cells = [1]},
	{reference = 20200, group = "200", cells = [2]},
	{reference = 30299, group = "299", cells = [1, 3], priority = "0", may_start = ["4001", "4002"], may_end = ["4001"]},
	{reference = 30300, group = "300", cells = [1, 3, 4]},
	{reference = 40299, group = "299", cells = [1, 3], service = "vgcs", no_activity = 3, may_start = ["4001", "4002"], may_end = ["4001"]},
]
subscriber = [
	{imsi = "001010000000001", groups = ["200", "299", "300"], originate = ["200", "299"]},
	{imsi = "001010000000002", groups = ["200", "299", "300"]},
	{imsi = "999990000000003", groups = ["200", "299"]},
]`
)

var imsis = map[string]string{"ms1": "001010000000001", "ms2": "001010000000002", "guest": "999990000000003", "stranger": "001010000000009"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func testPlan() *plan.Network {
	n := new(plan.Network)
	must(0, toml.Unmarshal([]byte(testNetwork), n))
	for i := range n.Subscribers {
		n.Subscribers[i].K, n.Subscribers[i].OPc = testK, testOPc
	}
	return n
}

// A bench is a core between scripted base stations, and handsets that have the real MM, BCC, CC and UUS.
type bench struct {
	*Core
	t       testing.TB
	plan    *plan.Network
	clock   time.Duration
	events  []Event
	pending []func()

	cells      map[bssap.Cell]string // how a cell answers, if not with a channel
	channels   map[channel]bssap.StartCall
	uplinkFree map[channel]bool
	noAssign   map[bssap.Cell]bool
	noHandover bool
	handsets   []*handset
	lastID     bssap.Connection
	lines      map[string]dispatch.Line

	cellHeard map[bssap.Cell][][]byte
	lineHeard map[dispatch.Line][][]byte
}

type channel struct {
	cell      bssap.Cell
	reference bcc.Reference
}

func newBench(t testing.TB, n *plan.Network) *bench {
	t.Helper()
	if err := n.Check(); err != nil {
		t.Fatal(err)
	}
	b := &bench{
		t: t, plan: n, uplinkFree: map[channel]bool{}, cells: map[int]string{}, noAssign: map[int]bool{}, channels: map[channel]bssap.StartCall{}, lines: map[string]dispatch.Line{},
		cellHeard: map[int][][]byte{}, lineHeard: map[dispatch.Line][][]byte{},
	}
	b.Core = New(n, func(e Event) { b.events = append(b.events, e) })
	return b
}

// give queues a message for the core.
func (b *bench) give(message any) {
	b.pending = append(b.pending, func() { b.Handle(b.clock, message) })
}

// settle runs until nothing more happens at this instant.
func (b *bench) settle() {
	for {
		for _, message := range b.Take(nil) {
			b.answer(message)
		}
		if len(b.pending) == 0 {
			return
		}
		next := b.pending[0]
		b.pending = b.pending[1:]
		next()
	}
}

func (b *bench) wait(d time.Duration) {
	b.settle()
	for end := b.clock + d; b.clock < end; b.settle() {
		b.clock += 5 * time.Millisecond
		b.Tick(b.clock)
		for _, h := range b.handsets {
			h.fromMM(h.mm.Expire(nil, b.clock))
			h.fromBCC(h.bcc.Expire(nil, b.clock))
			h.fromCC(h.cc.Expire(nil, b.clock))
		}
	}
}

func (b *bench) report(c channel) {
	states := map[string]bssap.ChannelState{"": bssap.Established, "on-demand": bssap.OnDemand, "congested": bssap.Congested}
	if state, answers := states[b.cells[c.cell]]; answers {
		b.give(bssap.CallState{Cell: c.cell, Reference: c.reference, State: state})
	}
}

func (b *bench) answer(message any) {
	switch m := message.(type) {
	case bssap.StartCall:
		b.channels[channel{m.Cell, m.Reference}], b.uplinkFree[channel{m.Cell, m.Reference}] = m, false
		b.report(channel{m.Cell, m.Reference})
	case bssap.Uplink:
		b.uplinkFree[channel{m.Cell, m.Reference}] = m.Free
	case bssap.EndCall:
		delete(b.uplinkFree, channel{m.Cell, m.Reference})
		delete(b.channels, channel{m.Cell, m.Reference})
	case bssap.CallSpeech:
		b.cellHeard[m.Cell] = append(b.cellHeard[m.Cell], m.Frame.Bytes())
	case dispatch.Sound:
		b.lineHeard[m.Line] = append(b.lineHeard[m.Line], m.Frame.Bytes())
	case dispatch.Ring:
		b.lines[m.To] = m.Line
	case bssap.Direct:
		b.on(m.Connection, func(h *handset) { h.fromMM(h.mm.Receive(nil, b.clock, m.Message)) })
	case bssap.Speech:
		b.on(m.Connection, func(h *handset) { h.heard = append(h.heard, m.Frame.Data) })
	case bssap.Page:
		for _, h := range b.handsets {
			if imsis[h.name] == m.IMSI && h.cell == m.Cell && !h.away {
				h.fromMM(h.mm.Paged(nil, b.clock))
			}
		}
	case bssap.Assign:
		b.on(m.Connection, func(h *handset) { b.give(bssap.Assigned{Connection: h.id, OK: !b.noAssign[h.cell]}) })
	case bssap.Cipher:
		b.on(m.Connection, func(h *handset) {
			if h.key != m.Key {
				b.t.Error("the handset and the network have different keys")
			}
			b.give(bssap.Ciphered{Connection: m.Connection})
			h.fromMM(h.mm.Ciphering(nil, b.clock))
		})
	case bssap.Handover:
		b.on(m.Connection, func(h *handset) {
			if !b.noHandover {
				h.cell = m.Target
			}
			b.give(bssap.HandedOver{Connection: h.id, Cell: h.cell, OK: !b.noHandover})
		})
	case bssap.Clear:
		b.on(m.Connection, func(h *handset) {
			h.id = 0
			h.fromMM(h.mm.Released(nil, b.clock))
		})
	}
}

func (b *bench) on(id bssap.Connection, do func(*handset)) {
	if h := find(b.handsets, func(h *handset) bool { return h.id == id }); h != nil {
		do(h)
	}
}

func (b *bench) dial(from, to string) {
	b.lines[from] = dispatch.Line(2*len(b.events) + 1)
	b.give(dispatch.Dialled{Line: b.lines[from], From: from, To: to})
}

// checkIdle ends every call, and requires that nothing is then held anywhere.
func (b *bench) checkIdle() {
	b.t.Helper()
	for _, h := range b.handsets {
		h.lose()
	}
	b.wait(100 * time.Millisecond)
	for _, e := range b.plan.Register {
		b.EndCall(b.clock, bcc.Reference(e.Reference))
	}
	b.wait(6 * time.Second)
	for _, m := range b.mscs {
		if len(m.calls)+len(m.relayed)+len(m.connections)+len(m.conversations) > 0 ||
			slices.ContainsFunc(m.gcr.records, func(r *record) bool { return r.ongoing }) ||
			slices.ContainsFunc(m.vlr.numbers, func(n *groupCallNumber) bool { return n.supervision != 0 }) {
			b.t.Errorf("%s still holds something", m.name)
		}
	}
	if len(b.channels) > 0 {
		b.t.Errorf("cells still hold %v", b.channels)
	}
}

type handset struct {
	*bench
	name     string
	mm       *mm.Mobile
	bcc      *bcc.Mobile
	cell     bssap.Cell
	id       bssap.Connection // 0 in idle mode
	key      mm.Key
	protocol mm.Protocol // of its broadcast or group call
	deaf     bool        // it sends nothing after its first message
	telephone
}

// A5/1 and A5/3, and VBS.
var classmark2 = [3]byte{0x53, 0x14, 0x02}

func testCard(name string) *sim.Card {
	card := sim.New()
	must(0, cmp.Or(card.Set("imsi", imsis[name]), card.Set("k", testK), card.Set("opc", testOPc)))
	return card
}

// handset returns the one with a name, and makes it if there is none.
func (b *bench) handset(name string, change ...func(*sim.Card)) *handset {
	if h := find(b.handsets, func(h *handset) bool { return h.name == name }); h != nil {
		return h
	}
	card := testCard(name)
	for _, f := range change {
		f(card)
	}
	config := must(card.Subscriber())
	config.Classmark1, config.Classmark2 = classmark2[0], classmark2
	h := &handset{bench: b, name: name, mm: must(mm.New(config)), bcc: bcc.NewMobile(0), telephone: telephone{cc: cc.NewMobile(), classmark2: classmark2}}
	b.handsets = append(b.handsets, h)
	return h
}

func (h *handset) camp(cell bssap.Cell) {
	h.cell = cell
	lai := mm.LAI{MCC: h.plan.MCC, MNC: h.plan.MNC, LAC: h.plan.Cells[cell-1].LAC}
	h.fromMM(h.mm.CellAvailable(nil, h.clock, mm.Cell{LAI: lai, Attach: true}))
}

func (h *handset) originate(r bcc.Request) error {
	id := h.mm.Identity()
	r.Station = bcc.Station{KeySequence: id.CKSN, Classmark2: classmark2, Identity: id.Element()}
	if h.bcc.State() == bcc.Receiving {
		h.bcc = bcc.NewMobile(0)
	}
	events, err := h.bcc.Originate(nil, h.clock, r)
	if err == nil {
		h.protocol = map[bool]mm.Protocol{false: mm.BCC, true: mm.GCC}[r.GroupCall]
	}
	h.fromBCC(events)
	return err
}

func (h *handset) handle(in bcc.Input) { h.fromBCC(h.bcc.Handle(nil, h.clock, in)) }

// lose is a radio link failure.
func (h *handset) lose() {
	if h.id != 0 {
		h.give(bssap.Lost{Connection: h.id, Cause: "radio link failure"})
		h.drop()
	}
}

func (h *handset) drop() {
	h.id = 0
	h.fromMM(h.mm.Failed(nil, h.clock))
}

func (h *handset) tell(what string, fields ...Field) {
	h.events = append(h.events, Event{Time: h.clock, From: h.name, Name: what, Fields: fields})
}

func (h *handset) fromMM(events []mm.Event) {
	for _, e := range events {
		h.pending = append(h.pending, func() { h.handleMM(e) })
	}
}

func (h *handset) handleMM(e mm.Event) {
	switch e.Kind {
	case mm.DoEstablish:
		h.lastID++
		h.id = h.lastID
		if e.Purpose == mm.ForPaging {
			e.Message = slices.Concat([]byte{0x06, 0x27, 0, 3}, h.classmark2[:], l3.AppendLV(nil, h.mm.Identity().Element()))
		}
		if e.Purpose == mm.ForUplink {
			indication := slices.Concat([]byte{0x06, 0x11, 3}, h.classmark2[:], l3.AppendLV(nil, h.mm.Identity().Element()))
			h.give(bssap.UplinkRequest{Connection: h.id, Cell: h.cell, Reference: groupCallReference, Message: indication})
		} else {
			h.give(bssap.Complete{Connection: h.id, Cell: h.cell, Message: e.Message})
		}
		h.fromMM(h.mm.Established(nil, h.clock))
	case mm.DoSend:
		if !h.deaf {
			h.give(bssap.Direct{Connection: h.id, Message: e.Message})
		}
	case mm.DoSetKey:
		h.key = e.Key
	case mm.DoAbort:
		h.give(bssap.Lost{Connection: h.id, Cause: "released by the mobile"})
		h.id = 0
		h.fromMM(h.mm.Released(nil, h.clock))
	case mm.Registered:
		h.tell("registered", Field{"in", e.LAI.String()})
	case mm.RegistrationFailed:
		h.tell("not registered", Field{"why", e.Err.Error()})
	case mm.Connected:
		h.handle(bcc.Established)
		h.handle(bcc.UplinkGranted)
		h.fromCC(h.cc.Established(nil, h.clock))
	case mm.Received:
		if e.Protocol == mm.CC {
			h.fromCC(h.cc.Receive(nil, h.clock, e.Message))
			return
		}
		h.fromBCC(h.bcc.Receive(nil, h.clock, e.Message))
	case mm.Disconnected:
		h.handle(bcc.EstablishmentFailed)
		h.handle(bcc.UplinkGone)
		if h.bcc.State() != bcc.Receiving {
			h.handle(bcc.Aborted)
		}
		h.fromCC(h.cc.Lost(nil, h.clock, e.Err))
	}
}

func (h *handset) fromBCC(events []bcc.Event) {
	for _, e := range events {
		switch e.Kind {
		case bcc.StateChanged:
			if e.To == bcc.Active || e.To == bcc.Null {
				h.tell(e.To.String())
			}
		case bcc.DoEstablish:
			h.fromMM(h.mm.Connect(nil, h.clock, mm.Request{Protocol: h.protocol, Priority: uint8(e.Priority)}))
		case bcc.DoEstablishImplicitly:
			h.fromMM(h.mm.Connect(nil, h.clock, mm.Request{Protocol: h.protocol, Immediate: func(mm.Identity) []byte { return e.Message }}))
		case bcc.DoConfirmEstablished:
			h.fromMM(h.mm.Confirm(nil, h.clock))
		case bcc.DoSend:
			h.fromMM(h.mm.Send(nil, h.clock, e.Message))
		case bcc.DoRelease:
			h.fromMM(h.mm.Release(nil, h.clock, h.protocol))
		case bcc.DoRequestUplink:
			h.fromMM(h.mm.Connect(nil, h.clock, mm.Request{Protocol: mm.GCC, Uplink: true}))
		case bcc.DoReleaseUplink:
			h.give(bssap.Lost{Connection: h.id, Cause: bssap.UplinkReleased})
			h.drop()
		case bcc.DoAbort:
			h.fromMM(h.mm.Abort(nil, h.clock))
		}
	}
}
