package rig

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/air"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/ms/sim"
)

// Options describe a handset. The zero value listens to any call in any cell, and cannot send.
type Options struct {
	ms.Config             // without what follows from the air and from the fields below
	Cell      burst.ARFCN // the first, in the 900 MHz band
	// SIM is the text of a SIM file, without its version and the subscriber's identity and keys.
	SIM string
	// Subscriber is one of the network's Subscribers, counting from 1. Such a handset can send.
	Subscriber int
	// EnhancedFullRate lets it send in that codec.
	EnhancedFullRate bool
	// OnEvent, if set, gets every event.
	OnEvent func(event.Event)
}

// PointToPoint stands for the reference of all such calls, in Heard and the methods that check it.
const PointToPoint = 0

// A Handset is a real one, with a record of what it has told.
type Handset struct {
	*ms.Handset
	Events  []Event
	Heard   map[uint32][][]byte // the good frames of each call
	Bursts  int                 // that it has sent
	OnBurst func(air.Burst)     // if set, it gets each of them

	rig   *Rig
	first int64 // the sample that it counts as 0
}

// Groups returns the part of a SIM file for some groups, each given as its ID and any settings: "299 active=false".
func Groups(groups ...string) (text string) {
	for _, g := range groups {
		text += "[[group]]\nid = " + strings.Join(strings.Fields(g), "\n") + "\n"
	}
	return text
}

// SwitchOn adds a handset, whose time begins now.
func (r *Rig) SwitchOn(o Options) *Handset {
	r.tb.Helper()
	h := &Handset{rig: r, first: r.radio.Made(), Heard: map[uint32][][]byte{}}
	config := o.Config
	config.Format, config.Rate, config.Centre = air.Format, r.Band.Rate, r.Band.Centre
	if o.Cell != 0 {
		config.Wanted, _ = o.Cell.Downlink(burst.Band900)
	}
	card := r.card(o)
	if o.SIM != "" {
		config.Card = card
	}
	if o.Subscriber != 0 {
		identity, err := card.Subscriber()
		r.must(err)
		config.Transmitter = transmitter{h}
		config.Subscription = &ms.Subscription{
			MM: identity, Store: func(mm.Stored) {}, MayTransmit: card.MayTransmit, EnhancedFullRate: o.EnhancedFullRate,
			Random: rand.New(rand.NewPCG(uint64(o.Subscriber), 0)),
		}
	}
	var err error
	h.Handset, err = ms.New(config, func(e event.Event) {
		h.note(e)
		if o.OnEvent != nil {
			o.OnEvent(e)
		}
	})
	r.must(err)
	r.Handsets = append(r.Handsets, h)
	return h
}

func (r *Rig) card(o Options) *sim.Card {
	r.tb.Helper()
	text := "version = 1\n"
	if o.Subscriber != 0 {
		text += fmt.Sprintf("imsi = %q\nk = %q\nopc = %q\n", IMSI(o.Subscriber), testK, testOPc)
	}
	path := filepath.Join(r.tb.TempDir(), "sim.toml")
	r.must(os.WriteFile(path, []byte(text+o.SIM), 0o600))
	card, _, err := sim.Load(path)
	r.must(err)
	return card
}

func (r *Rig) must(err error) {
	r.tb.Helper()
	if err != nil {
		r.tb.Fatal(err)
	}
}

type transmitter struct{ *Handset }

func (t transmitter) Lead() time.Duration { return t.rig.radio.Lead() }

func (t transmitter) Transmit(at int64, centre float64, samples []complex64) error {
	t.Bursts++
	if t.OnBurst != nil {
		t.OnBurst(air.Burst{At: t.first + at, Centre: centre, Samples: slices.Clone(samples)})
	}
	return t.rig.radio.Transmit(t.first+at, centre, samples)
}

func (h *Handset) note(e event.Event) {
	if event.InJSON(e) {
		noted := Event{Name: event.Name(e), Second: h.rig.Network.Now().Seconds()}
		text, err := json.Marshal(e)
		h.rig.must(err)
		h.rig.must(json.Unmarshal(text, &noted.fields))
		h.Events = append(h.Events, noted)
	}
	if s, ok := e.(*event.Speech); ok && s.Frame.Good {
		h.Heard[s.Reference] = append(h.Heard[s.Reference], slices.Clone(s.Frame.Bytes()))
	}
}
