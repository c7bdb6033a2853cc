package core

import (
	"slices"
	"strings"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/l3"
)

// A vlr is the Visitor Location Register of one MSC. Its visitors are the subscribers who have that msc.
type vlr struct {
	name    string
	numbers []*groupCallNumber
}

type groupCallNumber struct {
	digits      string
	supervision timer // it runs while the number is allocated
}

// allocateNumber is the process of figure 9. It returns nil if no number is free.
func (m *msc) allocateNumber() *groupCallNumber {
	m.noteAs(m.name, m.vlr.name, "ALLOCATE GROUP CALL NUMBER")
	number := find(m.vlr.numbers, func(n *groupCallNumber) bool { return n.supervision == 0 })
	if number == nil {
		m.noteAs(m.vlr.name, m.name, "ALLOCATE GROUP CALL NUMBER NEGATIVE RESPONSE", Field{"reason", noNumber})
		return nil
	}
	number.supervision = m.after(seconds(m.config.Supervision))
	m.noteAs(m.vlr.name, m.name, "ALLOCATE GROUP CALL NUMBER ACK", Field{"number", number.digits})
	return number
}

func (m *msc) releaseNumber(number *groupCallNumber) {
	m.noteAs(m.name, m.vlr.name, "RELEASE GROUP CALL NUMBER", Field{"number", number.digits})
	number.supervision = 0
}

// sameGroup ignores leading zeros, because a set-up message carries the group ID as a binary number.
func sameGroup(a, b bcc.GroupID) bool {
	return strings.TrimLeft(string(a), "0") == strings.TrimLeft(string(b), "0")
}

func listed(groups []string, group bcc.GroupID) bool {
	return slices.ContainsFunc(groups, func(g string) bool { return sameGroup(bcc.GroupID(g), group) })
}

// identify returns the subscriber whom a mobile claims to be, or nil.
func (m *msc) identify(id l3.Identity) *subscriber {
	if id.Digits != "" {
		return m.hlr.withIMSI(id.Digits)
	}
	return find(m.hlr.subscribers, func(s *subscriber) bool { return s.msc == m && s.tmsi == id.TMSI })
}

func (m *msc) newTMSI() uint32 {
	for {
		tmsi := uint32(m.hlr.random.Uint64() >> 33) // the highest are an SGSN's (TS 23.003 clause 2.4)
		if m.identify(l3.Identity{Type: l3.TMSI, TMSI: tmsi}) == nil {
			return tmsi
		}
	}
}

// checkOutgoingCall is the VLR's check of the subscription (clause 11.3.1.1.1).
func (m *msc) checkOutgoingCall(s *subscriber, group bcc.GroupID) bcc.Cause {
	m.noteAs(m.name, m.vlr.name, "SEND INFO FOR OUTGOING CALL", Field{"imsi", s.IMSI}, Field{"group", group})
	var refusal string
	cause := bcc.CauseNotAuthorized
	switch {
	case !listed(s.Originate, group):
		refusal, cause = "not entitled to call the group", bcc.CauseNotSubscribed
	case s.guest && !s.Roaming:
		refusal = "not entitled to call while roaming"
	case s.guest && !listed(m.supraPLMN, group):
		refusal = "the group is not supra-PLMN"
	default:
		m.noteAs(m.vlr.name, m.name, "COMPLETE CALL")
		return granted
	}
	m.noteAs(m.vlr.name, m.name, "SEND INFO FOR OUTGOING CALL NEGATIVE RESPONSE", Field{"reason", refusal})
	return cause
}
