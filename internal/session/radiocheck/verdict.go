package radiocheck

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"vbs-ms/burst"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/clib"
	"vbs-ms/internal/support/printable"
)

// A Result says how a test went.
type Result string

// The results.
const (
	OK      Result = "ok"
	Warning Result = "warning"
	Failed  Result = "failed"
	Unknown Result = "unknown"
)

// A Verdict is the outcome of one test.
type Verdict struct {
	Test   string `json:"test"`
	Result Result `json:"result"`
	Seen   string `json:"seen"`
	Cure   string `json:"cure,omitempty"`
}

const (
	leastDelivered = 0.9 // leaves room for the samples that are under way at the end
	mostPPM        = 10  // a crystal within this needs no --ppm
)

// judgeOpening tells a fault of the library from one of the radio.
func judgeOpening(name string, err error) []Verdict {
	if _, missing := errors.AsType[clib.LoadError](err); missing {
		return []Verdict{{"library", Failed, "it cannot be loaded", err.Error()}}
	}
	library, radio := Verdict{"library", OK, "it is loaded", ""}, Verdict{"radio", OK, "it has opened", ""}
	if strings.HasPrefix(name, "rtl_tcp") {
		library.Seen = "none is needed"
	}
	if err != nil {
		radio = Verdict{"radio", Failed, "it cannot be opened", err.Error()}
	}
	return []Verdict{library, radio}
}

func (f *findings) judge() []Verdict {
	verdicts := []Verdict{f.judgeStream()}
	f.takeNotes("the gain is now") // the level's verdict has the last step of --gain auto
	if f.delivered > 0 {
		verdicts = append(verdicts, f.judgeLosses(), f.judgeLevel(), f.judgeSpurs(), f.judgeCrystal(), f.judgeCells())
	}
	for _, note := range f.notes {
		verdicts = append(verdicts, Verdict{"note", Warning, note, ""})
	}
	return verdicts
}

// takeNotes removes the radio's notes that have any of the words, and returns the last of them. Each has its own cure.
func (f *findings) takeNotes(words ...string) (last string) {
	f.notes = slices.DeleteFunc(f.notes, func(note string) bool {
		found := slices.ContainsFunc(words, func(word string) bool { return strings.Contains(note, word) })
		if found {
			last = note
		}
		return found
	})
	return last
}

func (f *findings) judgeStream() Verdict {
	seen := fmt.Sprintf("%v at %.4g MS/s", f.settings.Format, f.settings.Rate/1e6)
	switch broke := f.takeNotes("trying again"); {
	case f.failure != nil:
		return Verdict{"stream", Failed, "it ended", f.failure.Error()}
	case broke != "":
		return Verdict{"stream", Failed, "it broke off", broke}
	case f.delivered < leastDelivered:
		return Verdict{
			"stream", Failed, fmt.Sprintf("%s, but only %.0f%% of that came", seen, 100*f.delivered),
			"use a lower --rate, a USB port of its own or a cable, and stop other programs",
		}
	}
	return Verdict{"stream", OK, seen, ""}
}

func (f *findings) judgeLosses() Verdict {
	breaks := 0
	for _, i := range f.impairments {
		if i.IsBreak() {
			breaks++
		}
	}
	switch note := f.takeNotes("lost samples", "not read in time", "s late"); {
	case note != "":
		return Verdict{"lost samples", Failed, "the radio tells of some", note}
	case breaks > 0:
		return Verdict{"lost samples", Failed, fmt.Sprintf("breaks in a cell's timing: %d", breaks), "use a lower --rate, or a USB port of its own"}
	case len(f.cells) == 0:
		return Verdict{"lost samples", Unknown, "none were reported, but small losses show only in a cell's timing", ""}
	}
	return Verdict{"lost samples", OK, "none", ""}
}

func (f *findings) judgeLevel() Verdict {
	seen := fmt.Sprintf("the gain is %.4g, in a range from %.4g to %.4g", f.gain, f.lowest, f.highest)
	if note := f.takeNotes("clipping", "barely moves"); note != "" {
		return Verdict{"level", Warning, seen, note}
	}
	return Verdict{"level", OK, seen, ""}
}

func (f *findings) judgeSpurs() Verdict {
	spurs := 0
	for _, i := range f.impairments {
		if i.Kind != frontend.Spur {
			continue
		}
		spurs++
		if slices.ContainsFunc(f.cells, func(c event.Found) bool { return math.Abs(i.Hz-c.Hz) < burst.CarrierSpacing/2 }) {
			return Verdict{
				"spurs", Warning, fmt.Sprintf("one at %.3f MHz lies on a cell", i.Hz/1e6),
				"the handset removes it; to be rid of it, move the radio away from the computer with a USB cable",
			}
		}
	}
	return Verdict{"spurs", OK, fmt.Sprintf("%d found, and none on a cell", spurs), ""}
}

func (f *findings) strongest() event.Found {
	return slices.MaxFunc(f.cells, func(a, b event.Found) int { return cmp.Compare(a.LevelDBFS, b.LevelDBFS) })
}

func (f *findings) judgeCrystal() Verdict {
	if len(f.cells) == 0 || f.strongest().PPM == nil {
		return Verdict{"crystal", Unknown, "it takes a cell to measure it", ""}
	}
	ppm := *f.strongest().PPM
	v := Verdict{"crystal", OK, fmt.Sprintf("%+.1f ppm against the strongest cell", ppm), ""}
	if math.Abs(ppm) > mostPPM {
		v.Result, v.Cure = Warning, fmt.Sprintf("give --ppm %d", int(math.Round(f.ppm+ppm)))
	}
	return v
}

func (f *findings) judgeCells() Verdict {
	if len(f.cells) == 0 {
		var where []string
		for _, s := range f.searched {
			reach := ms.UsableBand * f.settings.Rate / 2
			where = append(where, fmt.Sprintf("%.1f to %.1f MHz", (s.from-reach)/1e6, (s.to+reach)/1e6))
		}
		return Verdict{"cells", Failed, "none in " + cmp.Or(strings.Join(where, ", "), "any band"), "check the antenna, try a higher --gain, and name the cell's --band or --arfcn"}
	}
	c := f.strongest()
	return Verdict{"cells", OK, fmt.Sprintf("%d found; the strongest is at %.1f MHz, with %.0f dBFS", len(f.cells), c.Hz/1e6, c.LevelDBFS), ""}
}

// Print writes the verdicts as a table.
func Print(w io.Writer, verdicts []Verdict) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, v := range verdicts {
		fmt.Fprintf(table, "%s\t%s\t%s\n", v.Test, v.Result, printable.Text(v.Seen))
		if v.Cure != "" {
			fmt.Fprintf(table, "\t\t%s\n", printable.Text(v.Cure))
		}
	}
	return table.Flush()
}
