package report

import (
	"fmt"
	"slices"

	"vbs-ms/burst"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/layer3/explain"
	"vbs-ms/internal/ms/event"
	"vbs-ms/lapdm"
)

const (
	// The ladder keeps its first and its last keptRungs.
	keptRungs = 200
	// A message that the cell keeps sending is folded until it pauses for repeatPause seconds.
	repeatPause = 20.0
)

var kindNames = [...]string{phy.BCCH: "BCCH", phy.CCCH: "CCCH", phy.FACCH: "FACCH", phy.SDCCH: "SDCCH", phy.SACCH: "SACCH"}

// A message is what repeats have in common.
type message struct {
	title  string
	kind   phy.Kind
	arfcn  burst.ARFCN
	slot   int
	uplink bool
}

// inDialogue tells whether the order of such messages matters.
func (m *message) inDialogue() bool { return m.kind == phy.FACCH || m.kind == phy.SDCCH }

// A rung is a message with its repeats, or a note of what the handset did.
type rung struct {
	message
	note        bool
	first, last float64
	times       int
}

// A ladder is the signalling in its order.
type ladder struct {
	rungs   []rung
	leftOut int
}

func (l *ladder) take(e event.Event) {
	if b, ok := e.(*event.Block); ok {
		l.takeBlock(b)
	} else if text := note(e); text != "" {
		l.add(rung{message: message{title: text}, note: true, first: e.When().Seconds})
	}
}

func (l *ladder) takeBlock(b *event.Block) {
	m := message{title: explain.Title(b), kind: b.Kind, arfcn: b.ARFCN, slot: b.Slot, uplink: b.Uplink}
	if m.title == "" || m.title == lapdm.RR.String() {
		return
	}
	for i := len(l.rungs) - 1; i >= 0; i-- {
		r := &l.rungs[i]
		if !r.note && r.message == m && b.Seconds < r.last+repeatPause {
			r.last, r.times = b.Seconds, r.times+1
			return
		}
		if m.inDialogue() && (r.note || r.inDialogue() && r.arfcn == m.arfcn && r.slot == m.slot) {
			break
		}
	}
	l.add(rung{message: m, first: b.Seconds, last: b.Seconds, times: 1})
}

func (l *ladder) add(r rung) {
	if len(l.rungs) == 2*keptRungs {
		l.rungs, l.leftOut = slices.Delete(l.rungs, keptRungs, keptRungs+1), l.leftOut+1
	}
	l.rungs = append(l.rungs, r)
}

func note(e event.Event) string {
	switch e := e.(type) {
	case *event.Sync:
		return "synchronised to " + event.NameCell(e.ARFCN, e.BSIC)
	case *event.Camp:
		return fmt.Sprintf("changed to %s (%s)", event.NameCell(e.ARFCN, e.BSIC), e.Reason)
	case *event.Join:
		return fmt.Sprintf("joined %d on %s", e.Reference, nameChannel(&e.Channel))
	case *event.Move:
		return fmt.Sprintf("moved %d to %s", e.Reference, nameChannel(&e.Channel))
	case *event.Leave:
		return fmt.Sprintf("left %d (%s)", e.Reference, e.Reason)
	case *event.Unanswered:
		return "the cell did not answer"
	case *event.Connect:
		return fmt.Sprintf("telephone call %d connected", e.ID)
	case *event.Clear:
		return fmt.Sprintf("telephone call %d ended", e.ID)
	}
	return ""
}

// A row is a rung as the page shows it.
type row struct{ Class, Time, Title, Detail string }

func (l *ladder) rows() (rows []row) {
	for i, r := range l.rungs {
		if i == keptRungs && l.leftOut > 0 {
			rows = append(rows, row{Class: "note", Title: event.Count(l.leftOut, "row") + " left out"})
		}
		shown := row{Class: "note", Time: clock(r.first), Title: r.title}
		if !r.note {
			shown.Class, shown.Detail = "down", kindNames[r.kind]
			if r.uplink {
				shown.Class = "up"
			}
			if r.arfcn != 0 {
				shown.Detail += fmt.Sprint(" · ARFCN\u00a0", r.arfcn)
			}
			if r.times > 1 {
				shown.Detail += fmt.Sprintf(" · %d\u00a0times until\u00a0%s", r.times, clock(r.last))
			}
		}
		rows = append(rows, shown)
	}
	return rows
}
