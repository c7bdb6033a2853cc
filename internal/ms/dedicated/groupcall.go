package dedicated

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/uus"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
	"vbs-ms/rr"
)

var errNoGroupCall = errors.New("no group call is being heard")

// A groupCall is one that the user has started. Its originator listens like any member, but alone may end it, and needs
// the uplink for that (TS 03.68 clause 4.2.4).
type groupCall struct {
	hangup      event.Hangup // has a Reason once the network has ended the call
	priority    rr.Priority
	began       time.Duration
	heard       bool
	terminating bool // the user has hung up
	asked       bool // a talker has been sent to see to that
}

// groupCallConnected tells that the set-up of a group call has succeeded.
type groupCallConnected struct {
	origination *origination
	priority    rr.Priority
}

// beginGroupCall gives the originator its first turn (TS 03.68 clause 11.3.1.1.3).
func (m *Mobile) beginGroupCall(o *origination, priority rr.Priority) {
	if m.groupCall != nil {
		m.endGroupCall(event.Left, "the user has started another")
	}
	m.groupCall = &groupCall{hangup: o.hangup, priority: priority, began: m.now()}
	m.talker = &talker{
		subscriber: m.subscriber, name: o.hangup.Call, priority: priority, gcc: o.bcc, own: m.groupCall, first: true,
		assumed: o.assumedPriority(), since: m.now(), voice: o.Voice,
	}
	m.out.Reach(event.CallJoined)
	m.talker.grant()
}

func (m *Mobile) endGroupCall(reason event.Outcome, cause string) {
	hangup := m.groupCall.hangup
	hangup.Reason, hangup.Cause = reason, cause
	var ending uus.Ending
	if reason == event.Left {
		ending = uus.UserCommand
	}
	m.oweAsOriginator(hangup.Call, ending)
	m.groupCall = nil
	m.tell(&hangup)
	m.conclude(nil)
}

// oweAsOriginator begins the confirmation of the user's own group call. Leaving the call as a listener completes it.
func (m *Mobile) oweAsOriginator(name event.Call, ending uus.Ending) {
	m.Owe(Participation{Name: name, Priority: m.groupCall.priority, Originator: true, From: m.groupCall.began, Until: m.now(), Ending: ending})
}

// Talk asks for the uplink of the group call that is heard.
func (m *Mobile) Talk() error {
	switch {
	case !m.CanTransmit():
		return errReceiveOnly
	case m.talker != nil:
		return errors.New("the handset has the uplink, or is asking for it")
	case m.Stream == nil || m.Stream.Name().Service != event.VGCS:
		return errNoGroupCall
	case m.InCall() || m.power == poweringOff:
		return m.mayCall()
	}
	m.beginTurn()
	return nil
}

func (m *Mobile) beginTurn() {
	name := m.Stream.Name()
	m.talker = &talker{subscriber: m.subscriber, name: name, gcc: bcc.NewGroupMember(bcc.Reference(name.Reference)), since: m.now(), joined: true}
	if g := m.groupCall; g != nil && m.hears(g.hangup.Call) {
		m.talker.own = g
	}
}

// Over gives the uplink back, or withdraws the request for it.
func (m *Mobile) Over() error {
	if m.talker == nil {
		return errors.New("the handset does not have the uplink")
	}
	m.talker.giveBack(event.OverByUser)
	return nil
}

// advanceTalker runs the turn, and begins one for an originator who has hung up.
func (m *Mobile) advanceTalker() {
	g := m.groupCall
	if g != nil && g.terminating && m.talker == nil && m.hears(g.hangup.Call) && !m.InCall() {
		g.asked = true
		m.beginTurn()
	}
	switch t := m.talker; {
	case t == nil:
	case m.power == poweringOff && (t.own == nil || !t.own.terminating):
		t.giveBack(event.OverByUser)
	default:
		if t.own != nil && t.own.terminating && t.hasUplink() {
			t.own.asked = true
		}
		t.advance()
	}
}

// closeTalker forgets a turn that is over.
func (m *Mobile) closeTalker() {
	t := m.talker
	if t == nil || !t.done {
		return
	}
	m.talker = nil
	m.do(Action{Kind: Changed})
	if t.first {
		m.do(Action{Kind: Cleared})
	}
	switch g := m.groupCall; {
	case g == nil || g != t.own:
	case g.hangup.Reason != "":
		m.endGroupCall(g.hangup.Reason, g.hangup.Cause)
	case g.asked:
		g.terminating, g.asked = false, false
		if m.power != poweringOff {
			m.tell(&event.Ignored{Command: string(command.Hangup), Cause: cmp.Or(t.kept, "the call goes on, since ending it needs the uplink")})
		}
	}
}

// ReviewGroupCall tells of the end of the group call that the user has started, or that the handset leaves it running.
func (m *Mobile) ReviewGroupCall(isOver func(event.Call) bool) {
	g := m.groupCall
	if g == nil {
		return
	}
	hears := m.hears(g.hangup.Call)
	if hears && !g.heard {
		g.heard = true
		m.oweAsOriginator(m.Stream.Name(), 0)
	}
	switch {
	case m.Talks(g.hangup.Call):
	case m.power == poweringOff && (!g.terminating || !hears):
		m.endGroupCall(event.Left, "it could not be ended without the uplink")
	case !hears && (g.heard || m.now()-g.began >= seekFor) && isOver(g.hangup.Call):
		m.endGroupCall(event.Ended, "")
	}
}

// NewGroupCall returns the one that the user has just started, until it is heard; or else the zero value.
func (m *Mobile) NewGroupCall() rr.CallID {
	if !m.talker.startsCall() {
		return rr.CallID{}
	}
	return callID(m.talker.name)
}

// Talks tells whether the handset has a call's uplink, or asks for it.
func (m *Mobile) Talks(name event.Call) bool {
	return m.talker != nil && callID(m.talker.name) == callID(name)
}

// Mutes tells whether a frame of that call is kept from the user, who would hear an echo: any frame while the downlink
// is not attached (TS 03.68 clause 4.2.2.1), and always one that is the user's own.
func (m *Mobile) Mutes(f *speech.Frame) bool {
	t := m.talker
	return !t.gcc.Attributes().DownlinkAttached || f.Good && t.source != nil && slices.Contains(t.source.recent[:], *f)
}
