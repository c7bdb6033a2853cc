package session

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"vbs-ms/bcc"
	"vbs-ms/hw"
	"vbs-ms/internal/layer1/workers"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output"
	"vbs-ms/internal/session/pump"
	"vbs-ms/internal/session/tuning"
	"vbs-ms/internal/support/cli"
)

// Scan opens the source with a name, and lists its cells.
func Scan(ctx context.Context, name string, open Opener, outputs *Outputs) error {
	return outputs.run(ctx, name, open, scan)
}

func scan(ctx context.Context, in *Input, out *output.Outputs) error {
	pool := workers.New()
	defer pool.Close()
	scanner, err := in.NewScanner(ms.Config{Overhear: out.WantsBlocks(), Workers: pool}, out.Write)
	if err != nil {
		return cli.Failed(err)
	}
	if err := out.Begin(); err != nil {
		return cli.Failed(err)
	}
	if in.Sweep != nil {
		err = sweep(ctx, in, scanner, out, func([]event.Found) bool { return false })
	} else {
		err = in.Feed(ctx, scanner, func() bool { return IsLive(in.Name) && scanner.Settled() })
	}
	scanner.End()
	if err == nil && ctx.Err() == nil && !out.Stopped() && scanner.Progress() == event.NoCell {
		return noCellIn(in, scanner, &out.Diagnosis)
	}
	return cli.Failed(err)
}

// NewScanner returns a scanner for the input's samples, whose events have their real time.
func (in *Input) NewScanner(config ms.Config, sink func(event.Event)) (*ms.Scanner, error) {
	return ms.NewScanner(pump.Configure(config, in.Settings(), in.Stored()), func(e event.Event) {
		in.Date(e.When())
		sink(e)
	})
}

// sweep takes a scanner through the input's bands until one has a cell, or enough says so of the cells so far.
// It leaves out what the tuner cannot reach.
func sweep(ctx context.Context, in *Input, scanner *ms.Scanner, out *output.Outputs, enough func([]event.Found) bool) error {
	scanner.Inner = true
	for _, band := range in.Sweep {
		centres := tuning.Sweep(band, in.Settings().Rate)
		out.Warn("scanning the %v MHz band in %d steps", band, len(centres))
		progress := &sweepMeter{band: band, steps: len(centres)}
		stop := out.ShowProgress(progress.line)
		err := in.Visit(ctx, scanner, centres, func(cells []event.Found) bool {
			progress.done.Add(1)
			progress.cells.Store(int64(len(cells)))
			return enough(cells)
		})
		stop()
		if errors.Is(err, hw.ErrOutOfRange) {
			out.Warn("leaving out the rest of the band: %v", err)
			err = nil
		}
		if err != nil || ctx.Err() != nil || out.Stopped() || len(scanner.Cells()) > 0 {
			return err
		}
	}
	return nil
}

// Visit lets a scanner settle at each centre of the radio, and then asks whether the cells so far are enough.
// A centre that the radio cannot reach ends it with [hw.ErrOutOfRange].
func (in *Input) Visit(ctx context.Context, scanner *ms.Scanner, centres []float64, enough func([]event.Found) bool) error {
	for _, centre := range centres {
		if err := in.retune(ctx, centre); err != nil || ctx.Err() != nil {
			return err
		}
		scanner.Retune(in.Settings().Centre)
		err := in.Feed(ctx, scanner, scanner.Settled)
		if enough(scanner.Cells()) || err != nil || ctx.Err() != nil || in.Stopped() {
			return err
		}
	}
	return nil
}

// retune tunes the radio, and drops its samples until they are those of the new centre.
func (in *Input) retune(ctx context.Context, centre float64) error {
	const sameCentre = 1e3 // tuners have steps
	if math.Abs(in.Settings().Centre-centre) < sameCentre {
		return nil
	}
	err := in.Radio.Tune(centre)
	before, dropped := in.Settings().Centre, make([]byte, 64<<10)
	for err == nil && ctx.Err() == nil && in.Settings().Centre == before {
		_, err = in.Read(dropped)
		in.TellNotes()
	}
	return err
}

// findCell sweeps until it meets a cell with an NCH, and tunes to the best that it has seen.
// It returns how many seconds of samples that took.
func (s *Session) findCell(ctx context.Context, in *Input, out *output.Outputs) (float64, error) {
	pool := workers.New()
	defer pool.Close()
	scanner, err := in.NewScanner(ms.Config{Overhear: out.WantsBlocks(), Workers: pool}, func(event.Event) {})
	if err != nil {
		return 0, cli.Failed(err)
	}
	hasNCH := func(c event.Found) bool { return c.NCH != nil && *c.NCH }
	err = sweep(ctx, in, scanner, out, func(cells []event.Found) bool { return slices.ContainsFunc(cells, hasNCH) })
	if err != nil || ctx.Err() != nil {
		return scanner.Seconds(), cli.Failed(err)
	}
	cells := scanner.Cells()
	if len(cells) == 0 {
		return scanner.Seconds(), noCellIn(in, scanner, &out.Diagnosis)
	}
	score := func(c event.Found) float64 {
		const outweighsLevel = 1000
		score := c.LevelDBFS
		if hasNCH(c) {
			score += outweighsLevel
		}
		if slices.ContainsFunc(c.Calls, s.wants) {
			score += outweighsLevel
		}
		return score
	}
	best := slices.MaxFunc(cells, func(a, b event.Found) int { return cmp.Compare(score(a), score(b)) })
	if best.ARFCN != nil {
		out.Warn("listening to ARFCN %d; --arfcn %[1]d saves the scan", *best.ARFCN)
	}
	centre, _ := tuning.Beside(best.Hz, in.Settings().Rate)
	in.Source, in.Clock = radioOnCarrier{in.Radio, best.Hz}, pump.NewClock(in.Radio) // the handset counts from 0 again
	return scanner.Seconds(), cli.Failed(in.retune(ctx, centre))
}

func (s *Session) wants(c event.Call) bool {
	_, named := bcc.Reference(c.Reference).Group(s.Handset.Groups)
	return named || len(s.Handset.Groups) == 0
}

// radioOnCarrier is a radio whose carrier was chosen after it was opened.
type radioOnCarrier struct {
	*hw.Radio
	wanted float64
}

func (a radioOnCarrier) Settings() hw.Settings {
	s := a.Radio.Settings()
	s.Wanted = a.wanted
	return s
}
