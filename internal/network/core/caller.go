package core

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/speech"
)

// A caller is the MSC's side of a subscriber who starts a call, in the anchor's area (figure 2) or in a
// relay's (figure 3). It is also that of each talker in a group call.
type caller struct {
	*connection
	entity    bcc.Network
	reference bcc.Reference

	call   *call // if this MSC is the anchor
	anchor *msc  // if another is
	link   link  // the dedicated connection to it

	assigned, established bool // CONNECT needs both

	groupCall  bool
	subsequent bool // it has not started the group call on this connection
	hasUplink  bool // or has asked for it; the call then goes on without it
	attributes bcc.Attributes
}

// receive takes a message of BCC or GCC.
func (c *caller) receive(message []byte) {
	events, err := c.entity.Receive(nil, message)
	if err != nil {
		c.msc.traceLocal(c.msc.name, "MESSAGE IGNORED", Field{"reason", err.Error()})
	}
	c.obey(events)
}

func (c *caller) obey(events []bcc.NetworkEvent) {
	for _, e := range events {
		switch e.Kind {
		case bcc.DoSend:
			c.send(e.Message)
		case bcc.SetupIndicated:
			c.setUp(e.Received)
		case bcc.TerminationIndicated:
			c.terminate()
		}
	}
}

// setUp makes the three checks of clause 11.3.1.1.1. The caller's channel is assigned after them, so that it
// has the call's priority and a call that is refused pre-empts nobody.
func (c *caller) setUp(setup bcc.Message) {
	m, group := c.msc, bcc.GroupID(strconv.Itoa(int(setup.Reference)))
	var attributes GCRInterrogationAck
	cause := m.checkOutgoingCall(c.subscriber, group)
	if cause == granted {
		attributes, cause = m.admit(GCRInterrogation{Group: group, Cell: new(c.cell), GroupCall: setup.GroupCall})
	}
	if cause != granted {
		c.disconnect(cause)
		return
	}
	c.reference = attributes.Reference
	c.guard = m.after(m.congestionWait() + time.Second) // the anchor's own verdict comes first
	told := attributes.Priority
	if m.config.OmitPriority { // it is optional (TS 44.069 clause 9.4.1)
		told = bcc.NoPriority
	}
	events, _ := c.entity.Accept(nil, c.reference, told) // it cannot fail in N1
	c.obey(events)
	assign := bssap.Assign{Connection: c.id, Codec: attributes.spokenCodec(), Priority: attributes.Priority}
	toAnchor := Setup{Called: attributes.Anchor, CLI: attributes.Anchor, OTDI: otdiText(setup.OTDI)}
	if setup.GroupCall {
		c.groupCall, c.attributes.Originator = true, true
		assign.GroupCall, toAnchor.IMSI = c.reference, c.subscriber.IMSI
	}
	m.toCell(c.cell, assign)

	if attributes.Anchor == "" {
		c.call = m.anchor(attributes, c, toAnchor)
		return
	}
	c.anchor, _ = m.analyse(attributes.Anchor)
	c.link = m.newLink()
	m.signal(c.anchor, c.link, toAnchor)
}

// otdiText gives information that is not text in hexadecimal.
func otdiText(o bcc.OTDI) string {
	if text, ok := o.Text(); ok {
		return text
	}
	return hex.EncodeToString(o)
}

func (c *caller) fromAnchor(message any) {
	switch message := message.(type) {
	case Connect:
		c.connect()
	case Release:
		c.disconnect(message.Cause)
	case ForwardGroupCallSignalling:
		if message.UplinkReject {
			c.reject()
		} else {
			c.setParameters(message.Originator, message.DownlinkAttached)
		}
	}
}

func (c *caller) channelAssigned(ok bool) {
	c.assigned = ok
	if ok {
		c.progress()
	} else {
		c.end(bcc.CauseCongestion)
	}
}

func (c *caller) connect() {
	c.established = true
	c.progress()
}

func (c *caller) progress() {
	if c.assigned && c.established {
		c.guard, c.hasUplink = 0, c.groupCall
		c.obey(c.entity.Handle(nil, bcc.ResourcesActive))
		if c.attributes.DownlinkAttached { // a dispatcher speaks already
			c.setParameters(true, true)
		}
	}
}

// moved ends a broadcast call, or a talker's turn, if the new cell is outside the area (clause 11.3.4).
func (c *caller) moved() {
	if c.reference != 0 && !c.msc.byCell[c.cell].gcr.covers(c.reference, c.cell) {
		c.msc.traceLocal(c.msc.name, "CALLER HAS LEFT THE AREA", Field{"reference", c.reference})
		c.end(bcc.CauseNormalClearing)
	}
}

func (c *caller) speak(frame speech.Frame) {
	switch {
	case c.entity.State() != bcc.NetworkActive:
	case c.call != nil:
		c.call.distribute(c, frame)
	case c.anchor.call(c.reference) != nil:
		c.anchor.call(c.reference).distribute(trunk{c.anchor, c.msc, c.link}, frame)
	}
}

// disconnect tells the mobile why it has no call, and releases its connection.
func (c *caller) disconnect(cause bcc.Cause) {
	events, _ := c.entity.Terminate(nil, cause) // before a set-up message there is nothing to terminate
	c.obey(events)
	c.clear()
}

// terminate answers TERMINATION REQUEST (TS 03.68 clause 11.3.2).
func (c *caller) terminate() {
	if c.groupCall && !c.attributes.Originator {
		events, _ := c.entity.RejectTermination(nil, bcc.CauseNotOriginator) // it has just been asked
		c.obey(events)
		return
	}
	c.hasUplink = false
	c.end(bcc.CauseNormalClearing)
}

// end is for a reason on the caller's side: both the mobile and the call must hear of it.
func (c *caller) end(cause bcc.Cause) {
	if c.hasUplink {
		c.clear()
	} else {
		c.disconnect(cause)
	}
	c.leave(cause)
}

// leave frees the uplink of a group call. It releases any other call, which cannot go on without its caller.
func (c *caller) leave(cause bcc.Cause) {
	switch {
	case c.call != nil && c.hasUplink:
		c.call.releaseUplink(c)
	case c.call != nil:
		c.call.abandon(c, cause)
	case c.anchor != nil && c.hasUplink:
		c.msc.signal(c.anchor, c.link, ProcessGroupCallSignalling{Reference: c.reference, UplinkReleaseIndication: true})
	case c.anchor != nil:
		c.msc.signal(c.anchor, c.link, Release{cause})
	}
}

// TellCaller sends a message of BCC to the subscriber who makes a call, in a UI frame and past the MSC's own entity.
func (c *Core) TellCaller(now time.Duration, reference bcc.Reference, message []byte) error {
	c.Tick(now)
	to := c.connection(func(c *connection) bool { return c.caller.reference == reference })
	if to == nil {
		return fmt.Errorf("no subscriber is making call %d", reference)
	}
	c.out = append(c.out, bssap.Unacknowledged{Connection: to.id, Message: message})
	return nil
}
