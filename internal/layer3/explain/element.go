package explain

import (
	"fmt"
	"slices"

	"vbs-ms/internal/layer3/l3"
)

// The standards, as the start of a clause's name.
const (
	ts0406  = "TS 04.06 "
	ts24080 = "TS 24.080 "
)

// Begin reads the head of an element, and begins its branch.
func (w *walker) Begin(e l3.Element, tagged bool) (end func()) {
	if !tagged && e.Bits != l3.Unbounded && w.Left() == 0 {
		w.RunOut("%s is missing", e.Name)
	}
	if w.fault != nil {
		return func() {}
	}
	endBranch := w.branch(e.Name, e.Clause)
	switch {
	case e.Bits == l3.Unbounded:
		return endBranch
	case tagged && e.Bits == l3.HalfOctet:
		w.Opaque("identifier", l3.HalfOctet, "")
	case tagged:
		w.Opaque("identifier", 8, "")
	}
	if e.Bits == l3.Variable {
		e.Bits = 8 * w.Number("length", 8, nil)
	}
	f, endValue := w.parent, w.limit(e.Bits)
	return func() {
		endValue()
		endBranch()
		if len(f.Fields) == 1 && f.Fields[0].Name == f.Name { // a branch that only repeats its one leaf says nothing
			*f = *f.Fields[0]
			f.Clause = e.Clause
		}
	}
}

// options reads the rest of a message: known elements in any order, and others by the rules of TS 24.007 clause 11.2.4.
func (w *walker) options(known []l3.Tagged) {
	for found := range l3.Options(w.rest(), l3.Sizes(known)) {
		if w.onlyPadding() {
			return
		}
		if i := slices.IndexFunc(known, func(t l3.Tagged) bool { return t.Matches(found) }); i >= 0 {
			w.option(known[i])
			continue
		}
		bits := l3.Variable
		if l3.IsSingleOctet(found.First) {
			bits = 0
		}
		w.doubt += slightDoubt
		w.option(l3.Tag(found.First, l3.Octets(fmt.Sprintf("element %#02x, not known here", found.First), "", bits)))
	}
}

func (w *walker) option(t l3.Tagged) {
	defer w.Begin(t.Element, true)()
	if w.fault == nil {
		c := l3.Explaining(w)
		c.ValueOnly()
		t.Code(&c)
	}
}
