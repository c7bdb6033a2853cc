package handset

import (
	"cmp"

	"vbs-ms/hw"
	"vbs-ms/internal/ms"
)

// A Writer gives samples to a Handset. It is for one goroutine at a time, and must not be used from the Handler.
type Writer struct {
	h      *Handset
	closed bool
}

// Writer returns the way in for samples that you supply. The settings need a Format and a Rate. Without a Centre,
// only calls on the beacon's own carrier can be heard. Close must be called.
func (h *Handset) Writer(settings hw.Settings) (*Writer, error) {
	if err := checkSettings(settings); err != nil {
		return nil, err
	}
	if err := h.start(ms.Config{}, settings, nil, h.publish); err != nil {
		return nil, err
	}
	return &Writer{h: h}, nil
}

// Write takes the next bytes of the stream, which may begin and end in the middle of a sample. It returns when all
// events that they allow have been handled. After Close it fails with [ErrClosed].
func (w *Writer) Write(samples []byte) (int, error) {
	if w.closed {
		return 0, ErrClosed
	}
	w.h.warnOfSIM()
	for rest := samples; len(rest) > 0; {
		w.h.runCommands()
		n := copy(w.h.ms.Space(), rest)
		w.h.ms.Commit(n)
		rest = rest[n:]
	}
	return len(samples), nil
}

// Close ends the stream: the handset works through its last samples and leaves all calls. It returns [ErrNoCell] if
// the stream held no cell, and [ErrClosed] if it is called again.
func (w *Writer) Close() error {
	if w.closed {
		return ErrClosed
	}
	w.closed = true
	defer w.h.stop()
	w.h.runCommands()
	w.h.ms.End()
	return cmp.Or(w.h.ms.Err(), w.h.noCell())
}
