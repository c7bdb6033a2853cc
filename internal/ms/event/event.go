// Package event holds the types of the handset's one stream of events. Their JSON form is a contract:
// docs/events.md describes it.
package event

import (
	"reflect"
	"time"

	"vbs-ms/burst"
)

// An Event is a pointer to one of this package's event types. The sender may reuse it, and the slices in it, once it
// has been handled.
type Event interface {
	When() *Stamp
}

// Name returns the value of the JSON field "event". That is the tag of the Stamp with which every event begins.
func Name(e Event) string { return reflect.TypeOf(e).Elem().Field(0).Tag.Get("event") }

// InJSON tells whether an event is part of the JSON stream. All are, except those that come many times a second,
// and those that are only for people.
func InJSON(e Event) bool {
	switch e.(type) {
	case *Block, *Speech, *Levels, *Elsewhere, *Picture, *Warning:
		return false
	}
	return true
}

// A Subject names the call that an event is about: by its Call, or by the ID of its Line if it is point-to-point.
type Subject struct {
	Call
	Line int
}

// SubjectOf returns the zero value for an event that is about no call.
func SubjectOf(e Event) Subject {
	if about, ok := e.(interface{ subject() Subject }); ok {
		return about.subject()
	}
	return Subject{}
}

func (c Call) subject() Subject    { return Subject{Call: c} }
func (l Line) subject() Subject    { return Subject{Line: l.ID} }
func (e *Speech) subject() Subject { return Subject{e.Call, e.Line} }

// A Stamp says when an event happened.
type Stamp struct {
	Seconds float64   `json:"t"`             // of samples read
	Time    Time      `json:"time,omitzero"` // zero if the source has no date; the handset itself knows none
	FN      *burst.FN `json:"fn,omitempty"`  // nil while there is no cell
}

// When returns s. Every event embeds a Stamp, and so has this method.
func (s *Stamp) When() *Stamp { return s }

// A Time is a real time. Its text is RFC 3339 in UTC, always to the millisecond, so that it sorts.
type Time struct{ time.Time }

func (t Time) String() string { return t.UTC().Format("2006-01-02T15:04:05.000Z") }

// MarshalJSON returns the text as a JSON string.
func (t Time) MarshalJSON() ([]byte, error) { return []byte(`"` + t.String() + `"`), nil }

// Plus returns a time so many seconds later. The zero Time stays zero.
func (t Time) Plus(seconds float64) Time {
	if t.IsZero() {
		return t
	}
	return Time{t.Add(time.Duration(seconds * float64(time.Second)))}
}
