package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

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
)

func recordCommand() *cobra.Command {
	var s sessionFlags
	var out string
	var given air.Band
	format := dsp.CF32
	command := &cobra.Command{
		Use:   "record NETWORK.toml --out FILE.sigmf-data",
		Short: "Write a network's downlink to a SigMF recording",
		Long: `Write a network's downlink to a SigMF recording, from the start until a second after its timeline.
The same command gives the same bytes. No recording is ever replaced.`,
		Example: `  vbs-net record examples/one-cell.toml --out call.sigmf-data
  vbs-net record examples/one-cell.toml --out weak.sigmf-data --format cs8 --ebn0 8 --channel TU`,
		Args: oneNetworkFile,
		RunE: func(command *cobra.Command, args []string) error {
			if out == "" {
				return errors.New("say where to write, such as --out call.sigmf-data")
			}
			if err := s.load(command, args[0]); err != nil {
				return err
			}
			band, err := chooseBand(given, network.Frequencies(s.Plan))
			if err != nil {
				return err
			}
			return s.Record(command.Context(), out, band, format)
		},
	}
	flags := command.Flags()
	flags.StringVar(&out, "out", "", "write the samples to `FILE`, and their description beside it")
	flags.Func("rate", "samples a second, in `HZ` (default: enough for all carriers, and 1M at least)", hertz(&given.Rate))
	flags.Func("freq", "the centre in `HZ` (default: the first cell's beacon)", hertz(&given.Centre))
	flags.Func("format", "the samples' format `F`: cu8, cs8, cs16, cf32 or cf64 (default cf32)", func(text string) (err error) {
		format, err = dsp.ParseFormat(text)
		return err
	})
	flags.Func("seconds", "end after `S` seconds, whatever the timeline", number(&s.Seconds, 0.01, 24*60*60))
	s.define(flags)
	return command
}

func hertz(dst *float64) func(string) error {
	return func(text string) (err error) {
		*dst, err = hw.ParseHz(text)
		return err
	}
}

// chooseBand fills in what --rate and --freq have left at 0.
func chooseBand(band air.Band, carriers []float64) (air.Band, error) {
	band.Centre = cmp.Or(band.Centre, carriers[0])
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
