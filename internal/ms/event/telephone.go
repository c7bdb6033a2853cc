package event

// A Line names the point-to-point call that an event is about.
type Line struct {
	ID     int    `json:"call"`   // counts from 1 in each run
	Number string `json:"number"` // the other party's; empty if it is not told
}

// CC tells of a change in a point-to-point call's state.
type CC struct {
	Stamp `event:"cc"`
	Line
	From CCState `json:"from"`
	To   CCState `json:"to"`
}

// Dial tells that the user has begun a call.
type Dial struct {
	Stamp `event:"dial"`
	Line
}

// Incoming tells of a call for the user.
type Incoming struct {
	Stamp `event:"incoming"`
	Line
	Priority Priority `json:"priority"`
	// Waiting tells that it is only offered, because the user is in a broadcast call that it does not pre-empt.
	Waiting bool `json:"waiting"`
	// Automatic tells that the handset will answer by itself.
	Automatic bool `json:"automatic"`
}

// Alerting tells that the called party's telephone rings.
type Alerting struct {
	Stamp `event:"alerting"`
	Line
}

// Connect tells that speech passes. Speech events with this Line follow, until Clear.
type Connect struct {
	Stamp `event:"connect"`
	Line
	Muted bool `json:"muted,omitempty"` // it has answered itself, and nothing is said until the user answers too
}

// A Clearer is who has cleared a call.
type Clearer string

// The clearers.
const (
	ByUser    Clearer = "user"
	ByHandset Clearer = "handset"
	ByNetwork Clearer = "network" // which speaks for the other party too
)

// Clear ends what Dial or Incoming began.
type Clear struct {
	Stamp `event:"clear"`
	Line
	By        Clearer `json:"by"`
	Cause     int     `json:"cause"` // of TS 24.008 clause 10.5.4.11; 0 if there was none
	Reason    string  `json:"reason"`
	Connected bool    `json:"connected"`
	Frames    int     `json:"frames"` // of good speech heard
	Sent      int     `json:"sent_frames"`
}

// UUS is user data that has arrived (TS 04.87).
type UUS struct {
	Stamp `event:"uus"`
	Line
	Service  int     `json:"service"`
	Hex      string  `json:"hex"`            // without the protocol discriminator
	Text     *string `json:"text,omitempty"` // if it is IA5; control characters are as they came
	Protocol int     `json:"protocol"`
	More     bool    `json:"more"`
	Message  string  `json:"message"` // that carried it, as in "SETUP"
}

// A UUSOutcome is the answer to a request for a service.
type UUSOutcome string

// The answers.
const (
	UUSAccepted          UUSOutcome = "accepted"
	UUSRejectedByUser    UUSOutcome = "rejected-by-user"
	UUSRejectedByNetwork UUSOutcome = "rejected-by-network"
	UUSIgnored           UUSOutcome = "ignored"
)

// UUSService tells how a request for a service has ended, on either side.
type UUSService struct {
	Stamp `event:"uus-service"`
	Line
	Service  int        `json:"service"`
	Served   bool       `json:"served"` // the request was this handset's
	Outcome  UUSOutcome `json:"outcome"`
	Required bool       `json:"required"`
}

// UUSUnsent tells of the user's data that cannot be sent.
type UUSUnsent struct {
	Stamp `event:"uus-unsent"`
	Line
	Service int    `json:"service"`
	Hex     string `json:"hex"`
	Cause   string `json:"cause"`
}

// Congestion tells that the network has discarded user data, or takes it again (TS 04.87 clause 4.3.4).
type Congestion struct {
	Stamp `event:"congestion"`
	Line
	Ready bool `json:"ready"`
}

// Acknowledge tells of an attempt to confirm a broadcast call that was heard (TS 03.69 clause 4.2.5).
type Acknowledge struct {
	Stamp `event:"acknowledge"`
	Call
	OK      bool   `json:"ok"`
	Attempt int    `json:"attempt"` // 0 if none could be made
	Final   bool   `json:"final"`   // no other follows
	Cause   string `json:"cause,omitempty"`
}
