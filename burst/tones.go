package burst

import (
	"math"
	"math/bits"
	"slices"

	"vbs-ms/dsp"
	"vbs-ms/internal/support/iq"
)

const (
	// toneSymbols is the part of a frequency correction burst that is surely a tone, wherever it is cut.
	toneSymbols = 136
	// A spectrum takes as few as fewestSymbols where that halves its FFT.
	fewestSymbols = 100
	// cellBins is the width of the groups of bins, 32 to 64 kHz, that each offer their highest.
	cellBins = 32
	// A tone spreads over toneBins on each side of its own, and is held against the sideBins beyond those.
	toneBins = 3
	sideBins = 24
	// toneContrast is how far a tone stands above the spectrum around it. At the sensitivity limit a
	// frequency correction burst reaches some 80; noise passes this a few times in a million bins.
	toneContrast = 20
	// A spur is steady, so a tone must also stand toneRise above its own bin's last spurMemory spectra.
	toneRise   = 2.5
	spurMemory = 32
)

// A toneFinder watches a band for tones that last about one burst, in spectra that overlap.
type toneFinder struct {
	spectrum *dsp.Spectrum
	hop      int64 // the distance between spectra, in samples
	samples  []complex64
	// power holds the last three spectra, oldest first. Tones are sought in the middle one.
	power [3][]float32
	usual []float32 // each bin's mean before those
	grid  grid
}

// A grid is where tones are sought, in cycles a sample: within reach of a place, and of those that lie whole
// spacings from it. The zero value is everywhere.
type grid struct{ place, spacing, reach float64 }

func newToneFinder(samplesPerSymbol float64) *toneFinder {
	length := int(toneSymbols * samplesPerSymbol)
	f := &toneFinder{hop: int64(length / 2)}
	if shorter := 1 << (bits.Len(uint(length)) - 1); float64(shorter) >= fewestSymbols*samplesPerSymbol {
		length = shorter
	}
	f.samples = make([]complex64, length)
	f.spectrum = dsp.NewSpectrum(len(f.samples))
	bins := f.spectrum.Bins()
	for i := range f.power {
		f.power[i] = make([]float32, bins)
	}
	f.usual = make([]float32, bins)
	return f
}

func (f *toneFinder) reset() {
	for _, power := range f.power {
		clear(power)
	}
	clear(f.usual)
}

// next takes in the spectrum that starts at sample first. It appends to dst the tones of the spectrum
// before it, in cycles a sample, at most one for each cell.
func (f *toneFinder) next(dst []float64, d *Demodulator, first int64) []float64 {
	dsp.Correlate(f.usual, f.usual, []float32{-1.0 / spurMemory})
	dsp.Correlate(f.usual, f.power[0], []float32{1.0 / spurMemory})
	f.power = [3][]float32{f.power[1], f.power[2], f.power[0]}
	d.ring.Read(f.samples, first)
	iq.Offset(f.samples, -d.tuner.DC) // or its spike would hide the tones near it
	f.spectrum.Power(f.power[2], f.samples)

	if f.grid.spacing > 0 {
		return f.appendOnGrid(dst)
	}
	now := f.power[1]
	for first := 0; first < len(now); first += cellBins {
		dst = f.appendTone(dst, first+highestBin((*[cellBins]float32)(now[first:])))
	}
	return dst
}

func (f *toneFinder) appendTone(dst []float64, peak int) []float64 {
	highest := f.power[1][peak]
	if highest > f.power[0][peak] && highest >= f.power[2][peak] && highest > toneRise*f.usual[peak] && f.standsOut(peak) {
		dst = append(dst, math.Remainder(iq.Peak(f.power[1], peak), 1))
	}
	return dst
}

// appendOnGrid offers only the highest bin around each place of the grid.
func (f *toneFinder) appendOnGrid(dst []float64) []float64 {
	g, now := &f.grid, f.power[1]
	bins, last := float64(len(now)), len(now)-1
	for place := math.Mod(g.place+0.5, g.spacing) - 0.5; place < 0.5; place += g.spacing {
		if place < -0.5 {
			continue
		}
		from, to := int(math.Floor((place-g.reach)*bins)), int(math.Ceil((place+g.reach)*bins))
		peak := from & last
		for bin := from + 1; bin <= to; bin++ {
			if now[bin&last] > now[peak] {
				peak = bin & last
			}
		}
		dst = f.appendTone(dst, peak)
	}
	return dst
}

// highestBin needs no branch: powers are ordered as their bits are, and the lowest bits carry the place.
func highestBin(cell *[cellBins]float32) int {
	var even, odd uint32
	for i := uint32(0); i < cellBins; i += 2 {
		even = max(even, math.Float32bits(cell[i])&^(cellBins-1)|i)
		odd = max(odd, math.Float32bits(cell[i+1])&^(cellBins-1)|(i+1))
	}
	return int(max(even, odd) % cellBins)
}

// around returns the power some bins away from another; the spectrum is a circle.
func (f *toneFinder) around(bin, distance int) float32 {
	return f.power[1][(bin+distance)&(len(f.usual)-1)]
}

// standsOut holds a bin against the quieter of its two sides: the other may have a spur or a neighbour.
func (f *toneFinder) standsOut(bin int) bool {
	peak := f.around(bin, 0)
	if f.clearlyLow(bin, peak) {
		return false
	}
	below, above := f.side(bin-toneBins-sideBins), f.side(bin+toneBins+1)
	return peak > toneContrast*min(below, above)/sideBins && peak >= max(f.around(bin, -1), f.around(bin, 1))
}

// clearlyLow spares most peaks of noise the whole sums: half of the bins on each side are too much already.
func (f *toneFinder) clearlyLow(bin int, peak float32) bool {
	const reach = toneBins + sideBins
	if bin < reach || bin+reach >= len(f.usual) {
		return false
	}
	near := (*[2*reach + 1]float32)(f.power[1][bin-reach:])
	most := peak * sideBins / toneContrast
	return everyOther((*[sideBins]float32)(near[:])) > most && everyOther((*[sideBins]float32)(near[len(near)-sideBins:])) > most
}

func everyOther(x *[sideBins]float32) float32 {
	return (x[0] + x[2] + x[4] + x[6]) + (x[8] + x[10] + x[12] + x[14]) + (x[16] + x[18] + x[20] + x[22])
}

var sideOnes = slices.Repeat([]float32{1}, sideBins)

// side adds up sideBins from one on.
func (f *toneFinder) side(first int) (sum float32) {
	if first >= 0 && first+sideBins <= len(f.usual) {
		return dsp.Dot(sideOnes, f.power[1][first:])
	}
	for distance := range sideBins {
		sum += f.around(first, distance)
	}
	return sum
}
