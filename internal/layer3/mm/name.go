package mm

import (
	"encoding/binary"
	"unicode/utf16"

	"vbs-ms/internal/layer3/l3"
)

// The default alphabet of TS 23.038 clause 6.2.1, with a space for the escape.
var alphabet = []rune("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?" +
	"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà")

// networkName is the element of clause 10.5.3.5a, which is only ever explained.
func networkName(name string, iei byte) part {
	return part{IEI: iei, Has: func(*Message) bool { return false }, Code: func(c *l3.Coder, _ *Message) {
		defer c.End(c.Begin(name, ts+"10.5.3.5a", l3.Variable))
		c.Spare(1)
		coding := c.Number("coding", 3, nil, l3.OneOf("default alphabet", "UCS2"))
		c.Bools("add the country's initials")
		spareBits := c.Number("spare bits at the end", 3, nil, nil)
		text := c.Tail("text", nil, "")
		if x := c.Explainer(); x != nil {
			x.Say("%q", readText(coding, spareBits, text))
		}
	}}
}

func readText(coding, spareBits int, text []byte) string {
	const septets, ucs2 = 0, 1
	var units []uint16
	switch coding {
	case septets:
		for bit := 0; bit+7 <= 8*len(text)-spareBits; bit += 7 {
			window := uint(text[bit/8]) | uint(text[(bit+6)/8])<<8
			units = append(units, uint16(alphabet[window>>(bit%8)&0x7f]))
		}
		if n := len(units); n%8 == 0 && n > 0 && units[n-1] == '\r' { // it fills 7 spare bits
			units = units[:n-1]
		}
	case ucs2:
		for ; len(text) >= 2; text = text[2:] {
			units = append(units, binary.BigEndian.Uint16(text))
		}
	}
	return string(utf16.Decode(units))
}
