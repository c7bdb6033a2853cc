package core

import (
	"slices"

	"vbs-ms/bcc"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/speech"
)

// downlinks are one call's broadcast channels in the cells of one MSC, and the distribution function
// that feeds them (clause 7.1).
type downlinks struct {
	msc       *msc
	reference bcc.Reference
	channel   Channel
	cells     []bssap.Cell
	answers   map[bssap.Cell]bssap.ChannelState // the last of each cell that has answered

	uplinkFree bool // in a group call
}

func newDownlinks(m *msc, reference bcc.Reference, channel Channel, cells []bssap.Cell) downlinks {
	return downlinks{msc: m, reference: reference, channel: channel, cells: cells, answers: map[bssap.Cell]bssap.ChannelState{}}
}

func (d *downlinks) start() {
	for _, cell := range d.cells {
		d.restart(cell)
	}
}

// restart asks for the channel in a cell, if that is in the area.
func (d *downlinks) restart(cell bssap.Cell) {
	if !slices.Contains(d.cells, cell) {
		return
	}
	delete(d.answers, cell)
	c := d.channel
	d.msc.toCell(cell, bssap.StartCall{
		Cell: cell, Reference: d.reference, Priority: c.Priority, GroupCall: c.GroupCall, Acknowledge: c.Acknowledge, Codec: c.Codec,
		KeyNumber: c.KeyNumber, Algorithm: c.Algorithm, Key: c.Key,
	})
	if d.uplinkFree {
		d.tellUplink(cell)
	}
}

func (d *downlinks) setUplink(free bool) {
	if free == d.uplinkFree {
		return
	}
	d.uplinkFree = free
	for _, cell := range d.cells {
		d.tellUplink(cell)
	}
}

func (d *downlinks) tellUplink(cell bssap.Cell) {
	d.msc.toCell(cell, bssap.Uplink{Cell: cell, Reference: d.reference, Free: d.uplinkFree})
}

func (d *downlinks) update(s bssap.CallState) {
	if slices.Contains(d.cells, s.Cell) {
		d.answers[s.Cell] = s.State
	}
}

func (d *downlinks) allAnswered() bool { return len(d.answers) == len(d.cells) }

// anyNotified tells whether some cell has a channel, or gives one on demand.
func (d *downlinks) anyNotified() bool {
	return slices.ContainsFunc(d.cells, func(cell bssap.Cell) bool {
		state, answered := d.answers[cell]
		return answered && state != bssap.Congested
	})
}

func (d *downlinks) speak(frame speech.Frame) {
	for _, cell := range d.cells {
		if state, answered := d.answers[cell]; !answered || state != bssap.Congested {
			d.msc.out = append(d.msc.out, bssap.CallSpeech{Cell: cell, Reference: d.reference, Frame: frame})
		}
	}
}

func (d *downlinks) end() {
	for _, cell := range d.cells {
		d.msc.toCell(cell, bssap.EndCall{Cell: cell, Reference: d.reference})
	}
}
