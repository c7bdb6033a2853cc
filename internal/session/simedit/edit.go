package simedit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms/sim"
	"vbs-ms/internal/support/tomltext"
)

type cardChange = func(*sim.Card) error

// An editor is an action with operands. It checks them before the file is touched, so that a
// mistake in them is wrong usage.
type editor struct {
	operands string
	prepare  func(c *Command, operands []string) (cardChange, error)
}

var editors = map[string]editor{
	"set":       {"NAME=VALUE", prepareSet},
	"group":     {groupOperands, prepareGroup},
	"originate": {"a group ID, then on or off", prepareOriginate},
	"add": forEachID(func(card *sim.Card, id bcc.GroupID) error {
		return card.Add(sim.Group{ID: id, Active: true, Originate: true})
	}),
	"remove": forEachID(func(card *sim.Card, id bcc.GroupID) error {
		_, err := card.Find(id)
		card.Groups = slices.DeleteFunc(card.Groups, func(other sim.Group) bool { return other.ID == id })
		return err
	}),
	"activate":   forEachGroup(func(g *sim.Group) { g.Active = true }),
	"deactivate": forEachGroup(func(g *sim.Group) { g.Active = false }),
}

func groupOperand(text string) (bcc.GroupID, error) {
	id, err := sim.ParseGroupID(text)
	if err != nil {
		return "", fmt.Errorf("a group ID %w", err)
	}
	return id, nil
}

func forEachID(do func(*sim.Card, bcc.GroupID) error) editor {
	return editor{"group IDs", func(_ *Command, operands []string) (cardChange, error) {
		var changes []cardChange
		for _, text := range operands {
			id, err := groupOperand(text)
			if err != nil {
				return nil, err
			}
			changes = append(changes, func(card *sim.Card) error { return do(card, id) })
		}
		return inTurn(changes), nil
	}}
}

func forEachGroup(change func(*sim.Group)) editor {
	return forEachID(func(card *sim.Card, id bcc.GroupID) error { return card.ChangeGroups(id, change) })
}

func inTurn[T any](changes []func(T) error) func(T) error {
	return func(target T) error {
		for _, change := range changes {
			if err := change(target); err != nil {
				return err
			}
		}
		return nil
	}
}

func prepareOriginate(c *Command, operands []string) (cardChange, error) {
	on, err := tomltext.ParseSwitch(operands[len(operands)-1])
	if err != nil || len(operands) != 2 {
		return nil, errors.New("originate takes a group ID, then on or off")
	}
	return forEachGroup(func(g *sim.Group) { g.Originate = on }).prepare(c, operands[:1])
}

func prepareSet(c *Command, operands []string) (cardChange, error) {
	return prepareSettings(c, operands, sim.New())
}

const groupOperands = "a group ID, then NAME=VALUE"

func prepareGroup(c *Command, operands []string) (cardChange, error) {
	if len(operands) < 2 {
		return nil, errors.New("group takes " + groupOperands)
	}
	id, err := groupOperand(operands[0])
	if err != nil {
		return nil, err
	}
	change, err := prepareSettings(c, operands[1:], &sim.Group{})
	return func(card *sim.Card) error {
		group, err := soleGroup(card, id)
		if err != nil {
			return err
		}
		return change(group)
	}, err
}

func soleGroup(card *sim.Card, id bcc.GroupID) (*sim.Group, error) {
	groups, err := card.Find(id)
	switch {
	case err != nil:
		return nil, err
	case len(groups) > 1:
		return nil, fmt.Errorf("group %s is on the SIM once for each service: use the file itself for one of them", id)
	}
	return groups[0], nil
}

// prepareSettings reads operands of the form NAME=VALUE, and tries them on a blank.
func prepareSettings[T interface{ Set(name, text string) error }](c *Command, operands []string, blank T) (func(T) error, error) {
	var changes []func(T) error
	for _, operand := range operands {
		name, text, ok := strings.Cut(operand, "=")
		if !ok {
			return nil, errors.New("write NAME=VALUE with no space around the =, and a value with spaces in quotes")
		}
		text, err := c.value("a value", text)
		if err != nil {
			return nil, err
		}
		changes = append(changes, func(target T) error { return target.Set(name, text) })
	}
	change := inTurn(changes)
	return change, change(blank)
}

func (c *Command) forget() error {
	return c.update(func(card *sim.Card) error {
		card.State = mm.Stored{}
		return nil
	})
}
