package tuning

import (
	"cmp"
	"slices"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
)

// A Steering follows the handset's events, and says when to retune: for a call or a neighbour that lies outside
// the band, and after a change of cell. The handset itself only learns that the centre has changed, so a recording
// of it all gives the same events.
type Steering struct {
	rate    float64
	tuned   float64 // what the radio was last told
	present float64 // the centre of the samples, which follows a little later

	// Where to be, each overruling the one before. All but home have a centre of 0 unless they apply.
	home    float64
	held    float64 // for the joined calls
	pending pendingCall
	survey  survey

	moved    bool // the cell is not the one that the user tuned to
	joined   []joinedCall
	priority event.Priority // of the call that was last notified
}

// A pendingCall lies outside the band, and is yet to be joined.
type pendingCall struct {
	event.Call
	priority event.Priority
	centre   float64
}

// A joinedCall has the recent share of its frames that were not good.
type joinedCall struct {
	event.Call
	loss float64
}

// NewSteering returns a Steering for a radio that is tuned to home.
func NewSteering(home, rate float64) *Steering {
	return &Steering{rate: rate, tuned: home, present: home, home: home, survey: survey{rate: rate, looked: map[float64]float64{}}}
}

// Next returns where to tune after an event, or false to stay.
func (s *Steering) Next(e event.Event) (centre float64, retune bool) {
	s.follow(e)
	centre = cmp.Or(s.survey.centre, s.base())
	if centre == s.tuned {
		return 0, false
	}
	s.tuned = centre
	return centre, true
}

// base returns the centre between looks.
func (s *Steering) base() float64 { return cmp.Or(s.pending.centre, s.held, s.home) }

func (s *Steering) follow(e event.Event) {
	switch e := e.(type) {
	case *event.Tune:
		s.present = e.CentreHz
		s.survey.tuned(e)
	case *event.Levels:
		s.levels(e)
	case *event.Camp:
		s.camp(e.Hz, e.Seconds)
	case *event.Sync:
		if s.survey.searching() {
			s.camp(s.present, e.Seconds)
		}
	case *event.Notification:
		s.priority = e.Priority
	case *event.Join:
		s.joined = append(s.joined, joinedCall{Call: e.Call})
		s.hold(e.Seconds)
		if e.Call == s.pending.Call || e.Priority >= s.pending.priority {
			s.pending = pendingCall{}
		}
	case *event.Move:
		s.hold(e.Seconds)
	case *event.Speech:
		s.speech(e)
	case *event.Leave:
		s.joined = slices.DeleteFunc(s.joined, func(c joinedCall) bool { return c.Call == e.Call })
		if len(s.joined) == 0 {
			s.held = 0
		}
	case *event.BCC:
		if e.Call == s.pending.Call && bcc.State(e.To) == bcc.Null {
			s.pending = pendingCall{}
		}
	case *event.Skip:
		s.skip(e)
	}
}

// hold keeps the samples in which a call has been found, even if the radio is already on its way elsewhere.
func (s *Steering) hold(now float64) {
	s.held = s.present
	s.survey.end(now)
}

// camp makes a new cell the home. If it is in the samples they stay as they are, since a call may go on in them.
func (s *Steering) camp(hz, now float64) {
	if hz == 0 {
		return
	}
	s.home = s.present
	if !within(hz, s.present, s.rate) {
		s.home = around(hz, nil, homeReach, s.rate)
	}
	s.moved, s.held, s.pending = true, 0, pendingCall{}
	s.survey.camp(now)
}

func (s *Steering) levels(e *event.Levels) {
	s.survey.note(e, s.base(), s.present)
	idle := len(s.joined) == 0
	if e.Dedicated || s.pending.centre != 0 || !idle && !s.failing() {
		s.survey.end(e.Seconds)
		return
	}
	if s.moved && idle && s.survey.centre == 0 && s.present == s.home {
		s.home = s.survey.betterHome(s.home)
	}
	s.survey.advance(e, !idle)
}

func (s *Steering) speech(e *event.Speech) {
	const frames = 25 // half a second
	for i := range s.joined {
		if c := &s.joined[i]; c.Call == e.Call {
			c.loss -= c.loss / frames
			if !e.Frame.Good {
				c.loss += 1.0 / frames
			}
		}
	}
}

// failing tells whether the joined calls have little left to lose. A speaker's silence gives no good frames either,
// so the cell must be failing too.
func (s *Steering) failing() bool {
	return s.survey.failing() && !slices.ContainsFunc(s.joined, func(c joinedCall) bool { return c.loss < 0.5 })
}

// skip goes after a call that lies outside the band, unless the radio is needed for another that is no less urgent.
func (s *Steering) skip(e *event.Skip) {
	needed := s.pending.centre != 0 || len(s.joined) > 0
	if e.Reason != event.OutOfBand || needed && !e.Urgent {
		return
	}
	// With the beacon in the band too, other calls are still notified.
	for _, cover := range []event.Cover{e.Cover, e.Alone} {
		if cover.Rate <= s.rate {
			s.pending = pendingCall{e.Call, s.priority, cover.CentreHz + offset(max(cover.Rate*ms.UsableBand, burst.CarrierSpacing), s.rate)}
			s.survey.end(e.Seconds)
			return
		}
	}
}
