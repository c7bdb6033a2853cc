package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"math"
	"net"

	"github.com/spf13/cobra"

	"vbs-ms/internal/air/bridge"
	"vbs-ms/internal/support/cli"
	"vbs-ms/internal/support/printable"
)

type bridgeFlags struct {
	servingFlags
	trx, bts address
	carriers int
	path     pathFlags
}

func bridgeCommand(logger *log.Logger) *cobra.Command {
	f := bridgeFlags{trx: "127.0.0.1:5700", bts: "127.0.0.1:5800"}
	command := &cobra.Command{
		Use:   "bridge --listen HOST:PORT",
		Short: "Be osmo-bts-trx's transceiver, and serve the virtual air",
		Long: `Be osmo-bts-trx's transceiver, and serve its cell to handsets as air://HOST:PORT.
An address without a host is on 127.0.0.1, and to listen on port 0 takes a free one.`,
		Example: "  vbs-net bridge --listen 4900\n  vbs-net bridge --listen 4900 --rtl-tcp 4901 --ebn0 12",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := cmp.Or(f.check(), f.path.check(command.Flags())); err != nil {
				return err
			}
			return f.run(command.Context(), logger)
		},
	}
	flags := command.Flags()
	f.define(flags)
	flags.Var(&f.trx, "trx", "the transceiver's clock port; each carrier takes the next two")
	flags.Var(&f.bts, "bts", "the BTS's clock port, likewise")
	flags.IntVar(&f.carriers, "carriers", 4, "open ports for `N` carriers; the BTS may use fewer")
	f.path.define(flags)
	f.path.defineDelay(flags)
	return command
}

func (f *bridgeFlags) run(ctx context.Context, logger *log.Logger) (err error) {
	if f.carriers < 1 || f.carriers > bridge.MaxCarriers {
		return fmt.Errorf("--carriers is from 1 to %d", bridge.MaxCarriers)
	}
	config := bridge.Config{Carriers: f.carriers, Path: f.path.Path, Log: func(line string) { logger.Print(printable.Text(line)) }}
	config.TRX, err = f.clockPort("--trx", f.trx)
	if err != nil {
		return err
	}
	config.BTS, err = f.clockPort("--bts", f.bts)
	if err != nil {
		return err
	}
	config.Listeners, err = f.open()
	if err != nil {
		return err
	}
	defer config.Listeners.Close()
	b, err := bridge.Open(config)
	if err != nil {
		return cli.Failed(err)
	}
	config.Listeners.Announce(logger.Printf)
	logger.Printf("waiting for osmo-bts-trx at %s", config.BTS)
	b.Run(ctx)
	return nil
}

func (f *bridgeFlags) clockPort(flag string, a address) (*net.UDPAddr, error) {
	udp, err := net.ResolveUDPAddr("udp", string(a))
	if err != nil {
		return nil, cli.Failed(fmt.Errorf("%s: %w", flag, err))
	}
	if highest := math.MaxUint16 - 2*f.carriers; udp.Port == 0 || udp.Port > highest {
		return nil, fmt.Errorf("%s needs a port from 1 to %d, since the carriers' ports follow it", flag, highest)
	}
	return udp, nil
}
