// Package radiocheck tries a radio for half a minute at most, and says what works and how to cure what does not.
// It never transmits.
package radiocheck

import (
	"context"
	"errors"
	"time"

	"vbs-ms/burst"
	"vbs-ms/hw"
	"vbs-ms/internal/layer1/workers"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/session"
	"vbs-ms/internal/session/pump"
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

	t := &trial{in: in, radio: in.Radio, findings: findings{settings: in.Settings(), ppm: source.Radio.PPM}}
	in.Warn = func(note string) { t.notes = append(t.notes, note) }
	pool := workers.New()
	defer pool.Close()
	t.scanner, err = ms.NewScanner(pump.Configure(ms.Config{Workers: pool}, in.Settings(), nil), t.take)
	if err != nil {
		return nil, err
	}
	t.scanner.Inner = true
	if in.Sweep != nil {
		t.sweep(ctx, in.Sweep)
	} else {
		t.search(t.settings.Centre)
	}
	t.stay(ctx)
	t.cells = t.scanner.Cells()
	t.gain, t.lowest, t.highest = in.Radio.Gain()
	return append(judgeOpening(name, nil), t.judge()...), ctx.Err()
}

type trial struct {
	findings
	in      *session.Input
	radio   *hw.Radio
	scanner *ms.Scanner
}

func (t *trial) take(e event.Event) {
	if i, ok := e.(*event.Impairment); ok {
		t.impairments = append(t.impairments, *i)
	}
}

// sweep ends at the first centre that has a cell.
func (t *trial) sweep(ctx context.Context, bands []burst.Band) {
	ctx, cancel := context.WithTimeout(ctx, longestSweep)
	defer cancel()
	for _, band := range bands {
		for _, centre := range tuning.Sweep(band, t.settings.Rate) {
			if !t.tune(ctx, centre) {
				break
			}
			t.feed(ctx, t.scanner.Settled)
			t.search(centre)
			if len(t.scanner.Cells()) > 0 || t.failure != nil {
				return
			}
		}
	}
}

// tune drops samples until they are those of the new centre, and tells whether it got there.
func (t *trial) tune(ctx context.Context, centre float64) bool {
	if ctx.Err() != nil || t.radio.Tune(centre) != nil {
		return false
	}
	dropped := make([]byte, 64<<10)
	for t.failure == nil && ctx.Err() == nil && t.radio.Settings().Centre != centre {
		_, t.failure = t.radio.Read(dropped)
	}
	t.scanner.Retune(t.radio.Settings().Centre)
	return t.radio.Settings().Centre == centre
}

// stay counts from the first samples, since a radio may take a second to start.
func (t *trial) stay(ctx context.Context) {
	asked := time.Now()
	t.feed(ctx, func() bool { return t.scanner.Seconds() > 0 || time.Since(asked) > stay })
	if t.scanner.Seconds() == 0 {
		return
	}
	began, before := time.Now(), t.scanner.Seconds()
	t.feed(ctx, func() bool { return time.Since(began) > stay })
	t.delivered = (t.scanner.Seconds() - before) / time.Since(began).Seconds()
}

func (t *trial) feed(ctx context.Context, enough func() bool) {
	if t.failure == nil {
		t.failure = t.in.Feed(ctx, t.scanner, enough)
	}
}
