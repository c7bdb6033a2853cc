package rr

import (
	"time"

	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/lapdm"
)

// A GroupReceiver is group receive mode for one call (TS 44.018 clause 3.4.15).
// After Released or LinkFailed it ignores everything. To leave a call, drop its GroupReceiver.
type GroupReceiver struct {
	idle      *Idle
	call      Call
	sacch     sacch
	nln       NLN // the last that the SACCH passed on
	carrying  carryingTable
	over      bool
	uplink    UplinkStatus
	otherMode bool // the channel no longer carries the speech that it was joined for
}

// Join enters group receive mode for a call in this cell. The receiver passes the notifications
// that it hears, and its own end, through i.
func (i *Idle) Join(call Call) *GroupReceiver { return &GroupReceiver{idle: i, call: call} }

// Info returns what the SACCH has told.
func (g *GroupReceiver) Info() SACCHInfo { return g.sacch.info }

// FACCH takes a message from the call's FACCH and appends to dst what follows: Released and then
// CallGone, ReplyRequested, or the CallNotified or CallChanged of any call.
func (g *GroupReceiver) FACCH(dst []Event, now time.Duration, m lapdm.Message) []Event {
	if g.over {
		return dst
	}
	kind, r := rrcode.Open(m)
	g.uplink.note(now, kind, r)
	switch kind {
	case rrcode.ChannelRelease:
		// Even one with an error releases the channel (TS 44.018 clause 8.5.1).
		g.over = true
		dst = append(dst, Event{Kind: Released, Call: g.call, Cause: readCause(&r)})
		return g.idle.calls.released(dst, now, g.call)
	case rrcode.ChannelModeModify:
		return g.modifyMode(dst, now, &r)
	case rrcode.UplinkFree:
		if g.uplink.last.AccessRequest {
			return append(dst, Event{Kind: ReplyRequested, Call: g.call})
		}
	case rrcode.NotificationFACCH:
		return g.idle.notifiedInband(dst, now, &r)
	}
	return dst
}

// SACCH takes every SACCH block that decoded, even if it holds no message: each adds 2 to the
// radio link counter (TS 05.08 clause 5.2). It appends CallsChanged and PagingReorganised to dst.
func (g *GroupReceiver) SACCH(dst []Event, now time.Duration, m lapdm.Message) []Event {
	if g.over {
		return dst
	}
	g.carrying.expire(now)
	if kind, r := rrcode.Open(m); kind == rrcode.SystemInformation10 {
		g.carrying.update(now, &r, &g.idle.bcch.cell.Selection, g.sacch.info.Neighbours.Len())
	}
	info := &g.sacch.info
	isSI6 := g.sacch.received(m)
	if !isSI6 || !info.NLN.Present {
		return dst
	}
	dst = g.idle.takeSACCHNLN(dst, now, info, &g.nln)
	if info.PagingRestructured { // clause 3.4.15.1.2.7
		dst = g.idle.reorganising(dst, now)
	}
	return dst
}

// IsChannelRelease reports whether a message of a FACCH is a CHANNEL RELEASE.
func IsChannelRelease(m lapdm.Message) bool {
	kind, _ := rrcode.Open(m)
	return kind == rrcode.ChannelRelease
}

// SACCHLost counts a SACCH block that did not decode, and appends LinkFailed to dst if the radio
// link counter has reached zero.
func (g *GroupReceiver) SACCHLost(dst []Event) []Event {
	failed := !g.over && g.sacch.lost(&g.idle.bcch.cell)
	if !failed {
		return dst
	}
	g.over = true
	g.idle.Renotify(g.call.CallID) // TS 03.69 clause 4.2.2.2
	return append(dst, Event{Kind: LinkFailed, Call: g.call})
}
