package session

import (
	"cmp"
	"errors"
	"fmt"

	"vbs-ms/burst"
	"vbs-ms/hw"
	"vbs-ms/internal/air"
	"vbs-ms/internal/layer1/phy"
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
	*pump.Pump
	Name        string
	Radio       *hw.Radio      // nil unless it is one
	Transmitter hw.Transmitter // nil unless it may send
	Sweep       []burst.Band   // the bands to go through, if a radio was not told where to tune
}

// IsLive tells whether a source's samples come in real time, and will not wait.
func IsLive(name string) bool { return hw.IsRadio(name) || air.IsName(name) }

// Close closes the source, unless it is blocked.
func (in *Input) Close() error {
	if in.Blocked {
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
	var source hw.Source
	switch {
	case hw.IsRadio(name):
		source, err = s.openRadio(in)
	case air.IsName(name):
		in.Transmitter, err = air.Open(name)
		source = in.Transmitter
	case s.Format != "":
		source, err = hw.OpenAs(name, s.Format, s.Given)
	default:
		source, err = hw.Open(name, s.Given)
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
	in.Pump = pump.New(source)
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
func (s *Source) openRadio(in *Input) (_ hw.Source, err error) {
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
		return nil, err
	}
	in.Transmitter, _ = in.Radio.Transmitter()
	return in.Radio, nil
}
