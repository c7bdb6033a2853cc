package output

import (
	"bytes"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output/report"
)

// A reportFile is a Writer that gathers a report, and writes it at the end.
type reportFile struct {
	file   wholeFile
	report report.Report
}

func (f *reportFile) Write(e event.Event) error {
	f.report.Take(e)
	if skip, ok := e.(*event.Skip); ok && !skip.Followed {
		f.report.Skipped(skip, describeSkip(skip))
	}
	return nil
}

// Ended tells the report which error has ended the run, if any.
func (o *Outputs) Ended(err error) {
	if err != nil {
		o.failure = err.Error()
	}
}

// saveReport writes nothing for a command that was refused before it listened.
func (o *Outputs) saveReport() error {
	if !o.report.report.Complete() {
		return nil
	}
	run := report.Run{Source: o.options.Source, Failure: o.failure, Verdicts: o.judge.verdicts, LevelOffset: o.options.LevelOffset}
	if !o.Diagnosis.HadOwnCall() && o.Diagnosis.summary.Progress != event.SpeechHeard {
		run.Silence = o.Diagnosis.Explain()
	} else {
		run.Absences = o.Diagnosis.Absences()
	}
	var page bytes.Buffer
	if err := o.report.report.Write(&page, run); err != nil {
		return err
	}
	return o.saveWhole(o.report.file, o.options.Report, page.Bytes())
}
