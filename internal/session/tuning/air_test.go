// The race detector makes this test slow, and has nothing to find in it.
//go:build !race

package tuning

import (
	"encoding/json"
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"vbs-ms/dsp"
	"vbs-ms/internal/air"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/network"
	"vbs-ms/internal/testkit/rig"
)

// twoCells lie 3 MHz apart. The first fades away within a second.
const twoCells = `version = 1
[[cell]]
ci = 1
lac = 1
bsic = 42
carriers = [960]
[[cell]]
ci = 2
lac = 1
bsic = 43
carriers = [975]
[[register]]
reference = 13452678
group = "2678"
[[event]]
at = %.1f
call = 13452678
seconds = 10
[[event]]
at = 2.5
cell = 1
level = -60
seconds = 1
`

// settling is the frames for which a retuned radio still reports the old centre.
const settling = 6

// A standIn is a radio that passes 1 MS/s around where it is tuned. To save the cost of a band that holds both
// cells, the same network runs twice, each time with one cell in its samples.
type standIn struct {
	networks        map[float64]*network.Network // by the beacon's Hz
	tuned, reported float64
	unsure          int // frames

	phase   complex128
	samples []complex64
	bytes   []byte
}

func newStandIn(t *testing.T, text string) *standIn {
	r, p := &standIn{networks: map[float64]*network.Network{}, tuned: home, reported: home, phase: 1}, rig.New(t, text).Plan
	for _, hz := range network.Frequencies(p) {
		n, err := network.New(p, network.Config{Band: air.Band{Rate: rate, Centre: hz}, Format: dsp.CF32, Path: transceiver.Path{EbN0: 25, Seed: 1}})
		if err != nil {
			t.Fatal(err)
		}
		r.networks[hz] = n
	}
	return r
}

// frame returns the samples of one TDMA frame.
func (r *standIn) frame() []byte {
	if r.unsure--; r.unsure <= 0 {
		r.reported = r.tuned
	}
	for hz, n := range r.networks {
		sent := n.Step(nil, 0)
		if !within(hz, r.tuned, rate) {
			continue
		}
		r.samples = append(r.samples[:0], make([]complex64, len(sent)/dsp.CF32.Size())...)
		dsp.CF32.Decode(r.samples, sent)
		turn := cmplx.Rect(1, 2*math.Pi*(hz-r.tuned)/rate)
		for i := range r.samples {
			r.samples[i] *= complex64(r.phase)
			r.phase *= turn
		}
		r.bytes = dsp.CF32.Append(r.bytes[:0], r.samples)
	}
	return r.bytes
}

func TestAHandsetFollowsToACellOutsideTheBand(t *testing.T) {
	for name, callAt := range map[string]float64{"idle": 5, "in a call": 0.5} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const neighbour, enough, patience = 925.2e6, 25, 10
			var (
				radio         = newStandIn(t, fmt.Sprintf(twoCells, callAt))
				steering      = NewSteering(home, rate)
				story         strings.Builder
				before, after int // good frames in each cell
			)
			handset, err := ms.New(ms.Config{Format: dsp.CF32, Rate: rate, Centre: home, Wanted: beacon}, func(e event.Event) {
				if name := event.Name(e); event.InJSON(e) {
					fields, _ := json.Marshal(e)
					fmt.Fprintf(&story, "%s %s\n", name, fields)
				}
				if s, ok := e.(*event.Speech); ok && s.Frame.Good && steering.home == home {
					before++
				} else if ok && s.Frame.Good {
					after++
				}
				if centre, retune := steering.Next(e); retune {
					radio.tuned, radio.unsure = centre, settling
				}
			})
			if err != nil {
				t.Fatal(err)
			}
			for after < enough && handset.Seconds() < patience {
				samples := radio.frame()
				handset.Retune(radio.reported)
				_, _ = handset.Write(samples)
			}
			if after < enough || (before > 0) != (callAt < 2.5) || steering.home != neighbour+300e3 {
				t.Errorf("%d frames in the old cell and %d in the new; at home on %v Hz\n%s", before, after, steering.home, &story)
			}
		})
	}
}
