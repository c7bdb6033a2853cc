package cc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"
)

// ErrOutOfPlace is wrapped by the error of a request that the call's state does not allow.
var ErrOutOfPlace = errors.New("out of place")

// Setup begins a call with the elements of m, whose type, transaction and bearer it fills in.
// A Mobile needs Called, and passes Priority to MM; it has one call at a time in ConnectionPending.
// A Network sends SETUP at once. After an error, of this or any request, nothing has been done.
func (e *entity) Setup(dst []Event, now time.Duration, m Message) ([]Event, ID, error) {
	first := ID(0)
	if e.sends == Downlink {
		first = Terminating
	}
	free := slices.IndexFunc(e.calls[first:first+extendedID], func(c call) bool { return c.state == Null })
	if free < 0 {
		return dst, 0, fmt.Errorf("another call is %w: all %d transactions are in use", ErrOutOfPlace, extendedID)
	}
	if _, waiting := e.pending(); waiting {
		return dst, 0, fmt.Errorf("another call is %w while one waits for its connection", ErrOutOfPlace)
	}
	id := first + ID(free)
	m.Type, m.Bearer, m.SecondBearer, m.Capabilities = Setup, e.ownBearer(), nil, ownCapabilities()
	coded, err := e.code(id, m)
	if err != nil {
		return dst, 0, err
	}
	e.begin(dst, now)
	e.calls[id].setup = coded.Message
	e.newStep(id, asked(Setup), m).take()
	return e.end(), id, nil
}

// Send sends a message of a call, with the elements of m, and takes the step that m.Type stands for.
//
// A Mobile answers SETUP with CallConfirmed, and then Alerting, Connect or both. Unless the SETUP HasSignal,
// Alerting should wait for a speech channel (clause 5.2.2.3.2).
// A Network answers SETUP with CallProceeding, Alerting and Connect, and the mobile's CONNECT with
// ConnectAcknowledge. It may also send Progress and CongestionControl.
// Both may send Facility, UserInformation, Notify, and each clearing message where clause 5.4 allows it.
// All other answers are the entity's own.
func (e *entity) Send(dst []Event, now time.Duration, id ID, m Message) ([]Event, error) {
	if e.State(id) == Null {
		return dst, fmt.Errorf("%v is %w: there is no call %v", m.Type, ErrOutOfPlace, id)
	}
	s := e.newStep(id, asked(m.Type), m)
	if s.find() == nil {
		return dst, fmt.Errorf("%v is %w in state %s", m.Type, ErrOutOfPlace, e.sends.stateName(s.state))
	}
	if m.Type == CallConfirmed {
		s.message.Bearer, s.message.SecondBearer, s.message.Capabilities = nil, nil, ownCapabilities()
		if e.enhanced || !slices.Equal(s.setup.Bearer, speechBearer()) { // clause 9.3.2.2
			s.message.Bearer = e.ownBearer()
		}
	}
	if _, err := e.code(id, s.message); err != nil {
		return dst, err
	}
	e.begin(dst, now)
	s.take()
	return e.end(), nil
}

// Clear rejects or ends a call by the message that suits its state, with the elements of m: RELEASE COMPLETE
// as the first answer to SETUP, RELEASE in U12, none in U0.1, and otherwise DISCONNECT.
// The Cause is NormalClearing if m has none.
func (e *entity) Clear(dst []Event, now time.Duration, id ID, m Message) ([]Event, error) {
	m.Cause = cmp.Or(m.Cause, NormalClearing)
	switch state := e.State(id); {
	case e.sends == Uplink && state == Present, e.sends == Downlink && state == Initiated:
		m.Type = ReleaseComplete
	case e.sends == Uplink && state == DisconnectIndication:
		m.Type = Release
	default:
		m.Type = Disconnect
	}
	return e.Send(dst, now, id, m)
}
