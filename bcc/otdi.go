package bcc

import (
	"fmt"
	"strconv"
	"unicode"
)

// OTDI is originator-to-dispatcher information: the value part of a user-user element, which is a
// protocol discriminator and up to 32 octets (TS 44.069 clause 8.5.1, TS 24.008 clause 10.5.4.25).
type OTDI []byte

const (
	protocolIA5      = 4
	maxOTDIText      = 32
	compressedDigits = 12
	compressedOctets = 5
)

// TextOTDI returns the information for a text of at most 32 IA5 (ASCII) characters, or nil for no text.
func TextOTDI(text string) (OTDI, error) {
	if text == "" {
		return nil, nil
	}
	for _, r := range text {
		if r > unicode.MaxASCII {
			return nil, fmt.Errorf("originator-to-dispatcher text holds %q, but only IA5 (ASCII) characters can be sent, at most %d", r, maxOTDIText)
		}
	}
	if len(text) > maxOTDIText {
		return nil, fmt.Errorf("originator-to-dispatcher text has %d characters, but at most %d can be sent", len(text), maxOTDIText)
	}
	return append(OTDI{protocolIA5}, text...), nil
}

// Text returns the information if it is marked as IA5 characters. These may include control characters.
func (o OTDI) Text() (string, bool) {
	if len(o) == 0 || o[0] != protocolIA5 {
		return "", false
	}
	return string(o[1:]), true
}

// compress returns the integer N of clause 9.4.7.
func (o OTDI) compress() (uint64, error) {
	text, _ := o.Text()
	if len(text) > compressedDigits || !decimal(text) {
		return 0, fmt.Errorf("an immediate set-up carries only 1 to %d decimal digits to the dispatcher, not %q; the ordinary set-up carries %d characters",
			compressedDigits, text, maxOTDIText)
	}
	return strconv.ParseUint(text, 10, 64)
}
