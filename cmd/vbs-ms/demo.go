package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"vbs-ms/hw"
	"vbs-ms/internal/demo"
	"vbs-ms/internal/demo/railway"
	"vbs-ms/internal/output"
	"vbs-ms/internal/output/ui"
	"vbs-ms/internal/session"
	"vbs-ms/internal/session/phone"
	"vbs-ms/internal/session/pump"
)

func demoCommand() *cobra.Command {
	var s sessionFlags
	var screen bool
	command := &cobra.Command{
		Use:   "demo",
		Short: "Hear a built-in call through the whole receiver",
		Long: `Modulate the bursts of a call that an Osmocom network sent, add noise and a cheap radio's faults,
and listen to the result as to any recording.
With --phone, use the handset's screen on a built-in railway: three cells, calls that recur, and a guard to talk to.
That saves nothing unless asked to.`,
		Example: "  vbs-ms demo --out calls\n  vbs-ms demo --phone",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			switch {
			case screen && command.Flags().Changed("json"):
				return errors.New("--phone shows a screen in place of the lines of --json: give only one of them")
			case !screen && (s.Voice.Speech != "" || s.Voice.Microphone != ""):
				return errors.New("--speech and --microphone are for calls of your own: add --phone")
			}
			if err := s.Load(""); err != nil {
				return err
			}
			if screen {
				if !command.Flags().Changed("out") {
					s.Outputs.Folder = ""
				}
				return s.showRailway(command.Context())
			}
			return s.Run(command.Context(), "the demo", openDemo)
		},
	}
	command.Flags().BoolVar(&screen, "phone", false, "show the handset's screen, on a built-in network")
	s.defineVoice(command.Flags(), " in each call of --phone")
	s.defineCalls(command.Flags())
	defineEventFlags(command.Flags(), &s.Outputs, output.Text)
	defineSoundFlags(command.Flags(), &s.Outputs, "calls")
	return command
}

func (s *sessionFlags) showRailway(ctx context.Context) (err error) {
	const name = "the demo"
	if err := phone.CheckTerminal(name); err != nil {
		return err
	}
	if s.SIM.Card, err = railway.Card(); err != nil {
		return failed(err)
	}
	open := func(name string) (*session.Input, error) {
		radio, err := railway.Open()
		if err != nil {
			return nil, failed(err)
		}
		return &session.Input{Pump: pump.New(radio), Transmitter: radio, Name: name}, nil
	}
	return phone.Run(ctx, &s.Session, name, open, ui.Config{
		Source: "demo railway", Number: railway.Guard,
		Welcome: "You are the driver. Dial the guard on " + railway.Guard + ", or talk to Train crew with g.",
	})
}

func openDemo(name string) (*session.Input, error) {
	air, err := demo.Air(demo.Radio)
	if err != nil {
		return nil, failed(err)
	}
	return &session.Input{Pump: pump.New(demoSource{io.NopCloser(air)}), Name: name}, nil
}

type demoSource struct{ io.ReadCloser }

func (demoSource) Notes() []string { return nil }

func (demoSource) Settings() hw.Settings {
	return hw.Settings{Rate: demo.Radio.Rate, Centre: demo.Radio.Centre, Format: demo.Radio.Format}
}
