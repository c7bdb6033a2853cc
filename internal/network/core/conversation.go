package core

import (
	"slices"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/uus"
)

// A conversation is a point-to-point call between two subscribers (TS 24.008 clause 5). It is one process even where
// they have different MSCs.
type conversation struct {
	*Core
	parties  [2]party // by uus.Side
	priority bcc.Priority
	relay    *uus.Relay

	paging, nextPage, ringing timer
}

// dial takes a mobile's SETUP.
func (c *connection) dial(setup *cc.Message) {
	m, s := c.msc, c.subscriber
	v := &conversation{Core: m.Core, priority: s.grant(bcc.Priority(c.request.Priority))}
	called := find(m.hlr.subscribers, func(s *subscriber) bool { return s.Number == setup.Called.Digits })
	v.relay = uus.NewRelay(m.uusPolicy(called), c.uusSubscriber())
	v.parties[uus.Calling] = party{v, uus.Calling, s, c, setup.Transaction}
	v.parties[uus.Called] = party{conversation: v, side: uus.Called, subscriber: called}
	c.party, c.guard, m.conversations = v.calling(), 0, append(m.conversations, v)
	// This comes first, so that a refusal is the DISCONNECT that TS 04.87 wants.
	if !m.isConfirmation(setup) {
		v.calling().send(cc.Message{Type: cc.CallProceeding, Priority: uint8(v.priority)})
	}
	v.obey(v.relay.Receive(nil, m.now, uus.Calling, setup))
	if v.over() {
		return
	}
	if setup.Called.Digits == m.centre.Number {
		v.acknowledge()
		return
	}
	if cause := v.refusalCause(); cause != 0 {
		v.fail(cause)
		return
	}
	v.calling().assign(setup)
}

// grant returns the priority of a call for which a subscriber has asked for one, or for none (TS 03.67 clause 11.3.1).
func (s *subscriber) grant(asked bcc.Priority) bcc.Priority {
	if asked == 0 {
		return s.usualPriority
	}
	return min(asked, s.maxPriority)
}

// uusPolicy has the services that both this MSC and the called subscriber's provide.
func (m *msc) uusPolicy(called *subscriber) uus.Policy {
	other := m
	if called != nil && called.msc != nil {
		other = called.msc
	}
	p := uus.Policy{Flow: uus.Flow{Burst: m.config.Burst, Refill: m.config.Refill, Interval: seconds(m.config.Interval)}}
	for i := range p.Unavailable {
		p.Unavailable[i] = !slices.Contains(m.config.UUS, i+1) || !slices.Contains(other.config.UUS, i+1)
	}
	return p
}

func (c *connection) uusSubscriber() uus.Subscriber {
	return uus.Subscriber{Subscribed: c.subscriber.uus, Screening: c.screening}
}

func (v *conversation) calling() *party { return &v.parties[uus.Calling] }

func (v *conversation) called() *party { return &v.parties[uus.Called] }

func (v *conversation) over() bool { return !slices.Contains(v.conversations, v) }

func (v *conversation) finish() { v.conversations = without(v.conversations, v) }

// refusalCause returns why the called subscriber cannot be offered the call, or 0.
func (v *conversation) refusalCause() cc.Cause {
	switch s := v.called().subscriber; {
	case s == nil:
		return cc.UnassignedNumber
	case s.msc == nil || s.detached:
		return cc.SubscriberAbsent
	case s.msc.failed:
		return cc.DestinationOutOfOrder
	case v.isBusy(s):
		return cc.UserBusy
	}
	return 0
}

// isBusy reports whether a subscriber makes a call of any kind, or has another than this one.
func (v *conversation) isBusy(s *subscriber) bool {
	return v.connection(func(c *connection) bool {
		return c.subscriber == s && c.protocol != 0 && c.party == nil && !c.mayBePaged()
	}) != nil ||
		slices.ContainsFunc(v.conversations, func(o *conversation) bool {
			return o.calling().subscriber == s || o != v && o.called().subscriber == s
		})
}

// priorityAt keeps levels A and B within the caller's MSC (TS 03.67 clause 4).
func (v *conversation) priorityAt(m *msc) bcc.Priority {
	if m != v.calling().connection.msc {
		return min(v.priority, bcc.Priority0)
	}
	return v.priority
}

// offer follows the paging response, once the mobile has proved who it is.
func (v *conversation) offer(c *connection) {
	v.paging, v.nextPage, v.called().connection, c.party, c.guard = 0, 0, c, v.called(), 0
	v.obey(v.relay.Offer(nil, c.uusSubscriber()))
	if c.calls.Idle() && !c.closed {
		c.clear()
	}
}

func (v *conversation) tick() {
	switch {
	case v.expired(&v.paging):
		v.fail(cc.NoUserResponding)
	case v.expired(&v.ringing):
		v.fail(cc.NoAnswer)
	case v.expired(&v.nextPage):
		v.pageCalled()
	default:
		v.obey(v.relay.Expire(nil, v.now))
	}
}

func (v *conversation) obey(actions []uus.Action) {
	for _, a := range actions {
		if a.Message.Type == cc.Disconnect {
			v.finish()
		}
		v.parties[a.To].send(a.Message)
	}
}

// fail clears both parties for a reason of the network's.
func (v *conversation) fail(cause cc.Cause) {
	if v.over() {
		return
	}
	v.finish()
	m := cc.Message{Type: cc.Disconnect, Cause: cause, Location: cc.AtLocalNetwork}
	for i := range v.parties {
		p := &v.parties[i]
		if other := p.other().connection; other != nil && other.closed && p.connection != nil && !p.connection.closed {
			v.cross(p.side, m)
		}
		p.send(m)
	}
}

// cross traces a message on its way to one side, if the other has another MSC.
func (v *conversation) cross(to uus.Side, m cc.Message) {
	if from, to := v.parties[to.Other()].msc(), v.parties[to].msc(); from != nil && to != nil && from != to && !from.failed {
		v.note(from.name, to.name, m)
	}
}
