// Package expect judges a run by an expectations file: which calls must be heard, and within what limits.
package expect

import (
	"cmp"
	"errors"
	"fmt"

	"vbs-ms/bcc"
	"vbs-ms/internal/support/printable"
	"vbs-ms/internal/support/tomltext"
)

// A File is what is expected of a run.
type File struct {
	Version string `toml:"version" oneof:"1"`
	Limits
	Calls []Call `toml:"call"`
}

// Limits are the most that is accepted. One that is nil does not apply.
type Limits struct {
	Setup       *float64 `toml:"max_setup" range:"0 or more"` // seconds from the first notification to the first speech
	Gap         *float64 `toml:"max_gap" range:"0 or more"`   // seconds
	LostPercent *float64 `toml:"max_lost_percent" range:"0 to 100"`
}

// A Call stands for all calls of a group, or all with one reference.
type Call struct {
	Name      string  `toml:"name"`
	Group     *string `toml:"group"`
	Reference *int    `toml:"reference" range:"0 to 99999999"` // TS 03.69 clause 9.1
	Limits
}

// Parse reads a file, and gives each of its calls the file's limits where it has none of its own.
func Parse(data []byte) (*File, error) {
	f := new(File)
	document, err := tomltext.Read(data, "vbs-ms", f)
	if err != nil {
		return nil, err
	}
	if len(f.Calls) == 0 {
		return nil, errors.New(`it expects no call: add [[call]], and below it group = "299" or reference = 1345299`)
	}
	for i := range f.Calls {
		c := &f.Calls[i]
		if setting, err := c.check(); err != nil {
			return nil, document.ErrorAt([]any{"call", i, setting}, err.Error())
		}
		c.Limits = Limits{cmp.Or(c.Setup, f.Setup), cmp.Or(c.Gap, f.Gap), cmp.Or(c.LostPercent, f.LostPercent)}
	}
	return f, nil
}

// check also takes the spaces out of the group's ID.
func (c *Call) check() (setting string, err error) {
	switch {
	case c.Group == nil && c.Reference == nil:
		return "group", errors.New(`the call needs group = "ID" or reference = NUMBER`)
	case c.Group != nil && c.Reference != nil:
		return "reference", errors.New("the call has both a group and a reference: keep one, or begin another [[call]]")
	case c.Group != nil:
		id, err := bcc.ParseGroupID(*c.Group)
		if err != nil {
			return "group", err
		}
		*c.Group = string(id)
	}
	return "", nil
}

func (c *Call) matches(reference uint32) bool {
	if c.Group == nil {
		return *c.Reference == int(reference)
	}
	_, ok := bcc.Reference(reference).Group([]bcc.GroupID{bcc.GroupID(*c.Group)})
	return ok
}

func (c *Call) title() (title string) {
	if c.Group != nil {
		title = "group " + *c.Group
	} else {
		title = fmt.Sprint("reference ", *c.Reference)
	}
	if c.Name != "" {
		title = fmt.Sprintf("%s (%s)", printable.Text(c.Name), title)
	}
	return title
}
