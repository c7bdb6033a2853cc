package ms

import (
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/ms/choice"
	"vbs-ms/internal/ms/emit"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/ms/l1"
)

// A radio is what a Handset and a Scanner share: samples in, through layer 1, and events out.
type radio struct {
	config  Config
	layer1  l1.PhyReceiver
	handler l1.PhyHandler
	out     *emit.Emitter
}

// init makes layer 1. The handler and out must be set before it gets samples.
func (r *radio) init(config Config) (err error) {
	r.config = config
	r.layer1.Receiver, err = phy.NewReceiver(phy.Samples{
		Format: config.Format, Rate: config.Rate, Centre: config.Centre, Store: config.Store, Workers: config.Workers,
		Transmitter: config.Transmitter,
	}, &r.handler)
	return err
}

// Space returns the place for the stream's next bytes.
func (r *radio) Space() []byte { return r.layer1.Space() }

// Commit takes in the first n bytes of Space.
func (r *radio) Commit(n int) { r.layer1.Commit(n) }

// Write takes in samples that lie elsewhere than in Space. It never fails.
func (r *radio) Write(samples []byte) (int, error) {
	for rest := samples; len(rest) > 0; {
		n := copy(r.Space(), rest)
		r.Commit(n)
		rest = rest[n:]
	}
	return len(samples), nil
}

// Seconds returns how far the samples have been worked on.
func (r *radio) Seconds() float64 { return r.out.Seconds() }

// Progress returns how far the way to hearing a call has got.
func (r *radio) Progress() event.Progress { return r.out.Summary.Progress }

// LikelyRate looks through the latest samples for a cell at any other rate than the stated one.
func (r *radio) LikelyRate() (rate float64, found bool) { return r.layer1.LikelyRate() }

// Prominent looks for a signal in all of a stored stream, or in the last seconds of any other.
func (r *radio) Prominent() (p phy.Prominence, found bool) {
	if r.config.Store != nil {
		return r.layer1.Prominent(r.layer1.Now())
	}
	return r.layer1.Prominent(choice.LookBack)
}

// retune returns false if the centre is no news, or cannot be related to the one before.
func (r *radio) retune(centre float64) bool {
	if centre == r.config.Centre || centre == 0 || r.config.Centre == 0 {
		return false
	}
	r.layer1.Retune(centre)
	r.config.Centre = centre
	return true
}
