package core

import (
	"fmt"
	"strings"

	"vbs-ms/bcc"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/plan"
)

// An msc is one switch. It is the anchor of some calls and a relay in others.
type msc struct {
	*Core
	name   string
	config plan.MSC
	cells  []bssap.Cell
	gcr    gcr
	vlr    vlr
	failed bool

	calls       []*call
	relayed     []*relay
	connections []*connection
}

func newMSC(c *Core, index int, config plan.MSC) *msc {
	suffix := "-" + strings.TrimPrefix(config.Name, "MSC-")
	m := &msc{Core: c, name: "MSC" + suffix, config: config, gcr: gcr{name: "GCR" + suffix}, vlr: vlr{name: "VLR" + suffix}}
	for i := range *config.Numbers { // a range that no other MSC has
		m.vlr.numbers = append(m.vlr.numbers, &groupCallNumber{digits: fmt.Sprintf("999%d%02d", index+1, i)})
	}
	return m
}

// number is what is dialled to reach a call that this MSC anchors (clause 9.2 d and f).
func (m *msc) number(reference bcc.Reference) string {
	return fmt.Sprintf("%s%d", m.config.Prefix, reference)
}

func (m *msc) call(reference bcc.Reference) *call {
	return find(m.calls, func(c *call) bool { return c.reference == reference })
}

func (m *msc) relay(reference bcc.Reference) *relay {
	return find(m.relayed, func(r *relay) bool { return r.reference == reference })
}

// downlinks returns a call's channels in this MSC's cells, or nil.
func (m *msc) downlinks(reference bcc.Reference) *downlinks {
	if c := m.call(reference); c != nil {
		return &c.downlinks
	}
	if r := m.relay(reference); r != nil && r.number == nil {
		return &r.downlinks
	}
	return nil
}

func (m *msc) interrogate(q GCRInterrogation) (GCRInterrogationAck, string) {
	m.note(m.name, m.gcr.name, q)
	ack, refusal := m.gcr.interrogate(q)
	if refusal != "" {
		m.noteAs(m.gcr.name, m.name, "GCR INTERROGATION NEGATIVE RESPONSE", Field{"reason", refusal})
	} else {
		m.note(m.gcr.name, m.name, ack)
	}
	return ack, refusal
}

func (m *msc) callReleased(reference bcc.Reference) {
	m.noteAs(m.name, m.gcr.name, "CALL RELEASED", Field{"reference", reference})
	m.gcr.record(reference).ongoing = false
}

// granted is the cause that a check returns when it does not refuse.
const granted = bcc.CauseUnspecific

// admit asks the register for a new call's attributes, or gives the cause with which to refuse it.
func (m *msc) admit(q GCRInterrogation) (GCRInterrogationAck, bcc.Cause) {
	ack, refusal := m.interrogate(q)
	switch {
	case refusal == ongoingCall:
		return ack, bcc.CauseBusy
	case refusal != "":
		return ack, bcc.CauseUnidentifiedCall
	case ack.Anchor == "" && len(m.calls) >= m.config.MaxCalls: // clause 11.3.6
		m.callReleased(ack.Reference)
		return ack, bcc.CauseCongestion
	}
	return ack, granted
}

func (m *msc) toCell(cell bssap.Cell, message bssap.Message) {
	m.note(m.name, cellName(cell), message)
	m.out = append(m.out, message)
}

func (m *msc) callState(s bssap.CallState) {
	m.note(cellName(s.Cell), m.name, s)
	if d := m.downlinks(s.Reference); d != nil {
		d.update(s)
	}
	if c := m.call(s.Reference); c != nil {
		c.progress()
	} else if r := m.relay(s.Reference); r != nil {
		r.progress()
	}
}

func (m *msc) tick() {
	for _, c := range m.connections {
		c.tick()
	}
	for _, c := range m.calls {
		c.tick()
	}
	for _, r := range m.relayed {
		r.tick()
	}
}

// setFailed releases what the MSC's neighbours would see fail with it: channels, lines and circuits.
func (m *msc) setFailed(failed bool) {
	if failed == m.failed {
		return
	}
	m.failed = failed
	if !failed {
		m.traceLocal(m.name, "RECOVERED")
		return
	}
	m.traceLocal(m.name, "FAILED")
	for _, c := range m.connections {
		c.clear()
		c.caller.leave(bcc.CauseNetworkFailure)
	}
	for _, c := range m.calls {
		c.release(bcc.CauseNetworkFailure)
	}
	for _, r := range m.relayed {
		if r.number == nil {
			m.signal(r.anchor, r.link, Release{bcc.CauseNetworkFailure})
		}
		r.release()
	}
}
