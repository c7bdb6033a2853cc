package acceptance

import (
	"fmt"
	"runtime"
	"testing"

	"vbs-ms/internal/air"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/testkit/rig"
)

const crowd = 16

// crowdedCell has four calls on each of four carriers, which all speak for so long. Only the NCH
// notifies them: on the FACCH, so many would take more blocks than the cell can make up for.
func crowdedCell(seconds float64) string {
	text := "cell = [{notify_from = \"A\", carriers = [960, 962, 964, 966], traffic_slots = [[2, 3, 4, 5], [0, 2, 4, 6], [1, 3, 5, 7], [4, 5, 6, 7]]}]\n"
	for i := range crowd {
		text += fmt.Sprintf("[[register]]\nreference = %d\n[[event]]\ncall = %[1]d\nwait = 0.1\nseconds = %g\n", 1+i, seconds+0.5)
	}
	return text
}

func TestSixteenCallsOnFourCarriers(t *testing.T) {
	r := newAir(t, crowdedCell(6))
	h := r.SwitchOn(everyCall)
	r.Play()
	var references []uint32
	for _, e := range r.Plan.Events {
		references = append(references, e.Call)
	}
	h.WantWhole(references...)
}

// BenchmarkSixteenCalls gives how many times faster than real time one core hears them, from the search for
// the cell to the decoded sound.
func BenchmarkSixteenCalls(b *testing.B) {
	const seconds = 10
	r := rig.New(b, crowdedCell(seconds))
	var samples []byte
	for r.Network.Now().Seconds() < r.Plan.End() {
		samples = append(samples, r.Step()...)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for b.Loop() {
		frames := 0
		h, err := ms.New(ms.Config{Format: air.Format, Rate: r.Band.Rate, Centre: r.Band.Centre, All: true}, func(e event.Event) {
			if s, ok := e.(*event.Speech); ok && s.Frame.Good {
				frames++
			}
		})
		if err != nil {
			b.Fatal(err)
		}
		_, _ = h.Write(samples)
		if h.End(); frames != crowd*len(r.Said(1)) {
			b.Fatalf("%d frames are heard, of %d", frames, crowd*len(r.Said(1)))
		}
	}
	b.ReportMetric(float64(b.N)*r.Network.Now().Seconds()/b.Elapsed().Seconds(), "x-real-time")
}
