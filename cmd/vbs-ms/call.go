package main

import (
	"github.com/spf13/cobra"

	"vbs-ms/bcc"
	"vbs-ms/internal/support/cli"
)

const transmitterHelp = "SOURCE is air://HOST:PORT, or with --transmit a radio that can: uhd[:ARGS] or soapy[:ARGS]."

func callCommand() *cobra.Command {
	var request bcc.Request
	var s sessionFlags
	command := &cobra.Command{
		Use:   "call GROUP SOURCE --sim FILE",
		Short: "Make a broadcast or group call",
		Long: `Register, call a group, and send the microphone until Ctrl-C, or a speech file.
If the group already has a call, join that instead.
In a group call the handset then listens, until the call ends or Ctrl-C ends it. The commands talk and over work its uplink.

` + transmitterHelp,
		Example: `  vbs-ms call 2678 air://127.0.0.1:4900 --sim driver.sim.toml
  vbs-ms call 2678 air://127.0.0.1:4900 --sim driver.sim.toml --speech notice.wav --priority 0
  vbs-ms call 299 air://127.0.0.1:4900 --sim driver.sim.toml --vgcs --commands -`,
		Args: cli.Takes(2, "a GROUP and a SOURCE"),
		RunE: func(command *cobra.Command, args []string) error {
			if err := s.checkCall(&request, args[0], args[1]); err != nil {
				return err
			}
			return s.Call(command.Context(), request, args[1], s.source.open)
		},
	}
	flags := command.Flags()
	s.defineSIM(flags)
	s.defineVoice(flags, " and hang up")
	definePriority(flags, "the call's", &request.Priority)
	flags.BoolVar(&request.GroupCall, "vgcs", false, "make a group call, in which any member may talk")
	flags.BoolVar(&request.Immediate, "immediate", false, "use the immediate set-up procedure")
	flags.StringVar(&request.OTDI, "otdi", "", "send `TEXT` to the dispatchers: 32 characters, or with --immediate 12 digits")
	s.source.define(flags)
	s.source.defineTransmit(flags)
	s.defineOutputs(flags)
	return command
}

// checkCall refuses what cannot work before anything is sent.
func (s *sessionFlags) checkCall(request *bcc.Request, group, name string) (err error) {
	if request.Group, err = bcc.ParseGroupID(group); err != nil {
		return err
	}
	if err := s.LoadToTransmit("a call", name, &s.source.Source); err != nil {
		return err
	}
	if err := s.SIM.CheckCaller(*request); err != nil {
		return failed(err)
	}
	request.Release96 = s.SIM.Card.Release96
	return request.Check()
}
