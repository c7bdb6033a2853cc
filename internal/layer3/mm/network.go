package mm

import (
	"time"

	"vbs-ms/internal/layer3/l3"
)

// answerLimit is T3250, T3260 and T3270 (table 11.2). It also bounds the wait for ciphering.
const answerLimit = 12 * time.Second

// A phase is a state of the network (clause 4.1.2.3).
type phase uint8

const (
	unopened phase = iota
	deciding       // the caller has been asked
	identifying
	authenticating
	ciphering
	reallocating
	inService
	released
)

// A Network is the network's MM entity for one RR connection. The zero value awaits the first message.
//
// It runs the procedures, and leaves the decisions to its caller, the VLR. A call that is out of place
// does nothing. After Updating it asks for the release itself; any other connection is the caller's to end.
type Network struct {
	phase     phase
	timer     timer
	request   NetworkEvent // as Requested told it, with the latest identity
	admission Admission
	newTMSI   uint32

	ciphered       bool
	resynchronised bool
	inUse          bool // an earlier request has been granted

	// These last for one call of a method.
	now    time.Duration
	events []NetworkEvent
}

// Begin opens a connection whose first message is not MM's: ImmediateSetup or PagingResponse. Requested follows.
func (n *Network) Begin(dst []NetworkEvent, now time.Duration, service Service, id Identity) []NetworkEvent {
	n.begin(dst, now)
	if n.phase == unopened {
		n.request = NetworkEvent{Service: service, Identity: id}
		n.ask()
	}
	return n.end()
}

// Identify asks for the IMSI, as when the TMSI is unknown (clause 4.3.3). Requested follows anew.
func (n *Network) Identify(dst []NetworkEvent, now time.Duration) []NetworkEvent {
	n.begin(dst, now)
	if n.phase == deciding {
		n.identify()
	}
	return n.end()
}

// Admit grants the request, if the mobile passes the steps of the admission. A mobile that is known only
// by its TMSI and fails the authentication is asked for its IMSI, and Requested follows anew.
func (n *Network) Admit(dst []NetworkEvent, now time.Duration, a Admission) []NetworkEvent {
	n.begin(dst, now)
	if n.phase == deciding {
		n.admission = a
		n.authenticate()
	}
	return n.end()
}

// Reject refuses the request (clauses 4.4.4.7 and 4.5.1.1). Release follows, unless an earlier one was granted.
func (n *Network) Reject(dst []NetworkEvent, now time.Duration, cause Cause) []NetworkEvent {
	n.begin(dst, now)
	if n.phase == deciding {
		n.reject(cause)
	}
	return n.end()
}

// Ciphered says that RR has done what StartCiphering asked.
func (n *Network) Ciphered(dst []NetworkEvent, now time.Duration) []NetworkEvent {
	n.begin(dst, now)
	if n.phase == ciphering {
		n.ciphered = true
		n.accept(true)
	}
	return n.end()
}

// Expire appends what follows from the passing of time. Call it regularly.
func (n *Network) Expire(dst []NetworkEvent, now time.Duration) []NetworkEvent {
	n.begin(dst, now)
	return n.end()
}

func (n *Network) begin(dst []NetworkEvent, now time.Duration) {
	n.events, n.now = dst, now
	if n.timer.expired(now) {
		n.release(ErrSilent)
	}
}

func (n *Network) end() (events []NetworkEvent) {
	events, n.events = n.events, nil
	return events
}

func (n *Network) emit(e NetworkEvent) {
	e.Service, e.Identity = n.request.Service, n.request.Identity
	e.Protocol, e.Priority, e.LAI = n.request.Protocol, n.request.Priority, n.request.LAI
	n.events = append(n.events, e)
}

func (n *Network) send(p pdu) { n.emit(NetworkEvent{Kind: SendMessage, Message: p.encode()}) }

// enter starts the timer if the phase waits for the mobile.
func (n *Network) enter(p phase) {
	n.phase = p
	n.timer.stop()
	if p >= identifying && p <= reallocating {
		n.timer.start(n.now, answerLimit)
	}
}

func (n *Network) ask() {
	n.enter(deciding)
	n.emit(NetworkEvent{Kind: Requested})
}

func (n *Network) release(why error) {
	n.enter(released)
	n.emit(NetworkEvent{Kind: Release, Err: why})
}

// drop ends a request that is not granted.
func (n *Network) drop(why error) {
	if n.inUse {
		n.enter(inService)
	} else {
		n.release(why)
	}
}

func (n *Network) reject(cause Cause) {
	switch n.request.Service {
	case Updating:
		n.send(pdu{kind: updatingReject, cause: cause})
	case Calling, ImmediateSetup:
		n.send(pdu{kind: serviceReject, cause: cause})
	}
	n.drop(cause)
}

func (n *Network) identify() {
	n.enter(identifying)
	n.send(pdu{kind: identityRequest, asked: int(l3.IMSI)})
}

// Clauses 4.3.2.1 and 9.2.2.
func (n *Network) authenticate() {
	v := n.admission.Vector
	if v == nil {
		n.cipher(n.admission.Key)
		return
	}
	n.enter(authenticating)
	n.send(pdu{kind: authenticationRequest, cksn: l3.KeySequence(n.admission.CKSN & 7), rand: v.RAND[:], autn: v.AUTN})
}

func (n *Network) cipher(key Key) {
	if !n.admission.Cipher || n.ciphered {
		n.accept(false)
		return
	}
	n.enter(ciphering)
	n.emit(NetworkEvent{Kind: StartCiphering, Key: key})
}

// accept follows clauses 4.4.4.6 and 4.5.1.1, by which the start of ciphering stands for CM SERVICE ACCEPT.
func (n *Network) accept(byCiphering bool) {
	a := &n.admission
	var tmsi []byte
	if a.TMSI != nil {
		n.newTMSI = *a.TMSI
		tmsi = l3.Identity{Type: l3.TMSI, TMSI: n.newTMSI}.Append(nil)
	}
	switch service := n.request.Service; {
	case service == Updating:
		n.send(pdu{kind: updatingAccept, lai: a.LAI, identity: tmsi})
	case service == Calling && !byCiphering:
		n.send(pdu{kind: serviceAccept})
		fallthrough
	default:
		n.inUse = true
		if tmsi != nil {
			n.send(pdu{kind: reallocationCommand, lai: a.LAI, identity: tmsi})
		}
	}
	n.emit(NetworkEvent{Kind: Admitted})
	if tmsi != nil {
		n.enter(reallocating)
	} else {
		n.finish()
	}
}

func (n *Network) finish() {
	if n.request.Service == Updating {
		n.release(nil)
	} else {
		n.enter(inService)
	}
}
