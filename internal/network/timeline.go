package network

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/network/bss"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/core"
	"vbs-ms/internal/network/plan"
	"vbs-ms/internal/speech"
)

// speechAhead is the frames of speech that are given early, because blocks on the air do not begin
// exactly 20 ms apart.
const speechAhead = 1

// A timeline is the network's operator: it does what the plan's events say.
type timeline struct {
	network *Network
	waiting []plan.Event // by time
	ramps   []levelRamp  // one for each cell
	calls   []*call
}

// A levelRamp moves a cell's level linearly from one value in dB to another.
type levelRamp struct {
	cell           bssap.Cell
	from, to       float64
	begin, seconds float64
}

func (s levelRamp) level(now float64) float64 {
	if now >= s.begin+s.seconds {
		return s.to
	}
	return s.from + (s.to-s.from)*(now-s.begin)/s.seconds
}

// A call is one in which the operator speaks.
type call struct {
	plan.Event
	spoken int // frames
	over   bool
}

func newTimeline(n *Network, p *plan.Network) timeline {
	t := timeline{network: n, waiting: slices.Clone(p.Events)}
	slices.SortStableFunc(t.waiting, func(a, b plan.Event) int { return cmp.Compare(a.At, b.At) })
	for _, c := range p.Cells {
		t.ramps = append(t.ramps, levelRamp{cell: c.CI, to: c.Level})
	}
	return t
}

func (t *timeline) advance(now time.Duration) {
	for _, c := range t.calls {
		t.speak(c, now)
		if c.over {
			t.network.stations.LimitNotifications(bcc.Reference(c.Call), bss.NotificationLimits{})
		}
	}
	t.calls = slices.DeleteFunc(t.calls, func(c *call) bool { return c.over })
	for ; len(t.waiting) > 0 && t.waiting[0].At <= now.Seconds(); t.waiting = t.waiting[1:] {
		t.network.exchange() // so that each event meets the outcome of the one before
		if err := t.begin(t.waiting[0], now); err != nil {
			t.network.complain("timeline", err)
		}
	}
	for _, s := range t.ramps {
		t.network.setLevel(s.cell, s.level(now.Seconds()))
	}
}

func (t *timeline) begin(e plan.Event, now time.Duration) error {
	switch n := t.network; {
	case e.Call != 0:
		t.tell("call", core.Field{Name: "reference", Value: e.Call})
		if err := n.core.StartCall(now, bcc.Reference(e.Call)); err != nil {
			return err
		}
		n.stations.LimitNotifications(bcc.Reference(e.Call), limits(e))
		// An earlier event of this same frame may have ended a call with this reference.
		t.calls = slices.DeleteFunc(t.calls, func(c *call) bool { return c.Call == e.Call })
		t.calls = append(t.calls, &call{Event: e})
	case e.Level != nil:
		t.tell("level", core.Field{Name: "cell", Value: e.Cell}, core.Field{Name: "db", Value: *e.Level}, core.Field{Name: "seconds", Value: e.Seconds})
		s := &t.ramps[slices.IndexFunc(t.ramps, func(s levelRamp) bool { return s.cell == e.Cell })]
		*s = levelRamp{cell: e.Cell, from: s.level(e.At), to: *e.Level, begin: e.At, seconds: e.Seconds}
	case e.Page != "":
		t.tell("page", core.Field{Name: "imsi", Value: e.Page})
		priority, _ := bcc.ParsePriority(e.Priority) // the plan has been checked
		return n.core.Page(now, e.Page, priority)
	case e.Reorganise != 0:
		t.tell("reorganise", core.Field{Name: "cell", Value: e.Reorganise}, core.Field{Name: "paging_multiframes", Value: e.PagingMultiframes})
		return n.stations.Reorganise(e.Reorganise, e.PagingMultiframes)
	case e.PowerLevel != nil:
		t.tell("power level", core.Field{Name: "cell", Value: e.Cell}, core.Field{Name: "level", Value: *e.PowerLevel})
		return n.stations.OrderPower(e.Cell, *e.PowerLevel)
	case e.Delay != nil:
		t.tell("delay", core.Field{Name: "symbols", Value: *e.Delay})
		n.uplink.SetDelay(*e.Delay)
	case e.Reference != 0:
		return t.sendIntoCall(e, now)
	case e.Reset != 0:
		t.tell("reset", core.Field{Name: "cell", Value: e.Reset})
		n.stations.Reset(e.Reset)
	case e.Fail != "":
		t.tell("fail", core.Field{Name: "msc", Value: e.Fail})
		n.core.SetFailed(now, e.Fail, true)
	case e.Recover != "":
		t.tell("recover", core.Field{Name: "msc", Value: e.Recover})
		n.core.SetFailed(now, e.Recover, false)
	default:
		t.tell("handover", core.Field{Name: "target", Value: e.Handover})
		return t.handOver(e)
	}
	return nil
}

func limits(e plan.Event) bss.NotificationLimits {
	lacks := func(way string) bool { return !slices.Contains(e.Notify, way) }
	p := bss.NotificationLimits{NoNCH: lacks("nch"), NoPCH: lacks("pch"), NoFACCH: lacks("facch"), NoSACCH: lacks("sacch")}
	if e.NotifyAfter > 0 {
		p.From = time.Duration((e.At + e.NotifyAfter) * float64(time.Second))
	}
	return p
}

func (t *timeline) speak(c *call, now time.Duration) {
	reference := bcc.Reference(c.Call)
	c.over = !t.network.core.OperatorHas(reference)
	if c.over { // a dispatcher or a failure has ended it
		return
	}
	if elapsed := now.Seconds() - c.At - *c.Wait; elapsed >= 0 {
		for due := min(1+speechAhead+int(elapsed/speech.FrameSeconds), len(c.Frames)); c.spoken < due; c.spoken++ {
			t.network.core.Speak(reference, c.Codec.Frame(c.Frames[c.spoken]))
		}
	}
	c.over = now.Seconds() >= c.End()
	if c.over {
		t.tell("end of call", core.Field{Name: "reference", Value: c.Call})
		t.network.core.EndCall(now, reference)
	}
}

func (t *timeline) handOver(e plan.Event) error {
	callers := 0
	for _, s := range t.ramps {
		if e.Cell == 0 || e.Cell == s.cell {
			callers += t.network.stations.RequireHandover(s.cell, e.Handover)
		}
	}
	if callers == 0 {
		return errors.New("there is no caller to hand over")
	}
	return nil
}

func (t *timeline) tell(name string, fields ...core.Field) {
	t.network.traceLocal("timeline", name, fields...)
}
