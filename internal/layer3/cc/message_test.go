package cc

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"vbs-ms/internal/testkit/l3test"
)

var (
	hello = []byte("\x04hi")
	// userUserService: service 1, required; and its result (TS 24.080).
	invoke = octets("a10e 020101 020176 3006 800101 8101ff")
	result = octets("a203 020101")
)

// A sample is a message, and what tshark must find in it.
type sample struct {
	message Message
	reading []string
}

func up(t Type, m Message, reading ...string) sample {
	m.Type = t
	return sample{m, reading}
}

func down(t Type, m Message, reading ...string) sample {
	m.Direction = Downlink
	return up(t, m, reading...)
}

var samples = []sample{
	up(Setup, Message{Transaction: 2, Bearer: speechBearer(), Called: must(ParseNumber("+49 30-12*#")), Facility: invoke,
		UserUser: hello, SSVersion: []byte{1}, Capabilities: ownCapabilities()},
		"Setup (0x05)", "TIO: 2", "allocated by sender", "Full rate support only", "capability: Speech", "International Number",
		"BCD Number: 493012*#", "userUserService", "uUS1", "uUS-Required: True", "IA5 characters", "SS-Protocol version 3", "DTMF"),
	down(Setup, Message{Transaction: Terminating | 6, Bearer: speechBearer(), Progress: 3, HasSignal: true, Signal: 7,
		Calling: must(ParseNumber("555")), Called: must(ParseNumber("12")), HighLayer: octets("9181"), Priority: 6},
		"TIO: 6", "allocated by sender", "Origination address", "call waiting tone on", "Calling Party BCD Number: 555",
		"Called Party BCD Number: 12", "identification: Telephony", "priority level B"),
	down(Setup, Message{Bearer: speechBearer(), SecondBearer: octets("a3"), Calling: Number{Withheld: true}}, "Presentation restricted", "Circular"),
	up(EmergencySetup, Message{Bearer: speechBearer()}, "Emergency Setup"),
	down(CallProceeding, Message{Facility: result, Progress: 64, Priority: 1}, "Call Proceeding", "allocated by receiver", "Queueing", "level 4"),
	up(CallConfirmed, Message{Bearer: speechBearer(), Cause: UserBusy, Capabilities: ownCapabilities()}, "Call Confirmed", "(17) User busy"),
	up(Alerting, Message{Facility: result, UserUser: hello}, "Alerting", "returnResultLast", "IA5"),
	down(Alerting, Message{Progress: InBand, UserUser: octets("0001")}, "In-band information", "User specific protocol"),
	up(Connect, Message{Facility: result, UserUser: hello}, "Connect (0x07)", "invokeID: 1"),
	down(Connect, Message{Connected: must(ParseNumber("777")), UserUser: hello}, "777"),
	up(ConnectAcknowledge, Message{}, "Connect Acknowledge"),
	down(Progress, Message{Progress: 32, UserUser: hello}, "Progress (0x03)", "end-to-end PLMN/ISDN", "IA5"),
	up(Disconnect, Message{Cause: NormalClearing, UserUser: hello}, "Disconnect", "(16) Normal call clearing", "Location: User", "GSM PLMN"),
	down(Disconnect, Message{Cause: FacilityRejected, Location: AtRemoteNetwork, Facility: result},
		"(29) Facility rejected", "Public network serving the remote user"),
	up(Release, Message{Cause: NormalClearing, SecondCause: TimerExpiry, UserUser: hello}, "Release (0x2d)", "(102) Recovery on timer expiry"),
	down(ReleaseComplete, Message{Cause: IncompatibleDestination, UserUser: hello}, "Release Complete", "(88) Incompatible destination", "IA5"),
	up(StatusEnquiry, Message{}, "Status Enquiry"),
	down(Status, Message{Cause: StatusResponse, State: ConnectIndication}, "Status (0x3d)", "(30) Response to STATUS ENQUIRY", "N28"),
	down(Notify, Message{Notification: 1}, "Notify", "User resumed"),
	up(Facility, Message{Facility: invoke, SSVersion: []byte{1}}, "Facility (0x3a)", "userUserService"),
	up(UserInformation, Message{UserUser: slices.Concat(hello[:1], bytes.Repeat([]byte("x"), MaxUserData)), MoreData: true},
		"User Information (0x10)", "More Data", "IA5"),
	down(CongestionControl, Message{Congestion: ReceiverNotReady, Cause: AccessInformationDiscarded},
		"Congestion Control", "Receiver not ready", "(43) Access information discarded"),
	down(Modify, Message{Bearer: speechBearer()}, "Modify (0x17)"),
	up(ModifyComplete, Message{Bearer: speechBearer()}, "Modify Complete"),
	up(ModifyReject, Message{Bearer: speechBearer(), Cause: BearerNotAvailable}, "Modify Reject", "(58)"),
	up(Hold, Message{}, "Hold (0x18)"),
	down(HoldReject, Message{Cause: FacilityNotImplemented}, "Hold Reject", "(69)"),
	up(Retrieve, Message{}, "Retrieve (0x1c)"),
	down(RetrieveReject, Message{Cause: FacilityNotImplemented}, "Retrieve Reject", "(69)"),
	up(StartDTMF, Message{Key: '#'}, "Start DTMF (0x35)", "'#'"),
	down(StartDTMFReject, Message{Cause: ServiceNotAvailable}, "Start DTMF Reject", "(63)"),
	up(StopDTMF, Message{}, "Stop DTMF (0x31)"),
	down(StopDTMFAcknowledge, Message{}, "Stop DTMF Acknowledge"),
}

func TestEveryTypeSurvivesTheAir(t *testing.T) {
	seen := map[Type]bool{}
	for _, s := range samples {
		seen[s.message.Type] = true
		data := must(s.message.AppendBinary(nil))
		data[1] |= 0xc0 // the send sequence number
		got, err := Decode(data, s.message.Direction)
		clear(data)
		if err != nil || !reflect.DeepEqual(got, s.message) {
			t.Errorf("%v became %v: %v", s.message, got, err)
		}
	}
	if len(seen) != len(layouts) {
		t.Errorf("%d of %d types have a sample", len(seen), len(layouts))
	}
}

func TestTsharkReadsEveryType(t *testing.T) {
	messages := [][]byte{RefuseForeign(octets("2b3b 1c08 a106 020105 02013c"))}
	readings := [][]string{{"Release Complete", "TIO: 2", "(29) Facility rejected", "derivable: 5", "unrecognizedOperation"}}
	for _, s := range samples {
		messages, readings = append(messages, must(s.message.AppendBinary(nil))), append(readings, s.reading)
	}
	var blocks [][]byte
	var lastBlock []int
	for _, message := range messages {
		segments := slices.Collect(slices.Chunk(message, 20))
		for i, segment := range segments { // I frames
			more := min(len(segments)-1-i, 1)
			blocks = append(blocks, l3test.Block(fmt.Sprintf("03%02x%02x%x", len(blocks)%8<<1, len(segment)<<2|more<<1|1, segment)))
		}
		lastBlock = append(lastBlock, len(blocks)-1)
	}
	packets := l3test.Dissect(t, l3test.FACCH, blocks)
	for i, at := range lastBlock {
		if missing := packets[at].Lacks(readings[i]...); missing != nil {
			t.Errorf("%x: no %q in\n%v", messages[i], missing, packets[at])
		}
		for name, field := range packets[at] {
			if strings.HasPrefix(name, "_ws.") || strings.Contains(name, "extraneous") {
				t.Errorf("%x: %s", messages[i], field.Text)
			}
		}
	}
}

func TestWhatCannotBeCoded(t *testing.T) {
	setup := func(m Message) Message { m.Type, m.Direction = Setup, Downlink; return m }
	for want, m := range map[string]Message{
		"has 33 octets of data, and the limit is 32":   setup(Message{UserUser: make([]byte, 34)}),
		"has 129 octets of data, and the limit is 128": {Type: Connect, UserUser: make([]byte, 130)},
		"has 252 octets, and the limit is 251":         {Type: Facility, Facility: make([]byte, 249)},
		"has 21 digits, and the limit is 20":           setup(Message{Calling: Number{Digits: strings.Repeat("1", 21)}}),
		`"1x2"`:                                        setup(Message{Called: Number{Digits: "1x2"}}),
		"priority element is 8":                        setup(Message{Priority: 8}),
		"cause element is missing":                     {Type: Disconnect},
		"cause element 128":                            {Type: Disconnect, Cause: 128},
		"reserved":                                     {Type: CongestionControl, Direction: Downlink, Congestion: 1},
		"no such message in this direction":            {Type: Progress, Progress: 1},
		"no transaction 7":                             {Type: Connect, Transaction: 7},
	} {
		if got, err := m.AppendBinary([]byte{1}); err == nil || !strings.Contains(err.Error(), want) || len(got) != 1 {
			t.Errorf("got %x and %v, want %q", got, err, want)
		}
	}
	if _, err := setup(Message{UserUser: make([]byte, 1+MaxSetupUserData)}).AppendBinary(nil); err != nil {
		t.Error(err)
	}
}

func TestOddButSoundMessages(t *testing.T) {
	for text, want := range map[string]string{
		"8310 05 040a1bff22":            `USER INFORMATION mo0 user-user=04:"\n\x1b\xff\""`,
		"8325 03 028091":                "DISCONNECT mo0 cause=17",  // Q.931, with octet 3a
		"8325 02 c291":                  "DISCONNECT mo0 cause=127", // a national standard
		"8325 02 e280":                  "DISCONNECT mo0 cause=31",
		"8301 1e028288":                 "ALERTING mo0 progress=127",
		"8301 9e 1c01a1 7e0100":         "ALERTING mo0 user-user=00:", // a shift for one element
		"8301 96 0500 7e0100":           "ALERTING mo0",               // and for all
		"832d 0802e290 0802e2e6 0801e2": "RELEASE mo0 cause=16 cause2=102",
		"0305 5c0381f121 5e0281a1":      "SETUP mt0 called=1*", // an end mark within the calling number
		"0305 5c0201a3":                 "SETUP mt0 calling=withheld",
		"0305 1c00 3401 5c028121 3405":  "SETUP mt0 facility= signal=1 calling=12",
	} {
		if m, err := Decode(octets(text), Downlink); err != nil || m.String() != want {
			t.Errorf("%s: %v: %v", text, m, err)
		}
	}
}

func TestParseNumber(t *testing.T) {
	longest := strings.Repeat("1", MaxDigits)
	for text, want := range map[string]string{
		" +49 30-123": "+4930123", "*31#5": "*31#5", longest: longest,
		longest + "1": "the number has 81 digits, and the limit is 80",
		"+ -":         "the number has no digits",
		"1+2":         `the number has '+' in it: use digits, * and #, with + only at the start`,
		"1\x1b":       `the number has '\x1b' in it: use digits, * and #, with + only at the start`,
	} {
		number, err := ParseNumber(text)
		if got := number.String(); err == nil && got != want || err != nil && err.Error() != want {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
}

func TestAnUnknownCauseCountsAsTheLastOfItsClass(t *testing.T) {
	for c, as := range map[Cause]Cause{2: 31, 23: 31, 33: 47, 90: 95, 112: 127, 255: 127} {
		if c.Name() != causeNames[as] {
			t.Error(c)
		}
	}
}

func TestRefuseForeign(t *testing.T) {
	for message, want := range map[string]string{
		"0b3b 1c08 a106 020105 02013c":   "8b2a 0802e09d 1c08 a406 020105 810101",
		"1b3b 1c09 a18106 020107 02013d": "9b2a 0802e09d 1c08 a406 020107 810101",
		"0b3b 1c02 a184":                 "8b2a 0802e09d",
		"0b3b":                           "8b2a 0802e0e0",
		"8b3a 00":                        "0b2a 0802e0d1",
		"0b01":                           "8b2a 0802e0e1",
		"0b2a":                           "",
		"8b3b 1c00":                      "",
		"7b3b 1c00":                      "",
		"0901 00":                        "",
		"0b":                             "",
	} {
		if got := RefuseForeign(octets(message)); !bytes.Equal(got, octets(want)) {
			t.Errorf("%s: %x", message, got)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, s := range samples {
		f.Add(must(s.message.AppendBinary(nil)), s.message.Direction == Downlink)
	}
	f.Add(octets("0b3b 1c09 a18106 020107 02013d"), true)
	f.Fuzz(func(t *testing.T, data []byte, downlink bool) {
		if answer := RefuseForeign(data); answer != nil && RefuseForeign(answer) != nil {
			t.Errorf("%x is answered in turn", answer)
		}
		m, err := Decode(data, map[bool]Direction{true: Downlink}[downlink])
		if strings.ContainsFunc(m.String(), func(r rune) bool { return r < ' ' || r > '~' }) {
			t.Errorf("%q is not plain text", m)
		}
		coded, tooLong := m.AppendBinary(nil)
		if err != nil || tooLong != nil {
			return
		}
		if again, err := Decode(coded, m.Direction); err != nil || !bytes.Equal(must(again.AppendBinary(nil)), coded) {
			t.Errorf("%v became %v: %v", m, again, err)
		}
	})
}
