package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/hw"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/session"
	"vbs-ms/internal/support/cli"
)

// sourceFlags describe the samples.
type sourceFlags struct {
	session.Source
	flags *pflag.FlagSet
}

var bands = map[string]burst.Band{"850": burst.Band850, "900": burst.Band900, "1800": burst.Band1800, "1900": burst.Band1900}

func (s *sourceFlags) define(flags *pflag.FlagSet) {
	s.flags = flags
	flags.Func("rate", "samples a second, such as 2.4M, 2400k or 2.4e6 (`HZ`)", func(text string) (err error) {
		if s.Given.Rate, err = hw.ParseHz(text); err != nil {
			return err
		}
		return phy.CheckRate(s.Given.Rate)
	})
	flags.Func("freq", "the centre of the recording, or where to tune, such as 922.2M (`HZ`)", func(text string) (err error) {
		s.Given.Centre, err = hw.ParseHz(text)
		if err == nil && s.Given.Centre < 1e4 {
			return fmt.Errorf("that is %g Hz: for MHz write %[1]gM", s.Given.Centre)
		}
		return err
	})
	flags.Func("arfcn", "the same as carrier number `N`", parseARFCN(&s.ARFCN))
	flags.Func("band", "the `BAND` of --arfcn, or the one to sweep: 850, 900, 1800 or 1900", func(text string) error {
		band, ok := bands[text]
		if !ok {
			return errors.New("the bands are 850, 900, 1800 and 1900")
		}
		s.Band = &band
		return nil
	})
	flags.Func("format", "the sample format `F`: cu8, cs8, cs16, cf32, cf64, or another that a file's extension can name, such as cs32", func(text string) (err error) {
		s.Format = ""
		if s.Given.Format, err = dsp.ParseFormat(text); err != nil {
			s.Format = text
		}
		return nil
	})
	flags.Func("gain", "a radio's gain in `DB`, or auto to let it follow the signal between calls", func(text string) error {
		s.Radio.Gain, s.Radio.AutoGain = nil, strings.EqualFold(strings.TrimSpace(text), "auto")
		if s.Radio.AutoGain {
			return nil
		}
		return optionalDecibels(&s.Radio.Gain)(text)
	})
	flags.Func("ppm", "correct a radio's crystal by `N` parts in a million; the handset finds up to 100 by itself", func(text string) (err error) {
		s.Radio.PPM, err = parseNumber(text, "ppm", 1000)
		return err
	})
	flags.BoolVar(&s.Radio.BiasTee, "bias-tee", false, "power an amplifier through the radio's antenna socket")
	flags.StringVar(&s.Radio.Antenna, "antenna", "", "the radio's antenna socket, by `NAME`")
	flags.StringVar(&s.Radio.ClockSource, "clock", "", "the radio's clock `SOURCE`, such as external or gpsdo")
}

func (s *sourceFlags) defineTransmit(flags *pflag.FlagSet) {
	flags.BoolVar(&s.Radio.Transmit, "transmit", false, "let a radio transmit, to the networks that the SIM allows")
	flags.Func("tx-gain", "the transmitter's gain in `DB`; by default its lowest", optionalDecibels(&s.Radio.TransmitGain))
	flags.Func("tx-delay", "send so many microseconds (`US`) earlier, for the radio's own delay", func(text string) (err error) {
		s.Radio.TransmitDelay, err = parseNumber(text, "us", 2000)
		return err
	})
}

func parseARFCN(dst **burst.ARFCN) func(string) error {
	return func(text string) error {
		n, err := strconv.ParseUint(strings.TrimSpace(text), 10, 16)
		*dst = new(burst.ARFCN(n))
		if _, ok := (*dst).Downlink(burst.Band900); err != nil || !ok {
			return errors.New("an ARFCN is 0 to 124, 128 to 251, 512 to 885 or 940 to 1023")
		}
		return nil
	}
}

func optionalDecibels(dst **float64) func(string) error {
	return func(text string) error {
		decibels, err := parseNumber(text, "db", 200)
		*dst = &decibels
		return err
	}
}

func parseSeconds(dst *time.Duration, shortest, longest float64) func(string) error {
	return func(text string) error {
		seconds, err := parseNumber(text, "s", longest)
		if err != nil || seconds < shortest {
			return fmt.Errorf("give %g to %g seconds", shortest, longest)
		}
		*dst = max(time.Duration(seconds*float64(time.Second)), 1) // 0 would be the default
		return nil
	}
}

func parseNumber(text, unit string, limit float64) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(strings.ToLower(text), unit)), 64)
	if err != nil || !(math.Abs(v) <= limit) {
		return 0, fmt.Errorf("want a number such as 29.7, within ±%g", limit)
	}
	return v, nil
}

const sourceHelp = `SOURCE is one of:
  FILE                   a recording: SigMF, WAV or raw samples
  -                      standard input
  rtlsdr[:INDEX|SERIAL]  an RTL-SDR dongle
  rtl_tcp://HOST[:PORT]  a dongle behind rtl_tcp
  uhd[:ARGS]             a USRP
  soapy[:ARGS]           a radio that SoapySDR drives
  air://HOST:PORT        the virtual air of vbs-net

For a file, a flag beats a header, and a header beats the file's name.`

var oneSource = cli.Takes(1, "one SOURCE: a file, - for standard input, or a radio such as rtlsdr")

// open is a session.Opener.
func (s *sourceFlags) open(name string) (*session.Input, error) {
	for _, flag := range []string{"gain", "ppm", "bias-tee", "antenna", "clock", "tx-gain", "tx-delay"} {
		if s.flags.Changed(flag) && !hw.IsRadio(name) {
			warn("--%s is for radios, and does nothing here", flag)
		}
	}
	if s.Format != "" && session.IsLive(name) {
		return nil, fmt.Errorf("--format %q is not one that a radio delivers: leave it out", s.Format)
	}
	return s.Open(name)
}
