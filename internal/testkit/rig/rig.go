// Package rig is for tests: a network and real handsets, which share nothing but IQ.
package rig

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"vbs-ms/burst"
	"vbs-ms/gmsk"
	"vbs-ms/internal/air"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/network"
	"vbs-ms/internal/network/core"
	"vbs-ms/internal/network/dispatch"
	"vbs-ms/internal/network/plan"
)

// The keys of all subscribers.
const (
	testK   = "000102030405060708090a0b0c0d0e0f"
	testOPc = "101112131415161718191a1b1c1d1e1f"
)

// A Rig is one air, with a network and any number of handsets. A test that fails logs what each has seen.
type Rig struct {
	Plan     *plan.Network
	Network  *network.Network
	Band     air.Band
	Handsets []*Handset

	Trace      []string
	Telephones []dispatch.Message // what they have been told
	OnBlock    func(*event.Block) // if set, it gets the base stations' blocks of both directions

	tb    testing.TB
	radio network.Radio
}

// IMSI returns that of a subscriber, counting from 1.
func IMSI(subscriber int) string { return fmt.Sprintf("00101%010d", subscriber) }

// Subscribers returns the part of a network file for some subscribers who may call the given groups.
func Subscribers(count int, groups ...string) (text string) {
	for i := range count {
		text += fmt.Sprintf("\n[[subscriber]]\nimsi = %q\nk = %q\nopc = %q\ngroups = [%s]\n", IMSI(i+1), testK, testOPc, strings.Join(groups, ", "))
	}
	return text
}

// New returns the rig of a network file. Each call of its timeline is filled with speech of its own: see Said.
func New(tb testing.TB, text string) *Rig {
	tb.Helper()
	p, err := plan.Parse([]byte(text))
	if err != nil {
		tb.Fatal(err)
	}
	fillWithSpeech(p)
	return FromPlan(tb, p)
}

// FromPlan returns the rig of a plan as it is.
func FromPlan(tb testing.TB, p *plan.Network) *Rig {
	tb.Helper()
	r := &Rig{tb: tb, Plan: p, Band: narrowest(network.Frequencies(p))}
	var err error
	r.Network, err = network.New(p, network.Config{
		Band: r.Band, Format: air.Format, Path: transceiver.Path{EbN0: 40, Delay: 5, Seed: 1},
		Trace:      func(e core.Event) { r.Trace = append(r.Trace, e.String()) },
		Telephones: func(m dispatch.Message) { r.Telephones = append(r.Telephones, m) },
		Block: func(b *event.Block) {
			if r.OnBlock != nil {
				r.OnBlock(b)
			}
		},
	})
	r.must(err)
	r.radio.Network = r.Network
	tb.Cleanup(func() {
		if tb.Failed() {
			tb.Logf("the trace, after %v:\n%s", r.Network.Now(), strings.Join(r.Trace, "\n"))
			for i, h := range r.Handsets {
				tb.Logf("handset %d (%v):\n%s", i, h.Err(), h.story())
			}
		}
	})
	return r
}

// narrowest returns the band with the fewest samples a symbol in which a handset can use all carriers:
// 2 for one carrier, 3 for two that lie 400 kHz apart. The cost of a test grows with it.
func narrowest(carriers []float64) air.Band {
	low, high := slices.Min(carriers), slices.Max(carriers)
	centre := (low + high) / 2
	if slices.Contains(carriers, centre) { // the place of a radio's DC offset
		centre -= burst.CarrierSpacing / 2
	}
	width := 2*(high-centre) + burst.CarrierSpacing
	return air.Band{Centre: centre, Rate: math.Ceil(width/ms.UsableBand/gmsk.SymbolRate) * gmsk.SymbolRate}
}

// Step sends one TDMA frame to all handsets, and returns its samples. They are good until the next Step.
func (r *Rig) Step() []byte {
	samples := r.radio.NextFrame()
	for _, h := range r.Handsets {
		_, _ = h.Write(samples)
	}
	return samples
}

// Until lets the air run until something holds, for a minute at most.
func (r *Rig) Until(what string, done func() bool) {
	r.tb.Helper()
	for limit := r.Network.Now() + time.Minute; !done(); r.Step() {
		if r.Network.Now() > limit {
			r.tb.Fatalf("waited in vain for %s", what)
		}
	}
}

// UntilSecond lets the air run up to a time.
func (r *Rig) UntilSecond(s float64) {
	for r.Network.Now().Seconds() < s {
		r.Step()
	}
}

// Play lets the air run until the timeline is over, and its last release has been sent.
func (r *Rig) Play() { r.UntilSecond(r.Plan.End() + 0.5) }

// UntilTraced lets the air run until a line of the trace holds a text.
func (r *Rig) UntilTraced(text string) {
	r.tb.Helper()
	r.Until(text, func() bool { return r.Traced(text) > 0 })
}

// WantTrace checks that the trace has lines with these beginnings, in this order.
func (r *Rig) WantTrace(steps string) {
	r.tb.Helper()
	rest := r.Trace
	for step := range strings.Lines(strings.TrimSpace(steps)) {
		step = strings.TrimSpace(step)
		i := slices.IndexFunc(rest, func(line string) bool { return strings.HasPrefix(line+" ", step+" ") })
		if i < 0 {
			r.tb.Fatalf("the trace lacks %q in its place", step)
		}
		rest = rest[i+1:]
	}
}

// Traced returns how many lines of the trace hold a text.
func (r *Rig) Traced(text string) (count int) {
	for _, line := range r.Trace {
		if strings.Contains(line, text) {
			count++
		}
	}
	return count
}
