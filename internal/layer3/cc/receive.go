package cc

import (
	"errors"
	"slices"
	"time"
)

// Receive takes a message from the peer. Those of other protocols are ignored.
func (e *entity) Receive(dst []Event, now time.Duration, message []byte) []Event {
	if len(message) < 2 || message[0]&0xf != protocolCC { // clause 8.2
		return dst
	}
	e.begin(dst, now)
	id := (e.sends ^ 1).flagged(ID(message[0] >> 4))
	e.done(id) // MM has opened a connection for the message, whether or not it begins a call
	m, err := Decode(message, e.sends^1)
	fault, _ := errors.AsType[Cause](err)
	switch state := e.State(id); {
	case id&extendedID == extendedID:
		e.refuseExtended(id, message)
	case m.Type == Setup || m.Type == EmergencySetup && e.sends == Downlink:
		if peersOwn := (id&Terminating != 0) == (e.sends == Uplink); peersOwn && state == Null { // clause 8.3.1 c) to e)
			e.offer(m, fault)
		}
	case state != Null && state != ConnectionPending:
		e.interpret(m, fault)
	case m.Type != ReleaseComplete: // clause 8.3.1 a) and b)
		e.send(id, e.because(ReleaseComplete, InvalidTransaction))
	}
	return e.end()
}

// refuseExtended answers a set-up with an extended transaction identifier, which it repeats (clause 8.3.1).
func (e *entity) refuseExtended(id ID, message []byte) {
	if len(message) < 3 || message[1]&lastOctet == 0 || !slices.Contains(list(Setup, EmergencySetup), Type(message[2]&typeMask)) {
		return
	}
	e.send(id&^extendedID, e.because(ReleaseComplete, InvalidTransaction))
	sent := &e.events[len(e.events)-1]
	sent.ID, sent.Message.Transaction = id, id
	sent.Bytes[0] |= byte(extendedID) << 4
	sent.Bytes = slices.Insert(sent.Bytes, 1, message[1])
}

// offer begins a call from the peer, unless it is one that this side cannot serve.
func (e *entity) offer(setup Message, fault Cause) {
	id := setup.Transaction
	switch {
	case fault == ConditionalElementError: // clause 8.7.2
		e.send(id, e.status(id, fault))
	case fault != 0: // clause 8.5.3 a)
		e.send(id, e.because(ReleaseComplete, fault))
	case setup.Type == EmergencySetup: // clause 5.2.1.2
		e.send(id, e.because(ReleaseComplete, ServiceNotAvailable))
	case e.sends == Downlink && !setup.isSpeech():
		e.send(id, e.because(ReleaseComplete, BearerNotImplemented))
	case e.sends == Uplink && (!setup.isSpeech() || !setup.isTelephony()): // clause 5.2.2.2 and annex B.3
		e.send(id, e.because(ReleaseComplete, IncompatibleDestination))
	default:
		e.calls[id].setup = setup
		e.newStep(id, got(Setup), setup).take()
	}
}

// interpret makes the checks of clauses 8.4 to 8.7 in their order, and then acts on a message of a call.
func (e *entity) interpret(m Message, fault Cause) {
	s := e.newStep(m.Transaction, got(m.Type), m)
	if fault != 0 {
		s.err = fault
	}
	switch {
	case fault == UnknownMessageType:
		e.send(s.id, e.status(s.id, fault))
	case s.find() == nil:
		// The network is free to pass over what has merely crossed its clearing.
		if e.sends == Uplink || !slices.Contains(clearing, s.state) {
			e.send(s.id, e.status(s.id, WrongState))
		}
	case fault != 0 && !m.Type.Clears():
		e.send(s.id, e.status(s.id, fault))
	default:
		s.take()
	}
}

func (e *entity) status(id ID, why Cause) Message {
	m := e.because(Status, why)
	m.State = e.State(id)
	return m
}
