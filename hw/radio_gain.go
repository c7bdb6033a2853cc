package hw

import (
	"fmt"
	"math"
	"os"

	"vbs-ms/hw/internal/driver"
)

// Gain returns the gain that the radio has now, and the ends of its range. All are on the scale of
// RadioOptions.Gain, on which more is always louder. It is in dB on most radios, but has coarser units on some.
func (r *Radio) Gain() (now, lowest, highest float64) {
	return *r.level.gain.Load(), r.info.Gains.Min, r.info.Gains.Max
}

// SetGain takes the radio's nearest step to gain, while the stream goes on unbroken. Samples that are already
// under way keep the old gain. A radio that is away gets the new one when it is back.
func (r *Radio) SetGain(gain float64) error {
	if r.closed {
		return os.ErrClosed
	}
	if math.IsNaN(gain) {
		return driver.Usagef("%s: the gain is not a number", r.name)
	}
	r.tuning.Lock()
	defer r.tuning.Unlock()
	gain = r.info.Gains.Clamp(gain)
	if l := r.link; l != nil && l.ctx.Err() == nil {
		var err error
		gain, err = l.device.SetGain(gain)
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
	}
	r.level.gain.Store(&gain)
	return nil
}

// restoreGain gives a device that was opened again the gain of the last SetGain.
func (r *Radio) restoreGain(device driver.Device) error {
	gain, _, _ := r.Gain()
	if device.Info().Gain == gain {
		return nil
	}
	gain, err := device.SetGain(gain)
	if err == nil {
		r.level.gain.Store(&gain)
	}
	return err
}
