// Package iqfile reads IQ recordings as SDR programs save them. It peels off compression and containers
// while streaming, gathers what headers and names tell, and delivers samples in a [dsp.Format].
// A [Writer] saves SigMF.
package iqfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"time"

	"vbs-ms/dsp"
	"vbs-ms/hw/internal/driver"
	"vbs-ms/internal/support/safefile"
)

// Settings say how to understand the samples. A field that is zero is not known.
type Settings struct {
	Rate, Centre float64
	Format       dsp.Format
	Wanted       float64 // what the user asked for, where the radio was tuned beside it
}

// A File is an open recording.
type File struct {
	Label    string   // what to call it in a message
	Settings Settings // of what the last Read delivered

	stream   *stream  // of the samples as they are stored
	stored   encoding // of those; before settle, as the user gave it
	samples  io.Reader
	plain    *io.SectionReader // the same, if they can be read at any place
	failure  error             // of ReadAt
	advised  int64             // bytes that the system has been told to fetch
	opened   *os.File          // nil for standard input
	tuning   tuning
	dates    []dating // from the one that holds for the last Read on
	pos      int64    // bytes delivered
	lastRead int64    // pos, before the last Read
	notes    []string
	ended    bool
}

// A description is what a header or a file's name tells of the samples.
type description struct {
	rate, centre float64
	encoding     encoding
	start        time.Time
	unread       bool // there is a header, but it is taken for samples
}

// Open opens a recording, or standard input for "-". What it cannot learn stays zero in Settings.
func Open(name string, given Settings) (*File, error) { return open(name, given, encoding{}) }

// OpenAs is Open for a format by its name.
func OpenAs(name, format string, given Settings) (*File, error) {
	stored, err := parseEncoding(format)
	if err != nil {
		return nil, driver.Usagef("%v", err)
	}
	return open(name, given, stored)
}

func open(name string, given Settings, stored encoding) (*File, error) {
	f := &File{Label: strconv.Quote(name), Settings: given, stored: stored, tuning: tuning{given: given}}
	if name == "-" {
		f.Label = "standard input"
	}
	s, header, err := f.locate(name)
	if err == nil {
		err = f.settle(s, header, describeName(name))
		f.settleDate(header.start, name)
	}
	if err != nil {
		f.Close()
		return nil, f.withLabel(err)
	}
	return f, nil
}

// locate finds the samples and the header that belong to a name.
func (f *File) locate(name string) (*stream, description, error) {
	if name == "-" {
		return f.unwrap(fileStream(os.Stdin))
	}
	name = completeSigMF(name)
	if hasExtension(name, metaExtension) {
		return f.openByMetadata(name)
	}
	s, err := f.open(name)
	if err != nil {
		return nil, description{}, err
	}
	if hasExtension(unpackedName(name), dataExtension) {
		return f.openByDataset(s, name)
	}
	if header, err := f.detachedGNURadioHeader(name); err != nil || header != (description{}) {
		return s, header, err
	}
	return f.unwrap(s)
}

// open opens the file that holds the samples.
func (f *File) open(name string) (*stream, error) {
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return nil, errors.New("it is a directory: name a recording in it")
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	f.opened = file
	return fileStream(file), nil
}

// settle takes each setting from the first that gives it: the user, the header, the file's name, the data.
func (f *File) settle(s *stream, header, named description) error {
	if len(s.peek(1)) == 0 {
		return s.failure(errors.New("it is empty: there are no samples"))
	}
	f.Settings.Rate = f.choose("rate", "MS/s", f.Settings.Rate, header.rate, named.rate)
	if t := &f.tuning; len(t.ahead) > 0 && t.ahead[0].wanted == t.given.Centre {
		t.given.Centre, f.Settings.Centre = 0, 0 // the flag that the recording was made with, not its centre
	}
	f.Settings.Centre = f.choose("centre", "MHz", f.Settings.Centre, header.centre, named.centre)
	f.tuning.advance(&f.Settings, 0)

	stored := cmp.Or(header.encoding, named.encoding)
	given := cmp.Or(f.stored, native[f.Settings.Format])
	if given == (encoding{}) && header.encoding == (encoding{}) && !header.unread && isText(s.peek(sniffSize)) {
		return fmt.Errorf("it holds text, not samples: it begins %.32q", s.peek(sniffSize))
	}
	// A header knows more than a flag that agrees with it, such as the order of bytes.
	agrees := given.isNative() && given.format() == stored.format() || given.kind == stored.kind && given.size == stored.size
	if given != (encoding{}) && !agrees {
		if header.encoding != (encoding{}) {
			f.note("format %v as given, though the header says %v", given, header.encoding)
		}
		stored = given
	}
	switch {
	case stored == encoding{}:
		stored = native[guessStream(s)]
		if stored != (encoding{}) {
			f.note("format worked out from the data: %v", stored)
		}
	case stored.isNative() && (s.size >= 0 || s.reopen != nil): // checking the format against the data would delay a live pipe
		if seen := guess(s.peek(guessWindow)); seen != 0 && seen != stored.format() {
			f.note("read as %v, but the data look like %v: if nothing is found, try --format %[2]v", stored, seen)
		}
	}
	f.Settings.Format, f.stream, f.stored = stored.format(), s, stored
	f.samples = transcode(s, stored)
	if section, ok := s.r.(*io.SectionReader); ok && stored.isNative() {
		f.plain = io.NewSectionReader(section, s.pos, s.remaining())
		f.samples = f.plain
	}
	return nil
}

// Peek returns the first n samples as Read will give them, or as many as there are.
func (f *File) Peek(n int) []byte {
	stored := f.stream.peek(2 * f.stored.size * n)
	if f.stored.isNative() {
		return stored
	}
	return f.stored.convert(nil, slices.Clone(stored[:len(stored)-len(stored)%f.stored.size]))
}

// SetFoundRate takes in a rate that the samples have shown.
func (f *File) SetFoundRate(rate float64) {
	f.Settings.Rate = rate
	f.note("rate worked out from the data: %.10g MS/s", rate/1e6)
	if f.plain != nil {
		f.stream = nil // and with it what was peeked
	}
}

func (f *File) choose(what, unit string, given, header, named float64) float64 {
	switch {
	case given != 0 && header != 0 && given != header:
		f.note("%s %.10g %s as given, though the header says %.10g %[3]s", what, given/1e6, unit, header/1e6)
	case given == 0 && header == 0 && named != 0:
		f.note("%s taken from the file's name: %.10g %s", what, named/1e6, unit)
	}
	return cmp.Or(given, header, named)
}

// Read reads the bytes of samples, up to the next retune or date at most.
// A recording that was cut short gives what it holds, and a note.
func (f *File) Read(p []byte) (int, error) {
	if f.ended {
		return 0, io.EOF
	}
	return f.account(f.samples.Read(p[:f.untilChange(len(p))]))
}

func (f *File) untilChange(n int) int {
	size := int64(f.Settings.Format.Size())
	if i := slices.IndexFunc(f.dates, func(d dating) bool { return d.sample > f.pos/size }); i >= 0 {
		n = int(min(int64(n), f.dates[i].sample*size-f.pos))
	}
	if i := slices.IndexFunc(f.tuning.ahead, func(r retune) bool { return r.sample > f.pos/size }); i >= 0 {
		n = int(min(int64(n), f.tuning.ahead[i].sample*size-f.pos))
	}
	return n
}

// account counts the bytes that a Read gave, and turns its error into a note or a message.
func (f *File) account(n int, err error) (int, error) {
	if n > 0 {
		sample := f.pos / int64(f.Settings.Format.Size())
		f.tuning.advance(&f.Settings, sample)
		for len(f.dates) > 1 && f.dates[1].sample <= sample {
			f.dates = f.dates[1:]
		}
		f.lastRead = f.pos
		f.pos += int64(n)
	}
	switch {
	case err == nil:
		return n, nil
	case errors.Is(err, io.ErrUnexpectedEOF):
		f.note("%s is truncated: it was read as far as it goes", f.Label)
	case !errors.Is(err, io.EOF):
		return n, f.withLabel(err)
	}
	f.ended = true
	return n, io.EOF
}

// Close closes the recording, but leaves standard input open.
func (f *File) Close() error {
	if f.opened == nil {
		return nil
	}
	return f.opened.Close()
}

// Notes returns the lines for the user that it has not returned before.
func (f *File) Notes() []string {
	notes := f.notes
	f.notes = nil
	return notes
}

func (f *File) note(format string, args ...any) {
	if line := fmt.Sprintf(format, args...); !slices.Contains(f.notes, line) {
		f.notes = append(f.notes, line)
	}
}

func (f *File) withLabel(err error) error {
	return fmt.Errorf("%s: %w", f.Label, safefile.WithoutPath(err))
}
