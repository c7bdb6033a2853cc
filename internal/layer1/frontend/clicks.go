package frontend

import (
	"math"
	"math/cmplx"

	"vbs-ms/dsp"
	"vbs-ms/internal/support/iq"
)

const (
	// order is how many samples on each side tell what a sample should have been.
	order = 5
	// The usual error is measured in each segment, so that it follows the bursts of a strong carrier.
	segment = 64
	// margin is how many samples are needed on each side of those that are mended.
	margin = segment + 8
	// loading is white noise that is assumed, as a share of the power. Without it the faint ringing around a click
	// would be taken for signal, and be interpolated into a larger error than the click.
	loading = 0.5

	// A sample is replaced if its error has this many times the median power. Noise does that once in 100,000 samples.
	// Its neighbours need less, since a radio's filter spreads a click over them.
	replaceAbove, widenAbove = 17, 6
	// One click is sought within clickReach samples on each side of its peak.
	clickReach = 8
	// It counts as evidence of clicks only if noise cannot explain it, nor can the abrupt start of a burst.
	clickAbove, clickOverSignal = 60, 4
	// Nor must it be a step or two of the converter, which stand out where a fade leaves the samples at one value.
	clickOverStep = 9
	// Nor must it be one of a train of peaks, to which cells add up when they send the same burst in step.
	clickOverPeaks = 2.5
	// Beyond clickGap samples from its peak, little is left of a click.
	clickGap = 3
)

// A blanker finds clicks as samples that their neighbours do not predict, and puts the prediction in their place.
// So it sees clicks below a strong spur or neighbour, and does not punch holes into those.
type blanker struct {
	on   bool
	beat int // samples within which the peaks of carriers that are in step recur
	// filter gives a sample's error: the sample less its best interpolation. Its middle tap is 1.
	filter [2*order + 1]complex64
	// direct and crossed are its real and imaginary parts, spaced for interleaved I and Q.
	direct, crossed [4*order + 1]float32

	errors, turned []complex64
	floors         []float32
}

func newBlanker(longest int, rate float64) blanker {
	const carrierSpacing = 200e3
	beat := min(int(rate/carrierSpacing)+1, segment-clickGap)
	return blanker{beat: beat, errors: make([]complex64, longest), turned: make([]complex64, longest), floors: make([]float32, longest/segment)}
}

// An autocorrelation holds the sums of x[n+lag] times the conjugate of x[n].
type autocorrelation [order + 1]complex128

// add takes in a stretch with its margins.
func (b *blanker) add(r *autocorrelation, x []complex64) {
	turned := b.turn(x)
	for lag := range r {
		later := iq.Floats(x[lag:])
		r[lag] += complex(float64(dsp.Dot(later, iq.Floats(x))), float64(dsp.Dot(later, iq.Floats(turned))))
	}
}

// turn returns x times i.
func (b *blanker) turn(x []complex64) []complex64 {
	turned := b.turned[:len(x)]
	for i, v := range x {
		turned[i] = complex(-imag(v), real(v))
	}
	return turned
}

// fit makes the filter for a signal. It is the autocorrelation of the signal's linear predictor, which
// Levinson's recursion gives.
func (b *blanker) fit(r *autocorrelation) {
	predictor := [order + 1]complex128{1}
	residue := real(r[0]) * (1 + loading)
	for m := 1; m <= order && residue > 0; m++ {
		var sum complex128
		for k := range m {
			sum += predictor[k] * r[m-k]
		}
		reflection, before := -sum/complex(residue, 0), predictor
		for k := 1; k <= m; k++ {
			predictor[k] += reflection * cmplx.Conj(before[m-k])
		}
		residue *= 1 - real(reflection*cmplx.Conj(reflection))
	}
	var taps [order + 1]complex128
	for lag := range taps {
		for k := lag; k <= order; k++ {
			taps[lag] += predictor[k] * cmplx.Conj(predictor[k-lag])
		}
	}
	for lag, tap := range taps {
		tap /= taps[0]
		b.filter[order-lag], b.filter[order+lag] = complex64(tap), complex64(cmplx.Conj(tap))
	}
	for i, tap := range b.filter {
		b.direct[2*i], b.crossed[2*i] = real(tap), imag(tap)
	}
}

// remove sets dst to x without its margins and its clicks. It returns how many were beyond doubt, and spoils x.
func (b *blanker) remove(dst, x []complex64) (clicks int) {
	const skip = margin - segment
	inner := x[skip : len(x)-skip]
	errors := b.errors[:len(inner)]
	clear(errors)
	dsp.Correlate(iq.Floats(errors), iq.Floats(x[skip-order:]), b.direct[:])
	dsp.Correlate(iq.Floats(errors), iq.Floats(b.turn(x)[skip-order:]), b.crossed[:])

	floors := b.floors[:len(inner)/segment]
	for i := range floors {
		floors[i] = medianPower((*[segment]complex64)(errors[i*segment:]))
	}

	step := leastStep(x[len(x)-segment:])
	// Replacing a sample changes the errors around it, so those are looked at again, but not without end.
	budget, lastClick := len(inner)/4, 0
	for n := segment / 2; n < len(inner)-segment/2 && budget > 0; {
		i := n / segment
		floor := max(floors[max(i-1, 0)], floors[i], floors[min(i+1, len(floors)-1)])
		end := min((i+1)*segment, len(inner)-segment/2)
		n += firstAbove(errors[n:end], replaceAbove*floor)
		if n == end {
			continue
		}
		peak := n + highest(errors[n:n+order+1])
		following := b.following(inner, peak)
		miss := b.interpolate(inner, errors, peak, widenAbove*floor)
		isNew := peak > lastClick+2*order && peak >= segment && peak < len(inner)-segment
		if isNew && miss > max(clickAbove*floor, clickOverStep*step, clickOverSignal*nearbyPower(inner, peak), clickOverPeaks*following) {
			clicks, lastClick = clicks+1, peak
		}
		n, budget = max(min(n, peak-order), segment/2), budget-1
	}
	copy(dst, x[margin:])
	return clicks
}

// interpolate replaces the sample at peak, and with it each neighbour that lowers the squared error by more than
// leastGain. It returns the power of the largest change. The samples are fitted together, by Gram and Schmidt's
// method: one at a time would leave the part of a click that looks like the signal.
func (b *blanker) interpolate(x, errors []complex64, peak int, leastGain float32) (largest float32) {
	const width = 2*clickReach + 1
	// A step changes several samples, in such shares that the errors of those already fitted stay zero.
	type step struct {
		samples, errors [width]complex64
		weight          float32
	}
	var steps [width]step
	var change [width]complex64
	var weights [width]float32
	for i := range weights {
		weights[i] = 1
	}
	first, next := peak-clickReach, clickReach
	left := [width]complex64(errors[first:])
	for n := 0; n < width && next >= 0; n++ {
		s := &steps[n]
		s.samples[next], s.weight = 1, weights[next]
		for i := max(next-order, 0); i < min(next+order+1, width); i++ {
			s.errors[i] = b.filter[order+next-i]
		}
		for i := range steps[:n] {
			share := scale(conj(steps[i].errors[next]), -1/steps[i].weight)
			addTimes(s.samples[:], steps[i].samples[:], share)
			addTimes(s.errors[:], steps[i].errors[:], share)
		}
		size := scale(left[next], -1/s.weight)
		addTimes(change[:], s.samples[:], size)
		addTimes(left[:], s.errors[:], size)

		const leastWeight = 1e-3 // a sample that has been fitted has none, but for rounding
		best := leastGain
		next = -1
		for i := range weights {
			weights[i] -= iq.Power(s.errors[i]) / s.weight
			if gain := iq.Power(left[i]) / weights[i]; weights[i] > leastWeight && gain > best {
				next, best = i, gain
			}
		}
	}
	for i, v := range change {
		if v == 0 {
			continue
		}
		x[first+i] += v
		largest = max(largest, iq.Power(v))
		for k, tap := range b.filter {
			errors[first+i+order-k] += v * tap
		}
	}
	return largest
}

func addTimes(dst, x []complex64, factor complex64) {
	for i, v := range x {
		dst[i] += v * factor
	}
}

func scale(v complex64, factor float32) complex64 { return complex(real(v)*factor, imag(v)*factor) }

// firstAbove returns the place of the first sample with more than a power, or len(x).
func firstAbove(x []complex64, limit float32) int {
	for i, v := range x {
		if iq.Power(v) > limit {
			return i
		}
	}
	return len(x)
}

func highest(x []complex64) (place int) {
	for i, v := range x {
		if iq.Power(v) > iq.Power(x[place]) {
			place = i
		}
	}
	return place
}

// following returns the power of the highest peak that soon follows one.
func (b *blanker) following(x []complex64, peak int) float32 {
	after := x[peak+clickGap : min(peak+clickGap+b.beat, len(x))]
	return iq.Power(after[highest(after)])
}

// nearbyPower returns the mean power on the stronger side of a sample, beyond the reach of a click there.
func nearbyPower(x []complex64, n int) float32 {
	const length = 8
	return max(iq.Energy(x[n-clickGap-length:n-clickGap]), iq.Energy(x[n+clickGap+1:][:length])) / length
}

// leastStep returns the power of the smallest change from one sample to the next, which is infinite if there is none.
func leastStep(x []complex64) float32 {
	least := float32(math.Inf(1))
	for i, v := range x[1:] {
		if v != x[i] {
			least = min(least, iq.Power(v-x[i]))
		}
	}
	return least
}

// medianPower estimates the median from 27 samples, by medians of three. It needs no branch, as powers are
// ordered as their bits are.
func medianPower(x *[segment]complex64) float32 {
	const third = segment / 3
	middle := func(a, b, c uint32) uint32 { return max(min(a, b), min(max(a, b), c)) }
	var m [9]uint32
	for i := range m {
		n := 2*i + 2
		m[i] = middle(math.Float32bits(iq.Power(x[n])), math.Float32bits(iq.Power(x[n+third])), math.Float32bits(iq.Power(x[n+2*third])))
	}
	return math.Float32frombits(middle(middle(m[0], m[3], m[6]), middle(m[1], m[4], m[7]), middle(m[2], m[5], m[8])))
}
