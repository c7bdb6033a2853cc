package explain

import (
	"encoding/hex"
	"fmt"

	"vbs-ms/internal/layer3/l3"
)

const longestNumber = 40 // bits

// A walker reads fields and hangs them in a tree. After a fault it reads zeros and adds nothing, so that
// a grammar need not check. It is the l3.Explainer of the grammars that the handset itself runs.
type walker struct {
	assumed  bool   // nothing vouches for the channel
	contents []byte // of the message
	data     []byte
	at, end  int // in bits; end is that of the innermost element
	parent   *Field

	fault   *Fault
	cut     bool // the fault is that the message ends too soon
	outer   int  // the end of the message
	segment bool // more of it is to come

	uplink     bool
	channel    Layer
	message    *l3.Outline // once its type is known
	frame      string      // the type of the layer 2 frame
	references []int       // of the calls that are notified
	identities int
	doubt      int // the evidence against this choice of layer and direction
}

// A step reads some fields.
type step func(*walker)

var yesNo = l3.OneOf("no", "yes")

// Left returns the number of bits up to the end of the innermost element.
func (w *walker) Left() int {
	if w.fault != nil {
		return 0
	}
	return w.end - w.at
}

// Ahead returns a reader of what follows, which does not move the walker.
func (w *walker) Ahead() *l3.Reader {
	r := l3.NewReader(w.data)
	r.Skip(w.at)
	return &r
}

// peek returns the next bits without reading them, or -1 if there are fewer.
func (w *walker) peek(bits int) int {
	if bits > w.Left() {
		return -1
	}
	return w.Ahead().Int(bits)
}

// rest returns the whole octets that are left, without reading them.
func (w *walker) rest() []byte {
	octets := make([]byte, w.Left()/8)
	w.Ahead().Octets(octets)
	return octets
}

func (w *walker) failAt(bit int, format string, args ...any) {
	if w.fault == nil {
		w.fault = &Fault{bit, fmt.Sprintf(format, args...)}
	}
}

// Fail notes a fault at the present bit.
func (w *walker) Fail(format string, args ...any) { w.failAt(w.at, format, args...) }

// Refuse notes a fault in the last bits that were read.
func (w *walker) Refuse(bits int, format string, args ...any) { w.failAt(w.at-bits, format, args...) }

// RunOut notes that the message or the element ends too soon.
func (w *walker) RunOut(format string, args ...any) {
	if w.fault == nil {
		w.cut = w.end == w.outer
		w.Fail(format, args...)
	}
}

// leaf reads a field of any length.
func (w *walker) leaf(name string, bits int) *Field {
	f := &Field{Name: name, Offset: w.at, Bits: bits}
	if bits > w.Left() {
		w.RunOut("%s is cut short: it has %d of %d bits", name, w.Left(), bits)
	}
	if w.fault != nil || bits == 0 {
		return f
	}
	r, octets := w.Ahead(), make([]byte, (bits+7)/8)
	octets[0] = byte(r.Int((bits-1)%8 + 1))
	r.Octets(octets[1:])
	f.Raw = "0x" + hex.EncodeToString(octets)
	if bits <= 8 {
		f.Raw = fmt.Sprintf("%0*b", bits, octets[0])
	}
	if bits <= longestNumber {
		f.Value = new(int64)
		for _, octet := range octets {
			*f.Value = *f.Value<<8 | int64(octet)
		}
	}
	w.at += bits
	w.parent.Fields = append(w.parent.Fields, f)
	return f
}

// Number reads a field of at most 31 bits. Its meaning may be nil.
func (w *walker) Number(name string, bits int, m l3.Meaning) int {
	f := w.leaf(name, bits)
	if f.Value == nil {
		return 0
	}
	if m != nil {
		f.Meaning = m(int(*f.Value))
	}
	return int(*f.Value)
}

// Opaque reads a field that is no number.
func (w *walker) Opaque(name string, bits int, meaning string) {
	f := w.leaf(name, bits)
	f.Value, f.Meaning = nil, meaning
}

func (w *walker) spare(bits int) { w.Opaque("spare", bits, "") }

func (w *walker) flag(name, no, yes string) bool { return w.Number(name, 1, l3.OneOf(no, yes)) == 1 }

func (w *walker) flags(names ...string) {
	for _, name := range names {
		w.Number(name, 1, yesNo)
	}
}

// LowHigh reads CSN.1's { null | L | H }.
func (w *walker) LowHigh(name, low, high string) bool {
	if w.Left() == 0 {
		return false
	}
	isHigh := w.Ahead().High()
	f := w.leaf(name, 1)
	f.Raw, f.Value, f.Meaning = "L", nil, low
	if isHigh {
		f.Raw, f.Meaning = "H", high
	}
	return isHigh
}

// branch begins a branch of the tree.
func (w *walker) branch(name, clause string) (end func()) {
	f, parent := &Field{Name: name, Clause: clause, Offset: w.at}, w.parent
	w.parent = f
	return func() {
		w.parent, f.Bits = parent, w.at-f.Offset
		if f.Bits > 0 {
			parent.Fields = append(parent.Fields, f)
		}
	}
}

// group makes a branch of what read reads.
func (w *walker) group(name, clause string, read step) {
	if w.fault == nil {
		defer w.branch(name, clause)()
		read(w)
	}
}

// Say sums up the present branch.
func (w *walker) Say(format string, args ...any) {
	if w.fault == nil {
		w.parent.Meaning = fmt.Sprintf(format, args...)
	}
}

// limit begins a value of a known length, which is read as far as it is there.
func (w *walker) limit(bits int) (end func()) {
	outer, start, whole := w.end, w.at, bits <= w.Left()
	w.end = min(outer, start+bits)
	return func() {
		w.Opaque("further bits", w.Left(), "not explained")
		w.end = outer
		if !whole {
			w.RunOut("%s is cut short: its value has %d of %d bits", w.parent.Name, outer-start, bits)
		}
	}
}

// within reads such a value.
func (w *walker) within(bits int, read step) {
	defer w.limit(bits)()
	read(w)
}

// NamesCall notes a call that the message notifies.
func (w *walker) NamesCall(reference int) {
	if w.fault == nil {
		w.references = append(w.references, reference)
	}
}

// NamesMobile notes that the message holds a mobile's identity.
func (w *walker) NamesMobile() { w.identities++ }

func (w *walker) onlyPadding() bool {
	r := w.Ahead()
	for range w.Left() {
		if r.High() {
			return false
		}
	}
	return true
}

// padding reads all that is left.
func (w *walker) padding() {
	if w.onlyPadding() {
		w.Opaque("padding", w.Left(), "")
		return
	}
	w.doubt += slightDoubt
	w.Opaque("further bits", w.Left(), "random padding, or additions that are not explained")
}
