package l3

import (
	"cmp"
	"iter"
)

// Variable is the size of a value that follows a length octet.
const Variable = -1

// CutValue splits off a value of some octets, or of Variable size. Both are nil if data ends too soon.
func CutValue(data []byte, octets int) (value, rest []byte) {
	if octets == Variable && len(data) > 0 {
		octets, data = int(data[0]), data[1:]
	}
	if octets == Variable || octets > len(data) {
		return nil, nil
	}
	return data[:octets:octets], data[octets:]
}

// An Option is an element of a message's non-imperative part (TS 24.007 clause 11.2.1.1).
type Option struct {
	First byte   // its first octet
	IEI   byte   // First, but without the lower half if the element is a single octet
	Value []byte // that lower half, or else the value part; nil if the element is cut short
}

// IsSingleOctet reports whether an identifier begins an element of type 1 or 2 (TS 24.007 clause 11.2.4).
func IsSingleOctet(iei byte) bool { return iei >= 0x80 }

// ComprehensionRequired reports whether the element spoils a message in which it is unknown
// (TS 24.007 clause 11.2.4).
func (o Option) ComprehensionRequired() bool { return o.IEI < 0x10 }

// Options yields the elements of a non-imperative part. Those in fixed are of type 3, with a value of
// so many octets. What to make of one that is unknown, repeated or out of sequence is for each protocol to say.
func Options(data []byte, fixed map[byte]int) iter.Seq[Option] {
	return func(yield func(Option) bool) {
		for rest := data; len(rest) > 0; {
			o := Option{First: rest[0], IEI: rest[0]}
			if IsSingleOctet(o.First) {
				o.IEI, o.Value, rest = o.First&0xf0, []byte{o.First & 0x0f}, rest[1:]
			} else {
				o.Value, rest = CutValue(rest[1:], cmp.Or(fixed[o.IEI], Variable))
			}
			if !yield(o) {
				return
			}
		}
	}
}

// A Tagged is an element that is known by its identifier. That of half an octet has zeros in its lower half.
type Tagged struct {
	IEI byte
	Element
	Code Grammar
}

// Tag gives an element its identifier.
func Tag(iei byte, code Grammar) Tagged { return Tagged{iei, code.Head(), code} }

// Matches reports whether an option is this element.
func (t Tagged) Matches(o Option) bool {
	return o.First == t.IEI || t.Bits == HalfOctet && o.IEI == t.IEI
}

// Sizes returns what Options needs to know of some elements.
func Sizes(known []Tagged) map[byte]int {
	fixed := map[byte]int{}
	for _, t := range known {
		fixed[t.IEI] = t.octets()
	}
	return fixed
}
