package mm

// A Challenge is what the network asks the SIM (clause 4.3.2).
type Challenge struct {
	RAND [16]byte
	AUTN []byte // 16 octets in a UMTS challenge, and nil in a GSM challenge
	SQN  uint64 // the highest sequence number accepted so far
}

// An Answer is the SIM's.
type Answer struct {
	Failure Cause  // MACFailure, SynchFailure or zero
	AUTS    []byte // after a SynchFailure
	RES     []byte // 4 to 16 octets; SRES in a GSM challenge
	Kc      Key
	SQN     uint64 // the highest sequence number accepted from now on
}

// A Vector is what the authentication centre gives for one challenge (TS 33.102 clause 6.3.2).
type Vector struct {
	RAND [16]byte
	AUTN []byte // nil in a GSM challenge
	XRES []byte
	Kc   Key
}

const (
	autnSize    = 16
	sresSize    = 4
	maxFailures = 3 // clause 4.3.2.6
)

// authentication lasts as long as the RR connection.
type authentication struct {
	rand      [16]byte // the last challenge and its response, while T3218 runs
	response  []byte
	t3218     timer
	suspicion timer // T3214 or T3216
	failures  int   // in a row
}

// authenticate answers AUTHENTICATION REQUEST (clause 4.3.2.2).
func (m *Mobile) authenticate(p Message) input {
	if p.CKSN == noKey { // reserved in this direction
		return m.sendStatus(InvalidMandatory)
	}
	challenge := Challenge{RAND: [16]byte(p.RAND), SQN: m.stored.SQN}
	if m.t3218.running && challenge.RAND == m.rand { // the SIM would take a repetition for a replay
		m.respond()
		return none
	}
	if len(p.AUTN) >= autnSize {
		challenge.AUTN = p.AUTN[:autnSize]
	}
	answer := m.config.Authenticate(challenge)
	if answer.Failure != 0 {
		return m.refuseChallenge(answer)
	}
	if m.suspicion.running {
		m.supervisor.start(m.now, states[m.state].timer)
	}
	m.authentication = authentication{rand: challenge.RAND, response: answer.RES}
	m.t3218.start(m.now, t3218)
	m.stored.HasKey, m.stored.CKSN, m.stored.Kc, m.stored.SQN = true, uint8(p.CKSN), answer.Kc, answer.SQN
	m.emit(Event{Kind: Authenticated})
	m.emit(Event{Kind: DoSetKey, Key: answer.Kc})
	m.respond()
	return none
}

func (m *Mobile) respond() {
	m.sendMM(Message{Type: AuthenticationResponse, SRES: m.response[:sresSize], RestOfRES: m.response[sresSize:]})
}

// refuseChallenge follows clause 4.3.2.6 c and d.
func (m *Mobile) refuseChallenge(answer Answer) input {
	m.emit(Event{Kind: Authenticated, Err: answer.Failure})
	m.failures++
	if m.failures == maxFailures {
		return m.distrust()
	}
	m.t3218.stop()
	m.supervisor.stop()
	message, timeout := Message{Type: AuthenticationFailure, Cause: answer.Failure}, t3214
	if answer.Failure == SynchFailure {
		message.AUTS, timeout = answer.AUTS, t3216
	}
	m.suspicion.start(m.now, timeout)
	m.sendMM(message)
	return none
}

// distrust follows clause 4.3.2.6.1, but bars the whole location area, as MM knows no cell by name.
func (m *Mobile) distrust() input {
	m.forbid(ErrFalseNetwork)
	return givenUp
}

// rejected handles AUTHENTICATION REJECT (clause 4.3.2.5).
func (m *Mobile) rejected(Message) input {
	if m.suspicion.running {
		m.supervisor.start(m.now, states[m.state].timer)
	}
	m.authentication = authentication{}
	m.invalidate(ErrRejected)
	return dismissed
}
