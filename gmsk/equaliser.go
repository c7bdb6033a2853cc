package gmsk

import (
	"math"
	"unsafe"

	"vbs-ms/dsp"
	"vbs-ms/internal/support/iq"
)

const (
	// maxPasses bounds the rounds of estimating the channel and then the symbols. More would make it sure of
	// the wrong sign for a part of a burst that a fast fade has cut off from the training sequence.
	maxPasses = 3
	// A burst is done after one pass if the symbols' mean variance is below settledVariance, and the noise's
	// share of the power below settledNoise.
	settledVariance = 1e-4
	settledNoise    = 0.2
	// settledChange is the mean square change of the symbols below which the passes have converged.
	settledChange = 0.004
	// leastNoise is the share of the power that the channel's estimate always allows for.
	leastNoise = 0.02
	// trainingTrust lowers the trust in the colour of noise that was seen at the training sequence alone.
	trainingTrust = 0.95
)

// An Equaliser turns the samples of a burst into the values of soft bits. It estimates the channel and the noise from
// the training sequence, then the symbols, and then all of them again from the whole burst for as long
// as that helps. The zero value is ready for use. It holds only scratch space: one serves all channels.
type Equaliser struct {
	// Skim lets Equalise give a Brief Measurement for most bursts of a clear and steady channel, in a third of the time.
	Skim bool

	received  signal  // derotated, at unit power
	power     float64 // that it had
	residual  signal  // what the channel and the symbols do not explain
	scratch   signal
	expected  row     // each symbol's expected value
	cancelled row     // what those were when the residual was made
	variance  float64 // the mean variance of the expected values

	prior, matched, llr [symbols]float32
	trellis             trellis

	gram   gram
	factor factor
	trial  Profile // the caller's, with a far path that it does not know yet

	reach        *reach
	response     response
	signal       float64 // its energy
	drift        drift
	usualDrift   float64 // the mean power of the channel's change a sample
	usualScatter float64 // likewise, of the change that is not common to all taps; 0 if that is ignored
	span         span    // where those were estimated
	noise        float64 // the power of noise and interference there
}

// Equalise sets dst from the samples of a burst, which start Lead symbols before its bit 0.
// It reads the channel's profile and leaves it to the caller to let that Learn.
func (e *Equaliser) Equalise(dst *[BurstBits]Soft, x *[Window]complex64, t *Training, p *Profile) Measurement {
	if !e.load(x, p) {
		clear(dst[:])
		return Measurement{}
	}
	clear(e.prior[:])
	if e.Skim && p.skims > 0 && p.skimmed == t && e.skim(t, p) {
		e.deliver(dst)
		return Measurement{Found: true, Brief: true, Signal: e.signal * e.power, Noise: e.noise * e.power}
	}
	copy(e.expected.window(), t.known[:])
	e.variance, e.noise = 0, p.noise/e.power
	e.fit(t.samples(p.early, p.late), p)
	e.detect(t, p, p.trust()*trainingTrust)
	e.fit(e.reach.whole, p)
	settled := e.variance <= settledVariance && e.noise <= settledNoise
	if !settled {
		e.iterate(t, p)
		e.subtract()
	}
	e.deliver(dst)
	m := e.measure(t, p)
	m.settled = settled
	if e.Skim {
		m.skimmed = t
	}
	if m.Found && e.reach == &short && p.farPathDue(m.Noise) {
		e.tryFarPath(dst, &m, t, p)
	}
	return m
}

// Refine improves the soft bits that Equalise gave for a burst, given what the channel decoder has since
// found out about them: turbo equalisation. Like those of Equalise, the new ones leave that prior out.
func (e *Equaliser) Refine(soft, prior *[BurstBits]Soft, x *[Window]complex64, t *Training, p *Profile) {
	if !e.load(x, p) {
		return
	}
	clear(e.llr[:])
	for i := range soft {
		e.llr[guard+i] = float32(int(soft[i])+int(prior[i])) / SoftPerNat
		e.prior[guard+i] = float32(prior[i]) / (2 * SoftPerNat) // the trellis counts it for and against
	}
	dsp.Correlate(e.llr[:], t.known[:], []float32{2 * float32(MaxSoft)})
	e.updateSymbols()
	e.noise = p.noise / e.power
	e.fit(e.reach.whole, p)
	e.iterate(t, p)
	dsp.Correlate(e.llr[:], e.prior[:], []float32{-2})
	e.deliver(soft)
}

// load returns false if there is too little power to work with.
func (e *Equaliser) load(x *[Window]complex64, p *Profile) bool {
	e.power = float64(iq.Energy(x[short.whole.from:short.whole.to])) / float64(short.whole.length())
	if !(e.power > 1e-36 && e.power < math.MaxFloat32) {
		return false
	}
	derotate(e.received[0].window(), e.received[1].window(), x[:], float32(1/math.Sqrt(e.power)))
	if p.weight == 0 {
		p.guess()
	}
	e.adopt(p)
	return true
}

// adopt takes what holds for the whole burst from a profile.
func (e *Equaliser) adopt(p *Profile) {
	e.reach, e.usualDrift, e.usualScatter = p.reach(), max(p.slope, 0)/e.power, p.usualScatter()/e.power
}

// iterate goes on from a fit of the whole burst.
func (e *Equaliser) iterate(t *Training, p *Profile) {
	for pass := 2; e.detect(t, p, p.trust()) > settledChange && pass < maxPasses; pass++ {
		e.fit(e.reach.whole, p)
	}
}

// fit estimates the channel and the noise over s, given the symbols and a rough idea of the noise.
func (e *Equaliser) fit(s span, p *Profile) {
	noise := min(max(e.noise, leastNoise), 0.8)
	e.drift.matters, e.span = false, s
	e.estimateResponse(p, noise/(1-noise))
	e.subtract()
	if s == e.reach.whole {
		e.followDrift(p)
	}
}

// subtract sets the residual and the noise.
func (e *Equaliser) subtract() {
	e.residual = e.received
	cancel(&e.residual, &e.response, e.reach, &e.expected)
	e.subtractDrift()
}

// updateSymbols sets the symbols' expected values and their mean variance from the likelihoods.
func (e *Equaliser) updateSymbols() {
	expect(e.expected.window()[:symbols], e.llr[:])
	// The burst's bits, less some tail bits, which are certain, to make whole vectors.
	bits := e.expected.over(span{guard + 2, guard + BurstBits - 2})
	e.variance = 1 - float64(dsp.Dot(bits, bits))/float64(len(bits))
}

func (e *Equaliser) deliver(dst *[BurstBits]Soft) {
	var soft [symbols]int8
	quantise(&soft, &e.llr)
	*dst = *(*[BurstBits]Soft)(unsafe.Pointer(&soft[guard]))
}
