package bcc

import (
	"bytes"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

var toCaller = Transaction{Reply: true}

// The octets are worked out from the tables of clauses 8 and 9.
var vectors = map[string]Message{
	"01 31 20 033319a2 05f412345678 0000257a":       {Type: ImmediateSetup, Station: testStation, Reference: 299, Priority: Priority0},
	"61 31 70 03000000 080910100000000010 00002560": {Type: ImmediateSetup, Transaction: Transaction{Value: 6}, Station: Station{KeySequence: 7, Identity: testIMSI}, Reference: 299},
	"01 3b 20 033319a2 12345678 00002560 00000023a3": { // annex A
		Type: ImmediateSetup2, Station: testStation, Reference: 299, OTDI: octets("04 30 30 30 30 30 30 30 30 39 31 32 33"),
	},
	"01 32 00002572 7e03044869": {Type: Setup, Reference: 299, Priority: Priority4, OTDI: OTDI("\x04Hi")},
	"81 33 bebc1ffe 01":         {Type: Connect, Transaction: toCaller, Reference: 99999999, Priority: PriorityA, Originator: true},
	"81 34 01 94":               {Type: Termination, Transaction: toCaller, Cause: CauseBusy},
	"01 35 00002560":            {Type: TerminationRequest, Reference: 299},
	"81 36 01 98":               {Type: TerminationReject, Transaction: toCaller, Cause: CauseCallMaintained},
	"01 38 02 e137":             {Type: Status, Cause: CauseUnknownType, Diagnostics: []byte{0x37}},
	"01 38 01 9e a6 b1":         {Type: Status, Cause: CauseStatusResponse, State: new(ConnectionPending), Attributes: &Attributes{Originator: true}},
	"81 39 1705f412345678":      {Type: GetStatus, Transaction: toCaller, Destination: testStation.Identity},
	"81 3a 0a":                  {Type: SetParameter, Transaction: toCaller, Attributes: &Attributes{DownlinkAttached: true, Communicating: true}},
}

func TestVectors(t *testing.T) {
	for digits, m := range vectors {
		if got, err := m.AppendBinary([]byte{0xff}); err != nil || !bytes.Equal(got, octets("ff "+digits)) {
			t.Errorf("%v is encoded as %x, %v; want %s", m, got, err, digits)
		}
		if got, err := Decode(octets(digits)); err != nil || !reflect.DeepEqual(got, m) {
			t.Errorf("%s is decoded as %v, %v; want %v", digits, got, err, m)
		}
	}
}

func TestCallStateCodes(t *testing.T) {
	for code, name := range strings.Fields("U0 U1 U2 U3 U4 U5 U0.p U6") {
		if got := must(Decode([]byte{0x01, 0x38, 1, 0x9e, 0xa0 | byte(code)})).State; got.String() != name {
			t.Errorf("%d is %v, want %s", code, got, name)
		}
	}
}

func TestDecodePassesOver(t *testing.T) {
	for what, c := range map[string]struct{ given, same string }{
		"spare bits of the reference": {"01 35 0000256f", "01 35 00002560"},
		"spare half octets":           {"81 33 00002573 fe", "81 33 00002572 00"},
		"an unmarked last cause part": {"81 34 01 14", "81 34 01 94"},
		"a cause of several parts":    {"81 34 03 14 91 aa", "81 34 02 80 aa"},
		"unknown elements":            {"01 38 019e c1 5501a1 a2", "01 38 019e a2"},
		"an element out of sequence":  {"01 38 019e bf a2", "01 38 019e bf"},
		"a repeated element":          {"01 38 019e a2 a1 bf b0", "01 38 019e a2 bf"},
		"a reserved state":            {"01 38 019e a8 bf", "01 38 019e bf"},
		"an empty option":             {"01 32 00002560 7e00", "01 32 00002560"},
		"an option cut short":         {"01 32 00002560 7e0504", "01 32 00002560"},
		"a reserved kind of identity": {"81 39 170107", "81 39"},
		"excess text":                 {"01 32 00002560 7e22 04*34", "01 32 00002560 7e21 04*33"},
		"excess identity":             {"81 39 1706f41234567800", "81 39 1705f412345678"},
	} {
		if got, err := Decode(octets(c.given)); err != nil || !reflect.DeepEqual(got, must(Decode(octets(c.same)))) {
			t.Errorf("%s: %v, %v", what, got, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	for digits, want := range map[string]string{
		"05 24":                             "protocol discriminator 5",
		"01 37":                             "0x37 is no BCC message type",
		"81 74 0190":                        "0x74 is no BCC message type",
		"01 31 20 023319 0109 00002560":     "no valid classmark 2",
		"01 31 20 033319a2 02f412 00002560": "no valid mobile identity",
		"01 3b 20 033319a2 12345678 00002560 e8d4a51000": "no valid compressed otdi", // 10^12
	} {
		if _, err := Decode(octets(digits)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: %v, want %q", digits, err, want)
		}
	}
}

func TestEncodeRefuses(t *testing.T) {
	for want, m := range map[string]Message{
		"no BCC message type":       {},
		"identifier 8 does not fit": {Type: GetStatus, Transaction: Transaction{Value: 8}},
		"27 bits":                   {Type: Connect, Reference: 1 << 27},
		"cause 128":                 {Type: Termination, Cause: 128},
		"at most 246":               {Type: Termination, Diagnostics: make([]byte, 247)},
		"at most 251":               {Type: Status, Diagnostics: make([]byte, 246), State: new(Null), Attributes: &speaking},
		"not a state":               {Type: Status, State: new(State(8))},
		"attributes are missing":    {Type: SetParameter},
		"at most 32":                {Type: Setup, OTDI: make(OTDI, 34)},
		"sequence number 8":         {Type: ImmediateSetup, Station: Station{KeySequence: 8}},
		"no valid mobile identity":  {Type: ImmediateSetup},
	} {
		if got, err := m.AppendBinary([]byte{1}); !strings.Contains(fmt.Sprint(err), want) || len(got) != 1 {
			t.Errorf("%v: %x, %v; want %q", m, got, err, want)
		}
	}
}

func TestIMSI(t *testing.T) {
	for digits, want := range map[string]Identity{
		"001010000000001": testIMSI, "26201234": octets("21 26 10 32 f4"), "12345": nil, "1234567890123456": nil, "00101x": nil,
	} {
		if got, err := IMSI(digits); !bytes.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("IMSI(%q) = %x, %v", digits, got, err)
		}
	}
}

// messages generates valid messages, with only the fields of their type.
var messages = rapid.Custom(func(t *rapid.T) Message {
	upTo := func(n int) int { return rapid.IntRange(0, n).Draw(t, "number") }
	flag := func() bool { return upTo(1) == 1 }
	some := func(n int) []byte {
		return append([]byte(nil), rapid.SliceOfN(rapid.Byte(), 0, n).Draw(t, "octets")...)
	}
	m := Message{
		Type:        rapid.SampledFrom(slices.Sorted(maps.Keys(layouts))).Draw(t, "type"),
		Transaction: Transaction{uint8(upTo(7)), flag()},
	}
	is := func(types ...MessageType) bool { return slices.Contains(types, m.Type) }
	identity := TMSI(rapid.Uint32().Draw(t, "TMSI"))
	if !is(ImmediateSetup2) && flag() {
		identity = must(IMSI(rapid.StringMatching(`[0-9]{6,15}`).Draw(t, "IMSI")))
	}
	if is(Setup, ImmediateSetup, ImmediateSetup2, Connect, TerminationRequest) {
		m.Reference, m.Priority, m.Originator = Reference(upTo(maxReference)), Priority(upTo(7)), is(Connect) && flag()
	}
	if is(ImmediateSetup, ImmediateSetup2) {
		m.Station = Station{uint8(upTo(7)), [3]byte{byte(upTo(255)), byte(upTo(255)), byte(upTo(255))}, identity}
	}
	if is(Status, Termination, TerminationReject) {
		m.Cause, m.Diagnostics = Cause(upTo(127)), some(245)
	}
	if is(SetParameter) || is(Status) && flag() {
		m.Attributes = &Attributes{flag(), flag(), flag(), flag()}
	}
	switch {
	case is(Setup):
		m.OTDI = some(33)
	case is(ImmediateSetup2):
		m.OTDI = must(TextOTDI(rapid.StringMatching(`[0-9]{12}`).Draw(t, "digits")))
	case is(Status) && flag():
		m.State = new(State(upTo(7)))
	case is(GetStatus) && flag():
		m.Destination = identity
	}
	return m
})

func TestRoundTrip(t *testing.T) {
	for seed := range 3000 {
		m := messages.Example(seed)
		data := must(m.AppendBinary(nil))
		got, err := Decode(data)
		clear(data) // the message must not share them
		if err != nil || !reflect.DeepEqual(got, m) {
			t.Fatalf("seed %d: %v comes back as %v, %v", seed, m, got, err)
		}
	}
}

func TestACutMessageLosesOnlyOptions(t *testing.T) {
	for seed := range 300 {
		m := messages.Example(seed)
		data := must(m.AppendBinary(nil))
		if len(layouts[m.Type].Optional) > 0 {
			m.OTDI, m.Destination, m.State, m.Attributes = nil, nil, nil, nil
		}
		imperative := len(must(m.AppendBinary(nil)))
		for n := range data {
			if _, err := Decode(data[:n:n]); (err != nil) != (n < imperative) {
				t.Fatalf("%x, cut to %d octets: %v", data, n, err)
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	for digits := range vectors {
		f.Add(octets(digits))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Decode(data)
		if err != nil || len(data) > maxOctets {
			return
		}
		if again := must(Decode(must(m.AppendBinary(nil)))); !reflect.DeepEqual(again, m) {
			t.Errorf("%v comes back as %v", m, again)
		}
		if text := m.String(); strings.ContainsFunc(text, func(r rune) bool { return r < ' ' }) {
			t.Errorf("%q holds a control character", text)
		}
	})
}
