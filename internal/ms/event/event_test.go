package event

import (
	"cmp"
	"encoding"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// all has one of each event, those outside the JSON stream too.
var all = []Event{
	&Acknowledge{}, &Alerting{}, &BCC{}, &Block{}, &CC{}, &Camp{}, &Cell{}, &CellBack{}, &CellGone{},
	&Clear{}, &Congestion{}, &Connect{},
	&Dedicated{}, &Dial{}, &Elsewhere{}, &Found{}, &Group{}, &Hangup{}, &Ignored{}, &Impairment{}, &Incoming{}, &Join{}, &Leave{},
	&Levels{}, &Move{}, &Mute{}, &Neighbour{}, &Notice{}, &Notification{}, &Over{}, &Paged{}, &Picture{}, &Register{}, &Reorganised{},
	&Respond{}, &Resume{}, &Saved{}, &Skip{}, &SourceBack{}, &SourceLost{},
	&Speak{}, &Speech{}, &Summary{}, &Suspend{}, &Sync{}, &Tune{}, &UUS{},
	&UUSService{}, &UUSUnsent{}, &Unanswered{}, &Uplink{}, &Warning{},
}

const manual = "../../../docs/events.md"

func read(t *testing.T, pattern string) (text string) {
	t.Helper()
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatalf("there is no %s", pattern)
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		text += strings.ReplaceAll(string(data), "\r", "")
	}
	return text
}

// matches returns what the pattern's group finds.
func matches(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

func jsonType(t reflect.Type) string {
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return jsonType(t.Elem())
	case kind == reflect.String || t.Implements(reflect.TypeFor[encoding.TextMarshaler]()) || t == reflect.TypeFor[Priority]():
		return "string"
	case kind == reflect.Slice:
		return "[]" + jsonType(t.Elem())
	case kind == reflect.Bool:
		return "bool"
	case kind == reflect.Struct:
		return "object"
	}
	return "number"
}

// fieldsOf returns the JSON type of each of an event's fields. A name ends in ? if the field may be left out.
func fieldsOf(t *testing.T, e Event) map[string]string {
	t.Helper()
	var always map[string]any
	if text, err := json.Marshal(e); err != nil || json.Unmarshal(text, &always) != nil {
		t.Fatalf("%T has no JSON: %v", e, err)
	}
	fields := map[string]string{}
	for _, f := range reflect.VisibleFields(reflect.TypeOf(e).Elem()) {
		name, _, _ := strings.Cut(cmp.Or(f.Tag.Get("json"), f.Name), ",")
		if f.Anonymous || name == "-" {
			continue
		}
		if _, ok := always[name]; !ok {
			name += "?"
		}
		fields[name] = jsonType(f.Type)
	}
	return fields
}

// documented returns the fields that the manual's tables give each event, named as by fieldsOf.
func documented(t *testing.T) map[string][]string {
	t.Helper()
	const quoted = "`([^`]+)`"
	remarks, optional := regexp.MustCompile(`\([^)]*\)`), regexp.MustCompile(`where (they apply|it applies)`)
	events, common := map[string][]string{}, []string{"t", "time?", "fn?"}
	for line := range strings.Lines(read(t, manual)) {
		if strings.HasPrefix(line, "Each of these has") {
			common = append(common, matches(quoted, line)...)
		}
		cells := strings.Split(line, "|")
		if len(cells) != 5 || !strings.HasPrefix(line, "| `") || strings.HasPrefix(line, "| `event`") {
			continue
		}
		parts := append(optional.Split(remarks.ReplaceAllString(cells[3], ""), 2), "")
		fields := slices.Concat(common, matches(quoted, parts[0]))
		for _, name := range matches(quoted, parts[1]) {
			fields = append(fields, name+"?")
		}
		events[strings.Trim(cells[1], " `")] = slices.Sorted(slices.Values(fields))
	}
	return events
}

func TestNoEventIsOverlooked(t *testing.T) {
	var listed []string
	for _, e := range all {
		listed = append(listed, reflect.TypeOf(e).Elem().Name())
	}
	declared := matches(`(?m)^type (\w+) struct ?\{\s+Stamp\b`, read(t, "*.go"))
	if slices.Sort(declared); !slices.Equal(listed, declared) {
		t.Errorf("the tests know\n%v, but there are\n%v", listed, declared)
	}
}

func TestManualHasJustTheEventsAndFields(t *testing.T) {
	events := documented(t)
	for _, e := range all {
		if name := Name(e); InJSON(e) {
			if fields := slices.Sorted(maps.Keys(fieldsOf(t, e))); !slices.Equal(fields, events[name]) {
				t.Errorf("%s has\n%v, but the manual gives\n%v", name, fields, events[name])
			}
			delete(events, name)
		}
	}
	for name := range events {
		t.Errorf("the manual has %s, which is no event", name)
	}
}

func TestManualHasTheValues(t *testing.T) {
	values := matches(`(?m)^\t[A-Z]\w* +\w+ += "(.+?)"`, read(t, "*.go"))
	for p := range SpeechHeard + 1 {
		name, _ := p.MarshalText()
		values = append(values, string(name))
	}
	text := read(t, manual)
	for _, value := range values {
		if !strings.Contains(text, "`"+value+"`") {
			t.Errorf("the manual lacks the value %s", value)
		}
	}
}

// A release adds to testdata/promised.txt, and never takes from it. A line is an event and its fields.
func TestPromisedFieldsAreKept(t *testing.T) {
	for line := range strings.Lines(read(t, "testdata/promised.txt")) {
		words := strings.Fields(line)
		i := slices.IndexFunc(all, func(e Event) bool { return Name(e) == words[0] })
		if i < 0 {
			t.Errorf("the event %s is gone", words[0])
			continue
		}
		fields := fieldsOf(t, all[i])
		for _, word := range words[1:] {
			if name, kind, _ := strings.Cut(word, ":"); fields[name] != kind {
				t.Errorf("%s no longer has %s", words[0], word)
			}
		}
	}
}
