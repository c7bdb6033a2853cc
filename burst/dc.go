package burst

import (
	"math"
	"slices"

	"vbs-ms/dsp"
	"vbs-ms/internal/support/iq"
)

const (
	// dcHistory is the number of timeslots that the DC offset is taken from.
	dcHistory = 31
	// dcInterval is the timeslots from one look at the radio's DC offset to the next. It is odd, so that no
	// timeslot's content has more say than another's.
	dcInterval = 67
	// An offset with less than faintShare of the samples' power is looked at less often.
	faintShare, faintInterval = 1e-3, 267
	// Beside a strong carrier, even a faint offset can drown a weak one. So a mean whose distance from the offset has
	// outlierRatio times the usual power is followed by a look at the very next timeslot.
	outlierRatio = 16

	// The offset has jumped, as it does with a radio's gain, if jumpSlots in a row are off by more than strayShare
	// of their power. A frequency correction burst at the centre is shorter.
	jumpSlots, strayShare = 5, 0.25
	// A lost byte swaps the offset's I and Q until the stream is realigned, so such a jump must last for swapLooks.
	swapLooks = 8
	// A carrier within centredHz of the centre may have a mean of its own: some transmitters begin each burst
	// at the same phase, and most bursts are dummies. The offset is then taken from the last dcTones
	// frequency correction bursts, which have no mean, until none has come for dcToneSeconds.
	centredHz     = 30
	dcTones       = 5
	dcToneSeconds = 1
)

// A dcMeter finds the constant offset that a radio adds to its samples. It takes the median of the
// means of the last few stretches, so that neither a glitch nor a passing tone at the centre moves it.
// The zero value is ready for use.
type dcMeter struct {
	re, im [dcHistory]float32
	count  int
}

// measure takes in the mean of a stretch, and returns the offset by the last history of them.
func (m *dcMeter) measure(mean complex64, history int) complex64 {
	m.re[m.count%history], m.im[m.count%history] = real(mean), imag(mean)
	m.count++
	n := min(m.count, history)
	return complex(median(m.re, n), median(m.im, n))
}

// settled tells whether the meter has had dcHistory stretches.
func (m *dcMeter) settled() bool { return m.count >= dcHistory }

// scatter returns the median power of the distance between a settled meter's means and an offset.
func (m *dcMeter) scatter(offset complex64) float32 {
	var powers [dcHistory]float32
	for i := range powers {
		powers[i] = iq.Power(complex(m.re[i], m.im[i]) - offset)
	}
	return median(powers, dcHistory)
}

func median(values [dcHistory]float32, n int) float32 {
	slices.Sort(values[:n])
	return values[n/2]
}

// DCDue returns how many samples the ring must have taken in before MeasureDC is next called.
func (d *Demodulator) DCDue() int64 { return d.dcNext + int64(len(d.dcSample)) }

// MeasureDC follows the radio's DC offset, which is taken from every burst.
func (d *Demodulator) MeasureDC() {
	d.ring.Read(d.dcSample, d.dcNext)
	mean := iq.Mean(d.dcSample)
	rest := iq.Energy(d.dcSample)/float32(len(d.dcSample)) - iq.Power(mean)
	d.dcStrays++
	if iq.Power(mean-d.tuner.DC) <= strayShare*rest || !d.dc.settled() {
		d.dcStrays, d.dcSwaps = 0, 0
	}
	swapped := complex(imag(d.tuner.DC), real(d.tuner.DC))
	if d.dcStrays > 0 && d.dcSwaps < swapLooks && iq.Power(mean-swapped) <= strayShare*rest {
		d.dcStrays, d.dcSwaps = 0, d.dcSwaps+1
		d.dcNext += int64(dcInterval * len(d.dcSample))
		return
	}
	if d.dcStrays == jumpSlots {
		d.dc.count, d.dcStrays, d.toneDCUntil = 0, 0, 0
	}
	offset := d.dc.measure(mean, dcHistory)
	if d.dcNext >= d.toneDCUntil {
		d.toneDC.count = 0
		d.setDC(offset)
	}
	slots := 1
	if d.dc.settled() && d.dcStrays == 0 && iq.Power(mean-offset) <= outlierRatio*d.dc.scatter(offset) {
		slots = dcInterval
		if iq.Power(offset) < faintShare*rest {
			slots = faintInterval
		}
	}
	d.dcNext += int64(slots * len(d.dcSample))
}

// measureToneDC takes the DC offset from the frequency correction burst at s, if its carrier is at the centre.
// The length of x, which is scratch space, is a whole number of the tone's cycles.
func (d *Demodulator) measureToneDC(x []complex64, s dsp.Stretch) {
	if math.Abs(s.Frequency*d.rate) > centredHz {
		return
	}
	s.Frequency, s.Mirrored = 0, false
	d.tuner.Extract(x, s)
	d.setDC(d.toneDC.measure(d.tuner.DC+iq.Mean(x), dcTones))
	d.toneDCUntil = max(d.toneDCUntil, int64(s.Start+dcToneSeconds*d.rate))
}

func (d *Demodulator) setDC(offset complex64) {
	d.tuner.DC = offset
	if d.shared != nil {
		d.shared.DC = offset
	}
}
