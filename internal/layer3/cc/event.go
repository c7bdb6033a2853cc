package cc

// An EventKind says what an Event tells or asks, and so which of its fields are set.
type EventKind uint8

// The kinds of event. Each has the ID of its transaction.
const (
	// Requests to MM.
	DoEstablish EventKind = iota + 1 // Priority; a Mobile's only: mm.Connect. Answer with Established, Refused or Lost
	DoWithdraw                       // a Mobile's only: mm.Withdraw. The request is given up, and other calls go on
	DoSend                           // Bytes, which are the receiver's to keep, and the Message that they code
	DoRelease                        // no transaction is left: mm.Release, or in the network clear the channel

	// For the user. A call from the peer begins with StateChanged from Null, and Received with its SETUP.
	StateChanged // From, To
	Received     // Message: each one that fits the state, clearing messages too
	Clearing     // By, Cause, Err, Message: once for each transaction, as clearing begins
	Ended        // once for each transaction, and the last event for the user
)

// A Party is who began to clear a call.
type Party uint8

// The parties.
const (
	ByUser   Party = iota + 1 // the layer above, by Clear or Send
	ByPeer                    // the other side of the air
	ByEntity                  // call control, after a timer or a protocol error
	ByLower                   // the MM connection was refused or lost
)

// An Event is what an entity gives back.
type Event struct {
	Kind     EventKind
	ID       ID
	From, To State
	Priority uint8
	Bytes    []byte
	Message  Message // in Clearing, the first clearing message, whoever sent it; zero if there was none

	By Party
	// Cause is that of the first clearing message, or 0. After a Network's T303, T310 or T301 it is the one
	// for the calling user: NoUserResponding or NoAnswer (clause 5.2.2.3.3).
	Cause Cause
	Err   error // what went wrong, if By is ByEntity or ByLower
}
