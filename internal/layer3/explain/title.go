package explain

import (
	"fmt"

	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/ms/event"
	"vbs-ms/lapdm"
)

const fill = "fill frame"

// Title names a block in one short line, which holds no subscriber's identity and no text from the air.
// It is empty for a block that says nothing: fill, or paging or notification of nobody.
func Title(b *event.Block) string {
	layer, direction := DCCH, Downlink
	switch b.Kind {
	case phy.BCCH, phy.CCCH:
		layer = CCCH
	case phy.SACCH:
		layer = SACCH
	}
	if b.Uplink {
		direction = Uplink
	}
	w := walk(b.Data[:], layer, direction, false)
	switch {
	case w.idle():
		return ""
	case w.frame == lapdm.UA.String(), w.frame == lapdm.I.String() && w.fault != nil: // an echo, or a later segment
		return w.frame
	}
	return w.title()
}

func (w *walker) idle() bool {
	is := func(t rrcode.MessageType) bool { return w.message != nil && w.message.Name == rrcode.Messages[t].Name }
	mayBeEmpty := is(rrcode.NotificationNCH) || is(rrcode.NotificationFACCH) || is(rrcode.PagingRequest1)
	return w.frame == fill || mayBeEmpty && w.fault == nil && w.identities == 0 && len(w.references) == 0
}

func (w *walker) title() string {
	switch {
	case w.message == nil && w.fault != nil:
		return "unknown message"
	case w.message == nil:
		return w.frame
	}
	title := w.message.Name
	for _, reference := range w.references {
		title += fmt.Sprint(" ", reference)
	}
	return title
}
