package main

import (
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"vbs-ms/internal/air"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/network/plan"
	"vbs-ms/internal/network/session"
	"vbs-ms/internal/support/cli"
)

var profiles = map[string]channel.Profile{"static": nil, "ra": channel.RA, "tu": channel.TU, "ht": channel.HT, "eq": channel.EQ}

// pathFlags describe the way between the base stations and the handsets.
type pathFlags struct{ transceiver.Path }

func (f *pathFlags) define(flags *pflag.FlagSet) {
	f.EbN0, f.Speed = math.Inf(1), 50
	flags.Func("ebn0", "add noise, at this Eb/N0 in `DB`", number(&f.EbN0, -10, 100))
	flags.Func("channel", "the fading `PROFILE`: static, RA, TU, HT or EQ (default static)", func(text string) error {
		var ok bool
		f.Profile, ok = profiles[strings.ToLower(text)]
		if !ok {
			return errors.New("the profiles are static, RA, TU, HT and EQ")
		}
		return nil
	})
	flags.Func("speed", "the handsets' speed in `KM/H`, for the fading (default 50)", number(&f.Speed, 0, 500))
	flags.Uint64Var(&f.Seed, "seed", 1, "the seed `N` of noise and fading")
}

// defineDelay is for a command with an uplink.
func (f *pathFlags) defineDelay(flags *pflag.FlagSet) {
	flags.Func("delay", "the round trip in `SYMBOLS`, which the timing advance must make up for", number(&f.Delay, 0, 63))
}

func (f *pathFlags) check(flags *pflag.FlagSet) error {
	if flags.Changed("speed") && f.Profile == nil {
		return errors.New("--speed needs a --channel that fades")
	}
	return nil
}

// servingFlags say where the air's clients connect.
type servingFlags struct{ airAddress, rtlAddress address }

func (f *servingFlags) define(flags *pflag.FlagSet) {
	flags.Var(&f.airAddress, "listen", "where to serve the virtual air")
	flags.Var(&f.rtlAddress, "rtl-tcp", "where to serve the downlink as rtl_tcp too")
}

func (f *servingFlags) check() error {
	if f.airAddress == "" {
		return errors.New("say where to serve the air, such as --listen 4700")
	}
	return nil
}

func (f *servingFlags) open() (l air.Listeners, err error) {
	l.Air, err = net.Listen("tcp", string(f.airAddress))
	if err != nil {
		return l, cli.Failed(fmt.Errorf("%w: choose another --listen", err))
	}
	if f.rtlAddress != "" {
		l.RTL, err = net.Listen("tcp", string(f.rtlAddress))
		if err != nil {
			l.Close()
			return l, cli.Failed(fmt.Errorf("%w: choose another --rtl-tcp", err))
		}
	}
	return l, nil
}

// sessionFlags are what run and record share.
type sessionFlags struct {
	session.Session
	path pathFlags
}

var oneNetworkFile = cli.Takes(1, "one network file, such as examples/one-cell.toml")

func (s *sessionFlags) define(flags *pflag.FlagSet) {
	flags.StringVar(&s.Pcap, "pcap", "", "write every layer 2 frame to `FILE` as GSMTAP")
	flags.BoolVar(&s.JSON, "json", false, "print the trace as JSON lines")
	s.path.define(flags)
}

func (s *sessionFlags) load(command *cobra.Command, name string) (err error) {
	if err := s.path.check(command.Flags()); err != nil {
		return err
	}
	s.Path, s.Stdout, s.Stderr = s.path.Path, command.OutOrStdout(), command.ErrOrStderr()
	s.Plan, err = plan.Load(name)
	if err != nil {
		return cli.Failed(err)
	}
	if replaced, err := os.Stat(s.Pcap); err == nil {
		for _, input := range append(s.Plan.Files, name) {
			if info, err := os.Stat(input); err == nil && os.SameFile(info, replaced) {
				return fmt.Errorf("--pcap would replace %q, which the network is read from", input)
			}
		}
	}
	return nil
}
