package ui

import (
	"strings"

	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/layer3/explain"
	"vbs-ms/internal/ms/event"
	"vbs-ms/lapdm"
)

// abbreviations leave room for the references in a narrow pane.
var abbreviations = strings.NewReplacer(
	"NOTIFICATION/", "", "SYSTEM INFORMATION", "SI", "IMMEDIATE ASSIGNMENT", "IMM. ASSIGNMENT",
	"PAGING REQUEST 1", "PAGING", "PAGING REQUEST 2", "PAGING", "PAGING REQUEST 3", "PAGING")

// takeBlock lists a message, unless it is one of those that a cell repeats all the time.
func (s *state) takeBlock(b *event.Block) {
	title := abbreviations.Replace(explain.Title(b))
	switch title {
	case "", lapdm.I.String(), lapdm.RR.String(), lapdm.UA.String(): // segments and receipts
		return
	}
	pause := 4.0 // seconds after which a message is news again
	if b.Kind == phy.BCCH {
		pause = 120
	}
	if len(s.repeated) > 10*kept {
		clear(s.repeated)
	}
	t, arrow := quiet, "↓ "
	if b.Uplink {
		t, arrow = accent, "↑ "
	}
	message := entry{tone: t, text: title}
	last, seen := s.repeated[message]
	s.repeated[message] = s.now
	if !seen || s.now-last >= pause {
		s.signalling = appendKept(s.signalling, entry{s.now, t, arrow + clean(title)})
	}
}
