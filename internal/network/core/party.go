package core

import (
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/uus"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/speech"
)

// A party is one end of a conversation.
type party struct {
	conversation *conversation
	side         uus.Side
	subscriber   *subscriber
	connection   *connection // nil until the called mobile has answered the paging
	id           cc.ID
}

func (p *party) msc() *msc {
	if p.connection != nil {
		return p.connection.msc
	}
	if p.subscriber != nil {
		return p.subscriber.msc
	}
	return nil
}

func (p *party) state() cc.State {
	if p.connection == nil {
		return cc.Null
	}
	return p.connection.calls.State(p.id)
}

func (p *party) other() *party { return &p.conversation.parties[p.side.Other()] }

func number(s *subscriber) cc.Number {
	const isdn = 1
	return cc.Number{Plan: isdn, Digits: s.Number}
}

// receive takes a message that call control has found in order.
func (p *party) receive(m *cc.Message) {
	v := p.conversation
	if v.over() {
		return
	}
	switch m.Type {
	case cc.CallConfirmed:
		p.assign(m)
	case cc.Alerting:
		v.cross(uus.Calling, *m)
		v.ringing = v.after(seconds(p.connection.msc.config.RingFor))
	case cc.Connect:
		v.cross(uus.Calling, *m)
		v.ringing = 0
	case cc.ConnectAcknowledge: // only now, so that both are active before the called one acts on it
		p.other().send(cc.Message{Type: cc.ConnectAcknowledge})
	case cc.UserInformation, cc.Facility, cc.Disconnect, cc.Release, cc.ReleaseComplete:
		v.cross(p.side.Other(), *m)
	}
	v.obey(v.relay.Receive(nil, v.now, p.side, m))
	if m.Type.Clears() {
		v.finish()
	}
}

// send gives a message to call control, with the numbers and the priority that belong in it.
func (p *party) send(m cc.Message) {
	v, c := p.conversation, p.connection
	if c == nil || c.closed || c.msc.failed {
		return
	}
	var events []cc.Event
	var err error
	switch m.Type {
	case cc.Setup:
		m.Calling, m.Priority = number(p.other().subscriber), uint8(v.priorityAt(c.msc))
		events, p.id, err = c.calls.Setup(nil, v.now, m)
	case cc.Disconnect:
		if state := p.state(); state != cc.Null && state != cc.DisconnectIndication && state != cc.ReleaseRequest {
			events, err = c.calls.Clear(nil, v.now, p.id, m)
		}
	case cc.Connect:
		m.Connected = number(p.other().subscriber)
		fallthrough
	default:
		events, err = c.calls.Send(nil, v.now, p.id, m)
	}
	if err != nil {
		v.traceLocal(c.msc.name, "MESSAGE NOT SENT", Field{"connection", c.id}, Field{"reason", err.Error()})
	}
	c.handleCC(events)
}

// assign follows the message in which the mobile has named its codecs.
func (p *party) assign(m *cc.Message) {
	c, codec := p.connection, speech.FullRate
	if c.msc.config.EnhancedFullRate && m.OffersEnhanced() {
		codec = speech.EnhancedFullRate
	}
	c.msc.toCell(c.cell, bssap.Assign{Connection: c.id, Codec: codec, Priority: p.conversation.priorityAt(c.msc)})
}

// channelAssigned lets the paging begin only when the caller has a channel, as the called subscriber may have to
// leave a broadcast call for it.
func (p *party) channelAssigned(ok bool) {
	switch v := p.conversation; {
	case !ok:
		v.fail(cc.NoChannel)
	case p.side == uus.Calling && !v.over():
		v.pageCalled()
	}
}

func (p *party) speak(frame speech.Frame) {
	v := p.conversation
	if state := v.calling().state(); !v.over() && (state == cc.ConnectIndication || state == cc.Active) {
		v.out = append(v.out, bssap.Speech{Connection: p.other().connection.id, Frame: frame})
	}
}
