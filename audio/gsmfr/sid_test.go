package gsmfr

import (
	"math"
	"math/bits"
	"testing"

	"vbs-ms/internal/speech/dtx"
)

// descriptor returns a silence descriptor with wrong bits in its code word.
func descriptor(amplitude uint8, wrongBits int) *Frame {
	p := parameters{lar: larCodes{34, 34, 21, 12, 9, 5, 4, 2}}
	for j := range p.sub {
		p.sub[j].amplitude = amplitude
	}
	for n := range wrongBits {
		p.sub[n%subframes].pulses[n/subframes] = 4
	}
	var frame Frame
	frame.setParameters(&p)
	return &frame
}

func TestSIDFieldHas95Bits(t *testing.T) {
	count := 0
	for _, mask := range sidField {
		count += bits.OnesCount64(mask)
	}
	if count != 95 {
		t.Errorf("the field has %d bits", count)
	}
}

func TestWrongBitsDecideTheClass(t *testing.T) {
	for wrongBits, want := range map[int]dtx.Class{0: dtx.ValidSID, 1: dtx.ValidSID, 2: dtx.InvalidSID, 15: dtx.InvalidSID, 16: dtx.Speech} {
		if got := descriptor(6, wrongBits).classify(); got != want {
			t.Errorf("%d wrong bits: class %d, want %d", wrongBits, got, want)
		}
	}
}

func TestClassesMatchETSIFlags(t *testing.T) {
	for _, name := range []string{"GOOD_SP.COD", "BAD_SP.COD", "ADAPT_M1.COD", "ADAPT_M2.COD", "FREQ_SW.COD"} {
		frames, speech := etsiFrames(t, "fr-dtx", name)
		for i := range frames {
			want := dtx.ValidSID
			if speech[i] {
				want = dtx.Speech
			}
			if got := frames[i].classify(); got != want {
				t.Fatalf("%s frame %d: class %d, want %d", name, i, got, want)
			}
		}
	}
}

func TestEncodedSoundIsNoSID(t *testing.T) {
	for name, wave := range map[string]func(n int) float64{
		"digital silence": func(int) float64 { return 0 },
		"deep hum":        func(n int) float64 { return 20000 * math.Sin(2*math.Pi*20*float64(n)/8000) },
	} {
		for i, frame := range encodeAll(generate(200, wave)) {
			if got := frame.classify(); got != dtx.Speech {
				t.Fatalf("%s, frame %d: class %d", name, i, got)
			}
		}
	}
}
