package mm

// An EventKind says what an Event tells or asks, and so which of its fields are set.
type EventKind uint8

// The kinds of event.
const (
	// Requests to RR. N(SD) is zero in every message.
	DoEstablish EventKind = iota + 1 // Purpose, Message; answer with Established, Failed or Denied
	DoSend                           // Message
	DoSetKey                         // Key, for the next CIPHERING MODE COMMAND
	DoAbort                          // answer with Released

	// A request to the SIM.
	DoStore // Stored

	// For BCC and CC.
	Connected    // Protocol
	Disconnected // Protocol, Err, Remains: the connection was refused, or has ended other than by Release
	Received     // Protocol, Message, which is the slice that Receive was given
	Foreign      // the same, of a protocol that is neither: Send takes the refusal, if there is one

	// For the user.
	Registered         // LAI
	RegistrationFailed // Err, Final
	Authenticated      // Err, if the mobile has refused the challenge
	Off                // nothing more will be sent
)

// A Purpose is the establishment cause that RR puts in CHANNEL REQUEST (TS 44.018 clause 9.1.8).
type Purpose uint8

// The purposes.
const (
	ForUpdating Purpose = iota + 1
	ForCall             // originating a broadcast or point-to-point call
	ForPaging           // there is no Message: RR builds PAGING RESPONSE from the Identity
	ForDetach           // "other procedures which can be completed with an SDCCH"
	ForUplink           // of a group call; there is no Message: RR builds TALKER INDICATION
)

// An Event is what the entity gives back.
type Event struct {
	Kind     EventKind
	Purpose  Purpose
	Protocol Protocol
	Final    bool // MM will not try again soon of its own accord
	Remains  bool // only a request for a further transaction has failed, and the protocol keeps its connection
	Message  []byte
	Key      Key
	Stored   Stored
	LAI      LAI
	Err      error // wraps a Cause if the network gave one
}
