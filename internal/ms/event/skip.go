package event

import "vbs-ms/burst"

// An Obstacle is why a notified call is not joined.
type Obstacle string

// The obstacles.
const (
	OtherGroup    Obstacle = "other-group"
	GroupCall     Obstacle = "group-call"
	Inactive      Obstacle = "inactive"
	Roaming       Obstacle = "roaming"
	Declined      Obstacle = "deselected"
	Busy          Obstacle = "busy"
	Waiting       Obstacle = "waiting"      // it outranks the present call, but is not answered automatically
	ReceiveOnly   Obstacle = "receive-only" // it has no channel until a handset responds, which this one cannot
	NoChannel     Obstacle = "no-channel"
	Ciphered      Obstacle = "ciphered"
	DerivedKey    Obstacle = "derived-key" // it is ciphered as in Release 6, which needs a USIM
	OtherCodec    Obstacle = "codec"
	OutOfBand     Obstacle = "out-of-band"
	UnknownCentre Obstacle = "unknown-centre"
)

// Skip tells that a notified call is not joined, at least for now.
type Skip struct {
	Stamp `event:"skip"`
	Call
	Reason Obstacle      `json:"reason"`
	Type   string        `json:"channel,omitempty"`
	ARFCNs []burst.ARFCN `json:"arfcns,omitempty"`
	// For OutOfBand: the band that would hold the beacon and the call.
	Cover

	// These steer a live radio. They are not in the JSON, which is the same from a recording.
	Alone    Cover `json:"-"` // the band that would hold the call alone
	Urgent   bool  `json:"-"` // the call would pre-empt the one being heard
	Followed bool  `json:"-"` // the radio is being retuned for it, which only people are told
}

// Elsewhere tells that a neighbour notifies a call. By itself that does not have the call joined. It is not part of
// the JSON stream.
type Elsewhere struct {
	Stamp `event:"elsewhere"`
	Call
	ARFCN  *burst.ARFCN // of the neighbour's beacon
	Reason Obstacle     // why the user would not want the call there either, if so
}

// A Cover is a band to tune to.
type Cover struct {
	CentreHz float64 `json:"centre_hz,omitempty"`
	Rate     float64 `json:"rate,omitempty"`
}
