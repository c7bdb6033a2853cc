package cc

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// String returns the standard's name for the type.
func (t Type) String() string {
	if l, ok := layouts[t]; ok {
		return l.Name
	}
	return fmt.Sprintf("CC message %#02x", uint8(t))
}

// String returns the ID as in "mo0" and "mt3": mobile originating or terminating, and the value.
func (id ID) String() string {
	if id&Terminating != 0 {
		return "mt" + decimal(id&^Terminating)
	}
	return "mo" + decimal(id)
}

// String returns the message on one line of printable ASCII, as in
//
//	DISCONNECT mo0 cause=16 user-user=04:"bye"
//
// It omits the bearer and capabilities that the entities send by themselves.
func (m Message) String() string {
	words := []string{m.Type.String(), m.Transaction.String()}
	if l, ok := m.layout(); ok {
		for _, p := range slices.Concat(l.Mandatory, l.Optional) {
			usual := p.Label == bearer.Label && slices.Equal(m.Bearer, speechBearer()) ||
				p.Label == capabilities.Label && slices.Equal(m.Capabilities, ownCapabilities())
			if p.In(&m) && !usual {
				words = append(words, p.Label+"="+p.Text(&m))
			}
		}
	}
	return strings.Join(words, " ")
}

func decimal[T ~uint8](number T) string { return strconv.Itoa(int(number)) }

func numberText(n Number) string {
	if n.Withheld {
		return "withheld"
	}
	return strings.Trim(strconv.QuoteToASCII(n.String()), `"`)
}

func userText(value []byte) string {
	const ia5 = 4 // table 10.5.131
	if value[0] == ia5 {
		return fmt.Sprintf("%02x:%+q", value[0], value[1:])
	}
	return fmt.Sprintf("%02x:%x", value[0], value[1:])
}
