// Package frontend takes a radio's own faults out of its samples: clicks, imbalance between I and Q, and spurs.
//
// It examines a short stretch of the stream five times a second, and switches a remedy on only while its fault is
// there. The remedies work on the samples that are read, in any order, so what nobody reads costs nothing.
// The DC offset is left as it is, for the demodulator follows it more closely.
package frontend

import (
	"math"

	"vbs-ms/dsp"
	"vbs-ms/internal/support/iq"
)

const (
	// blockSeconds is about how long a block is: a little less than a burst.
	blockSeconds = 0.47e-3
	// cachedBlocks is enough for the search and the channels to work at different places.
	cachedBlocks = 32
)

// A FrontEnd stands between a ring of raw samples and their readers.
type FrontEnd struct {
	raw    *dsp.Ring
	rate   float64
	size   int // samples in a block, a power of two
	report func(Impairment)

	dc        complex64
	clicks    blanker
	imbalance imbalance
	spurs     []spur

	cache [cachedBlocks]block // each at its index modulo their number
	wide  []complex64         // a block with its margins
	examiner
}

// A block is a stretch of the stream without DC, clicks and imbalance, and what each spur amounts to in it.
type block struct {
	index   int64
	samples []complex64
	spurs   [maxSpurs]complex64
}

// New returns a FrontEnd for a ring with rate samples a second. It reports each fault when it finds it.
func New(raw *dsp.Ring, rate float64, report func(Impairment)) *FrontEnd {
	size := 1 << int(math.Round(math.Log2(rate*blockSeconds)))
	f := &FrontEnd{raw: raw, rate: rate, size: size, report: report}
	f.wide = make([]complex64, margin+size+margin)
	f.clicks = newBlanker(len(f.wide), rate)
	f.spurs = make([]spur, maxSpurs)
	for i := range f.spurs {
		f.spurs[i] = newSpur(size)
	}
	for i := range f.cache {
		f.cache[i].samples = make([]complex64, size)
	}
	f.examiner = newExaminer(size, rate)
	f.Restart(0)
	return f
}

// Lag returns how many samples after the last one that is read must be in the ring.
func (f *FrontEnd) Lag() int64 {
	switch {
	case len(f.spurs) > 0:
		return int64((1+spurReach)*f.size + margin)
	case f.clicks.on:
		return int64(f.size + margin)
	}
	return 0
}

// Read fills dst with the mended samples from first on.
func (f *FrontEnd) Read(dst []complex64, first int64) {
	if f.Lag() == 0 {
		f.raw.Read(dst, first)
		f.imbalance.correct(dst, f.dc)
		return
	}
	for rest := dst; len(rest) > 0; {
		into := int(first & int64(f.size-1))
		index := (first - int64(into)) / int64(f.size)
		n := copy(rest, f.block(index).samples[into:])
		for i := range f.spurs {
			f.spurs[i].subtract(rest[:n], into, f.amplitude(i, index))
		}
		rest, first = rest[n:], first+int64(n)
	}
	iq.Offset(dst, f.dc)
}

// amplitude returns that of a spur in a block, as the blocks around it show it.
func (f *FrontEnd) amplitude(spur int, index int64) complex64 {
	var around [2*spurReach + 1]complex64
	for i := range around {
		around[i] = f.block(index + int64(i-spurReach)).spurs[spur]
	}
	return f.spurs[spur].middle(&around)
}

func (f *FrontEnd) block(index int64) *block {
	b := &f.cache[index&(cachedBlocks-1)]
	if b.index == index {
		return b
	}
	first := index*int64(f.size) - margin
	f.raw.Read(f.wide, first)
	iq.Offset(f.wide, -f.dc)
	if f.clicks.on {
		f.clicks.remove(b.samples, f.wide)
	} else {
		copy(b.samples, f.wide[margin:])
	}
	f.imbalance.correct(b.samples, 0)
	for i := range f.spurs {
		b.spurs[i] = f.spurs[i].project(b.samples)
	}
	// A reader may ask for more than it needs. What has not arrived yet must not be remembered as silence.
	b.index = index
	if first+int64(len(f.wide)) > f.raw.End() {
		b.index = math.MinInt64
	}
	return b
}

// Forget drops the samples that have been mended, since the ring or the remedies have changed.
func (f *FrontEnd) Forget() {
	for i := range f.cache {
		f.cache[i].index = math.MinInt64
	}
}
