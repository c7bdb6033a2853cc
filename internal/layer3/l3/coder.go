package l3

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Coder runs a grammar in one of three ways: it reads a message into values, writes a message from
// values, or explains a message field by field. So a grammar is one function that serves all three.
//
// A field's value is passed by pointer. A nil pointer passes over the field, and writes zeros.
// Reading allocates nothing, and a field beyond the end of the message reads as zeros.
type Coder struct {
	reader Reader
	writer *Writer
	// The extra pointer keeps the compiler from moving the reader's data to the heap.
	explainer *struct{ Explainer }

	end       int     // of the innermost element, in bits
	iei       byte    // of the next element, if Optional gave it one
	valueOnly bool    // of the next element
	last      Element // the one that ended last

	invalid, settled bool
	overflowed       bool // the fields of an element have gone beyond its length
}

// An Explainer reads the fields that a Coder names, and keeps what they mean. Components and UserData
// read the values of the Facility and User-user elements, which belong to a protocol above.
type Explainer interface {
	Left() int
	Ahead() *Reader
	Number(name string, bits int, m Meaning) int
	Opaque(name string, bits int, meaning string)
	LowHigh(name, low, high string) bool
	Begin(e Element, tagged bool) (end func())
	Say(format string, args ...any)
	Fail(format string, args ...any)
	Refuse(bits int, format string, args ...any)
	RunOut(format string, args ...any)
	NamesCall(reference int)
	NamesMobile()
	Components()
	UserData()
}

// Reading returns a Coder that reads what r has left.
func Reading(r Reader) Coder { return Coder{reader: r, end: 8 * len(r.data)} }

// Writing returns a Coder that appends to w.
func Writing(w *Writer) Coder { return Coder{writer: w, end: math.MaxInt} }

// Explaining returns a Coder that leaves the reading to e.
func Explaining(e Explainer) Coder { return Coder{explainer: &struct{ Explainer }{e}} }

// Writing reports whether the Coder writes.
func (c *Coder) Writing() bool { return c.writer != nil }

// Explaining reports whether the Coder explains. Only then may a grammar allocate.
func (c *Coder) Explaining() bool { return c.explainer != nil }

// Writer returns where the Coder writes, for a value that is not written field by field.
func (c *Coder) Writer() *Writer { return c.writer }

// Explainer returns what the Coder explains with, or nil.
func (c *Coder) Explainer() Explainer {
	if !c.Explaining() {
		return nil
	}
	return c.explainer.Explainer
}

func (c *Coder) position() int {
	if c.Writing() {
		return 8*c.writer.Len() - (8-c.writer.used)%8
	}
	return c.reader.at
}

// Left returns the number of bits up to the end of the innermost element, or of the message.
func (c *Coder) Left() int {
	if c.Explaining() {
		return c.explainer.Left()
	}
	return max(c.end-c.position(), 0)
}

// Ahead returns a Reader of what follows, which does not move the Coder.
func (c *Coder) Ahead() Reader {
	if c.Explaining() {
		return *c.explainer.Ahead()
	}
	return c.reader
}

// Rest returns a copy of the whole octets that are left, without reading them. It is nil while writing.
func (c *Coder) Rest() []byte {
	if c.Writing() {
		return nil
	}
	r := c.Ahead()
	return r.Rest()[:c.Left()/8]
}

// Overrun reports whether more was read than the message holds.
func (c *Coder) Overrun() bool { return c.reader.Overrun() }

// Invalid notes a value that a receiver must refuse.
func (c *Coder) Invalid() { c.invalid = c.invalid || !c.settled }

// Accept is Invalid, unless ok.
func (c *Coder) Accept(ok bool) {
	if !ok {
		c.Invalid()
	}
}

// Require makes writing fail, unless ok.
func (c *Coder) Require(ok bool, format string, args ...any) {
	if c.Writing() && !ok {
		c.writer.Fail(format, args...)
	}
}

// Settle marks the end of what a receiver needs: an error after it does not spoil the message.
func (c *Coder) Settle() { c.invalid, c.settled = !c.Sound(), true }

// Sound reports whether what was read is whole and valid.
func (c *Coder) Sound() bool { return !c.invalid && (c.settled || !c.Overrun()) }

// Number codes a field of at most 31 bits, and returns its value. The meaning may be nil.
func (c *Coder) Number(name string, bits int, v *int, m Meaning) int {
	if v == nil {
		v = new(int)
	}
	switch {
	case c.Writing():
		c.writer.Field(name, bits, *v)
	case c.Explaining():
		*v = c.explainer.Number(name, bits, m)
	default:
		*v = c.reader.Int(bits)
	}
	return *v
}

// Field is Number for a value of another type.
func Field[T ~uint8 | ~uint32](c *Coder, name string, bits int, v *T, m Meaning) {
	*v = T(c.Number(name, bits, new(int(*v)), m))
}

// Scaled codes a field that counts steps from least.
func (c *Coder) Scaled(name string, bits int, v *int, least, step int, unit string) {
	var m Meaning
	if c.Explaining() && unit != "" {
		m = Scaled(least, step, unit)
	}
	code := (*v - least) / step
	if most := least + step*(1<<bits-1); c.Writing() && (*v < least || *v > most || (*v-least)%step != 0) {
		c.writer.Fail("the %s is %d, and must be from %d to %d in steps of %d", name, *v, least, most, step)
	}
	*v = least + step*c.Number(name, bits, &code, m)
}

// Choice codes the place of a value among all that its field can hold.
func (c *Coder) Choice(name string, bits int, v *int, values []int, unit string) {
	var m Meaning
	if c.Explaining() {
		m = func(code int) string { return strings.TrimSpace(fmt.Sprint(values[code], " ", unit)) }
	}
	code := slices.Index(values, *v)
	if c.Writing() && code < 0 {
		c.writer.Fail("the %s is %d, and must be one of %v", name, *v, values)
		return
	}
	*v = values[c.Number(name, bits, &code, m)]
}

// Flag codes a bit whose values mean no and yes, and returns it.
func (c *Coder) Flag(name string, v *bool, no, yes string) bool {
	if v == nil {
		v = new(bool)
	}
	switch {
	case c.Writing():
		c.writer.Flag(*v)
	case c.Explaining():
		*v = c.explainer.Number(name, 1, OneOf(no, yes)) == 1
	default:
		*v = c.reader.Flag()
	}
	return *v
}

// Bool is Flag for a bit that says just no or yes.
func (c *Coder) Bool(name string, v *bool) bool { return c.Flag(name, v, "no", "yes") }

// Bools passes over such bits.
func (c *Coder) Bools(names ...string) {
	for _, name := range names {
		c.Bool(name, nil)
	}
}

// Opaque passes over a field that is no number.
func (c *Coder) Opaque(name string, bits int, meaning string) {
	switch {
	case c.Writing():
		c.writer.Int(bits, 0)
	case c.Explaining():
		c.explainer.Opaque(name, bits, meaning)
	default:
		c.reader.Skip(bits)
	}
}

// Tail codes the octets with which an element ends, and returns them.
func (c *Coder) Tail(name string, octets []byte, meaning string) []byte {
	if c.Writing() {
		c.writer.Octets(octets...)
		return octets
	}
	octets = c.Rest()
	c.Opaque(name, c.Left(), meaning)
	return octets
}

// Spare passes over spare bits.
func (c *Coder) Spare(bits int) { c.Opaque("spare", bits, "") }

// BitMap reads all that is left of an element, and calls set with the place of each bit that is 1.
func (c *Coder) BitMap(set func(place int)) {
	r := c.Ahead()
	for place := range c.Left() {
		if r.Flag() {
			set(place)
		}
	}
	c.Opaque("bit map", c.Left(), "")
}

// LowHigh codes CSN.1's { null | L | H }, and returns true for H. It writes H if isHigh is set.
func (c *Coder) LowHigh(name string, isHigh bool, low, high string) bool {
	switch {
	case c.Writing():
		return c.writer.High(isHigh)
	case c.Explaining():
		return c.explainer.LowHigh(name, low, high)
	}
	return c.reader.High()
}

func (c *Coder) follows(name string) string {
	if c.Explaining() {
		return name + " follows"
	}
	return name
}

// Has codes the bit of CSN.1's { 0 | 1 ... }, and returns whether something follows.
func (c *Coder) Has(name string, present bool) bool { return c.Bool(c.follows(name), &present) }

// HasHigh is Has for { null | L | H ... }.
func (c *Coder) HasHigh(name string, present bool) bool {
	return c.LowHigh(c.follows(name), present, "no", "yes")
}

// Maybe codes { 0 | 1 <number> }. A number that is zero is left out.
func (c *Coder) Maybe(name string, bits int, v *int, m Meaning) {
	if c.Has(name, v != nil && *v != 0) {
		c.Number(name, bits, v, m)
	}
}

// MaybeHigh is Maybe for { null | L | H <number> }.
func (c *Coder) MaybeHigh(name string, bits int, v *int, m Meaning) {
	if c.HasHigh(name, v != nil && *v != 0) {
		c.Number(name, bits, v, m)
	}
}
