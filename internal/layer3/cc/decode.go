package cc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"vbs-ms/internal/layer3/l3"
)

const typeMask = 0x3f // the rest is the send sequence number

// Decode reads a message as clause 8 says. Optional elements that are unknown, repeated or wrong are
// skipped. An error wraps the Cause that answers it, if there is one, and then the Message holds what
// could be read. The Message shares no memory with data.
func Decode(data []byte, d Direction) (Message, error) {
	switch {
	case len(data) < 2:
		return Message{}, errors.New("the message is too short to have a type")
	case data[0]&0xf != protocolCC:
		return Message{}, fmt.Errorf("protocol %d is not call control", data[0]&0xf)
	case ID(data[0]>>4)&extendedID == extendedID:
		return Message{}, errors.New("call control has no extended transaction identifiers")
	}
	m := Message{Type: Type(data[1] & typeMask), Direction: d, Transaction: d.flagged(ID(data[0] >> 4))}
	l, ok := m.layout()
	if !ok {
		return m, fmt.Errorf("%v: %w", m.Type, UnknownMessageType)
	}
	if err := m.read(l, m.required(), data[2:]); err != nil {
		return m, fmt.Errorf("%v: %w", m.Type, err)
	}
	return m, nil
}

func (m *Message) read(l l3.Layout[Message], required parts, body []byte) error {
	f := l.Read(m, body, l3.Rules{Skip: new(codesets).skip})
	for _, p := range required {
		if !slices.Contains(f.Found, p.Label) {
			f.Bad = cmp.Or(f.Bad, p.Label)
		}
	}
	switch {
	case f.Bad != "":
		return fmt.Errorf("the %s element is missing or wrong: %w", f.Bad, InvalidMandatory)
	case f.Unknown != nil:
		return fmt.Errorf("element %#02x is unknown or out of place, and must be understood: %w", f.Unknown[len(f.Unknown)-1], InvalidMandatory)
	case slices.Contains(f.Found, repeat.Label) != slices.Contains(f.Found, secondBearer.Label): // clause 8.7.2
		return fmt.Errorf("two bearers and the repeat indicator go together: %w", ConditionalElementError)
	}
	return nil
}

// codesets follows the shift elements (clauses 10.5.4.2 and 10.5.4.3). Only codeset 0 is understood.
type codesets struct{ locked, following byte }

// skip moves on to an element, and reports whether it is a shift or of another codeset.
func (c *codesets) skip(o l3.Option) bool {
	const shiftIEI, nonLocking = 0x90, 8
	if o.IEI != shiftIEI {
		current := c.following
		c.following = c.locked
		return current != 0
	}
	c.following = o.First & 7
	if o.First&nonLocking == 0 {
		c.locked = c.following
	}
	return true
}
