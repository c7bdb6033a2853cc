package tuning

import (
	"math"
	"slices"

	"vbs-ms/internal/ms/event"
)

// Times, in seconds.
const (
	// The radio rests between two looks, the longer the better the serving cell is. With none it only
	// waits for the search.
	strongRest, weakRest, missingRest, searchRest = 10, 2, 1.2, 0.4
	// While the serving cell is strong, a neighbour is looked at as seldom as TS 05.08 clause 6.6.1 lets its BSIC be.
	strongPeriod = 30

	// A look lasts findWithin from the first sample, or up to readWithin for a candidate's system information.
	findWithin, readWithin = 0.2, 1.6
	// A centre that the samples have not reached after tuneWithin was refused, and is left alone for a while.
	tuneWithin, avoidFor = 4, 300

	// trendTime is the time constant of the level from which the serving cell may be falling.
	trendTime = 10
)

// Levels, in dB.
const (
	weakSNR     = 18
	failingSNR  = 10 // speech breaks up
	readableSNR = 5
	fallingBy   = 6
	// A neighbour is no candidate if it lies further than this below the serving cell.
	candidateWithin = 12
)

// A survey decides on the looks at neighbours outside the band.
type survey struct {
	rate float64

	serving    event.Level // the last that there was
	lost       bool        // there is none now
	trend      float64     // dBFS
	noted      float64     // when
	neighbours []neighbour
	looked     map[float64]float64 // when each carrier, by its Hz, was last looked at

	centre  float64 // of the look; 0 between two
	arrived bool    // the samples are at it
	since   float64 // when the look began or arrived, or the last one ended
}

type neighbour struct {
	event.Level
	outside bool // of the band that the radio comes back to
}

// note takes in the levels of samples at present, for a radio that is at base between looks.
func (s *survey) note(e *event.Levels, base, present float64) {
	s.lost = len(e.Cells) == 0
	if s.lost {
		return
	}
	if serving := e.Cells[0]; serving.Hz != s.serving.Hz || !s.serving.Found {
		s.trend = serving.DBFS
	}
	s.serving = e.Cells[0]
	s.trend += (s.serving.DBFS - s.trend) * min((e.Seconds-s.noted)/trendTime, 1)
	s.noted, s.neighbours = e.Seconds, s.neighbours[:0]
	for _, c := range e.Cells[1:] {
		if c.Named {
			inBand := present == base && c.InBand || within(c.Hz, base, s.rate)
			s.neighbours = append(s.neighbours, neighbour{c, !inBand})
		}
	}
}

func isOutside(n neighbour) bool { return n.outside }

// searching tells whether the handset has lost its cell, and the radio goes round the old neighbours.
func (s *survey) searching() bool { return s.lost && slices.ContainsFunc(s.neighbours, isOutside) }

func (s *survey) failing() bool {
	return s.lost || s.serving.Found && (s.serving.Missing || s.serving.SNR < failingSNR)
}

// pace returns how long to rest between looks, and between two at one neighbour.
func (s *survey) pace() (rest, period float64) {
	switch {
	case s.lost:
		return searchRest, 0
	case s.serving.Missing:
		return missingRest, 0
	case s.serving.SNR < weakSNR || s.serving.DBFS < s.trend-fallingBy:
		return weakRest, 0
	}
	return strongRest, strongPeriod
}

func (s *survey) tuned(e *event.Tune) {
	if e.CentreHz == s.centre {
		s.arrived, s.since = true, e.Seconds
	}
}

func (s *survey) end(now float64) {
	if s.centre != 0 {
		s.centre, s.since = 0, now
	}
}

func (s *survey) camp(now float64) {
	s.centre, s.since, s.lost, s.neighbours = 0, now, false, s.neighbours[:0]
}

// advance ends or begins a look, if it is time.
func (s *survey) advance(e *event.Levels, inCall bool) {
	switch elapsed := e.Seconds - s.since; {
	case s.centre == 0:
		s.begin(e.Seconds, inCall)
	case !s.arrived:
		if elapsed > tuneWithin {
			s.mark(e.Seconds + avoidFor)
			s.end(e.Seconds)
		}
	case elapsed >= readWithin, elapsed >= findWithin && !s.reading(elapsed):
		s.mark(e.Seconds)
		s.end(e.Seconds)
	}
}

// reading tells whether the look has found a candidate that is yet to be read.
func (s *survey) reading(elapsed float64) bool {
	return !s.lost && slices.ContainsFunc(s.neighbours, func(n neighbour) bool {
		return n.outside && n.Found && !n.Read && !n.Missing && n.Age.Seconds() < elapsed &&
			n.SNR >= readableSNR && (s.serving.Missing || n.DBFS >= s.serving.DBFS-candidateWithin)
	})
}

// mark notes when the neighbours of the look were seen.
func (s *survey) mark(when float64) {
	for _, n := range s.neighbours {
		if n.outside && usable(n.Hz, s.centre, s.rate) {
			s.looked[n.Hz] = when
		}
	}
}

// begin looks at the neighbour that has waited longest, and at all that fit beside it.
func (s *survey) begin(now float64, inCall bool) {
	// In a call, the cells that carry it have their turn first, and so many times as often.
	const favour = 4
	rest, period := s.pace()
	if now-s.since < rest {
		return
	}
	first, longest := 0.0, math.Inf(-1)
	for _, n := range s.neighbours {
		waited := now + strongPeriod
		if when, ok := s.looked[n.Hz]; ok {
			waited = now - when
		}
		if !n.outside || waited < period {
			continue
		}
		if inCall && n.Carrying {
			waited *= favour
		}
		if waited > longest {
			first, longest = n.Hz, waited
		}
	}
	if first != 0 {
		outside := slices.DeleteFunc(slices.Clone(s.neighbours), func(n neighbour) bool { return !n.outside })
		s.centre, s.arrived, s.since = around(first, outside, s.rate, s.rate), false, now
	}
}

// betterHome returns a centre beside the serving cell if that has more to offer than home.
func (s *survey) betterHome(home float64) float64 {
	if s.lost || !s.serving.Named || !slices.ContainsFunc(s.neighbours, isOutside) {
		return home
	}
	best := around(s.serving.Hz, s.neighbours, homeReach, s.rate)
	if math.Abs(home-s.serving.Hz) > homeReach || count(s.neighbours, best, s.rate) > count(s.neighbours, home, s.rate) {
		return best
	}
	return home
}
