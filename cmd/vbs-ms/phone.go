package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vbs-ms/internal/output/ui"
	"vbs-ms/internal/session/phone"
)

func phoneCommand() *cobra.Command {
	var s sessionFlags
	cmd := &cobra.Command{
		Use:   "phone SOURCE",
		Short: "Use the handset on a screen in the terminal",
		Long: `Show the cells, the spectrum, the calls on the air and the signalling, and work the handset by keys: ? lists them.
Calling needs --sim and a source that can transmit. A recording plays in real time.
'vbs-ms demo --phone' shows the same with no set-up.

` + sourceHelp,
		Example: `  vbs-ms phone rtlsdr --arfcn 960 --gain auto
  vbs-ms phone yard.sigmf-meta --out calls
  vbs-ms phone air://127.0.0.1:4900 --sim driver.sim.toml`,
		Args: oneSource,
		RunE: func(c *cobra.Command, args []string) error {
			name := args[0]
			if err := phone.CheckTerminal(name); err != nil {
				return err
			}
			if err := s.telephone.fill(&s.Internal.Telephony); err != nil {
				return err
			}
			if err := s.Load(name); err != nil {
				return err
			}
			if err := s.checkRadio(name); err != nil {
				return err
			}
			return phone.Run(c.Context(), &s.Session, name, s.source.open, ui.Config{})
		},
	}
	flags := cmd.Flags()
	s.defineListening(flags)

	outputs := pflag.NewFlagSet("", pflag.ContinueOnError)
	outputs.SortFlags = false
	s.defineOutputs(outputs)
	outputs.Lookup("no-play").Usage = "leave the speaker alone"
	outputs.VisitAll(func(f *pflag.Flag) {
		if f.Name != "json" && f.Name != "commands" { // the screen takes their place
			flags.AddFlag(f)
		}
	})
	return cmd
}
