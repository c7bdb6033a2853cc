package bss

import (
	"cmp"
	"slices"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/network/plan"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

// NotificationLimits hold a call's notifications back, so that each way to a listener can be tested alone.
// The zero value holds nothing back.
type NotificationLimits struct {
	NoNCH, NoPCH, NoFACCH, NoSACCH bool
	From                           time.Duration // until then the call has its channel, but nobody is told
}

// LimitNotifications applies to the cells that are given the call from now on.
func (b *BSS) LimitNotifications(reference bcc.Reference, p NotificationLimits) {
	b.limits[reference] = p
}

// initialNotifications is how many go ahead of the periodic ones (TS 03.69 clause 11.3.1.3 a).
const initialNotifications = 3

// announce begins to notify a call, or its new channel (TS 03.69 clause 11.3.1.3; TS 44.018 clause 3.3.3).
func (c *cell) announce(k *call) {
	k.initial = initialNotifications
	if k.listed() {
		c.nln.Number = (c.nln.Number + 1) % 4
	}
	if k.Priority < c.notifyFrom {
		return
	}
	if !k.limits.NoPCH {
		k.onPCHUntil = c.bss.frame + c.pagingCycle()
	}
	if k.limits.NoFACCH {
		return
	}
	message := rrnet.NotificationFACCH{Call: k.description(), Allocation: c.listed, Random: c.random()}
	n := facchNotification{block: must(rrnet.Pack(message, lapdm.DCCH, lapdm.Frame{Short: true})), about: k, on: k.broadcast}
	for _, ch := range c.channels {
		if ch.timeslot != c.timeslots[0] && ch.user != nil && ch.user != user(k.broadcast) {
			for range initialNotifications {
				ch.post(n)
			}
		}
	}
}

// notification returns the next block of the NCH. It holds as many calls as fit: first the new ones, by
// priority, and then those that have waited longest.
func (c *cell) notification() block {
	due := slices.DeleteFunc(slices.Clone(c.calls), func(k *call) bool {
		resting := k.initial == 0 && c.NCHPeriod > 1 && c.bss.frame-k.lastOnNCH < 51*c.NCHPeriod
		return !k.notified() || k.limits.NoNCH || resting
	})
	slices.SortStableFunc(due, func(a, b *call) int {
		return cmp.Or(cmp.Compare(b.urgency(), a.urgency()), cmp.Compare(a.lastOnNCH, b.lastOnNCH))
	})
	message := rrnet.NotificationNCH{NLN: c.commonNLN(), Allocation: c.listed, Random: c.random()}
	best := must(rrnet.Pack(message, lapdm.CCCH, lapdm.Frame{}))
	for _, k := range due {
		message.Calls = append(message.Calls, k.description())
		fuller, err := rrnet.Pack(message, lapdm.CCCH, lapdm.Frame{})
		if err != nil {
			break
		}
		best, k.initial, k.lastOnNCH = fuller, max(k.initial-1, 0), c.bss.frame
	}
	return best
}

// commonNLN returns the NLN for the CCCH. It is left out while a call is to show on the SACCH but not there.
func (c *cell) commonNLN() rr.NLN {
	if slices.ContainsFunc(c.calls, func(k *call) bool { return k.listed() && k.limits.NoNCH }) {
		return rr.NLN{}
	}
	return c.nln
}

func (k *call) urgency() int {
	if k.initial == 0 {
		return 0
	}
	return 1 + int(k.Priority)
}

// newestForPCH returns the call for the rest octets of a paging request: the highest of the new ones, or nil.
func (c *cell) newestForPCH() *rr.Call {
	var best *call
	for _, k := range c.calls {
		if k.notified() && c.bss.frame < k.onPCHUntil && (best == nil || k.Priority >= best.Priority) {
			best = k
		}
	}
	if best == nil {
		return nil
	}
	return new(best.description())
}

// A facchNotification is a Notification/FACCH that waits on a traffic channel.
type facchNotification struct {
	block block
	about *call      // nil for paging
	on    *broadcast // the channel that it describes, if any
}

const (
	maxNotices      = 32
	notificationGap = 26 // frames: gaps in speech are heard less when they come one by one
)

func (ch *channel) post(n facchNotification) {
	if len(ch.facchNotifications) < maxNotices {
		ch.facchNotifications = append(ch.facchNotifications, n)
	}
}

// nextFACCHNotification returns one that is due and still true.
func (ch *channel) nextFACCHNotification() (block, bool) {
	ch.facchNotifications = slices.DeleteFunc(ch.facchNotifications, func(n facchNotification) bool {
		return n.about != nil && (!n.about.notified() || n.about.broadcast != n.on)
	})
	frame := ch.cell.bss.frame
	if len(ch.facchNotifications) == 0 || frame < ch.nextNoticeAt {
		return block{}, false
	}
	b := ch.facchNotifications[0].block
	ch.facchNotifications, ch.nextNoticeAt = slices.Delete(ch.facchNotifications, 0, 1), frame+notificationGap
	return b, true
}

// systemInformation returns the next block of a SACCH: types 6 and 5 in turn, and on the channel of a call that
// neighbours carry too, type 10 (TS 44.018 clause 3.4.15.2.1.2).
func (ch *channel) systemInformation(advance int, k *call) block {
	c := ch.cell
	m := rrnet.SystemInformation{Cell: c.info, NLN: c.nln, InbandNotifications: true, InbandPaging: *c.PageInCalls}
	m.PagingRestructured = c.nln.Present && c.bss.frame < c.reorganisedUntil // SI 6 has this flag only beside an NLN
	for _, other := range c.calls {
		if other.notified() && !other.limits.NoSACCH {
			m.HighestPriority = max(m.HighestPriority, rr.Priority(other.Priority))
		}
	}
	types := []int{6, 5}
	if k != nil {
		m.Carrying = c.carrying(k)
		if len(m.Carrying) > 0 {
			types, m.Selections = append(types, 10), c.selections
		}
	}
	m.Type = types[ch.sacchBlocks%len(types)]
	ch.sacchBlocks++
	frame := lapdm.Frame{Short: m.Type == 10, L1: lapdm.L1Header{PowerLevel: uint8(c.powerLevel), TimingAdvance: uint8(advance)}}
	for {
		b, err := rrnet.Pack(m, lapdm.SACCH, frame)
		if err == nil || len(m.Carrying) == 0 {
			return must(b, err)
		}
		m.Carrying = m.Carrying[:len(m.Carrying)-1]
	}
}

func (c *cell) carrying(k *call) (cells []rr.Neighbour) {
	for _, n := range c.neighbours {
		if same := n.call(k.Reference); same != nil && same.notified() && !n.Selection.Barred {
			cells = append(cells, rr.Neighbour{ARFCN: n.Carriers[0], BSIC: n.bsic, OtherArea: n.LAC != c.LAC})
		}
	}
	return cells
}

var channelTypes = map[burst.ChannelType]rr.ChannelType{
	burst.FullRate: rr.FullRate, burst.HalfRate: rr.HalfRate, burst.SDCCH4: rr.SDCCH4, burst.SDCCH8: rr.SDCCH8,
}

// notifiedDescription leaves the hopping carriers out if the cell does.
func (ch *channel) notifiedDescription() rr.Channel {
	d := ch.description()
	d.Guessed = d.Hopping && ch.cell.HoppingList == plan.NoList
	return d
}

func (ch *channel) description() rr.Channel {
	t := ch.timeslot
	d := rr.Channel{Type: channelTypes[ch.Type], Subchannel: ch.Number, Timeslot: ch.Slot, TSC: ch.tsc}
	if len(t.carriers) == 1 {
		d.ARFCN = t.carriers[0]
	} else {
		d.Hopping, d.MAIO, d.HSN, d.Carriers = true, t.maio, t.hsn, rr.NewCarriers(t.carriers...)
	}
	return d
}
