// Package railway is a small world for trying the handset: a network of three cells along a line, calls that
// recur, and a guard with a handset of their own. It does no I/O and reads no clock.
package railway

import (
	"io"
	"time"

	"vbs-ms/internal/air"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/network"
)

// A Radio is the driver's, which the guard shares. The world moves as it is read, and ends after a day.
type Radio struct {
	network.Radio
	guard *guard
}

// Open returns the radio at the start of the line.
func Open() (*Radio, error) {
	p, err := newPlan()
	if err != nil {
		return nil, err
	}
	band, err := transceiver.Cover(network.Frequencies(p))
	if err != nil {
		return nil, err
	}
	r, path := &Radio{}, transceiver.Path{EbN0: 33, Delay: 5, Seed: 1}
	if r.Network, err = network.New(p, network.Config{Band: band, Format: air.Format, Path: path}); err != nil {
		return nil, err
	}
	r.guard, err = newGuard(r)
	r.OnFrame = r.guard.hear
	return r, err
}

func (r *Radio) Read(p []byte) (int, error) {
	if r.Now() >= day*time.Second {
		return 0, io.EOF
	}
	return r.Radio.Read(p)
}
