package ui

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"vbs-ms/burst"
	"vbs-ms/internal/ms/event"
)

func (m *model) drawCells(width int) pane {
	const others, fullSNR = 31, 36 // columns; dB
	bar := min(width-others, 20)
	p := pane{title: "Cells", lines: []string{m.paint(quiet, "  ARFCN   cell  dBFS  quality, SNR")}}
	for i, c := range m.cells {
		mark, t, arfcn, id := "  ", plain, "?", "?"
		if i == 0 {
			mark, t = m.paint(accent, "▲ "), strong
		}
		if c.Named {
			arfcn = fmt.Sprint(c.ARFCN)
		}
		if c.Read {
			id = fmt.Sprint(c.Info.Identity.CI)
		}
		line := mark + m.paint(t, fmt.Sprintf("%5s %6s", arfcn, id))
		switch {
		case c.Found && !c.Missing:
			line += fmt.Sprintf(" %5.0f  %s %3.0f dB", c.DBFS, m.bar(quality(c.SNR), c.SNR/fullSNR, bar), c.SNR)
		case c.Found:
			line += m.paint(warning, "        no signal")
		case c.InBand:
			line += m.paint(quiet, "        not found")
		default:
			line += m.paint(quiet, "        out of band")
		}
		p.lines = append(p.lines, line)
	}
	return p
}

// quality is good where speech is clean, and an alarm where it breaks up.
func quality(snr float64) tone {
	switch {
	case snr >= 12:
		return good
	case snr >= 7:
		return warning
	}
	return alarm
}

// carriers returns those to mark, by their importance: the serving cell, the call's, and the neighbours.
func (m *model) carriers() (marked []event.Level) {
	marked = slices.DeleteFunc(slices.Clone(m.cells), func(c event.Level) bool { return !c.Named || !c.Found })
	if c := m.audible(); c != nil && len(marked) > 0 {
		_, band, _ := burst.NearestDownlink(marked[0].Hz)
		for _, arfcn := range c.ARFCNs {
			hz, _ := arfcn.Downlink(band)
			marked = append(marked, event.Level{ARFCN: arfcn, Hz: hz})
		}
	}
	return marked
}

func (m *model) drawSpectrum(width, height int) pane {
	p := pane{title: "Spectrum"}
	if len(m.spectrum) == 0 {
		return p
	}
	p.title += fmt.Sprintf(", %.1f MHz wide", m.rate/1e6)
	if m.centre != 0 {
		p.title = fmt.Sprintf("Spectrum, %.1f to %.1f MHz", (m.centre-m.rate/2)/1e6, (m.centre+m.rate/2)/1e6)
	}
	columns := make([]float64, width)
	for x := range columns {
		from := x * len(m.spectrum) / width
		columns[x] = float64(slices.Max(m.spectrum[from:max(from+1, (x+1)*len(m.spectrum)/width)]))
	}
	tints, labels := m.markCarriers(width)

	const leastRangeDB = 25
	blocks := []rune(" ▁▂▃▄▅▆▇█")
	floor := slices.Min(columns)
	eighthsPerDB := float64(8*(height-1)-1) / max(slices.Max(columns)-floor, leastRangeDB)
	for y := height - 2; y >= 0; y-- {
		line := make([]rune, width)
		for x, db := range columns {
			line[x] = blocks[max(0, min(8, 1+int(math.Round((db-floor)*eighthsPerDB))-8*y))]
		}
		p.lines = append(p.lines, m.tint(line, tints))
	}
	p.lines = append(p.lines, m.tint(labels, tints))
	return p
}

// markCarriers returns each column's tone, and a line of carrier numbers.
func (m *model) markCarriers(width int) ([]tone, []rune) {
	tints, labels := slices.Repeat([]tone{quiet}, width), []rune(strings.Repeat(" ", width))
	column := func(hz float64) int { return int(math.Floor(((hz-m.centre)/m.rate + 0.5) * float64(width))) }
	for i, c := range m.carriers() {
		middle, t, label := column(c.Hz), plain, []rune(fmt.Sprint(c.ARFCN))
		if middle < 0 || middle >= width {
			continue
		}
		if i == 0 {
			t, label = accent, append([]rune("▲"), label...)
		}
		const halfWidth = 0.6 * burst.CarrierSpacing
		from, to := max(0, column(c.Hz-halfWidth)), min(width, column(c.Hz+halfWidth)+1)
		at := max(0, min(width-len(label), middle-len(label)/2))
		if strings.TrimSpace(string(labels[max(0, at-1):min(width, at+len(label)+1)])) == "" {
			copy(labels[at:], label)
			from, to = min(from, at), max(to, at+len(label))
		}
		for x := from; x < to; x++ {
			if tints[x] == quiet {
				tints[x] = t
			}
		}
	}
	return tints, labels
}

func (m *model) tint(line []rune, tints []tone) string {
	var out strings.Builder
	for len(line) > 0 {
		run := cmp.Or(1+slices.IndexFunc(tints, func(t tone) bool { return t != tints[0] }), 1+len(line)) - 1
		out.WriteString(m.paint(tints[0], string(line[:run])))
		line, tints = line[run:], tints[run:]
	}
	return out.String()
}
