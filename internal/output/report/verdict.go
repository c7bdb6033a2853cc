package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

// A grade says how a call went.
type grade int

const (
	ungraded grade = iota
	good
	fair
	bad
)

func (g grade) String() string { return [...]string{"plain", "good", "fair", "bad"}[g] }

const (
	// badShare of lost frames is where concealment no longer hides them.
	badShare = 0.03
	// edgeFrames without speech before the first good frame or after the last are worth a word.
	edgeFrames = 25
	// minorShare of the lost frames is too little for a cause to be named.
	minorShare = 0.15
)

// mayHideSpeech tells whether a gap at either end of a call may have held speech. As a rule the network sends none
// there, so only a missing cell suggests a loss.
func (g *gap) mayHideSpeech() bool { return g.frames >= edgeFrames && g.missing }

func (c *call) lostShare() float64 { return float64(c.lost) / float64(c.lost+c.good) }

func (c *call) grade() grade {
	switch {
	case c.failed:
		return bad
	case !c.joined || c.own || c.talked && c.good == 0:
		return ungraded
	case c.good == 0 || c.lostShare() >= badShare:
		return bad
	case c.lost > 0 || c.leading.mayHideSpeech() || c.open.mayHideSpeech():
		return fair
	}
	return good
}

// A verdict says what was lost of a call, when and why.
type verdict struct {
	Grade    grade
	Headline string
	Lines    []string
}

func (c *call) verdict() verdict {
	c.assignCauses(math.Inf(1))
	c.trim()
	v := verdict{Grade: c.grade()}
	switch {
	case c.own && c.joined:
		v.Headline = "Sent"
		v.say("A handset cannot measure how its own speech is received.")
	case !c.joined && (c.own || c.Line != 0):
		v.Headline = "Never connected"
	case !c.joined:
		v.Headline = "Not joined"
		v.say("%s", cmp.Or(c.skipped, "It was notified, but the handset never reached its channel."))
	case c.talked && c.good == 0:
		v.Headline = "Sent"
		v.say("The user talked, and nobody else was heard.")
	case c.good == 0:
		v.Headline = "No speech was decoded"
		if c.open.frames > 0 {
			v.blame("Likely cause:", c.open.cause(), &c.open.evidence)
		}
	default:
		c.describeLosses(&v)
	}
	if c.ending != "" {
		v.say("%s", c.ending)
	}
	return v
}

func (v *verdict) say(format string, args ...any) {
	v.Lines = append(v.Lines, fmt.Sprintf(format, args...))
}

func (v *verdict) blame(lead string, c cause, e *evidence) {
	v.say("%s %s. %s", lead, causeNames[c], c.explain(e))
}

// describeLosses gives the verdict on a call of which some speech was heard.
func (c *call) describeLosses(v *verdict) {
	if c.lost > 0 {
		v.Headline = fmt.Sprintf("%s of speech lost (%.3g%%)", clock(float64(c.lost)*speech.FrameSeconds), math.Ceil(1000*c.lostShare())/10)
		v.say("%d of %d frames failed, %s.", c.lost, c.lost+c.good, c.when())
		c.blameLosses(v)
	} else {
		v.Headline = [...]string{good: "Nothing lost", fair: "Perhaps cut short", bad: "Cut short"}[v.Grade]
		v.say("%s of speech came through without a gap.", clock(float64(c.good)*speech.FrameSeconds))
	}
	const doubt = "No speech was decoded %s %s, and the cell could not always be read then, so some may be missing."
	if c.leading.mayHideSpeech() {
		v.say(doubt, "before", clock(c.first))
	}
	if g := &c.open; c.failed && g.frames > 0 {
		v.blame(fmt.Sprintf("No speech was decoded after %s. Likely cause:", clock(c.last)), g.cause(), &g.evidence)
	} else if g.mayHideSpeech() {
		v.say(doubt, "after", clock(c.last))
	}
}

func (c *call) when() string {
	var times []string
	for _, s := range c.stretches {
		if s.to-s.from < 2*speech.FrameSeconds {
			times = append(times, "at "+clock(s.to))
		} else {
			times = append(times, fmt.Sprintf("between %s and %s", clock(s.from), clock(s.to)))
		}
	}
	list := strings.Join(times, ", ")
	if c.allStretches > len(times) {
		return fmt.Sprintf("in %d stretches; the worst were %s", c.allStretches, list)
	}
	return list
}

func (c *call) blameLosses(v *verdict) {
	var order []cause
	for each := range causes {
		order = append(order, each)
	}
	slices.SortStableFunc(order, func(a, b cause) int { return cmp.Compare(c.byCause[b].frames, c.byCause[a].frames) })
	for i, each := range order {
		switch e := &c.byCause[each]; {
		case e.frames == c.lost:
			v.blame("Likely cause:", each, e)
		case i == 0 || float64(e.frames) >= minorShare*float64(c.lost):
			v.blame(fmt.Sprintf("Likely cause (%s):", event.Count(e.frames, "frame")), each, e)
		}
	}
}
