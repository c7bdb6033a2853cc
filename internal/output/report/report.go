// Package report turns the handset's events into one HTML page that says how each call went, and why.
// Its memory and the page's size are bounded: docs/outputs.md has the limits.
package report

import (
	"fmt"
	"math"
	"time"

	"vbs-ms/internal/ms/event"
)

// A Report gathers events. The zero value is ready for use.
type Report struct {
	summary event.Summary
	start   event.Time // of the first sample
	cell    string     // the first that served

	calls   calls
	history history
	series  series
	band    band
	cells   cellList
	ladder  ladder

	impairments event.Impairments
	outage      bool // the source has been away, which breaks the samples too
}

// Take takes in the next event.
func (r *Report) Take(e event.Event) {
	if now := e.When(); r.start.IsZero() {
		r.start = now.Time.Plus(-now.Seconds)
	}
	switch e := e.(type) {
	case *event.Levels:
		r.history.takeLevels(e)
		r.cells.takeLevels(e)
	case *event.Picture:
		r.band.take(e)
		now := r.history.takePicture(e)
		r.series.takeMeasurement(&now)
		for _, c := range r.calls.list {
			c.observe(&now)
		}
	case *event.Speech:
		r.series.takeFrame(e)
	case *event.Impairment:
		r.impairments.Add(e)
		r.history.takeImpairment(e)
	case *event.Cell:
		if r.cell == "" {
			r.cell = fmt.Sprintf("%s, network %s/%s, LAC %d, cell %d", event.NameCell(e.ARFCN, e.BSIC), e.MCC, e.MNC, e.LAC, e.CI)
		}
	case *event.Sync:
		r.band.markBeacon(e.ARFCN)
	case *event.Neighbour:
		r.band.markBeacon(e.ARFCN)
	case *event.Join:
		r.band.markTraffic(e.ARFCNs)
	case *event.Dedicated:
		r.band.markTraffic(e.ARFCNs)
	case *event.Move:
		r.band.markTraffic(e.ARFCNs)
		r.history.next.moved = true
	case *event.Camp:
		r.cells.takeChange(e)
		r.history.next.moved = true
	case *event.SourceBack:
		r.outage = true
	case *event.Summary:
		r.summary = *e
	}
	r.calls.take(e, &r.history, &r.series)
	r.ladder.take(e)
}

// airTime returns when a frame was on the air.
func airTime(e *event.Speech) float64 { return max(e.Seconds-e.Behind.Seconds(), 0) }

// clock words a time of the run, or a length.
func clock(seconds float64) string {
	whole := int(seconds)
	switch {
	case seconds < 100:
		return fmt.Sprintf("%.2f\u00a0s", seconds)
	case seconds < 3600:
		return fmt.Sprintf("%d:%02d.%d", whole/60, whole%60, int(10*seconds)%10)
	}
	return fmt.Sprintf("%d:%02d:%02d", whole/3600, whole/60%60, whole%60)
}

func date(t event.Time) string {
	return t.UTC().Round(time.Millisecond).Format(time.DateTime) + "\u00a0UTC"
}

// inDB rounds, but never to "-0".
func inDB(decibels float64) string { return fmt.Sprint(int(math.Round(decibels)), "\u00a0dB") }

func power(decibels float64) float64 { return math.Pow(10, decibels/10) }
