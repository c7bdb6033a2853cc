package session

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/hw"
	"vbs-ms/internal/layer1/phy"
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
	scanner, err := newScanner(in, out, pool, out.Write)
	if err != nil {
		return cli.Failed(err)
	}
	if err := out.Begin(); err != nil {
		return cli.Failed(err)
	}
	if in.Sweep != nil {
		err = sweep(ctx, in, scanner, out, func() bool { return false })
	} else {
		err = in.Feed(ctx, scanner, func() bool { return IsLive(in.Name) && scanner.Settled() })
	}
	scanner.End()
	if err == nil && ctx.Err() == nil && !out.Stopped() && scanner.Progress() == event.NoCell {
		return noCellIn(in, scanner, &out.Diagnosis)
	}
	return cli.Failed(err)
}

func newScanner(in *Input, out *output.Outputs, pool phy.Workers, sink func(event.Event)) (*ms.Scanner, error) {
	dated := func(e event.Event) {
		in.Date(e.When())
		sink(e)
	}
	return ms.NewScanner(pump.Configure(ms.Config{Overhear: out.WantsBlocks(), Workers: pool}, in.Settings(), in.Stored()), dated)
}

// sweep takes a scanner through the input's bands until one has a cell, or enough says so.
// It leaves out what the tuner cannot reach.
func sweep(ctx context.Context, in *Input, scanner *ms.Scanner, out *output.Outputs, enough func() bool) error {
	scanner.Inner = true
	for _, band := range in.Sweep {
		over, err := sweepBand(ctx, in, band, scanner, out, enough)
		if over || len(scanner.Cells()) > 0 {
			return err
		}
	}
	return nil
}

// sweepBand scans one band, and tells whether the whole sweep is over.
func sweepBand(ctx context.Context, in *Input, band burst.Band, scanner *ms.Scanner, out *output.Outputs, enough func() bool) (over bool, err error) {
	centres := tuning.Sweep(band, in.Settings().Rate)
	out.Warn("scanning the %v MHz band in %d steps", band, len(centres))
	progress := &sweepMeter{band: band, steps: len(centres)}
	defer out.ShowProgress(progress.line)()
	for _, centre := range centres {
		err := retune(ctx, in, centre, out)
		if errors.Is(err, hw.ErrOutOfRange) {
			out.Warn("leaving out the rest of the band: %v", err)
			break
		}
		if err == nil {
			scanner.Retune(in.Settings().Centre)
			err = in.Feed(ctx, scanner, scanner.Settled)
		}
		if err != nil || ctx.Err() != nil || out.Stopped() || enough() {
			return true, err
		}
		progress.done.Add(1)
		progress.cells.Store(int64(len(scanner.Cells())))
	}
	return false, nil
}

// retune tunes the radio, and drops its samples until they are those of the new centre.
func retune(ctx context.Context, in *Input, centre float64, out *output.Outputs) error {
	const sameCentre = 1e3 // tuners have steps
	if math.Abs(in.Settings().Centre-centre) < sameCentre {
		return nil
	}
	if err := in.Radio.Tune(centre); err != nil {
		return err
	}
	before, dropped := in.Settings().Centre, make([]byte, 64<<10)
	for ctx.Err() == nil && in.Settings().Centre == before {
		if _, err := in.Read(dropped); err != nil {
			return err
		}
		for _, note := range in.Notes() {
			out.Warn("%s", note)
		}
	}
	return nil
}

// findCell sweeps until it meets a cell with an NCH, and tunes to the best that it has seen.
// It returns how many seconds of samples that took.
func (s *Session) findCell(ctx context.Context, in *Input, out *output.Outputs) (float64, error) {
	pool := workers.New()
	defer pool.Close()
	scanner, err := newScanner(in, out, pool, func(event.Event) {})
	if err != nil {
		return 0, cli.Failed(err)
	}
	hasNCH := func(c event.Found) bool { return c.NCH != nil && *c.NCH }
	err = sweep(ctx, in, scanner, out, func() bool { return slices.ContainsFunc(scanner.Cells(), hasNCH) })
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
	return scanner.Seconds(), cli.Failed(retune(ctx, in, centre, out))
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
