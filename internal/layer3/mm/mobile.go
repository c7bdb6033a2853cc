// Package mm is Mobility Management (TS 24.008 clause 4): registration, identities, authentication, and
// the connections that BCC and CC use. A [Mobile] is the handset's entity. Its peer is part of the
// test network's MSC, and shares only the [Message].
//
// It reads no clock and does no I/O. Every method takes the time, as a duration since an origin of
// the caller's choice, and appends what follows to the caller's slice.
package mm

import (
	"errors"
	"time"

	"vbs-ms/internal/layer3/l3"
)

// A Config describes the subscriber and the handset.
type Config struct {
	IMSI         string // 6 to 15 digits
	IMEISV       string // 16 digits: the IMEI without its check digit, then the software version
	Classmark1   byte
	Classmark2   [3]byte
	Stored       Stored
	Authenticate func(Challenge) Answer
}

// A Cell is what MM needs of the serving cell's system information.
type Cell struct {
	LAI    LAI
	Attach bool          // ATT: the network wants IMSI attach and detach
	T3212  time.Duration // the period of location updating; 0 is never
}

// A Mobile is the MM entity of one subscriber.
type Mobile struct {
	config        Config
	stored, saved Stored // saved is what the caller was last told to store
	state         State
	supervisor    timer // the timer of the state
	cell          Cell
	hasCell       bool
	leaving       bool // the user has switched off
	registration
	authentication
	connections

	// These last for one call of a method.
	now    time.Duration
	events []Event
	why    error // the reason for the input being handled, if it is a failure
}

// New returns an entity that is switched on, and registers as soon as it has a cell.
func New(config Config) (*Mobile, error) {
	switch {
	case !l3.IsDecimal(config.IMSI, 6, 15):
		return nil, errors.New("an IMSI has 6 to 15 decimal digits")
	case !l3.IsDecimal(config.IMEISV, 16, 16):
		return nil, errors.New("an IMEISV has 16 decimal digits")
	case config.Stored.LAI != LAI{} && !config.Stored.LAI.Valid():
		return nil, errors.New("the stored location area is not valid")
	case config.Authenticate == nil:
		return nil, errors.New("there is no authentication function")
	}
	return &Mobile{config: config, stored: config.Stored, saved: config.Stored, state: Idle}, nil
}

// State returns the present state.
func (m *Mobile) State() State { return m.state }

// Expire appends what follows from the passing of time. Call it regularly.
func (m *Mobile) Expire(dst []Event, now time.Duration) []Event {
	m.begin(dst, now)
	return m.end()
}

// CellAvailable says that RR is camped on a cell that it may transmit to. Repeating it does no harm.
func (m *Mobile) CellAvailable(dst []Event, now time.Duration, cell Cell) []Event {
	m.begin(dst, now)
	if cell.LAI.Valid() {
		m.enterCell(cell)
	} else {
		m.hasCell = false
	}
	return m.end()
}

// CellLost says that there is no such cell. Updating and requests wait for the next.
func (m *Mobile) CellLost(dst []Event, now time.Duration) []Event {
	m.begin(dst, now)
	m.hasCell = false
	return m.end()
}

// Established says that RR has the connection that DoEstablish asked for, and has sent its message.
func (m *Mobile) Established(dst []Event, now time.Duration) []Event {
	return m.handle(dst, now, established, nil)
}

// Released says that RR is idle again, at the network's command or after DoAbort.
func (m *Mobile) Released(dst []Event, now time.Duration) []Event {
	return m.handle(dst, now, lost, ErrReleased)
}

// Failed says that RR is idle again because random access or the link has failed.
func (m *Mobile) Failed(dst []Event, now time.Duration) []Event {
	if m.state.in(awaitingRR) {
		return m.handle(dst, now, lost, ErrNoAccess)
	}
	return m.handle(dst, now, lost, ErrLinkFailure)
}

// Denied says that RR may not establish a connection for a while: the cell bars the subscriber's
// access class, or has sent IMMEDIATE ASSIGNMENT REJECT, whose T3122 is wait.
func (m *Mobile) Denied(dst []Event, now, wait time.Duration) []Event {
	m.begin(dst, now)
	if m.state == WaitForRRUpdating {
		m.retry.start(now, max(wait, t3213))
	}
	m.step(lost, ErrDenied)
	return m.end()
}

// Ciphering says that RR has completed the ciphering mode setting procedure.
func (m *Mobile) Ciphering(dst []Event, now time.Duration) []Event {
	m.begin(dst, now)
	m.t3218.stop()
	m.heardNetwork()
	m.step(accepted, nil)
	return m.end()
}

// Paged says that the network pages this subscriber. A mobile that is busy does not answer.
func (m *Mobile) Paged(dst []Event, now time.Duration) []Event {
	m.begin(dst, now)
	if m.hasCell && m.barred() == nil {
		m.step(paged, nil)
	}
	return m.end()
}

// Abort ends every MM connection and gives up the RR connection at once.
func (m *Mobile) Abort(dst []Event, now time.Duration) []Event {
	m.begin(dst, now)
	m.dropAll(ErrAborted)
	m.step(givenUp, ErrAborted)
	return m.end()
}

// PowerOff ends every MM connection and detaches if the cell wants it (clause 4.3.4), after any
// location updating that has begun. The event Off follows.
func (m *Mobile) PowerOff(dst []Event, now time.Duration) []Event {
	m.begin(dst, now)
	m.leaving = true
	m.dropAll(ErrOff)
	if m.mustDetach() {
		m.step(detachDue, nil)
	}
	m.step(withdrawn, nil)
	return m.end()
}

func (m *Mobile) handle(dst []Event, now time.Duration, in input, why error) []Event {
	m.begin(dst, now)
	m.step(in, why)
	return m.end()
}

// begin handles the timers that have run out, so that they come before the caller's input.
func (m *Mobile) begin(dst []Event, now time.Duration) {
	m.events, m.now = dst, now
	m.retry.expired(now)
	m.t3218.expired(now)
	if m.t3212.expired(now) {
		m.periodElapsed()
	}
	if m.suspicion.expired(now) {
		m.step(m.distrust(), ErrFalseNetwork)
	}
	if m.supervisor.expired(now) {
		m.step(timeout, ErrTimeout)
	}
}

// end starts whatever was waiting, and hands the events over.
func (m *Mobile) end() []Event {
	for m.step(m.due(), nil) {
	}
	if m.stored != m.saved {
		m.saved = m.stored
		m.emit(Event{Kind: DoStore, Stored: m.stored})
	}
	events := m.events
	m.events = nil
	return events
}

func (m *Mobile) emit(e Event) { m.events = append(m.events, e) }

func (m *Mobile) send(message []byte) { m.emit(Event{Kind: DoSend, Message: message}) }

func (m *Mobile) sendMM(p Message) { m.send(p.Encode()) }

func (m *Mobile) establish(purpose Purpose, message []byte) {
	m.emit(Event{Kind: DoEstablish, Purpose: purpose, Message: message})
	if m.stored.HasKey {
		m.emit(Event{Kind: DoSetKey, Key: m.stored.Kc})
	}
}
