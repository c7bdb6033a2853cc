package main

import (
	"github.com/spf13/cobra"

	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/support/cli"
)

func dialCommand() *cobra.Command {
	var s sessionFlags
	command := &cobra.Command{
		Use:   "dial NUMBER SOURCE --sim FILE",
		Short: "Make a point-to-point call",
		Long: `Register, dial a number, and send the microphone until Ctrl-C, or a speech file.

` + dataHelp + `

` + transmitterHelp,
		Example: `  vbs-ms dial 2002 air://127.0.0.1:4900 --sim driver.sim.toml --uus "train 4711"
  vbs-ms dial 2002 air://127.0.0.1:4900 --sim driver.sim.toml --uus3 hex:05a0 --uus-require 3`,
		Args: cli.Takes(2, "a NUMBER and a SOURCE"),
		RunE: func(command *cobra.Command, args []string) error {
			if _, err := cc.ParseNumber(args[0]); err != nil {
				return err
			}
			s.Internal.Dial = args[0]
			if err := s.telephone.fill(&s.Internal.Telephony); err != nil {
				return err
			}
			if err := s.LoadToTransmit("a call", args[1], &s.source.Source); err != nil {
				return err
			}
			if err := s.SIM.CheckIdentity(); err != nil {
				return failed(err)
			}
			return s.Run(command.Context(), args[1], s.source.open)
		},
	}
	flags := command.Flags()
	s.defineSIM(flags)
	s.defineVoice(flags, " and hang up")
	s.telephone.define(flags)
	s.source.define(flags)
	s.source.defineTransmit(flags)
	s.defineOutputs(flags)
	return command
}
