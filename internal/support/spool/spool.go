// Package spool keeps a slow disk or terminal from holding up a live receiver. Writes wait in a bounded queue,
// and a goroutine carries them out in order.
package spool

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"
	"time"
)

// ErrFull refuses a write for which the queue has no room. None of it is written, and a later one may fit.
var ErrFull = errors.New("the output does not keep up")

// writeTimeout is how long Close waits for one real write.
const writeTimeout = 2 * time.Second

// A Spool is a writer that never waits. It is safe for concurrent use.
type Spool struct {
	w     io.Writer
	limit int

	work     sync.Cond     // the queue has grown, or Close was called
	progress chan struct{} // a real write has returned
	done     chan struct{} // closed when the goroutine has ended
	drained  func() error  // waits only once

	mu      sync.Mutex
	queue   queue
	waiting int // bytes taken and not yet written
	closed  bool
	err     error
}

// New returns a Spool in which up to limit bytes can wait for w. It takes that memory only as it is needed.
// A write of up to 4 KiB, such as a line or a packet, reaches w in one piece. Close must be called.
func New(w io.Writer, limit int) *Spool {
	s := &Spool{
		w:        w,
		limit:    limit,
		progress: make(chan struct{}, 1),
		done:     make(chan struct{}),
	}
	s.work.L, s.drained = &s.mu, sync.OnceValue(s.drain)
	go s.run()
	return s
}

// Write queues a copy of p. It fails with [ErrFull], or with the error of an earlier real write,
// after which nothing more is written.
func (s *Spool) Write(p []byte) (int, error) { return s.put(p, appended) }

// WriteAt is like Write, and keeps its place among the Writes. The real writer must be an [io.WriterAt].
func (s *Spool) WriteAt(p []byte, offset int64) (int, error) {
	if _, ok := s.w.(io.WriterAt); !ok {
		return 0, fmt.Errorf("writing at an offset: %w", errors.ErrUnsupported)
	}
	if offset < 0 {
		return 0, fmt.Errorf("writing at offset %d: %w", offset, fs.ErrInvalid)
	}
	return s.put(p, offset)
}

func (s *Spool) put(p []byte, offset int64) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.err != nil:
		return 0, s.err
	case s.closed:
		return 0, fs.ErrClosed
	case len(p) > s.limit-s.waiting:
		return 0, ErrFull
	}
	s.queue.push(p, offset)
	s.waiting += len(p)
	s.work.Signal()
	return len(p), nil
}

// Close waits until all is written, and returns the error of a real write. It gives up if the writer takes
// nothing for two seconds; the call that hangs is then the last. It does not close the writer.
func (s *Spool) Close() error { return s.drained() }

// Finish refuses further writes. The channel is closed once Close would not have to wait, however long that takes.
func (s *Spool) Finish() <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	s.work.Signal()
	return s.done
}

func (s *Spool) drain() error {
	for done := s.Finish(); ; {
		select {
		case <-s.progress:
			continue
		case <-done:
		case <-time.After(writeTimeout):
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.err == nil && s.waiting > 0 {
			s.err = fmt.Errorf("the output took nothing for %v: up to %d bytes are lost", writeTimeout, s.waiting)
		}
		return s.err
	}
}

// run holds the lock except while it waits, for work or for the writer.
func (s *Spool) run() {
	defer close(s.done)
	s.mu.Lock()
	defer s.mu.Unlock()
	var batch []piece
	for s.err == nil && (s.waiting > 0 || !s.closed) {
		if s.waiting == 0 {
			s.work.Wait()
		}
		batch, s.queue.pieces = s.queue.pieces, batch[:0]
		s.writeBatch(batch)
	}
}

func (s *Spool) writeBatch(batch []piece) {
	for _, piece := range batch {
		s.mu.Unlock()
		err := s.write(piece.data, piece.offset)
		select {
		case s.progress <- struct{}{}:
		default:
		}
		s.mu.Lock()
		s.err = cmp.Or(s.err, err)
		if s.err != nil {
			return
		}
		s.waiting -= len(piece.data)
		s.queue.spare = append(s.queue.spare, piece.data)
	}
}

func (s *Spool) write(p []byte, offset int64) (err error) {
	var n int
	if at, ok := s.w.(io.WriterAt); ok && offset != appended {
		n, err = at.WriteAt(p, offset)
	} else {
		n, err = s.w.Write(p)
	}
	if err == nil && n < len(p) {
		return io.ErrShortWrite
	}
	return err
}
