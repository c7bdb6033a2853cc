package hw

import (
	"errors"
	"fmt"
	"io"
	"time"

	"vbs-ms/dsp"
	"vbs-ms/hw/internal/driver"
	"vbs-ms/hw/internal/iqfile"
	"vbs-ms/internal/support/spool"
	"vbs-ms/internal/support/walltime"
)

// recordBacklog is how many bytes of a radio's samples may wait for the disk.
const recordBacklog = 16 << 20

// ErrNoted is wrapped in an error of Close that a note has told already.
var ErrNoted = errors.New("told in a note")

// Record returns a Source that delivers what source does, and saves it as the SigMF recording NAME.sigmf-data
// and NAME.sigmf-meta. The name is NAME or one of those two; neither file may exist. Closing the result closes
// source; if Record fails, source stays open.
//
// A source with a method Tune(float64) error is live, and the result has that method too. It never waits for
// the disk: samples for which the disk is too slow are left out of the recording, with a note.
// If the disk fails, the recording ends with a note, Read goes on, and Close returns the error, with [ErrNoted].
func Record(source Source, name string) (Source, error) {
	w, err := createRecording(name, source.Settings())
	if err != nil {
		return nil, err
	}
	var notes []string
	if iqfile.IsArchiveName(name) {
		notes = []string{fmt.Sprintf("recording to %q and its .sigmf-meta: an archive would not survive a crash", w.Name)}
	}
	return newRecorder(source, w, w.Name, notes), nil
}

// CheckRecord returns the error that [Record] would for a name, before there is a source. It leaves no file.
func CheckRecord(name string) error {
	w, err := createRecording(name, Settings{Rate: 1, Format: dsp.CU8})
	if err != nil {
		return err
	}
	return w.Discard()
}

func createRecording(name string, s Settings) (*iqfile.Writer, error) {
	w, err := iqfile.Create(name, iqfile.Settings(s))
	if err != nil {
		return nil, fmt.Errorf("cannot record to %q: %w", name, err)
	}
	return w, nil
}

// A recording is where a recorder's samples end up. It is an [iqfile.Writer].
type recording interface {
	io.WriteCloser
	Begin(iqfile.Capture)
	Written() int64
}

type retuner interface{ Tune(hz float64) error }

type liveRecorder struct {
	*recorder
	retuner
}

type recorder struct {
	Source
	file  recording
	name  string
	spool *spool.Spool // before file, if the source is live
	sink  io.Writer    // the first of the two

	split   []byte // the start of a sample that a Read ended in; its capacity is one sample
	capture iqfile.Capture
	date    walltime.Mark // the source's latest
	dated   bool          // the capture has that
	read    int64         // bytes
	seen    int64         // samples
	kept    int64
	behind  bool // samples are being left out
	notes   []string
	err     error // why the recording has stopped
}

func newRecorder(source Source, file recording, name string, notes []string) Source {
	r := &recorder{Source: source, file: file, sink: file, name: name, notes: notes}
	r.split = make([]byte, 0, source.Settings().Format.Size())
	if radio, ok := source.(retuner); ok {
		r.spool = spool.New(file, recordBacklog)
		r.sink = r.spool
		return liveRecorder{r, radio}
	}
	return r
}

func (r *recorder) Read(p []byte) (int, error) {
	n, err := r.Source.Read(p)
	if date := (walltime.Mark{At: r.length(r.read), Time: r.Time()}); n > 0 && !r.date.Explains(date) {
		r.date, r.dated = date, false
	}
	r.read += int64(n)
	data, size := p[:n], cap(r.split)
	if len(r.split) > 0 {
		rest := min(size-len(r.split), len(data))
		r.split, data = append(r.split, data[:rest]...), data[rest:]
		if len(r.split) < size {
			return n, err
		}
		r.save(r.split)
	}
	whole := len(data) - len(data)%size
	r.save(data[:whole])
	r.split = append(r.split[:0], data[whole:]...)
	return n, err
}

// Time implements [Dated].
func (r *recorder) Time() time.Time {
	if source, ok := r.Source.(Dated); ok {
		return source.Time()
	}
	return time.Time{}
}

func (r *recorder) length(bytes int64) time.Duration {
	return walltime.Length(bytes, r.Settings().Rate*float64(cap(r.split)))
}

// save records whole samples, or leaves them out.
func (r *recorder) save(samples []byte) {
	if len(samples) == 0 || r.err != nil {
		return
	}
	size := int64(cap(r.split))
	count := int64(len(samples)) / size
	// Going on as soon as there is any room would cut the recording into stretches too short to decode.
	if r.behind && (r.kept-r.file.Written())*size > recordBacklog/2 {
		samples = nil // which still asks the spool for an error
	} else {
		r.mark()
	}
	switch _, err := r.sink.Write(samples); {
	case errors.Is(err, spool.ErrFull):
		r.behind = true
		r.notes = append(r.notes, fmt.Sprintf("the disk is too slow for %q: samples are left out of it from %.1f s on",
			r.name, r.seconds(r.seen)))
	case err != nil:
		r.fail(err)
		r.notes, r.err = append(r.notes, r.err.Error()), driver.Errorf(ErrNoted, "%w", r.err)
	case samples != nil:
		r.behind = false
		r.kept += count
	}
	r.seen += count
}

// mark begins a capture at the next sample, unless that continues the last one.
func (r *recorder) mark() {
	s := r.Settings()
	if r.seen > 0 && !r.behind && r.dated && s.Centre == r.capture.Centre && s.Wanted == r.capture.Wanted {
		return
	}
	r.capture = iqfile.Capture{Start: r.kept, Index: r.seen, Centre: s.Centre, Wanted: s.Wanted}
	r.capture.Time, r.dated = r.date.TimeAt(r.length(r.seen*int64(cap(r.split)))).UTC(), true
	if r.capture.Time.IsZero() && r.spool != nil {
		r.capture.Time = time.Now().UTC().Truncate(time.Millisecond)
	}
	r.file.Begin(r.capture)
}

func (r *recorder) fail(err error) {
	if r.err == nil && err != nil {
		r.err = fmt.Errorf("the recording %q stopped after %.1f s: %w", r.name, r.seconds(r.file.Written()), err)
	}
}

func (r *recorder) seconds(samples int64) float64 { return float64(samples) / r.Settings().Rate }

func (r *recorder) Notes() []string {
	notes := append(r.Source.Notes(), r.notes...)
	r.notes = nil
	return notes
}

func (r *recorder) Close() error {
	err := r.Source.Close()
	if r.spool != nil {
		r.fail(r.spool.Close())
	}
	r.fail(r.file.Close())
	return errors.Join(err, r.err)
}
