package bcc

import (
	"errors"
	"fmt"

	"vbs-ms/internal/layer3/l3"
)

// A NetworkInput is something that happens to a call in the network.
type NetworkInput uint8

// The network's inputs.
const (
	// From the lower layers.
	ResourcesActive NetworkInput = iota + 1 // the call is established in enough cells
	ResourcesGone                           // it is in none: it has been released, or has failed
	CallerGone                              // the connection to the calling mobile is lost

	// From the higher layers, which end the call without a message (TS 44.069 clause 6.4.2).
	ReleaseOrdered
	AbortOrdered

	// From the methods of Network.
	activateOrdered
	acceptOrdered
	earlyAcceptOrdered
	terminationOrdered
	rejectOrdered
	queryOrdered
	talkerOrdered
	setupArrived
	requestArrived
	strayRequestArrived
	statusArrived
)

// A NetworkEvent is what the network's entity gives back.
type NetworkEvent struct {
	Kind      EventKind
	Reference Reference // the group ID, until the call is accepted
	Priority  Priority
	From, To  NetworkState
	Received  Message // of SetupIndicated, TerminationIndicated and StatusIndicated
	Message   []byte  // of DoSend, for the calling mobile
}

// A Network is the network's BCC entity for one call and at most one calling mobile. The zero value is
// in N0. It has no timers. A method that returns an error has changed nothing.
//
// Each set-up message needs an entity of its own. If its group's call is running, Terminate with CauseBusy.
type Network struct {
	// Release96 follows TS 04.69 version 5, which knows neither IMMEDIATE SETUP 2 nor OTDI.
	Release96 bool

	state NetworkState
	networkContext
}

// networkContext is what the return to N0 clears.
type networkContext struct {
	group, reference Reference
	priority         Priority
	transaction      Transaction // as the network sends it
	caller           bool        // a calling mobile is connected
	resources        bool        // the lower layers have been asked for channels
	asked            bool        // a TERMINATION REQUEST awaits its answer
	groupCall        bool
}

// State returns the present state.
func (n *Network) State() NetworkState { return n.state }

// Activate starts a call that has no calling mobile (TS 44.069 clause 6.2.1).
func (n *Network) Activate(dst []NetworkEvent, reference Reference, priority Priority) ([]NetworkEvent, error) {
	return n.order(dst, activateOrdered, "activate a call", Message{Type: Connect, Reference: reference, Priority: priority})
}

// Accept activates the call that a mobile has asked for, and sends CONNECT once its resources are
// active (clause 6.2.2, case a1).
func (n *Network) Accept(dst []NetworkEvent, reference Reference, priority Priority) ([]NetworkEvent, error) {
	return n.order(dst, acceptOrdered, "accept a call", Message{Type: Connect, Reference: reference, Priority: priority})
}

// AcceptEarly is Accept with CONNECT sent at once (case a2).
func (n *Network) AcceptEarly(dst []NetworkEvent, reference Reference, priority Priority) ([]NetworkEvent, error) {
	return n.order(dst, earlyAcceptOrdered, "accept a call", Message{Type: Connect, Reference: reference, Priority: priority})
}

// AdmitTalker makes an entity in N0 the peer of a mobile that has taken the uplink of a running group call.
// The mobile can send no message before SetParameter has allowed it.
func (n *Network) AdmitTalker(dst []NetworkEvent, reference Reference) ([]NetworkEvent, error) {
	return n.order(dst, talkerOrdered, "admit a talker", Message{Type: Setup, Reference: reference, GroupCall: true})
}

// Terminate refuses a set-up, ends the call, or grants the caller's request to end it
// (clauses 6.2.2.1 and 6.4.1).
func (n *Network) Terminate(dst []NetworkEvent, why Cause) ([]NetworkEvent, error) {
	return n.order(dst, terminationOrdered, "terminate", Message{Type: Termination, Cause: why})
}

// RejectTermination refuses the mobile's request to end the call (clause 6.4.1).
func (n *Network) RejectTermination(dst []NetworkEvent, why Cause) ([]NetworkEvent, error) {
	return n.order(dst, rejectOrdered, "reject a termination", Message{Type: TerminationReject, Cause: why})
}

// GetStatus asks the calling mobile for STATUS (clause 6.5.1.1). The destination may be nil.
func (n *Network) GetStatus(dst []NetworkEvent, destination Identity) ([]NetworkEvent, error) {
	return n.order(dst, queryOrdered, "get the caller's status", Message{Type: GetStatus, Destination: destination})
}

// SetParameter sets the calling mobile's attributes (clause 6.5.1.2).
func (n *Network) SetParameter(dst []NetworkEvent, a Attributes) ([]NetworkEvent, error) {
	return n.order(dst, queryOrdered, "set the caller's parameters", Message{Type: SetParameter, Attributes: &a})
}

// Handle appends to dst what follows from an input. One that means nothing in the present state is ignored.
func (n *Network) Handle(dst []NetworkEvent, in NetworkInput) []NetworkEvent {
	if in < activateOrdered {
		dst, _ = n.step(dst, in, Message{})
	}
	return dst
}

// Receive appends to dst what follows from a message of the calling mobile. The standard leaves the
// network's error handling open (clause 7.1): a faulty message is ignored, and the error says why.
func (n *Network) Receive(dst []NetworkEvent, data []byte) ([]NetworkEvent, error) {
	m, err := Decode(data)
	if err != nil {
		return dst, err
	}
	in, err := n.classify(m)
	if err != nil {
		return dst, fmt.Errorf("%v: %w", m.Type, err)
	}
	if n.Release96 {
		m.OTDI = nil
	}
	dst, ok := n.step(dst, in, m)
	if !ok {
		return dst, fmt.Errorf("%v is not expected in %v", m.Type, n.state)
	}
	return dst, nil
}

func (n *Network) classify(m Message) (NetworkInput, error) {
	switch {
	case layouts[m.Type].Route != l3.Up:
		return 0, errors.New("only the network sends this message")
	case m.Type == ImmediateSetup2 && n.Release96:
		return 0, errors.New("there is no such message in Release 96")
	case m.Transaction.Reply || m.Transaction.Value == reservedTransaction,
		n.caller && m.Transaction.reversed() != n.transaction:
		return 0, fmt.Errorf("transaction identifier %d is not a calling mobile's", bit(m.Transaction.Reply)<<3|m.Transaction.Value)
	case n.caller && m.GroupCall != n.groupCall:
		return 0, errors.New("the call is of the other protocol")
	case m.Type == Status:
		return statusArrived, nil
	case m.Type != TerminationRequest:
		return setupArrived, nil
	case m.Reference == n.reference || m.Reference == n.group: // before CONNECT, the mobile knows only the group
		return requestArrived, nil
	}
	return strayRequestArrived, nil
}

// order takes an input whose parameters are the fields of m.
func (n *Network) order(dst []NetworkEvent, in NetworkInput, what string, m Message) ([]NetworkEvent, error) {
	if _, err := m.AppendBinary(nil); err != nil {
		return dst, fmt.Errorf("cannot %s: %w", what, err)
	}
	dst, ok := n.step(dst, in, m)
	if !ok {
		return dst, fmt.Errorf("cannot %s at this point of %v", what, n.state)
	}
	return dst, nil
}
