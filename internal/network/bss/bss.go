// Package bss is the test network's base stations (TS 03.69 clause 11.3; TS 44.018): bursts on one side,
// and the messages of package bssap on the other. It has no clock but the frames that it is asked for,
// which count from 0. docs/network.md describes it.
package bss

import (
	"fmt"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/burst/coding"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/plan"
)

// A BSS is all the cells of a network.
type BSS struct {
	// Trace, if set, gets every layer 2 frame but fill frames: as it is sent, or once it is decoded.
	Trace func(*event.Block)

	cells          []*cell
	connections    map[bssap.Connection]*connection // those that an MSC knows
	lastConnection bssap.Connection
	limits         map[bcc.Reference]NotificationLimits // of the calls that do not have the usual
	outbox         []bssap.Message
	frame          int // the next to be sent
	decoder        coding.Decoder
}

// A Burst is what a cell sends on one carrier in one timeslot.
type Burst struct {
	ARFCN burst.ARFCN
	Slot  int
	Bits  burst.Bits
}

// New returns the base stations of a plan that has been checked.
func New(network *plan.Network) (*BSS, error) {
	b := &BSS{connections: map[bssap.Connection]*connection{}, limits: map[bcc.Reference]NotificationLimits{}}
	for i := range network.Cells {
		b.cells = append(b.cells, newCell(b, &network.Cells[i]))
	}
	for _, c := range b.cells {
		if err := c.describe(); err != nil {
			return nil, fmt.Errorf("cell %d: %w", c.CI, err)
		}
	}
	return b, nil
}

// Frame appends the next frame's downlink: all timeslots of each beacon, and what the other carriers send.
func (b *BSS) Frame(dst []Burst) []Burst {
	for _, c := range b.cells {
		c.supervise()
		c.allocate()
		dst = c.multiplex(dst, b.frame)
	}
	b.frame++
	return dst
}

// Take appends the messages that wait for the MSCs.
func (b *BSS) Take(dst []bssap.Message) []bssap.Message {
	dst = append(dst, b.outbox...)
	b.outbox = b.outbox[:0]
	return dst
}

func (b *BSS) tell(m bssap.Message) { b.outbox = append(b.outbox, m) }

func (b *BSS) now() time.Duration { return burst.Duration(b.frame) }

func (b *BSS) cell(ci bssap.Cell) *cell {
	for _, c := range b.cells {
		if c.CI == ci {
			return c
		}
	}
	return nil
}
