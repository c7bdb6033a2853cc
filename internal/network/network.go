// Package network is the test network as a whole: its base stations, its switches and its timeline, behind
// one band of IQ. It reads no clock and does no I/O, so the same input gives the same samples.
// docs/network.md describes it.
package network

import (
	"fmt"
	"time"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/internal/air"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/network/bss"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/core"
	"vbs-ms/internal/network/dispatch"
	"vbs-ms/internal/network/plan"
)

// A Config says what the samples are, and who is told what. Each function may be nil.
type Config struct {
	// Band is what the samples cover. Carriers outside it are left out. Handsets can only send into
	// the one from transceiver.Cover.
	Band   air.Band
	Format dsp.Format
	Path   transceiver.Path

	Trace      func(core.Event)
	Block      func(*event.Block)     // every layer 2 frame, in both directions
	Telephones func(dispatch.Message) // what the MSCs tell the dispatchers
}

// A Network is a plan at work.
type Network struct {
	config   Config
	stations *bss.BSS
	core     *core.Core
	timeline timeline
	frame    int64 // the next

	carriers []Carrier
	index    map[burst.ARFCN]int
	downlink *transceiver.Downlink
	uplink   *transceiver.Uplink

	// These are kept so that they are not allocated.
	bursts    []bss.Burst
	reception transceiver.Reception
	inward    []bssap.Message
	outward   []any
}

// New returns the network of a plan that has been checked, before its first frame.
func New(p *plan.Network, config Config) (*Network, error) {
	n := &Network{config: config, core: core.New(p, config.Trace), index: map[burst.ARFCN]int{}}
	var downlinkHz, uplinkHz []float64
	for _, c := range Carriers(p) {
		if c.Within(config.Band) {
			n.index[c.ARFCN], n.carriers = len(n.carriers), append(n.carriers, c)
			downlinkHz, uplinkHz = append(downlinkHz, c.Hz), append(uplinkHz, c.Hz-c.Cell.Band().Duplex())
		}
	}
	if len(n.carriers) == 0 {
		first := Carriers(p)[0]
		return nil, fmt.Errorf("no carrier lies within %g kS/s around %g MHz; the first is at %g MHz", config.Band.Rate/1e3, config.Band.Centre/1e6, first.Hz/1e6)
	}
	n.downlink = transceiver.NewDownlink(config.Band, config.Format, downlinkHz, config.Path)
	n.uplink = transceiver.NewUplink(config.Band.Rate, uplinkHz, config.Path)
	n.timeline = newTimeline(n, p)

	var err error
	n.stations, err = bss.New(p)
	if err != nil {
		return nil, err
	}
	n.stations.Trace = config.Block
	return n, nil
}

// Frames returns how many frames have been sent.
func (n *Network) Frames() int64 { return n.frame }

// Now returns how long they last.
func (n *Network) Now() time.Duration { return transceiver.Elapsed(n.frame) }

// Dispatch takes a message from a dispatcher's telephone.
func (n *Network) Dispatch(m dispatch.Message) { n.core.Handle(n.Now(), m) }

// Step takes the handsets' bursts, which are complete up to the sample settled, and returns the samples of
// the next frame. They are good until the next Step.
func (n *Network) Step(uplink []air.Burst, settled int64) []byte {
	for frame, slot := range n.uplink.Timeslots(uplink, settled) {
		n.receive(int(frame), slot)
	}
	n.timeline.advance(n.Now())
	n.core.Tick(n.Now())
	n.exchange()

	n.bursts = n.stations.Frame(n.bursts[:0])
	for i := range n.bursts {
		b := &n.bursts[i]
		if carrier, ok := n.index[b.ARFCN]; ok {
			n.downlink.Put(carrier, b.Slot, &b.Bits)
		}
	}
	n.frame++
	return n.downlink.Frame()
}

func (n *Network) receive(frame, slot int) {
	for i, c := range n.carriers {
		n.reception = n.uplink.Receive(i, n.stations.Expects(frame, c.ARFCN, slot))
		if n.reception.Found {
			n.stations.Receive(frame, c.ARFCN, slot, &n.reception)
		}
	}
}

// exchange carries messages between the base stations and the MSCs until none is left.
func (n *Network) exchange() {
	for {
		n.inward = n.stations.Take(n.inward[:0])
		for _, m := range n.inward {
			n.core.Handle(n.Now(), m)
		}
		n.outward = n.core.Take(n.outward[:0])
		if len(n.outward) == 0 {
			return
		}
		for _, m := range n.outward {
			if onLine, ok := m.(dispatch.Message); ok {
				n.tellTelephones(onLine)
			} else if err := n.stations.Handle(m); err != nil {
				n.complain("BSS", err)
			}
		}
	}
}

func (n *Network) tellTelephones(m dispatch.Message) {
	if n.config.Telephones != nil {
		n.config.Telephones(m)
	} else if ring, ok := m.(dispatch.Ring); ok { // so that the call does not wait for an answer
		n.Dispatch(dispatch.Hangup{Line: ring.Line, Cause: dispatch.Unavailable})
	}
}

func (n *Network) setLevel(cell bssap.Cell, level float64) {
	for i, c := range n.carriers {
		if c.Cell.CI == cell {
			n.downlink.SetLevel(i, level)
		}
	}
}

// traceLocal traces what happens outside the core.
func (n *Network) traceLocal(where, what string, fields ...core.Field) {
	if n.config.Trace != nil {
		n.config.Trace(core.Event{Time: n.Now(), From: where, Name: what, Fields: fields})
	}
}

func (n *Network) complain(where string, err error) {
	n.traceLocal(where, "not done", core.Field{Name: "why", Value: err.Error()})
}
