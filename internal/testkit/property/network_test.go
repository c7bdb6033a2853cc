package property

import (
	"cmp"
	"slices"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

const (
	firstSlot    = 2
	releaseTicks = 5  // for which CHANNEL RELEASE is repeated
	vacantTicks  = 25 // for which a timeslot is off the air without it
	silentEnd    = 20 // from a call's last frame to its release
)

type block = [lapdm.BlockSize]byte

// A call is one of a group, in all of its cells.
type call struct {
	callPlan
	groupPlan
	number int
	end    int
}

func (c *call) reference() uint32 { return uint32(firstReference + c.Group) }

// A content is what a timeslot carries for one tick. The zero value is a timeslot that is off the air.
type content struct {
	call    *call
	frame   int    // of the call's speech, from 1; 0 for none
	release *block // on the FACCH
}

type timeslot struct {
	sent    [length]content
	user    *call
	release *block
	left    int // ticks of the release
}

// A listing is a call that a cell notifies.
type listing struct {
	*call
	description rr.Call
	initial     int // notifications that are still to go ahead of others
	turn        int // the multiframe of the last
	received    int // notifications since the handset has camped on the cell and heard it without a break
}

type cell struct {
	cellPlan
	index  int
	info   rr.Cell
	faded  [length]bool
	slots  []timeslot
	listed []*listing
	nln    rr.NLN
	round  int // multiframes so far
	beacon *beacon
}

func newCell(s *scenario, index int) *cell {
	c := &cell{cellPlan: s.Cells[index], index: index}
	c.slots, c.nln = make([]timeslot, c.Slots), rr.NLN{Present: !c.NoNLN}
	c.info = rr.Cell{
		Allocation: rr.NewCarriers(c.arfcn()), NCH: rr.NCH{Blocks: 1}, Identity: rr.CellIdentity{MCC: "001", MNC: "01", LAC: 1, CI: index + 1},
		Control: rr.ControlChannels{Timeslots: 1, AccessGrantBlocks: 1, PagingMultiframes: 2}, RadioLinkTimeout: 16,
		Access: rr.Access{MaxRetransmissions: 7, SpreadSlots: 12}, Selection: rr.Selection{MaxPowerLevel: 5},
		Neighbours: rr.NewCarriers([]burst.ARFCN{960, 962, 964}[:len(s.Cells)]...), NCCPermitted: 0xff,
	}
	for _, f := range s.Fades {
		for t := f.At; f.Cell == index && t < min(f.At+f.Ticks, length); t++ {
			c.faded[t] = true
		}
	}
	return c
}

func (c *cell) arfcn() burst.ARFCN { return burst.ARFCN(960 + 2*c.index) }

func pack(m rrnet.Downlink, on lapdm.Channel) *block { return packAs(m, on, lapdm.Frame{}) }

func packAs(m rrnet.Downlink, on lapdm.Channel, f lapdm.Frame) *block {
	b, err := rrnet.Pack(m, on, f)
	if err != nil {
		panic(err)
	}
	return &b
}

var (
	normalRelease     = pack(rrnet.ChannelRelease{}, lapdm.DCCH)
	preemptiveRelease = pack(rrnet.ChannelRelease{Cause: rr.PreemptiveRelease}, lapdm.DCCH)
)

// step lets a tick pass, given the calls that run, the highest first.
func (c *cell) step(now int, running []*call) {
	for i := range c.slots {
		if t := &c.slots[i]; t.user != nil && now >= t.user.end {
			c.release(t, normalRelease)
		}
	}
	for _, k := range running {
		if k.Absent>>c.index&1 == 0 {
			c.allocate(now, k)
		}
	}
	for i := range c.slots {
		t := &c.slots[i]
		if t.user == nil {
			continue
		}
		t.sent[now] = content{call: t.user, release: t.release}
		if frame := 1 + now - c.Lag - t.user.At - t.user.Wait; t.release == nil && frame >= 1 && frame <= t.user.Frames {
			t.sent[now].frame = frame
		}
		if c.Abrupt && t.release == normalRelease {
			t.sent[now] = content{}
		}
		if t.release != nil {
			t.left--
			if t.left == 0 {
				t.user, t.release = nil, nil
			}
		}
	}
}

func (c *cell) release(t *timeslot, message *block) {
	if t.release != nil {
		return
	}
	t.release, t.left = message, releaseTicks
	if c.Abrupt && message == normalRelease {
		t.left = vacantTicks
	}
	if i := c.find(t.user); i >= 0 {
		c.listed, c.nln.Status = slices.Delete(c.listed, i, i+1), c.nln.Status^1
	}
}

func (c *cell) reset() {
	for i := range c.slots {
		c.slots[i].user, c.slots[i].release = nil, nil
	}
	c.listed, c.nln.Status = nil, c.nln.Status^1
}

func (c *cell) find(k *call) int {
	return slices.IndexFunc(c.listed, func(l *listing) bool { return l.call == k })
}

// allocate gives a call a free timeslot or pre-empts one for it, and notifies it once it has one.
func (c *cell) allocate(now int, k *call) {
	var cheapest *timeslot
	price := int(k.Priority)
	for i := range c.slots {
		t, cost := &c.slots[i], -2
		switch {
		case t.user == k:
			if t.release == nil && now >= k.At+k.Late && c.find(k) < 0 {
				c.announce(k, firstSlot+i)
			}
			return
		case t.release != nil:
			cost = -1
		case t.user != nil:
			cost = int(t.user.Priority)
		}
		if cost < price {
			cheapest, price = t, cost
		}
	}
	switch {
	case cheapest == nil:
	case cheapest.user == nil:
		cheapest.user = k
	default:
		c.release(cheapest, preemptiveRelease)
	}
}

func (c *cell) announce(k *call, slot int) {
	d := rr.Call{CallID: rr.CallID{Reference: k.reference()}, Priority: k.Priority, Channel: rr.Channel{Type: rr.FullRate, Timeslot: slot, ARFCN: c.arfcn()}}
	if k.GroupCall {
		d.Service = rr.VGCS
	}
	if k.Half {
		d.Channel.Type = rr.HalfRate
	}
	c.listed, c.nln.Number = append(c.listed, &listing{call: k, description: d, initial: 3}), (c.nln.Number+1)%4
}

// notification returns the next block of the NCH, and the calls in it (TS 03.69 clause 11.3.1.3 a).
func (c *cell) notification() (*block, []*listing) {
	const fitting = 2
	c.round++
	due := slices.DeleteFunc(slices.Clone(c.listed), func(l *listing) bool { return l.initial == 0 && c.round-l.turn < c.Period })
	slices.SortStableFunc(due, func(a, b *listing) int { return cmp.Or(cmp.Compare(b.initial, a.initial), cmp.Compare(a.turn, b.turn)) })
	due = due[:min(len(due), fitting)]
	m := rrnet.NotificationNCH{NLN: c.nln}
	for _, l := range due {
		m.Calls, l.initial, l.turn = append(m.Calls, l.description), max(l.initial-1, 0), c.round
	}
	return pack(m, lapdm.CCCH), due
}
