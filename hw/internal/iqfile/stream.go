package iqfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// A stream is a reader that can look ahead. Once the bytes looked at are used up, Read goes straight
// to the reader below.
type stream struct {
	r     io.Reader // an *io.SectionReader if the stream is a stretch of a file as it stands
	store []byte    // holds ahead
	ahead []byte
	err   error // what r gave after ahead

	pos  int64
	size int64 // -1 unless it is known

	// reopen gives the same bytes from an offset on, in a stream of their own. It is nil for a pipe.
	reopen func(offset int64) (*stream, error)
}

func newStream(r io.Reader, size int64) *stream { return &stream{r: r, size: size} }

// fileStream reads a file from where it stands, which for standard input need not be the start.
func fileStream(file *os.File) *stream {
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		if start, err := file.Seek(0, io.SeekCurrent); err == nil {
			return sectionStream(cachedFirst(file), start, info.Size()-start)
		}
	}
	return newStream(file, -1)
}

func sectionStream(r io.ReaderAt, start, size int64) *stream {
	size = max(size, 0)
	s := newStream(io.NewSectionReader(r, start, size), size)
	s.reopen = func(offset int64) (*stream, error) { return sectionStream(r, start+offset, size-offset), nil }
	return s
}

func (s *stream) Read(p []byte) (n int, err error) {
	if len(s.ahead) > 0 {
		n = copy(p, s.ahead)
		s.drop(n)
		return n, nil
	}
	if s.err == nil {
		n, s.err = s.r.Read(p)
		s.pos += int64(n)
	}
	return n, s.err
}

// peek returns the next n bytes, or as many as there are. They are valid until the next peek.
func (s *stream) peek(n int) []byte {
	if cap(s.ahead) < n && s.err == nil {
		s.store = append(slices.Grow(s.store[:0], n), s.ahead...)
		s.ahead = s.store
	}
	for len(s.ahead) < n && s.err == nil {
		var got int
		got, s.err = s.r.Read(s.ahead[len(s.ahead):n])
		s.ahead = s.ahead[:len(s.ahead)+got]
	}
	return s.ahead[:min(n, len(s.ahead))]
}

// drop passes over n bytes that peek has returned.
func (s *stream) drop(n int) {
	s.ahead = s.ahead[n:]
	s.pos += int64(n)
}

// skip passes over n bytes and reports whether there were as many.
func (s *stream) skip(n int64) bool {
	_, err := io.CopyN(io.Discard, s, n)
	return err == nil
}

// failure explains why bytes were missing: by the reader's own error, or else by atEnd.
func (s *stream) failure(atEnd error) error {
	switch {
	case s.err == nil || errors.Is(s.err, io.EOF):
		return atEnd
	case errors.Is(s.err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%w (the file is truncated)", atEnd)
	}
	return s.err
}

// remaining returns the number of bytes yet to be read, or -1.
func (s *stream) remaining() int64 {
	if s.size < 0 {
		return -1
	}
	return s.size - s.pos
}

// segments reads the stretches of samples that lie between a container's headers.
type segments struct {
	s    *stream
	left int64 // of this stretch

	// next moves s to the next stretch and returns its length, or toEnd. It returns io.EOF after the last.
	next func() (int64, error)
}

// toEnd is the length of a stretch that lasts as long as the stream does.
const toEnd = -1

func (g *segments) Read(p []byte) (n int, err error) {
	for g.left == 0 {
		g.left, err = g.next()
		if err != nil {
			return 0, err
		}
	}
	if g.left == toEnd {
		return g.s.Read(p)
	}
	n, err = g.s.Read(p[:min(int64(len(p)), g.left)])
	g.left -= int64(n)
	if g.left > 0 && errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// withoutTail returns all of s but its last n bytes.
func withoutTail(s *stream, n int) *stream {
	switch {
	case n == 0:
		return s
	case s.size >= 0:
		size := max(s.remaining()-int64(n), 0)
		return newStream(io.LimitReader(s, size), size)
	}
	return newStream(&tailKeeper{s, n}, -1)
}

// A tailKeeper stays a number of bytes short of the end of a stream whose size is not known.
type tailKeeper struct {
	s    *stream
	tail int
}

func (t *tailKeeper) Read(p []byte) (int, error) {
	free := len(t.s.peek(len(p)+t.tail)) - t.tail
	if free <= 0 {
		return 0, t.s.err
	}
	return t.s.Read(p[:free])
}
