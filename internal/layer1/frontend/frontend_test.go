package frontend

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/gmsk"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/support/iq"
)

const (
	rate     = 1.2e6
	beaconHz = 300e3
)

// findings keeps what is reported, by its kind. Images and DC are in dB.
type findings struct{ spurs, clicks, images, dc []float64 }

func (f *findings) note(i Impairment) {
	switch i.Kind {
	case Spur:
		f.spurs = append(f.spurs, i.Hz)
	case Clicks:
		f.clicks = append(f.clicks, i.PerSecond)
	case Imbalance:
		f.images = append(f.images, -i.DB)
	default:
		f.dc = append(f.dc, i.DB)
	}
}

func (f *findings) count() int { return len(f.spurs) + len(f.clicks) + len(f.images) + len(f.dc) }

// record returns an idle beacon, whose dummy bursts make lines of their own.
func record(tb testing.TB, faults channel.Faults, ebn0, seconds float64) []byte {
	cell := &station.Station{BSIC: 42, ARFCN: 960}
	radio := channel.Radio{Format: dsp.CF32, Rate: rate, Centre: 926.7e6, EbN0: ebn0, Faults: faults, Seed: 1}
	samples, err := io.ReadAll(channel.NewAir(radio, station.Slots(seconds), cell.Carriers(radio.Centre)...))
	if err != nil {
		tb.Fatal(err)
	}
	return samples
}

func ringOf(samples []byte) *dsp.Ring {
	ring := dsp.NewRingOver(dsp.CF32, bytes.NewReader(samples))
	ring.Commit(len(samples))
	return ring
}

// examined returns a FrontEnd that has examined all samples.
func examined(samples []byte) (*FrontEnd, *findings) {
	found := &findings{}
	f := New(ringOf(samples), rate, found.note)
	for f.Due() <= f.raw.End() {
		f.Step()
	}
	return f, found
}

// harm returns by how many dB the beacon's channel, between two times, differs from that of clean samples.
func harm(got *dsp.Ring, dc complex64, clean []byte, from, to float64) float64 {
	const symbols = 256
	step, filter := rate/gmsk.SymbolRate, dsp.LowPass{Cutoff: 0.5, Span: 8}
	mended, wanted := dsp.NewTuner(got, step, symbols, filter), dsp.NewTuner(ringOf(clean), step, symbols, filter)
	mended.DC = dc
	var a, b [symbols]complex64
	var wrong, right float64
	for start := from * rate; start < to*rate; start += symbols * step {
		s := dsp.Stretch{Start: start, Step: step, Frequency: beaconHz / rate}
		mended.Extract(a[:], s)
		wanted.Extract(b[:], s)
		for i := range a {
			wrong, right = wrong+float64(iq.Power(a[i]-b[i])), right+float64(iq.Power(b[i]))
		}
	}
	return 10 * math.Log10(wrong/right)
}

func TestCleanSamplesAreLeftAlone(t *testing.T) {
	for _, ebn0 := range []float64{-30, 10, 60} {
		for _, ramp := range []bool{false, true} {
			f, found := examined(record(t, channel.Faults{Ramp: ramp}, ebn0, 0.7))
			if found.count() > 0 || f.Lag() > 0 || f.imbalance.on {
				t.Errorf("at %v dB: found %+v, lag %d, imbalance %v", ebn0, found, f.Lag(), f.imbalance.on)
			}
		}
	}
	if f, found := examined(make([]byte, 8*rate/2)); found.count() > 0 || f.Lag() > 0 {
		t.Errorf("in silence: found %+v", found)
	}
}

func TestTheBurstsOfCellsInStepAreNoClicks(t *testing.T) {
	for _, c := range []struct {
		cells, framesApart int
		rate, centre, ebn0 float64
	}{
		{9, 7, 4e6, 927.8e6, 22},
		{9, 7, 4e6, 922.9e6, 30},
		{3, 0, 1895833, 921.7e6, 30},
		{3, 0, 2.4e6, 921.8e6, 30},
		{4, 0, 2048e3, 922e6, 30},
	} {
		radio := channel.Radio{Format: dsp.CF32, Rate: c.rate, Centre: c.centre, EbN0: c.ebn0, Seed: 1}
		var carriers []channel.Carrier
		for i := range c.cells {
			cell := &station.Station{BSIC: 42, ARFCN: burst.ARFCN(956 + 2*i), FirstFN: burst.FN(c.framesApart * i)}
			carriers = append(carriers, cell.Carriers(radio.Centre)...)
		}
		samples, err := io.ReadAll(channel.NewAir(radio, station.Slots(0.03), carriers...))
		if err != nil {
			t.Fatal(err)
		}
		var found findings
		f := New(ringOf(samples), radio.Rate, found.note)
		f.Step()
		if f.clicks.on {
			t.Errorf("%+v: %v clicks a second", c, found.clicks)
		}
	}
}

func TestTheLinesThatAnEchoLiftsAreLeftAlone(t *testing.T) {
	for _, microseconds := range []float64{19, 22, 25, 27, 30} {
		f, _ := examined(record(t, channel.Faults{Repeater: channel.Repeater{Microseconds: microseconds, Level: -3}}, 30, 0.25))
		if len(f.spurs) > 0 {
			t.Errorf("%v µs late: %d spurs", microseconds, len(f.spurs))
		}
	}
}

func TestFaultsAreFoundAndRemoved(t *testing.T) {
	steps := channel.GainSteps{Every: 0.013, Decibels: 8}
	for name, c := range map[string]struct {
		faults       channel.Faults
		before, most float64 // the harm, in dB
	}{
		"spur":                        {channel.Faults{Spur: channel.Spur{Hz: 289e3, Level: 20}}, 15, -18},
		"weak spur":                   {channel.Faults{Spur: channel.Spur{Hz: 322e3, Level: -5}}, -7, -18},
		"spur on the correction tone": {channel.Faults{Spur: channel.Spur{Hz: beaconHz + gmsk.SymbolRate/4, Level: 5}}, 0, -18},
		"spur with steps of gain":     {channel.Faults{Spur: channel.Spur{Hz: 289e3, Level: 10}, GainSteps: steps}, 5, -10},
		"clicks":                      {channel.Faults{Clicks: channel.Clicks{PerSecond: 10000, Level: 20}}, -3, -18},
		"clicks under a spur":         {channel.Faults{Clicks: channel.Clicks{PerSecond: 10000, Level: 15}, Spur: channel.Spur{Hz: 250e3, Level: 12}}, 8, -12},
	} {
		t.Run(name, func(t *testing.T) {
			clean, spoilt := record(t, channel.Faults{GainSteps: c.faults.GainSteps}, 25, 0.12), record(t, c.faults, 25, 0.12)
			f, found := examined(spoilt)
			before, after := harm(f.raw, 0, clean, 0.001, 0.11), harm(f.raw.View(f.Read), 0, clean, 0.001, 0.11)
			t.Logf("%.1f dB, then %.1f dB; found %+v", before, after, found)
			if before < c.before || after > c.most {
				t.Errorf("the harm went from %.1f dB to %.1f dB, and not from over %v to under %v", before, after, c.before, c.most)
			}
			if hz := c.faults.Spur.Hz; (hz != 0) != (len(found.spurs) == 1) || hz != 0 && math.Abs(found.spurs[0]-hz) > 20 {
				t.Errorf("spurs at %v Hz, for one at %v", found.spurs, hz)
			}
			if n := c.faults.Clicks.PerSecond; (n != 0) != (len(found.clicks) == 1) || n != 0 && (found.clicks[0] < n/3 || found.clicks[0] > 1.5*n) {
				t.Errorf("%v clicks a second, for %v", found.clicks, n)
			}
		})
	}
}

func TestTheMirrorImageGoesAndDCStays(t *testing.T) {
	f, found := examined(record(t, channel.Faults{Imbalance: channel.Imbalance{Decibels: 0.5, Degrees: -5}, DC: 3}, 40, 0.05))
	if len(found.images) != 1 || math.Abs(found.images[0]+25.6) > 0.5 || len(found.dc) != 1 {
		t.Errorf("found %+v, for DC and an image 25.6 dB down", found)
	}
	raw, mended := make([]complex64, 1<<15), make([]complex64, 1<<15)
	f.raw.Read(raw, 0)
	f.Read(mended, 0)
	if moved := iq.Power(iq.Mean(raw) - iq.Mean(mended)); moved > 1e-8 {
		t.Errorf("DC moved by a power of %g", moved)
	}
	spectrum := dsp.NewSpectrum(len(mended))
	bins := make([]float32, len(mended))
	spectrum.Power(bins, mended)
	var above, below float64
	for i := len(bins) * 250 / 1200; i < len(bins)*350/1200; i++ {
		above, below = above+float64(bins[i]), below+float64(bins[len(bins)-i])
	}
	if image := 10 * math.Log10(below/above); image > -40 {
		t.Errorf("the image is at %.1f dB", image)
	}
}

// changed returns samples with something added to each.
func changed(samples []byte, add func(n int) complex128) []byte {
	x := make([]complex64, len(samples)/8)
	ringOf(samples).Read(x, 0)
	for n := range x {
		x[n] += complex64(add(n))
	}
	out, _ := binary.Append(nil, binary.LittleEndian, x)
	return out
}

func amplitudeOf(samples []byte) float64 {
	x := make([]complex64, 1<<13)
	ringOf(samples).Read(x, 0)
	return math.Sqrt(float64(dsp.Dot(iq.Floats(x), iq.Floats(x))) / float64(len(x)))
}

func TestOppositeSpursAreNoImbalance(t *testing.T) {
	const hz = beaconHz - 11e3
	clean := record(t, channel.Faults{}, 25, 0.12)
	carrier := amplitudeOf(clean)
	for _, size := range [][2]float64{{3, 3}, {0.6, 0.6}, {2, 0.3}, {0.6, 3}} {
		f, found := examined(changed(clean, func(n int) complex128 {
			phase := 2 * math.Pi * hz / rate * float64(n)
			return cmplx.Rect(size[0]*carrier, phase) + cmplx.Rect(size[1]*carrier, 1-phase)
		}))
		left := harm(f.raw.View(f.Read), 0, clean, 0.001, 0.11)
		if len(found.spurs) != 2 || found.count() != 2 || left > -18 {
			t.Errorf("amplitudes %v: found %+v, and a harm of %.1f dB is left", size, found, left)
		}
	}
}

func TestTheImageOfASpurIsNoSpur(t *testing.T) {
	faults := channel.Faults{Spur: channel.Spur{Hz: 289e3, Level: 20}, Imbalance: channel.Imbalance{Decibels: 1, Degrees: 6}}
	if _, found := examined(record(t, faults, 25, 0.5)); len(found.spurs) != 1 || len(found.images) != 1 {
		t.Errorf("found %+v", found)
	}
}

func TestClicksInStepWithTheMainsAreFound(t *testing.T) {
	const halfCycle, arc, apart = int(rate / 100), int(rate / 500), 97
	clean := record(t, channel.Faults{}, 25, 1.3)
	click := complex(20*amplitudeOf(clean), 0)
	for phase := 0; phase < halfCycle; phase += arc {
		_, found := examined(changed(clean, func(n int) complex128 {
			if n > rate/10 && (n+phase)%halfCycle < arc && n%apart == 0 {
				return click
			}
			return 0
		}))
		if len(found.clicks) != 1 {
			t.Errorf("arcs %d samples early: found %+v", phase, found)
		}
	}
}

func TestStepsOfTheConverterAreNoClicks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	_, found := examined(changed(make([]byte, 8*rate/4), func(int) complex128 {
		return complex(math.Round(random.NormFloat64()/5), math.Round(random.NormFloat64()/5)) / 128
	}))
	if found.count() > 0 {
		t.Errorf("found %+v", found)
	}
}

func TestRemediesFollowTheirFaults(t *testing.T) {
	clean, spoilt := record(t, channel.Faults{}, 25, 1.5), record(t, everything(), 25, 0.5)
	if f, _ := examined(slices.Concat(clean[:8*rate/4], spoilt)); len(f.spurs) != 1 || !f.clicks.on {
		t.Errorf("faults that came late: %d spurs, clicks %v", len(f.spurs), f.clicks.on)
	}
	if f, _ := examined(slices.Concat(spoilt, clean)); len(f.spurs) != 0 {
		t.Errorf("%d spurs outlived the spur", len(f.spurs))
	}
}

func everything() channel.Faults {
	return channel.Faults{
		Spur: channel.Spur{Hz: 289e3, Level: 10}, Clicks: channel.Clicks{PerSecond: 10000, Level: 15},
		Imbalance: channel.Imbalance{Decibels: 0.5, Degrees: 3}, DC: 2,
	}
}

func TestReadingNeedsOnlyTheLagAndNoOrder(t *testing.T) {
	const first, n = 30_001, 700
	samples := record(t, everything(), 25, 0.05)
	whole, _ := examined(samples)
	want, got := make([]complex64, n), make([]complex64, n)
	whole.Read(want, 41_000)
	whole.Read(want, first)
	short, _ := examined(samples[:8*(first+n+whole.Lag())])
	if short.Read(got, first); !slices.Equal(got, want) {
		t.Error("samples beyond the lag changed what was read")
	}
	if allocations := testing.AllocsPerRun(3, func() { whole.due = whole.ready + 1; whole.Step(); whole.Read(got, first) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkStep(b *testing.B) {
	for name, faults := range map[string]channel.Faults{"clean": {}, "faulty": everything()} {
		f, _ := examined(record(b, faults, 25, 0.05))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f.due = f.ready + 1
				f.Step()
			}
		})
	}
}
