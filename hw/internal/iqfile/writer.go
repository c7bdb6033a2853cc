package iqfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"vbs-ms/dsp"
	"vbs-ms/internal/support/safefile"
)

// maxCapturesWritten keeps the metadata within what is read back.
const maxCapturesWritten = 50_000

var datatypes = map[dsp.Format]string{
	dsp.CU8: "cu8", dsp.CS8: "ci8", dsp.CS16: "ci16_le", dsp.CF32: "cf32_le", dsp.CF64: "cf64_le",
}

// A Capture describes the samples from Start on.
type Capture struct {
	Start  int64     `json:"core:sample_start"`
	Index  int64     `json:"core:global_index"` // Start, had no samples been left out
	Centre float64   `json:"core:frequency,omitzero"`
	Time   time.Time `json:"core:datetime,omitzero"` // in UTC
	Wanted float64   `json:"vbs:wanted_frequency,omitzero"`
}

// A Writer saves a SigMF recording. At every moment the metadata on disk describe all the samples there.
// Begin and Written do not wait for the disk, and may be called during a Write.
type Writer struct {
	Name string // of the samples' file

	settings Settings
	meta     string
	data     *os.File
	written  atomic.Int64 // bytes
	saved    []Capture

	mu      sync.Mutex
	pending []Capture // those that Write has not come to
}

// IsArchiveName reports whether name is that of a SigMF archive, in place of which Create writes two files.
func IsArchiveName(name string) bool { return hasExtension(name, archiveExtension) }

// Create starts a recording, given its base name or that of one of its files. It overwrites nothing.
func Create(name string, s Settings) (*Writer, error) {
	base := name
	for _, extension := range []string{dataExtension, metaExtension, archiveExtension} {
		if hasExtension(name, extension) {
			base = stem(name, extension)
		}
	}
	switch _, last := filepath.Split(base); {
	case last == "" || last == "." || last == ".." || base == "-":
		return nil, errors.New("a recording needs a name for its two files, such as call")
	case datatypes[s.Format] == "" || s.Rate <= 0:
		return nil, errors.New("the source's rate or format is not known")
	}
	w := &Writer{
		Name:     base + dataExtension,
		settings: s,
		meta:     base + metaExtension,
		saved:    []Capture{{Centre: s.Centre, Wanted: s.Wanted}},
	}
	meta, err := createNew(w.meta)
	if err != nil {
		return nil, err
	}
	if err = cmp.Or(meta.Close(), w.replaceMetadata()); err == nil {
		w.data, err = createNew(w.Name)
	}
	if err != nil {
		return nil, errors.Join(safefile.WithoutPath(err), os.Remove(w.meta))
	}
	return w, nil
}

func createNew(name string) (*os.File, error) {
	file, err := safefile.CreateNew(name, 0o666)
	switch {
	case errors.Is(err, fs.ErrExist):
		return nil, fmt.Errorf("%q: %w: choose another name, or delete that recording", name, fs.ErrExist)
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no folder %q", filepath.Dir(name))
	}
	return file, safefile.WithoutPath(err)
}

// Begin announces a capture, before its first sample is written. It replaces one with the same start.
func (w *Writer) Begin(c Capture) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.pending = withCapture(w.pending, c)
}

func withCapture(list []Capture, c Capture) []Capture {
	if n := len(list); n > 0 && list[n-1].Start == c.Start {
		list = list[:n-1]
	}
	return append(list, c)
}

// Written returns the number of samples on disk.
func (w *Writer) Written() int64 { return w.written.Load() / int64(w.settings.Format.Size()) }

// Write appends samples, once the metadata have every capture that begins among them.
func (w *Writer) Write(p []byte) (int, error) {
	if w.takeCaptures(w.written.Load() + int64(len(p))) {
		if err := w.replaceMetadata(); err != nil {
			return 0, safefile.WithoutPath(err)
		}
	}
	n, err := w.data.Write(p)
	w.written.Add(int64(n))
	return n, safefile.WithoutPath(err)
}

// takeCaptures moves the captures that begin before a byte from pending to saved, and reports if there were any.
func (w *Writer) takeCaptures(end int64) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	n := 0
	for ; n < len(w.pending) && w.pending[n].Start*int64(w.settings.Format.Size()) < end; n++ {
		w.saved = withCapture(w.saved, w.pending[n])
	}
	w.pending = slices.Delete(w.pending, 0, n)
	return n > 0
}

func (w *Writer) replaceMetadata() error {
	if len(w.saved) > maxCapturesWritten {
		return fmt.Errorf("it has reached the limit of %d retunes and gaps", maxCapturesWritten)
	}
	type object = map[string]any
	text, err := json.MarshalIndent(struct {
		Global      object    `json:"global"`
		Captures    []Capture `json:"captures"`
		Annotations [0]object `json:"annotations"`
	}{
		Global: object{
			"core:version":     "1.2.0",
			"core:datatype":    datatypes[w.settings.Format],
			"core:sample_rate": w.settings.Rate,
			"core:recorder":    "vbs-ms",
			"core:extensions":  []object{{"name": "vbs", "version": "1.0.0", "optional": true}},
		},
		Captures: w.saved,
	}, "", "  ")
	if err != nil {
		return err
	}
	return safefile.Replace(w.meta, append(text, '\n'), 0o666)
}

// Close ends the recording. It cuts off the part of a sample that a full disk may have left.
func (w *Writer) Close() (err error) {
	if whole := w.Written() * int64(w.settings.Format.Size()); whole < w.written.Load() {
		err = w.data.Truncate(whole)
	}
	return safefile.WithoutPath(cmp.Or(err, w.data.Close()))
}

// Discard is Close, and then removes both files.
func (w *Writer) Discard() error { return errors.Join(w.Close(), os.Remove(w.Name), os.Remove(w.meta)) }
