package report

import (
	"cmp"
	_ "embed" // the template
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output/expect"
	"vbs-ms/internal/support/printable"
)

//go:embed page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageSource)) })

// A Run is what the events do not tell.
type Run struct {
	Source  string
	Silence string // why nothing was heard, if so
	Failure string // the error that ended the run, if any

	Absences    []string        // sentences on the times without a cell or a source, unless Silence has them
	Verdicts    expect.Verdicts // nil unless something was expected
	LevelOffset *float64        // dBm at 0 dBFS, if known
}

type page struct {
	Run
	Facts              []string
	Nothing            []string // why nothing was heard
	Warnings, LeftOut  []string
	Calls              []callView
	Spectrum, Response *chart
	Coverage           *chart
	LevelUnit          string
	Cells              []cellView
	Changes            []change
	OverTime           []*chart
	Ladder             []row
}

type callView struct {
	verdict
	Number       int
	Title, Start string
	Facts        []string
	Steps        []row
	Caption      string
	// Sound makes a URL only when it is needed, so that one at a time is in memory. It is nil if there is none.
	Sound func() (template.URL, error)
}

// Write writes the page, once the summary has been taken.
func (r *Report) Write(w io.Writer, run Run) error {
	run.Source, run.Silence, run.Failure = printable.Text(run.Source), printable.Lines(run.Silence), printable.Lines(run.Failure)
	p := page{
		Run: run, Facts: r.facts(), Warnings: r.warnings(), LeftOut: r.leftOut(),
		Spectrum: r.band.spectrum(), Response: r.band.impulseResponse(), OverTime: r.overTime(), Ladder: r.ladder.rows(),
	}
	p.Coverage, p.LevelUnit, p.Cells = r.coverage(run.LevelOffset)
	p.Changes = r.cells.changes
	if r.summary.Progress == event.NoCell && run.Failure != "" {
		p.Silence, p.Failure = run.Failure, ""
	}
	for line := range strings.Lines(p.Silence) {
		p.Nothing = append(p.Nothing, sentence(line))
	}
	for _, c := range r.calls.list {
		p.Calls = append(p.Calls, c.view())
	}
	return pageTemplate().Execute(w, &p)
}

func sentence(line string) string {
	return capital(strings.TrimSuffix(strings.TrimSpace(line), ".") + ".")
}

func capital(line string) string {
	if first := line[0]; first >= 'a' && first <= 'z' {
		return strings.ToUpper(line[:1]) + line[1:]
	}
	return line
}

func (r *Report) facts() []string {
	facts := []string{clock(r.summary.Length) + " of samples"}
	if len(r.band.views) > 0 {
		facts[0] += fmt.Sprintf(" at %.6g\u00a0MS/s", r.band.views[0].rate/1e6)
	}
	if !r.start.IsZero() {
		facts = append(facts, "from "+date(r.start)+" to "+date(r.summary.Time))
	}
	if n := r.cells.allChanges; n > 0 && r.cell != "" {
		return append(facts, "first cell: "+r.cell, event.Count(n, "cell change"))
	} else if r.cell != "" {
		return append(facts, r.cell)
	}
	return facts
}

// warnings are faults of the radio, whether or not they have harmed a call.
func (r *Report) warnings() (warnings []string) {
	if share := r.series.clipped; share >= harmfulClip {
		warnings = append(warnings, fmt.Sprintf("Up to %.0f%% of the samples were at full scale: the gain is too high, or --format is wrong.", 100*share))
	}
	if removed := r.impairments.Removed(); removed != "" {
		warnings = append(warnings, "The handset found and removed "+removed+".")
	}
	if broken := r.impairments.Broken(); broken != "" {
		advice := " A lower --rate may help."
		if r.outage {
			advice = " Each outage of the source counts as one."
		}
		warnings = append(warnings, "The samples had "+broken+"."+advice)
	}
	return warnings
}

func (r *Report) leftOut() (notes []string) {
	s := &r.series
	if n := r.calls.leftOut; n > 0 {
		notes = append(notes, fmt.Sprintf("%s of %d. The page keeps %d, and prefers those that went badly.", event.Count(n, "call"), n+maxCalls, maxCalls))
	}
	if slices.ContainsFunc(r.calls.list, func(c *call) bool { return c.sound.cut }) {
		notes = append(notes, "Sound beyond two minutes of a call, or ten in all.")
	}
	if s.halvings > 0 {
		notes = append(notes, fmt.Sprintf("Detail over time: each point of a chart stands for %g s.", s.width()))
	}
	if r.cells.allChanges > maxChanges {
		notes = append(notes, fmt.Sprintf("The cell changes after the first %d.", maxChanges))
	}
	if r.cells.tooMany {
		notes = append(notes, fmt.Sprintf("The cells after the first %d. --measure saves all.", maxCells))
	}
	if n := r.ladder.leftOut; n > 0 {
		notes = append(notes, event.Count(n, "row")+" from the middle of the signalling. --pcap saves all of it.")
	}
	return notes
}

func (c *call) view() callView {
	v := callView{verdict: c.verdict(), Number: c.number, Title: c.title, Start: clock(c.steps[0].at), Facts: slices.Clone(c.facts)}
	if !c.date.IsZero() {
		v.Start = date(c.date) + " (" + v.Start + ")"
	}
	steps := slices.Clone(c.steps)
	if c.good > 0 {
		first := step{c.first, "first speech"}
		if c.first < c.begun {
			first.what += ", fetched from before the join"
		}
		steps = append(steps, first, step{c.last, "last speech"})
		heard := evidence{quality: c.quality}
		v.Facts = append(v.Facts, "SNR "+inDB(heard.snr()),
			fmt.Sprintf("%.1f%% of bits corrected", 100*float64(c.quality.Errors)/float64(max(c.quality.Bits, 1))))
		v.Caption = c.sound.caption()
		if len(c.sound.pcm) > 0 {
			v.Sound = c.sound.url
		}
	}
	if c.stepsLeftOut > 0 {
		v.Facts = append(v.Facts, event.Count(c.stepsLeftOut, "later move")+" left out")
	}
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(a.at, b.at) })
	for _, s := range steps {
		v.Steps = append(v.Steps, row{Time: clock(s.at), Title: s.what})
	}
	return v
}
