package mm

import (
	"crypto/subtle"
	"fmt"
	"slices"
	"time"

	"vbs-ms/internal/layer3/l3"
)

const autsSize = 14

var (
	beingServed = []phase{deciding, identifying, authenticating, ciphering}
	anyPhase    = append([]phase{unopened, reallocating, inService}, beingServed...)
)

// networkHandlers says where each message from the mobile is expected, and what follows from it.
var networkHandlers = map[byte]struct {
	phases  []phase
	receive func(*Network, pdu) bool // false if a mandatory element is invalid
}{
	updatingRequest:        {[]phase{unopened}, (*Network).updateRequested},
	serviceRequest:         {[]phase{unopened, inService}, (*Network).serviceRequested},
	detachIndication:       {anyPhase, (*Network).detached},
	identityResponse:       {[]phase{identifying}, (*Network).identified},
	authenticationResponse: {[]phase{authenticating}, (*Network).responded},
	authenticationFailure:  {[]phase{authenticating}, (*Network).challengeRefused},
	reallocationComplete:   {[]phase{reallocating}, (*Network).reallocated},
	serviceAbort:           {anyPhase[1:], (*Network).withdrawn},
}

// Receive takes a message from the mobile, the first one too. Those of other protocols are ignored.
func (n *Network) Receive(dst []NetworkEvent, now time.Duration, message []byte) []NetworkEvent {
	n.begin(dst, now)
	if len(message) >= 2 && message[0] == byte(protocolMM) && n.phase != released {
		n.interpret(message[1]&messageTypeMask, message[2:])
	}
	return n.end()
}

// interpret makes the checks of clause 8 in their order, and then acts on a message.
func (n *Network) interpret(messageType byte, body []byte) {
	h, known := networkHandlers[messageType]
	p, ok := parse(messageType, body)
	var cause Cause
	switch {
	case !known:
		cause = UnknownMessageType
	case !slices.Contains(h.phases, n.phase):
		cause = WrongState
	case !ok || !h.receive(n, p):
		cause = InvalidMandatory
	default:
		return
	}
	switch {
	case cause == InvalidMandatory && messageType == updatingRequest: // clause 4.4.4.10
		n.request.Service = Updating
		n.reject(cause)
	case cause == InvalidMandatory && messageType == serviceRequest: // clause 4.5.1.2
		n.request.Service = Calling
		n.reject(cause)
	case n.phase == unopened:
		n.release(fmt.Errorf("the first message opens no connection: %w", cause))
	case messageType != status: // two entities must not answer each other's MM STATUS for ever
		n.send(pdu{kind: status, cause: cause})
	}
}

// takeIdentity notes the IMSI or TMSI that a mobile gives, and returns false if the element holds neither.
func (n *Network) takeIdentity(element []byte) bool {
	id, ok := l3.ParseIdentity(element)
	switch own := &n.request.Identity; {
	case ok && id.Type == l3.IMSI:
		*own = Identity{CKSN: own.CKSN, IMSI: id.Digits}
	case ok && id.Type == l3.TMSI:
		*own = Identity{CKSN: own.CKSN, HasTMSI: true, TMSI: id.TMSI}
	default:
		return false
	}
	return true
}

// Clause 9.2.15.
func (n *Network) updateRequested(p pdu) bool {
	n.request = NetworkEvent{Service: Updating, Identity: Identity{CKSN: uint8(p.cksn)}, LAI: p.lai}
	valid := n.takeIdentity(p.identity)
	if !valid {
		return false
	}
	n.ask()
	return true
}

// Clause 9.2.9.
func (n *Network) serviceRequested(p pdu) bool {
	n.request = NetworkEvent{Service: Calling, Identity: Identity{CKSN: uint8(p.cksn)}}
	valid := len(p.classmark2) == len(l3.Classmark2{}) && n.takeIdentity(p.identity)
	if !valid {
		return false
	}
	n.request.Priority = p.priority
	for _, protocol := range callProtocols {
		if serviceTypes[protocol] == p.service {
			n.request.Protocol = protocol
			n.ask()
			return true
		}
	}
	n.reject(ServiceNotSupported)
	return true
}

// Clause 4.3.4.2.
func (n *Network) detached(p pdu) bool {
	valid := n.takeIdentity(p.identity)
	if !valid {
		return false
	}
	n.emit(NetworkEvent{Kind: Detached})
	n.release(nil)
	return true
}

// Clause 4.3.3.2.
func (n *Network) identified(p pdu) bool {
	id, _ := l3.ParseIdentity(p.identity)
	valid := id.Type == l3.IMSI && n.takeIdentity(p.identity)
	if !valid {
		return false
	}
	n.ask()
	return true
}

// Clause 4.3.2.4.
func (n *Network) responded(p pdu) bool {
	v := n.admission.Vector
	if subtle.ConstantTimeCompare(slices.Concat(p.sres, p.restOfRES), v.XRES) == 0 {
		n.failAuthentication(ErrImpostor)
		return true
	}
	n.request.Identity.CKSN = n.admission.CKSN & 7
	n.emit(NetworkEvent{Kind: KeyAgreed, Key: v.Kc})
	n.cipher(v.Kc)
	return true
}

// Clause 4.3.2.6 c and d.
func (n *Network) challengeRefused(p pdu) bool {
	if p.cause != SynchFailure || len(p.auts) != autsSize || n.resynchronised {
		n.failAuthentication(fmt.Errorf("the mobile refused the challenge: %w", p.cause))
		return true
	}
	n.resynchronised = true
	n.enter(deciding)
	n.emit(NetworkEvent{Kind: OutOfStep, RAND: n.admission.Vector.RAND, AUTS: p.auts})
	return true
}

// failAuthentication asks for the IMSI if only a TMSI is known, since that may be another subscriber's.
// Otherwise it rejects the mobile (clause 4.3.2.5).
func (n *Network) failAuthentication(why error) {
	if n.request.Identity.IMSI == "" {
		n.identify()
		return
	}
	n.send(pdu{kind: authenticationReject})
	n.release(why)
}

// Clause 4.3.1.3.
func (n *Network) reallocated(pdu) bool {
	n.request.Identity.HasTMSI, n.request.Identity.TMSI = true, n.newTMSI
	n.emit(NetworkEvent{Kind: Reallocated})
	n.finish()
	return true
}

// Clause 4.5.1.7. It may cross the acceptance, and only a connection's first request can be withdrawn.
func (n *Network) withdrawn(pdu) bool {
	n.release(ErrWithdrawn)
	return true
}
