package main

import (
	"cmp"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vbs-ms/dsp"
	"vbs-ms/internal/air"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/network"
	"vbs-ms/internal/network/core"
	"vbs-ms/internal/network/plan"
	"vbs-ms/internal/output"
	"vbs-ms/internal/support/cli"
	"vbs-ms/internal/support/printable"
)

// A session is what run and record share: a network file, and where its traces go.
type session struct {
	path    pathFlags
	pcap    string
	json    bool
	plan    *plan.Network
	outputs *output.Outputs
}

var oneNetworkFile = cli.Takes(1, "one network file, such as examples/one-cell.toml")

func (s *session) define(flags *pflag.FlagSet) {
	flags.StringVar(&s.pcap, "pcap", "", "write every layer 2 frame to `FILE` as GSMTAP")
	flags.BoolVar(&s.json, "json", false, "print the trace as JSON lines")
	s.path.define(flags)
}

func (s *session) load(flags *pflag.FlagSet, name string) (err error) {
	if err := s.path.check(flags); err != nil {
		return err
	}
	s.plan, err = plan.Load(name)
	if err != nil {
		return cli.Failed(err)
	}
	if replaced, err := os.Stat(s.pcap); err == nil {
		for _, input := range append(s.plan.Files, name) {
			if info, err := os.Stat(input); err == nil && os.SameFile(info, replaced) {
				return fmt.Errorf("--pcap would replace %q, which the network is read from", input)
			}
		}
	}
	return nil
}

// configure returns the network's Config. No frame may be made before with has opened the outputs.
func (s *session) configure(band air.Band, format dsp.Format) network.Config {
	config := network.Config{Band: band, Format: format, Path: s.path.Path}
	config.Trace = func(e core.Event) { s.outputs.Write(&message{event.Stamp{Seconds: e.Time.Seconds()}, e}) }
	if s.pcap != "" {
		config.Block = func(b *event.Block) { s.outputs.Write(b) }
	}
	return config
}

// with does some work while the outputs are open. The work calls Begin once nothing can refuse it any more.
func (s *session) with(command *cobra.Command, live bool, work func() error) (err error) {
	options := output.Options{Program: command.Root().Name(), Live: live, Pcap: s.pcap, Readable: s.trace}
	s.outputs, err = output.Open(command.Context(), options)
	if err != nil {
		return cli.Failed(err)
	}
	if err = s.outputs.Connect(command.OutOrStdout(), command.ErrOrStderr()); err == nil {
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
func (s *session) trace(w io.Writer) output.Writer {
	return func(e event.Event) {
		switch m, ok := e.(*message); {
		case ok && s.json:
			_ = printable.WriteJSON(w, m.content) // every message has JSON
		case ok:
			fmt.Fprintf(w, "%8.3f  %s\n", m.Seconds, printable.Text(m.content.String()))
		}
	}
}
