package l3

import (
	"encoding/hex"
	"slices"
)

// A Part is an element of a protocol whose messages keep their fields in an M.
type Part[M any] struct {
	Label string // in errors and in one-line texts; a mandatory part must have one
	IEI   byte   // for where it is optional
	Code  func(*Coder, *M)

	Has  func(*M) bool   // whether the message has it; nil is always
	Only func(*M) bool   // whether the message may have it; nil is always
	Text func(*M) string // its value in a one-line text
}

// Kept returns a part whose value stays octets, at least so many. The grammar only names and explains it.
func Kept[M any](label string, iei byte, least int, element Grammar, field func(*M) *[]byte) Part[M] {
	return Part[M]{Label: label, IEI: iei,
		Has:  func(m *M) bool { return *field(m) != nil && len(*field(m)) >= least },
		Text: func(m *M) string { return hex.EncodeToString(*field(m)) },
		Code: func(c *Coder, m *M) {
			*field(m) = c.Keep(element, *field(m))
			c.Accept(len(*field(m)) >= least)
		},
	}
}

// In reports whether the part is there to be written.
func (p Part[M]) In(m *M) bool { return p.allowed(m) && (p.Has == nil || p.Has(m)) }

func (p Part[M]) allowed(m *M) bool { return p.Only == nil || p.Only(m) }

// read leaves the message alone unless the element is whole and valid.
func (p Part[M]) read(c *Coder, m *M) bool {
	read := *m
	p.Code(c, &read)
	if !c.Sound() || c.overflowed {
		return false
	}
	*m = read
	return true
}

// tagged runs the grammar on a copy of m each time.
func (p Part[M]) tagged(m M) Tagged { return Tag(p.IEI, func(c *Coder) { p.Code(c, new(m)) }) }

// A Layout is what follows a message type, for reading, writing and explaining. Halves of an octet come upper half first.
type Layout[M any] struct {
	Name, Clause string
	Route        Route
	Mandatory    []Part[M]
	Optional     []Part[M] // in their order; nil if later releases have added none either
}

// Append appends the elements of m to its header.
func (l Layout[M]) Append(header []byte, m *M) ([]byte, error) {
	w := NewWriter(header)
	c := Writing(&w)
	for _, p := range l.Mandatory {
		p.Code(&c, m)
	}
	for _, p := range l.Optional {
		if c.Optional(p.IEI, p.In(m)) {
			p.Code(&c, m)
		}
	}
	return w.Bytes()
}

// Rules are where the protocols differ in reading optional elements.
type Rules struct {
	AnyOrder bool              // none is out of sequence
	Skip     func(Option) bool // if set, it sees each element first
}

// Findings are what reading has met. How to answer them is for each protocol to say.
type Findings struct {
	Bad   string // the label of a mandatory element that is missing or wrong, at which reading has ended
	Value []byte // of that element, unless it is cut short

	Found   []string // the labels of the optional elements that were read
	Unknown []byte   // the identifiers of those that are unknown or out of sequence, but must be understood
}

// Read reads the elements into m, which then shares no memory with body. It passes over an optional element that is
// unknown, out of sequence, repeated or wrong (TS 24.008 clauses 8.6 and 8.7.1).
func (l Layout[M]) Read(m *M, body []byte, rules Rules) (f Findings) {
	c := Reading(NewReader(body))
	for _, p := range l.Mandatory {
		start := c.position() / 8
		if !p.read(&c, m) {
			value, _ := CutValue(body[start:], c.last.octets())
			return Findings{Bad: p.Label, Value: value}
		}
	}
	var known []Tagged
	var expected []int // places in known
	for i, p := range l.Optional {
		known = append(known, p.tagged(*m))
		if p.allowed(m) {
			expected = append(expected, i)
		}
	}
	var seen []byte
	for o := range Options(c.Rest(), Sizes(known)) {
		if rules.Skip != nil && rules.Skip(o) {
			continue
		}
		at := slices.IndexFunc(expected, func(i int) bool { return known[i].Matches(o) })
		if at < 0 {
			if o.ComprehensionRequired() && !slices.Contains(seen, o.IEI) {
				f.Unknown = append(f.Unknown, o.IEI)
			}
			continue
		}
		p, value := l.Optional[expected[at]], Reading(NewReader(o.Value))
		value.ValueOnly()
		if o.Value != nil && p.read(&value, m) {
			f.Found = append(f.Found, p.Label)
		}
		seen, expected = append(seen, o.IEI), slices.Delete(expected, at, at+1)
		if !rules.AnyOrder {
			expected = expected[at:]
		}
	}
	return f
}

// An Outline is the grammar of a message whose values are not wanted, for explaining.
type Outline struct {
	Name, Clause string
	Route        Route
	Body         Grammar
	Optional     []Tagged // may follow the body; nil if the message takes none
}

// Outline returns that of a message with the header of m, or nil for the zero Layout.
func (l Layout[M]) Outline(m M) *Outline {
	if l.Route == 0 {
		return nil
	}
	o := &Outline{Name: l.Name, Clause: l.Clause, Route: l.Route, Body: func(c *Coder) {
		for _, p := range l.Mandatory {
			p.Code(c, new(m))
		}
	}}
	if l.Optional != nil {
		o.Optional = []Tagged{}
	}
	for _, p := range l.Optional {
		if p.allowed(&m) {
			o.Optional = append(o.Optional, p.tagged(m))
		}
	}
	return o
}

// BCCOutline returns the outline of a message of BCC or GCC, or nil. Package bcc sets it, since what that exports is public.
var BCCOutline func(messageType byte) *Outline
