package core

import (
	"fmt"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/layer3/uus"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/rr"
)

// Page calls a registered subscriber once in each cell of its location area (clause 11.3.1.3 c).
// There is no call to offer, so a connection that answers is released.
func (c *Core) Page(now time.Duration, imsi string, priority bcc.Priority) error {
	c.Tick(now)
	s := c.hlr.withIMSI(imsi)
	switch {
	case s == nil || s.msc == nil:
		return fmt.Errorf("subscriber %s cannot be paged: it has not registered", imsi)
	case s.msc.failed:
		return fmt.Errorf("subscriber %s cannot be paged: %s has failed", imsi, s.msc.name)
	}
	s.msc.page(s, priority)
	return nil
}

func (m *msc) page(s *subscriber, priority bcc.Priority) {
	var originator bssap.Connection
	if c := m.connection(func(c *connection) bool { return c.subscriber == s && c.mayBePaged() }); c != nil {
		originator = c.id
	}
	for _, cell := range m.cells {
		if m.areas[cell] == s.area {
			m.toCell(cell, bssap.Page{Cell: cell, IMSI: s.IMSI, TMSI: new(s.tmsi), Priority: priority, Originator: originator})
		}
	}
}

// mayBePaged tells whether the mobile makes a broadcast call, into which its MSC pages (table 1 of clause 11.3.1.3).
func (c *connection) mayBePaged() bool {
	return c.msc.config.PageOriginators && c.caller.reference != 0
}

// pageEvery is the time between two pagings for one call: about the longest paging cycle.
const pageEvery = 2 * time.Second

func (v *conversation) pageCalled() {
	s := v.called().subscriber
	if cause := v.refusalCause(); cause != 0 {
		v.fail(cause)
		return
	}
	if v.paging == 0 {
		v.paging = v.after(seconds(s.msc.config.PageFor))
		v.cross(uus.Called, cc.Message{Type: cc.Setup, Called: number(s), Calling: number(v.calling().subscriber), Priority: uint8(v.priorityAt(s.msc))})
	}
	v.nextPage = v.after(pageEvery)
	if v.connection(func(c *connection) bool { return c.subscriber == s && !c.mayBePaged() }) == nil { // otherwise it would not hear
		s.msc.page(s, v.priorityAt(s.msc))
	}
}

// awaiting returns the conversation for which a subscriber is being paged, or nil.
func (c *Core) awaiting(s *subscriber) *conversation {
	return find(c.conversations, func(v *conversation) bool { return v.paging != 0 && v.called().subscriber == s })
}

// senderOf returns who has sent an RR message, if that is sound and of a kind that names its sender.
func senderOf(message []byte, kind rrcode.MessageType) (l3.Identity, bool) {
	m, err := rrnet.DecodeUplink(message, rr.Carriers{})
	s := m.Subscriber
	return l3.SubscriberIdentity(s.IMSI, s.HasTMSI, s.TMSI), err == nil && m.Kind == kind
}
