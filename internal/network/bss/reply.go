package bss

import (
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/rr"
)

// maxUnanswered is how many uplink access requests in a row may go without a reply.
const maxUnanswered = 2

// replies is the network's side of the uplink reply procedure (TS 44.018 clause 3.4.15.2.1.4).
type replies struct {
	asked      time.Duration // since the channel was opened
	unanswered int
}

// superviseReplies asks whether anyone listens. If nobody does, the call gives up its channel in this cell, and
// has another on demand.
func (b *broadcast) superviseReplies() {
	age, every := burst.Duration(b.cell.bss.frame-b.since), time.Duration(b.cell.UplinkReply*float64(time.Second))
	if b.call.GroupCall && !b.isFree() { // a reply would disturb the talker (TS 03.68 clause 4.2.2.1)
		b.replies = replies{asked: age}
	}
	if every == 0 || b.released || age-b.replies.asked < every {
		return
	}
	if b.replies.unanswered == maxUnanswered {
		b.release(rr.NormalEvent)
		b.call.broadcast = nil
		b.call.enter(bssap.OnDemand)
		return
	}
	b.replies = replies{asked: age, unanswered: b.replies.unanswered + 1}
	b.post(facchNotification{block: b.cell.uplinkFree(true)})
}
