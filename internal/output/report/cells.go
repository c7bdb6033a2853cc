package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"vbs-ms/burst"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/iq"
)

const (
	// maxCells bounds the table. Those that have served or are strongest get the maxCurves colours.
	maxCells  = 64
	maxCurves = 8
	// maxChanges bounds the cell changes that are listed and marked.
	maxChanges = 200
)

// A cell is what a run has shown of one.
type cell struct {
	latest event.Level
	info   event.SystemInformation // the fullest; a cell that comes back is read anew
	served float64                 // seconds

	measured        int
	dbfs, snr       float64 // sums
	lowest, highest float64
	errors          event.BitErrors

	curve series // of its level alone
}

// A cellList holds the cells in the order in which they were met.
type cellList struct {
	list       []*cell
	tooMany    bool
	measured   float64 // when last
	changes    []change
	allChanges int
}

// A change is one of the serving cell.
type change struct {
	at             float64
	Time, From, To string
	Reason         string
}

func (cs *cellList) takeLevels(e *event.Levels) {
	for n := range e.Cells {
		l := &e.Cells[n]
		if !l.Found {
			continue
		}
		i := slices.IndexFunc(cs.list, func(c *cell) bool { return c.latest.SameCell(l) })
		if i < 0 && len(cs.list) == maxCells {
			cs.tooMany = true
			continue
		}
		if i < 0 {
			i, cs.list = len(cs.list), append(cs.list, &cell{lowest: math.Inf(1), highest: math.Inf(-1)})
		}
		cs.list[i].take(l, e.Seconds)
		if n == 0 && !l.Missing {
			cs.list[i].served += e.Seconds - cs.measured
		}
	}
	cs.measured = e.Seconds
}

func (c *cell) take(l *event.Level, now float64) {
	c.latest = *l
	if l.Read && (l.Info.KnowsNCH && l.Info.HasSI2() || !c.info.KnowsNCH || !c.info.HasSI2()) {
		c.info = l.Info
	}
	if !l.IsFresh() {
		return
	}
	c.measured, c.dbfs, c.snr = c.measured+1, c.dbfs+power(l.DBFS), c.snr+l.SNR
	c.lowest, c.highest = min(c.lowest, l.DBFS), max(c.highest, l.DBFS)
	c.errors.Add(l.BitErrors)
	c.curve.at(now - firstWidth/2).add(bin{measured: 1, level: l.DBFS})
}

var motives = map[event.Motive]string{
	event.BetterCell: "The new cell was received better.",
	event.Unsuitable: "The old cell was no longer suitable.",
	event.CellLost:   "The old cell was lost.",
	event.Handover:   "The network handed the call over.",
}

func (cs *cellList) takeChange(e *event.Camp) {
	cs.allChanges++
	if len(cs.changes) < maxChanges {
		cs.changes = append(cs.changes, change{e.Seconds, clock(e.Seconds), nameCarrier(e.From), nameCarrier(e.ARFCN), motives[e.Reason]})
	}
}

func nameCarrier(arfcn *burst.ARFCN) string {
	if arfcn == nil {
		return "?"
	}
	return fmt.Sprint(*arfcn)
}

// A cellView is a row of the table of cells.
type cellView struct {
	Class                             string // of its curve, if it has one
	ARFCN, BSIC, Network, LAC, CI     string
	Served, Level, Range, SNR, RxQual string
	Settings                          []event.Setting
}

// coverage returns the chart of every cell's level and the table of cells. levelOffset may be nil.
func (r *Report) coverage(levelOffset *float64) (_ *chart, unit string, views []cellView) {
	unit, offset := "dBFS", 0.0
	if levelOffset != nil {
		unit, offset = "dBm", *levelOffset
	}
	cells := slices.DeleteFunc(slices.Clone(r.cells.list), func(c *cell) bool { return c.measured == 0 })
	slices.SortStableFunc(cells, func(a, b *cell) int {
		return cmp.Or(cmp.Compare(b.served, a.served), cmp.Compare(b.highest, a.highest))
	})
	var curves [][]float64
	for i, c := range cells {
		view := c.view(offset)
		view.Class = "faint"
		if i < maxCurves {
			view.Class = fmt.Sprint("cell", i)
		}
		curve := c.curve.values(r.summary.Length, func(b *bin) float64 { return b.meanLevel() + offset })
		views, curves = append(views, view), append(curves, curve)
	}
	y, ok := axisAround(20, curves...)
	if !ok {
		return nil, unit, nil
	}
	chart := r.timeChart("Level of each cell's beacon, "+unit, y)
	for i, c := range cells {
		name := "others"
		if i < maxCurves {
			name = "BSIC " + views[i].BSIC
			if c.latest.Named {
				name = views[i].ARFCN
			}
		}
		chart.line(views[i].Class, name, 0, c.curve.width(), curves[i])
	}
	chart.Caption = "A curve breaks off where its cell could not be received. Without --all, only the serving cell and its neighbours are measured."
	return chart, unit, views
}

func (c *cell) view(offset float64) cellView {
	whole := func(v float64) string { return strings.Replace(fmt.Sprint(int(math.Round(v))), "-", "−", 1) }
	n := float64(c.measured)
	v := cellView{
		ARFCN: "?", BSIC: fmt.Sprint(c.latest.BSIC), Network: "?", LAC: "?", CI: "?", Served: "–", RxQual: "?",
		Level: whole(iq.Decibels(c.dbfs/n) + offset), Range: whole(c.lowest+offset) + " to " + whole(c.highest+offset), SNR: whole(c.snr / n),
	}
	if c.latest.Named {
		v.ARFCN = fmt.Sprint(c.latest.ARFCN)
	}
	if c.served > 0 {
		v.Served = clock(c.served)
	}
	if c.errors.Bits > 0 {
		v.RxQual = fmt.Sprint(c.errors.RxQual())
	}
	if configuration := c.info.Configuration(); configuration != nil {
		id := &c.info.Identity
		v.Network, v.LAC, v.CI, v.Settings = id.MCC+"/"+id.MNC, fmt.Sprint(id.LAC), fmt.Sprint(id.CI), configuration.Settings()
	}
	return v
}
