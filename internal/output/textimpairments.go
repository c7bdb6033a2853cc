package output

import (
	"cmp"

	"vbs-ms/internal/ms/event"
)

// breakSeconds is the least time between two lines about breaks in the samples.
const breakSeconds = 10

// impairments decides what the text says of faults in the samples, and when.
type impairments struct {
	all    event.Impairments
	told   int64                // breaks
	toldAt float64              // when the last of them were
	joined map[event.Call]int64 // the breaks before each call
}

// take returns the line that is due at an event, if any. Breaks that follow each other closely are told as
// totals, and the last of them at the end.
func (s *impairments) take(e event.Event) (label, line string) {
	last := false
	switch e := e.(type) {
	case *event.Impairment:
		s.all.Add(e)
		if !e.IsBreak() {
			return "removed", e.Describe()
		}
		line = "a break with " + e.Describe()
	case *event.Join:
		s.joined[e.Call] = s.all.Breaks
	case *event.Summary:
		last = true
	}
	now := e.When().Seconds
	if s.told == s.all.Breaks || s.told > 0 && now < s.toldAt+breakSeconds && !last {
		return "", ""
	}
	if s.all.Breaks > 1 {
		line = ""
	}
	s.told, s.toldAt = s.all.Breaks, now
	return "samples", cmp.Or(line, s.all.Broken()+" so far")
}

// breaksIn returns how often the samples broke during a call that has ended.
func (s *impairments) breaksIn(call event.Call) int64 {
	defer delete(s.joined, call)
	return s.all.Breaks - s.joined[call]
}
