package explain

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode"

	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/testkit/l3test"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// find returns the fields with a name, in their order.
func find(fields []*Field, name string) (found []*Field) {
	for _, f := range fields {
		if f.Name == name && (f.Value != nil || find(f.Fields, name) == nil) {
			found = append(found, f)
		}
		found = append(found, find(f.Fields, name)...)
	}
	return found
}

// value returns that of the first field with a name, or 0.
func value(fields []*Field, name string) int {
	for _, f := range find(fields, name) {
		if f.Value != nil {
			return int(*f.Value)
		}
	}
	return 0
}

func words(fields []*Field, name string) string {
	if found := find(fields, name); found != nil {
		return found[0].Meaning
	}
	return ""
}

func binaryOf(width, v int) string { return fmt.Sprintf("%0*b", width, v) }

var (
	cipheredCall = binaryOf(27, 299) + "0 1 111 0011"
	onChannel    = "1 00001 011 111 0 00" + binaryOf(10, 960) + "0"
)

// Each sample is read without help. Its lines must come in this order.
var samples = []struct {
	data  []byte
	lines string
}{
	{l3test.Block("01 06 20", "1 10 1", cipheredCall, onChannel, "0 H 1 11 0 1 0 1", binaryOf(36, 0xabc), "0 H 1 1 0 1 1 1 1 0101 0 1 1 0"),
		`NOTIFICATION/NCH 299|BCCH or CCCH|NLN = 2|reference = 299|acknowledgement = 1: required|priority = 7: level A|key = 3|TCH/FS|timeslot = 3|` +
			`ARFCN = 960|CELL_GLOBAL_COUNT = 3|first|0x0000000abc|emergency mode = 1|on the group channel|AMR configuration = 5|confidentiality = 1|padding`},
	{l3test.Block("04", "0", cipheredCall, "0 H 1 10 1 0 H L H 0 1 01 0"),
		`NOTIFICATION/FACCH 299|SDCCH or FACCH|CELL_GLOBAL_COUNT = 2|B22_COUNT = 1|on the RACH|emergency mode: yes|paging cause = 1|padding`},
	{l3test.Block("15 06 21 00 01 f0", "LLL H", cipheredCall, "0 L H H 1 01 10", binaryOf(36, 5), "0 L L H 1 0"),
		`PAGING REQUEST 1 299|indication 2: packet paging|CELL_GLOBAL_COUNT = 2|VSTK_RAND|circuit switched = 1|padding`},
	{l3test.Block("31 06 22 10 01020304 05060708", "H 10 L L H 110 L"), `PAGING REQUEST 2|0x05060708|channel needed 3 = 2|priority 2 = 6: level B|padding`},
	{l3test.Block("4d 06 24 00 01020304 05060708 090a0b0c 0d0e0f10", "L H 01 1"), `PAGING REQUEST 3|0x0d0e0f10|NLN = 1|NLN status = 1|padding`},
	{l3test.Block("01 73 01"), `UA|from the network|P/F = 1|frame type = 3: UA`},
	{l3test.Block("03 03 01"), `fill frame|SDCCH or FACCH`},
	{l3test.Block("01 41 01"), `RR|the other direction fits too|N(R) = 2`},
	{l3test.Block("01 3f 35 05 24 7a 03 53 1c 82 05 f4 01020304"), `CM SERVICE REQUEST|from the mobile|SABM|no key|voice broadcast call|TMSI 0x01020304`},
	{l3test.Block("01 00 53 03 05 04 01 a0 5e 03 81 02 20 7e 20 04 61 62 63 64 65 66 67"), `SETUP|from the mobile|2002|"abcdefg"|goes on in the next I frame`},
	{l3test.Block("01 00 53 01 32 00 00 25 7a 7e 20 04 61 62 63 64 65 66 67 68 69 6a 6b"), `SETUP|priority = 5: level 0|"abcdefghijk"`},
	{must(ParseHex("03 3a 10 a1 0e 020101 020176 3006 800103 8101ff")), `FACILITY|invoke 1 UUS3 required|userUserService|UUS3|uUS-Required = 255: yes`},
	{must(ParseHex("83 3a 17 a280 020102 0000 a306 020101 020179 a406 020105 810101")), `result 2|end of contents|121: rejectedByUser|invoke problem = 1: unrecognized operation`},
	{must(ParseHex("03 10 05 04 1b 5b 0a ff a0")), `USER INFORMATION|"\x1b[\n\xff"|more data`},
	{must(ParseHex("83 25 04 02 01 81 91")), `DISCONNECT|recommendation|cause = 17: user busy`},
	{must(ParseHex("05 32 43 05 90 00 1b 20 2e")), `MM INFORMATION|"\x1b\u202e"`},
	{must(ParseHex("01 78 01 9e a2 bf")), `STATUS|from the mobile (assumed).|response to GET STATUS|U2|originator = 1`},
	{slices.Concat(must(ParseHex("4500004300000000401100007f0000017f000001 12791279002f0000 02040102 43c0 c414 00000100 09000000")), l3test.Block("01 53 01")),
		`DISC|GSMTAP packet (assumed), from the mobile.|headers up to UDP|ARFCN = 960|-60 dB|frame number = 256|FACCH/F`},
}

func TestSamples(t *testing.T) {
	for _, s := range samples {
		e := Explain(s.data, "", "")
		text := e.String()
		for line := range strings.SplitSeq(s.lines, "|") {
			var found bool
			_, text, found = strings.Cut(text, line)
			if !found || e.Fault != nil {
				t.Errorf("%q is lacking; fault %v\n%v", line, e.Fault, e)
				break
			}
		}
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		"06":                            "at octet 2, bit 8: message type is cut short",
		"06 20 46 6a":                   "at octet 3, bit 6: reference is cut short: it has 14 of 27 bits",
		"59 06 1b 00 01 00":             "at octet 6, bit 8: network is cut short",
		"06 0d":                         "at octet 3, bit 8: RR cause is missing",
		"06 77 00":                      "at octet 2, bit 8: unknown message: type 0x77 of radio resource management",
		"09 01 00":                      "protocol 9 (short messages) is none of",
		"01 32 00 00 25 70":             "a receiver refuses it: SETUP",
		"01 32 00 00 25 7a 7e 05 04 61": "its value has 16 of 40 bits",
		"03 3a 08 a106 020105 020176":   "at octet 4, bit 8: UUS rejects the component: invoke 5 (mistyped parameter)",
		"03 3a 03 a1 09 02":             "the invoke is cut short",
		fmt.Sprintf("%x", l3test.Block("03 02 0d 6c 6c 6f")): "may be a later segment",
	} {
		if e := Explain(must(ParseHex(text)), "", ""); e.Fault == nil || !strings.Contains(e.Fault.Error(), want) {
			t.Errorf("%s: %v, want %q\n%v", text, e.Fault, want, e)
		}
	}
}

func TestParseHex(t *testing.T) {
	const sixteen = "00 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f"
	const long = "000102030405060708090a0b0c0d0e0f6162"
	for text, want := range map[string]string{
		"060D00": "060d00", " 06:0d:00\r\n": "060d00", "{0x6, 0X0d,0x00}": "060d00", `"\x06\x0d\x00"`: "060d00", "0x060d 00": "060d00",
		"0000   " + sixteen + "   ........ab cd\r\n0010   61 62         ab\r\n": long,
		"0000 " + sixteen + " 0010 61 62":                                       long,
		"0000 " + sixteen + "\n0020 61":                                         "does not go on at offset 0010",
		"06 0":                                                                  "odd number",
		"06 \x1bg":                                                              `"\x1bg" is not hexadecimal`,
		" ":                                                                     "no hexadecimal digits",
		strings.Repeat("00", MaxOctets+1):                                       "the limit is 512",
	} {
		data, err := ParseHex(text)
		if err == nil && fmt.Sprintf("%x", data) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %x, %v; want %s", text, data, err, want)
		}
	}
}

func TestTitle(t *testing.T) {
	for _, c := range []struct {
		kind   phy.Kind
		uplink bool
		data   []byte
		want   string
	}{
		{phy.CCCH, false, samples[0].data, "NOTIFICATION/NCH 299"},
		{phy.CCCH, false, l3test.Block("01 06 20", "1 10 0"), ""},
		{phy.CCCH, false, l3test.Block("15 06 21 00 01 f0"), ""},
		{phy.CCCH, false, l3test.Block("01"), ""},
		{phy.CCCH, false, l3test.Block("25 06 21 00 05 f4 01020304"), "PAGING REQUEST 1"},
		{phy.FACCH, true, l3test.Block("01 03 01"), ""},
		{phy.SDCCH, true, samples[10].data, "SETUP"},
		{phy.SDCCH, false, l3test.Block("01 73 35 05 24 7a 03 53 1c 82 05 f4 01020304"), "UA"},
		{phy.SDCCH, false, l3test.Block("03 02 0d 6c 6c 6f"), "I"},
		{phy.SACCH, false, l3test.Block("05 00 00"), "SYSTEM INFORMATION 10"},
	} {
		if got := Title(&event.Block{Kind: c.kind, Data: [23]byte(c.data), Uplink: c.uplink}); got != c.want {
			t.Errorf("%x: %q, want %q", c.data, got, c.want)
		}
	}
}

// tile returns where fields end, if they follow each other without a gap and each branch is as long as its parts.
func tile(t *testing.T, fields []*Field, at int) int {
	for _, f := range fields {
		if f.Offset != at || f.Fields != nil && tile(t, f.Fields, at) != at+f.Bits {
			t.Fatalf("%s is at bit %d with %d bits, after bit %d", f.Name, f.Offset, f.Bits, at)
		}
		at += f.Bits
	}
	return at
}

func FuzzExplain(f *testing.F) {
	for _, s := range samples {
		f.Add(s.data)
	}
	for kind := range rrcode.Messages {
		f.Add(append([]byte{protocolRR, byte(kind)}, "\x8e\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f\xf0\xf1\xf2\xf3"...))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, layer := range []Layer{"", Message, CCCH, DCCH, SACCH, GSMTAP} {
			e := Explain(data[:min(len(data), MaxOctets)], layer, "")
			if end := tile(t, e.Fields, 0); e.Fault == nil && end != 8*min(len(data), MaxOctets) {
				t.Fatalf("%d bits are explained:\n%v", end, e)
			}
			if text := fmt.Sprint(e, e.Fault); strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }) {
				t.Fatalf("%q is not printable", text)
			}
		}
	})
}

func FuzzParseHex(f *testing.F) {
	f.Add("0000   06 0d 00   ...\n0003 00")
	f.Add(`0x6,\x0d:00`)
	f.Fuzz(func(t *testing.T, text string) {
		if data, err := ParseHex(text); err == nil && !slices.Equal(must(ParseHex(fmt.Sprintf("% x", data))), data) {
			t.Fatalf("%x does not come back", data)
		}
	})
}
