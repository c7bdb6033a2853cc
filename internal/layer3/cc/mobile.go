package cc

import (
	"slices"
	"time"
)

// A Mobile is the call control of one handset, with all its transactions.
type Mobile struct{ entity }

// NewMobile returns an entity without calls.
func NewMobile() *Mobile { return &Mobile{entity{sends: Uplink, transitions: mobileTransitions}} }

// Established passes on mm.Connected. It does nothing unless a call waits for that.
func (m *Mobile) Established(dst []Event, now time.Duration) []Event {
	m.begin(dst, now)
	if id, ok := m.pending(); ok {
		m.newStep(id, trigger{lower: established}, Message{}).take()
	}
	return m.end()
}

// Refused passes on an mm.Disconnected that has Remains set, and ends only the call that waits for
// its connection. Any other mm.Disconnected is for Lost.
func (m *Mobile) Refused(dst []Event, now time.Duration, why error) []Event {
	m.begin(dst, now)
	if id, ok := m.pending(); ok {
		m.drop(id, why)
	}
	return m.end()
}

// SpeechChannel says whether RR has a traffic channel in speech mode, on which an announcement could be heard.
func (m *Mobile) SpeechChannel(connected bool) { m.hasSpeech = connected }

// pending returns the call that waits for its MM connection.
func (e *entity) pending() (ID, bool) {
	for id := range Terminating {
		if e.calls[id].state == ConnectionPending {
			return id, true
		}
	}
	return 0, false
}

var mobileTransitions = slices.Concat([]transition{
	// Clause 5.2.1.
	{from: list(Null), on: asked(Setup), to: ConnectionPending, start: t303, send: nothing, do: askForConnection},
	{from: list(ConnectionPending), on: trigger{lower: established}, to: Initiated, keepTime: true, send: func(s *step) Message { return s.setup }},
	{from: list(ConnectionPending), on: asked(Disconnect), to: Null, send: nothing},
	{from: list(ConnectionPending), on: expiry(t303), to: Null},
	{from: list(Initiated), on: got(CallProceeding), when: notSpeech, to: DisconnectRequest, start: t305, send: reply(Disconnect, IncompatibleDestination)},
	{from: list(Initiated), on: got(CallProceeding), when: beyondSupervision, to: Proceeding, do: heedProgress},
	{from: list(Initiated), on: got(CallProceeding), to: Proceeding, start: t310, do: heedProgress},
	{from: list(Initiated, Proceeding), on: got(Alerting), to: Delivered, do: heedProgress},
	{from: list(Initiated, Proceeding, Delivered), on: got(Connect), to: Active, send: reply(ConnectAcknowledge, 0)},
	{from: list(Initiated), on: expiry(t303), to: DisconnectRequest, start: t305, send: reply(Disconnect, TimerExpiry)},
	{from: list(Proceeding), on: expiry(t310), to: DisconnectRequest, start: t305, send: reply(Disconnect, TimerExpiry)},

	// Clause 5.2.2.
	{from: list(Null), on: got(Setup), to: Present, do: heedProgress},
	{from: list(Present), on: asked(CallConfirmed), to: Confirmed},
	{from: list(Confirmed), on: asked(Alerting), to: CallReceived},
	{from: list(Confirmed, CallReceived), on: asked(Connect), to: ConnectRequest, start: t313},
	{from: list(ConnectRequest), on: got(ConnectAcknowledge), to: Active},
	{from: list(ConnectRequest), on: expiry(t313), to: DisconnectRequest, start: t305, send: reply(Disconnect, TimerExpiry)},

	// Clauses 5.4.2, 5.4.3.1 and 5.4.4.1. A user who has hung up does not listen to an announcement.
	{from: list(Present), on: asked(ReleaseComplete), to: Null},
	{from: beforeClearing, on: asked(Disconnect), to: DisconnectRequest, start: t305},
	{from: beforeClearing, on: got(Disconnect), when: announced, to: DisconnectIndication},
	{from: append(list(DisconnectRequest), beforeClearing...), on: got(Disconnect), to: ReleaseRequest, start: t308, send: answerDisconnect},
	{from: list(DisconnectIndication), on: asked(Release), to: ReleaseRequest, start: t308},

	// Clauses 5.5.6 and 9.3.4.
	{from: inCall, on: got(Progress), to: same, do: progressing},
	{from: inCall, on: got(CongestionControl), to: same},
}, sharedTransitions)

func nothing(*step) Message { return Message{} }

func askForConnection(s *step) {
	s.emit(Event{Kind: DoEstablish, ID: s.id, Priority: s.message.Priority})
}

// beyondSupervision reports whether the call has left the PLMN and ISDN, or is queued (clause 5.2.1.3).
func beyondSupervision(s *step) bool {
	return s.leftPLMN || s.message.Progress == 1 || s.message.Progress == 2 || s.message.Progress == 64
}

func announced(s *step) bool { return s.message.Progress == InBand && s.hasSpeech && !faulty(s) }

// heedProgress notes whether T310 is to run (clause 5.2.1.3).
func heedProgress(s *step) { s.leftPLMN = beyondSupervision(s) }

func progressing(s *step) {
	if s.state != Active {
		s.supervisor = nil
	}
	heedProgress(s)
}
