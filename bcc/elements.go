package bcc

import (
	"encoding/binary"
	"fmt"

	"vbs-ms/internal/layer3/l3"
)

const ts = "TS 44.069 "

type (
	part  = l3.Part[Message]
	parts = []part
)

const (
	maxReference   = 1<<27 - 1
	maxCause       = 1<<7 - 1
	maxDiagnostics = 246
)

var callReference = part{Label: "call reference", Code: func(c *l3.Coder, m *Message) {
	defer c.End(c.Begin("call reference", ts+"9.4.1", 32))
	c.Require(m.Reference <= maxReference, "reference %d does not fit 27 bits", m.Reference)
	c.Require(m.Priority <= PriorityA, "%v is not a level", m.Priority)
	l3.Field(c, "reference", 27, &m.Reference, nil)
	if c.Has("priority", m.Priority != NoPriority) {
		l3.Field(c, "priority", 3, &m.Priority, l3.Priorities)
		c.Accept(m.Priority != NoPriority) // that value is reserved
		c.Spare(1)
	} else {
		c.Spare(4)
	}
}}

var stateNames = l3.OneOf("U0", "U1", "U2", "U3", "U4", "U5", "U0.p", "U6", "U2r", "U2ws", "U2sr", "U2nc")

var reportedState = part{IEI: 0xa0, Has: func(m *Message) bool { return m.State != nil }, Code: func(c *l3.Coder, m *Message) {
	defer c.End(c.Begin("call state", ts+"9.4.2", l3.HalfOctet))
	if c.Writing() {
		code, ok := m.State.code(m.GroupCall)
		c.Require(ok, "%v is not a state", *m.State)
		c.Writer().Int(l3.HalfOctet, int(code))
		return
	}
	given := c.Number("call state", l3.HalfOctet, nil, stateNames)
	for s := range State(len(states)) {
		if code, ok := s.code(m.GroupCall); ok && int(code) == given {
			m.State = &s
		}
	}
}}

// The grammar is that of TS 04.69 version 5.2.1.
var cause = part{Label: "cause", Code: func(c *l3.Coder, m *Message) {
	defer c.End(c.Begin("cause", ts+"9.4.3", l3.Variable))
	c.Require(m.Cause <= maxCause, "cause %d does not fit 7 bits", uint8(m.Cause))
	c.Require(len(m.Diagnostics) <= maxDiagnostics, "the diagnostics have %d octets, but at most %d can be sent", len(m.Diagnostics), maxDiagnostics)
	count := 0
	// The element's end also ends the parts: osmo-msc marks the last only if diagnostics follow.
	for last := false; !last; last = last || c.Left() == 0 {
		last = c.Bool("last part", new(true))
		l3.Field(c, "cause", 7, &m.Cause, func(v int) string { return Cause(v).String() })
		count++
	}
	if count > 1 {
		m.Cause = CauseUnspecific
	}
	m.Diagnostics = append([]byte(nil), c.Tail("diagnostics", m.Diagnostics, "")...)
	c.Accept(len(m.Diagnostics) <= maxDiagnostics)
}}

var originatorIndication = part{Label: "originator indication", Code: func(c *l3.Coder, m *Message) {
	c.Spare(l3.HalfOctet)
	defer c.End(c.Begin("originator indication", ts+"9.4.4", l3.HalfOctet))
	c.Spare(3)
	c.Bool("originator", &m.Originator)
}}

var stateAttributes = part{Label: "state attributes element", Code: func(c *l3.Coder, m *Message) {
	c.Require(m.Attributes != nil, "the attributes are missing")
	c.Spare(l3.HalfOctet)
	codeAttributes(c, m)
}}

var reportedAttributes = part{IEI: 0xb0, Has: func(m *Message) bool { return m.Attributes != nil }, Code: codeAttributes}

func codeAttributes(c *l3.Coder, m *Message) {
	defer c.End(c.Begin("state attributes", ts+"9.4.6", l3.HalfOctet))
	if m.Attributes == nil {
		m.Attributes = new(Attributes)
	}
	c.Bool("downlink attached", &m.Attributes.DownlinkAttached)
	c.Bool("uplink attached", &m.Attributes.UplinkAttached)
	c.Bool("communicating", &m.Attributes.Communicating)
	c.Bool("originator", &m.Attributes.Originator)
}

var compressedOTDI = part{Label: "compressed otdi", Code: func(c *l3.Coder, m *Message) {
	defer c.End(c.Begin("compressed originator-to-dispatcher information", ts+"9.4.7", 8*compressedOctets))
	if c.Writing() {
		n, err := m.OTDI.compress()
		c.Require(err == nil, "%w", err)
		c.Writer().Octets(binary.BigEndian.AppendUint64(nil, n)[8-compressedOctets:]...)
		return
	}
	r := c.Ahead()
	digits := fmt.Sprintf("%0*d", compressedDigits, uint64(r.Int(16))<<24|uint64(r.Int(24))) // an int may be too narrow
	c.Number("digits", 8*compressedOctets, nil, func(int) string { return `"` + digits + `"` })
	c.Accept(len(digits) == compressedDigits)
	m.OTDI = append(OTDI{protocolIA5}, digits...)
}}

// Clause 8.5.1. Excess length is no error (clause 7.1).
var userUser = part{IEI: 0x7e, Has: func(m *Message) bool { return len(m.OTDI) > 0 }, Code: func(c *l3.Coder, m *Message) {
	n := len(m.OTDI) - 1
	c.Require(n <= maxOTDIText, "the originator-to-dispatcher information has %d octets, but at most %d can be sent", n, maxOTDIText)
	value := c.Keep(l3.UserUser("originator-to-dispatcher information"), m.OTDI)
	c.Accept(len(value) > 0)
	m.OTDI = value[:min(len(value), 1+maxOTDIText)]
}}

var keySequence = part{Label: "ciphering key sequence number", Code: func(c *l3.Coder, m *Message) {
	key := l3.KeySequence(m.Station.KeySequence)
	c.Require(key <= 7, "ciphering key sequence number %d does not fit 3 bits", key)
	key.Code(c)
	c.Spare(l3.HalfOctet)
	m.Station.KeySequence = uint8(key)
}}

var classmark = part{Label: "classmark 2", Code: func(c *l3.Coder, m *Message) { (*l3.Classmark2)(&m.Station.Classmark2).Code(c) }}

// bareTMSI lacks the octet with the type of identity.
var bareTMSI = part{Label: "TMSI", Code: func(c *l3.Coder, m *Message) {
	var tmsi []byte
	if m.Station.Identity.isTMSI() {
		tmsi = m.Station.Identity[1:]
	}
	c.Require(tmsi != nil, "the mobile has no TMSI; register first, or use the ordinary set-up")
	tmsi = c.Keep(new(l3.CodedIdentity).CodeTMSI, tmsi)
	if len(tmsi) == 4 {
		m.Station.Identity = TMSI(binary.BigEndian.Uint32(tmsi))
	}
}}

var mobileIdentity = part{Label: "mobile identity", Code: func(c *l3.Coder, m *Message) { m.Station.Identity.code(c) }}

// Table 8.2 gives no IEI. This is the one that TS 24.008 gives a mobile identity.
var destination = part{IEI: 0x17, Has: func(m *Message) bool { return len(m.Destination) > 0 }, Code: func(c *l3.Coder, m *Message) {
	m.Destination.code(c)
}}

func (id *Identity) code(c *l3.Coder) {
	c.Require(id.valid(), "[%x] is no valid mobile identity", []byte(*id))
	*id = Identity(c.Keep(l3.Fresh[l3.CodedIdentity], *id)).trimmed()
	c.Accept(id.valid())
}
