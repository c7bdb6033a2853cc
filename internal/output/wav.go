package output

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"vbs-ms/audio"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/safefile"
	"vbs-ms/internal/support/spool"
)

// A filing creates the file for a call.
type filing func(*callFile) (*os.File, error)

// inFolder files each call as NAME-N.wav, or with a codec's extension, with the first N that is free.
func inFolder(folder string) filing {
	return func(c *callFile) (*os.File, error) {
		for n := 1; ; n++ {
			file, err := safefile.CreateNew(filepath.Join(folder, fmt.Sprintf("%s-%d.%s", c.name, n, cmp.Or(c.extension, "wav"))), 0o666)
			if !errors.Is(err, fs.ErrExist) {
				return file, err
			}
		}
	}
}

// wavFiles saves each call in a file, which is begun once the call's codec is audible. Time with another codec after
// that is silence. A failure costs only the call that meets it.
type wavFiles struct {
	create filing
	live   bool
	open   map[event.Subject]*callFile

	// One of these is told of each file; if live, perhaps on another goroutine.
	saved  func(*event.Saved)
	failed func(error)

	finishing sync.WaitGroup
	closing   chan struct{}
}

// A callFile is a call that is being saved.
type callFile struct {
	name  string      // REFERENCE, or call-NUMBER
	first event.Event // a Join or a Connect
	// describe may be set by the filing. It is called at the end of the call, and its result once the file is closed.
	describe func(last event.Event, seconds float64) func(whole bool) error

	file    *os.File     // nil until it is begun
	queue   *spool.Spool // nil unless live
	sound   *audio.WAVWriter
	samples int64
	err     error // which has been told

	frames    *callFile // nil until there is one to keep
	extension string    // set in such a file, which has no sound
}

func newWAVFiles(create filing, live bool) *wavFiles {
	return &wavFiles{create: create, live: live, open: map[event.Subject]*callFile{}, closing: make(chan struct{})}
}

func (w *wavFiles) take(e event.Event) {
	switch e := e.(type) {
	case *event.Join:
		c := &callFile{name: fmt.Sprint(e.Reference), first: new(*e)}
		w.open[event.SubjectOf(e)] = c
		if e.Codec.Audible() {
			w.check(c, w.begin(c))
		}
	case *event.Connect:
		c := &callFile{name: "call-" + partyInFileName(e.Line), first: new(*e)}
		w.open[event.SubjectOf(e)] = c
		w.check(c, w.begin(c))
	case *event.Speech:
		if c := w.open[event.SubjectOf(e)]; c != nil && c.err == nil {
			w.check(c, w.add(c, e))
			w.keepFrame(c, &e.Frame)
		}
	case *event.Leave, *event.Clear:
		w.finish(event.SubjectOf(e), e)
	}
}

func (w *wavFiles) check(c *callFile, err error) {
	if err != nil {
		c.err = err
		w.failed(err)
	}
}

func (w *wavFiles) add(c *callFile, e *event.Speech) error {
	if c.file == nil {
		if !e.Frame.Codec.Audible() {
			return nil
		}
		if err := w.begin(c); err != nil {
			return err
		}
	}
	c.samples += int64(len(e.PCM))
	return c.sound.Write(e.PCM[:])
}

func (w *wavFiles) begin(c *callFile) (err error) {
	if c.file, err = w.create(c); err != nil {
		return err
	}
	to := io.WriterAt(c.file)
	if w.live {
		c.queue = spool.New(c.file, spoolBytes)
		to = c.queue
	}
	if c.extension == "" {
		c.sound, err = audio.NewWAVWriter(to)
	}
	return err
}

// finish ends a call's files, if it has any. A live receiver does not wait for that, so the disk may take until the program ends.
func (w *wavFiles) finish(call event.Subject, last event.Event) {
	c := w.open[call]
	delete(w.open, call)
	for ; c != nil; c = c.frames {
		if c.file != nil {
			w.finishFile(call, c, last)
		}
	}
}

func (w *wavFiles) finishFile(call event.Subject, c *callFile, last event.Event) {
	if c.err == nil && c.sound != nil {
		w.check(c, c.sound.Flush())
	}
	describe := func(bool) error { return nil }
	if c.describe != nil {
		describe = c.describe(last, float64(c.samples)/audio.SampleRate)
	}
	end := func() {
		err := cmp.Or(c.err, c.close())
		err = cmp.Or(err, describe(err == nil))
		if err == nil {
			w.saved(&event.Saved{Path: c.file.Name(), Reference: call.Reference, Line: call.Line})
		} else if c.err == nil {
			w.failed(err)
		}
	}
	if !w.live {
		end()
		return
	}
	w.finishing.Go(func() {
		select {
		case <-c.queue.Finish():
		case <-w.closing:
		}
		end()
	})
}

func (c *callFile) close() (err error) {
	if c.queue != nil {
		err = c.queue.Close()
	}
	return cmp.Or(err, c.file.Close())
}

func (w *wavFiles) flush() error {
	for _, c := range w.open {
		if c.sound != nil && c.err == nil {
			w.check(c, c.sound.Flush())
		}
	}
	return nil
}

// close ends the files that are still open, and waits for all.
func (w *wavFiles) close(now event.Stamp) {
	for call := range w.open {
		w.finish(call, &event.Warning{Stamp: now}) // any event without fields of its own
	}
	close(w.closing)
	w.finishing.Wait()
}
