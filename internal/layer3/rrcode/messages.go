package rrcode

import (
	"slices"

	"vbs-ms/internal/layer3/l3"
)

const down, up, bothWays, common, associated = l3.Down, l3.Up, l3.Down | l3.Up, l3.Down | l3.OnCCCH, l3.Down | l3.OnSACCH

// A Message is the grammar of what follows a message type. Halves of an octet come upper half first.
type Message struct {
	Name, Clause string
	Route        l3.Route
	Body         func(*l3.Coder, MessageType)
	Optional     []l3.Tagged // may follow the body in any order; nil if the message takes none
}

// Outline returns the grammar of a type of message for explaining, or nil if there is no such type.
func (t MessageType) Outline() *l3.Outline {
	m, known := Messages[t]
	if !known {
		return nil
	}
	return &l3.Outline{Name: m.Name, Clause: ts + m.Clause, Route: m.Route, Body: func(c *l3.Coder) { m.Body(c, t) }, Optional: m.Optional}
}

// Messages holds TS 44.018 tables 10.4.1 and 10.4.2.
var Messages = map[MessageType]Message{
	SystemInformation1:       {"SYSTEM INFORMATION 1", "9.1.31", common, body[SystemInformation], nil},
	SystemInformation2:       {"SYSTEM INFORMATION 2", "9.1.32", common, body[SystemInformation], nil},
	SystemInformation2bis:    {"SYSTEM INFORMATION 2bis", "9.1.33", common, body[SystemInformation], nil},
	SystemInformation2ter:    {"SYSTEM INFORMATION 2ter", "9.1.34", common, body[SystemInformation], nil},
	SystemInformation2quater: {"SYSTEM INFORMATION 2quater", "9.1.34a", common, elements(unexplained), nil},
	SystemInformation3:       {"SYSTEM INFORMATION 3", "9.1.35", common, body[SystemInformation], nil},
	SystemInformation4:       {"SYSTEM INFORMATION 4", "9.1.36", common, body[SystemInformation], nil},
	SystemInformation5:       {"SYSTEM INFORMATION 5", "9.1.37", associated, body[SystemInformation], nil},
	SystemInformation5bis:    {"SYSTEM INFORMATION 5bis", "9.1.38", associated, body[SystemInformation], nil},
	SystemInformation5ter:    {"SYSTEM INFORMATION 5ter", "9.1.39", associated, body[SystemInformation], nil},
	SystemInformation6:       {"SYSTEM INFORMATION 6", "9.1.40", associated, body[SystemInformation], nil},
	SystemInformation7:       {"SYSTEM INFORMATION 7", "9.1.41", common, body[SystemInformation], nil},
	SystemInformation8:       {"SYSTEM INFORMATION 8", "9.1.42", common, body[SystemInformation], nil},
	SystemInformation10:      {"SYSTEM INFORMATION 10", "9.1.50", associated, elements(explainNeighbours), nil},
	SystemInformation13:      {"SYSTEM INFORMATION 13", "9.1.43a", common, elements(unexplained), nil},

	NotificationNCH:      {"NOTIFICATION/NCH", "9.1.21b", common, elements(l3.Fresh[Notification]), nil},
	NotificationFACCH:    {"NOTIFICATION/FACCH", "9.1.21a", down, body[Paging], nil},
	NotificationResponse: {"NOTIFICATION RESPONSE", "9.1.21d", up, body[Response], nil},
	PagingRequest1:       {"PAGING REQUEST 1", "9.1.22", common, body[Paging], nil},
	PagingRequest2:       {"PAGING REQUEST 2", "9.1.23", common, body[Paging], nil},
	PagingRequest3:       {"PAGING REQUEST 3", "9.1.24", common, body[Paging], nil},
	PagingResponse:       {"PAGING RESPONSE", "9.1.25", up, body[Response], []l3.Tagged{}},

	ImmediateAssignment:         {"IMMEDIATE ASSIGNMENT", "9.1.18", common, body[AccessGrant], nil},
	ImmediateAssignmentExtended: {"IMMEDIATE ASSIGNMENT EXTENDED", "9.1.19", common, body[AccessGrant], nil},
	ImmediateAssignmentReject:   {"IMMEDIATE ASSIGNMENT REJECT", "9.1.20", common, body[AccessGrant], nil},

	AssignmentCommand:   {"ASSIGNMENT COMMAND", "9.1.2", down, body[Change], changeOptions},
	AssignmentComplete:  {"ASSIGNMENT COMPLETE", "9.1.3", up, elements(l3.Fresh[Cause]), nil},
	AssignmentFailure:   {"ASSIGNMENT FAILURE", "9.1.4", up, elements(l3.Fresh[Cause]), nil},
	HandoverCommand:     {"HANDOVER COMMAND", "9.1.15", down, body[Change], slices.Concat(changeOptions, handoverOptions)},
	HandoverComplete:    {"HANDOVER COMPLETE", "9.1.16", up, elements(l3.Fresh[Cause]), []l3.Tagged{}},
	HandoverFailure:     {"HANDOVER FAILURE", "9.1.17", up, elements(l3.Fresh[Cause]), []l3.Tagged{}},
	PhysicalInformation: {"PHYSICAL INFORMATION", "9.1.28", down, elements(l3.Fresh[TimingAdvance]), nil},

	ChannelRelease: {"CHANNEL RELEASE", "9.1.7", down, elements(l3.Fresh[Cause]), []l3.Tagged{
		l3.Tag(IEGroupChannel, l3.Fresh[GroupChannel]), l3.Tag(IEGroupChannel2, func(c *l3.Coder) { new(GroupChannel).CodeWithList(c) }),
		l3.Tag(IEGroupKey, l3.Fresh[GroupKey]), cellChannels, groupCiphering,
	}},
	UplinkFree:       {"UPLINK FREE", "9.1.47", down, elements(l3.Fresh[FreeUplink]), nil},
	UplinkBusy:       {"UPLINK BUSY", "9.1.46", down, elements(), []l3.Tagged{}},
	UplinkRelease:    {"UPLINK RELEASE", "9.1.48", bothWays, elements(l3.Fresh[Cause]), nil},
	UplinkGrant:      {"VGCS UPLINK GRANT", "9.1.49", down, elements(l3.Fresh[Grant]), nil},
	TalkerIndication: {"TALKER INDICATION", "9.1.44", up, body[Response], []l3.Tagged{l3.Tag(IEKeySequence, l3.Fresh[l3.KeySequence])}},

	CipheringModeCommand:  {"CIPHERING MODE COMMAND", "9.1.9", down, elements(l3.Fresh[Ciphering]), nil},
	CipheringModeComplete: {"CIPHERING MODE COMPLETE", "9.1.10", up, elements(), []l3.Tagged{l3.Tag(IEMobileIdentity, l3.Fresh[l3.CodedIdentity])}},
	ChannelModeModify: {"CHANNEL MODE MODIFY", "9.1.5", down, elements(l3.Fresh[ModeChange]),
		[]l3.Tagged{targetMode, multiRate, groupCiphering, extendedTSC}},
	ChannelModeModifyAcknowledge: {"CHANNEL MODE MODIFY ACKNOWLEDGE", "9.1.6", up, elements(l3.Fresh[ModeChange]), []l3.Tagged{extendedTSC}},

	ClassmarkEnquiry: {"CLASSMARK ENQUIRY", "9.1.12", down, elements(),
		[]l3.Tagged{opaque(IEEnquiryMask, "classmark enquiry mask", "10.5.2.7c", l3.Variable)}},
	ClassmarkChange: {"CLASSMARK CHANGE", "9.1.11", up, elements(l3.Fresh[l3.Classmark2]),
		[]l3.Tagged{l3.Tag(IEClassmark3, l3.Octets("classmark 3", l3.TS24008+"10.5.1.7", l3.Variable))}},
	MeasurementReport: {"MEASUREMENT REPORT", "9.1.21", up | l3.OnSACCH, elements(l3.Fresh[Measurements]), nil},
	Status:            {"RR STATUS", "9.1.29", bothWays, elements(l3.Fresh[Cause]), nil},

	// The handset has no use for the rest. They are named, but not taken apart.
	0x01: {"SYSTEM INFORMATION 14", "9.1.43i", associated, onlyNamed, nil},
	0x04: {"SYSTEM INFORMATION 9", "9.1.43", common, onlyNamed, nil},
	0x0a: {"PARTIAL RELEASE", "9.1.26", down, onlyNamed, nil},
	0x0f: {"PARTIAL RELEASE COMPLETE", "9.1.27", up, onlyNamed, nil},
	0x14: {"FREQUENCY REDEFINITION", "9.1.13", down, onlyNamed, nil},
	0x30: {"CONFIGURATION CHANGE COMMAND", "9.1.12b", down, onlyNamed, nil},
	0x31: {"CONFIGURATION CHANGE ACKNOWLEDGE", "9.1.12c", up, onlyNamed, nil},
	0x33: {"CONFIGURATION CHANGE REJECT", "9.1.12d", up, onlyNamed, nil},
	0x34: {"GPRS SUSPENSION REQUEST", "9.1.13b", up, onlyNamed, nil},
	0x36: {"EXTENDED MEASUREMENT REPORT", "9.1.52", up | l3.OnSACCH, onlyNamed, nil},
	0x37: {"EXTENDED MEASUREMENT ORDER", "9.1.51", associated, onlyNamed, nil},
	0x38: {"APPLICATION INFORMATION", "9.1.53", bothWays, onlyNamed, nil},
	0x3b: {"ADDITIONAL ASSIGNMENT", "9.1.1", down, onlyNamed, nil},
	0x3d: {"SYSTEM INFORMATION 16", "9.1.43d", common, onlyNamed, nil},
	0x3e: {"SYSTEM INFORMATION 17", "9.1.43e", common, onlyNamed, nil},
	0x40: {"SYSTEM INFORMATION 18", "9.1.43g", common, onlyNamed, nil},
	0x41: {"SYSTEM INFORMATION 19", "9.1.43f", common, onlyNamed, nil},
	0x42: {"SYSTEM INFORMATION 20", "9.1.43h", common, onlyNamed, nil},
	0x43: {"SYSTEM INFORMATION 15", "9.1.43j", common, onlyNamed, nil},
	0x44: {"SYSTEM INFORMATION 13alt", "9.1.43k", common, onlyNamed, nil},
	0x45: {"SYSTEM INFORMATION 2n", "9.1.34b", common, onlyNamed, nil},
	0x46: {"SYSTEM INFORMATION 21", "9.1.43m", common, onlyNamed, nil},
	0x47: {"SYSTEM INFORMATION 22", "9.1.43n", common, onlyNamed, nil},
	0x48: {"DTM ASSIGNMENT FAILURE", "9.1.12f", up, onlyNamed, nil},
	0x49: {"DTM REJECT", "9.1.12h", down, onlyNamed, nil},
	0x4a: {"DTM REQUEST", "9.1.12i", up, onlyNamed, nil},
	0x4b: {"PACKET ASSIGNMENT", "9.1.21f", down, onlyNamed, nil},
	0x4c: {"DTM ASSIGNMENT COMMAND", "9.1.12e", down, onlyNamed, nil},
	0x4d: {"DTM INFORMATION", "9.1.12g", bothWays, onlyNamed, nil},
	0x4e: {"PACKET NOTIFICATION", "9.1.21g", down, onlyNamed, nil},
	0x4f: {"SYSTEM INFORMATION 23", "9.1.43o", common, onlyNamed, nil},
	0x60: {"UTRAN CLASSMARK CHANGE", "9.1.11a", up, onlyNamed, nil},
	0x62: {"CDMA2000 CLASSMARK CHANGE", "9.1.11b", up, onlyNamed, nil},
	0x63: {"INTER SYSTEM TO UTRAN HANDOVER COMMAND", "9.1.15a", down, onlyNamed, nil},
	0x64: {"INTER SYSTEM TO CDMA2000 HANDOVER COMMAND", "9.1.15b", down, onlyNamed, nil},
	0x65: {"GERAN IU MODE CLASSMARK CHANGE", "9.1.11d", up, onlyNamed, nil},
	0x69: {"IMMEDIATE PACKET ASSIGNMENT", "9.1.18b", common, onlyNamed, nil},
}

// body is the grammar of a type that serves several messages.
func body[T any, P interface {
	*T
	Code(*l3.Coder, MessageType)
}](c *l3.Coder, kind MessageType) {
	P(new(T)).Code(c, kind)
}

// elements returns the grammar of a message that is a sequence of elements.
func elements(all ...l3.Grammar) func(*l3.Coder, MessageType) {
	return func(c *l3.Coder, _ MessageType) {
		for _, code := range all {
			code(c)
		}
	}
}

func unexplained(c *l3.Coder) { c.Opaque("rest octets", c.Left(), "not explained") }

func onlyNamed(c *l3.Coder, _ MessageType) { c.Opaque("contents", c.Left(), "not explained") }
