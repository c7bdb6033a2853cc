// Package session runs the test network for vbs-net: into a recording, or in real time on the virtual air.
package session

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"vbs-ms/dsp"
	"vbs-ms/internal/air"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/network"
	"vbs-ms/internal/network/core"
	"vbs-ms/internal/network/plan"
	"vbs-ms/internal/output"
	"vbs-ms/internal/support/cli"
	"vbs-ms/internal/support/printable"
)

// A Session is a network file, and where its traces go.
type Session struct {
	Plan    *plan.Network
	Path    transceiver.Path
	Seconds float64 // after which it ends, unless 0

	Pcap           string
	JSON           bool
	Stdout, Stderr io.Writer

	outputs *output.Outputs
}

// goesOn tells whether another frame is wanted.
func (s *Session) goesOn(ctx context.Context, n *network.Network) bool {
	return ctx.Err() == nil && !s.outputs.Stopped() && (s.Seconds == 0 || n.Now().Seconds() < s.Seconds)
}

// configure returns the network's Config. No frame may be made before with has opened the outputs.
func (s *Session) configure(band air.Band, format dsp.Format) network.Config {
	config := network.Config{Band: band, Format: format, Path: s.Path}
	config.Trace = func(e core.Event) { s.outputs.Write(&message{event.Stamp{Seconds: e.Time.Seconds()}, e}) }
	if s.Pcap != "" {
		config.Block = func(b *event.Block) { s.outputs.Write(b) }
	}
	return config
}

// with does some work while the outputs are open. The work calls Begin once nothing can refuse it any more.
func (s *Session) with(ctx context.Context, live bool, work func() error) (err error) {
	options := output.Options{Program: "vbs-net", Live: live, Pcap: s.Pcap, Readable: s.trace}
	s.outputs, err = output.Open(ctx, options)
	if err != nil {
		return cli.Failed(err)
	}
	if err = s.outputs.Connect(s.Stdout, s.Stderr); err == nil {
		err = work()
		s.outputs.Write(new(event.Summary)) // which flushes them
	}
	return cli.Failed(cmp.Or(err, s.outputs.Close()))
}

// A message is one of the core's, in the stream of events that the outputs take.
type message struct {
	event.Stamp
	content core.Event
}

// trace writes each message on a line.
func (s *Session) trace(w io.Writer) output.Writer {
	return func(e event.Event) {
		switch m, ok := e.(*message); {
		case ok && s.JSON:
			_ = printable.WriteJSON(w, m.content) // every message has JSON
		case ok:
			fmt.Fprintf(w, "%8.3f  %s\n", m.Seconds, printable.Text(m.content.String()))
		}
	}
}
