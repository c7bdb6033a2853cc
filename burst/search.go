package burst

import (
	"math"
	"math/cmplx"

	"vbs-ms/dsp"
	"vbs-ms/gmsk"
)

const (
	frameSymbols = Slots * gmsk.SlotSymbols
	// fcchTone is how far the frequency correction burst lies above its carrier, in cycles a symbol.
	fcchTone = 0.25
	// toneSlack is how many symbols a tone may lie from the spectrum that showed it.
	toneSlack        = 64
	toneSurroundings = toneSlack + gmsk.BurstBits + toneSlack
)

// A Sighting is a frequency correction burst and the synchronisation burst after it.
type Sighting struct {
	BSIC BSIC
	FN   FN // of the synchronisation burst
	// Sample is where in the ring the synchronisation burst's bit 0 lies.
	Sample float64
	// Hz is how far the carrier lies above the centre of the band, after undoing Mirrored.
	Hz float64
	// Mirrored tells that I and Q are swapped.
	Mirrored bool
	// Power is the carrier's, and Noise that of all else there, where a tone at full scale has 1.
	Power, Noise float64
}

// A Search looks for cells at every frequency of a band at once, so that it needs neither the centre nor a
// good crystal. A cell counts only if a tone is followed, one frame later and at the right distance in
// frequency, by the synchronisation burst's training sequence and a well-supported SCH message.
type Search struct {
	demodulator *Demodulator
	step        float64 // samples a symbol
	finder      *toneFinder
	next        int64 // first sample of the next spectrum

	last    Sighting
	tones   []float64
	symbols [toneSurroundings]complex64
	path    Path
}

// NewSearch returns a Search of the demodulator's ring, from its first sample.
func NewSearch(d *Demodulator) *Search {
	s := &Search{demodulator: d, step: d.rate / gmsk.SymbolRate}
	s.finder = newToneFinder(s.step)
	s.tones = make([]float64, 0, len(s.finder.usual)/cellBins)
	return s
}

// Restart makes the search go on from another sample.
func (s *Search) Restart(sample int64) {
	s.finder.reset()
	s.next, s.last = sample, Sighting{}
}

// Confine makes the next steps cheaper: they seek only cells whose carriers lie whole spacings from that of a
// Clock's, to within 10 kHz. With nil they seek everywhere again.
func (s *Search) Confine(c *Clock) {
	const reach = 10e3 // far more than TS 45.010 clause 5.1 allows a base station
	s.finder.grid = grid{}
	if c != nil {
		place := c.Hz() + fcchTone*gmsk.SymbolRate
		if c.mirrored {
			place = -place
		}
		s.finder.grid = grid{place / c.rate, CarrierSpacing / c.rate, reach / c.rate}
	}
}

// Due returns how many samples the ring must have taken in before the next Step.
func (s *Search) Due() int64 {
	const ahead = toneSlack + frameSymbols + gmsk.Window + gmsk.Slack
	return s.next - s.finder.hop + int64(ahead*s.step)
}

// Step searches another quarter of a millisecond, and appends the cells that it finds to dst.
func (s *Search) Step(dst []Sighting) []Sighting {
	s.tones = s.finder.next(s.tones[:0], s.demodulator, s.next)
	for _, rough := range s.tones {
		sighting, ok := s.confirm(s.measureTone(rough))
		if ok && !s.repeats(sighting) {
			dst, s.last = append(dst, sighting), sighting
		}
	}
	s.next += s.finder.hop
	return dst
}

// repeats tells whether a tone between two bins has shown in two spectra.
func (s *Search) repeats(next Sighting) bool {
	return math.Abs(next.Sample-s.last.Sample) < gmsk.BurstBits*s.step && math.Abs(next.Hz-s.last.Hz) < CarrierSpacing/10
}

// A tone is what may be a frequency correction burst.
type tone struct {
	start     float64 // in samples
	frequency float64 // in cycles a sample
	power     float64
}

// confirm looks for the synchronisation burst that follows a tone, with I and Q either way round.
// With I and Q swapped, GMSK is still GMSK, half the symbol rate away, and may decode although the channel filter
// cuts half of it. So the stronger of the two readings decides.
func (s *Search) confirm(t tone) (Sighting, bool) {
	plain := dsp.Stretch{Start: t.start + (frameSymbols-gmsk.Lead)*s.step, Step: s.step, Frequency: t.frequency - fcchTone/s.step}
	mirrored := plain
	mirrored.Frequency, mirrored.Mirrored = -t.frequency-fcchTone/s.step, true

	at, signal := &plain, s.locateSync(&plain)
	other := s.locateSync(&mirrored)
	if other > signal {
		at, signal = &mirrored, other
	}
	if signal == 0 || s.isImage(*at, signal) {
		return Sighting{}, false
	}
	s.path = Path{}
	bsic, fn, m, ok := s.demodulator.Sync(*at, &s.path)
	return Sighting{
		BSIC:     bsic,
		FN:       fn,
		Sample:   at.Start + (m.Late+gmsk.Lead)*s.step,
		Hz:       math.Remainder(at.Frequency, 1) * s.demodulator.rate,
		Mirrored: at.Mirrored,
		Power:    m.Signal,
		Noise:    m.Noise,
	}, ok
}

// isImage tells whether a synchronisation burst is only the mirror image of a stronger one, which a radio shows
// if its I and Q are out of balance.
func (s *Search) isImage(at dsp.Stretch, signal float64) bool {
	at.Mirrored = !at.Mirrored
	return s.locateSync(&at) > signal
}

// measureTone looks closely at a tone that the finder has just given.
func (s *Search) measureTone(frequency float64) tone {
	start := float64(s.next-s.finder.hop) - (toneSlack+(gmsk.BurstBits-toneSymbols)/2)*s.step
	x := s.symbols[:]
	s.demodulator.tuner.Extract(x, dsp.Stretch{Start: start, Step: s.step, Frequency: frequency, Filter: narrow})

	var best float64
	var first int
	sum := total(x[:gmsk.BurstBits])
	for i := range len(x) - gmsk.BurstBits {
		if power := energy(sum); power > best {
			best, first = power, i
		}
		sum += complex128(x[i+gmsk.BurstBits] - x[i])
	}

	// The first and the last third give the phase's advance with the least noise.
	const third = toneSymbols / 3
	steady := x[first+(gmsk.BurstBits-toneSymbols)/2:][:toneSymbols]
	turn := cmplx.Phase(total(steady[toneSymbols-third:])*cmplx.Conj(total(steady[:third]))) / (2 * math.Pi)
	return tone{start + float64(first)*s.step, frequency + turn/(toneSymbols-third)/s.step, best}
}

func total(x []complex64) (sum complex128) {
	for _, v := range x {
		sum += complex128(v)
	}
	return sum
}

// locateSync moves at by up to gmsk.Slack symbols, to where a synchronisation burst fits best.
// It returns the power that the training sequence explains there, or 0 if that is too little.
func (s *Search) locateSync(at *dsp.Stretch) float64 {
	late, signal, _ := s.demodulator.LocateSync(*at)
	at.Start += late * s.step
	return signal
}
