package main

import (
	"fmt"
	"log"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/measure/trial"
)

type sensitivity struct {
	Curves []curve
	Quiet  []quiet
}

// A curve is what was measured in one condition.
type curve struct {
	trial.Condition
	Handset, Ideal points
}

// A quiet is a call in which nobody speaks.
type quiet struct {
	Filler station.Filler
	trial.Score
}

type point struct {
	Level float64
	trial.Score
}

// points are in rising order of level.
type points []point

// The range of erasure rates that curves cover, and the one that counts.
const (
	lowestFER  = 0.001
	wantedFER  = 0.01
	highestFER = 0.2
)

func (s *sensitivity) measure(e effort) error {
	jobs := onAllCores()
	s.Curves = make([]curve, len(trial.Conditions))
	for i, c := range slices.Backward(trial.Conditions) { // the slowest first
		s.Curves[i].Condition = c
		jobs.Go(func() error { return s.Curves[i].measure(e) })
	}
	s.Quiet = make([]quiet, len(station.Fillers))
	for i, filler := range station.Fillers {
		jobs.Go(func() error {
			log.Print("false frames in ", filler)
			c := trial.Named("TU50")
			score, err := trial.Trial{Condition: c, Level: c.Mark, Seed: 1, Pause: e.Quiet, Filler: filler}.Run()
			s.Quiet[i] = quiet{filler, score}
			return err
		})
	}
	return jobs.Wait()
}

// onAllCores returns a group that runs as many jobs at once as there are cores.
func onAllCores() *errgroup.Group {
	jobs := new(errgroup.Group)
	jobs.SetLimit(runtime.GOMAXPROCS(0))
	return jobs
}

func (c *curve) measure(e effort) (err error) {
	log.Print("erasures in ", c.Name)
	c.Handset, err = walk(c.Mark, 1, func(level float64) (sum trial.Score, err error) {
		for seed := range e.Calls {
			score, err := c.Call(level, e.CallSeconds, uint64(1+seed)).Run()
			if err != nil {
				return sum, err
			}
			sum.Add(score)
		}
		return sum, nil
	})
	if err != nil || c.Interferer {
		return err
	}
	bound := c.Bound(e.Bound, 1)
	c.Ideal, err = walk(c.Mark, 0.5, func(level float64) (trial.Score, error) { return bound.At(level), nil })
	return err
}

// walk measures down from a level until many frames are erased, and up from it until few are.
func walk(from, step float64, measure func(level float64) (trial.Score, error)) (p points, err error) {
	const furthest = 30 // dB
	for level := from; level > from-furthest && (p == nil || p[0].FER() < highestFER); level -= step {
		score, err := measure(level)
		if err != nil {
			return nil, err
		}
		p = slices.Insert(p, 0, point{level, score})
		if score.FER() < lowestFER {
			level -= step
		}
	}
	for level := from + step; level < from+furthest && p[len(p)-1].FER() > wantedFER; level += step {
		score, err := measure(level)
		if err != nil {
			return nil, err
		}
		p = append(p, point{level, score})
	}
	return p, nil
}

// Needs returns the level above which at most wantedFER are erased, or nothing if the points do not tell.
// Between points the rate's logarithm is taken as straight, and no erasure as half of one.
func (p points) Needs() string {
	for i := len(p) - 2; i >= 0 && p[i+1].FER() <= wantedFER; i-- {
		if low, high := p[i], p[i+1]; low.FER() > wantedFER {
			share := math.Log(low.FER()/wantedFER) / math.Log(low.FER()/max(high.FER(), 0.5/float64(high.Sent)))
			tenths := int(math.Round(10 * (low.Level + min(share, 1)*(high.Level-low.Level)))) // never -0
			return fmt.Sprintf("%.1f", float64(tenths)/10)
		}
	}
	return ""
}

// AtMark returns the handset's score at the condition's mark.
func (c curve) AtMark() trial.Score {
	return c.Handset[slices.IndexFunc(c.Handset, func(p point) bool { return p.Level == c.Mark })].Score
}

// Quantity names what the level is.
func (c curve) Quantity() string {
	if c.Interferer {
		return "C/I"
	}
	return "Eb/N0"
}

// Minutes returns how long the handset listened.
func (q quiet) Minutes() float64 { return float64(q.Listened) / 50 / 60 }
