package ui

import (
	"cmp"
	"fmt"
	"slices"

	"vbs-ms/bcc"
	"vbs-ms/internal/ms/event"
)

// A row is a group, a call on the air, or both.
type row struct {
	key   rowKey
	group *Group
	call  *call
}

// A rowKey lets the selection stay with its row while others come and go.
type rowKey struct {
	group bcc.GroupID
	call  event.Call
}

func (r row) deselected() bool { return r.call != nil && r.call.obstacle == event.Declined }

func (r row) switchedOff() bool { return r.group != nil && !r.group.Active }

// rows keeps each group in its place, unless calls might then be out of sight.
func (m *model) rows() (rows []row) {
	for i, g := range m.groups {
		rows = append(rows, row{key: rowKey{group: g.ID}, group: &m.groups[i]})
	}
	for i := range m.calls {
		c := &m.calls[i]
		if !c.listed(m.now) {
			continue
		}
		if j := slices.IndexFunc(rows, func(r row) bool { return r.call == nil && string(r.key.group) == c.Group }); j >= 0 {
			rows[j].call = c
		} else {
			rows = append(rows, row{rowKey{call: c.Call}, m.group(bcc.GroupID(c.Group)), c})
		}
	}
	if len(rows) > m.layout().list {
		weight := func(r row) int {
			switch {
			case r.call == nil:
				return 0
			case r.call.joined:
				return 2
			}
			return 1
		}
		slices.SortStableFunc(rows, func(a, b row) int { return weight(b) - weight(a) })
	}
	return rows
}

func (m *model) cursor(rows []row) int {
	return max(0, slices.IndexFunc(rows, func(r row) bool { return r.key == m.selected }))
}

func (m *model) current() row {
	if rows := m.rows(); len(rows) > 0 {
		return rows[m.cursor(rows)]
	}
	return row{}
}

func (m *model) move(by int) {
	if rows := m.rows(); len(rows) > 0 {
		m.selected = rows[max(0, min(len(rows)-1, m.cursor(rows)+by))].key
	}
}

var obstacles = map[event.Obstacle]string{
	event.OtherGroup:    "not one of your groups",
	event.GroupCall:     "a group call: needs --vgcs",
	event.Inactive:      "its group is switched off",
	event.Roaming:       "not heard when roaming",
	event.Declined:      "deselected: r returns",
	event.Busy:          "waiting: enter joins",
	event.Waiting:       "higher priority: enter joins",
	event.ReceiveOnly:   "no channel; cannot ask for one",
	event.NoChannel:     "waiting for a channel",
	event.Ciphered:      "ciphered; you lack the key",
	event.DerivedKey:    "ciphered with a derived key",
	event.OtherCodec:    "its codec is not supported",
	event.OutOfBand:     "outside the received band",
	event.UnknownCentre: "needs --freq or --arfcn",
}

func (m *model) drawList(width, height int) pane {
	p := pane{title: "Calls and groups"}
	rows := m.rows()
	if len(rows) == 0 {
		p.lines = []string{m.paint(quiet, "  No call is on the air.")}
		return p
	}
	cursor := m.cursor(rows)
	first := max(0, cursor-height+1)
	if len(rows) > height {
		p.title += fmt.Sprintf(", %d of %d", cursor+1, len(rows))
	}
	for i := first; i < min(len(rows), first+height); i++ {
		p.lines = append(p.lines, m.drawRow(rows[i], i == cursor, width))
	}
	return p
}

func (m *model) drawRow(r row, selected bool, width int) string {
	mark, t, name, number, priority, status := " ", quiet, "", "", "", ""
	switch c := r.call; {
	case c != nil:
		mark, name, number = "○", c.title(), fmt.Sprint(c.Reference)
		if c.Priority != event.NoPriority {
			priority = "priority " + c.Priority.String()
		}
		switch {
		case c.joined:
			mark, t, status = "●", c.tone(), "listening"
		case c.obstacle == event.Busy || c.obstacle == event.Waiting:
			t, status = warning, obstacles[c.obstacle]
		case c.obstacle != "":
			t, status = plain, cmp.Or(obstacles[c.obstacle], string(c.obstacle))
		case c.state == bcc.Null:
			status = cmp.Or(c.last, "notified")
		default:
			t, status = plain, "on the air"
		}
	case r.group.ID == m.own.group:
		mark, t, name, number, status = "●", good, r.group.title(), string(r.group.ID), "your call"
	default:
		name, number = r.group.title(), string(r.group.ID)
		if r.switchedOff() {
			status = "switched off"
		}
	}
	cursor, nameTone := "  ", plain
	if selected {
		cursor, nameTone = m.paint(accent, "▸ "), strong
	}
	const others = 55 // columns
	return cursor + m.paint(t, mark) + " " + m.paint(nameTone, fit(name, min(width-others, 36))) +
		m.paint(quiet, fmt.Sprintf(" %8s  %-10s ", number, priority)) + " " + m.paint(t, status)
}
