package cc

import "slices"

func list[T any](items ...T) []T { return items }

var (
	originating    = list(Initiated, Proceeding, Delivered, ConnectIndication)
	terminating    = list(Present, Confirmed, CallReceived, ConnectRequest)
	beforeClearing = slices.Concat(originating, terminating, list(Active))
	clearing       = list(DisconnectRequest, DisconnectIndication, ReleaseRequest)
	beforeRelease  = slices.Concat(beforeClearing, list(DisconnectRequest, DisconnectIndication))
	inCall         = slices.Concat(beforeClearing, clearing)
)

// What both sides do alike.
var sharedTransitions = []transition{
	// Clause 5.3.1.
	{from: list(Active), on: asked(Notify), to: same},
	{from: list(Active), on: got(Notify), to: same},

	// Clauses 5.3.4.3.2, 5.3.4.3.3 and 5.3.4.4: the call stays one of speech.
	{from: list(Active), on: got(Modify), when: notSpeech, to: same, send: keepingSpeech(ModifyReject, BearerNotAvailable)},
	{from: list(Active), on: got(Modify), to: same, send: keepingSpeech(ModifyComplete, 0)},
	{from: clearing, on: got(Modify), to: same},
	{from: clearing, on: got(ModifyComplete), to: same},
	{from: clearing, on: got(ModifyReject), to: same},

	// Clauses 5.4.3.3 to 5.4.3.5, 5.4.4.1.2.2, 5.4.4.1.3, 5.4.5 and 8.5.3.
	{from: inCall, on: got(Release), when: faulty, to: Null, send: reply(ReleaseComplete, InvalidMandatory)},
	{from: beforeRelease, on: got(Release), to: Null, send: reply(ReleaseComplete, 0)},
	{from: list(ReleaseRequest), on: got(Release), to: Null},
	{from: inCall, on: got(ReleaseComplete), to: Null},
	{from: list(DisconnectRequest, DisconnectIndication), on: expiry(t305), to: ReleaseRequest, start: t308, send: releaseUnanswered},
	{from: list(ReleaseRequest), on: expiry(t308), to: same, start: t308Again, send: func(s *step) Message { return s.farewell }},
	{from: list(ReleaseRequest), on: expiry(t308Again), to: Null},

	// Clause 5.5.3. Neither side makes an enquiry of its own.
	{from: inCall, on: got(StatusEnquiry), to: same, send: func(s *step) Message { return s.status(s.id, StatusResponse) }},
	{from: inCall, on: got(Status), when: statesClash, to: Null, send: reply(ReleaseComplete, IncompatibleState)},
	{from: inCall, on: got(Status), to: same},

	// Clauses 5.5.4 and 5.5.5.
	{from: append(list(ConnectionPending), inCall...), on: trigger{lower: lost}, to: Null},

	// When these are allowed is for the supplementary services to say (TS 24.010).
	{from: inCall, on: asked(Facility), to: same},
	{from: inCall, on: got(Facility), to: same},
	{from: beforeClearing, on: asked(UserInformation), to: same},
	{from: inCall, on: got(UserInformation), to: same},
}

func reply(t Type, why Cause) func(*step) Message {
	return func(s *step) Message { return s.because(t, why) }
}

func keepingSpeech(t Type, why Cause) func(*step) Message {
	return func(s *step) Message {
		m := s.because(t, why)
		m.Bearer = speechBearer()
		return m
	}
}

// answerDisconnect follows clauses 5.4.3.2, 5.4.4.1.2.1 and 8.5.3.
func answerDisconnect(s *step) Message {
	if faulty(s) {
		return s.because(Release, InvalidMandatory)
	}
	return Message{Type: Release}
}

func releaseUnanswered(s *step) Message {
	return Message{Type: Release, Cause: s.farewell.Cause, Location: s.farewell.Location, SecondCause: TimerExpiry}
}

func faulty(s *step) bool    { return s.err != nil }
func notSpeech(s *step) bool { return !s.message.isSpeech() }

// statesClash reports whether no messages under way can explain the peer's state (clause 5.5.3.2.1).
func statesClash(s *step) bool {
	own, peer := s.state, s.message.State
	settingUp, connecting := originating, ConnectIndication
	if s.id&Terminating != 0 {
		settingUp, connecting = terminating, ConnectRequest
	}
	switch {
	case !slices.Contains(inCall, peer):
		return true
	case slices.Contains(clearing, own) || slices.Contains(clearing, peer):
		return false
	case own == Active:
		return peer != Active && peer != connecting
	case peer == Active:
		return own != connecting
	}
	return !slices.Contains(settingUp, peer)
}
