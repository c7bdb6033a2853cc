package tomltext

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// A Document is the values of a file, each with its place. It gives them as a tree, to Read, and in the
// file's own order, to an editor.
type Document struct {
	Source   string
	Plain    []byte    // Source as the parser gets it, with every offset the same
	Sections []Section // the first is the top level

	Fault    int   // the offset at which the text stops being TOML, or -1
	Conflict error // the first name before that which clashes with another

	root *Value
}

// A Section is a header and the settings below it.
type Section struct {
	Name     string
	Array    bool // [[name]]
	At       int  // an offset in the header's line
	Settings []*Value
}

// A Shape is what a Value is.
type Shape uint8

// The shapes.
const (
	Scalar Shape = iota
	List
	Table
)

// A Value is a scalar with its Text, or a list or a table with its Members.
type Value struct {
	Shape   Shape
	Text    string
	Members []*Value

	Key        string // the name before the equals sign, with any dots
	At         int    // an offset in its line; for a setting, that of its name
	Start, End int    // the offsets of what follows the equals sign

	name string // the last part of a dotted name
}

// maxMembers keeps the search for a name short. No table of ours has nearly as many.
const maxMembers = 256

// Scan reads as much of a text as is TOML.
func Scan(text string) *Document {
	d := &Document{Source: text, Plain: plain(text), Sections: []Section{{}}, Fault: -1, root: &Value{Shape: Table}}
	var parser unstable.Parser
	parser.Reset(d.Plain)
	for current := d.root; parser.NextExpression(); {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			last := &d.Sections[len(d.Sections)-1]
			last.Settings = append(last.Settings, d.assign(current, node))
		} else {
			current = d.open(node)
			d.Sections = append(d.Sections, Section{Name: current.Key, Array: node.Kind == unstable.ArrayTable, At: current.At})
		}
	}
	// The parser's own message may quote a key, so only its place is kept.
	if problem, ok := errors.AsType[*unstable.ParserError](parser.Error()); ok && len(problem.Highlight) > 0 {
		d.Fault = int(parser.Range(problem.Highlight).Offset)
	} else if parser.Error() != nil {
		d.Fault = len(text)
	}
	return d
}

// Errorf returns an error that begins with the line of an offset.
func (d *Document) Errorf(offset int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", 1+bytes.Count(d.Plain[:offset], []byte("\n")), fmt.Errorf(format, args...))
}

func (d *Document) conflict(offset int, text string) {
	if d.Conflict == nil {
		d.Conflict = d.Errorf(offset, "%s", text)
	}
}

// descend follows a dotted name down from a table. It returns the last part, as yet no member of its parent.
// After a conflict, that parent is no part of the tree.
func (d *Document) descend(parent *Value, node *unstable.Node) (_, last *Value) {
	var parts []string
	for keys := node.Key(); keys.Next(); {
		if last != nil {
			parent = parent.adopt(last)
			if parent.Shape == List && len(parent.Members) > 0 {
				parent = parent.Members[len(parent.Members)-1]
			}
			if parent.Shape != Table {
				d.conflict(last.At, Mention(last.name)+" is not a table")
				parent = &Value{Shape: Table}
			}
		}
		key := keys.Node()
		parts = append(parts, string(key.Data))
		last = &Value{Shape: Table, At: int(key.Raw.Offset), name: NormalName(string(key.Data))}
		last.Start = len(d.Plain) - len(bytes.TrimLeft(d.Plain[key.Raw.Offset+key.Raw.Length:], " \t="))
		if len(parent.Members) == maxMembers {
			d.conflict(last.At, "the table has too many settings")
			parent = &Value{Shape: Table}
		}
	}
	last.Key = NormalName(strings.Join(parts, "."))
	return parent, last
}

// adopt returns the table's member with the name of v, which is v if there was none.
func (t *Value) adopt(v *Value) *Value {
	if old := t.find(v.name); old != nil {
		return old
	}
	t.Members = append(t.Members, v)
	return v
}

func (t *Value) find(name string) *Value {
	if i := slices.IndexFunc(t.Members, func(v *Value) bool { return v.name == name }); i >= 0 {
		return t.Members[i]
	}
	return nil
}

// open returns the table that a header begins.
func (d *Document) open(header *unstable.Node) *Value {
	parent, v := d.descend(d.root, header)
	if header.Kind == unstable.ArrayTable {
		if all := parent.adopt(&Value{Shape: List, At: v.At, name: v.name}); all.Shape == List {
			all.Members = append(all.Members, v)
			return v
		}
	} else if parent.adopt(v) == v {
		return v
	}
	d.conflict(v.At, Mention(v.name)+" is given twice; tables that repeat have double brackets")
	return v
}

func (d *Document) assign(t *Value, pair *unstable.Node) *Value {
	parent, v := d.descend(t, pair)
	if parent.adopt(v) != v {
		d.conflict(v.At, Mention(v.name)+" is given twice")
	}
	v.End = int(pair.Raw.Offset + pair.Raw.Length)
	d.fill(v, pair.Value())
	return v
}

func (d *Document) fill(v *Value, node *unstable.Node) {
	switch node.Kind {
	case unstable.InlineTable:
		v.Shape = Table
		for pairs := node.Children(); pairs.Next(); {
			d.assign(v, pairs.Node())
		}
	case unstable.Array:
		v.Shape = List
		for members := node.Children(); members.Next(); {
			member := &Value{At: max(v.At, int(members.Node().Raw.Offset)), name: v.name}
			d.fill(member, members.Node())
			v.Members = append(v.Members, member)
		}
	case unstable.String:
		v.Shape, v.Text = Scalar, string(node.Data)
	default:
		v.Shape, v.Text = Scalar, d.Source[node.Raw.Offset:][:node.Raw.Length]
	}
}

// ErrorAt returns an error with the line of the value at a path of names and indices, or if the file
// lacks that, of the nearest that would hold it.
func (d *Document) ErrorAt(path []any, text string) error {
	v := d.root
	for _, step := range path {
		next := v
		switch step := step.(type) {
		case string:
			next = v.find(step)
		case int:
			if v.Shape == List && step >= 0 && step < len(v.Members) {
				next = v.Members[step]
			}
		}
		if next == nil {
			break
		}
		v = next
	}
	return d.Errorf(v.At, "%s", text)
}
