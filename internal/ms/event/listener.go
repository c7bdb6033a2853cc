package event

// Notice tells that the SACCH shows a change in the cell's calls, without naming them.
type Notice struct {
	Stamp    `event:"notice"`
	Priority Priority `json:"priority"` // the highest among them
}

// Respond tells that the handset asks for the channel of a call that was notified without one.
type Respond struct {
	Stamp `event:"respond"`
	Call
}

// Paged tells that the network calls for the subscriber.
type Paged struct {
	Stamp    `event:"paged"`
	Priority Priority `json:"priority"`
	Via      Via      `json:"via"`
}

// Mute tells that the network has switched a joined call's speech off for its listeners, or on again.
type Mute struct {
	Stamp `event:"mute"`
	Call
	Muted bool `json:"muted"`
}

// Reorganised tells that the cell has changed its paging channel, so that its system information is read anew.
type Reorganised struct {
	Stamp `event:"reorganised"`
}

// A Transaction is what the handset needs a dedicated channel for.
type Transaction string

// The transactions.
const (
	ForUpdating     Transaction = "location-updating"
	ForPaging       Transaction = "paging"
	ForNotification Transaction = "notification-response"
	ForCall         Transaction = "call"
	ForDetach       Transaction = "detach"
)

// Suspend tells that the handset leaves group receive mode for a transaction with the network.
// The call's speech still comes, through the additional receiver.
type Suspend struct {
	Stamp `event:"suspend"`
	Call
	Reason Transaction `json:"reason"`
}

// Resume ends what Suspend began, unless the call has been left meanwhile.
type Resume struct {
	Stamp `event:"resume"`
	Call
}

// Group tells that the user has switched a group on or off.
type Group struct {
	Stamp  `event:"group"`
	ID     string `json:"group"`
	Active bool   `json:"active"`
}

// Ignored tells that a command of the user's cannot be carried out.
type Ignored struct {
	Stamp   `event:"ignored"`
	Command string `json:"command"`
	Cause   string `json:"cause"`
}
