package report

import (
	"math"
	"slices"

	"vbs-ms/gmsk"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/ms/event"
)

// A measurement sums up a quarter of a second.
type measurement struct {
	at float64

	measured               bool // the serving cell's beacon was, so the next line is known
	level, noise, offsetHz float64

	floor                  float64 // the power within one symbol rate where the band is quiet
	clipped                float64
	missing, broken, moved bool
	clicks, spur           bool // were being removed; the spur from the beacon's channel
}

// recentMeasurements reach back further than the oldest speech that the handset gives.
const recentMeasurements = 20

// A history makes measurements of the events, and keeps the latest.
type history struct {
	next   measurement
	recent []measurement
	sorted []float32

	clicksUntil float64
	spurs       []float64 // the latest, in Hz above the centre
}

const (
	// Clicks are told once, and taken to go on for clickSeconds.
	clickSeconds = 60
	maxSpurs     = 8
)

func (h *history) takeImpairment(e *event.Impairment) {
	switch {
	case e.IsBreak():
		h.next.broken = true
	case e.Kind == frontend.Clicks:
		h.clicksUntil = e.Seconds + clickSeconds
	case e.Kind == frontend.Spur:
		h.spurs = append(h.spurs[max(len(h.spurs)+1-maxSpurs, 0):], *e.OffsetHz)
	}
}

func (h *history) takeLevels(e *event.Levels) {
	if len(e.Cells) == 0 {
		h.next.missing = true
		return
	}
	serving := &e.Cells[0]
	h.next.missing, h.next.measured = serving.InBand && serving.Missing, serving.InBand && !serving.Missing
	h.next.level, h.next.noise = serving.DBFS, serving.DBFS-serving.SNR
}

// takePicture completes a measurement.
func (h *history) takePicture(e *event.Picture) measurement {
	m := h.next
	m.at, m.offsetHz, m.clipped, m.floor = e.Seconds, e.OffsetHz, e.Clipped, h.floor(e)
	m.clicks = e.Seconds < h.clicksUntil
	m.spur = slices.ContainsFunc(h.spurs, func(hz float64) bool { return math.Abs(hz-e.BeaconHz) < gmsk.SymbolRate/2 })
	if len(h.recent) == recentMeasurements {
		h.recent = slices.Delete(h.recent, 0, 1)
	}
	h.recent, h.next = append(h.recent, m), measurement{}
	return m
}

// floor leaves out the band's edges, where a radio's own filter lowers the noise.
func (h *history) floor(e *event.Picture) float64 {
	parts := len(e.Spectrum)
	h.sorted = append(h.sorted[:0], e.Spectrum[parts/8:parts-parts/8]...)
	slices.Sort(h.sorted)
	return power(float64(h.sorted[len(h.sorted)/6])) * float64(parts) * gmsk.SymbolRate / e.Rate
}
