package frontend

import (
	"math"
	"slices"

	"vbs-ms/dsp"
	"vbs-ms/internal/support/iq"
)

const (
	// An examination takes examinedBlocks in a row. Clean samples get only a glance at two blocks, unless that
	// gives cause for more.
	examinedBlocks = 32
	// period is the seconds from one to the next. It is no multiple of a timeslot.
	period = 0.2

	// leastClicks in one examination switch the blanker on. It stays on for clickSeconds after the last was seen,
	// because a pantograph arcs in fits.
	leastClicks  = 3
	clickSeconds = 30

	// A line is a spur if it has the power of spurWidth Hz of the spectrum around it. That is 9 dB below a
	// carrier that it lies on, and above the lines that a beacon's dummy bursts make.
	spurWidth = 18e3
	// A line spreads over lineBins on each side of its own, and is held against the sideBins beyond those.
	lineBins, sideBins = 3, 12
	// A spur is given up when mostMisses examinations in a row did not show it.
	mostMisses = 5

	// Faults below these are mended without a word: an image's share, and DC's power over that of all else.
	toldImage, toldDC = 1e-4, 0.25
	// A line below this share of the power around it is left alone: an echo can lift those of dummy bursts that far,
	// and taking them out would spoil the bursts between.
	leastSpur = 0.2
	// A line opposite a spur is a spur itself if it has this share of that one's power, once I and Q are corrected.
	leastTwin = 0.01
)

// An examiner holds the state of the search for faults.
type examiner struct {
	due, ready  int64
	thorough    bool // the next step is an examination, whatever a glance would show
	clicksUntil int64
	glanced     int // how many blocks before Due the latest glance ended
	toldImage   bool
	toldDC      bool

	samples     []complex64
	uncorrected []complex64 // those between the margins, before I and Q are corrected
	spectrum    *dsp.Spectrum
	// one is a block's spectrum and all that of several. That has the ends of the circle written out on each side.
	one, all, sides []float32
	sideWeights     [2*(lineBins+sideBins) + 1]float32
	// contrast is how far a spur's bin stands above its sides.
	contrast float32
}

// binWidth is the noise bandwidth of a bin, in bins, and binGain the power that a tone of power 1 has in its
// bin, both under dsp.Spectrum's sine window.
const binWidth, binGain = math.Pi * math.Pi / 8, 4 / (math.Pi * math.Pi)

func newExaminer(size int, rate float64) examiner {
	e := examiner{
		samples:     make([]complex64, margin+examinedBlocks*size+margin),
		uncorrected: make([]complex64, examinedBlocks*size),
		spectrum:    dsp.NewSpectrum(size),
		one:         make([]float32, size),
		all:         make([]float32, size+2*(lineBins+sideBins)),
		sides:       make([]float32, size),
		contrast:    float32(spurWidth / (binWidth * rate / float64(size))),
	}
	for i := range sideBins {
		e.sideWeights[i], e.sideWeights[len(e.sideWeights)-1-i] = 0.5/sideBins, 0.5/sideBins
	}
	return e
}

// Restart tells that the samples from one on come from another tuning.
func (f *FrontEnd) Restart(sample int64) {
	f.spurs = f.spurs[:0]
	f.Forget()
	f.due = sample + int64(len(f.samples))
	f.ready, f.thorough = f.due, true
}

// Realigned tells that the samples before one were read out of step, which looks like an imbalance.
func (f *FrontEnd) Realigned(sample int64) {
	f.imbalance.blocks = 0
	f.due, f.thorough = sample+int64(len(f.samples)), true
}

// End tells that the stream has ended, so that even a short one gets its first examination.
func (f *FrontEnd) End() {
	if f.due == f.ready {
		f.due = min(f.due, f.raw.End())
		f.ready = f.due
	}
}

// Ready returns how many samples the first examination needs. What is read before it is done has not been mended.
func (f *FrontEnd) Ready() int64 { return f.ready }

// Due returns how many samples the ring must have taken in before the next Step.
func (f *FrontEnd) Due() int64 { return f.due }

// Rest stands in for a Step without looking at the samples, and tells whether it could: no remedy must be on.
func (f *FrontEnd) Rest() bool {
	if f.thorough || f.Lag() > 0 || f.imbalance.on {
		return false
	}
	f.due += int64(period * f.rate)
	return true
}

// Step looks for faults in the samples before Due, and sets the remedies.
func (f *FrontEnd) Step() {
	if f.thorough || f.Lag() > 0 || f.glance() {
		f.examine()
	}
	f.imbalance.decide()
	if f.imbalance.on && f.imbalance.steady() && !f.toldImage && f.imbalance.image() > toldImage {
		f.toldImage = true
		f.report(Impairment{Kind: Imbalance, DB: -iq.Decibels(f.imbalance.image())})
	}
	f.due += int64(period * f.rate)
}

// glance tells whether two blocks show what may be a click or a spur.
func (f *FrontEnd) glance() (suspect bool) {
	const apart = 4 // blocks, so that one frequency correction burst is not in both
	// Arcs keep step with the mains, and so would glances at equal intervals. They move through the blocks that
	// an examination would take.
	const stride = 11
	f.glanced = (f.glanced + stride) % (examinedBlocks - apart)
	all, block := f.bins(), f.samples[:f.size]
	for look := range 2 {
		f.raw.Read(f.wide, f.due-int64(len(f.wide)+(f.glanced+look*apart)*f.size))
		iq.Offset(f.wide, -iq.Mean(f.wide))
		var r autocorrelation
		f.clicks.add(&r, f.wide)
		f.clicks.fit(&r)
		if f.clicks.remove(block, f.wide) > 0 {
			return true
		}
		f.imbalance.observe(block)
		f.spectrum.Power(f.one, block)
		for i, v := range f.one {
			if look == 0 || v < all[i] {
				all[i] = v
			}
		}
	}
	// The lesser of two looks at noise has half its mean, and a line keeps all of its own.
	f.measureSides()
	_, found := f.highestLine(2.5 * f.contrast)
	return found
}

func (f *FrontEnd) examine() {
	f.raw.Read(f.samples, f.due-int64(len(f.samples)))
	x := f.samples[margin : len(f.samples)-margin]
	iq.Offset(f.samples, -f.dc)
	f.examineClicks()
	f.examineDC(x)
	copy(f.uncorrected, x)
	f.examineImbalance(x)
	f.followSpurs(x)
	known := len(f.spurs)
	f.seekSpurs(x)
	if len(f.spurs) > known {
		// The new lines may have misled the estimate, and the wrong correction may have hidden their twins.
		f.imbalance.blocks = 0
		copy(x, f.uncorrected)
		f.examineImbalance(x)
		for i := range f.spurs {
			f.spurs[i].measure(x, 0)
		}
		f.seekSpurs(x)
		for _, s := range f.spurs[known:] {
			const wanderHz = 100 // a weaker line so near the centre is only the wander of the DC offset
			if hz := s.frequency * f.rate; math.Abs(hz) > wanderHz || s.power > iq.Power(f.dc) {
				f.report(Impairment{Kind: Spur, Hz: hz, DB: iq.Decibels(float64(s.power))})
			}
		}
	}
	f.tellDC(x)
	f.Forget()
	f.thorough = false
}

// examineClicks takes the clicks out of the examined samples. Strong ones hide the signal from the predictor, and
// so hide weak ones, which is why it goes through them more than once.
func (f *FrontEnd) examineClicks() {
	const passes = 3
	clicks := 0
	for range passes {
		var r autocorrelation
		for i := range examinedBlocks {
			f.clicks.add(&r, f.samples[i*f.size:][:len(f.wide)])
		}
		f.clicks.fit(&r)
		found := 0
		for i := range examinedBlocks {
			copy(f.wide, f.samples[i*f.size:])
			found += f.clicks.remove(f.samples[margin+i*f.size:][:f.size], f.wide)
		}
		if clicks += found; found < leastClicks {
			break
		}
	}
	if clicks >= leastClicks {
		if !f.clicks.on {
			f.report(Impairment{Kind: Clicks, PerSecond: float64(clicks) * f.rate / float64(examinedBlocks*f.size)})
		}
		f.clicksUntil = f.due + int64(clickSeconds*f.rate)
	}
	f.clicks.on = f.due < f.clicksUntil
}

// examineImbalance measures the imbalance in x and corrects it. It leaves out the spurs and what lies opposite them:
// a tone that gets into I or Q alone makes a pair of lines, which looks like an imbalance and is none.
func (f *FrontEnd) examineImbalance(x []complex64) {
	rest := f.wide[:f.size]
	for block := range slices.Chunk(x, f.size) {
		copy(rest, block)
		for i := range f.spurs {
			f.spurs[i].subtractPair(rest)
		}
		f.imbalance.observe(rest)
	}
	f.imbalance.decide()
	f.imbalance.correct(x, 0)
}

// examineDC takes what is left of the DC offset from x.
func (f *FrontEnd) examineDC(x []complex64) {
	left := iq.Mean(x)
	iq.Offset(x, -left)
	if f.due != f.ready {
		left /= 4 // a spur near the centre must not make it swing
	}
	f.dc += left
}

// tellDC holds the DC offset against the mended samples.
func (f *FrontEnd) tellDC(x []complex64) {
	if rest := iq.Energy(x) / float32(len(x)); !f.toldDC && rest > 0 && iq.Power(f.dc) > toldDC*rest {
		f.toldDC = true
		f.report(Impairment{Kind: DC, DB: iq.Decibels(float64(iq.Power(f.dc)))})
	}
}

// followSpurs measures the known spurs in x, and takes them out of it.
func (f *FrontEnd) followSpurs(x []complex64) {
	for i := len(f.spurs) - 1; i >= 0; i-- {
		s := &f.spurs[i]
		s.missed++
		if s.measure(x, 0) > 0 {
			s.missed = 0
		}
		if last := len(f.spurs) - 1; s.missed >= mostMisses {
			f.spurs[i], f.spurs[last] = f.spurs[last], f.spurs[i] // each keeps its buffers
			f.spurs = f.spurs[:last]
		}
	}
}

// seekSpurs adds the spurs that are left in x.
func (f *FrontEnd) seekSpurs(x []complex64) {
	all := f.bins()
	clear(all)
	for block := range slices.Chunk(x, f.size) {
		f.spectrum.Power(f.one, block)
		dsp.Correlate(all, f.one, []float32{1.0 / examinedBlocks})
	}
	f.measureSides()
	for try := 0; try < 2*maxSpurs && len(f.spurs) < maxSpurs; try++ {
		bin, found := f.highestLine(f.contrast)
		if !found {
			return
		}
		f.trySpur(x, iq.Peak(all, bin), f.contrast*f.sides[bin]/binGain/2)
		for d := -lineBins; d <= lineBins; d++ {
			all[(bin+d)&(f.size-1)] = 0
		}
	}
}

func (f *FrontEnd) trySpur(x []complex64, frequency float64, leastPower float32) {
	for i := range f.spurs {
		known := &f.spurs[i]
		if known.covers(frequency) {
			return
		}
		if known.covers(-frequency) {
			leastPower = max(leastPower, leastTwin*known.power)
		}
	}
	s := &f.spurs[:maxSpurs][len(f.spurs)]
	s.tune(frequency)
	if power := s.measure(x, leastPower); power > leastSpur*f.powerAround(frequency) {
		s.missed, f.spurs = 0, f.spurs[:len(f.spurs)+1]
	}
}

// powerAround returns the power within half a channel of a line, without the line's own.
func (f *FrontEnd) powerAround(frequency float64) (sum float32) {
	const halfChannel = 100e3
	bins, bin := f.bins(), int(math.Round(frequency*float64(f.size)))
	for d := lineBins + 1; d < int(min(halfChannel/f.rate, 0.5)*float64(f.size)); d++ {
		sum += bins[(bin+d)&(f.size-1)] + bins[(bin-d)&(f.size-1)]
	}
	return sum / (binWidth * binGain)
}

func (e *examiner) bins() []float32 { return e.all[lineBins+sideBins:][:len(e.one)] }

// measureSides sets, for each bin, the mean power on its sides.
func (e *examiner) measureSides() {
	const reach = lineBins + sideBins
	copy(e.all, e.bins()[len(e.one)-reach:])
	copy(e.all[reach+len(e.one):], e.bins())
	clear(e.sides)
	dsp.Correlate(e.sides, e.all, e.sideWeights[:])
}

// highestLine returns the strongest of the bins that stand above their sides by more than a contrast.
func (e *examiner) highestLine(contrast float32) (bin int, found bool) {
	var highest float32
	for i, v := range e.bins() {
		if v > contrast*e.sides[i] && v > highest {
			bin, highest = i, v
		}
	}
	return bin, highest > 0
}
