package network

import (
	"slices"
	"time"

	"vbs-ms/hw"
	"vbs-ms/internal/air"
)

// A Radio hears and reaches a Network in the same process, as an [hw.Transmitter] that any number of handsets
// may share. The network moves as the Radio is read, and never ends.
type Radio struct {
	*Network
	OnFrame func(samples []byte) // if set, it gets each frame before any of it is read

	bursts []air.Burst
	made   int64 // samples
	unread []byte
}

// Made returns how many samples the network has made.
func (r *Radio) Made() int64 { return r.made }

// NextFrame takes the place of Read. The samples are good until the next call.
func (r *Radio) NextFrame() []byte {
	samples := r.Step(r.bursts, r.made)
	r.bursts = r.bursts[:0]
	r.made += int64(len(samples) / r.config.Format.Size())
	if r.OnFrame != nil {
		r.OnFrame(samples)
	}
	return samples
}

func (r *Radio) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		r.unread = r.NextFrame()
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// Transmit keeps a burst for the next frame.
func (r *Radio) Transmit(at int64, centre float64, samples []complex64) error {
	r.bursts = append(r.bursts, air.Burst{At: at, Centre: centre, Samples: slices.Clone(samples)})
	return nil
}

// Lead is two frames, since the network is a frame ahead of its readers.
func (*Radio) Lead() time.Duration { return 10 * time.Millisecond }

// Settings never change.
func (r *Radio) Settings() hw.Settings {
	return hw.Settings{Rate: r.config.Band.Rate, Centre: r.config.Band.Centre, Format: r.config.Format}
}

// Notes has nothing to tell.
func (*Radio) Notes() []string { return nil }

// Close has nothing to release.
func (*Radio) Close() error { return nil }
