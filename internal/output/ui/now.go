package ui

import (
	"fmt"
	"strings"

	"vbs-ms/bcc"
	"vbs-ms/internal/ms/event"
)

var bccStates = map[bcc.State]string{
	bcc.Null: "null", bcc.ConnectionPending: "connecting", bcc.Initiated: "initiated", bcc.Active: "active", bcc.Present: "call present",
	bcc.ConnectionRequested: "joining", bcc.TerminationRequested: "terminating", bcc.Receiving: "receiving",
	bcc.UplinkRequested: "asking", bcc.Talking: "talking",
}

// drawNow shows what the user is in, the meters, and the last user data.
func (m *model) drawNow(width int) pane {
	headline, detail := m.headline()
	meters := m.paint(quiet, "speech ") + m.bar(good, m.heard.level(m.now), width/4)
	switch {
	case m.own.unanswered:
		detail = m.paint(warning, "microphone closed")
	case m.own.stage >= talking && m.screen.mutedMike.Load():
		detail = m.paint(warning, "microphone muted")
	case m.own.stage >= talking:
		detail = m.paint(quiet, "you ") + m.bar(accent, m.said.level(m.now), width/6)
	}
	volume := m.paint(quiet, "volume ") + m.bar(plain, float64(m.screen.volume.Load())/topVolume, topVolume)
	if m.screen.muted.Load() {
		volume = m.paint(quiet, "volume ") + m.paint(warning, fit("muted", topVolume))
	}
	data := ""
	if m.data.text != "" {
		data = spread(m.paint(quiet, "data   ")+m.paint(accent, m.data.text), m.paint(quiet, "at "+clock(m.data.at)), width)
	}
	return pane{lines: []string{spread(headline, m.paint(quiet, m.protocolState()), width), spread(meters+"  "+detail, volume, width), data}}
}

func (m *model) headline() (headline, detail string) {
	line := func(t tone, doing, whom string, since float64) string {
		return m.paint(t, doing) + " " + m.paint(strong, whom) + "  " + clock(m.now-since)
	}
	switch own, c := m.own, m.audible(); {
	case m.ended:
		return m.paint(strong, "○ The source has ended"), ""
	case m.sourceLost:
		return m.paint(alarm, "○ The radio is lost"), m.paint(warning, "trying until it is back")
	case m.cellLost:
		return m.paint(alarm, "○ The cell is lost"), m.paint(warning, "looking for a cell")
	case own.stage == calling && own.bcc == bcc.UplinkRequested:
		return line(warning, "○ Asking to talk to", own.party, own.since), ""
	case own.stage == calling:
		return line(warning, "○ Calling", own.party, own.since), ""
	case own.stage == alerting:
		return line(warning, "○ Ringing at", own.party, own.since), ""
	case own.stage == ringing:
		return line(warning, "● Incoming call from", own.party, own.since), m.paint(warning, "a answers, h refuses")
	case own.stage == talking:
		return line(good, "● Talking with", own.party, own.since), ""
	case own.stage == broadcasting:
		return line(alarm, "● On the air to", own.party, own.since), ""
	case c != nil && c.uplink == event.UplinkFree:
		return line(c.tone(), "● Listening to", c.title(), c.since), m.paint(good, "uplink free")
	case c != nil && c.uplink == event.UplinkBusy:
		return line(c.tone(), "● Listening to", c.title(), c.since), m.paint(warning, "uplink busy")
	case c != nil:
		return line(c.tone(), "● Listening to", c.title(), c.since), m.paint(quiet, c.channel())
	case len(m.cells) == 0:
		return m.paint(warning, "○ Looking for a cell"), ""
	}
	if missed := m.unseen(); missed > 0 {
		return "○ Standing by  " + m.paint(warning, event.Count(missed, "missed call")), ""
	}
	return "○ Standing by", ""
}

func (c *call) channel() string {
	switch {
	case !c.Codec.Audible():
		return c.Codec.Title() + ": no sound"
	case len(c.ARFCNs) == 1:
		return fmt.Sprintf("ARFCN %d, timeslot %d", c.ARFCNs[0], c.Slot)
	case len(c.ARFCNs) > 1:
		return fmt.Sprintf("hopping, timeslot %d", c.Slot)
	}
	return fmt.Sprint("timeslot ", c.Slot)
}

func (m *model) protocolState() string {
	state := bcc.Null
	for _, c := range m.calls {
		state = max(state, c.state) // a listener's states are in order
	}
	if m.own.line != 0 {
		return fmt.Sprintf("CC %v, BCC %v", m.own.cc, state)
	} else if m.own.stage != noCall {
		state = m.own.bcc
	}
	protocol := "BCC "
	if c := m.audible(); m.own.groupCall || m.own.stage == noCall && c != nil && c.Service == event.VGCS {
		protocol = "GCC "
	}
	return strings.TrimSpace(protocol + state.String() + " " + bccStates[state])
}
