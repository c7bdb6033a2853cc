package l3

import "fmt"

// A Writer appends fields to a message, most significant bit first. The rest of its last octet is
// padding. It remembers the first error, so that an encoder need check only once.
type Writer struct {
	// RestStart is the number of octets before the rest octets, or 0 if a Coder has begun none.
	RestStart int

	data []byte
	used int // bits of the last octet, or 0 if it is full
	err  error
}

// NewWriter returns a Writer that appends to dst.
func NewWriter(dst []byte) Writer { return Writer{data: dst} }

// Bytes returns all that is written, and the first error.
func (w *Writer) Bytes() ([]byte, error) { return w.data, w.err }

// Len returns the number of octets begun.
func (w *Writer) Len() int { return len(w.data) }

// Fail records an error, unless there is one already.
func (w *Writer) Fail(format string, args ...any) {
	if w.err == nil {
		w.err = fmt.Errorf(format, args...)
	}
}

// Flag writes one bit, and returns it: what follows in { 0 | 1 } depends on it.
func (w *Writer) Flag(set bool) bool {
	if w.used == 0 {
		w.data = append(w.data, Padding)
	}
	last, mask := &w.data[len(w.data)-1], byte(0x80)>>w.used
	*last &^= mask
	if set {
		*last |= mask
	}
	w.used = (w.used + 1) % 8
	return set
}

// High writes H or L, and returns high.
func (w *Writer) High(high bool) bool {
	w.Flag(high != (Padding<<w.used&0x80 != 0))
	return high
}

// Int writes the lowest bits of value.
func (w *Writer) Int(bits, value int) {
	for i := bits - 1; i >= 0; i-- {
		w.Flag(value>>i&1 != 0)
	}
}

// Field is Int for a value from outside. It fails if that does not fit.
func (w *Writer) Field(name string, bits, value int) {
	if value>>bits != 0 {
		w.Fail("the %s is %d, and must be from 0 to %d", name, value, 1<<bits-1)
	}
	w.Int(bits, value)
}

// Octets writes octets, at any bit position.
func (w *Writer) Octets(octets ...byte) {
	for _, octet := range octets {
		w.Int(8, int(octet))
	}
}

// AppendLV appends a value after its length.
func AppendLV(dst, value []byte) []byte { return append(append(dst, byte(len(value))), value...) }
