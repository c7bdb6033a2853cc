package core

import (
	"fmt"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/network/bssap"
)

// setupTimeout is how long a mobile that has been admitted may take to say what it wants.
const setupTimeout = 10 * time.Second

// A connection is the MSC's end of a mobile's RR connection. It stays with that MSC across handovers.
type connection struct {
	msc    *msc
	id     bssap.Connection
	cell   bssap.Cell
	mm     mm.Network
	caller caller
	calls  *cc.Network
	party  *party // once it has a point-to-point call
	guard  timer  // bounds the waits for which MM and BCC have no timer
	closed bool

	subscriber *subscriber
	admitted   bool
	protocol   mm.Protocol  // that it has been admitted for
	priority   bcc.Priority // that it has asked for
	screening  uint8        // its SS screening indicator
	immediate  []byte       // the set-up message that opened the connection
}

// open takes a mobile's first message.
func (m *msc) open(first bssap.Complete) {
	c := &connection{msc: m, id: first.Connection, cell: first.Cell, calls: cc.NewNetwork(), screening: screening(first.Message)}
	c.caller.connection = c
	m.connections = append(m.connections, c)
	m.note(cellName(c.cell), m.name, first)

	setup, err := bcc.Decode(first.Message)
	id, named := l3.ParseIdentity(setup.Station.Identity)
	paged, responds := senderOf(first.Message, rrcode.PagingResponse)
	switch {
	case m.failed || responds && m.awaiting(m.identify(paged)) == nil:
		c.clear()
	case responds:
		c.handleMM(c.mm.Begin(nil, m.now, mm.PagingResponse, paged))
	case err == nil && named && (id.Type == l3.IMSI || id.Type == l3.TMSI): // figure 4a
		c.immediate = first.Message
		identity := mm.Identity{CKSN: setup.Station.KeySequence, IMSI: id.Digits, HasTMSI: id.Type == l3.TMSI, TMSI: id.TMSI}
		c.handleMM(c.mm.Begin(nil, m.now, mm.ImmediateSetup, identity))
	default:
		events := c.mm.Receive(nil, m.now, first.Message)
		c.handleMM(events)
		if len(events) == 0 { // it is of no protocol that is served here
			c.clear()
		}
	}
}

// screening returns the SS screening indicator in CM SERVICE REQUEST or PAGING RESPONSE, which have classmark 2 in the
// same place (TS 24.008 clause 10.5.1.6).
func screening(first []byte) uint8 {
	const octet = 5
	if len(first) <= octet {
		return 0
	}
	return first[octet] >> 4 & 3
}

func (c *Core) connection(matches func(*connection) bool) *connection {
	for _, m := range c.mscs {
		if found := find(m.connections, matches); found != nil {
			return found
		}
	}
	return nil
}

func (c *connection) handle(message bssap.Message) {
	m := c.msc
	switch message := message.(type) {
	case bssap.Speech:
		if c.party != nil {
			c.party.speak(message.Frame)
		} else {
			c.caller.speak(message.Frame)
		}
		return
	case bssap.Direct:
		m.note(mobileName(c.id), m.name, layer3{message.Message, cc.Uplink})
		switch {
		case !c.admitted || !isOf(c.protocol, message.Message):
			c.handleMM(c.mm.Receive(nil, m.now, message.Message))
		case c.protocol != mm.CC:
			c.caller.receive(message.Message)
		default:
			c.handleCC(c.calls.Receive(nil, m.now, message.Message))
		}
		return
	case bssap.HandedOver:
		if m.byCell[message.Cell] != nil {
			c.cell = message.Cell
		}
	}
	m.note(cellName(c.cell), m.name, message)
	switch message := message.(type) {
	case bssap.Ciphered:
		c.handleMM(c.mm.Ciphered(nil, m.now))
	case bssap.Assigned:
		if c.party != nil {
			c.party.channelAssigned(message.OK)
		} else {
			c.caller.channelAssigned(message.OK)
		}
	case bssap.HandoverRequired: // clause 11.3.5.2
		if target := m.byCell[message.Target]; target != nil && !target.failed {
			m.toCell(c.cell, bssap.Handover{Connection: c.id, Target: message.Target})
		}
	case bssap.HandedOver:
		c.caller.moved()
	case bssap.Lost:
		c.close()
		if message.Cause == bssap.Preempted {
			c.abandon(cc.Preemption)
		} else {
			c.abandon(cc.TemporaryFailure)
		}
	}
}

func isOf(p mm.Protocol, message []byte) bool {
	return len(message) > 0 && mm.Protocol(message[0]&0xf) == p
}

func (c *connection) tick() {
	m := c.msc
	if m.expired(&c.guard) {
		m.traceLocal(m.name, "SET-UP HAS STALLED", Field{"connection", c.id})
		c.caller.end(bcc.CauseNetworkFailure)
	}
	c.handleMM(c.mm.Expire(nil, m.now))
	c.handleCC(c.calls.Expire(nil, m.now))
}

func (c *connection) handleMM(events []mm.NetworkEvent) {
	for _, e := range events {
		if c.closed {
			return
		}
		switch m := c.msc; e.Kind {
		case mm.SendMessage:
			c.send(e.Message)
		case mm.StartCiphering:
			m.toCell(c.cell, bssap.Cipher{Connection: c.id, Algorithm: m.config.Cipher, Key: e.Key})
		case mm.Release:
			if e.Err != nil {
				m.traceLocal(m.name, "MOBILE NOT SERVED", Field{"connection", c.id}, Field{"reason", e.Err.Error()})
			}
			c.clear()
			c.caller.leave(bcc.CauseNormalClearing)
		case mm.Requested:
			c.decide(e)
		case mm.OutOfStep:
			c.resynchronise(e)
		case mm.Admitted:
			c.serve(e)
		case mm.Reallocated: // this VLR takes the subscriber over from any other (clause 8.2.2)
			c.subscriber.msc, c.subscriber.area, c.subscriber.tmsi = m, m.areas[c.cell], e.Identity.TMSI
		case mm.Detached:
			if s := m.identify(e.Identity); s != nil {
				s.detached = true
			}
		}
	}
}

// decide is the VLR's answer to a mobile that has named itself.
func (c *connection) decide(e mm.NetworkEvent) {
	m := c.msc
	if c.admitted {
		c.handleMM(c.mm.Reject(nil, m.now, mm.ServiceNotSupported))
		return
	}
	name, who := "PROCESS ACCESS REQUEST", Field{"imsi", e.Identity.IMSI}
	if e.Service == mm.Updating {
		name = "UPDATE LOCATION AREA"
	}
	if e.Identity.IMSI == "" {
		who = Field{"tmsi", fmt.Sprintf("%08x", e.Identity.TMSI)}
	}
	m.noteAs(m.name, m.vlr.name, name, who)
	c.subscriber = m.identify(e.Identity)
	switch {
	case c.subscriber != nil:
		c.authenticate(e.Service)
	case e.Identity.IMSI == "":
		c.handleMM(c.mm.Identify(nil, m.now))
	case e.Service == mm.Updating:
		c.handleMM(c.mm.Reject(nil, m.now, mm.UnknownInHLR))
	default:
		c.handleMM(c.mm.Reject(nil, m.now, mm.UnknownInVLR))
	}
}

// authenticate challenges on every connection: a TMSI and a key from an earlier run may name someone else now.
func (c *connection) authenticate(service mm.Service) {
	m := c.msc
	admission := mm.Admission{Cipher: m.config.Cipher != 0, LAI: m.areas[c.cell]}
	admission.Vector, admission.CKSN = m.hlr.challenge(c.subscriber)
	if service == mm.Updating {
		admission.TMSI = new(m.newTMSI())
	}
	c.handleMM(c.mm.Admit(nil, m.now, admission))
}

func (c *connection) resynchronise(e mm.NetworkEvent) {
	sqn, ok := c.subscriber.centre.Resynchronise(e.RAND, e.AUTS)
	if !ok {
		c.handleMM(c.mm.Reject(nil, c.msc.now, mm.IllegalMS))
		return
	}
	c.subscriber.sqn = sqn
	c.authenticate(e.Service)
}

// serve follows the admission.
func (c *connection) serve(e mm.NetworkEvent) {
	m := c.msc
	c.subscriber.detached = false
	if e.Service == mm.Updating {
		m.noteAs(m.vlr.name, m.name, "UPDATE LOCATION AREA ACK", Field{"imsi", c.subscriber.IMSI})
		return
	}
	m.noteAs(m.vlr.name, m.name, "PROCESS ACCESS REQUEST ACK", Field{"imsi", c.subscriber.IMSI})
	c.admitted, c.protocol, c.priority, c.guard = true, e.Protocol, bcc.Priority(e.Priority), m.after(setupTimeout)
	switch v := m.awaiting(c.subscriber); {
	case e.Service == mm.ImmediateSetup:
		c.protocol = mm.Protocol(c.immediate[0] & 0xf)
		c.caller.receive(c.immediate)
	case e.Service == mm.Calling:
	case v == nil: // the caller has hung up meanwhile
		c.clear()
	default:
		c.protocol = mm.CC
		v.offer(c)
	}
}

func (c *connection) send(message []byte) {
	c.msc.note(c.msc.name, mobileName(c.id), layer3{message, cc.Downlink})
	c.msc.out = append(c.msc.out, bssap.Direct{Connection: c.id, Message: message})
}

func (c *connection) clear() {
	c.msc.toCell(c.cell, bssap.Clear{Connection: c.id})
	c.close()
	if c.party != nil {
		c.party.conversation.fail(cc.TemporaryFailure)
	}
}

// abandon ends the call of a connection that the base station no longer has.
func (c *connection) abandon(cause cc.Cause) {
	c.caller.leave(bcc.CauseNetworkFailure)
	if c.party != nil {
		c.party.conversation.fail(cause)
	}
}

func (c *connection) close() {
	c.closed, c.msc.connections = true, without(c.msc.connections, c)
}
