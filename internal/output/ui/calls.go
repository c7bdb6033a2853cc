package ui

import (
	"cmp"
	"fmt"
	"slices"

	"vbs-ms/bcc"
	"vbs-ms/internal/ms/event"
)

// A call is a broadcast call that has been notified. It is remembered after its end, since one that
// comes back is not described again.
type call struct {
	event.Call
	event.Attributes
	event.Channel // while it is joined; its carriers are never changed in place

	state    bcc.State
	changed  float64
	obstacle event.Obstacle
	last     string // what happened to it last, for the time that it lingers in U0

	joined bool
	uplink event.UplinkState // of a group call; empty until it is known
	since  float64
}

// listed tells whether a call is on the air, or was a moment ago.
func (c *call) listed(now float64) bool {
	const linger = 2
	return c.state != bcc.Null || now-c.changed < linger
}

func (c *call) title() string { return cmp.Or(clean(c.GroupName), fmt.Sprint("Call ", c.Reference)) }

func (c *call) place(channel *event.Channel) {
	c.Channel = event.Channel{ARFCNs: slices.Clone(channel.ARFCNs), Slot: channel.Slot, Codec: channel.Codec}
}

func (s *state) call(name event.Call) *call {
	i := slices.IndexFunc(s.calls, func(c call) bool { return c.Call == name })
	if i < 0 {
		if len(s.calls) == kept {
			over := max(0, slices.IndexFunc(s.calls, func(c call) bool { return !c.listed(s.now) }))
			s.calls = slices.Delete(s.calls, over, over+1)
		}
		i, s.calls = len(s.calls), append(s.calls, call{Call: name, state: bcc.Null, changed: s.now})
	}
	return &s.calls[i]
}

// audible returns the call that the speaker plays, or nil.
func (s *state) audible() (best *call) {
	for i := range s.calls {
		if c := &s.calls[i]; c.joined && (best == nil || c.Priority > best.Priority || c.Priority == best.Priority && c.since < best.since) {
			best = c
		}
	}
	return best
}

func (s *state) takeBroadcast(e event.Event) {
	switch e := e.(type) {
	case *event.Notification:
		c := s.call(e.Call)
		c.Attributes = e.Attributes
		if c.state == bcc.Null {
			c.obstacle, c.changed, c.last = "", s.now, "notified"
		}
	case *event.BCC:
		from, to := bcc.State(e.From), bcc.State(e.To)
		if !isCallers(from) && !isCallers(to) {
			c := s.call(e.Call)
			c.state, c.changed = to, s.now
			if to == bcc.Null {
				c.obstacle = ""
			}
			if to == bcc.Null && from != bcc.Receiving { // which a Leave explains
				c.last = "no longer offered"
			}
		}
	case *event.Skip:
		c := s.call(e.Call)
		c.obstacle, c.changed = e.Reason, s.now
	case *event.Join:
		c := s.call(e.Call)
		c.Attributes = e.Attributes
		c.place(&e.Channel)
		c.joined, c.since, c.obstacle = true, s.now, ""
		if s.own.stage != ringing {
			s.data = entry{}
		}
		s.log(c.tone(), "joined %s", c.title())
	case *event.Uplink:
		if e.State != event.UplinkRejected {
			s.call(e.Call).uplink = e.State
		}
	case *event.Move:
		s.call(e.Call).place(&e.Channel)
	case *event.Leave:
		c := s.call(e.Call)
		c.joined, c.uplink, c.last = false, "", words(string(e.Reason))
		if e.Reason == event.PreEmpted && s.wantsCall {
			c.last = "left for your call"
		}
		s.log(plain, "%s: %s", c.title(), c.last)
	case *event.Acknowledge:
		if e.OK {
			s.log(quiet, "acknowledged %s", s.call(e.Call).title())
		} else if e.Final {
			s.log(warning, "cannot acknowledge %s: %s", s.call(e.Call).title(), e.Cause)
		}
	case *event.Group:
		if g := s.group(bcc.GroupID(e.ID)); g != nil {
			g.Active = e.Active
			s.log(plain, "switched %s %s", map[bool]string{true: "on", false: "off"}[e.Active], g.title())
		}
	}
}

func (s *state) takeSpeech(e *event.Speech) {
	if c := s.audible(); e.Line == 0 && (c == nil || c.Call != e.Call || s.own.stage == talking) {
		return
	}
	if e.Frame.Codec.Audible() {
		s.heard.take(s.now, &e.PCM)
	}
}

// urgent holds for the priorities from 0 up, which railways keep for emergencies.
func (c *call) urgent() bool {
	return c.Priority >= event.Priority(bcc.Priority0)
}

func (c *call) tone() tone {
	if c.urgent() {
		return alarm
	}
	return good
}

func (s *state) group(id bcc.GroupID) *Group {
	if i := slices.IndexFunc(s.groups, func(g Group) bool { return g.ID == id }); i >= 0 {
		return &s.groups[i]
	}
	return nil
}

func (g *Group) title() string { return cmp.Or(clean(g.Name), "Group "+string(g.ID)) }
