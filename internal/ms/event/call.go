package event

import (
	"vbs-ms/burst"
	"vbs-ms/internal/speech"
)

// A Call names the broadcast or group call that an event is about.
type Call struct {
	Reference uint32  `json:"reference"`
	Service   Service `json:"service"`
	// Twin tells calls of different networks apart that run at once under one reference.
	Twin int `json:"-"`
}

// Notification tells of a call in the cell, whether it is wanted or not.
type Notification struct {
	Stamp `event:"notification"`
	Call
	Attributes
	Via Via `json:"via"`
}

// Attributes are what is known of a call beside its name.
type Attributes struct {
	Priority    Priority `json:"priority"`
	Acknowledge bool     `json:"acknowledge"`          // listeners are to confirm that they heard it
	Key         int      `json:"key,omitempty"`        // the number of the group key, if it is ciphered
	Group       string   `json:"group,omitempty"`      // the user's group ID that it belongs to
	GroupName   string   `json:"group_name,omitempty"` // from the SIM
}

// Join tells that the handset receives a call's channel.
type Join struct {
	Stamp `event:"join"`
	Call
	Attributes
	Channel
}

// Move tells that a joined call goes on without a break on another channel, as a rule in another cell.
type Move struct {
	Stamp `event:"move"`
	Call
	Channel
}

// A Channel is where a call is received.
type Channel struct {
	Beacon *burst.ARFCN  `json:"cell"`
	Codec  speech.Codec  `json:"codec"`
	Slot   int           `json:"slot"`
	ARFCNs []burst.ARFCN `json:"arfcns"` // more than one if it hops
	// Guessed tells that the network named no carriers to hop over, so that all of the cell's are used.
	Guessed bool `json:"guessed_allocation,omitempty"`
}

// BCC tells of a change in a call's state.
type BCC struct {
	Stamp `event:"bcc"`
	Call
	From BCCState `json:"from"`
	To   BCCState `json:"to"`
}

// A Reason is why the handset left a call.
type Reason string

// The reasons.
const (
	Released    Reason = "released"
	Vanished    Reason = "vanished" // it is over, but its release was not heard
	LinkFailure Reason = "link-failure"
	PreEmpted   Reason = "pre-empted"
	Deselected  Reason = "deselected"
	LeftArea    Reason = "left-area"
	Undecodable Reason = "undecodable" // it has changed to a codec or a key that the handset lacks
	EndOfInput  Reason = "end-of-input"
)

// Leave ends what Join began.
type Leave struct {
	Stamp `event:"leave"`
	Call
	Reason    Reason `json:"reason"`
	Frames    int    `json:"frames"`     // of good speech
	BadFrames int    `json:"bad_frames"` // neither good speech, nor FACCH, nor a pause of DTX
	// LostFrames are the bad ones that had speech, as far as can be told.
	LostFrames int `json:"lost_frames"`
	// NoSignalFrames are the bad ones during which the whole cell was missing.
	NoSignalFrames int `json:"no_signal_frames"`
	// EarlyFrames are the good ones that were sent before the notification was read.
	EarlyFrames int `json:"early_frames"`
	// FirstSpeech is the time of the first good frame's Speech event, or nil.
	FirstSpeech *float64 `json:"first_speech_t"`
	// LongestGap is the longest run of lost frames, in seconds.
	LongestGap float64 `json:"longest_gap"`
	// Over the good frames: signal to noise and interference, and the share of coded bits corrected.
	SNR *float64 `json:"snr_db"`
	BER *float64 `json:"ber"`
	// Unanswered tells that the network had asked whether anyone listens, and that the handset could not reply.
	Unanswered bool `json:"unanswered,omitempty"`
}
