// Package output holds the readers of the handset's event stream: text, JSON, pcap, speech frames, WAV files, the
// report and the speaker. Outputs runs those that the user asks for.
package output

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"vbs-ms/audio"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output/archive"
	"vbs-ms/internal/output/expect"
	"vbs-ms/internal/output/report"
	"vbs-ms/internal/support/cli"
	"vbs-ms/internal/support/spool"
)

// A Writer turns the events that it cares for into output. It need not check its writes to a stream: the stream's
// buffer keeps a failure until Outputs flushes it.
type Writer func(event.Event)

// Outputs gives each event to several Writers. One that fails is dropped and the user is told, once.
//
// Its steps are Open, Connect, Begin and Close. Open does all that may have to wait, and so comes before a radio
// is started. No existing file is changed before Begin, so a command can be refused until then.
type Outputs struct {
	Diagnosis Diagnosis

	options    Options
	files      []*recordFile
	wholeFiles []*wholeFile
	speaker    *audio.Speaker
	silence    error           // why there is no speaker
	report     *report.Report  // nil unless one is wanted
	verdicts   expect.Verdicts // nil before the summary, and unless something is expected
	failure    string          // that has ended the run
	status     *status         // nil unless progress can be shown

	stderr    io.Writer
	forPeople io.Writer         // standard output, unless that has data
	sinks     []*sink           // closed last to first
	notify    func(event.Event) // in place of stderr, unless it is nil
	flushed   float64
	now       event.Stamp // of the last event

	archive   *archive.Archive // nil unless one is wanted
	callFiles []*wavFiles
	saved     savedQueue

	stopped atomic.Bool
	unread  atomic.Bool // the reader of standard output or error has quit
	lossy   atomic.Bool // an output has lost something, but goes on
}

// A sink is a Writer, what it writes to, or both.
type sink struct {
	name   string
	writer Writer
	flush  func() error
	close  func() error
	failed atomic.Bool
}

func (o *Outputs) add(name string, w Writer, closer func() error) *sink {
	out := &sink{name: name, writer: w, close: closer}
	o.sinks = append(o.sinks, out)
	return out
}

// addStream puts a buffer between a Writer and its stream.
func (o *Outputs) addStream(name string, stream io.Writer, newWriter func(io.Writer) Writer, closer func() error) *sink {
	buffer := bufio.NewWriterSize(stream, 16<<10)
	out := o.add(name, newWriter(buffer), closer)
	out.flush = buffer.Flush
	return out
}

// flushSeconds is how much of the stream a killed process loses at most.
const flushSeconds = 0.25

// Write hands an event to every Writer, and flushes them now and then and at the end.
func (o *Outputs) Write(e event.Event) {
	if _, last := e.(*event.Summary); last {
		o.closeCalls()
	}
	o.now = *e.When()
	if !event.InJSON(e) {
		o.now.FN = nil // it may be reused
	}
	o.write(e)
	o.TellSaved()
}

func (o *Outputs) write(e event.Event) {
	flush := event.InJSON(e) || e.When().Seconds >= o.flushed+flushSeconds
	if flush {
		o.flushed = e.When().Seconds
	}
	for _, out := range o.sinks {
		if out.writer == nil || out.failed.Load() {
			continue
		}
		out.writer(e)
		if flush && out.flush != nil {
			o.check(out, out.flush())
		}
	}
}

// check drops a sink that has met an error. It may be called from any goroutine.
func (o *Outputs) check(out *sink, err error) {
	if err == nil {
		return
	}
	if !o.options.Live {
		o.stopped.Store(true)
	}
	if out.failed.Swap(true) {
		return
	}
	if o.Stopped() {
		o.Warn("%s: %v", out.name, err)
	} else {
		o.Warn("%s: %v; going on without it", out.name, err)
	}
}

// Failed tells whether a failed output should end the run at once. Any does if the source is a file, which can be read
// again. A live run goes on.
func (o *Outputs) Failed() bool { return o.stopped.Load() }

// Stopped tells whether the run should end: if it has Failed, or if the reader of its output has quit.
func (o *Outputs) Stopped() bool { return o.Failed() || o.unread.Load() }

// Warn prints a note on standard error. It may be called from any goroutine, between Connect and Close.
func (o *Outputs) Warn(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if o.notify != nil {
		o.notify(&event.Warning{Text: text})
	} else {
		fmt.Fprint(o.stderr, cli.Message(o.options.Program, text))
	}
}

// Close returns [cli.ErrTold] if any output has failed.
func (o *Outputs) Close() (err error) {
	o.stopped.Store(true)
	o.closeCalls()
	for _, out := range slices.Backward(o.sinks) {
		if out.close != nil {
			o.check(out, out.close())
		}
		if out.failed.Load() || o.lossy.Load() {
			err = cli.ErrTold
		}
	}
	for _, f := range o.files {
		f.abandon()
	}
	if o.speaker != nil {
		_ = o.speaker.Close() // Play has told of a failure
	}
	return err
}

// spoolBytes may wait for each live output: four minutes of sound, or ten of pcap.
const spoolBytes = 4 << 20

// queue keeps a slow disk or terminal from holding up a live receiver. drain waits until all is written.
func (o *Outputs) queue(w io.Writer) (queued io.Writer, drain func() error) {
	if !o.options.Live {
		return w, func() error { return nil }
	}
	s := spool.New(w, spoolBytes)
	return s, s.Close
}
