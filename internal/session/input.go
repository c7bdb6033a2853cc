package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"vbs-ms/burst"
	"vbs-ms/hw"
	"vbs-ms/internal/air"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/output"
	"vbs-ms/internal/session/pump"
	"vbs-ms/internal/session/tuning"
	"vbs-ms/internal/support/cli"
)

// Source holds what the user has said of the samples.
type Source struct {
	Given hw.Settings
	ARFCN *burst.ARFCN // in place of Given.Centre
	Band  *burst.Band  // of the ARFCN, or the one to sweep
	// Format, in place of Given.Format, is the name of one that only a file can have.
	Format string
	Radio  hw.RadioOptions
}

// An Opener opens the source with a name.
type Opener func(name string) (*Input, error)

// An Input is an open source.
type Input struct {
	hw.Source
	Name        string
	Radio       *hw.Radio      // nil unless it is one
	Transmitter hw.Transmitter // nil unless it may send
	Sweep       []burst.Band   // the bands to go through, if a radio was not told where to tune

	clock   *pump.Clock // of the Source as it was opened, since what is wrapped around it may not tell the time
	blocked bool        // a Read has not returned, so the source must not be touched
}

// IsLive tells whether a source's samples come in real time, and will not wait.
func IsLive(name string) bool { return hw.IsRadio(name) || air.IsName(name) }

// Close closes the source, unless it is blocked.
func (in *Input) Close() error {
	if in.blocked {
		return nil
	}
	err := in.Source.Close()
	if errors.Is(err, hw.ErrNoted) {
		return cli.ErrTold
	}
	return cli.Failed(err)
}

// Open is an Opener.
func (s *Source) Open(name string) (in *Input, err error) {
	if err := s.resolveARFCN(); err != nil {
		return nil, err
	}
	in = &Input{Name: name}
	switch {
	case hw.IsRadio(name):
		err = s.openRadio(in)
	case air.IsName(name):
		in.Transmitter, err = air.Open(name)
		in.Source = in.Transmitter
	case s.Format != "":
		in.Source, err = hw.OpenAs(name, s.Format, s.Given)
	default:
		in.Source, err = hw.Open(name, s.Given)
	}
	if errors.Is(err, hw.ErrUsage) {
		return nil, err
	}
	if err != nil && IsLive(name) && !errors.Is(err, hw.ErrOutOfRange) {
		return nil, absentError{err}
	}
	if err != nil {
		return nil, cli.Failed(err)
	}
	in.clock = pump.NewClock(in.Source)
	if err := phy.CheckRate(in.Settings().Rate); err != nil {
		return nil, cli.Failed(errors.Join(fmt.Errorf("%q: %w", name, err), in.Close()))
	}
	return in, nil
}

func (s *Source) resolveARFCN() error {
	if s.ARFCN == nil {
		return nil
	}
	if s.Given.Centre != 0 {
		return errors.New("--freq and --arfcn both give the frequency: use one")
	}
	s.Given.Centre, _ = s.ARFCN.Downlink(*cmp.Or(s.Band, new(burst.Band)))
	if _, band, _ := burst.NearestDownlink(s.Given.Centre); s.Band != nil && band != *s.Band {
		return fmt.Errorf("ARFCN %d is not in the band that --band names", *s.ARFCN)
	}
	s.ARFCN = nil // so that Open can be tried again
	return nil
}

// openRadio leaves the rate to the radio unless the user gives one. That is wide enough to tune beside a carrier,
// and a sweep chooses its own centres once it knows the rate.
func (s *Source) openRadio(in *Input) (err error) {
	want := s.Given
	if want.Centre == 0 {
		in.Sweep = []burst.Band{burst.Band900, burst.Band850, burst.Band1800, burst.Band1900}
		if s.Band != nil {
			in.Sweep = []burst.Band{*s.Band}
		}
		want.Centre = tuning.Sweep(in.Sweep[0], cmp.Or(want.Rate, phy.MinRate))[0]
	} else if centre, carrier := tuning.Beside(want.Centre, cmp.Or(want.Rate, phy.MaxRate)); carrier {
		want.Wanted, want.Centre = want.Centre, centre
	}
	if in.Radio, err = hw.OpenRadio(in.Name, want, s.Radio); err != nil {
		return err
	}
	in.Source = in.Radio
	if transmitter, ok := in.Radio.Transmitter(); ok {
		in.Transmitter = transmitter
	}
	return nil
}

// feed runs a scanner on the input until that ends, the outputs stop, ctx is done or enough says so.
func (in *Input) feed(ctx context.Context, scanner *ms.Scanner, out *output.Outputs, enough func() bool) error {
	p := pump.Pump{Source: in.Source, Clock: in.clock, Receiver: scanner, Warn: func(note string) { out.Warn("%s", note) }}
	err := p.Run(ctx, func() bool { return out.Stopped() || enough() })
	if errors.Is(err, pump.ErrBlocked) {
		in.blocked, err = true, nil
	}
	return err
}
