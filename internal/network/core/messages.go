package core

import (
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/speech"
)

// The names of these types and of their fields are those of the trace: see describe.

// Messages on the E interface, between MSCs (clause 12.2), and those of ISUP beside them.
type (
	// PrepareGroupCall asks a relay to take part in a call.
	PrepareGroupCall struct {
		Teleservice string
		Reference   bcc.Reference
		Channel
	}
	// PrepareGroupCallAck gives the number to call.
	PrepareGroupCallAck struct{ Number string }
	// PrepareGroupCallNegativeResponse refuses.
	PrepareGroupCallNegativeResponse struct{ Reason string }
	// SendGroupCallEndSignal tells the anchor that conversation can start.
	SendGroupCallEndSignal struct{}
	// SendGroupCallEndSignalAck closes the dialogue.
	SendGroupCallEndSignalAck struct{}
	// ProcessGroupCallSignalling is from a relay, for a talker in its area (TS 03.68 clause 11.3.7).
	ProcessGroupCallSignalling struct {
		Reference                              bcc.Reference
		IMSI                                   string
		UplinkRequest, UplinkReleaseIndication bool
	}
	// ForwardGroupCallSignalling answers a request, and sets the talker's parameters. To a whole relay, it tells how
	// the uplink stands.
	ForwardGroupCallSignalling struct {
		UplinkRequestAck, UplinkReject bool
		Originator, DownlinkAttached   bool
		UplinkSeized, UplinkRelease    bool
	}

	// Abort ends a dialogue before there is a circuit. A VLR also sends it, when its supervision timer expires.
	Abort struct{}

	// Setup is the initial address message of a circuit: to a group call number, or from a relay's caller.
	// The IMSI is that of a group call's originator.
	Setup struct{ Called, CLI, OTDI, IMSI string }
	// Connect answers it.
	Connect struct{}
	// Release ends a circuit.
	Release struct{ Cause bcc.Cause }
)

// Messages on the I interface, between an MSC and its GCR (clause 12.3).
type (
	// GCRInterrogation names a call by its reference, or by a group and the caller's cell.
	GCRInterrogation struct {
		Reference      bcc.Reference
		Group          bcc.GroupID
		Cell           *bssap.Cell
		CLI            string
		RelayIndicator bool
		GroupCall      bool // with a Group: the service that is asked for
	}
	// GCRInterrogationAck gives the attributes that the MSC needs in its role.
	GCRInterrogationAck struct {
		Reference bcc.Reference
		Cells     []bssap.Cell
		Anchor    string // the address, if another MSC is the anchor
		Relays    []string
		Channel
		EstablishTo, ReleaseFrom []string // dispatchers
		NoActivity               time.Duration
	}
)

// A Channel is the attributes that shape a call's channel in every cell.
type Channel struct {
	GroupCall            bool
	Priority             bcc.Priority
	Acknowledge          bool
	Codec                speech.Codec
	KeyNumber, Algorithm int
	Key                  mm.Key
}

// spokenCodec returns the codec of a call that is not the operator's, who alone has half rate frames.
func (c Channel) spokenCodec() speech.Codec {
	if c.Codec == speech.HalfRate {
		return speech.FullRate
	}
	return c.Codec
}

// The reasons in negative responses.
const (
	ongoingCall = "on-going call"
	failure     = "failure"
	noNumber    = "no group call number available"
)

func (c Channel) teleservice() string {
	if c.GroupCall {
		return "voice group call"
	}
	return "voice broadcast call"
}
