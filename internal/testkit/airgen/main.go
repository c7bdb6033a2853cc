// Command airgen turns a recording of bursts into the IQ samples that a radio would deliver, on standard output.
//
// It is the tests' second opinion on our modulator and our channel simulator, and so shares no code with them.
// It must import nothing of this module.
package main

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"maps"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"slices"
)

const (
	symbolRate = 1625000.0 / 6
	lightSpeed = 299792458
)

type options struct {
	in, format, profile     string
	rate, centre            float64
	ebn0, ppm, drift, speed float64
	dc, level               float64
	skip, seconds           float64
}

func main() {
	var o options
	flag.StringVar(&o.in, "in", "", "a recording's downlink.bursts.gz")
	flag.StringVar(&o.format, "format", "cf32", "cf32, cs16, cs8 or cu8")
	flag.Float64Var(&o.rate, "rate", 1e6, "samples per second")
	flag.Float64Var(&o.centre, "freq", 0, "tuned frequency in Hz (default: the BCCH carrier)")
	flag.Float64Var(&o.ebn0, "ebn0", 30, "mean Eb/N0 per modulating bit, dB")
	flag.Float64Var(&o.ppm, "ppm", 0, "the radio's crystal runs this fast: moves both tuning and sample clock")
	flag.Float64Var(&o.drift, "drift", 0, "crystal drift, ppm per second")
	flag.StringVar(&o.profile, "channel", "static", "static, TU or EQ (TS 45.005 annex C, six taps)")
	flag.Float64Var(&o.speed, "speed", 50, "km/h, for fading channels")
	flag.Float64Var(&o.dc, "dc", 0, "DC offset as a multiple of one carrier's amplitude")
	flag.Float64Var(&o.level, "level", -15, "total RMS level, dBFS")
	flag.Float64Var(&o.skip, "skip", 0.0123, "start this many seconds into the recording")
	flag.Float64Var(&o.seconds, "seconds", math.Inf(1), "stop after this many seconds")
	flag.Parse()
	if err := run(os.Stdout, o); err != nil {
		fmt.Fprintln(os.Stderr, "airgen:", err)
		os.Exit(1)
	}
}

func run(out io.Writer, o options) error {
	specs, ok := profiles[o.profile]
	if !ok {
		return fmt.Errorf("unknown channel %q", o.profile)
	}
	if encoders[o.format] == nil {
		return fmt.Errorf("unknown format %q", o.format)
	}
	log, err := readLog(o.in)
	if err != nil {
		return fmt.Errorf("-in %q: %w", o.in, err)
	}
	if o.centre == 0 {
		o.centre = downlinkHz(log.beacon)
	}
	rng := rand.New(rand.NewPCG(1, 0x67736d))
	taps := newChannel(specs, o.speed/3.6*o.centre/lightSpeed, rng)
	var paths []path
	for _, arfcn := range slices.Sorted(maps.Keys(log.slots)) {
		if offset := downlinkHz(arfcn) - o.centre; math.Abs(offset) <= o.rate/2-100e3 {
			paths = append(paths, path{newCarrier(log.slots[arfcn]), taps, offset})
		}
	}
	return record(bufio.NewWriter(out), o, paths, float64(log.frames)*1250/symbolRate, rng)
}

// record sums the paths, adds the radio's faults and writes the samples. The log lasts length seconds.
func record(w *bufio.Writer, o options, paths []path, length float64, rng *rand.Rand) error {
	const block = 16 // samples over which fading and frequency count as constant
	noise := o.rate / symbolRate / math.Pow(10, o.ebn0/10)
	scale := complex(math.Pow(10, o.level/20)/math.Sqrt(noise+o.dc*o.dc+float64(len(paths))), 0)
	sigma, dc, encode := math.Sqrt(noise/2), cmplx.Rect(o.dc, 0.6), encoders[o.format]

	var bytes []byte
	tuning := 0.0 // cycles that the oscillator has run ahead
	for t := o.skip; t < min(length, o.skip+o.seconds); {
		crystal := (o.ppm + o.drift*(t-o.skip)) * 1e-6
		dt := 1 / (o.rate * (1 + crystal))
		var x [block]complex128
		for _, p := range paths {
			p.add(x[:], t, dt, -tuning, -crystal*o.centre)
		}
		bytes = bytes[:0]
		for _, v := range x {
			v = (v + complex(sigma*rng.NormFloat64(), sigma*rng.NormFloat64()) + dc) * scale
			bytes = encode(encode(bytes, real(v)), imag(v))
		}
		if _, err := w.Write(bytes); err != nil {
			return err
		}
		t += block * dt
		tuning = math.Mod(tuning+crystal*o.centre*block*dt, 1)
	}
	return w.Flush()
}
