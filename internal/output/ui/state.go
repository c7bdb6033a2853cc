package ui

import (
	"cmp"
	"fmt"
	"slices"

	"vbs-ms/internal/ms/event"
)

// state is all that the events have told. Its times are seconds of samples.
type state struct {
	now   float64
	date  event.Time // now, as real time; zero if the source has none
	ended bool

	cellLost, sourceLost bool

	network, area string // the serving cell's, and where the handset is registered
	cells         []event.Level
	spectrum      []float32
	centre, rate  float64

	groups      []Group
	calls       []call
	past        []pastCall
	own         ownCall
	heard, said meter
	wantsCall   bool  // the user has asked for a call, which has not ended
	data        entry // the last that arrived, until the next call starts
	dataLine    int   // that it came on

	activity, signalling []entry
	repeated             map[entry]float64 // when each message last came; not in a snapshot
	status               entry
}

// An entry is a line with its time.
type entry struct {
	at   float64
	tone tone
	text string
}

// kept is the number of lines in a log, and of calls.
const kept = 100

func appendKept[T any](list []T, item T) []T {
	if len(list) == kept {
		list = slices.Delete(list, 0, 1)
	}
	return append(list, item)
}

func (s *state) log(t tone, format string, args ...any) {
	s.activity = appendKept(s.activity, entry{s.now, t, clean(fmt.Sprintf(format, args...))})
}

func (s *state) flash(t tone, text string) { s.status = entry{s.now, t, clean(text)} }

func (s *state) take(e event.Event) {
	s.now, s.date = max(s.now, e.When().Seconds), cmp.Or(e.When().Time, s.date)
	s.takePast(e)
	switch e := e.(type) {
	case *event.Block:
		s.takeBlock(e)
	case *event.Levels:
		s.cells = append(s.cells[:0], e.Cells...)
	case *event.Picture:
		s.takePicture(e)
	case *event.Speech:
		s.takeSpeech(e)
	case *event.Cell:
		if network := e.MCC + "/" + e.MNC; network != s.network {
			s.network = network
			s.log(quiet, "found network %s, cell %d", network, e.CI)
		}
		if e.NCH != nil && !*e.NCH {
			s.log(warning, "cell %d notifies no calls", e.CI)
		}
	case *event.Camp:
		s.log(quiet, "changed to %s: %s", event.NameCarrier(e.ARFCN, "another cell"), words(string(e.Reason)))
	case *event.CellGone:
		s.cellLost = true
		s.log(warning, "lost %s", event.NameCarrier(e.ARFCN, "the cell"))
	case *event.CellBack:
		s.cellLost = false
		s.log(quiet, "found %s after %s", event.NameCarrier(e.ARFCN, "a cell"), clock(e.Away))
	case *event.SourceLost:
		s.sourceLost = true
		s.log(warning, "lost the radio") // its own note tells why
	case *event.SourceBack:
		s.sourceLost = false
		s.log(quiet, "the radio is back after %s", clock(e.Away))
	case *event.Tune:
		s.log(quiet, "tuned to %.10g MHz", e.CentreHz/1e6)
	case *event.Register:
		s.area = ""
		if e.OK {
			s.area = e.Area
			s.log(quiet, "registered in %s", e.Area)
		} else {
			s.log(warning, "not registered: %s", e.Cause)
		}
	case *event.Unanswered:
		s.log(warning, "the cell does not answer")
	case *event.Impairment:
		if !e.IsBreak() { // those may come several times a second
			s.log(quiet, "removed %s", e.Describe())
		}
	case *event.Ignored:
		s.wantsCall = false
		s.flash(warning, fmt.Sprintf("Cannot %s: %s.", e.Command, e.Cause))
	case *event.Summary:
		s.ended, s.calls, s.own, s.heard, s.status = true, nil, ownCall{}, meter{}, entry{}
	default:
		s.takeBroadcast(e)
		s.takeOwn(e)
	}
}

// takePicture averages, so that the picture does not flicker with the bursts.
func (s *state) takePicture(e *event.Picture) {
	const weight = 0.4
	if len(e.Spectrum) != len(s.spectrum) || e.CentreHz != s.centre {
		s.spectrum = append(s.spectrum[:0], e.Spectrum...)
	}
	s.centre, s.rate = e.CentreHz, e.Rate
	for i, db := range e.Spectrum {
		const floor = -200 // silence has no level
		old := max(s.spectrum[i], floor)
		s.spectrum[i] = old + weight*(max(db, floor)-old)
	}
}
