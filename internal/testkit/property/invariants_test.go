package property

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
	"vbs-ms/rr"
)

// shownWithin is the notifications of the serving cell within which a call is joined, or the reason is shown.
const shownWithin = 3

// settledWithin is how long that may take after a call's end. A higher call that has waited is given a second to be
// notified again. Without an NLN, the notifications of the call that has ended are taken for late ones for up to 2 s.
func settledWithin(c *cell) int {
	if c.NoNLN {
		return (2+c.Period/4)*second + second/2
	}
	return second + second/2
}

// A standing is what the user has been told of a group's call, and has done about it.
type standing struct {
	joined     bool
	obstacle   event.Obstacle
	last       *call // whose speech was heard last, since it was joined
	first      int   // how many of its frames had been heard before then
	chosen     bool  // by the command join, at any time
	deselected int   // the tick of a deselection that stands, or 0
	late       bool  // that came when the call that was heard was over, which the handset may not have known
}

// A judge holds the handset to the invariants.
type judge struct {
	fault, detail string // of the first invariant that is broken
	events        []event.Event

	groups    []standing
	heard     [32][]int // the frames of each call
	serving   int
	known     [3]bool       // for each cell, whether its identity is
	restarted int           // the tick of the last restartCount
	unjudged  []event.Event // calls that were given up in this tick
	peak      int           // of highest in this tick, in which a call may be joined and over

	acted, called, answered bool // the user has: in this tick; ever; this call
	incoming                *rr.Priority
}

func (w *world) fail(fault, format string, args ...any) {
	if w.fault == "" {
		w.fault, w.detail = fault, fmt.Sprintf("at %v: ", timeOf(w.now))+fmt.Sprintf(format, args...)
	}
}

// story returns what the handset has told.
func (w *world) story() string {
	var text strings.Builder
	for _, e := range w.events {
		fields, _ := json.Marshal(e)
		fmt.Fprintf(&text, "%s %.130s\n", event.Name(e), strings.ReplaceAll(string(fields), `"`, ""))
	}
	return text.String()
}

func (w *world) standing(c event.Call) *standing { return &w.groups[c.Reference-firstReference] }

func (w *world) priority(c event.Call) rr.Priority {
	return w.Groups[c.Reference-firstReference].Priority
}

// command gives the handset a command. One that it shows as ignored changes nothing.
func (w *world) command(a act) {
	g, told := &w.groups[a.Group], len(w.events)
	before := *g
	w.noteAct(a, g)
	w.stack.Command(command.Command{Verb: a.Verb, Reference: uint32(firstReference + a.Group), Group: groupID(a.Group)})
	if slices.ContainsFunc(w.events[told:], func(e event.Event) bool { return event.Name(e) == "ignored" }) {
		g.chosen, g.deselected, g.late = before.chosen, before.deselected, before.late
	}
}

func (w *world) noteAct(a act, g *standing) {
	w.restartCount()
	switch a.Verb {
	case command.Join:
		g.chosen, g.deselected = true, 0
	case command.Reselect:
		g.deselected = 0
	case command.Deselect:
		g.deselected, g.late = w.now, !slices.ContainsFunc(w.running, func(k *call) bool { return k.Group == a.Group && cmp.Or(g.last, k) == k })
	case command.Talk:
		w.uplink.asked = true
	case command.Call, command.GroupCall:
		w.acted, w.called = true, true
	case command.Answer:
		w.answered = w.incoming != nil
	}
}

func (w *world) transmitted() {
	if !w.called && !w.uplink.asked && w.exchange.dial == nil {
		w.fail("transmitted unasked", "nobody has called")
	}
}

func (w *world) microphone() command.Voice {
	if !w.answered && !w.uplink.granted && (w.incoming != nil || !w.called) {
		w.fail("microphone opened unasked", "the user has neither called nor answered")
	}
	return func(*speech.PCM) bool { return true }
}

func (w *world) observe(e event.Event) {
	w.uplink.observe(e)
	switch e := e.(type) {
	case *event.Speech:
		if e.Frame.Good {
			w.judgeFrame(e.Call, w.calls[e.Frame.Data[1]], int(e.Frame.Data[2]))
		}
		return
	case *event.Levels, *event.Block, *event.BCC, *event.CC, *event.Neighbour, *event.Elsewhere:
		return
	case *event.Cell: // whether a call is wanted depends on the cell's network
		w.known[e.BSIC] = true
		w.restartCount()
	case *event.Sync:
		w.known[e.BSIC] = false
		if !w.All {
			w.serving = int(e.BSIC)
		}
	case *event.Camp:
		w.serving = int(e.BSIC)
	case *event.Join:
		g := w.standing(e.Call)
		g.joined, g.obstacle, g.last = true, "", nil
		w.peak = max(w.peak, w.highest())
		if w.Groups[e.Reference-firstReference].Unwanted {
			w.fail("unwanted call joined", "%d", e.Reference)
		}
	case *event.Skip:
		w.standing(e.Call).obstacle = e.Reason
	case *event.Leave:
		w.standing(e.Call).joined = false
		if e.Reason == event.PreEmpted {
			w.unjudged = append(w.unjudged, e)
		}
	case *event.Hangup:
		if e.Reason == event.Yielded {
			w.unjudged = append(w.unjudged, e)
		}
	case *event.Incoming:
		w.incoming = new(rr.Priority(e.Priority))
	case *event.Clear:
		w.incoming, w.answered = nil, false
	}
	switch e.(type) {
	case *event.Leave, *event.Hangup, *event.Over, *event.Clear: // the calls that have waited are taken up anew
		w.restartCount()
	}
	w.events = append(w.events, e)
}

func (w *world) restartCount() {
	w.restarted = w.now
	for _, c := range w.cells {
		for _, l := range c.listed {
			l.received = 0
		}
	}
}

func (w *world) judgeFrame(as event.Call, k *call, frame int) {
	g, heard := w.standing(as), w.heard[k.number]
	if g.last != k {
		g.first = len(heard)
	}
	switch {
	case k.reference() != as.Reference:
		w.fail("foreign frame", "frame %d of call %d is heard in %d", frame, k.reference(), as.Reference)
	case slices.Contains(heard, frame):
		w.fail("frame doubled", "frame %d of call %d", frame, as.Reference)
	case len(heard) > 0 && frame < heard[len(heard)-1] && !w.isBeforeFirstHeard(heard[g.first:], frame):
		w.fail("frame out of order", "frame %d of call %d follows %d", frame, as.Reference, heard[len(heard)-1])
	case g.last != nil && g.last != k && w.isQuiet(k.Group, g.last.At+g.last.Wait):
		w.fail("two calls as one", "%d", as.Reference)
	case g.deselected > k.At+k.Late+second && !g.late && len(heard) > 0 && w.now > g.deselected && w.isQuiet(k.Group, g.deselected):
		w.fail("deselected call heard", "%d", as.Reference)
	default:
		g.last, w.heard[k.number] = k, append(heard, frame)
	}
}

// isBeforeFirstHeard tells whether a lagging cell may bring a frame when the call has to move there at once, since it
// has no frame yet in common with what little was heard since it was joined. Nothing then shows that it lags.
func (w *world) isBeforeFirstHeard(heard []int, frame int) bool {
	return len(heard) > 0 && frame < heard[0] && slices.ContainsFunc(w.Cells, func(c cellPlan) bool { return len(heard) <= c.Lag })
}

// isQuiet tells whether the NLN has shown beyond doubt what has become of a group's call since some time. It has if
// there is one cell, in which no other call has begun or ended, and the group's has done so at most once.
func (w *world) isQuiet(group, since int) bool {
	own := 0
	for _, k := range w.calls {
		if k.Group == group && k.At > since {
			own++
		}
		if k.Group != group && k.end > since-second && (k.end <= w.now || k.At+k.Late > since-second) || k.Group == group && k.Late > 0 {
			return false
		}
	}
	return own <= 1 && len(w.cells) == 1 && !w.Cells[0].NoNLN && !slices.ContainsFunc(w.Fades, func(f fade) bool { return f.Reset })
}

// highest returns the priority of the highest call that is joined, or -1. One that the user has chosen is above all.
func (w *world) highest() int {
	p := -1
	for i, g := range w.groups {
		if g.joined && g.chosen {
			return int(rr.PriorityA)
		} else if g.joined {
			p = max(p, int(w.Groups[i].Priority))
		}
	}
	return p
}

func (w *world) judgeTick() {
	for _, e := range w.unjudged {
		w.judgePreemption(e)
	}
	w.unjudged, w.acted, w.peak = nil, false, -1
	for _, c := range w.cells {
		for _, l := range c.listed {
			if c.faded[w.now] || c.index != w.serving || !w.known[c.index] {
				l.received = 0
			} else if l.received >= shownWithin && w.now-w.restarted > settledWithin(c) && !l.Unwanted && l.call != w.exchange.own {
				w.judgeNotified(l.call)
			}
		}
	}
}

// judgePreemption checks that a call has been given up only for a higher one, by the network, or at the user's wish.
func (w *world) judgePreemption(e event.Event) {
	switch e := e.(type) {
	case *event.Leave:
		p, own := w.priority(e.Call), w.exchange.own
		outranked := max(w.highest(), w.peak) > int(p) || own != nil && own.Priority >= p || w.incoming != nil && *w.incoming > p
		if !outranked && !w.acted && !w.answered && !w.isPreempting() {
			w.fail("a lower call ends a higher", "%d is left", e.Reference)
		}
	case *event.Hangup:
		// The call that it has yielded to may be over by the time that the network confirms.
		outranked := slices.ContainsFunc(w.events, func(earlier event.Event) bool {
			join, ok := earlier.(*event.Join)
			return ok && w.now-int(join.Seconds*second) < 8*second && (w.priority(join.Call) > w.priority(e.Call) || w.standing(join.Call).chosen)
		})
		paged := w.exchange.dial != nil && w.exchange.dial.Priority > w.priority(e.Call)
		if !outranked && !paged {
			w.fail("a lower call ends the user's own", "%d is ended", e.Reference)
		}
	}
}

// isPreempting tells whether some cell is taking a channel from its call.
func (w *world) isPreempting() bool {
	for _, c := range w.cells {
		for i := range c.slots {
			if c.slots[i].sent[w.now].release == preemptiveRelease {
				return true
			}
		}
	}
	return false
}

// judgeNotified checks that a wanted call is joined, or shown with a reason that is true.
func (w *world) judgeNotified(k *call) {
	switch g := &w.groups[k.Group]; {
	case g.joined:
	case g.obstacle == event.Declined:
		if g.deselected == 0 || g.deselected < k.At && !g.late && w.isQuiet(k.Group, g.deselected) {
			w.fail("call taken for deselected", "%d", k.reference())
		}
	case g.obstacle == event.Busy:
		userIsBusy := w.called || w.exchange.dial != nil && w.exchange.dial.Priority >= k.Priority || w.answered
		if w.highest() < int(k.Priority) && !userIsBusy {
			w.fail("call waits for a lower one", "%d", k.reference())
		}
	default:
		w.fail("call neither joined nor shown", "%d", k.reference())
	}
}
