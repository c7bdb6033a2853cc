package mm

import (
	"fmt"
	"slices"
	"time"

	"vbs-ms/internal/layer3/l3"
)

// A Protocol is a protocol discriminator (TS 24.007 clause 11.2.3.1.1).
// Each has at most one MM connection, which its transactions share.
type Protocol uint8

// The protocols.
const (
	GCC Protocol = 0
	BCC Protocol = 1
	CC  Protocol = 3

	protocolMM Protocol = 5
)

// The CM service type of each protocol's calls (clause 10.5.3.3).
var serviceTypes = map[Protocol]int{CC: 1, GCC: 9, BCC: 10}

// Protocol returns the one whose call CM SERVICE REQUEST asks for, or false for any other service.
func (p Message) Protocol() (Protocol, bool) {
	for protocol, service := range serviceTypes {
		if service == p.Service {
			return protocol, true
		}
	}
	return 0, false
}

func (p Protocol) foreign() bool { return serviceTypes[p] == 0 && p != protocolMM }

// A Request asks for an MM connection.
type Request struct {
	Protocol Protocol // GCC, BCC or CC
	Priority uint8    // as clause 10.5.1.11 codes it, from 1 (level 4) to 7 (level A); 0 is none

	// Immediate, if set, makes the establishment implicit (TS 44.069 clause 6.2.2): its message is
	// sent in place of CM SERVICE REQUEST. It is called when RR is asked for a channel, since a
	// registration that comes first changes the identity. It must not call the Mobile.
	Immediate func(Identity) []byte

	// Uplink asks for the uplink of a group call. That needs no message: the connection exists once RR has entered
	// group transmit mode (clause 4.5.1.1).
	Uplink bool
}

type connections struct {
	open     uint16 // one bit for each protocol
	request  *Request
	queue    [][]byte // what is to be sent once the request is granted
	repeated bool     // the request has already outlived a refusal
}

// Connect asks for an MM connection, and is answered by Connected or Disconnected.
// The request waits for a cell, for registration and for the end of an RR connection that is of no more use.
func (m *Mobile) Connect(dst []Event, now time.Duration, r Request) []Event {
	m.begin(dst, now)
	if why := m.obstacle(r); why != nil {
		m.emit(Event{Kind: Disconnected, Protocol: r.Protocol, Err: why, Remains: m.isOpen(r.Protocol)})
		return m.end()
	}
	m.request, m.repeated = &r, false
	if m.state.in(of(Idle, Aborting)) && !m.updatedHere() { // clause 4.2.2.2
		m.startAfresh()
	}
	return m.end()
}

func (m *Mobile) obstacle(r Request) error {
	switch {
	case serviceTypes[r.Protocol] == 0:
		return fmt.Errorf("protocol %d makes no calls", r.Protocol)
	case m.leaving:
		return ErrOff
	case m.request != nil, r.Uplink && m.state != Idle:
		return ErrBusy
	}
	return m.barred()
}

// Confirm says that an implicit connection is established, which BCC learns from CONNECT.
func (m *Mobile) Confirm(dst []Event, now time.Duration) []Event {
	m.begin(dst, now)
	if m.request != nil && m.request.Immediate != nil {
		m.step(accepted, nil)
	}
	return m.end()
}

// Send sends a message on the connection of its protocol. One that is given between Connect and
// Connected, such as SETUP, is kept until the network can take it. Without a connection it is dropped.
// What belongs to a protocol's earlier transactions does not wait, and nor does an answer to Foreign.
func (m *Mobile) Send(dst []Event, now time.Duration, message []byte) []Event {
	m.begin(dst, now)
	if len(message) > 0 {
		switch p := Protocol(message[0] & 0xf); {
		case m.isOpen(p), p.foreign() && m.state.in(answering):
			m.send(message)
		case m.requested(p) && (m.request.Immediate == nil || !m.state.in(requesting)):
			m.queue = append(m.queue, slices.Clone(message))
		case m.requested(p):
			m.send(message)
		}
	}
	return m.end()
}

// Release ends a protocol's connection (clause 4.5.3), or withdraws its request (clause 4.5.1.7).
func (m *Mobile) Release(dst []Event, now time.Duration, p Protocol) []Event {
	m.begin(dst, now)
	m.open &^= 1 << p
	m.withdraw(p)
	return m.end()
}

// Withdraw withdraws a protocol's request, and leaves its other transactions their connection.
func (m *Mobile) Withdraw(dst []Event, now time.Duration, p Protocol) []Event {
	m.begin(dst, now)
	m.withdraw(p)
	return m.end()
}

func (m *Mobile) withdraw(p Protocol) {
	if m.requested(p) {
		m.request, m.queue = nil, nil
		m.step(withdrawn, nil)
	}
}

func (m *Mobile) isOpen(p Protocol) bool { return m.open&(1<<p) != 0 }

func (m *Mobile) requested(p Protocol) bool { return m.request != nil && m.request.Protocol == p }

// requestMessage builds CM SERVICE REQUEST (clause 9.2.9), or what takes its place.
func (m *Mobile) requestMessage() []byte {
	r, id := m.request, m.Identity()
	if r.Immediate != nil {
		return r.Immediate(id)
	}
	return Message{
		Type: ServiceRequest, CKSN: l3.KeySequence(id.CKSN), Service: serviceTypes[r.Protocol],
		Classmark2: m.config.Classmark2[:], Identity: id.Element(), Priority: r.Priority,
	}.Encode()
}

func (m *Mobile) requestChannel() {
	if m.request.Uplink {
		m.establish(ForUplink, nil)
	} else {
		m.establish(ForCall, m.requestMessage())
	}
}

func (m *Mobile) requestAdditional() { m.send(m.requestMessage()) }

func (m *Mobile) abortService() { m.sendMM(Message{Type: ServiceAbort}) }

func (m *Mobile) answerPaging() { m.establish(ForPaging, nil) }

func (m *Mobile) grant() {
	m.open |= 1 << m.request.Protocol
	m.emit(Event{Kind: Connected, Protocol: m.request.Protocol})
	for _, message := range m.queue {
		m.send(message)
	}
	m.request, m.queue = nil, nil
}

func (m *Mobile) requestFailed() { m.dropRequest(m.why) }

func (m *Mobile) connectionsLost() { m.dropAll(m.why) }

func (m *Mobile) dropRequest(why error) {
	if m.request != nil {
		m.emit(Event{Kind: Disconnected, Protocol: m.request.Protocol, Err: why, Remains: m.isOpen(m.request.Protocol)})
		m.request, m.queue = nil, nil
	}
}

func (m *Mobile) dropOpen(why error) {
	for _, p := range []Protocol{GCC, BCC, CC} {
		if m.isOpen(p) {
			m.emit(Event{Kind: Disconnected, Protocol: p, Err: why})
		}
	}
	m.open = 0
}

func (m *Mobile) dropAll(why error) {
	m.dropOpen(why)
	m.dropRequest(why)
}

// passUp hands over a message of another protocol. Only CC has connections that the network opens.
func (m *Mobile) passUp(p Protocol, message []byte) {
	if p.foreign() {
		m.emit(Event{Kind: Foreign, Protocol: p, Message: message})
		return
	}
	if p == CC && !m.isOpen(p) {
		if m.leaving || !m.state.in(answering) {
			return
		}
		m.open |= 1 << p
		m.step(incoming, nil)
		if !m.requested(p) { // otherwise it would pass for the answer to the request
			m.emit(Event{Kind: Connected, Protocol: p})
		}
	}
	m.emit(Event{Kind: Received, Protocol: p, Message: message})
}

func (m *Mobile) acceptService(Message) input {
	m.t3218.stop()
	return accepted
}

// refuseService handles CM SERVICE REJECT (clause 4.5.1.1).
func (m *Mobile) refuseService(p Message) input {
	m.t3218.stop()
	why := fmt.Errorf("the network refused the service: %w", p.Cause)
	switch p.Cause {
	case IllegalME:
		m.invalidate(why)
		return dismissed
	case UnknownInVLR: // as after a restart of the network: register, and ask once more
		m.stored.forget(NotUpdated)
		m.startAfresh()
		m.dropOpen(why)
		if m.repeated {
			m.dropRequest(why)
		}
		m.repeated = true
		return dismissed
	}
	m.dropRequest(why)
	return refused
}

// aborted handles ABORT (clause 4.3.5.2).
func (m *Mobile) aborted(p Message) input {
	why := fmt.Errorf("the network aborted the connection: %w", p.Cause)
	if p.Cause == IllegalME {
		m.invalidate(why)
	}
	m.dropAll(why)
	return dismissed
}
