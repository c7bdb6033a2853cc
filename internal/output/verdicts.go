package output

import (
	"fmt"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output/expect"
)

// connectJudge holds the run against what is expected, and prints the verdicts at the summary.
func (o *Outputs) connectJudge() {
	judge, out := expect.NewJudge(o.options.Expected), o.add("--expect", nil, nil)
	out.writer = func(e event.Event) {
		judge.Take(e)
		if _, last := e.(*event.Summary); last {
			o.verdicts = judge.Verdicts()
			_, err := fmt.Fprint(o.forPeople, "\n"+o.verdicts.Table())
			o.check(out, err)
		}
	}
}

// FellShort tells whether the run has ended without meeting what was expected.
func (o *Outputs) FellShort() bool { return o.verdicts.Failures() > 0 }

func (o *Outputs) junit() ([]byte, error) {
	return o.verdicts.JUnit(o.options.Source, o.Diagnosis.summary.Length, o.failure)
}
