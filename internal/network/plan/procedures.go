package plan

import (
	"vbs-ms/bcc"
)

// The modes of a call's channel.
const (
	SpeechMode     = "speech"
	SignallingMode = "signalling"
	AdaptiveMode   = "amr"
)

// The messages of BCC that the timeline sends, and whom to.
const (
	Termination = "termination"
	GetStatus   = "get-status"
	Attach      = "attach" // SET PARAMETER, with D-ATT and U-ATT as in the call's active state; "detach" has both false

	ToListeners = "listeners"
	ToCaller    = "caller"
)

// checkInCall checks the events that send a message into a running call.
func (n *Network) checkInCall(e *Event, t table) {
	t.refuse((e.Mode != "" || e.BCC != "") != (e.Reference != 0), whole, "an event with mode or bcc, and no other, names its call by reference")
	entry := n.entryIndex(e.Reference)
	e.GroupCall = entry >= 0 && n.Register[entry].Service == VGCS
	t.refuse(e.Reference != 0 && entry < 0, "reference", "no [[register]] has reference = %d", e.Reference)
	t.refuse(e.To != "" && e.BCC == "", "to", "to belongs to an event with bcc")
	if e.IMSI != "" {
		t.refuse(e.BCC != GetStatus, "imsi", "imsi belongs to an event with bcc = %q", GetStatus)
		_, err := bcc.IMSI(e.IMSI)
		t.refuseError("imsi", err)
	}
}
