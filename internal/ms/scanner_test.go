package ms

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"vbs-ms/dsp"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/ms/event"
	"vbs-ms/rr"
)

func TestScannerReadsAllCellsAtOnce(t *testing.T) {
	t.Parallel()
	s := oneCell(2.5, station.Call{Reference: 5, Slot: 2, End: 9}, station.Call{Reference: 6, Service: rr.VGCS, Slot: 3, Start: 1.5, End: 9})
	s.radio.Rate = 2e6
	s.stations = append(s.stations,
		station.Station{BSIC: 1, ARFCN: 963, FirstFN: 408 - 33, Level: 8, NoNCH: true},
		station.Station{BSIC: 2, ARFCN: 957, FirstFN: 408 - 110, Level: -8, NoNCH: true, NoSI1: true},
		station.Station{BSIC: 3, ARFCN: 961, FirstFN: 408 - 300, Silent: [2]float64{0, 0.9}})
	samples := s.record(t)

	var rows []string
	scanner, err := NewScanner(s.config, func(e event.Event) {
		if f, ok := e.(*event.Found); ok {
			rows = append(rows, fmt.Sprint(*f.ARFCN, f.BSIC, math.Round(f.LevelDBFS/4)*4, f.Identity, " ", text(f.NCH), f.Calls))
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	feed(scanner, samples[:len(samples)/4], math.MaxInt)
	if scanner.Settled() {
		t.Error("settled before an NCH has had its round")
	}
	feed(scanner, samples[len(samples)/4:], math.MaxInt)
	scanner.End()
	want := `957 2 -28 &{001 01 4711 101} false[]
960 42 -20 &{001 01 4711 101} true[{5 vbs 0} {6 vgcs 0}]
961 3 -20 &{001 01 4711 101} true[]
963 1 -12 &{001 01 4711 101} false[]`
	if got := strings.Join(rows, "\n"); got != want || !scanner.Settled() {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// The radio is tuned to the call alone, and its samples slip as it does so.
func TestACallIsFollowedBeyondTheBand(t *testing.T) {
	t.Parallel()
	const away, back = 0.6, 2.2
	s := oneCell(3, station.Call{Reference: 1, ARFCN: 990, Slot: 4, End: 2}, station.Call{Reference: 2, Slot: 1, Start: 1, End: 9})
	s.radio.Crystal = 40e-6
	atHome, config := s.record(t), s.config
	s.radio.Centre = 928.1e6
	atCall := s.record(t)
	at := func(seconds float64) int { return int(seconds*s.radio.Rate) * s.radio.Format.Size() }

	for _, slip := range []float64{0, 0.00013, -0.0013} {
		heard := newHearing()
		h, err := New(config, heard.take)
		if err != nil {
			t.Fatal(err)
		}
		feed(h, atHome[:at(away)], math.MaxInt)
		h.Retune(s.radio.Centre)
		feed(h, atCall[at(away+slip):at(back)], math.MaxInt)
		h.Retune(config.Centre)
		feed(h, atHome[at(back):], math.MaxInt)
		h.End()
		heard.expect(t, "sync 960 42; skip 1 out-of-band; join 1 4; leave 1 released; join 2 1; leave 2 end-of-input")
		heard.expectSpeech(t, 1, 1.1)
	}
}

func TestACallBeyondTheBandIsSoonGivenUpAfterLostSamples(t *testing.T) {
	t.Parallel()
	s := oneCell(4, station.Call{Reference: 1, ARFCN: 990, Slot: 4, End: 9})
	atHome, config := s.record(t), s.config
	s.radio.Centre = 928.1e6
	atCall := s.record(t)
	at := func(seconds float64) int { return int(seconds*s.radio.Rate) * s.radio.Format.Size() }
	heard := newHearing()
	h, err := New(config, heard.take)
	if err != nil {
		t.Fatal(err)
	}
	feed(h, atHome[:at(0.6)], math.MaxInt)
	h.Retune(s.radio.Centre)
	feed(h, slices.Concat(atCall[at(0.6):at(1.2)], atCall[at(1.2137):at(2.8)]), math.MaxInt)
	h.Retune(config.Centre)
	feed(h, atHome[at(2.8):], math.MaxInt)
	h.End()
	heard.expect(t, "skip 1 out-of-band; join 1 4; leave 1 link-failure; skip 1 out-of-band")
}

func TestScannerTakesNoCellFromTheMarginOfARetune(t *testing.T) {
	t.Parallel()
	s := oneCell(1.8)
	samples, cells := s.record(t), 0
	scanner, err := NewScanner(s.config, func(e event.Event) {
		if _, ok := e.(*event.Found); ok {
			cells++
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	scanner.Retune(s.config.Centre + 6e6)
	feed(scanner, samples[:len(samples)/8], math.MaxInt) // already back, but not yet said to be
	scanner.Retune(s.config.Centre)
	feed(scanner, samples[len(samples)/8:], math.MaxInt)
	if scanner.End(); cells != 1 {
		t.Errorf("%+v", scanner.Cells())
	}
}

// Rounding a clean signal gives its tone harmonics.
func TestACleanCellIsListedOnce(t *testing.T) {
	t.Parallel()
	s := oneCell(1)
	radio := channel.Radio{Format: dsp.CS8, Rate: 1e6, Centre: 922.2e6, EbN0: 100}
	samples, err := io.ReadAll(channel.NewAir(radio, station.Slots(1), s.stations[0].Carriers(radio.Centre)...))
	if err != nil {
		t.Fatal(err)
	}
	scanner, err := NewScanner(Config{Format: radio.Format, Rate: radio.Rate, Centre: radio.Centre}, func(event.Event) {})
	if err != nil {
		t.Fatal(err)
	}
	if feed(scanner, samples, math.MaxInt); len(scanner.Cells()) != 1 {
		t.Errorf("%+v", scanner.Cells())
	}
}
