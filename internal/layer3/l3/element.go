package l3

import (
	"cmp"
	"fmt"
)

// The standards, as the start of a clause's name.
const (
	TS24008 = "TS 24.008 "
	TS44018 = "TS 44.018 "
)

// Sizes of a value in bits, beside Variable.
const (
	HalfOctet = 4
	Unbounded = -2 // of a group of fields that ends with the last of them
)

// A Route is who sends a message, and where, if that is not the main signalling channel.
type Route uint8

// The parts of a route.
const (
	Down Route = 1 << iota
	Up
	OnCCCH // or on the BCCH
	OnSACCH
)

// An Element is the head of an information element (TS 24.007 clause 11.2.1.1).
type Element struct {
	Name, Clause string
	Bits         int // of its value
}

// octets returns the size of the value in whole octets, or Variable.
func (e Element) octets() int {
	if e.Bits == Variable {
		return Variable
	}
	return e.Bits / 8
}

// A Grammar codes a message or a part of one.
type Grammar func(*Coder)

// Head returns that of the element which the grammar codes.
func (g Grammar) Head() Element {
	c := Reading(Reader{})
	g(&c)
	return c.last
}

// Plain returns the grammar of an element that is one number.
func Plain(name, clause string, bits int, m Meaning) Grammar {
	return func(c *Coder) { c.Plain(name, clause, bits, nil, m) }
}

// Plain codes an element that is one number.
func (c *Coder) Plain(name, clause string, bits int, v *int, m Meaning) {
	defer c.End(c.Begin(name, clause, bits))
	c.Number(name, bits, v, m)
}

// Octets returns the grammar of an element whose value is not taken apart.
func Octets(name, clause string, bits int) Grammar {
	return func(c *Coder) { c.Octets(name, clause, bits) }
}

// Octets passes over an element whose value is not taken apart.
func (c *Coder) Octets(name, clause string, bits int) {
	defer c.End(c.Begin(name, clause, bits))
	c.Opaque("value", c.Left(), "")
}

// Keep codes an element whose value stays octets, and returns them. The grammar only names and explains it.
func (c *Coder) Keep(element Grammar, value []byte) []byte {
	if c.Explaining() {
		element(c)
		return nil
	}
	head := element.Head()
	defer c.End(c.Begin(head.Name, head.Clause, head.Bits))
	return c.Tail("value", value, "")
}

// A Mark is what End needs to finish an element.
type Mark struct {
	element     Element
	outer, stop int    // where the enclosing element ends, and this one
	before      Writer // while a value of variable length is written
	explained   func()
}

// ValueOnly makes the next element go without identifier and length: the Coder has only its value part.
func (c *Coder) ValueOnly() { c.valueOnly = true }

// Optional reports whether an element comes next, and if so has Begin code its identifier. It writes the
// element if present is set.
func (c *Coder) Optional(iei byte, present bool) bool {
	if !c.Writing() {
		r := c.Ahead()
		present = c.Left() >= 8 && r.Int(8) == int(iei)
	}
	if present {
		c.iei = iei
	}
	return present
}

// Begin codes the head of an element. The grammar of one starts with defer c.End(c.Begin(...)).
func (c *Coder) Begin(name, clause string, bits int) Mark {
	m := Mark{element: Element{name, clause, bits}, outer: c.end}
	iei, valueOnly := int(c.iei), c.valueOnly
	c.iei, c.valueOnly = 0, false
	switch {
	case valueOnly:
		if bits == HalfOctet && !c.Explaining() {
			c.Spare(HalfOctet) // an Option has it in a whole octet
		}
		m.element.Bits = Unbounded
		return m
	case c.Explaining():
		m.explained = c.explainer.Begin(m.element, iei != 0)
		return m
	case iei != 0 && bits == HalfOctet:
		c.Number("identifier", HalfOctet, new(iei>>4), nil)
	case iei != 0:
		c.Number("identifier", 8, &iei, nil)
	}
	switch {
	case bits == Unbounded:
		return m
	case bits == Variable && c.Writing():
		m.before, c.writer.data, c.writer.used = *c.writer, nil, 0
		return m
	case bits == Variable:
		bits = 8 * c.reader.Int(8)
	}
	m.stop = c.position() + bits
	c.end = min(c.end, m.stop)
	return m
}

// BeginRest is Begin for a message's rest octets.
func (c *Coder) BeginRest(name, clause string) Mark {
	if c.Writing() {
		c.writer.RestStart = c.writer.Len()
	}
	return c.Begin(name, clause, Unbounded)
}

// End finishes an element. It passes over what the grammar has left of the value.
func (c *Coder) End(m Mark) {
	c.end, c.last = m.outer, m.element
	switch {
	case m.explained != nil:
		m.explained()
	case m.element.Bits == Unbounded:
	case m.element.Bits == Variable && c.Writing():
		value := c.writer.data
		c.writer.data, c.writer.used = m.before.data, m.before.used
		c.writer.Field("length of an element", 8, len(value))
		c.writer.Octets(value...)
	default:
		c.overflowed = c.overflowed || c.position() > m.stop
		c.Spare(m.stop - c.position())
	}
}

// A Meaning puts a value in words.
type Meaning func(int) string

// OneOf names the values from 0 on. Those without a name are reserved.
func OneOf(names ...string) Meaning {
	return func(v int) string {
		if v >= len(names) {
			return "reserved"
		}
		return cmp.Or(names[v], "reserved")
	}
}

// Named names some values.
func Named(names map[int]string) Meaning {
	return func(v int) string { return cmp.Or(names[v], "not known here") }
}

// Scaled is the meaning of a field that counts steps from least.
func Scaled(least, step int, unit string) Meaning {
	return func(v int) string { return fmt.Sprint(least+step*v, " ", unit) }
}

// Except names one value, and leaves the others to a meaning, which may be nil.
func Except(value int, name string, others Meaning) Meaning {
	return func(v int) string {
		switch {
		case v == value:
			return name
		case others == nil:
			return ""
		}
		return others(v)
	}
}
