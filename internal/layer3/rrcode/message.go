// Package rrcode is the grammar of RR's messages (TS 44.018 clauses 9 and 10). Each element and each message
// is stated once, as a Code method that an [l3.Coder] runs: rr reads and writes with it for the mobile, rrnet
// for the network, and explain names every field. [Messages] lists the messages.
package rrcode

import (
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/lapdm"
)

// A MessageType is a value of TS 44.018 table 10.4.1, or ShortHeader plus one of table 10.4.2.
type MessageType int

// The types of message.
const (
	NoMessage   MessageType = -1
	ShortHeader MessageType = 0x100

	SystemInformation1       MessageType = 0x19
	SystemInformation2       MessageType = 0x1a
	SystemInformation2bis    MessageType = 0x02
	SystemInformation2ter    MessageType = 0x03
	SystemInformation2quater MessageType = 0x07
	SystemInformation3       MessageType = 0x1b
	SystemInformation4       MessageType = 0x1c
	SystemInformation5       MessageType = 0x1d
	SystemInformation5bis    MessageType = 0x05
	SystemInformation5ter    MessageType = 0x06
	SystemInformation6       MessageType = 0x1e
	SystemInformation7       MessageType = 0x1f
	SystemInformation8       MessageType = 0x18
	SystemInformation13      MessageType = 0x00
	ChannelRelease           MessageType = 0x0d
	NotificationNCH          MessageType = 0x20
	SystemInformation10                  = ShortHeader + 0x00
	NotificationFACCH                    = ShortHeader + 0x01
	UplinkFree                           = ShortHeader + 0x02

	PagingRequest1              MessageType = 0x21
	PagingRequest2              MessageType = 0x22
	PagingRequest3              MessageType = 0x24
	NotificationResponse        MessageType = 0x26
	PagingResponse              MessageType = 0x27
	ImmediateAssignment         MessageType = 0x3f
	ImmediateAssignmentExtended MessageType = 0x39
	ImmediateAssignmentReject   MessageType = 0x3a

	AssignmentCommand            MessageType = 0x2e
	AssignmentComplete           MessageType = 0x29
	AssignmentFailure            MessageType = 0x2f
	HandoverCommand              MessageType = 0x2b
	HandoverComplete             MessageType = 0x2c
	PhysicalInformation          MessageType = 0x2d
	HandoverFailure              MessageType = 0x28
	CipheringModeCommand         MessageType = 0x35
	CipheringModeComplete        MessageType = 0x32
	ChannelModeModify            MessageType = 0x10
	ChannelModeModifyAcknowledge MessageType = 0x17
	ClassmarkEnquiry             MessageType = 0x13
	ClassmarkChange              MessageType = 0x16
	MeasurementReport            MessageType = 0x15
	UplinkBusy                   MessageType = 0x2a
	UplinkRelease                MessageType = 0x0e
	UplinkGrant                  MessageType = 0x09
	TalkerIndication             MessageType = 0x11
	Status                       MessageType = 0x12
)

// RadioResource is the protocol discriminator, with the skip indicator zero.
const RadioResource = 0x06

// Open returns the type of an RR message and a Coder that reads what follows it (TS 44.018 clauses 10.2 to 10.4).
func Open(m lapdm.Message) (MessageType, l3.Coder) {
	r := l3.NewReader(m.Data)
	kind := NoMessage
	switch {
	case m.SAPI != lapdm.Signalling:
	case m.Short && !r.Flag():
		kind = ShortHeader + MessageType(r.Int(5))
		r.Skip(2)
	case !m.Short && r.Int(8) == RadioResource:
		kind = MessageType(r.Int(8))
	}
	if r.Overrun() {
		kind = NoMessage
	}
	return kind, l3.Reading(r)
}

// Start appends the header of a message to dst, and returns a Writer for what follows it.
func Start(dst []byte, kind MessageType) l3.Writer {
	if kind >= ShortHeader {
		dst = append(dst, byte(kind-ShortHeader)<<2)
	} else {
		dst = append(dst, RadioResource, byte(kind))
	}
	return l3.NewWriter(dst)
}
