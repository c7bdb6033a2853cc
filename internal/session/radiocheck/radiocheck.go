// Package radiocheck tries a radio for half a minute at most, and says what works and how to cure what does not.
// It never transmits.
package radiocheck

import (
	"context"
	"errors"
	"time"

	"vbs-ms/hw"
	"vbs-ms/internal/layer1/workers"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/session"
	"vbs-ms/internal/session/tuning"
)

const (
	longestSweep = 22 * time.Second
	stay         = 5 * time.Second // at one centre: long enough for the radio's notes on level and losses
)

// findings are what a trial has seen.
type findings struct {
	settings              hw.Settings
	gain, lowest, highest float64
	ppm                   float64 // that the user gave
	delivered             float64 // the share of the samples that were due during the stay
	failure               error   // of the stream
	notes                 []string
	impairments           []event.Impairment
	cells                 []event.Found
	searched              []stretch
}

// A stretch is a part of a band, between two centres in Hz.
type stretch struct{ from, to float64 }

// search takes in that cells were looked for around a centre. Those of one band come in rising order.
func (f *findings) search(centre float64) {
	if n := len(f.searched); n > 0 && centre >= f.searched[n-1].to && centre-f.searched[n-1].to < f.settings.Rate {
		f.searched[n-1].to = centre
	} else {
		f.searched = append(f.searched, stretch{centre, centre})
	}
}

// Run tries the radio with a name. It fails only for a wrong command line, or when ctx is done.
func Run(ctx context.Context, name string, source session.Source) ([]Verdict, error) {
	if !hw.IsRadio(name) {
		return nil, errors.New("--check takes a radio: rtlsdr, rtl_tcp://HOST, uhd or soapy")
	}
	source.Radio.Transmit = false
	in, err := source.Open(name)
	if errors.Is(err, hw.ErrUsage) {
		return nil, err
	}
	if err != nil {
		return judgeOpening(name, err), nil
	}
	defer in.Close()

	f := &findings{settings: in.Settings(), ppm: source.Radio.PPM}
	in.Warn = func(note string) { f.notes = append(f.notes, note) }
	pool := workers.New()
	defer pool.Close()
	scanner, err := in.NewScanner(ms.Config{Workers: pool}, f.take)
	if err != nil {
		return nil, err
	}
	scanner.Inner = true
	if in.Sweep != nil {
		f.failure = f.sweep(ctx, in, scanner)
	} else {
		f.search(f.settings.Centre)
	}
	if f.failure == nil {
		f.failure = f.stay(ctx, in, scanner)
	}
	f.cells = scanner.Cells()
	f.gain, f.lowest, f.highest = in.Radio.Gain()
	return append(judgeOpening(name, nil), f.judge()...), ctx.Err()
}

func (f *findings) take(e event.Event) {
	if i, ok := e.(*event.Impairment); ok {
		f.impairments = append(f.impairments, *i)
	}
}

// sweep ends at the first centre that has a cell. It leaves out what the tuner cannot reach.
func (f *findings) sweep(ctx context.Context, in *session.Input, scanner *ms.Scanner) error {
	ctx, cancel := context.WithTimeout(ctx, longestSweep)
	defer cancel()
	for _, band := range in.Sweep {
		err := in.Visit(ctx, scanner, tuning.Sweep(band, f.settings.Rate), func(cells []event.Found) bool {
			f.search(in.Settings().Centre)
			return len(cells) > 0
		})
		if !errors.Is(err, hw.ErrOutOfRange) && (err != nil || ctx.Err() != nil || len(scanner.Cells()) > 0) {
			return err
		}
	}
	return nil
}

// stay counts from the first samples, since a radio may take a second to start.
func (f *findings) stay(ctx context.Context, in *session.Input, scanner *ms.Scanner) error {
	asked := time.Now()
	err := in.Feed(ctx, scanner, func() bool { return scanner.Seconds() > 0 || time.Since(asked) > stay })
	if err != nil || scanner.Seconds() == 0 {
		return err
	}
	began, before := time.Now(), scanner.Seconds()
	err = in.Feed(ctx, scanner, func() bool { return time.Since(began) > stay })
	f.delivered = (scanner.Seconds() - before) / time.Since(began).Seconds()
	return err
}
