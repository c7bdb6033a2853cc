package event

import (
	"fmt"

	"vbs-ms/burst"
)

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

// obstacles has those whose words need no details of the call.
var obstacles = map[Obstacle]string{
	OtherGroup:  "is for another group: its reference ends in no --group, and in no active group of a SIM",
	Inactive:    "is for a group that is switched off: 'activate GROUP' with --commands - switches it on",
	Roaming:     "is in a foreign network, and its group holds only at home",
	Declined:    "is deselected: 'reselect' with --commands - takes it back",
	Waiting:     "is waiting, with a higher priority than the present call: 'join' with --commands - takes it",
	ReceiveOnly: "has no channel until a handset responds, and this one only receives: it keeps watching",
	Busy:        "waits for the present call to end: 'join' with --commands - takes it, and --all hears several",
	NoChannel:   "is notified without a usable channel",
	Ciphered:    "is ciphered, and its group key is not in the SIM (--sim): nothing is played",
	DerivedKey:  "is ciphered with a key derived from VSTK_RAND, as in Release 6, which this handset cannot do: nothing is played",
}

// Describe says why the call is not joined and what may help, in words that begin with its reference.
func (e *Skip) Describe() string {
	if e.Followed {
		return fmt.Sprintf("%d is on %s, outside the band: the radio follows it", e.Reference, ListARFCNs(e.ARFCNs))
	}
	why := obstacles[e.Reason]
	switch e.Reason {
	case GroupCall:
		why = fmt.Sprintf("is a group call (VGCS): to hear it, add --vgcs or --group %d", e.Reference)
	case OtherCodec:
		why = fmt.Sprintf("is on a channel of type %s: only TCH/FS, TCH/EFS and TCH/HS are received, not AMR", e.Type)
	case OutOfBand:
		why = fmt.Sprintf("is on %s, outside the recorded band: centre %.10g MHz and rate %.10g MS/s or more would cover it",
			ListARFCNs(e.ARFCNs), e.CentreHz/1e6, e.Rate/1e6)
	case UnknownCentre:
		why = fmt.Sprintf("is on %s, which cannot be placed without the recording's centre: give --freq or --arfcn", ListARFCNs(e.ARFCNs))
	}
	return fmt.Sprintf("%d %s", e.Reference, why)
}

// Elsewhere tells that a neighbour notifies a call. By itself that does not have the call joined. It is not part of
// the JSON stream.
type Elsewhere struct {
	Stamp `event:"elsewhere"`
	Call
	ARFCN  *burst.ARFCN // of the neighbour's beacon
	Reason Obstacle     // why the user would not want the call there either, if so
}

// Describe says how the call could be heard, in words that begin with its reference.
func (e *Elsewhere) Describe() string {
	text := fmt.Sprintf("%d was notified only by a neighbour: --all would hear it", e.Reference)
	if e.ARFCN != nil {
		text = fmt.Sprintf("%d was notified only by the cell on ARFCN %d: --cell %[2]d or --all would hear it", e.Reference, *e.ARFCN)
	}
	if e.Reason != "" {
		text += ", except that " + (&Skip{Call: e.Call, Reason: e.Reason}).Describe()
	}
	return text
}

// A Cover is a band to tune to.
type Cover struct {
	CentreHz float64 `json:"centre_hz,omitempty"`
	Rate     float64 `json:"rate,omitempty"`
}
