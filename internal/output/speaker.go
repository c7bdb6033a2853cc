package output

import (
	"math"
	"slices"
	"time"

	"vbs-ms/internal/ms/event"
)

// A player is an audio.Speaker.
type player interface {
	Play(pcm []int16) error
	PlayPast(pcm []int16) error
	Discard()
}

// A speaker plays a point-to-point call, or else the joined call of the highest priority, and among equals the one held longest.
// If the player fails, warn is told, and the calls go on in silence.
type speaker struct {
	player player
	live   bool
	warn   func(error)

	joined []heldCall // oldest first
	last   heldCall   // whose sound may still wait in the player
	begun  bool       // there is a last
}

type heldCall struct {
	event.Subject
	priority event.Priority
	mute     bool // its codec is not audible
}

// overdue is how far behind a frame may be without counting as one from the past.
const overdue = 20 * time.Millisecond

func (s *speaker) take(e event.Event) {
	if s.player == nil {
		return
	}
	switch e := e.(type) {
	case *event.Speech:
		s.play(e)
		return
	case *event.Join:
		s.joined = append(s.joined, heldCall{event.SubjectOf(e), e.Priority, !e.Codec.Audible()})
	case *event.Connect:
		s.joined = append(s.joined, heldCall{Subject: event.SubjectOf(e), priority: math.MaxUint8})
	case *event.Clear:
		s.end(event.SubjectOf(e), e.By == event.ByUser)
	case *event.Notification:
		if c := s.find(event.SubjectOf(e)); c != nil {
			c.priority = e.Priority
		}
	case *event.Move:
		if c := s.find(event.SubjectOf(e)); c != nil {
			c.mute = !e.Codec.Audible()
		}
	case *event.Leave:
		// On a live source the input ends only because the user has quit, so the rest is not played.
		unwanted := e.Reason == event.PreEmpted || e.Reason == event.Deselected || e.Reason == event.EndOfInput && s.live
		s.end(event.SubjectOf(e), unwanted)
	default:
		return
	}
	if s.displaced() {
		s.discard()
	}
}

func (s *speaker) end(call event.Subject, unwanted bool) {
	s.joined = slices.DeleteFunc(s.joined, func(c heldCall) bool { return c.Subject == call })
	if unwanted && s.begun && call == s.last.Subject {
		s.discard()
	}
}

func (s *speaker) find(call event.Subject) *heldCall {
	if i := slices.IndexFunc(s.joined, func(c heldCall) bool { return c.Subject == call }); i >= 0 {
		return &s.joined[i]
	}
	return nil
}

// chosen returns the call to play, or nil.
func (s *speaker) chosen() (best *heldCall) {
	for i, c := range s.joined {
		if !c.mute && (best == nil || c.priority > best.priority) {
			best = &s.joined[i]
		}
	}
	return best
}

// displaced tells whether the sound that waits has to make way for another call's.
func (s *speaker) displaced() bool {
	next := s.chosen()
	if !s.begun || next == nil || next.Subject == s.last.Subject {
		return false
	}
	if c := s.find(s.last.Subject); c != nil && !c.mute {
		return true
	}
	// On a live source, the buffered end of a finished call must not delay a call of higher priority.
	return s.live && next.priority > s.last.priority
}

func (s *speaker) discard() {
	s.player.Discard()
	s.begun = false
}

func (s *speaker) play(e *event.Speech) {
	c := s.chosen()
	if c == nil || c.Subject != event.SubjectOf(e) || !e.Frame.Codec.Audible() {
		return
	}
	s.last, s.begun = *c, true
	play := player.Play
	if e.Behind >= overdue {
		play = player.PlayPast
	}
	if err := play(s.player, e.PCM[:]); err != nil {
		s.player = nil
		s.warn(err)
	}
}
