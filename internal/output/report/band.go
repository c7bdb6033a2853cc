package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"vbs-ms/burst"
	"vbs-ms/gmsk"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/iq"
)

// maxViews bounds the tunings whose spectra are kept.
const maxViews = 8

// A view is the spectrum at one centre. Until there is a cell, swapped I and Q may show it mirrored.
type view struct {
	centre, rate float64
	hasCell      bool

	pictures           int
	sum, peak          []float64
	offsetHz, beaconHz float64
}

// A band holds the spectra, the carriers and the channel's response.
type band struct {
	views    []*view
	retuned  bool
	response []float64 // summed

	beacons, traffic [rrcode.ARFCNCount]bool
}

func (b *band) take(e *event.Picture) {
	hasCell := len(e.Response) > 0
	i := slices.IndexFunc(b.views, func(v *view) bool { return v.centre == e.CentreHz && v.hasCell == hasCell })
	if i < 0 {
		b.retuned = b.retuned || len(b.views) > 0 && b.views[0].centre != e.CentreHz
		slices.SortStableFunc(b.views, better)
		parts := len(e.Spectrum)
		i = min(len(b.views), maxViews-1)
		b.views = append(b.views[:i], &view{
			centre: e.CentreHz, rate: e.Rate, hasCell: hasCell, sum: make([]float64, parts), peak: slices.Repeat([]float64{math.Inf(-1)}, parts),
		})
	}
	v := b.views[i]
	v.pictures, v.offsetHz, v.beaconHz = v.pictures+1, e.OffsetHz, e.BeaconHz
	for part, dbfs := range e.Spectrum {
		v.sum[part], v.peak[part] = v.sum[part]+power(float64(dbfs)), max(v.peak[part], float64(dbfs))
	}
	if hasCell && b.response == nil {
		b.response = make([]float64, len(e.Response))
	}
	for tap, share := range e.Response {
		b.response[tap] += float64(share)
	}
}

// better puts first a view with a cell, and then the one that lasted longest.
func better(a, b *view) int {
	switch {
	case a.hasCell == b.hasCell:
		return cmp.Compare(b.pictures, a.pictures)
	case a.hasCell:
		return -1
	}
	return 1
}

func (b *band) markBeacon(arfcn *burst.ARFCN) {
	if arfcn != nil {
		b.beacons[*arfcn] = true
	}
}

func (b *band) markTraffic(arfcns []burst.ARFCN) {
	for _, arfcn := range arfcns {
		b.traffic[arfcn] = true
	}
}

// spectrum returns nil if the run was too short for a picture.
func (b *band) spectrum() *chart {
	if len(b.views) == 0 {
		return nil
	}
	v := slices.MinFunc(b.views, better)
	mean := make([]float64, len(v.sum))
	for part, sum := range v.sum {
		mean[part] = iq.Decibels(sum / float64(v.pictures))
	}
	x, width := axis{v.centre - v.rate/2, v.centre + v.rate/2}, v.rate/float64(len(mean))
	y, _ := axisAround(30, mean, v.peak)
	c := newChart(fmt.Sprintf("Power in each %.1f kHz, dBFS", width/1e3), x, y, 1e6, "MHz")
	c.line("faint", "peak", x.low, width, v.peak)
	c.line("first", "mean", x.low, width, mean)
	c.Caption = "A GSM carrier is a hump some 200 kHz wide."
	if v.centre == 0 {
		c.Caption += " The centre is unknown, and counts as 0."
	}
	if b.retuned {
		c.Caption += " The radio was retuned: this is where it stayed longest."
	}
	if v.centre == 0 && v.hasCell {
		c.mark("beacon", "beacon", v.beaconHz, "")
		return c
	}
	_, in, _ := burst.NearestDownlink(v.centre)
	for arfcn := range burst.ARFCN(rrcode.ARFCNCount) {
		hz, _ := arfcn.Downlink(in)
		if b.beacons[arfcn] {
			c.mark("beacon", "beacon, with its ARFCN", hz+v.offsetHz, fmt.Sprint(arfcn))
		} else if b.traffic[arfcn] {
			c.mark("traffic", "other carrier of a call", hz+v.offsetHz, fmt.Sprint(arfcn))
		}
	}
	return c
}

// impulseResponse returns nil if there was no cell.
func (b *band) impulseResponse() *chart {
	if b.response == nil {
		return nil
	}
	const symbol, depth = 1e6 / gmsk.SymbolRate, -30 // µs, dB
	strongest := slices.Max(b.response)
	main := slices.Index(b.response, strongest)
	taps, echo := make([]float64, len(b.response)), float64(depth)
	for tap, sum := range b.response {
		taps[tap] = max(iq.Decibels(sum/strongest), depth)
		if tap < main-1 || tap > main+1 {
			echo = max(echo, taps[tap])
		}
	}
	first := -(float64(main) + 0.5) * symbol
	c := newChart("Mean power at each delay, dB", axis{first, first + float64(len(taps))*symbol}, axis{depth, 0}, 1, "µs")
	c.bars("taps", "", first, symbol, taps)
	c.Caption = "Of the serving cell's beacon, over the whole run. A single path fills three bars, because GMSK spreads each bit. "
	if echo > -15 {
		c.Caption += fmt.Sprintf("Beyond those there is power at %s, which points to echoes; 3.7\u00a0µs are 1.1\u00a0km of detour.", inDB(echo))
	} else {
		c.Caption += "No strong echo shows beyond those."
	}
	return c
}
