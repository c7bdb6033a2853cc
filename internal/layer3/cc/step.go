package cc

import (
	"cmp"
	"fmt"
	"slices"
)

// A trigger is what happens to a call. One field is set.
type trigger struct {
	asked, got Type // a message from the user, or from the peer
	expired    *timer
	lower      report
}

// A report is news of the MM connection.
type report uint8

const (
	established report = iota + 1
	lost
)

func asked(t Type) trigger    { return trigger{asked: t} }
func got(t Type) trigger      { return trigger{got: t} }
func expiry(t *timer) trigger { return trigger{expired: t} }

// A transition that changes the state stops the state's timer. Of those that apply, the first is taken.
type transition struct {
	from     []State
	on       trigger
	when     func(*step) bool
	to       State
	start    *timer
	keepTime bool                // the timer runs on in the next state
	send     func(*step) Message // for a request, the default is the user's message
	do       func(*step)
}

// same, as a transition's target, leaves the state and its timer alone.
const same State = 0xff

// A step is one trigger on its way through the table.
type step struct {
	*entity
	*call
	id      ID
	on      trigger
	message Message // that was asked for or received
	err     error   // what is wrong with the message received, or why the connection is lost
}

func (e *entity) newStep(id ID, on trigger, m Message) *step {
	return &step{entity: e, call: &e.calls[id], id: id, on: on, message: m}
}

func (s *step) find() *transition {
	for i := range s.transitions {
		if t := &s.transitions[i]; t.on == s.on && slices.Contains(t.from, s.state) && (t.when == nil || t.when(s)) {
			return t
		}
	}
	return nil
}

// take takes the transition that applies, if there is one.
func (s *step) take() {
	t := s.find()
	if t == nil {
		return
	}
	from := s.state
	s.enter(t)
	var sent Message
	if t.send != nil {
		sent = t.send(s)
	} else if s.on.asked != 0 {
		sent = s.message
	}
	if sent.Type != 0 {
		sent = s.send(s.id, sent)
	}
	if sent.Type.Clears() {
		s.farewell = sent
	}
	if s.on.got != 0 {
		s.emit(Event{Kind: Received, ID: s.id, Message: s.message})
	}
	if !slices.Contains(clearing, from) && (s.state == Null || slices.Contains(clearing, s.state)) {
		s.beginClearing(sent)
	}
	if t.do != nil {
		t.do(s)
	}
	if s.state == Null {
		s.finish(from)
	}
}

func (s *step) enter(t *transition) {
	if t.to != same {
		s.emit(Event{Kind: StateChanged, ID: s.id, From: s.state, To: t.to})
		s.state = t.to
		if !t.keepTime {
			s.supervisor = nil
		}
	}
	if t.start != nil {
		s.supervisor, s.deadline = t.start, s.now+t.start.duration
	}
}

func (s *step) beginClearing(sent Message) {
	e := Event{Kind: Clearing, ID: s.id, By: ByEntity, Message: sent, Cause: sent.Cause}
	switch t := s.on.expired; {
	case s.on.asked != 0:
		e.By, e.Cause = ByUser, s.message.Cause
	case s.on.got.Clears():
		e.By, e.Message, e.Cause = ByPeer, s.message, s.message.Cause
	case s.on.lower == lost:
		e.By, e.Err = ByLower, s.err
	case t != nil:
		e.Err = fmt.Errorf("no answer came in %v: timer %s expired", t.duration, t.name)
		e.Cause = cmp.Or(t.forCaller, sent.Cause, TimerExpiry)
	default:
		e.Err = fmt.Errorf("%v does not fit the call: %w", s.message, sent.Cause)
	}
	s.emit(e)
}

func (s *step) finish(from State) {
	s.emit(Event{Kind: Ended, ID: s.id})
	*s.call = call{}
	s.done(s.id)
	if from == ConnectionPending && s.on.lower != lost && !s.Idle() {
		s.emit(Event{Kind: DoWithdraw, ID: s.id})
	}
}
