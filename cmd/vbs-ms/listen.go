package main

import (
	"errors"
	"reflect"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vbs-ms/bcc"
	"vbs-ms/hw"
	"vbs-ms/internal/ms/command"
)

func listenCommand() *cobra.Command {
	var s sessionFlags
	cmd := &cobra.Command{
		Use:   "listen SOURCE",
		Short: "Find the cell, and hear its broadcast calls",
		Long: `Find the cell, join the calls that it notifies, and play and save their speech.
A radio that is given no frequency scans first.
With --answer, take point-to-point calls too.

` + dataHelp + "\n\n" + sourceHelp,
		Example: `  vbs-ms listen rtlsdr --arfcn 960 --gain auto
  vbs-ms listen yard.sigmf-meta --out calls
  vbs-ms listen yard.cu8 --rate 2.4M --freq 922.4M --group 2678 --no-play --json`,
		Args: oneSource,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := s.prepareToListen(args[0]); err != nil {
				return err
			}
			if err := s.checkRadio(args[0]); err != nil {
				return err
			}
			return s.Run(cmd.Context(), args[0], s.source.open)
		},
	}
	s.defineListening(cmd.Flags())
	s.defineOutputs(cmd.Flags())
	s.defineAcceptance(cmd.Flags())
	return cmd
}

func (s *sessionFlags) defineListening(flags *pflag.FlagSet) {
	s.source.define(flags)
	flags.Func("cell", "stay on the cell on carrier `N`, whichever is the best", parseARFCN(&s.Cell))
	s.defineCalls(flags)
	s.defineSIM(flags)
	s.source.defineTransmit(flags)
	s.telephone.defineAnswering(flags)
	s.defineVoice(flags, " in each call")
	s.telephone.define(flags)
}

// checkRadio settles what a radio is to do, once the SIM is loaded.
func (s *sessionFlags) checkRadio(name string) error {
	if s.SIM.Card == nil && s.source.Radio.Transmit {
		return errors.New("--transmit is for registering, which needs --sim")
	}
	if s.Outputs.LevelOffset != nil && s.source.Radio.AutoGain && hw.IsRadio(name) {
		return errors.New("--level-offset is true at one gain only: give --gain that number, not auto")
	}
	if s.Cell != nil && hw.IsRadio(name) && s.source.ARFCN == nil && s.source.Given.Centre == 0 {
		s.source.ARFCN = s.Cell
	}
	return nil
}

func (s *sessionFlags) prepareToListen(name string) error {
	telephony := &s.Internal.Telephony
	if err := s.telephone.fill(telephony); err != nil {
		return err
	}
	switch {
	case s.telephone.answer:
		if err := s.LoadToTransmit("answering", name, &s.source.Source); err != nil {
			return err
		}
		return s.SIM.CheckIdentity()
	case s.Commands.Path != "":
		telephony.Answering = command.Offer
	case !reflect.ValueOf(s.telephone).IsZero() || s.Voice.Speech != "" || s.Voice.Microphone != "":
		return errors.New("--speech, --microphone, --ring, --priority and the --uus flags are for calls of the handset's own: add --answer or --commands")
	}
	return s.Load(name)
}

func (s *sessionFlags) defineCalls(flags *pflag.FlagSet) {
	flags.Func("group", "join only calls whose reference ends in `ID`, group calls too; repeatable", func(list string) error {
		for text := range strings.SplitSeq(list, ",") {
			id, err := bcc.ParseGroupID(text)
			if err != nil {
				return err
			}
			s.Handset.Groups = append(s.Handset.Groups, id)
		}
		return nil
	})
	flags.BoolVar(&s.Handset.VGCS, "vgcs", false, "without --group, join group calls (VGCS) as well as broadcast calls")
	flags.BoolVar(&s.Handset.All, "all", false, "follow every wanted call of every cell at once, each into its own file")
	flags.BoolVar(&s.Internal.ReducedNCH, "reduced-nch", false, "read the NCH only when its list number changes, as a handset on a battery does")
}
