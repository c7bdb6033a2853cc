package phy

import (
	"math"
	"math/bits"
	"slices"
	"time"

	"vbs-ms/dsp"
	"vbs-ms/internal/support/iq"
)

// A Prominence is the signal that stands out most in the band. Narrow lines do not count.
type Prominence struct {
	OffsetHz  float64 // above the centre
	DBFS      float64 // its power within a GSM channel
	OverNoise float64 // in dB, at its middle, over the quiet parts of the band
	GSMWide   bool    // it falls off on both sides as GMSK does
	Fills     bool    // the band is too narrow to have quiet parts beside it
	Clipped   float64 // the share of all samples that are at full scale
}

// A GSM carrier's spectrum is level to 3 dB within coreHz of its middle, and 20 dB down at shoulderHz
// (TS 45.005 clause 4.2.1).
const coreHz, shoulderHz, channelHz = 60e3, 135e3, 200e3

// Prominent looks through the latest samples for a signal, whether or not that can be decoded. It allocates.
func (r *Receiver) Prominent(over time.Duration) (p Prominence, found bool) {
	const widestPart, stretches = 1.5e3, 251 // Hz; a prime, so that they fall on all timeslots
	parts := 1 << bits.Len(uint(r.rate/widestPart))
	spectrum, samples, bins, power := dsp.NewSpectrum(parts), make([]complex64, parts), make([]float32, parts), make([]float64, parts)
	// With dsp.Spectrum's own window this makes a cubed sine, under which a strong line has no wide skirts.
	const windowPower = 5.0 / 16
	taper := make([]complex64, parts)
	for k := range taper {
		taper[k] = complex(float32(math.Pow(math.Sin(math.Pi*(float64(k)+0.5)/float64(parts)), 2)), 0)
	}
	last := max(r.now-int64(parts), 0)
	first := min(max(r.now-r.samples(over), r.retuned), last)
	for i := range int64(stretches) {
		r.ring.Read(samples, first+(last-first)*i/stretches)
		for k, weight := range taper {
			samples[k] *= weight
		}
		spectrum.Power(bins, samples)
		for bin, v := range bins {
			power[(bin+parts/2)%parts] += float64(v) / (windowPower * stretches)
		}
	}
	p, found = prominentIn(power, r.rate)
	coarse := NewSpectrum()
	r.MeasureSpectrum(coarse, over, false)
	p.Clipped = coarse.Clipped
	return p, found
}

// prominentIn takes the power of equal parts of the band, from its lower edge up.
func prominentIn(power []float64, rate float64) (p Prominence, found bool) {
	const minOverNoise = 2 // dB; a cell is found down to about that
	parts := len(power)
	partHz := rate / float64(parts)
	around := func(part int, hz float64) []float64 {
		reach := max(int(hz/partHz), 1)
		return power[max(part-reach, 0):min(part+reach+1, parts)]
	}
	const dynamicRange = 1e9 // below that lies rounding
	least := slices.Max(power) / dynamicRange
	// Medians leave out spurs and DC.
	smooth := make([]float64, parts)
	for part := range smooth {
		smooth[part] = max(quantile(around(part, coreHz/6), 0.5), least)
	}
	power = smooth
	floor := quantile(power[parts/8:parts-parts/8], 1.0/6) // a radio's filter lowers the edges
	middle, level := 0, 0.0
	for part := range power {
		if v := quantile(around(part, coreHz), 0.25); v > level {
			middle, level = part, v
		}
	}
	p.OverNoise = iq.Decibels(level) - iq.Decibels(floor)
	if !(p.OverNoise >= minOverNoise) {
		return Prominence{}, false
	}
	sum := 0.0
	for _, v := range around(middle, channelHz/2) {
		sum += v - floor
	}
	p.OffsetHz, p.DBFS = float64(middle)*partHz-rate/2, iq.Decibels(sum)
	p.Fills = rate < 2*channelHz
	// A neighbouring carrier may fill one shoulder.
	shoulder := int(math.Ceil(shoulderHz / partHz))
	lower := min(power[max(middle-shoulder, 0)], power[min(middle+shoulder, parts-1)])
	flat := slices.Max(around(middle, coreHz)) < 10*level
	p.GSMWide = flat && lower-floor < (level-floor)/3 && !widerThanGSM(power, middle, shoulder, (level+floor)/2)
	return p, true
}

// widerThanGSM tells whether the power stays above a level for twice a shoulder's distance around a part.
func widerThanGSM(power []float64, middle, shoulder int, level float64) bool {
	from, to := middle, middle
	for from > 0 && power[from-1] > level {
		from--
	}
	for to < len(power)-1 && power[to+1] > level {
		to++
	}
	return to-from > 2*shoulder
}

func quantile(values []float64, share float64) float64 {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)))]
}
