package output

import (
	"bytes"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output/report"
)

// Ended tells the report which error has ended the run, if any.
func (o *Outputs) Ended(err error) {
	if err != nil {
		o.failure = err.Error()
	}
}

func (o *Outputs) reportPage() ([]byte, error) {
	run := report.Run{Source: o.options.Source, Failure: o.failure, Verdicts: o.verdicts, LevelOffset: o.options.LevelOffset}
	if !o.Diagnosis.HadOwnCall() && o.Diagnosis.summary.Progress != event.SpeechHeard {
		run.Silence = o.Diagnosis.Explain()
	} else {
		run.Absences = o.Diagnosis.Absences()
	}
	var page bytes.Buffer
	err := o.report.Write(&page, run)
	return page.Bytes(), err
}
