package phy

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/measure/station"
)

func broken(tb testing.TB, radio channel.Radio, samples []byte, breaks ...channel.Break) []byte {
	samples, err := io.ReadAll(channel.Broken(bytes.NewReader(samples), radio.Format, radio.Rate, breaks...))
	if err != nil {
		tb.Fatal(err)
	}
	return samples
}

// A witness is a rig that notes the impairments, and how long speech has had to wait.
type witness struct {
	*rig
	impairments []frontend.Impairment
	longestWait time.Duration
}

func newWitness(tb testing.TB, radio channel.Radio, places ...Place) *witness {
	w := &witness{rig: newRig(tb, radio, nil)}
	w.handler = w
	w.Impaired = func(i frontend.Impairment) {
		if i.Samples != 0 { // only a break has a length
			w.impairments = append(w.impairments, i)
		}
	}
	w.followed = func() {
		for _, place := range places {
			w.beacon.Open(place, w.beacon.cell.FN)
		}
	}
	return w
}

func (w *witness) Speech(s *Speech) {
	if s.At > 200*time.Millisecond {
		w.longestWait = max(w.longestWait, w.Now()-s.At)
	}
	w.rig.Speech(s)
}

func (w *witness) hear(samples []byte) *witness {
	w.play(samples)
	w.End()
	return w
}

// expectOrder checks that the time never goes back, that no good frame comes twice, and that none is left out.
func (w *witness) expectOrder(t *testing.T, name string) (good int) {
	t.Helper()
	var last Speech
	for i, s := range w.speech {
		if i > 0 && (s.At < w.speech[i-1].At || s.FN.Sub(w.speech[i-1].FN) > 5) || s.Good && last.Good && s.FN.Sub(last.FN) <= 0 {
			t.Errorf("%s: frame %d at %v follows %d at %v", name, s.FN, s.At, w.speech[i-1].FN, w.speech[i-1].At)
		}
		if s.Good {
			last = s
			good++
		}
	}
	if w.lost > 0 {
		t.Errorf("%s: the cell was lost", name)
	}
	return good
}

// expectReports checks that a break was told of once, to within a symbol or two.
func (w *witness) expectReports(t *testing.T, name string, b channel.Break) {
	t.Helper()
	var want []frontend.Impairment
	size := w.format.Size()
	if b.LostBytes%size != 0 {
		want = append(want, frontend.Impairment{Kind: frontend.BytesLost, Samples: int64(b.LostBytes % size)})
	}
	if lost := int64(b.Lost + b.LostBytes/size - b.Repeated - b.Silence); lost > 0 {
		want = slices.Insert(want, 0, frontend.Impairment{Kind: frontend.SamplesLost, Samples: lost})
	} else if lost < 0 {
		want = append(want, frontend.Impairment{Kind: frontend.SamplesRepeated, Samples: -lost})
	}
	alike := func(a, b frontend.Impairment) bool {
		return a.Kind == b.Kind && (a.Samples == b.Samples || a.Kind != frontend.BytesLost && math.Abs(float64(a.Samples-b.Samples)) <= 3)
	}
	if !slices.EqualFunc(w.impairments, want, alike) {
		t.Errorf("%s: told of %v, want %v", name, w.impairments, want)
	}
}

func TestACallGoesOnAcrossABreak(t *testing.T) {
	t.Parallel()
	const seconds, frame = 1.9, 600e3 * 0.12 / 26 // samples
	cell, place := oneCall(station.Call{End: 9})
	radio := narrowRadio(20)
	radio.Format, radio.Crystal = dsp.CS16, 1e-6
	samples := record(t, radio, seconds, cell.Carriers(radio.Centre)...)
	all := newWitness(t, radio, place).hear(samples).heard()
	for _, c := range []struct {
		channel.Break
		mayLose int
	}{
		{channel.Break{Lost: 4}, 1}, {channel.Break{Lost: 5}, 1}, {channel.Break{Lost: 7}, 1}, {channel.Break{Repeated: 5}, 1},
		{channel.Break{Lost: 48}, 1}, {channel.Break{Lost: 1000}, 1}, {channel.Break{Lost: 20e3}, 4},
		{channel.Break{Lost: 13 * frame}, 6}, {channel.Break{Lost: 104 * frame}, 27}, {channel.Break{Lost: 141231}, 15},
		{channel.Break{Repeated: 26 * frame}, 1}, {channel.Break{Repeated: 65536}, 1},
		{channel.Break{Silence: 2000}, 2}, {channel.Break{Silence: 60e3}, 2}, {channel.Break{Silence: 700e3}, 2},
		{channel.Break{LostBytes: 1}, 1}, {channel.Break{LostBytes: 2}, 1}, {channel.Break{LostBytes: 3}, 1},
		{channel.Break{LostBytes: 4001}, 2}, {channel.Break{LostBytes: 4002}, 2}, {channel.Break{LostBytes: 4003}, 2},
	} {
		for c.At = 1; c.At < 1.05; c.At += 0.0171 {
			name := fmt.Sprintf("%+v", c.Break)
			w := newWitness(t, radio, place).hear(broken(t, radio, samples, c.Break))
			if good, right := w.expectOrder(t, name), w.heard(); right < all-c.mayLose || good != right {
				t.Errorf("%s: %d of %d frames are good, and %d right", name, good, all, right)
			}
			w.expectReports(t, name, c.Break)
		}
	}
}

func TestASmallSlipIsFollowedWhileFewBlocksAreRead(t *testing.T) {
	t.Parallel()
	cell, place := oneCall(station.Call{End: 9})
	radio := narrowRadio(20)
	samples := record(t, radio, 1.6, cell.Carriers(radio.Centre)...)
	all := newWitness(t, radio, place).hear(samples).heard()
	for _, b := range []channel.Break{{Lost: 3}, {Lost: 4}, {Repeated: 4}} {
		for b.At = 1; b.At < 1.24; b.At += 0.03 {
			w := newWitness(t, radio, place)
			open := w.followed
			w.followed = func() {
				open()
				w.beacon.ReadCCCH(Blocks(0, 2), 0)
			}
			if right := w.hear(broken(t, radio, samples, b)).heard(); right < all-1 {
				t.Errorf("%+v: %d of %d frames are right", b, right, all)
			}
			w.expectReports(t, fmt.Sprintf("%+v", b), b)
		}
	}
}

func TestANetworkThatStartsOverRepeatsNoSamples(t *testing.T) {
	cell, _ := oneCall(station.Call{})
	radio := narrowRadio(20)
	samples := record(t, radio, 2, cell.Carriers(radio.Centre)...)
	if w := newWitness(t, radio).hear(slices.Concat(samples, samples)); w.lost != 1 || len(w.impairments) > 0 {
		t.Errorf("the cell was lost %d times; told of %v", w.lost, w.impairments)
	}
}

func TestBreaksDoNotDependOnHowTheSamplesAreCut(t *testing.T) {
	t.Parallel()
	cell, place := oneCall(station.Call{End: 9})
	radio := narrowRadio(20)
	radio.Format = dsp.CU8
	// The ring has wrapped by the end, with a sample across its seam.
	samples := broken(t, radio, record(t, radio, 3.6, cell.Carriers(radio.Centre)...), channel.Break{At: 0.4, Every: 0.7, Lost: 50},
		channel.Break{At: 0.7, LostBytes: 1}, channel.Break{At: 1.4, Repeated: 30e3}, channel.Break{At: 2.1, Lost: 36e3})
	whole, cut := newWitness(t, radio, place).hear(samples), newWitness(t, radio, place)
	cut.pipe(samples, 777)
	cut.End()
	if whole.heard() < 168 || len(whole.impairments) != 8 {
		t.Errorf("heard %d frames, and told of %v", whole.heard(), whole.impairments)
	}
	if !slices.Equal(plain(whole.speech), plain(cut.speech)) || !slices.Equal(whole.impairments, cut.impairments) {
		t.Error("small pieces give another result")
	}
	batch := newWitness(t, radio, slices.Repeat([]Place{place}, minBatchBursts)...).hear(samples)
	if got := batch.heard(); got < minBatchBursts*(whole.heard()-2) || len(batch.impairments) != 8 {
		t.Errorf("a batch has heard %d frames each, and told of %v", got/minBatchBursts, batch.impairments)
	}
}

func TestBreaksWhileIdleAreToldOnceForAllCells(t *testing.T) {
	t.Parallel()
	radio := narrowRadio(20)
	one, other := station.Station{BSIC: 42, ARFCN: 960}, station.Station{BSIC: 9, ARFCN: 961, FirstFN: 1234}
	radio.Format, radio.Rate, radio.Centre = dsp.CF32, 800e3, one.Hz()+100e3
	samples := record(t, radio, 1.5, slices.Concat(one.Carriers(radio.Centre), other.Carriers(radio.Centre))...)
	for _, b := range []channel.Break{{Lost: 6}, {Repeated: 9}, {Lost: 60}, {Lost: 188308}, {Repeated: 50e3}, {LostBytes: 3}, {LostBytes: 4}, {LostBytes: 8006}} {
		b.At = 0.5
		w := newWitness(t, radio)
		w.followed = func() { w.Follow(w.surveys[0][1]) }
		w.hear(broken(t, radio, samples, b))
		name := fmt.Sprintf("%+v", b)
		w.expectReports(t, name, b)
		for _, beacon := range w.beacons {
			blocks := slices.DeleteFunc(slices.Clone(w.blocks), func(b Block) bool { return b.Beacon != beacon })
			if slices.ContainsFunc(blocks[len(blocks)-10:], func(b Block) bool { return !b.Good }) || len(w.beacons) != 2 {
				t.Errorf("%s: cell %d has not recovered", name, beacon.cell.BSIC)
			}
		}
	}
}

func TestAHoppingHalfRateChannelGoesOnAcrossABreak(t *testing.T) {
	t.Parallel()
	radio := channel.Radio{Format: dsp.CS16, Rate: 1e6, Centre: 927e6, EbN0: 20}
	script := newHalfScript(t, 0, 10)
	carriers, place := halfCarriers(radio, nil, func(fn burst.FN) *burst.Bits {
		if bits := script.bursts[fn]; bits != nil {
			return new(burst.Normal(5, bits))
		}
		return nil
	})
	samples := record(t, radio, 1.2, carriers...)
	all := newWitness(t, radio, place).hear(samples).expectOrder(t, "unbroken")
	for b, mayLose := range map[channel.Break]int{{Lost: 7}: 2, {Lost: 80}: 2, {Lost: 120e3}: 6, {Repeated: 70e3}: 2, {LostBytes: 1}: 2} {
		for b.At = 0.5; b.At < 0.55; b.At += 0.0171 {
			name := fmt.Sprintf("%+v", b)
			w := newWitness(t, radio, place).hear(broken(t, radio, samples, b))
			if good := w.expectOrder(t, name); good < all-mayLose {
				t.Errorf("%s: %d of %d frames", name, good, all)
			}
			for _, s := range w.speech {
				if s.Good && !bytes.Equal(s.Bytes(), script.speech[s.FN]) {
					t.Errorf("%s: frame %d is wrong", name, s.FN)
				}
			}
		}
	}
}

func TestAChannelWithoutItsBeaconFollowsASlip(t *testing.T) {
	t.Parallel()
	cell, place := oneCall(station.Call{ARFCN: 965, End: 9})
	place.Carriers[0] = 5 * burst.CarrierSpacing
	radio := narrowRadio(20)
	before := record(t, radio, 0.3, cell.Carriers(radio.Centre)[0])
	away := radio
	away.Centre += place.Carriers[0]
	after := record(t, away, 1.5, cell.Carriers(away.Centre)[1])
	for _, b := range []channel.Break{{At: 0.9, Lost: 3}, {At: 0.91, Repeated: 5}, {At: 0.9, Lost: 100}} {
		w := newWitness(t, radio)
		w.play(before)
		w.Retune(away.Centre)
		w.beacon.Open(place, w.beacon.FN())
		w.hear(broken(t, radio, after, b)[len(before):])
		name := fmt.Sprintf("%+v", b)
		w.expectOrder(t, name)
		if w.heard() < len(w.speech)-1 || w.heard() < 55 {
			t.Errorf("%s: heard %d of %d frames", name, w.heard(), len(w.speech))
		}
		w.expectReports(t, name, b)
	}
}

func TestPausesAndFadesAreNoBreaks(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		ebn0    float64
		profile channel.Profile
		call    station.Call
		silent  [2]float64
		mayWait time.Duration
	}{
		"dummy bursts": {20, nil, station.Call{End: 0.62, Vanish: true}, [2]float64{}, 12e6},
		"a tunnel":     {20, nil, station.Call{End: 9}, [2]float64{0.6, 9}, 2e6},
		"hills":        {4, channel.HT, station.Call{End: 9}, [2]float64{}, 60e6},
	} {
		cell, place := oneCall(c.call)
		cell.Silent = c.silent
		radio := narrowRadio(c.ebn0)
		radio.Speed = 50
		carriers := cell.Carriers(radio.Centre)
		carriers[0].Profile = c.profile
		w := newWitness(t, radio, place).hear(record(t, radio, 2, carriers...))
		if w.expectOrder(t, name) == len(w.speech) || w.longestWait > c.mayWait || len(w.impairments) > 0 {
			t.Errorf("%s: speech has waited %v; told of %v", name, w.longestWait, w.impairments)
		}
	}
}

func TestAFadingEchoIsNoBreak(t *testing.T) {
	t.Parallel()
	cell := station.Station{BSIC: 42, ARFCN: 960}
	radio := narrowRadio(15)
	radio.Speed, radio.Repeater = 250, channel.Repeater{Microseconds: 30}
	carriers := cell.Carriers(radio.Centre)
	carriers[0].Profile = channel.RA
	if w := newWitness(t, radio).hear(record(t, radio, 4, carriers...)); w.beacon == nil || len(w.impairments) > 0 {
		t.Errorf("told of %v", w.impairments)
	}
}

func TestBreaksAllocateNothing(t *testing.T) {
	cell, place := oneCall(station.Call{End: 9})
	radio := narrowRadio(20)
	radio.Format = dsp.CS16
	samples := broken(t, radio, record(t, radio, 1.6, cell.Carriers(radio.Centre)...),
		channel.Break{At: 0.9, Lost: 5}, channel.Break{At: 1.2, LostBytes: 4001})
	w := newWitness(t, radio, place)
	w.speech, w.blocks, w.impairments = make([]Speech, 0, 999), make([]Block, 0, 999), make([]frontend.Impairment, 0, 9)
	half := len(samples) / 2
	allocations := testing.AllocsPerRun(1, func() {
		w.play(samples[:half])
		samples = samples[half:]
	})
	if allocations > 0 || len(w.impairments) != 3 {
		t.Errorf("%v allocations; told of %v", allocations, w.impairments)
	}
}
