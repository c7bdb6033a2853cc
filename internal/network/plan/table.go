package plan

import (
	"fmt"
	"slices"

	"vbs-ms/bcc"
)

// A valueError is a wrong value, named by its place so that its line can be found: "cell", 1, "bsic".
type valueError struct {
	Path []any
	Text string
}

func (m *valueError) Error() string { return m.Text }

func at(path ...any) []any { return path }

// A table is one of the file's, while it is checked. All tables share the first mistake and ignore later ones,
// so a check need not return at each.
type table struct {
	path    []any
	mistake *error
}

// whole stands for a setting where the mistake is that of the table itself.
const whole = ""

// firstMistake runs checks of the file's top level in turn, until one finds a mistake.
func firstMistake(checks ...func(table)) (err error) {
	for _, check := range checks {
		if err == nil {
			check(table{mistake: &err})
		}
	}
	return err
}

func (t table) failed() bool { return *t.mistake != nil }

func (t table) inner(path ...any) table { return table{slices.Concat(t.path, path), t.mistake} }

// each runs one check after another on all the tables of a list, until one finds a mistake.
func each[T any](t table, name string, list []T, checks ...func(*T, table)) {
	for _, check := range checks {
		for i := 0; i < len(list) && !t.failed(); i++ {
			check(&list[i], t.inner(name, i))
		}
	}
}

// index returns the place of a table in its list.
func (t table) index() int { return t.path[len(t.path)-1].(int) }

// refuse notes a mistake in a setting if it is wrong.
func (t table) refuse(wrong bool, setting, format string, args ...any) {
	if !wrong || t.failed() {
		return
	}
	if setting != whole {
		t = t.inner(setting)
	}
	*t.mistake = &valueError{t.path, fmt.Sprintf(format, args...)}
}

func (t table) refuseError(setting string, err error) { t.refuse(err != nil, setting, "%v", err) }

func (t table) priority(setting, text string) bcc.Priority {
	priority, err := bcc.ParsePriority(text)
	t.refuseError(setting, err)
	return priority
}
