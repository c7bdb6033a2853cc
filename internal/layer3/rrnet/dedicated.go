package rrnet

import (
	"vbs-ms/burst"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/rr"
)

// An AssignmentCommand moves a mobile to another channel of its cell, where its ciphering goes on as
// it is (TS 44.018 clause 9.1.2).
type AssignmentCommand struct {
	Channel    rr.Channel
	Speech     bool // otherwise signalling only
	Enhanced   bool // the speech is of version 2
	PowerLevel int
}

// Append implements [Downlink].
func (m AssignmentCommand) Append(dst []byte) ([]byte, error) {
	return m.appendAs(dst, rrcode.AssignmentCommand, rrcode.Change{})
}

// appendAs adds to coded what an assignment and a handover have in common, and appends it.
func (m *AssignmentCommand) appendAs(dst []byte, kind rrcode.MessageType, coded rrcode.Change) ([]byte, error) {
	b := build(dst, kind)
	coded.Channel, coded.PowerLevel = b.dedicatedChannel(&m.Channel), m.PowerLevel
	coded.Code(b.coder(), kind)
	if m.Channel.Hopping {
		list := b.hoppingList(&m.Channel)
		b.option(rrcode.IEFrequencyList, func(c *l3.Coder) { list.Code(c, &rrcode.Frequencies) })
	}
	b.option(rrcode.IEChannelMode, new(rrcode.ModeFor(m.Speech, m.Enhanced)).Code)
	return b.finish()
}

// A HandoverCommand moves a mobile to another cell, which is not synchronised (TS 44.018 clause 9.1.15).
type HandoverCommand struct {
	Beacon    burst.ARFCN
	BSIC      int
	Reference byte // what the mobile is to send in its access bursts
	Target    AssignmentCommand
}

// Append implements [Downlink].
func (m HandoverCommand) Append(dst []byte) ([]byte, error) {
	return m.Target.appendAs(dst, rrcode.HandoverCommand, rrcode.Change{Beacon: int(m.Beacon), BSIC: m.BSIC, Reference: int(m.Reference)})
}

// A ChannelModeModify tells a call's listeners, in a UI frame, what its channel carries from now on
// (TS 44.018 clauses 9.1.5 and 3.4.15.1.2.3).
type ChannelModeModify struct {
	Channel rr.Channel
	Mode    rrcode.ChannelMode
}

// Append implements [Downlink].
func (m ChannelModeModify) Append(dst []byte) ([]byte, error) {
	b := build(dst, rrcode.ChannelModeModify)
	coded := rrcode.ModeChange{Channel: b.dedicatedChannel(&m.Channel), Mode: m.Mode}
	coded.Code(b.coder())
	return b.finish()
}

// A ChannelRelease ends a connection, or in a UI frame the reception of a call (TS 44.018 clause 9.1.7).
type ChannelRelease struct {
	Cause rr.Cause

	// GroupChannel is where the mobile is to listen, unless its Type is NoChannel. GroupKey is as rr.Call.Key.
	GroupChannel rr.Channel
	GroupKey     int
	Allocation   rr.Carriers // the cell's, if the channel hops
}

// Append implements [Downlink].
func (m ChannelRelease) Append(dst []byte) ([]byte, error) {
	b := build(dst, rrcode.ChannelRelease)
	new(rrcode.Cause(m.Cause)).Code(b.coder())
	if m.GroupChannel.Type == rr.NoChannel {
		return b.finish()
	}
	group := rrcode.GroupChannel{Allocation: b.mobileAllocation(&m.GroupChannel, &m.Allocation), Channel: b.channel(&m.GroupChannel)}
	b.option(rrcode.IEGroupChannel, group.Code)
	if m.GroupKey != 0 {
		b.option(rrcode.IEGroupKey, new(rrcode.GroupKey(m.GroupKey)).Code)
	}
	return b.finish()
}
