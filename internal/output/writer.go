// Package output holds the readers of the handset's event stream: text, JSON, pcap, speech frames, WAV files, the
// report and the speaker. Outputs runs those that the user asks for.
package output

import (
	"bufio"
	"io"

	"vbs-ms/internal/ms/event"
)

// A Writer turns the events that it cares for into output.
type Writer interface {
	Write(event.Event) error
}

// A flusher is a Writer that holds output back until told to hand it to the system.
type flusher interface {
	Flush() error
}

// buffered is the part that Writers to a stream share.
type buffered struct{ out *bufio.Writer }

func newBuffered(w io.Writer) buffered { return buffered{bufio.NewWriterSize(w, 16<<10)} }

func (b buffered) Flush() error { return b.out.Flush() }
