package cc

import "slices"

// A Network is the network's call control on one mobile's connection. Paging comes before it.
type Network struct{ entity }

// NewNetwork returns an entity without calls.
func NewNetwork() *Network { return &Network{entity{sends: Downlink, transitions: networkTransitions}} }

var networkTransitions = slices.Concat([]transition{
	// Clause 5.2.1.
	{from: list(Null), on: got(Setup), to: Initiated},
	{from: list(Initiated), on: asked(CallProceeding), to: Proceeding},
	{from: list(Initiated, Proceeding), on: asked(Alerting), to: Delivered},
	{from: list(Initiated, Proceeding, Delivered), on: asked(Connect), to: ConnectIndication, start: t313},
	{from: list(ConnectIndication), on: got(ConnectAcknowledge), to: Active},
	giveUp(t313),

	// Clause 5.2.2.
	{from: list(Null), on: asked(Setup), to: Present, start: networkT303},
	{from: list(Present), on: got(CallConfirmed), when: notSpeech, to: DisconnectIndication, start: t305, send: reply(Disconnect, IncompatibleDestination)},
	{from: list(Present), on: got(CallConfirmed), to: Confirmed, start: networkT310},
	{from: list(Confirmed), on: got(Alerting), to: CallReceived, start: networkT301},
	{from: list(Confirmed, CallReceived), on: got(Connect), to: ConnectRequest},
	{from: list(ConnectRequest), on: asked(ConnectAcknowledge), to: Active},
	giveUp(networkT303),
	giveUp(networkT310),
	giveUp(networkT301),

	// Clauses 5.4.2, 5.4.3.2 and 5.4.4.
	{from: list(Initiated), on: asked(ReleaseComplete), to: Null},
	{from: beforeRelease, on: asked(Release), to: ReleaseRequest, start: t308},
	{from: beforeClearing, on: asked(Disconnect), to: DisconnectIndication, start: t305},
	{from: beforeRelease, on: got(Disconnect), to: ReleaseRequest, start: t308, send: answerDisconnect},

	// Clauses 5.5.6 and 9.3.4.
	{from: inCall, on: asked(Progress), to: same},
	{from: beforeClearing, on: asked(CongestionControl), to: same},

	// Services that are left out (clause 5.5.7; TS 24.083 clause 2.1).
	{from: inCall, on: got(StartDTMF), to: same, send: reply(StartDTMFReject, ServiceNotAvailable)},
	{from: inCall, on: got(StopDTMF), to: same, send: reply(StopDTMFAcknowledge, 0)},
	{from: list(Active), on: got(Hold), to: same, send: reply(HoldReject, FacilityNotImplemented)},
	{from: list(Active), on: got(Retrieve), to: same, send: reply(RetrieveReject, FacilityNotImplemented)},
}, sharedTransitions)

func giveUp(t *timer) transition {
	return transition{from: beforeClearing, on: expiry(t), to: DisconnectIndication, start: t305, send: reply(Disconnect, TimerExpiry)}
}
