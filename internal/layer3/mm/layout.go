package mm

import "vbs-ms/internal/layer3/l3"

// The message types (table 10.2).
const (
	detachIndication       = 0x01
	updatingAccept         = 0x02
	updatingReject         = 0x04
	updatingRequest        = 0x08
	authenticationReject   = 0x11
	authenticationRequest  = 0x12
	authenticationResponse = 0x14
	identityRequest        = 0x18
	identityResponse       = 0x19
	reallocationCommand    = 0x1a
	reallocationComplete   = 0x1b
	authenticationFailure  = 0x1c
	serviceAccept          = 0x21
	serviceReject          = 0x22
	serviceAbort           = 0x23
	serviceRequest         = 0x24
	abort                  = 0x29
	status                 = 0x31
	information            = 0x32

	messageTypeMask = 0x3f // the rest is N(SD)
)

// A pdu is any message of clause 9.2. An optional element whose field is zero or nil is absent.
type pdu struct {
	kind byte

	cause                  Cause
	cksn                   l3.KeySequence
	lai                    LAI
	updating, service      int
	priority               uint8
	asked                  int // a type of identity
	identity               []byte
	classmark1, classmark2 []byte

	rand, autn, sres, restOfRES, auts []byte
}

const ts = l3.TS24008

type (
	layout l3.Layout[pdu]
	part   = l3.Part[pdu]
	parts  = []part
)

var layouts = map[byte]layout{
	detachIndication: {"IMSI DETACH INDICATION", ts + "9.2.12", l3.Up, parts{classmark1, identity}, nil},
	updatingAccept:   {"LOCATION UPDATING ACCEPT", ts + "9.2.13", l3.Down, parts{locationArea}, parts{identity, followOnProceed}},
	updatingReject:   {"LOCATION UPDATING REJECT", ts + "9.2.14", l3.Down, parts{rejectCause}, parts{}},
	updatingRequest: {"LOCATION UPDATING REQUEST", ts + "9.2.15", l3.Up,
		parts{keySequence, updatingType, locationArea, classmark1, identity}, parts{classmark2}},

	authenticationReject:   {"AUTHENTICATION REJECT", ts + "9.2.1", l3.Down, nil, nil},
	authenticationRequest:  {"AUTHENTICATION REQUEST", ts + "9.2.2", l3.Down, parts{spareHalf, keySequence, randomChallenge}, parts{networkToken}},
	authenticationResponse: {"AUTHENTICATION RESPONSE", ts + "9.2.3", l3.Up, parts{signedResponse}, parts{extendedResponse}},
	authenticationFailure:  {"AUTHENTICATION FAILURE", ts + "9.2.3a", l3.Up, parts{rejectCause}, parts{resynchronisation}},
	identityRequest:        {"IDENTITY REQUEST", ts + "9.2.10", l3.Down, parts{identityType}, nil},
	identityResponse:       {"IDENTITY RESPONSE", ts + "9.2.11", l3.Up, parts{identity}, parts{}},
	reallocationCommand:    {"TMSI REALLOCATION COMMAND", ts + "9.2.17", l3.Down, parts{locationArea, identity}, nil},
	reallocationComplete:   {"TMSI REALLOCATION COMPLETE", ts + "9.2.18", l3.Up, nil, nil},

	serviceAccept:  {"CM SERVICE ACCEPT", ts + "9.2.5", l3.Down, nil, nil},
	serviceReject:  {"CM SERVICE REJECT", ts + "9.2.6", l3.Down, parts{rejectCause}, parts{}},
	serviceAbort:   {"CM SERVICE ABORT", ts + "9.2.7", l3.Up, nil, nil},
	serviceRequest: {"CM SERVICE REQUEST", ts + "9.2.9", l3.Up, parts{keySequence, serviceType, classmark2, identity}, parts{priorityLevel}},
	abort:          {"ABORT", ts + "9.2.8", l3.Down, parts{rejectCause}, nil},

	status:      {"MM STATUS", ts + "9.2.16", l3.Up | l3.Down, parts{rejectCause}, nil},
	information: {"MM INFORMATION", ts + "9.2.15a", l3.Down, nil, parts{fullName, shortName, timeZone, timeAndZone}},
}

var serviceNames = l3.Named(map[int]string{
	1: "mobile originating call", 2: "emergency call", 4: "short message", 8: "supplementary service",
	9: "voice group call", 10: "voice broadcast call", 11: "location services",
})

var (
	spareHalf    = part{Label: "spare", Code: func(c *l3.Coder, _ *pdu) { c.Spare(l3.HalfOctet) }}
	keySequence  = part{Label: "key sequence", Code: func(c *l3.Coder, p *pdu) { p.cksn.Code(c) }}
	locationArea = part{Label: "location area", Code: func(c *l3.Coder, p *pdu) { p.lai.Code(c) }}

	identity   = l3.Kept("identity", 0x17, 0, l3.Fresh[l3.CodedIdentity], func(p *pdu) *[]byte { return &p.identity })
	classmark1 = l3.Kept("classmark 1", 0, 0, l3.Classmark1, func(p *pdu) *[]byte { return &p.classmark1 })
	classmark2 = l3.Kept("classmark 2", 0x33, 0, l3.Fresh[l3.Classmark2], func(p *pdu) *[]byte { return &p.classmark2 })
	fullName   = networkName("full name of the network", 0x43)
	shortName  = networkName("short name of the network", 0x45)

	randomChallenge   = octetsOf("RAND", 0, "10.5.3.1", 128, func(p *pdu) *[]byte { return &p.rand })
	networkToken      = octetsOf("AUTN", 0x20, "10.5.3.1.1", l3.Variable, func(p *pdu) *[]byte { return &p.autn })
	signedResponse    = octetsOf("SRES", 0, "10.5.3.2", 8*sresSize, func(p *pdu) *[]byte { return &p.sres })
	extendedResponse  = octetsOf("rest of RES", 0x21, "10.5.3.2.1", l3.Variable, func(p *pdu) *[]byte { return &p.restOfRES })
	resynchronisation = octetsOf("AUTS", 0x22, "10.5.3.2.2", l3.Variable, func(p *pdu) *[]byte { return &p.auts })

	// Neither side has a use for these.
	followOnProceed = octetsOf("follow on proceed", 0xa1, "10.5.3.7", 0, unused)
	timeZone        = octetsOf("time zone", 0x46, "10.5.3.8", 8, unused)
	timeAndZone     = octetsOf("time and time zone", 0x47, "10.5.3.9", 56, unused)

	priorityLevel = part{IEI: 0x80, Has: func(p *pdu) bool { return p.priority != 0 }, Code: func(c *l3.Coder, p *pdu) {
		l3.PriorityLevel(c, &p.priority)
	}}

	serviceType = part{Label: "service type", Code: func(c *l3.Coder, p *pdu) {
		c.Plain("CM service type", ts+"10.5.3.3", l3.HalfOctet, &p.service, serviceNames)
	}}

	identityType = part{Label: "identity type", Code: func(c *l3.Coder, p *pdu) {
		c.Spare(5)
		c.Plain("identity type", ts+"10.5.3.4", 3, &p.asked, l3.IdentityTypes)
	}}

	updatingType = part{Label: "updating type", Code: func(c *l3.Coder, p *pdu) {
		defer c.End(c.Begin("location updating type", ts+"10.5.3.5", l3.HalfOctet))
		c.Bools("follow-on request")
		c.Spare(1)
		c.Number("type", 2, &p.updating, l3.OneOf("normal", "periodic", "IMSI attach"))
	}}

	rejectCause = part{Label: "cause", Code: func(c *l3.Coder, p *pdu) {
		defer c.End(c.Begin("reject cause", ts+"10.5.3.6", 8))
		l3.Field(c, "reject cause", 8, &p.cause, func(v int) string { return Cause(v).Error() })
	}}
)

func octetsOf(name string, iei byte, clause string, bits int, field func(*pdu) *[]byte) part {
	return l3.Kept(name, iei, 1, l3.Octets(name, ts+clause, bits), field)
}

func unused(*pdu) *[]byte { return new([]byte) }

// encode is for fields that the entity has checked.
func (p pdu) encode() []byte {
	data, _ := l3.Layout[pdu](layouts[p.kind]).Append([]byte{byte(protocolMM), p.kind}, &p)
	return data
}

// parse reads what follows the message type. It fails on the errors of clause 8.5.
func parse(kind byte, body []byte) (p pdu, ok bool) {
	f := l3.Layout[pdu](layouts[kind]).Read(&p, body, l3.Rules{AnyOrder: true})
	return p, f.Bad == "" && f.Unknown == nil
}

// Outline returns that of the message with this second octet, or nil if there is none.
func Outline(messageType byte) *l3.Outline {
	return l3.Layout[pdu](layouts[messageType&messageTypeMask]).Outline(pdu{})
}
