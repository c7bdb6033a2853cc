package bcc

import (
	"errors"
	"fmt"

	"vbs-ms/internal/layer3/l3"
)

// A MessageType is a message type without its send sequence number (TS 44.069 table 9.1).
type MessageType uint8

// The messages.
const (
	ImmediateSetup     MessageType = 0x31
	Setup              MessageType = 0x32
	Connect            MessageType = 0x33
	Termination        MessageType = 0x34
	TerminationRequest MessageType = 0x35
	TerminationReject  MessageType = 0x36
	Status             MessageType = 0x38
	GetStatus          MessageType = 0x39
	SetParameter       MessageType = 0x3a
	ImmediateSetup2    MessageType = 0x3b
)

// A Transaction is a transaction identifier (TS 04.07 clause 11.2.3).
type Transaction struct {
	Value uint8 // 0 to 6; 7 is reserved
	Reply bool  // the TI flag: the message goes to the side that chose the value
}

const reservedTransaction = 7

// reversed returns the identifier as the other side sends it.
func (t Transaction) reversed() Transaction { return Transaction{t.Value, !t.Reply} }

// A Message is any of the messages of TS 44.069 clause 8. Fields that its type lacks are not sent.
type Message struct {
	Type        MessageType
	Transaction Transaction
	GroupCall   bool // the message is GCC's

	// The set-up messages, where the reference is a group ID; CONNECT and TERMINATION REQUEST.
	Reference Reference
	Priority  Priority

	Station     Station  // IMMEDIATE SETUP; IMMEDIATE SETUP 2, with a TMSI
	OTDI        OTDI     // SETUP, optionally; IMMEDIATE SETUP 2, where it is digits and arrives padded to 12
	Originator  bool     // CONNECT
	Destination Identity // GET STATUS, optionally

	// STATUS, TERMINATION and TERMINATION REJECT.
	Cause       Cause
	Diagnostics []byte

	State      *State      // STATUS, optionally
	Attributes *Attributes // SET PARAMETER; STATUS, optionally
}

const (
	protocolGCC  = 0x0 // TS 04.07 clause 11.2.1
	protocolBCC  = 0x1
	sequenceBit  = 0x40 // clause 9.3
	headerOctets = 2
	maxOctets    = 251 // what LAPDm carries
)

type layout l3.Layout[Message]

// Tables 8.1 to 8.9.
var layouts = map[MessageType]layout{
	Connect:            {"CONNECT", ts + "8.1", l3.Down, parts{callReference, originatorIndication}, parts{}},
	GetStatus:          {"GET STATUS", ts + "8.2", l3.Down, nil, parts{destination}},
	ImmediateSetup:     {"IMMEDIATE SETUP", ts + "8.3", l3.Up, parts{keySequence, classmark, mobileIdentity, callReference}, parts{}},
	ImmediateSetup2:    {"IMMEDIATE SETUP 2", ts + "8.3a", l3.Up, parts{keySequence, classmark, bareTMSI, callReference, compressedOTDI}, parts{}},
	SetParameter:       {"SET PARAMETER", ts + "8.4", l3.Down, parts{stateAttributes}, parts{}},
	Setup:              {"SETUP", ts + "8.5", l3.Up, parts{callReference}, parts{userUser}},
	Status:             {"STATUS", ts + "8.6", l3.Up, parts{cause}, parts{reportedState, reportedAttributes}},
	Termination:        {"TERMINATION", ts + "8.7", l3.Down, parts{cause}, parts{}},
	TerminationReject:  {"TERMINATION REJECT", ts + "8.8", l3.Down, parts{cause}, parts{}},
	TerminationRequest: {"TERMINATION REQUEST", ts + "8.9", l3.Up, parts{callReference}, parts{}},
}

func init() {
	l3.BCCOutline = func(t byte) *l3.Outline { return l3.Layout[Message](layouts[MessageType(t)]).Outline(Message{}) }
}

// String returns the standard's name, such as "GET STATUS".
func (t MessageType) String() string {
	if layout, ok := layouts[t]; ok {
		return layout.Name
	}
	return fmt.Sprintf("MessageType(%#02x)", uint8(t))
}

// AppendBinary appends the message to dst, with a send sequence number of 0.
// It returns dst unchanged and an error if a field cannot be carried.
func (m Message) AppendBinary(dst []byte) ([]byte, error) {
	layout, ok := layouts[m.Type]
	if !ok {
		return dst, fmt.Errorf("%#02x is no BCC message type", uint8(m.Type))
	}
	if m.Transaction.Value > reservedTransaction {
		return dst, fmt.Errorf("%v: transaction identifier %d does not fit 3 bits", m.Type, m.Transaction.Value)
	}
	first := bit(m.Transaction.Reply)<<7 | m.Transaction.Value<<4 | m.protocol()
	out, err := l3.Layout[Message](layout).Append(append(dst, first, byte(m.Type)), &m)
	if err != nil {
		return dst, fmt.Errorf("%v: %w", m.Type, err)
	}
	if n := len(out) - len(dst); n > maxOctets {
		return dst, fmt.Errorf("%v has %d octets, but at most %d can be sent", m.Type, n, maxOctets)
	}
	return out, nil
}

// Decode reads a message of either direction, and keeps no part of data. It passes over what
// clauses 7.6 and 7.7 tell a receiver to ignore.
func Decode(data []byte) (Message, error) {
	m, err := decodeHeader(data)
	if err != nil {
		return Message{}, err
	}
	layout, ok := layouts[m.Type]
	if !ok {
		return Message{}, fmt.Errorf("%#02x is no BCC message type", data[1])
	}
	switch f := l3.Layout[Message](layout).Read(&m, data[headerOctets:], l3.Rules{}); {
	case f.Bad != "" && len(f.Value) == 0:
		return Message{}, fmt.Errorf("%v: the %s is missing or cut short", m.Type, f.Bad)
	case f.Bad != "":
		return Message{}, fmt.Errorf("%v: %x is no valid %s", m.Type, f.Value, f.Bad)
	case f.Unknown != nil:
		return Message{}, fmt.Errorf("%v: element %#02x is unknown, and marked as comprehension required", m.Type, f.Unknown[0])
	}
	return m, nil
}

// decodeHeader masks the sequence number only where a mobile is the sender. Bit 8 stays, and makes
// the type an unknown one (TS 04.07 clause 11.2.4).
func decodeHeader(data []byte) (Message, error) {
	if len(data) < headerOctets {
		return Message{}, errors.New("the message ends before its type")
	}
	pd := data[0] & 0x0f
	if pd != protocolBCC && pd != protocolGCC {
		return Message{}, fmt.Errorf("protocol discriminator %d is not BCC's, which is %d", pd, protocolBCC)
	}
	m := Message{Type: MessageType(data[1]), Transaction: Transaction{data[0] >> 4 & 7, data[0]&0x80 != 0}, GroupCall: pd == protocolGCC}
	if masked := m.Type &^ sequenceBit; layouts[masked].Route == l3.Up {
		m.Type = masked
	}
	return m, nil
}

func (m Message) protocol() byte {
	if m.GroupCall {
		return protocolGCC
	}
	return protocolBCC
}

// encode is for the messages that an entity builds from fields that it has checked.
func (m Message) encode() []byte {
	data, _ := m.AppendBinary(nil)
	return data
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}
