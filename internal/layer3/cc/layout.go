package cc

import "vbs-ms/internal/layer3/l3"

const ts, bothWays = l3.TS24008, l3.Up | l3.Down

type (
	layout l3.Layout[Message]
	part   = l3.Part[Message]
	parts  = []part
)

// Elements that are not listed are skipped: none of them is "comprehension required".
var layouts = map[Type]layout{
	Alerting:       {"ALERTING", ts + "9.3.1", bothWays, nil, parts{facility, progress, userUser, ssVersion}},
	CallConfirmed:  {"CALL CONFIRMED", ts + "9.3.2", l3.Up, nil, parts{repeat, bearer, secondBearer, cause, capabilities}},
	CallProceeding: {"CALL PROCEEDING", ts + "9.3.3", l3.Down, nil, parts{repeat, bearer, secondBearer, facility, progress, priority}},
	Connect:        {"CONNECT", ts + "9.3.5", bothWays, nil, parts{facility, progress, connected, userUser, ssVersion}},
	EmergencySetup: {"EMERGENCY SETUP", ts + "9.3.8", l3.Up, nil, parts{bearer}},
	Progress:       {"PROGRESS", ts + "9.3.17", l3.Down, parts{progress}, parts{userUser}},
	Setup: {"SETUP", ts + "9.3.23", bothWays, nil,
		parts{repeat, bearer, secondBearer, facility, progress, signal, calling, called, highLayer, userUser, priority, ssVersion, capabilities}},
	ConnectAcknowledge: {"CONNECT ACKNOWLEDGE", ts + "9.3.6", bothWays, nil, parts{}},

	Disconnect:      {"DISCONNECT", ts + "9.3.7", bothWays, parts{cause}, parts{facility, progress, userUser, ssVersion}},
	Release:         {"RELEASE", ts + "9.3.18", bothWays, nil, parts{cause, secondCause, facility, userUser, ssVersion}},
	ReleaseComplete: {"RELEASE COMPLETE", ts + "9.3.19", bothWays, nil, parts{cause, facility, userUser, ssVersion}},

	CongestionControl: {"CONGESTION CONTROL", ts + "9.3.4", l3.Down, parts{congestion}, parts{cause}},
	Facility:          {"FACILITY", ts + "9.3.9", bothWays, parts{facility}, parts{ssVersion}},
	Notify:            {"NOTIFY", ts + "9.3.16", bothWays, parts{notification}, parts{}},
	Status:            {"STATUS", ts + "9.3.27", bothWays, parts{cause, callState}, parts{}},
	StatusEnquiry:     {"STATUS ENQUIRY", ts + "9.3.28", bothWays, nil, parts{}},
	UserInformation:   {"USER INFORMATION", ts + "9.3.31", bothWays, parts{userUser}, parts{moreData}},

	Modify:              {"MODIFY", ts + "9.3.13", bothWays, parts{bearer}, parts{}},
	ModifyComplete:      {"MODIFY COMPLETE", ts + "9.3.14", bothWays, parts{bearer}, parts{}},
	ModifyReject:        {"MODIFY REJECT", ts + "9.3.15", bothWays, parts{bearer, cause}, parts{}},
	Hold:                {"HOLD", ts + "9.3.10", l3.Up, nil, parts{}},
	HoldReject:          {"HOLD REJECT", ts + "9.3.12", l3.Down, parts{cause}, parts{}},
	Retrieve:            {"RETRIEVE", ts + "9.3.20", l3.Up, nil, parts{}},
	RetrieveReject:      {"RETRIEVE REJECT", ts + "9.3.22", l3.Down, parts{cause}, parts{}},
	StartDTMF:           {"START DTMF", ts + "9.3.24", l3.Up, nil, parts{keypad}},
	StartDTMFReject:     {"START DTMF REJECT", ts + "9.3.26", l3.Down, parts{cause}, parts{}},
	StopDTMF:            {"STOP DTMF", ts + "9.3.29", l3.Up, nil, parts{}},
	StopDTMFAcknowledge: {"STOP DTMF ACKNOWLEDGE", ts + "9.3.30", l3.Down, nil, parts{}},
}

// requiredOfMobile has the elements that are mandatory although they have an identifier.
var requiredOfMobile = map[Type]parts{Setup: {bearer, called}, StartDTMF: {keypad}}

func (m *Message) required() parts {
	if m.Direction == Uplink {
		return requiredOfMobile[m.Type]
	}
	return nil
}

// layout returns false if there is no such message in its direction.
func (m *Message) layout() (l3.Layout[Message], bool) {
	l := l3.Layout[Message](layouts[m.Type])
	return l, m.Direction == Uplink && l.Route&l3.Up != 0 || m.Direction == Downlink && l.Route&l3.Down != 0
}

// Outline returns that of the message, whether or not it is sent in this direction, or nil if there is none.
func (t Type) Outline(d Direction) *l3.Outline {
	return l3.Layout[Message](layouts[t]).Outline(Message{Type: t, Direction: d})
}
