// Package ms is the handset (TS 03.69). It wires layer 1 to four parts that know nothing of it: cells, choice, listen
// and dedicated. Samples are its only input and its only clock, and it tells all that happens as one stream of events.
package ms

import (
	"cmp"

	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/ms/cells"
	"vbs-ms/internal/ms/event"
)

// A Handset listens to one stream of samples and, with a Transmitter, answers it. It is a Stack on the real layer 1.
type Handset struct {
	radio
	*Stack
	pictures *pictures // nil unless they are wanted
}

// New returns a Handset that gives its events to sink.
func New(config Config, sink func(event.Event)) (*Handset, error) {
	h := &Handset{}
	err := h.init(config)
	if err != nil {
		return nil, err
	}
	h.Stack, err = NewStack(h.layer1, config, sink)
	if err != nil {
		return nil, err
	}
	h.handler.Handler, h.out = h.Stack, h.Stack.out
	if config.Pictures {
		h.pictures = &pictures{spectrum: phy.NewSpectrum()}
	}
	h.layer1.Impaired = func(i frontend.Impairment) { h.Impaired(h.impairment(i)) }
	h.layer1.Every(cells.Period, h.tick)
	return h, nil
}

func (h *Handset) tick() {
	h.Tick()
	if h.pictures != nil {
		h.pictures.tell(&h.radio, h.cells.Serving)
	}
}

// Retune tells that the samples from now on have another centre.
func (h *Handset) Retune(centre float64) {
	changed := h.retune(centre)
	if changed {
		h.Retuned(centre)
	}
}

// Err returns why the Transmitter, or the call of Order or Dial, has failed.
func (h *Handset) Err() error { return cmp.Or(h.layer1.Err(), h.Stack.Err()) }

// End finishes the work, leaves all calls and sends the summary.
func (h *Handset) End() {
	h.layer1.End()
	h.Stack.End()
}
