package output

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"vbs-ms/burst"
	"vbs-ms/internal/ms/event"
)

// measureFormat is CSV with a row for each cell each second. No field is free text, so none needs quotes.
func measureFormat(levelOffset *float64) format {
	return format{flag: "--measure", lastEnd: lastLineEnd, newWriter: func(w io.Writer) Writer {
		m := &measurements{out: w, levelOffset: levelOffset, heardFrom: map[event.Call]*burst.ARFCN{}}
		fmt.Fprintln(m.out, "time,t,arfcn,ci,serving,level_dbfs,snr_db,level_dbm,rxqual,ber,call_rxqual,bsic,lac")
		return m.take
	}}
}

type measurements struct {
	out         io.Writer
	levelOffset *float64 // dBm at 0 dBFS, if known

	second    int // the last that has its rows
	cells     []cellSecond
	heardFrom map[event.Call]*burst.ARFCN // the beacon of each joined call's cell
}

// A cellSecond sums up one cell since the last rows.
type cellSecond struct {
	latest       event.Level
	serving      bool // at the latest measurement
	measured     int
	dbfs, snr    float64
	beacon, call event.BitErrors
}

func (m *measurements) take(e event.Event) {
	switch e := e.(type) {
	case *event.Join:
		m.heardFrom[e.Call] = e.Beacon
	case *event.Move:
		m.heardFrom[e.Call] = e.Beacon
	case *event.Leave:
		delete(m.heardFrom, e.Call)
	case *event.Speech:
		m.takeSpeech(e)
	case *event.Levels:
		m.takeLevels(e)
		const early = 0.01 // a measurement is taken at the nearest sample to its time
		if second := int(e.Seconds + early); second > m.second {
			m.second = second
			m.writeRows(e.When())
		}
	}
}

// takeSpeech counts only good frames, since a channel on which nobody speaks gives failed ones.
func (m *measurements) takeSpeech(e *event.Speech) {
	beacon := m.heardFrom[e.Call]
	i := slices.IndexFunc(m.cells, func(c cellSecond) bool {
		return beacon == nil && c.serving || beacon != nil && c.latest.ARFCN == *beacon
	})
	if i >= 0 && e.Frame.Good {
		m.cells[i].call.Add(event.BitErrors{Errors: e.Quality.Errors, Bits: e.Quality.Bits})
	}
}

func (m *measurements) takeLevels(e *event.Levels) {
	for i := range m.cells {
		m.cells[i].serving = false
	}
	for n := range e.Cells {
		l := &e.Cells[n]
		if !l.Found {
			continue
		}
		i := slices.IndexFunc(m.cells, func(c cellSecond) bool { return c.latest.SameCell(l) })
		if i < 0 {
			i, m.cells = len(m.cells), append(m.cells, cellSecond{})
		}
		c := &m.cells[i]
		c.latest, c.serving = *l, n == 0
		c.beacon.Add(l.BitErrors)
		if l.IsFresh() {
			c.measured, c.dbfs, c.snr = c.measured+1, c.dbfs+l.DBFS, c.snr+l.SNR
		}
	}
}

func (m *measurements) writeRows(stamp *event.Stamp) {
	m.cells = slices.DeleteFunc(m.cells, func(c cellSecond) bool { return !c.latest.Found }) // dropped in the second before
	for i := range m.cells {
		c := &m.cells[i]
		fmt.Fprintln(m.out, strings.Join(m.row(stamp, c), ","))
		*c = cellSecond{latest: c.latest, serving: c.serving}
		c.latest.Found = false
	}
}

// row leaves empty what is not known.
func (m *measurements) row(stamp *event.Stamp, c *cellSecond) []string {
	var when, arfcn, ci, lac, dbfs, snr, dbm, rxQual, ber, callRxQual string
	l, serving := &c.latest, "0"
	if c.serving {
		serving = "1"
	}
	if !stamp.Time.IsZero() {
		when = stamp.Time.String()
	}
	if l.Named {
		arfcn = fmt.Sprint(l.ARFCN)
	}
	if l.Read {
		ci, lac = strconv.Itoa(l.Info.Identity.CI), strconv.Itoa(l.Info.Identity.LAC)
	}
	if n := float64(c.measured); n > 0 {
		dbfs, snr = fmt.Sprintf("%.1f", c.dbfs/n), fmt.Sprintf("%.1f", c.snr/n)
		if m.levelOffset != nil {
			dbm = fmt.Sprintf("%.1f", c.dbfs/n+*m.levelOffset)
		}
	}
	if c.measured > 0 && c.beacon.Bits > 0 {
		rxQual, ber = strconv.Itoa(c.beacon.RxQual()), fmt.Sprintf("%.4f", c.beacon.Ratio())
	}
	if c.call.Bits > 0 {
		callRxQual = strconv.Itoa(c.call.RxQual())
	}
	return []string{when, strconv.Itoa(m.second), arfcn, ci, serving, dbfs, snr, dbm, rxQual, ber, callRxQual, fmt.Sprint(l.BSIC), lac}
}
