package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/gmsk"
	"vbs-ms/hw"
	"vbs-ms/internal/air"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/network"
)

const (
	// Without --rate, a recording has a multiple of rateStep, and usualRate at least.
	usualRate, rateStep = 1e6, 200e3
	// Fading needs two samples a symbol.
	lowestRate, highestRate = 2 * gmsk.SymbolRate, 32e6

	// afterTimeline is the seconds in which the last release is sent.
	afterTimeline = 1.0
	// withoutTimeline is enough seconds to read all system information.
	withoutTimeline = 5.0
)

// A recordSession writes a network's downlink to a file.
type recordSession struct {
	session
	out      string
	settings hw.Settings
	seconds  float64
}

func recordCommand() *cobra.Command {
	s := recordSession{settings: hw.Settings{Format: dsp.CF32}}
	command := &cobra.Command{
		Use:   "record NETWORK.toml --out FILE.sigmf-data",
		Short: "Write a network's downlink to a SigMF recording",
		Long: `Write a network's downlink to a SigMF recording, from the start until a second after its timeline.
The same command gives the same bytes. No recording is ever replaced.`,
		Example: `  vbs-net record examples/one-cell.toml --out call.sigmf-data
  vbs-net record examples/one-cell.toml --out weak.sigmf-data --format cs8 --ebn0 8 --channel TU`,
		Args: oneNetworkFile,
		RunE: func(command *cobra.Command, args []string) error {
			if s.out == "" {
				return errors.New("say where to write, such as --out call.sigmf-data")
			}
			if err := s.load(command.Flags(), args[0]); err != nil {
				return err
			}
			band, err := s.chooseBand()
			if err != nil {
				return err
			}
			n, err := network.New(s.plan, s.configure(band, s.settings.Format))
			if err != nil {
				return err
			}
			return s.with(command, false, func() error { return s.record(command.Context(), n, band) })
		},
	}
	flags := command.Flags()
	flags.StringVar(&s.out, "out", "", "write the samples to `FILE`, and their description beside it")
	flags.Func("rate", "samples a second, in `HZ` (default: enough for all carriers, and 1M at least)", hertz(&s.settings.Rate))
	flags.Func("freq", "the centre in `HZ` (default: the first cell's beacon)", hertz(&s.settings.Centre))
	flags.Func("format", "the samples' format `F`: cu8, cs8, cs16, cf32 or cf64 (default cf32)", func(text string) (err error) {
		s.settings.Format, err = dsp.ParseFormat(text)
		return err
	})
	flags.Func("seconds", "end after `S` seconds, whatever the timeline", number(&s.seconds, 0.01, 24*60*60))
	s.define(flags)
	return command
}

func hertz(dst *float64) func(string) error {
	return func(text string) (err error) {
		*dst, err = hw.ParseHz(text)
		return err
	}
}

func (s *recordSession) chooseBand() (air.Band, error) {
	carriers := network.Frequencies(s.plan)
	band := air.Band{Rate: s.settings.Rate, Centre: cmp.Or(s.settings.Centre, carriers[0])}
	if band.Rate == 0 {
		band.Rate = max(usualRate, math.Ceil(transceiver.MinRate(carriers, band.Centre)/rateStep)*rateStep)
		if band.Rate > highestRate {
			return band, fmt.Errorf("%g MS/s cannot hold all carriers around %g MHz: choose a part with --freq and --rate", highestRate/1e6, band.Centre/1e6)
		}
	}
	if band.Rate < lowestRate || band.Rate > highestRate {
		return band, fmt.Errorf("--rate is %g, but must be from %.0fk to %gM", band.Rate, math.Ceil(lowestRate/1e3), highestRate/1e6)
	}
	return band, nil
}

func (s *recordSession) record(ctx context.Context, n *network.Network, band air.Band) error {
	seconds := s.plan.End() + afterTimeline
	if len(s.plan.Events) == 0 {
		seconds = withoutTimeline
	}
	seconds = cmp.Or(s.seconds, seconds)
	recording, err := hw.Record(&network.Radio{Network: n}, s.out)
	if err != nil {
		return err
	}
	for _, c := range network.Carriers(s.plan) {
		if !c.Within(band) {
			s.outputs.Warn("ARFCN %d of cell %d lies outside the band, and is left out", c.ARFCN, c.Cell.CI)
		}
	}
	for _, note := range recording.Notes() {
		s.outputs.Warn("%s", note)
	}
	err = s.outputs.Begin()
	frames := make([]byte, int(band.Rate*burst.Duration(2).Seconds())*s.settings.Format.Size())
	// From now on, a note can only tell of a failure, which Close returns.
	for err == nil && n.Now().Seconds() < seconds && ctx.Err() == nil && !s.outputs.Stopped() && len(recording.Notes()) == 0 {
		_, err = recording.Read(frames)
	}
	if err = cmp.Or(err, recording.Close()); err == nil {
		s.outputs.Warn("recorded %.1f s as %s, %g kS/s around %g MHz", n.Now().Seconds(), s.settings.Format, band.Rate/1e3, band.Centre/1e6)
	}
	return err
}
