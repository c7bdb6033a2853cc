package core

import (
	"errors"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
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
	caller caller
	calls  *cc.Network
	party  *party // once it has a point-to-point call
	guard  timer  // bounds the waits for which MM and BCC have no timer
	closed bool
	mobility

	subscriber *subscriber
	admitted   bool
	protocol   mm.Protocol // that it has been admitted for
	screening  uint8       // its SS screening indicator
	immediate  []byte      // the set-up message that opened the connection
}

// open takes a mobile's first message.
func (m *msc) open(first bssap.Complete) {
	c := &connection{msc: m, id: first.Connection, cell: first.Cell, calls: cc.NewNetwork(), screening: screening(first.Message)}
	c.caller.connection = c
	m.connections = append(m.connections, c)
	m.note(cellName(c.cell), m.name, first)

	setup, err := bcc.Decode(first.Message)
	id, named := subscriberIn(setup.Station.Identity)
	paged, responds := senderOf(first.Message, rrcode.PagingResponse)
	switch {
	case m.failed || responds && m.awaiting(m.identify(paged)) == nil:
		c.clear()
	case responds:
		c.decide(paged)
	case err == nil && named: // figure 4a
		c.immediate = first.Message
		c.decide(id)
	case mm.IsMessage(first.Message):
		c.receiveMM(first.Message)
	default: // it is of no protocol that is served here
		c.clear()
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
		case mm.IsMessage(message.Message):
			c.receiveMM(message.Message)
		case !c.admitted || !isOf(c.protocol, message.Message): // ignored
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
		if c.phase == ciphering {
			c.accept()
		}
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
	if m.expired(&c.answer) && !c.closed {
		c.release(errors.New("the mobile did not answer in time"))
	}
	c.handleCC(c.calls.Expire(nil, m.now))
}

// serve follows the admission of a mobile that has come for a call.
func (c *connection) serve() {
	c.admitted, c.guard = true, c.msc.after(setupTimeout)
	switch v := c.msc.awaiting(c.subscriber); {
	case c.immediate != nil:
		c.protocol = mm.Protocol(c.immediate[0] & 0xf)
		c.caller.receive(c.immediate)
	case c.request.Type == mm.ServiceRequest:
		c.protocol, _ = c.request.Protocol()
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
