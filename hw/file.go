package hw

import (
	"fmt"
	"strings"

	"vbs-ms/hw/internal/iqfile"
)

// A file is a recording as a Source that is Dated and Stored.
type file struct{ *iqfile.File }

func (f file) Settings() Settings { return Settings(f.File.Settings) }

// Open opens the recording with the given name; "-" is standard input.
// What is given beats a header, and a header beats the file's name. If none of them has the rate,
// it is the one at which the first samples hold a GSM cell.
func Open(name string, given Settings) (Source, error) {
	return sourceOf(iqfile.Open(name, iqfile.Settings(given)))
}

// OpenAs is Open with the name of a format in place of given.Format. That may be any extension that stands for one,
// such as "sc16" or "cs32", also where the samples are delivered in another [dsp.Format] than they are stored in.
func OpenAs(name, format string, given Settings) (Source, error) {
	return sourceOf(iqfile.OpenAs(name, format, iqfile.Settings(given)))
}

func sourceOf(f *iqfile.File, err error) (Source, error) {
	if err != nil {
		return nil, err
	}
	if f.Settings.Rate == 0 && f.Settings.Format != 0 {
		findRate(f)
	}
	const (
		rateFlag   = "--rate (such as --rate 2.4M)"
		formatFlag = "--format (cu8, cs8, cs16, cf32 or cf64)"
	)
	var missing string
	switch s := f.Settings; {
	case s.Rate == 0 && s.Format == 0:
		missing = "its sample rate or its format: add " + rateFlag + " and " + formatFlag
	case s.Rate == 0:
		missing = "its sample rate, and no cell shows at any: add " + rateFlag
	case s.Format == 0:
		missing = "its sample format, and the data do not show it: add " + formatFlag
	case f.IsPlain():
		return file{f}, nil
	default:
		return struct{ Dated }{file{f}}, nil // and so not Stored
	}
	f.Close()
	lines := append([]string{f.Label + " does not state " + missing}, f.Notes()...)
	return nil, fmt.Errorf("%w: %s", ErrUsage, strings.Join(lines, "\n  "))
}
