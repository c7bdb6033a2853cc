package event

// An UplinkState is how the uplink of a group call stands.
type UplinkState string

// The states.
const (
	UplinkFree     UplinkState = "free"
	UplinkBusy     UplinkState = "busy"
	UplinkGranted  UplinkState = "granted"  // to this handset, until Over
	UplinkRejected UplinkState = "rejected" // this handset has asked in vain
)

// Uplink tells of the uplink of a group call.
type Uplink struct {
	Stamp `event:"uplink"`
	Call
	State UplinkState `json:"state"`
	Cause string      `json:"cause,omitempty"` // of a rejection
}

// An OverReason is why the handset has the uplink no longer.
type OverReason string

// The reasons.
const (
	OverByUser   OverReason = "user"
	AllSaid      OverReason = "finished"
	TimeLimit    OverReason = "time-limit"
	UplinkTaken  OverReason = "pre-empted" // by the network
	UplinkFailed OverReason = "link-failure"
	CallLeft     OverReason = "left" // the call has ended, or is heard no longer
)

// Over ends the user's turn to talk in a group call.
type Over struct {
	Stamp `event:"over"`
	Call
	Reason OverReason `json:"reason"`
	Frames int        `json:"frames"` // of speech sent in this turn
}
