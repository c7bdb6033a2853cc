package mm

import "vbs-ms/internal/layer3/l3"

// The message types (table 10.2).
const (
	DetachIndication       = 0x01
	UpdatingAccept         = 0x02
	UpdatingReject         = 0x04
	UpdatingRequest        = 0x08
	AuthenticationReject   = 0x11
	AuthenticationRequest  = 0x12
	AuthenticationResponse = 0x14
	IdentityRequest        = 0x18
	IdentityResponse       = 0x19
	ReallocationCommand    = 0x1a
	ReallocationComplete   = 0x1b
	AuthenticationFailure  = 0x1c
	ServiceAccept          = 0x21
	ServiceReject          = 0x22
	ServiceAbort           = 0x23
	ServiceRequest         = 0x24
	Abort                  = 0x29
	Status                 = 0x31
	Information            = 0x32
)

const messageTypeMask = 0x3f // the rest is N(SD)

// A Message is any of clause 9.2. An optional element whose field is zero or nil is absent.
type Message struct {
	Type byte

	Cause                  Cause
	CKSN                   l3.KeySequence
	LAI                    LAI
	Updating, Service      int
	Priority               uint8 // as in Request
	Asked                  int   // a type of identity
	Identity               []byte
	Classmark1, Classmark2 []byte

	RAND, AUTN, SRES, RestOfRES, AUTS []byte
}

const ts = l3.TS24008

type (
	layout l3.Layout[Message]
	part   = l3.Part[Message]
	parts  = []part
)

var layouts = map[byte]layout{
	DetachIndication: {"IMSI DETACH INDICATION", ts + "9.2.12", l3.Up, parts{classmark1, identity}, nil},
	UpdatingAccept:   {"LOCATION UPDATING ACCEPT", ts + "9.2.13", l3.Down, parts{locationArea}, parts{identity, followOnProceed}},
	UpdatingReject:   {"LOCATION UPDATING REJECT", ts + "9.2.14", l3.Down, parts{rejectCause}, parts{}},
	UpdatingRequest: {"LOCATION UPDATING REQUEST", ts + "9.2.15", l3.Up,
		parts{keySequence, updatingType, locationArea, classmark1, identity}, parts{classmark2}},

	AuthenticationReject:   {"AUTHENTICATION REJECT", ts + "9.2.1", l3.Down, nil, nil},
	AuthenticationRequest:  {"AUTHENTICATION REQUEST", ts + "9.2.2", l3.Down, parts{spareHalf, keySequence, randomChallenge}, parts{networkToken}},
	AuthenticationResponse: {"AUTHENTICATION RESPONSE", ts + "9.2.3", l3.Up, parts{signedResponse}, parts{extendedResponse}},
	AuthenticationFailure:  {"AUTHENTICATION FAILURE", ts + "9.2.3a", l3.Up, parts{rejectCause}, parts{resynchronisation}},
	IdentityRequest:        {"IDENTITY REQUEST", ts + "9.2.10", l3.Down, parts{identityType}, nil},
	IdentityResponse:       {"IDENTITY RESPONSE", ts + "9.2.11", l3.Up, parts{identity}, parts{}},
	ReallocationCommand:    {"TMSI REALLOCATION COMMAND", ts + "9.2.17", l3.Down, parts{locationArea, identity}, nil},
	ReallocationComplete:   {"TMSI REALLOCATION COMPLETE", ts + "9.2.18", l3.Up, nil, nil},

	ServiceAccept:  {"CM SERVICE ACCEPT", ts + "9.2.5", l3.Down, nil, nil},
	ServiceReject:  {"CM SERVICE REJECT", ts + "9.2.6", l3.Down, parts{rejectCause}, parts{}},
	ServiceAbort:   {"CM SERVICE ABORT", ts + "9.2.7", l3.Up, nil, nil},
	ServiceRequest: {"CM SERVICE REQUEST", ts + "9.2.9", l3.Up, parts{keySequence, serviceType, classmark2, identity}, parts{priorityLevel}},
	Abort:          {"ABORT", ts + "9.2.8", l3.Down, parts{rejectCause}, nil},

	Status:      {"MM STATUS", ts + "9.2.16", l3.Up | l3.Down, parts{rejectCause}, nil},
	Information: {"MM INFORMATION", ts + "9.2.15a", l3.Down, nil, parts{fullName, shortName, timeZone, timeAndZone}},
}

var serviceNames = l3.Named(map[int]string{
	1: "mobile originating call", 2: "emergency call", 4: "short message", 8: "supplementary service",
	9: "voice group call", 10: "voice broadcast call", 11: "location services",
})

var (
	spareHalf    = part{Label: "spare", Code: func(c *l3.Coder, _ *Message) { c.Spare(l3.HalfOctet) }}
	keySequence  = part{Label: "key sequence", Code: func(c *l3.Coder, p *Message) { p.CKSN.Code(c) }}
	locationArea = part{Label: "location area", Code: func(c *l3.Coder, p *Message) { p.LAI.Code(c) }}

	identity   = l3.Kept("identity", 0x17, 0, l3.Fresh[l3.CodedIdentity], func(p *Message) *[]byte { return &p.Identity })
	classmark1 = l3.Kept("classmark 1", 0, 0, l3.Classmark1, func(p *Message) *[]byte { return &p.Classmark1 })
	classmark2 = l3.Kept("classmark 2", 0x33, 0, l3.Fresh[l3.Classmark2], func(p *Message) *[]byte { return &p.Classmark2 })
	fullName   = networkName("full name of the network", 0x43)
	shortName  = networkName("short name of the network", 0x45)

	randomChallenge   = octetsOf("RAND", 0, "10.5.3.1", 128, func(p *Message) *[]byte { return &p.RAND })
	networkToken      = octetsOf("AUTN", 0x20, "10.5.3.1.1", l3.Variable, func(p *Message) *[]byte { return &p.AUTN })
	signedResponse    = octetsOf("SRES", 0, "10.5.3.2", 8*sresSize, func(p *Message) *[]byte { return &p.SRES })
	extendedResponse  = octetsOf("rest of RES", 0x21, "10.5.3.2.1", l3.Variable, func(p *Message) *[]byte { return &p.RestOfRES })
	resynchronisation = octetsOf("AUTS", 0x22, "10.5.3.2.2", l3.Variable, func(p *Message) *[]byte { return &p.AUTS })

	// Neither side has a use for these.
	followOnProceed = octetsOf("follow on proceed", 0xa1, "10.5.3.7", 0, unused)
	timeZone        = octetsOf("time zone", 0x46, "10.5.3.8", 8, unused)
	timeAndZone     = octetsOf("time and time zone", 0x47, "10.5.3.9", 56, unused)

	priorityLevel = part{IEI: 0x80, Has: func(p *Message) bool { return p.Priority != 0 }, Code: func(c *l3.Coder, p *Message) {
		l3.PriorityLevel(c, &p.Priority)
	}}

	serviceType = part{Label: "service type", Code: func(c *l3.Coder, p *Message) {
		c.Plain("CM service type", ts+"10.5.3.3", l3.HalfOctet, &p.Service, serviceNames)
	}}

	identityType = part{Label: "identity type", Code: func(c *l3.Coder, p *Message) {
		c.Spare(5)
		c.Plain("identity type", ts+"10.5.3.4", 3, &p.Asked, l3.IdentityTypes)
	}}

	updatingType = part{Label: "updating type", Code: func(c *l3.Coder, p *Message) {
		defer c.End(c.Begin("location updating type", ts+"10.5.3.5", l3.HalfOctet))
		c.Bools("follow-on request")
		c.Spare(1)
		c.Number("type", 2, &p.Updating, l3.OneOf("normal", "periodic", "IMSI attach"))
	}}

	rejectCause = part{Label: "cause", Code: func(c *l3.Coder, p *Message) {
		defer c.End(c.Begin("reject cause", ts+"10.5.3.6", 8))
		l3.Field(c, "reject cause", 8, &p.Cause, func(v int) string { return Cause(v).Error() })
	}}
)

func octetsOf(name string, iei byte, clause string, bits int, field func(*Message) *[]byte) part {
	return l3.Kept(name, iei, 1, l3.Octets(name, ts+clause, bits), field)
}

func unused(*Message) *[]byte { return new([]byte) }

// Encode is for fields that the caller has checked.
func (p Message) Encode() []byte {
	data, _ := l3.Layout[Message](layouts[p.Type]).Append([]byte{byte(protocolMM), p.Type}, &p)
	return data
}

// IsMessage reports whether data has a type, and is MM's and not to be skipped (clauses 8.2 and 10.3.1).
func IsMessage(data []byte) bool { return len(data) >= 2 && data[0] == byte(protocolMM) }

// Decode reads data that IsMessage. After an error of clause 8.5 it returns false, and still the type.
func Decode(data []byte) (p Message, ok bool) {
	p.Type = data[1] & messageTypeMask
	f := l3.Layout[Message](layouts[p.Type]).Read(&p, data[2:], l3.Rules{AnyOrder: true})
	return p, f.Bad == "" && f.Unknown == nil
}

// Outline returns that of the message with this second octet, or nil if there is none.
func Outline(messageType byte) *l3.Outline {
	return l3.Layout[Message](layouts[messageType&messageTypeMask]).Outline(Message{})
}
