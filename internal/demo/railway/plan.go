package railway

import (
	_ "embed"
	"slices"

	"vbs-ms/audio/gsmfr"
	"vbs-ms/burst"
	"vbs-ms/internal/ms/sim"
	"vbs-ms/internal/network/plan"
)

// Each is cut to whole frames.
//go:generate sox ../../../examples/notice.wav notice.gsm trim 0 6.26
//go:generate sox ../../../examples/emergency.wav emergency.gsm trim 0 3.2

var (
	//go:embed notice.gsm
	notice []byte
	//go:embed emergency.gsm
	emergency []byte
)

// The subscribers' numbers.
const (
	Driver = "2001"
	Guard  = "2002"
)

// Public test keys.
const (
	k   = "000102030405060708090a0b0c0d0e0f"
	opc = "101112131415161718191a1b1c1d1e1f"
)

// The calls' references.
const (
	notices     = 13452678
	emergencies = 1345299
	platforms   = 1345500
	shunting    = 1345560
	crew        = 1345200 // a group call
)

// The train goes to the terminus and back in a lap of four legs, for a day. These are seconds.
const (
	leg = 45
	lap = 4 * leg
	day = 24 * 3600
)

// levels are those of the three cells, in dB, when the train is at each of them.
var levels = [3][3]float64{{0, -11, -20}, {-12, 0, -13}, {-21, -10, 0}}

func imsi(number string) string { return "00101000000" + number }

func newPlan() (*plan.Network, error) {
	p := &plan.Network{
		Version: 1,
		Register: []plan.Entry{
			{Reference: notices, Group: "2678", Priority: "4"},
			{Reference: emergencies, Group: "299", Priority: "0"},
			{Reference: platforms, Group: "500", Priority: "4"},
			{Reference: shunting, Group: "560", Priority: "3"},
			{Reference: crew, Group: "200", Priority: "3", Service: plan.VGCS, NoActivity: 15},
		},
	}
	for i, level := range levels[0] {
		p.Cells = append(p.Cells, plan.Cell{
			CI: 101 + i, LAC: 4711, BSIC: 42 + i, Carriers: []burst.ARFCN{burst.ARFCN(958 + 2*i)}, Level: level, NotifyFrom: "2",
		})
	}
	for _, number := range []string{Driver, Guard} {
		p.Subscribers = append(p.Subscribers, plan.Subscriber{Number: number, IMSI: imsi(number), K: k, OPc: opc, Groups: []string{"2678", "299", "500", "200"}})
	}
	p.Events = timetable()
	if err := p.Check(); err != nil {
		return nil, err
	}
	first := p.Events
	for start := lap; start < day; start += lap {
		for _, e := range first {
			e.At += float64(start)
			p.Events = append(p.Events, e)
		}
	}
	return p, nil
}

// timetable returns one lap. It leaves the time around guardCallsAt free of emergencies.
func timetable() []plan.Event {
	call := func(at float64, reference uint32, speech []byte, times int) plan.Event {
		return plan.Event{At: at, Call: reference, Seconds: 1, Frames: slices.Collect(slices.Chunk(slices.Repeat(speech, times), len(gsmfr.Frame{})))}
	}
	events := []plan.Event{
		call(3, notices, notice, 3), call(7, platforms, notice, 3), call(13, emergencies, emergency, 1),
		call(40, notices, notice, 1), call(95, shunting, notice, 2), call(105, notices, notice, 2), call(145, platforms, notice, 2),
		{At: 150, Call: crew, Seconds: 25, Frames: slices.Collect(slices.Chunk(notice, len(gsmfr.Frame{})))},
	}
	for i, stop := range []int{1, 2, 1, 0} {
		for cell, level := range levels[stop] {
			events = append(events, plan.Event{At: float64(i*leg + 10), Cell: 101 + cell, Level: &level, Seconds: leg - 15})
		}
	}
	return events
}

// newCard returns a SIM on which only urgent calls pre-empt without asking.
func newCard(number string, groups ...sim.Group) (*sim.Card, error) {
	card := sim.New()
	card.Groups = groups
	for _, setting := range [][2]string{{"imsi", imsi(number)}, {"k", k}, {"opc", opc}, {"auto_answer", "2"}} {
		if err := card.Set(setting[0], setting[1]); err != nil {
			return nil, err
		}
	}
	return card, nil
}

// Card returns the driver's SIM, which is the user's.
func Card() (*sim.Card, error) {
	return newCard(Driver,
		sim.Group{ID: "2678", Name: "Notices to drivers", Active: true, Originate: true},
		sim.Group{ID: "299", Name: "Emergency", Active: true, Originate: true},
		sim.Group{ID: "500", Name: "Platforms", Originate: true},
		sim.Group{ID: "200", Name: "Train crew", Active: true, Originate: true})
}
