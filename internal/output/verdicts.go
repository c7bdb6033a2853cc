package output

import (
	"fmt"
	"io"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output/expect"
)

// A judge is a Writer that holds the run against what is expected, and prints the verdicts at the summary.
type judge struct {
	*expect.Judge
	out      io.Writer
	verdicts expect.Verdicts // nil before the summary
	seconds  float64
}

func (j *judge) Write(e event.Event) (err error) {
	j.Take(e)
	switch e := e.(type) {
	case *event.Skip:
		if !e.Followed {
			j.Obstructed(e.Call, describeSkip(e))
		}
	case *event.Elsewhere:
		j.Obstructed(e.Call, describeElsewhere(e))
	case *event.Summary:
		j.verdicts, j.seconds = j.Verdicts(), e.Length
		_, err = fmt.Fprint(j.out, "\n"+j.verdicts.Table())
	}
	return err
}

// FellShort tells whether the run has ended without meeting what was expected.
func (o *Outputs) FellShort() bool { return o.judge.verdicts.Failures() > 0 }

// connectJudge starts --expect and --junit.
func (o *Outputs) connectJudge() {
	if o.options.Expected == nil {
		return
	}
	o.judge = judge{Judge: expect.NewJudge(o.options.Expected), out: o.forPeople}
	o.add("--expect", &o.judge, nil)
	if o.junit != "" {
		o.add(fmt.Sprintf("--junit %q", o.options.JUnit), nil, o.saveJUnit)
	}
}

// saveJUnit writes nothing for a command that was refused before it listened.
func (o *Outputs) saveJUnit() error {
	if o.judge.verdicts == nil {
		return nil
	}
	data, err := o.judge.verdicts.JUnit(o.options.Source, o.judge.seconds, o.failure)
	if err != nil {
		return err
	}
	return o.saveWhole(o.junit, o.options.JUnit, data)
}
