package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/network"
	"vbs-ms/internal/support/cli"
)

func runCommand() *cobra.Command {
	var s sessionFlags
	var serving servingFlags
	command := &cobra.Command{
		Use:   "run NETWORK.toml --listen HOST:PORT",
		Short: "Run a network, and serve the virtual air",
		Long: `Run a network until Ctrl-C or for --seconds, and serve its cells to handsets as air://HOST:PORT.
An address without a host is on 127.0.0.1, and to listen on port 0 takes a free one.`,
		Example: `  vbs-net run examples/one-cell.toml --listen 4900
  vbs-net run examples/railway.toml --listen 4900 --ebn0 12 --channel TU`,
		Args: oneNetworkFile,
		RunE: func(command *cobra.Command, args []string) error {
			if err := cmp.Or(serving.check(), s.load(command, args[0])); err != nil {
				return err
			}
			band, err := transceiver.Cover(network.Frequencies(s.Plan))
			if err != nil {
				return cli.Failed(fmt.Errorf("%s: %w", args[0], err))
			}
			listeners, err := serving.open()
			if err != nil {
				return err
			}
			defer listeners.Close()
			return s.Serve(command.Context(), band, listeners)
		},
	}
	flags := command.Flags()
	serving.define(flags)
	flags.Func("seconds", "end after `S` seconds of samples", number(&s.Seconds, 0.01, 1e9))
	s.define(flags)
	s.path.defineDelay(flags)
	return command
}
