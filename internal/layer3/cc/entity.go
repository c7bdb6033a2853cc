package cc

import (
	"fmt"
	"slices"
	"time"
)

// An entity is what the two sides have in common.
type entity struct {
	sends       Direction
	transitions []transition
	calls       [2 * Terminating]call // by ID
	hasSpeech   bool                  // the mobile is on a traffic channel in speech mode
	enhanced    bool                  // the mobile has enhanced full rate

	// These last for one call of a method.
	now    time.Duration
	events []Event
	unused bool // the MM connection may have lost its last use,
	last   ID   // which was this
}

// A call is one transaction. The zero value is in Null.
type call struct {
	state      State
	supervisor *timer // nil if none runs
	deadline   time.Duration
	setup      Message
	farewell   Message // the latest clearing message that was sent, for T305 and T308
	leftPLMN   bool    // or is queued: T310 is not to run
}

// State returns the state of a call, which is Null if there is none.
func (e *entity) State(id ID) State {
	if int(id) >= len(e.calls) {
		return Null
	}
	return e.calls[id].state
}

// Idle reports whether there is no call.
func (e *entity) Idle() bool {
	return !slices.ContainsFunc(e.calls[:], func(c call) bool { return c.state != Null })
}

// Expire appends what follows from the passing of time. Call it regularly: no other method looks at the timers.
func (e *entity) Expire(dst []Event, now time.Duration) []Event {
	e.begin(dst, now)
	for id := range ID(len(e.calls)) {
		if c := &e.calls[id]; c.supervisor != nil && now >= c.deadline {
			e.newStep(id, expiry(c.supervisor), Message{}).take()
		}
	}
	return e.end()
}

// Lost says that the MM connection is gone, which ends every call (clause 5.5.4: none is re-established).
func (e *entity) Lost(dst []Event, now time.Duration, why error) []Event {
	e.begin(dst, now)
	for id := range ID(len(e.calls)) {
		e.drop(id, why)
	}
	return e.end()
}

func (e *entity) drop(id ID, why error) {
	s := e.newStep(id, trigger{lower: lost}, Message{})
	s.err = why
	s.take()
}

func (e *entity) begin(dst []Event, now time.Duration) { e.events, e.now, e.unused = dst, now, false }

func (e *entity) end() (events []Event) {
	if e.unused && e.Idle() {
		e.emit(Event{Kind: DoRelease, ID: e.last})
	}
	events, e.events = e.events, nil
	return events
}

// done notes that a transaction needs the MM connection no more.
func (e *entity) done(id ID) { e.unused, e.last = true, id }

func (e *entity) emit(event Event) { e.events = append(e.events, event) }

// code returns a message of this side as it is on the air, and as the peer will read that.
func (e *entity) code(id ID, m Message) (Event, error) {
	m.Direction, m.Transaction = e.sends, id
	data, err := m.AppendBinary(nil)
	if err == nil {
		m, err = Decode(data, e.sends)
	}
	return Event{Kind: DoSend, ID: id, Bytes: data, Message: m}, err
}

// send sends a message that the entity has made, or has coded before.
func (e *entity) send(id ID, m Message) Message {
	event, err := e.code(id, m)
	if err != nil {
		panic(fmt.Sprintf("cc: %v", err))
	}
	e.emit(event)
	return event.Message
}

// because returns a message with a cause that this side has found.
func (e *entity) because(t Type, why Cause) Message {
	return Message{Type: t, Cause: why, Location: e.sends.location()}
}
