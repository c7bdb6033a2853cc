package cc

import (
	"errors"
	"fmt"
	"slices"
)

const (
	protocolCC = 3

	maxMessage = 251 // octets (TS 44.006 clause 5.8.5)
)

// AppendBinary appends the message, with a send sequence number of 0. Fields that its type lacks in
// its direction are left out, but it is an error to lose a Facility or UserUser so.
func (m Message) AppendBinary(dst []byte) ([]byte, error) {
	out, err := m.append(dst)
	if err != nil {
		return dst, fmt.Errorf("%v: %w", m.Type, err)
	}
	return out, nil
}

func (m *Message) append(dst []byte) ([]byte, error) {
	l, ok := m.layout()
	lost := func(p part, value []byte) bool {
		return len(value) > 0 && !slices.ContainsFunc(slices.Concat(l.Mandatory, l.Optional), func(q part) bool { return q.Label == p.Label })
	}
	switch {
	case !ok:
		return nil, errors.New("there is no such message in this direction")
	case m.Transaction&^Terminating >= extendedID:
		return nil, fmt.Errorf("there is no transaction %d", m.Transaction)
	case lost(facility, m.Facility) || lost(userUser, m.UserUser):
		return nil, errors.New("it cannot carry the Facility or User-user element")
	}
	for _, p := range slices.Concat(l.Mandatory, m.required()) {
		if !p.In(m) {
			return nil, fmt.Errorf("the %s element is missing", p.Label)
		}
	}
	out, err := l.Append(append(dst, byte(m.Direction.flagged(m.Transaction))<<4|protocolCC, byte(m.Type)), m)
	if size := len(out) - len(dst); err == nil && size > maxMessage {
		return nil, fmt.Errorf("it has %d octets, and the limit is %d", size, maxMessage)
	}
	return out, err
}

// flagged turns an ID into the transaction identifier on the air, and back.
func (d Direction) flagged(id ID) ID {
	if d == Downlink {
		return id ^ Terminating
	}
	return id
}
