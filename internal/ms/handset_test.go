package ms

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/ms/event"
	"vbs-ms/rr"
)

// A scene is what is on the air, and the radio that records it.
type scene struct {
	stations []station.Station
	seconds  float64
	radio    channel.Radio // by default 500 kS/s around the first station, at 15 dB
	config   Config
}

func oneCell(seconds float64, calls ...station.Call) *scene {
	return &scene{seconds: seconds, stations: []station.Station{{BSIC: 42, ARFCN: 960, FirstFN: 408*1000 - 20, Calls: calls}}}
}

func (s *scene) record(tb testing.TB) []byte {
	r, first := &s.radio, &s.stations[0]
	r.Format, r.Rate, r.Centre, r.EbN0 = dsp.CS16, cmp.Or(r.Rate, 500e3), cmp.Or(r.Centre, first.Hz()), cmp.Or(r.EbN0, 15)
	s.config.Format, s.config.Rate, s.config.Centre = r.Format, r.Rate, r.Centre
	var carriers []channel.Carrier
	for i := range s.stations {
		carriers = append(carriers, s.stations[i].Carriers(r.Centre)...)
	}
	carriers = slices.DeleteFunc(carriers, func(c channel.Carrier) bool { return math.Abs(c.Hz) > r.Rate/2 })
	samples, err := io.ReadAll(channel.NewAir(*r, station.Slots(s.seconds), carriers...))
	if err != nil {
		tb.Fatal(err)
	}
	return samples
}

// A hearing is what a handset made of a scene.
type hearing struct {
	lines                []string
	times                []float64
	good                 map[uint32]int
	length               map[uint32]int // all frames
	wrong                int
	blocks, commonBlocks int
	skip                 event.Skip
}

func newHearing() *hearing { return &hearing{good: map[uint32]int{}, length: map[uint32]int{}} }

func (h *hearing) take(e event.Event) {
	var line string
	switch e := e.(type) {
	case *event.Speech:
		h.length[e.Reference]++
		if e.Frame.Good && station.Heard(e.Frame.Data, station.Spoken(int(e.Reference), e.Last)) {
			h.good[e.Reference]++
		} else if e.Frame.Good {
			h.wrong++
		}
		return
	case *event.Block:
		h.blocks++
		if e.Kind <= phy.CCCH {
			h.commonBlocks++
		}
		return
	case *event.Tune, *event.Levels:
		return
	case *event.Sync:
		line = fmt.Sprint("sync ", text(e.ARFCN), " ", e.BSIC)
	case *event.Cell:
		line = fmt.Sprint("cell ", text(e.ARFCN), " nch=", text(e.NCH))
	case *event.Notification:
		line = fmt.Sprint("notification ", e.Reference, " ", e.Service, " ", e.Priority)
	case *event.Skip:
		h.skip, line = *e, fmt.Sprint("skip ", e.Reference, " ", e.Reason)
	case *event.Join:
		line = fmt.Sprint("join ", e.Reference, e.Slot)
	case *event.BCC:
		line = fmt.Sprint("bcc ", e.Reference, " ", e.To)
	case *event.Leave:
		line = fmt.Sprint("leave ", e.Reference, " ", e.Reason)
	default:
		line = event.Name(e)
	case *event.Summary:
		progress, _ := e.Progress.MarshalText()
		line = fmt.Sprint("summary ", string(progress))
	}
	h.lines, h.times = append(h.lines, line), append(h.times, e.When().Seconds)
}

func text[T any](p *T) string {
	if p == nil {
		return "null"
	}
	return fmt.Sprint(*p)
}

func feed(h interface {
	Space() []byte
	Commit(int)
}, samples []byte, chunk int) {
	for len(samples) > 0 {
		n := copy(h.Space(), samples[:min(chunk, len(samples))])
		h.Commit(n)
		samples = samples[n:]
	}
}

func hear(t *testing.T, config Config, samples []byte, chunk int) *hearing {
	t.Helper()
	heard := newHearing()
	h, err := New(config, heard.take)
	if err != nil {
		t.Fatal(err)
	}
	feed(h, samples, chunk)
	h.End()
	return heard
}

func (s *scene) listen(t *testing.T) *hearing {
	t.Helper()
	samples := s.record(t)
	return hear(t, s.config, samples, math.MaxInt)
}

// expect compares the events whose kinds occur in a transcript.
func (h *hearing) expect(t *testing.T, transcript string) {
	t.Helper()
	var want []string
	kinds := map[string]bool{}
	for line := range strings.SplitSeq(transcript, ";") {
		words := strings.Fields(line)
		want, kinds[words[0]] = append(want, strings.Join(words, " ")), true
	}
	got := slices.DeleteFunc(slices.Clone(h.lines), func(line string) bool { return !kinds[strings.Fields(line)[0]] })
	if !slices.Equal(got, want) {
		t.Errorf("\n got %s\nwant %s", strings.Join(h.lines, "; "), strings.Join(want, "; "))
	}
}

func (h *hearing) expectSpeech(t *testing.T, reference uint32, atLeastSeconds float64) {
	t.Helper()
	if got := float64(h.good[reference]) / 50; got < atLeastSeconds || h.wrong > 0 {
		t.Errorf("call %d: %.2f s of speech, want %.2f; %d frames are wrong", reference, got, atLeastSeconds, h.wrong)
	}
}

func (h *hearing) when(line string) float64 { return h.times[max(slices.Index(h.lines, line), 0)] }

func TestACallAcrossTheEndOfTheHyperframe(t *testing.T) {
	t.Parallel()
	s := oneCell(2.2, station.Call{Reference: 12345, Priority: 5, Slot: 3, Start: 0.3, End: 2})
	s.stations[0].FirstFN = burst.Hyperframe - 250
	h := s.listen(t)
	h.expect(t, `sync 960 42; cell 960 nch=null; notification 12345 vbs 0; bcc 12345 U3; bcc 12345 U4; join 12345 3;
		bcc 12345 U6; cell 960 nch=true; bcc 12345 U0; leave 12345 released; summary heard`)
	h.expectSpeech(t, 12345, 1.45)
	if h.good[12345] != h.length[12345] {
		t.Errorf("%d of %d frames", h.good[12345], h.length[12345])
	}
}

func TestTheResultDoesNotDependOnHowSamplesAreCut(t *testing.T) {
	t.Parallel()
	s := oneCell(1.5, station.Call{Reference: 1, Slot: 7, End: 9})
	s.radio.EbN0 = 0.5
	samples := s.record(t)
	want := hear(t, s.config, samples, math.MaxInt)
	want.expect(t, "leave 1 end-of-input")
	for _, chunk := range []int{333, 65537} {
		if got := hear(t, s.config, samples, chunk); !reflect.DeepEqual(got, want) {
			t.Errorf("in pieces of %d bytes:\n got %+v\nwant %+v", chunk, got, want)
		}
	}
}

func TestOverhearingChangesNothingElse(t *testing.T) {
	t.Parallel()
	s := oneCell(2, station.Call{Reference: 1, Slot: 7, End: 9})
	s.radio.EbN0, s.stations[0].FirstFN = -1, 408-100
	samples := s.record(t)
	want := hear(t, s.config, samples, math.MaxInt)
	s.config.Overhear = true
	got := hear(t, s.config, samples, math.MaxInt)
	if got.blocks < 2*want.blocks || !slices.Equal(got.lines, want.lines) || got.good[1] != want.good[1] || want.good[1] == want.length[1] {
		t.Errorf("\n got %+v\nwant %+v", got, want)
	}
}

func TestRepeatedBlocksAreCombined(t *testing.T) {
	t.Parallel()
	s := oneCell(4, station.Call{Reference: 1, Slot: 2, Start: 0.5, End: 9})
	s.stations[0].WeakBlocks = true
	h := s.listen(t)
	h.expect(t, "join 1 2")
	if h.commonBlocks > 0 {
		t.Errorf("%d blocks were given as received", h.commonBlocks)
	}
}

// Where blocks nearly fit the code, turbo equalisation could make frames of them: here, three a minute.
func TestNoSpeechIsMadeOfWeakFillers(t *testing.T) {
	t.Parallel()
	for _, filler := range []station.Filler{station.IdleBlocks, station.DummyBursts} {
		s := oneCell(45, station.Call{Reference: 1, Slot: 2, End: 99, Speaks: 99, Filler: filler})
		s.radio.Rate, s.radio.EbN0, s.radio.Seed = 280e3, 3, 7
		if h := s.listen(t); h.wrong > 0 || h.length[1] < 2200 {
			t.Errorf("%v: %d of %d blocks passed as speech", filler, h.wrong, h.length[1])
		}
	}
}

func TestChoiceAmongCalls(t *testing.T) {
	t.Parallel()
	s := oneCell(3,
		station.Call{Reference: 1002678, Slot: 1, Start: 0, End: 1},
		station.Call{Reference: 1002200, Slot: 4, Start: 0.4, End: 2},
		station.Call{Reference: 299, Service: rr.VGCS, Slot: 1, Start: 2.3, End: 9})
	samples := s.record(t)
	for transcript, change := range map[string]func(*Config){
		"join 1002678 1; skip 1002200 busy; join 1002200 4; skip 299 group-call": func(*Config) {},
		"join 1002678 1; join 1002200 4; leave 1002678 released; leave 1002200 released; join 299 1; leave 299 end-of-input": func(c *Config) {
			c.All, c.GroupCalls = true, true
		},
		"skip 1002678 other-group; join 1002200 4; join 299 1": func(c *Config) { c.Groups = []bcc.GroupID{"200", "299", "267"} },
	} {
		config := s.config
		change(&config)
		h := hear(t, config, samples, math.MaxInt)
		h.expect(t, transcript)
		h.expectSpeech(t, 1002200, 0.94) // none of the time since the first call's end is lost
	}
}

func TestWhyACallIsNotJoined(t *testing.T) {
	t.Parallel()
	oneCell(0.6, station.Call{Reference: 1, Key: 3, Slot: 1, End: 9}).listen(t).expect(t, "skip 1 ciphered; summary notified")

	h := oneCell(0.6, station.Call{Reference: 3, ARFCN: 970, Slot: 2, End: 9}).listen(t)
	h.expect(t, "skip 3 out-of-band")
	if h.skip.CentreHz != 923.2e6 || h.skip.Rate != 2.8e6 {
		t.Errorf("advised %+v", h.skip)
	}
	oneCell(0.6).listen(t).expect(t, "summary no-call")
}

func TestACarrierIsFoundWithoutTheCentre(t *testing.T) {
	t.Parallel()
	s := oneCell(1.5, station.Call{Reference: 7, ARFCN: 962, Slot: 5, End: 9})
	s.radio.Rate, s.stations[0].FirstFN = 1.2e6, 408-200
	samples := s.record(t)
	s.config.Centre = 0
	h := hear(t, s.config, samples, math.MaxInt)
	h.expect(t, "sync null 42; join 7 5")
	h.expectSpeech(t, 7, 1.2) // what came before SI 1 is taken from the ring
}

func TestACallIsHeardThoughTheCentreIsWrong(t *testing.T) {
	t.Parallel()
	for _, arfcn := range []burst.ARFCN{960, 962} {
		s := oneCell(1.5, station.Call{Reference: 7, ARFCN: arfcn, Slot: 5, End: 9})
		s.radio.Rate, s.stations[0].FirstFN = 1.2e6, 408-200
		samples := s.record(t)
		for _, wrong := range []float64{110e3, -200e3, 5e6} {
			config := s.config
			config.Centre += wrong
			hear(t, config, samples, math.MaxInt).expectSpeech(t, 7, 1.2)
		}
	}
}

func TestSwappedIQ(t *testing.T) {
	t.Parallel()
	s := oneCell(1, station.Call{Reference: 7, ARFCN: 962, Slot: 5, End: 9})
	s.radio = channel.Radio{Rate: 1.2e6, Centre: 922.3e6, Crystal: 30e-6, EbN0: 30}
	samples := s.record(t)
	for iq := range slices.Chunk(samples, 4) {
		iq[0], iq[1], iq[2], iq[3] = iq[2], iq[3], iq[0], iq[1]
	}
	h := hear(t, s.config, samples, math.MaxInt)
	h.expect(t, "sync 960 42")
	h.expectSpeech(t, 7, 0.8)
}

func TestANotificationWithoutAChannelLeavesACallAlone(t *testing.T) {
	t.Parallel()
	s := oneCell(4, station.Call{Reference: 7, Slot: 5, End: 9, Undescribed: 0.3})
	s.radio.Rate = 300e3
	s.listen(t).expect(t, "notification 7 vbs none; leave 7 end-of-input")
}

func TestTheCarrierIsNamedDespiteTheCrystal(t *testing.T) {
	t.Parallel()
	for _, band := range []burst.Band{burst.Band1800, burst.Band1900} {
		for _, ppm := range []float64{-100, -56, -20, 0, 52, 100} {
			s := &scene{seconds: 0.7, stations: []station.Station{{BSIC: 9, ARFCN: 700, Band: band, FirstFN: 60}}}
			s.radio = channel.Radio{Rate: 800e3, Crystal: ppm * 1e-6, EbN0: 6}
			s.listen(t).expect(t, "sync 700 9")
		}
	}

	s := &scene{seconds: 1, stations: []station.Station{{BSIC: 9, ARFCN: 700, FirstFN: 408 - 100}}, radio: channel.Radio{Rate: 800e3}}
	samples := s.record(t)
	s.config.Centre += 150e3 // only the tuning is off, so it takes SI 1
	hear(t, s.config, samples, math.MaxInt).expect(t, "cell 701 nch=null; cell 700 nch=true")
}

func TestACellWithAnNCHIsPreferred(t *testing.T) {
	t.Parallel()
	s := oneCell(1.5, station.Call{Reference: 5, Slot: 2, End: 9})
	s.radio.Rate = 2e6
	s.stations = append(s.stations,
		station.Station{BSIC: 1, ARFCN: 963, FirstFN: 408 - 33, Level: 8, NoNCH: true},
		station.Station{BSIC: 2, ARFCN: 957, FirstFN: 408 - 110, Level: 4, NoNCH: true, NoSI1: true})
	s.listen(t).expect(t, "sync 963 1; sync 957 2; sync 960 42; join 5 2")

	s.config.Wanted = 921.6e6
	s.listen(t).expect(t, "sync 957 2; summary no-nch")

	s = &scene{seconds: 0.6, stations: s.stations[1:2]}
	s.listen(t).expect(t, "sync 963 1; cell 963 nch=false; summary no-nch")
}

func TestTunnels(t *testing.T) {
	t.Parallel()
	through := func(seconds, silence float64) *hearing {
		s := oneCell(seconds, station.Call{Reference: 1, Slot: 2, End: 99})
		s.radio.Rate, s.radio.Crystal, s.stations[0].Silent = 300e3, 20e-6, [2]float64{1.5, 1.5 + silence}
		return s.listen(t)
	}

	// The link fails after four SACCH blocks, but the call is back before T_no channel.
	h := through(6, 3)
	h.expect(t, "join 1 2; leave 1 end-of-input")
	h.expectSpeech(t, 1, 2.75)
	if got := float64(h.length[1]) / 50; got < 5.8 {
		t.Errorf("the sound lasts %.2f s", got)
	}

	h = through(8.5, 6)
	h.expect(t, "join 1 2; leave 1 link-failure; join 1 2; leave 1 end-of-input")
	if got, want := h.when("leave 1 link-failure"), 1.5+4*0.48+3; math.Abs(got-want) > 0.3 {
		t.Errorf("left at %.2f s, want %.2f", got, want)
	}
}

func TestAMissedRelease(t *testing.T) {
	t.Parallel()
	h := oneCell(2, station.Call{Reference: 1, Slot: 2, End: 0.8, Vanish: true}, station.Call{Reference: 2, Slot: 2, Start: 1.02, End: 9}).listen(t)
	h.expect(t, "join 1 2; leave 1 vanished; join 2 2; leave 2 end-of-input")
}

func TestLostAndRepeatedSamples(t *testing.T) {
	t.Parallel()
	s := oneCell(2, station.Call{Reference: 1, Slot: 2, End: 9})
	samples := s.record(t)
	at := func(seconds float64) int { return int(seconds*s.radio.Rate) * s.radio.Format.Size() }

	for _, lost := range []float64{0.0004, 0.03, station.Seconds(51)} {
		h := hear(t, s.config, slices.Concat(samples[:at(0.8)], samples[at(0.8+lost):]), math.MaxInt)
		h.expect(t, "join 1 2; leave 1 end-of-input")
		h.expectSpeech(t, 1, 1.65-lost)
		if got := float64(h.length[1]) / 50; got < 1.8 {
			t.Errorf("%v s lost: the sound lasts %.2f s", lost, got)
		}
	}
	hear(t, s.config, slices.Concat(samples, samples), math.MaxInt).
		expect(t, "sync 960 42; join 1 2; leave 1 link-failure; sync 960 42; join 1 2; leave 1 end-of-input")
}

func TestNothingIsAllocatedFromSamplesToSound(t *testing.T) {
	s := oneCell(5, station.Call{Reference: 1, Slot: 2, End: 9})
	s.radio.EbN0, s.stations[0].Silent = 3, [2]float64{3.5, 3.8} // so that the search runs too
	samples := s.record(t)
	frames := 0
	h, err := New(s.config, func(e event.Event) {
		if speech, ok := e.(*event.Speech); ok && speech.Frame.Good {
			frames++
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	// The first half, in which the call is joined, is the run that AllocsPerRun does not count.
	rest, half := samples, len(samples)/2
	debug.FreeOSMemory() // or the runtime may do that meanwhile, and allocate
	allocations := testing.AllocsPerRun(1, func() {
		feed(h, rest[:half], math.MaxInt)
		rest = rest[half:]
	})
	if allocations != 0 || frames < 200 {
		t.Errorf("%v allocations, %d frames", allocations, frames)
	}
}

// FuzzSamples replaces a stretch of a good recording by a repeated pattern. It takes only numbers, because the
// fuzzer would spend all its time on shortening a slice of samples.
func FuzzSamples(f *testing.F) {
	s := oneCell(0.15, station.Call{Reference: 1, Slot: 2, End: 9})
	s.radio.Rate = 280e3
	integers := s.record(f)
	var floats []byte
	for b := range slices.Chunk(integers, 2) {
		floats = binary.LittleEndian.AppendUint32(floats, math.Float32bits(float32(int16(binary.LittleEndian.Uint16(b)))/32768))
	}
	for _, pattern := range []float32{0, 1, 1e-40, math.MaxFloat32, float32(math.Inf(1)), float32(math.NaN())} {
		for _, format := range []dsp.Format{dsp.CS16, dsp.CF32} {
			f.Add(uint8(format-dsp.CU8), uint8(128), uint16(400), uint16(400), math.Float32bits(pattern), uint32(0))
		}
	}
	f.Fuzz(func(t *testing.T, format, place uint8, removed, inserted uint16, i, q uint32) {
		config, good := s.config, integers
		config.Format = dsp.CU8 + dsp.Format(format%5)
		if config.Format == dsp.CF32 {
			good = floats
		}
		at := len(good) / 8 * int(place) / 256 * 8
		pattern := binary.LittleEndian.AppendUint64(nil, uint64(q)<<32|uint64(i))
		samples := slices.Concat(good[:at], bytes.Repeat(pattern, int(inserted)/8+1)[:inserted], good[min(at+int(removed), len(good)):])
		if h := hear(t, config, samples, math.MaxInt); !strings.HasPrefix(h.lines[len(h.lines)-1], "summary") {
			t.Error(h.lines)
		}
	})
}
