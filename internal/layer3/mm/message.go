package mm

import "time"

// handlers says where each message from the network is expected, and what follows from it.
var handlers = map[byte]struct {
	states set
	handle func(*Mobile, pdu) input
}{
	updatingAccept:        {of(UpdatingInitiated), (*Mobile).acceptUpdate},
	updatingReject:        {of(UpdatingInitiated), (*Mobile).noteRejection},
	authenticationRequest: {onChannel, (*Mobile).authenticate},
	authenticationReject:  {onChannel, (*Mobile).rejected},
	identityRequest:       {onChannel, (*Mobile).identify},
	reallocationCommand:   {onChannel, (*Mobile).reallocate},
	serviceAccept:         {requesting, (*Mobile).acceptService},
	serviceReject:         {requesting, (*Mobile).refuseService},
	abort:                 {serving, (*Mobile).aborted},
	status:                {onChannel, (*Mobile).passOver},
	information:           {onChannel, (*Mobile).passOver},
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
	} else if skip := message[0] >> 4; skip == 0 { // clause 10.3.1
		m.step(m.interpret(message[1]&messageTypeMask, message[2:]), nil)
	}
	return m.end()
}

// interpret makes the checks of clause 8 in their order, and then acts on a message.
func (m *Mobile) interpret(messageType byte, body []byte) input {
	h, known := handlers[messageType]
	if !known {
		return m.sendStatus(UnknownMessageType)
	}
	if !m.state.in(h.states) {
		return m.sendStatus(WrongState)
	}
	p, ok := parse(messageType, body)
	if !ok && messageType == status { // two entities must not answer each other's MM STATUS for ever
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
	m.sendMM(pdu{kind: status, cause: cause})
	return none
}

// passOver takes MM STATUS and MM INFORMATION, which ask nothing of the handset (clauses 4.6 and 4.3.6.2).
func (*Mobile) passOver(pdu) input { return none }
