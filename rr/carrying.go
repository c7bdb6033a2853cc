package rr

import (
	"cmp"
	"iter"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
)

const (
	maxCarrying = 32 // the length of a BA list

	// No message withdraws a neighbour. In this time the longest list comes round, in several messages.
	carryingLife = 30 * time.Second
)

func neighbourSelection(n *rrcode.Neighbour) Selection {
	s := Selection{MaxPowerLevel: n.MaxPowerLevel, MinRxLevel: n.MinRxLevel}
	s.setOffsets(n.Offsets)
	if n.OtherArea {
		s.Hysteresis = n.Hysteresis
	}
	return s
}

// A carryingCell has a place in the BA list and no ARFCN, since SI 10 may come before SI 5, 5bis or 5ter.
type carryingCell struct {
	until        time.Duration // 0 if the entry is unused
	first, place int           // of its message's first cell, and its own
	bsic         int
	barred       bool
	otherArea    bool
	selection    Selection
}

// A carryingTable gathers the messages of system information 10 (TS 44.018 clause 9.1.50).
type carryingTable struct {
	cells    [maxCarrying]carryingCell
	sequence int // their BA-IND
}

// Carrying yields the neighbours that system information 10 has listed in the last 30 s, up to 32, and
// leaves out those that are barred. It yields none while the BA list of system information 5 is unread
// or of another BA-IND. Parameters that the network does not give are the serving cell's, and
// Hysteresis is 0 within the location area.
func (g *GroupReceiver) Carrying() iter.Seq2[Neighbour, Selection] {
	return func(yield func(Neighbour, Selection) bool) { g.yieldCarrying(yield) } // a method value would allocate
}

func (g *GroupReceiver) yieldCarrying(yield func(Neighbour, Selection) bool) {
	if g.carrying.sequence != g.sacch.sequence {
		return
	}
	listed := g.sacch.info.Neighbours.Len()
	for i := range g.carrying.cells {
		if c := &g.carrying.cells[i]; c.until != 0 && !c.barred && c.first < listed &&
			!yield(Neighbour{ARFCN: g.sacch.neighbour(c.place), BSIC: burst.BSIC(c.bsic), OtherArea: c.otherArea}, c.selection) {
			return
		}
	}
}

func (t *carryingTable) expire(now time.Duration) {
	for i := range t.cells {
		if c := &t.cells[i]; now >= c.until {
			c.until = 0
		}
	}
}

// update reads the SI 10 rest octets (TS 44.018 clause 10.5.2.44). A message with an error changes nothing.
func (t *carryingTable) update(now time.Duration, r *l3.Coder, serving *Selection, listed int) {
	defaults := rrcode.Neighbour{
		MaxPowerLevel: serving.MaxPowerLevel, MinRxLevel: serving.MinRxLevel,
		Offsets: rrcode.NewOffsetCodes(serving.Offset, serving.TemporaryOffset, serving.PenaltyTime),
	}
	next, m, first := *t, rrcode.Neighbours{Last: defaults}, -1
	followSequence := func() {
		if m.Sequence != next.sequence {
			next = carryingTable{sequence: m.Sequence}
		}
	}
	m.Code(r, func() {
		n, parameters := &m.Last, &defaults
		if first < 0 {
			first = n.Place
		}
		if n.HasParameters && !n.Barred {
			parameters = n
		}
		followSequence()
		cell := carryingCell{now + carryingLife, first, n.Place, n.BSIC, n.Barred, n.OtherArea, neighbourSelection(parameters)}
		next.put(&cell, cmp.Or(listed, rrcode.ARFCNCount))
	})
	followSequence() // a message may list no cell
	if r.Sound() {
		*t = next
	}
}

// put replaces what is known of the same cell, or else the oldest entry. Places count round a list of some length.
func (t *carryingTable) put(c *carryingCell, length int) {
	oldest := &t.cells[0]
	for i := range t.cells {
		e := &t.cells[i]
		if e.until != 0 && e.place%length == c.place%length && e.bsic == c.bsic {
			oldest = e
			break
		}
		if e.until < oldest.until {
			oldest = e
		}
	}
	*oldest = *c
}
