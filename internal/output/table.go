package output

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"vbs-ms/internal/ms/event"
)

// Table returns a Writer of the cells that a scan found. It prints them at the summary.
func Table(w io.Writer) Writer {
	table, below := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0), ""
	return func(e event.Event) {
		switch e := e.(type) {
		case *event.Found:
			if below == "" {
				fmt.Fprintln(table, "ARFCN\tMHz\tdBFS\tppm\tBSIC\tPLMN\tLAC\tCI\tNCH\tCalls")
			}
			fmt.Fprintln(table, row(e))
			below += details(e)
		case *event.Summary:
			fmt.Fprint(table, below)
			_ = table.Flush()
		}
	}
}

// details gives a cell's range of levels and its configuration.
func details(e *event.Found) string {
	var text strings.Builder
	if e.ARFCN != nil {
		fmt.Fprintf(&text, "\nARFCN %d, BSIC %d\n", *e.ARFCN, e.BSIC)
	} else {
		fmt.Fprintf(&text, "\nAt %+.3f MHz, BSIC %d\n", e.Hz/1e6, e.BSIC)
	}
	fmt.Fprintf(&text, "  Level\t%.0f to %.0f dBFS\n", e.LowestDBFS, e.HighestDBFS)
	if e.Configuration != nil {
		for _, s := range e.Configuration.Settings() {
			fmt.Fprintf(&text, "  %s\t%s\n", s.Name, s.Text)
		}
	}
	return text.String()
}

func row(e *event.Found) string {
	arfcn, mhz, ppm, identity, nch, calls := "?", fmt.Sprintf("%+.3f", e.Hz/1e6), "?", "?\t?\t?", "?", []string{}
	if e.ARFCN != nil {
		arfcn, mhz, ppm = fmt.Sprint(*e.ARFCN), fmt.Sprintf("%.1f", e.Hz/1e6), fmt.Sprintf("%+.1f", *e.PPM)
	}
	if e.Identity != nil {
		identity = fmt.Sprintf("%s/%s\t%d\t%d", e.MCC, e.MNC, e.LAC, e.CI)
	}
	if e.NCH != nil {
		nch = map[bool]string{true: "yes", false: "no"}[*e.NCH]
	}
	for _, c := range e.Calls {
		calls = append(calls, fmt.Sprintf("%d (%s)", c.Reference, c.Service))
	}
	onAir := cmp.Or(strings.Join(calls, ", "), "-")
	if e.Configuration != nil && e.Configuration.IsBarred() {
		onAir += "  (the cell is barred)"
	}
	return fmt.Sprintf("%s\t%s\t%.0f\t%s\t%d\t%s\t%s\t%s", arfcn, mhz, e.LevelDBFS, ppm, e.BSIC, identity, nch, onAir)
}
