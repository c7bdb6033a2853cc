package event

import "vbs-ms/burst"

// Register tells the outcome of a registration with the network.
type Register struct {
	Stamp         `event:"register"`
	OK            bool   `json:"ok"`
	Area          string `json:"area,omitempty"` // as in "001/01/23"
	Authenticated bool   `json:"authenticated"`
	Cipher        Cipher `json:"cipher"`
	Cause         string `json:"cause,omitempty"`
}

// Unanswered tells that the cell has answered no access burst. MM may try again.
type Unanswered struct {
	Stamp `event:"unanswered"`
}

// Dedicated tells that the handset has a channel of its own, or that its ciphering has changed.
type Dedicated struct {
	Stamp         `event:"dedicated"`
	Type          string        `json:"channel"`
	Slot          int           `json:"slot"`
	ARFCNs        []burst.ARFCN `json:"arfcns"`
	Cipher        Cipher        `json:"cipher"`
	TimingAdvance int           `json:"timing_advance"`
}

// Speak tells that the call which the handset has made, or whose uplink it has, is ready for speech.
type Speak struct {
	Stamp `event:"speak"`
	Call
}

// An Outcome is how a call that the handset made has ended.
type Outcome string

// The outcomes.
const (
	Terminated Outcome = "terminated" // by the caller
	Ended      Outcome = "released"   // by the network, after it was connected
	InProgress Outcome = "busy"       // the group already has a call
	Yielded    Outcome = "pre-empted" // by the handset, for a call of higher priority
	Left       Outcome = "left"       // a group call, which may go on without its originator
	Refused    Outcome = "refused"
	Failed     Outcome = "failed"
)

// Hangup ends a call that the handset has made or tried to make.
type Hangup struct {
	Stamp `event:"hangup"`
	Call
	Reason Outcome `json:"reason"`
	Cause  string  `json:"cause,omitempty"`
	Frames int     `json:"frames"` // of speech sent
}
