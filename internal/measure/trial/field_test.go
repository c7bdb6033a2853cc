package trial

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/gmsk"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
)

var scenes = flag.Int("scenes", 24, "how many scenes of the field to draw")

// imageDB returns how far an imbalance leaves a mirror image below its original.
func imageDB(i channel.Imbalance) float64 {
	gain, phase := i.Decibels*math.Ln10/20, i.Degrees*math.Pi/180
	return -10 * math.Log10((gain*gain+phase*phase)/4)
}

// faultsOf has an entry for each fault of a scene, which is true if it is too large to be overlooked.
func faultsOf(s Scene) map[frontend.Fault]bool {
	faults := map[frontend.Fault]bool{}
	has := func(kind frontend.Fault, present, large bool) {
		if present {
			faults[kind] = large
		}
	}
	has(frontend.DC, s.DC != 0, s.DC >= 1)
	has(frontend.Imbalance, s.Imbalance != channel.Imbalance{}, imageDB(s.Imbalance) < 30)
	has(frontend.Spur, s.Spur != channel.Spur{}, s.Spur.Level >= 0)
	has(frontend.Clicks, s.Clicks != channel.Clicks{}, s.Clicks.Level >= 13)
	has(frontend.SamplesLost, s.Break.Lost > 0, true)
	has(frontend.SamplesRepeated, s.Break.Repeated+s.Break.Silence > 0, true)
	has(frontend.BytesLost, s.Break.LostBytes > 0, true)
	return faults
}

func checkImpairments(t *testing.T, s Scene, told []event.Impairment) {
	t.Helper()
	faults := faultsOf(s)
	for kind, large := range faults {
		if large && !slices.ContainsFunc(told, func(e event.Impairment) bool { return e.Kind == kind }) {
			t.Errorf("not told: %s", kind)
		}
	}
	for _, e := range told {
		_, right := faults[e.Kind]
		switch e.Kind {
		case frontend.Spur:
			right = right && math.Abs(*e.OffsetHz-s.Spur.Hz) < 500
		case frontend.SamplesLost, frontend.SamplesRepeated:
			doubt := 3 * s.Rate / gmsk.SymbolRate // echoes blur the timing
			right = right && math.Abs(float64(int(e.Samples)-s.Break.Lost-s.Break.Repeated-s.Break.Silence)) <= doubt
		}
		if !right {
			t.Errorf("told at %.2f s of %s", e.Seconds, e.Describe())
		}
	}
}

func checkScene(t *testing.T, s Scene) {
	t.Helper()
	o, err := s.Run()
	if err != nil {
		t.Fatal(err)
	}
	if !s.Passes(&o) {
		t.Errorf("not heard: %d calls, %d of %d frames lost, %d false, wrong carrier %v", o.Calls, o.Lost(), o.Sent, o.False, o.WrongCarrier)
	}
	// Frames that are lost next to a filler cannot be told from one.
	if math.Abs(float64(o.ToldLost-o.Lost())) > 3 {
		t.Errorf("%d frames are lost, and it tells of %d", o.Lost(), o.ToldLost)
	}
	checkImpairments(t, s, o.Impairments)
	if t.Failed() {
		t.Logf("%+v", s)
	}
}

func TestTheField(t *testing.T) {
	t.Parallel()
	count := *scenes
	if brief() {
		count = 2
	}
	for seed := range uint64(count) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			checkScene(t, DrawScene(seed, 2))
		})
	}
}

func TestCleanAirHasNoImpairment(t *testing.T) {
	t.Parallel()
	for seed := range uint64(6) {
		s := DrawScene(100+seed, 1)
		s.Faults, s.Break = channel.Faults{Ramp: s.Ramp}, channel.Break{}
		checkScene(t, s)
		if brief() {
			break
		}
	}
}

func TestNoiseHasNoImpairment(t *testing.T) {
	t.Parallel()
	for _, format := range []dsp.Format{dsp.CU8, dsp.CF32} {
		radio := channel.Radio{Format: format, Rate: 1e6, Centre: 925e6, EbN0: 10, Seed: 1}
		air := channel.NewAir(radio, station.Slots(2), channel.Carrier{Burst: func(int) *burst.Bits { return nil }})
		_, err := listen(air, ms.Config{Format: format, Rate: radio.Rate, Centre: radio.Centre}, nil, func(e event.Event) {
			if name := event.Name(e); event.InJSON(e) && name != "summary" {
				t.Errorf("%v: %s %+v", format, name, e)
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
