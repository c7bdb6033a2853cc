// Package dedicated is the RR connection and the protocols that use it: MM, the user's own broadcast and
// point-to-point calls, and acknowledgements. From the bottom up it has a connection, a subscriber, a telephone,
// an origination and a talker. None of them calls the one above: it posts a primitive, and the Mobile passes that on.
package dedicated

import (
	"cmp"
	"slices"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms/cells"
	"vbs-ms/internal/ms/emit"
	"vbs-ms/internal/ms/event"
	"vbs-ms/rr"
)

// power says whether the handset is to be switched off.
type power uint8

const (
	on          power = iota
	finishing         // its one call has ended; it hears out any call that has taken that one's place
	poweringOff       // at the user's wish
)

// A Mobile is all of a handset that talks to the network.
type Mobile struct {
	// Notified returns the priority with which a call is notified, if it is. The caller sets it before any input.
	Notified func(rr.CallID) (rr.Priority, bool)

	*subscriber
	telephone        telephone
	acknowledgements acknowledgements
	origination      *origination // nil unless it is making a broadcast call
	talker           *talker      // nil unless it has the uplink of a group call, or asks for it
	groupCall        *groupCall   // nil unless one that it has started is running
	waiting          waitingPage
	power            power
	err              error // why the one call has failed
}

// New returns a Mobile that registers in the serving one of some cells, if it can transmit.
func New(config Config, set *cells.Set, out *emit.Emitter) *Mobile {
	s := &subscriber{outbox: &outbox{out: out}, config: config, cells: set}
	calls := cc.NewMobile()
	if config.Subscription != nil && config.Subscription.EnhancedFullRate {
		calls.OfferEnhanced()
	}
	return &Mobile{subscriber: s, telephone: telephone{subscriber: s, cc: calls}, acknowledgements: acknowledgements{subscriber: s}}
}

// Continue passes the oldest primitive on.
func (m *Mobile) Continue() {
	switch p := m.primitives[0].(type) {
	case rrEvent:
		m.routeRR(&p)
	case mm.Event:
		m.routeMM(&p)
	case cc.Event:
		m.telephone.obeyCC(&p, m.InCall() || m.SwitchingOff())
	case bcc.Event:
		m.origination.obeyBCC(&p)
	case gccEvent:
		p.of.obeyGCC(&p.Event)
	case groupCallConnected:
		m.beginGroupCall(p.origination, p.priority)
	case callCleared:
		m.routeCleared(p.call, p.err)
	case pagedWhileBusy:
		m.pagedAsOriginator(p)
	case unregistered:
		if m.origination != nil {
			m.origination.abandon(p.err)
		}
		m.telephone.abandon(p.err)
		m.acknowledgements.closeAll(p.err)
	}
	m.primitives = m.primitives[1:]
	if len(m.primitives) > 0 {
		m.do(Action{Kind: Continue})
	}
	m.attachSpeech()
}

func (m *Mobile) routeRR(e *rrEvent) {
	if e.on != m.connection {
		return
	}
	if e.Kind == rr.Ended && e.Err == nil && e.Cause == rr.PreemptiveRelease { // TS 03.67 clause 11.4
		m.fromCC(m.telephone.cc.Lost(nil, m.now(), cc.Preemption))
	}
	if e.Kind == rr.Received && e.Unacknowledged { // of the protocols above RR, only BCC and GCC have that mode
		m.routeUnacknowledged(e.Message)
		return
	}
	m.obeyRR(&e.ConnectionEvent)
}

// routeUnacknowledged takes a message of a UI frame, which may be meant for another mobile (TS 44.069 clause 5).
func (m *Mobile) routeUnacknowledged(message []byte) {
	id := m.mm.Identity()
	imsi, _ := bcc.IMSI(id.IMSI) // MM has checked it
	if o := m.origination; o != nil {
		o.fromBCC(o.bcc.ReceiveUnacknowledged(nil, m.now(), message, imsi, id.Element()))
	} else if t := m.talker; t != nil {
		t.fromGCC(t.gcc.ReceiveUnacknowledged(nil, m.now(), message, imsi, id.Element()))
	}
}

func (m *Mobile) routeMM(e *mm.Event) {
	switch {
	case e.Kind != mm.Connected && e.Kind != mm.Disconnected && e.Kind != mm.Received:
		m.obeyMM(e)
	case e.Protocol == mm.GCC && m.talker != nil:
		m.talker.toGCC(e)
	case m.origination != nil && e.Protocol == m.origination.protocol():
		m.origination.toBCC(e)
	case e.Protocol == mm.CC:
		m.telephone.toCC(e)
	}
}

func (m *Mobile) routeCleared(c *call, err error) {
	if !c.begun {
		m.telephone.remove(c)
	}
	if c.acknowledgement != nil {
		m.acknowledgements.attempted(c.acknowledgement, err)
	} else if c.outgoing {
		m.conclude(err)
	}
}

// conclude follows the end of a call that the user has made.
func (m *Mobile) conclude(err error) {
	if m.config.OneCall && m.power == on {
		m.power, m.err = finishing, err
	}
}

// attachSpeech gives the connection the speech of the call in which the user may speak.
func (m *Mobile) attachSpeech() {
	switch c, o := m.telephone.engaged(), m.origination; {
	case m.connection == nil:
	case c != nil:
		m.connection.source = c.source
	case o != nil && o.stage == speaking && o.bcc.Attributes().UplinkAttached:
		m.connection.source = o.source
	case m.talker != nil && m.talker.isHeard():
		m.connection.source = m.talker.source
	default:
		m.connection.source = nil
	}
}

// Speech takes what the dedicated channel has brought in 20 ms.
func (m *Mobile) Speech(f *phy.Speech) {
	if f.Good || f.Stolen {
		m.connection.quality.Add(f.Quality)
	}
	if c := m.telephone.engaged(); c != nil && c.summary.Connected && m.hasSpeechChannel() {
		c.deliver(f)
	}
}

// Timers are the inputs that run the timers, from the lowest layer up. Give them regularly to a Mobile that can
// transmit, each once the Actions of the one before are done.
var Timers = [...]func(*Mobile){
	func(m *Mobile) {
		if c := m.connection; c != nil {
			if m.origination != nil {
				c.tryInClear()
			}
			c.fromRR(c.rr.Expire(nil, m.now()))
		}
	},
	func(m *Mobile) {
		if m.mm != nil {
			m.fromMM(m.mm.Expire(nil, m.now()))
		}
	},
	func(m *Mobile) { m.telephone.cc.SpeechChannel(m.hasSpeechChannel()) },
	func(m *Mobile) { m.fromCC(m.telephone.cc.Expire(nil, m.now())) },
	func(m *Mobile) {
		for _, c := range m.telephone.calls {
			c.advance()
		}
	},
	func(m *Mobile) {
		if o := m.origination; o != nil {
			o.fromBCC(o.bcc.Expire(nil, m.now()))
		}
	},
	func(m *Mobile) {
		if m.origination != nil {
			m.origination.advance()
		}
	},
	func(m *Mobile) {
		if o := m.origination; o != nil && o.stage == over {
			m.origination = nil
			if o.granted != nil {
				m.Owe(o.participation())
			}
			o.close()
			if !o.talking {
				m.conclude(o.err)
			}
		}
	},
	func(m *Mobile) {
		if t := m.talker; t != nil {
			t.fromGCC(t.gcc.Expire(nil, m.now()))
		}
	},
	(*Mobile).advanceTalker,
	func(m *Mobile) {
		m.closeTalker()
		m.attachSpeech()
	},
	(*Mobile).answerWaitingPage,
}

// Owe notes that the handset has been in a call, which is then acknowledged if it must be.
func (m *Mobile) Owe(p Participation) { m.acknowledgements.owe(p) }

// Acknowledge sends an acknowledgement that is due for a call that is over, if the handset is free.
func (m *Mobile) Acknowledge(isOver func(event.Call) bool) {
	m.acknowledgements.review(func(name event.Call) bool {
		return isOver(name) && (m.groupCall == nil || m.groupCall.hangup.Call != name) // its originator has yet to be told
	})
	a := m.acknowledgements.next(m.power == poweringOff)
	if a == nil || len(m.telephone.calls) > 0 || m.origination != nil || m.talker != nil || !m.Ready() {
		return
	}
	if number, err := cc.ParseNumber(m.config.Card.AcknowledgeTo); err != nil {
		m.acknowledgements.close(a, err)
	} else {
		m.telephone.acknowledge(a, number)
	}
}

// Finish switches off a handset that is to be, once nothing is left to wait for.
func (m *Mobile) Finish() {
	switch c := m.connection; {
	case m.power == on || m.origination != nil || m.talker != nil || m.groupCall != nil || len(m.telephone.calls) > 0:
	case m.power == finishing && (m.Hearing || len(m.acknowledgements.owed) > 0 && m.cell != nil):
	case m.cell != nil && slices.ContainsFunc(m.acknowledgements.owed, (*acknowledgement).delaysPowerOff):
	case c != nil && (m.config.OneCall || c.answering): // a call that is on its way is to be refused
	default:
		m.powerOff()
	}
}

// SwitchingOff tells whether the handset is to be switched off.
func (m *Mobile) SwitchingOff() bool { return m.power != on }

// Err returns why the one call has failed.
func (m *Mobile) Err() error { return m.err }

// InCall tells whether the user is making a call of either kind, or has one coming in.
func (m *Mobile) InCall() bool { return m.HasOwnCall() || m.telephone.current() != nil }

// HasOwnCall is like InCall, but a call that is only ringing does not count.
func (m *Mobile) HasOwnCall() bool {
	return m.origination != nil || m.talker != nil || m.telephone.engaged() != nil
}

// Priority returns that of the call in which the user may speak, if there is one and that is known.
func (m *Mobile) Priority() (p rr.Priority, engaged bool) {
	switch c, o := m.telephone.engaged(), m.origination; {
	case c != nil && !c.begun && m.config.OneCall:
		return rr.PriorityA, true // what runs already is not yet known
	case c != nil:
		return c.priority, true
	case o != nil && o.isConnected():
		return o.priority(m.Notified)
	case m.talker.startsCall():
		p, notified := m.Notified(m.NewGroupCall()) // CONNECT need not have it
		if !notified {
			return cmp.Or(m.talker.priority, m.talker.assumed), true
		}
		return max(p, m.talker.priority), true
	}
	return rr.NoPriority, false
}

// Defers tells whether a notified call has to wait for a broadcast call of the user's whose Priority is not known.
// One that is more urgent is heard meanwhile (TS 03.69 clause 11.3.1.4).
func (m *Mobile) Defers(id rr.CallID, p rr.Priority, passedOver bool) bool {
	switch o := m.origination; {
	case o == nil || o.yielded, o.stage == seeking && o.isOfGroup(id):
		return false
	case passedOver, o.stage == registering && m.config.OneCall: // what runs already is not yet known
		return true
	default:
		return p <= o.assumedPriority()
	}
}

// Hides tells whether the user's own broadcast call keeps a notified call from the user.
func (m *Mobile) Hides(id rr.CallID) bool { return m.origination != nil && m.origination.hides(id) }

// Yield ends the user's own call for a broadcast call that takes precedence (TS 03.69 clause 11.3.1.4).
func (m *Mobile) Yield() {
	if c := m.telephone.engaged(); c != nil {
		c.clear(cc.Preemption, event.ByHandset)
	}
	if o := m.origination; o != nil && o.stage != terminating {
		o.yielded = true
		o.hangUp()
	}
	if m.talker != nil {
		m.talker.giveBack(event.CallLeft)
	}
}

// EndCalls tells of the user's own call if the samples have ended in it.
func (m *Mobile) EndCalls() {
	if m.origination != nil {
		m.origination.cutOff()
	}
	if m.talker != nil {
		m.talker.endTurn(event.CallLeft)
	}
	if m.groupCall != nil {
		m.endGroupCall(event.Left, errInputEnded.Error())
	}
	if c := m.telephone.current(); c != nil {
		c.fail(errInputEnded)
	}
}

// EndAcknowledgements tells of those that the samples have ended without.
func (m *Mobile) EndAcknowledgements() { m.acknowledgements.closeAll(errInputEnded) }
