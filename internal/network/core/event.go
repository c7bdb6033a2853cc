package core

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"vbs-ms/internal/network/bssap"
)

// An Event is a message between two parts of the network. It never holds a key or speech.
type Event struct {
	Time     time.Duration
	From, To string // such as "MSC-A" and "GCR-A"; To is empty for what happens within From, such as a timeout
	Name     string // such as "PREPARE GROUP CALL"
	Fields   []Field
}

// A Field is an information element. Its value is a number, a bool, a string, or a slice of numbers or strings.
type Field struct {
	Name  string
	Value any
}

// String returns the event on one line, without its time: "MSC-A -> GCR-A: CALL RELEASED reference=12299".
func (e Event) String() string {
	var line strings.Builder
	line.WriteString(e.From)
	if e.To != "" {
		line.WriteString(" -> " + e.To)
	}
	line.WriteString(": " + e.Name)
	for _, f := range e.Fields {
		value := fmt.Sprint(f.Value)
		if text, ok := f.Value.(string); ok {
			value = quoteIfNeeded(text)
		}
		fmt.Fprintf(&line, " %s=%s", f.Name, value)
	}
	return line.String()
}

// quoteIfNeeded keeps text from the air or from a telephone from acting on a terminal.
func quoteIfNeeded(text string) string {
	if quoted := strconv.Quote(text); len(quoted) != len(text)+2 || text == "" || strings.Contains(text, " ") {
		return quoted
	}
	return text
}

// MarshalJSON returns an object with t (in seconds), from, to, message and fields.
func (e Event) MarshalJSON() ([]byte, error) {
	fields := map[string]any{}
	for _, f := range e.Fields {
		fields[f.Name] = f.Value
	}
	return json.Marshal(struct {
		T       float64        `json:"t"`
		From    string         `json:"from"`
		To      string         `json:"to,omitempty"`
		Message string         `json:"message"`
		Fields  map[string]any `json:"fields"`
	}{e.Time.Seconds(), e.From, e.To, e.Name, fields})
}

// note traces a message that is sent as a value.
func (c *Core) note(from, to string, message any) {
	if c.trace != nil {
		name, fields := describe(message)
		c.noteAs(from, to, name, fields...)
	}
}

// noteAs traces a message by its name. Those to and from a VLR have no value, as it answers at once (clause 12.1).
func (c *Core) noteAs(from, to, name string, fields ...Field) {
	if c.trace != nil {
		c.trace(Event{c.now, from, to, name, fields})
	}
}

// traceLocal traces what happens within one part.
func (c *Core) traceLocal(where, what string, fields ...Field) { c.noteAs(where, "", what, fields...) }

func mobileName(id bssap.Connection) string { return fmt.Sprint("MS-", id) }

func cellName(cell bssap.Cell) string { return "BSS-" + strconv.Itoa(cell) }

func dispatcherName(number string) string { return "dispatcher-" + quoteIfNeeded(number) }
