package core

import (
	"slices"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/network/bssap"
)

// The uplink of a group call: the anchor gives it to one subscriber at a time (TS 03.68 clauses 4.2.2 and 11.3.7).

// A talker is a subscriber who has the uplink or asks for it: a caller in the anchor's area, or a trunk.
type talker interface {
	originator
	// setParameters first grants the uplink. Later it tells whether the talker is to hear the downlink.
	setParameters(originator, downlinkAttached bool)
	reject()
}

// groupCall is what a call has if it is one.
type groupCall struct {
	talker      talker // nil while the uplink is free
	initiator   string // the IMSI of the subscriber who has started the call, if one has
	isInitiator bool   // that is the talker
	attached    bool   // the talker hears the downlink

	noActivity time.Duration
	silence    timer
	bridge     bridge
}

// openForTalker takes a mobile that a cell has given the uplink. It is named by its TALKER INDICATION, and not authenticated.
func (m *msc) openForTalker(r bssap.UplinkRequest) {
	c := &connection{msc: m, id: r.Connection, cell: r.Cell, calls: cc.NewNetwork(), admitted: true, protocol: mm.GCC}
	c.caller = caller{connection: c, reference: r.Reference, groupCall: true, subsequent: true, hasUplink: true}
	m.connections = append(m.connections, c)
	m.note(cellName(c.cell), m.name, r)

	if id, named := senderOf(r.Message, rrcode.TalkerIndication); named {
		c.subscriber = m.identify(id)
	}
	switch record, relay := m.gcr.record(r.Reference), m.relay(r.Reference); {
	case m.failed || record == nil:
		c.clear()
	case c.subscriber == nil || !listed(c.subscriber.Groups, record.group):
		m.traceLocal(m.name, "TALKER IS NO MEMBER", Field{"connection", c.id})
		c.clear()
	case relay != nil:
		c.caller.anchor, c.caller.link, c.guard = relay.anchor, m.newLink(), m.after(seconds(m.config.Txx))
		m.signal(relay.anchor, c.caller.link, ProcessGroupCallSignalling{Reference: r.Reference, IMSI: c.subscriber.IMSI, UplinkRequest: true})
	default:
		c.caller.call = m.call(r.Reference)
		m.requestUplink(&c.caller, r.Reference, c.subscriber.IMSI)
	}
}

// requestUplink resolves contention: the first to reach the anchor wins.
func (m *msc) requestUplink(t talker, reference bcc.Reference, imsi string) {
	c := m.call(reference)
	if c == nil || !c.uplinkFree {
		t.reject()
		return
	}
	m.traceLocal(m.name, "UPLINK SEIZED", Field{"reference", reference}, Field{"imsi", imsi})
	c.talker, c.isInitiator, c.attached = t, imsi == c.initiator, c.bridge.hasDispatcher(m.now)
	t.setParameters(c.isInitiator, c.attached)
	c.announceUplink()
}

// releaseUplink takes the uplink back from a talker that has it.
func (c *call) releaseUplink(t talker) {
	if c.talker == t {
		c.forget(t)
		c.announceUplink()
	}
}

// forget takes in that a subscriber's connection is gone.
func (c *call) forget(gone originator) {
	if c.originator == gone {
		c.originator = nil
	}
	if c.talker == gone {
		c.talker = nil
	}
	c.bridge.voices = slices.DeleteFunc(c.bridge.voices, func(v *voice) bool { return v.from == gone })
}

func (c *call) announceUplink() {
	c.setUplink(c.talker == nil)
	for _, b := range c.branches {
		if b.circuit {
			c.tellRelay(b)
		}
	}
	c.noteActivity()
}

func (c *call) tellRelay(b *branch) {
	c.msc.signal(b.relay, b.link, ForwardGroupCallSignalling{UplinkSeized: !c.uplinkFree, UplinkRelease: c.uplinkFree})
}

// noteActivity starts the no activity timer anew. It runs only while the uplink is free (TS 03.68 clause 8.1.2.3).
func (c *call) noteActivity() {
	c.silence = 0
	if c.uplinkFree && c.established {
		c.silence = c.msc.after(c.noActivity)
	}
}

// superviseTalker lets the talker hear the downlink while a dispatcher speaks (TS 03.68 clause 4.2.2.1).
func (c *call) superviseTalker() {
	if speaks := c.bridge.hasDispatcher(c.msc.now); c.talker != nil && speaks != c.attached {
		c.attached = speaks
		c.talker.setParameters(c.isInitiator, speaks)
	}
}

func (t trunk) setParameters(originator, downlinkAttached bool) {
	t.anchor.signal(t.relay, t.link, ForwardGroupCallSignalling{UplinkRequestAck: true, Originator: originator, DownlinkAttached: downlinkAttached})
}

func (t trunk) reject() {
	t.anchor.signal(t.relay, t.link, ForwardGroupCallSignalling{UplinkReject: true})
}

func (c *caller) setParameters(originator, downlinkAttached bool) {
	if c.subsequent && c.entity.State() == bcc.NetworkNull {
		c.guard = 0
		_, _ = c.entity.AdmitTalker(nil, c.reference) // it cannot fail in N0
	}
	c.attributes = bcc.Attributes{Originator: originator, Communicating: true, UplinkAttached: true, DownlinkAttached: downlinkAttached}
	if c.entity.State() == bcc.NetworkActive {
		events, _ := c.entity.SetParameter(nil, c.attributes) // nor this in N2
		c.obey(events)
	}
}

func (c *caller) reject() {
	c.msc.traceLocal(c.msc.name, "UPLINK REJECTED", Field{"connection", c.id})
	c.clear()
}
