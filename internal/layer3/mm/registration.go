package mm

import (
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"time"

	"vbs-ms/internal/layer3/l3"
)

// The types of location updating (clause 10.5.3.5).
const (
	normalUpdating = iota
	periodicUpdating
	imsiAttach
)

const (
	maxAttempts  = 4  // clause 4.4.4.9
	maxForbidden = 10 // clause 4.4.1
)

type registration struct {
	attached     bool // the network knows that the mobile is on
	periodicDue  bool
	attempts     int   // clause 4.4.4.5
	accessMissed bool  // random access failed last time
	retry        timer // T3211, T3213 or T3122
	t3212        timer
	rejection    Cause
	invalid      error // why the SIM is of no use until the handset is switched off
	forbidden    []ban
}

// A ban is an entry in the lists of forbidden location areas and networks.
type ban struct {
	area LAI
	why  error
}

// barred returns the reason why the mobile may not use the serving cell, if there is one.
func (m *Mobile) barred() error {
	if m.invalid != nil {
		return m.invalid
	}
	for _, b := range m.forbidden {
		sameNetwork := b.area.MCC == m.cell.LAI.MCC && b.area.MNC == m.cell.LAI.MNC
		if b.area == m.cell.LAI || sameNetwork && errors.Is(b.why, NetworkNotAllowed) {
			return b.why
		}
	}
	return nil
}

func (m *Mobile) updatedHere() bool { return m.stored.Status == Updated && m.stored.LAI == m.cell.LAI }

func (m *Mobile) mustUpdate() bool {
	held := m.retry.running || m.attempts >= maxAttempts
	return !held && (!m.updatedHere() || !m.attached || m.periodicDue)
}

func (m *Mobile) mustDetach() bool {
	return m.hasCell && m.cell.Attach && m.attached && m.updatedHere() && m.barred() == nil
}

func (m *Mobile) enterCell(cell Cell) {
	old := m.cell
	m.cell, m.hasCell = cell, true
	if cell.T3212 != old.T3212 {
		m.changePeriod(old.T3212)
	}
	if cell.LAI != old.LAI {
		m.startAfresh()
		if why := m.barred(); why != nil {
			m.notRegistered(why, true)
		}
	}
	if !m.attached && !m.leaving && !cell.Attach && m.updatedHere() { // clause 4.4.3
		m.attached = true
		m.emit(Event{Kind: Registered, LAI: cell.LAI})
	}
}

func (m *Mobile) startAfresh() {
	m.attempts, m.accessMissed = 0, false
	m.retry.stop()
}

// changePeriod follows clause 4.4.2. The IMSI stands in for the random draw, which is there to
// keep mobiles from updating all at once.
func (m *Mobile) changePeriod(old time.Duration) {
	elapsed := time.Duration(crc32.ChecksumIEEE([]byte(m.config.IMSI))) * time.Second
	if m.t3212.running {
		elapsed = old - (m.t3212.deadline - m.now)
	}
	if period := m.cell.T3212; period <= 0 {
		m.t3212.stop()
		m.periodicDue = false
	} else if m.t3212.running || m.state == Idle {
		m.t3212.start(m.now, period-elapsed%period)
	}
}

func (m *Mobile) periodElapsed() {
	m.periodicDue = true
	if !m.updatedHere() {
		m.attempts = 0
	}
}

// heardNetwork notes signalling that makes a periodic update needless (clause 4.4.2).
func (m *Mobile) heardNetwork() {
	if m.state.in(onChannel) {
		m.t3212.stop()
		m.periodicDue = m.periodicDue && m.state == UpdatingInitiated
	}
}

// requestUpdate builds LOCATION UPDATING REQUEST (clauses 4.4.4.1 and 9.2.15).
func (m *Mobile) requestUpdate() {
	m.t3212.stop()
	kind := periodicUpdating
	if !m.updatedHere() {
		kind = normalUpdating
	} else if !m.attached {
		kind = imsiAttach
	}
	last := m.stored.LAI
	if last == (LAI{}) {
		last = LAI{MCC: m.cell.LAI.MCC, MNC: m.cell.LAI.MNC, LAC: deletedLAC}
	}
	id := m.Identity()
	m.establish(ForUpdating, Message{
		Type: UpdatingRequest, CKSN: l3.KeySequence(id.CKSN), Updating: kind, LAI: last,
		Classmark1: []byte{m.config.Classmark1}, Identity: id.Element(),
	}.Encode())
}

// acceptUpdate handles LOCATION UPDATING ACCEPT (clause 4.4.4.6).
func (m *Mobile) acceptUpdate(p Message) input {
	m.t3218.stop()
	m.stored.Status, m.stored.LAI = Updated, p.LAI
	adopted := m.adopt(p.Identity)
	if adopted && m.stored.HasTMSI {
		m.sendMM(Message{Type: ReallocationComplete})
	}
	m.attached, m.periodicDue = true, false
	m.startAfresh()
	if !m.updatedHere() { // a network that names another area must not draw one update after another
		m.retry.start(m.now, t3211)
	}
	m.emit(Event{Kind: Registered, LAI: m.stored.LAI})
	return updateAccepted
}

func (m *Mobile) noteRejection(p Message) input {
	m.rejection = p.Cause
	return updateRejected
}

// obeyRejection acts on LOCATION UPDATING REJECT once the channel is released (clause 4.4.4.7).
func (m *Mobile) obeyRejection() {
	m.why = fmt.Errorf("the network refused to register the subscriber: %w", m.rejection)
	switch m.rejection {
	case UnknownInHLR, IllegalMS, IllegalME:
		m.invalidate(m.why)
	case NetworkNotAllowed, AreaNotAllowed, RoamingNotAllowed, NoSuitableCells:
		m.stored.forget(NotAllowed)
		m.forbid(m.why)
	case Congestion, IncorrectMessage, InvalidMandatory, UnknownMessageType, UnknownElement, UnspecifiedViolation:
		m.attempts = maxAttempts // clause 4.4.4.9 g
		fallthrough
	default:
		m.updateFailed()
	}
}

func (m *Mobile) invalidate(why error) {
	m.invalid = why
	m.stored.forget(NotAllowed)
	m.notRegistered(why, true)
}

func (m *Mobile) forbid(why error) {
	if len(m.forbidden) == maxForbidden {
		m.forbidden = slices.Delete(m.forbidden, 0, 1)
	}
	m.forbidden = append(m.forbidden, ban{m.cell.LAI, why})
	m.notRegistered(why, true)
}

// accessFailed follows clause 4.4.4.9 a to c.
func (m *Mobile) accessFailed() {
	switch {
	case errors.Is(m.why, ErrDenied):
		m.notRegistered(m.why, false)
	case m.accessMissed:
		m.updateFailed()
	default:
		m.accessMissed = true
		m.retry.start(m.now, t3213)
	}
}

// updateFailed follows the end of clause 4.4.4.9.
func (m *Mobile) updateFailed() {
	m.attempts++
	m.accessMissed = false
	final := m.attempts >= maxAttempts
	if final || !m.updatedHere() {
		m.stored.forget(NotUpdated)
	}
	if !final {
		m.retry.start(m.now, t3211)
	}
	m.notRegistered(m.why, final)
}

// notRegistered tells the user, and refuses what depended on the registration.
func (m *Mobile) notRegistered(why error, final bool) {
	m.emit(Event{Kind: RegistrationFailed, Err: why, Final: final})
	if final || !m.updatedHere() {
		m.dropAll(why)
	}
}

// detach builds IMSI DETACH INDICATION (clause 9.2.12), which is tried only once.
func (m *Mobile) detach() []byte {
	m.attached = false
	return Message{Type: DetachIndication, Classmark1: []byte{m.config.Classmark1}, Identity: m.Identity().Element()}.Encode()
}

func (m *Mobile) requestDetach() { m.establish(ForDetach, m.detach()) }

func (m *Mobile) sendDetach() { m.send(m.detach()) }
