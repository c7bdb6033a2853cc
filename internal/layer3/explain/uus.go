package explain

import (
	"fmt"

	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/uus"
)

// UserData reads the value of a User-user element.
func (w *walker) UserData() {
	protocol := w.Number("protocol of the data", 8, l3.Named(map[int]string{
		uus.UserSpecific: "user specific", 1: "OSI high layer", 2: "X.244", uus.IA5: "IA5 characters", 7: "V.120", 8: "Q.931",
	}))
	if protocol == uus.UserSpecific && railwayData(w) {
		return
	}
	text := ""
	if protocol == uus.IA5 {
		text = fmt.Sprintf("%+q", w.rest())
	}
	w.Opaque("data", w.Left(), text)
}

// Components reads the value of a Facility element.
func (w *walker) Components() {
	for w.Left() > 0 {
		start, rest := w.at, w.rest()
		_, _, size, _ := uus.Measure(rest)
		summary, sound := uus.Describe(rest[:size])
		parts := components[rest[0]]
		if uus.InvokesAnother(rest[:size]) {
			summary, sound, parts = "an operation of another supplementary service than UUS", true, otherInvoke
		}
		ber(w, berField{name: uus.ComponentName(rest[0]), clause: ts24080 + "3.6", summary: summary, parts: parts})
		if !sound {
			w.failAt(start, "UUS rejects the component: %s", summary)
		}
	}
}

// A berField is an element of X.690's basic encoding rules.
type berField struct {
	tag                   byte
	name, clause, summary string
	meaning               l3.Meaning // of one octet
	parts                 []berField // in their order; any may be absent
}

const tagInteger, tagNull, tagSequence = 0x02, 0x05, 0x30

var (
	invokeID  = berField{tag: tagInteger, name: "invoke ID"}
	operation = berField{tag: tagInteger, name: "operation", meaning: l3.Named(map[int]string{118: "userUserService"})}
)

// TS 24.080 tables 3.3 to 3.6, and clause 4.4.2.
var components = map[byte][]berField{
	0xa1: {invokeID, {tag: 0x80, name: "linked ID"}, operation, {tag: tagSequence, name: "argument", parts: []berField{
		{tag: 0x80, name: "uUS-Service", meaning: l3.OneOf("", "UUS1", "UUS2", "UUS3")},
		{tag: 0x81, name: "uUS-Required", meaning: func(v int) string { return yesNo(min(v, 1)) }},
	}}},
	0xa2: {invokeID, {tag: tagSequence, name: "result", parts: []berField{operation}}},
	0xa3: {invokeID, {tag: tagInteger, name: "error code", meaning: func(v int) string { return uus.ErrorName(byte(v)) }}},
	0xa4: {invokeID, {tag: tagNull, name: "no invoke ID"},
		problem(0x80, "general"), problem(0x81, "invoke"), problem(0x82, "return result"), problem(0x83, "return error")},
}

// otherInvoke leaves the argument unexplained, since each operation has its own.
var otherInvoke = []berField{invokeID, {tag: 0x80, name: "linked ID"}, operation}

func problem(tag byte, kind string) berField {
	return berField{tag: tag, name: kind + " problem", meaning: func(v int) string { return uus.ProblemName(tag, byte(v)) }}
}

func ber(w *walker, f berField) {
	header, content, whole, ok := uus.Measure(w.rest())
	if !ok {
		w.RunOut("the %s is cut short, or its length is wrong", f.name)
	}
	w.group(f.name, f.clause, func(w *walker) {
		w.Say("%s", f.summary)
		w.Opaque("tag and length", 8*header, "")
		w.within(8*content, func(w *walker) {
			if f.parts == nil && content == 1 {
				w.Number(f.name, 8, f.meaning)
			}
			for _, part := range f.parts {
				if w.peek(8) == int(part.tag) {
					ber(w, part)
				}
			}
			if f.parts != nil {
				w.Opaque("argument", w.Left(), "not explained")
			}
		})
		w.Opaque("end of contents", 8*(whole-header-content), "")
	})
}
