package cc

// A Direction is the way that a message goes. A type's elements depend on it.
type Direction uint8

// The directions.
const (
	Uplink   Direction = iota // from the mobile
	Downlink                  // from the network
)

// An ID names a transaction, and is the same on both sides: the transaction identifier with the flag
// that the mobile sends (TS 24.007 clause 11.2.3.1.3). It is free for another call after Ended.
type ID uint8

const (
	// Terminating is set in the ID of a call to the mobile. The other bits are the value, from 0 to 6.
	Terminating ID = 8

	extendedID ID = 7 // the value is in the next octet
)

// A Type is a message type (table 10.3).
type Type uint8

// The types.
const (
	Alerting            Type = 0x01
	CallProceeding      Type = 0x02
	Progress            Type = 0x03
	Setup               Type = 0x05
	Connect             Type = 0x07
	CallConfirmed       Type = 0x08
	EmergencySetup      Type = 0x0e
	ConnectAcknowledge  Type = 0x0f
	UserInformation     Type = 0x10
	ModifyReject        Type = 0x13
	Modify              Type = 0x17
	Hold                Type = 0x18
	HoldReject          Type = 0x1a
	Retrieve            Type = 0x1c
	RetrieveReject      Type = 0x1e
	ModifyComplete      Type = 0x1f
	Disconnect          Type = 0x25
	ReleaseComplete     Type = 0x2a
	Release             Type = 0x2d
	StopDTMF            Type = 0x31
	StopDTMFAcknowledge Type = 0x32
	StatusEnquiry       Type = 0x34
	StartDTMF           Type = 0x35
	StartDTMFReject     Type = 0x37
	CongestionControl   Type = 0x39
	Facility            Type = 0x3a
	Status              Type = 0x3d
	Notify              Type = 0x3e
)

// Clears reports whether the type is DISCONNECT, RELEASE or RELEASE COMPLETE.
func (t Type) Clears() bool { return t == Disconnect || t == Release || t == ReleaseComplete }

// The most octets of user data in a User-user element, after its protocol discriminator (clause 10.5.4.25).
const (
	MaxSetupUserData = 32
	MaxUserData      = 128 // in every other message
)

// UserDataLimit returns the most octets of user data that the type carries, or 0 if it has no such element.
func (t Type) UserDataLimit() int {
	switch {
	case t == Setup:
		return MaxSetupUserData
	case t.Clears() || t == Alerting || t == Connect || t == Progress || t == UserInformation:
		return MaxUserData
	}
	return 0
}

// A CongestionLevel is the flow control of USER INFORMATION (clause 10.5.4.12).
type CongestionLevel uint8

// The levels.
const (
	ReceiverReady    CongestionLevel = 0
	ReceiverNotReady CongestionLevel = 15
)

func (l CongestionLevel) defined() bool { return l == ReceiverReady || l == ReceiverNotReady }

// InBand is the progress description "in-band information or appropriate pattern now available".
const InBand = 8

// A Message is any message of clause 9.3. An optional element whose field is zero or nil is absent.
type Message struct {
	Type        Type
	Direction   Direction
	Transaction ID

	Cause       Cause
	Location    Location // of Cause
	SecondCause Cause    // RELEASE

	Called    Number // SETUP
	Calling   Number // SETUP, downlink
	Connected Number // CONNECT, downlink

	Bearer       []byte // the value of the first Bearer capability element; the entities fill it in
	SecondBearer []byte
	HighLayer    []byte // SETUP: the value of the first High layer compatibility element
	Capabilities []byte // the value of the Call Control Capabilities element; the mobile fills it in
	Priority     uint8  // downlink SETUP and CALL PROCEEDING, as in mm.Request: from 1 (level 4) to 7 (level A)
	Progress     uint8  // the description in the Progress indicator element, downlink
	HasSignal    bool   // SETUP, downlink: the mobile is to alert without waiting for a traffic channel
	Signal       uint8

	Facility   []byte          // the element's value: components of TS 24.080
	SSVersion  []byte          // the element's value, uplink
	UserUser   []byte          // the element's value: the protocol discriminator, and then the data
	MoreData   bool            // USER INFORMATION
	Congestion CongestionLevel // CONGESTION CONTROL

	State        State // STATUS
	Notification uint8 // NOTIFY
	Key          byte  // START DTMF
}
