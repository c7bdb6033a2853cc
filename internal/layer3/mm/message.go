package mm

import "time"

// handlers says where each message from the network is expected, and what follows from it.
var handlers = map[byte]struct {
	states set
	handle func(*Mobile, Message) input
}{
	UpdatingAccept:        {of(UpdatingInitiated), (*Mobile).acceptUpdate},
	UpdatingReject:        {of(UpdatingInitiated), (*Mobile).noteRejection},
	AuthenticationRequest: {onChannel, (*Mobile).authenticate},
	AuthenticationReject:  {onChannel, (*Mobile).rejected},
	IdentityRequest:       {onChannel, (*Mobile).identify},
	ReallocationCommand:   {onChannel, (*Mobile).reallocate},
	ServiceAccept:         {requesting, (*Mobile).acceptService},
	ServiceReject:         {requesting, (*Mobile).refuseService},
	Abort:                 {serving, (*Mobile).aborted},
	Status:                {onChannel, (*Mobile).passOver},
	Information:           {onChannel, (*Mobile).passOver},
}

// Receive takes a layer 3 message that RR has received and that is not RR's own.
func (m *Mobile) Receive(dst []Event, now time.Duration, message []byte) []Event {
	m.begin(dst, now)
	if len(message) < 2 || !m.state.in(onChannel) { // clause 8.2
		return m.end()
	}
	m.heardNetwork()
	if p := Protocol(message[0] & 0xf); p != protocolMM {
		m.passUp(p, message)
	} else if IsMessage(message) {
		m.step(m.interpret(message), nil)
	}
	return m.end()
}

// interpret makes the checks of clause 8 in their order, and then acts on a message.
func (m *Mobile) interpret(message []byte) input {
	p, ok := Decode(message)
	h, known := handlers[p.Type]
	if !known {
		return m.sendStatus(UnknownMessageType)
	}
	if !m.state.in(h.states) {
		return m.sendStatus(WrongState)
	}
	if !ok && p.Type == Status { // two entities must not answer each other's MM STATUS for ever
		return none
	} else if !ok {
		return m.sendStatus(InvalidMandatory)
	}
	if m.state == WaitForNetworkCommand { // clause 11.2.1
		m.supervisor.start(m.now, t3240)
	}
	return h.handle(m, p)
}

// sendStatus sends MM STATUS.
func (m *Mobile) sendStatus(cause Cause) input {
	m.sendMM(Message{Type: Status, Cause: cause})
	return none
}

// passOver takes MM STATUS and MM INFORMATION, which ask nothing of the handset (clauses 4.6 and 4.3.6.2).
func (*Mobile) passOver(Message) input { return none }
