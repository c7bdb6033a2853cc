package bss

import (
	"cmp"
	"fmt"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/layer1/framing"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/network/plan"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

// A cell is one base station.
type cell struct {
	*plan.Cell
	bss        *BSS
	bsic       burst.BSIC
	band       burst.Band
	notifyFrom bcc.Priority
	powerLevel int // that mobiles are ordered to use
	neighbours []*cell
	selections map[burst.ARFCN]rr.Selection // the neighbours'
	info       rr.Cell
	listed     rr.Carriers // what notifications' mobile allocations refer to; without it they have short lists
	timeslots  []*timeslot // the first has the SDCCHs
	channels   []*channel  // of all timeslots

	bcch  [9]block // system information 1 to 4, 7 and 8, by type
	ccchs []ccch
	pages []page

	reorganisedUntil int // the frame up to which mobiles are told that paging has changed

	calls []*call
	nln   rr.NLN

	demands, served []channelDemand
	promised        []*channel
}

// A block is a layer 2 frame.
type block = [lapdm.BlockSize]byte

// mobilePower is the usual power control level: the most that a handheld has.
var mobilePower = map[burst.Band]int{burst.Band900: 5, burst.Band850: 5, burst.Band1800: 0, burst.Band1900: 0}

func newCell(b *BSS, p *plan.Cell) *cell {
	c := &cell{Cell: p, bss: b, bsic: burst.BSIC(p.BSIC), band: p.Band(), nln: rr.NLN{Present: !p.OmitNLN}}
	c.ccchs, c.powerLevel = make([]ccch, p.CCCHs()), c.maxPowerLevel()
	c.notifyFrom, _ = bcc.ParsePriority(p.NotifyFrom) // the plan has been checked
	c.divide()
	return c
}

// describe makes the system information, once all cells exist.
func (c *cell) describe() error {
	var beacons []burst.ARFCN
	c.selections = map[burst.ARFCN]rr.Selection{}
	for _, ci := range c.Neighbours {
		neighbour := c.bss.cell(ci)
		c.neighbours, beacons = append(c.neighbours, neighbour), append(beacons, neighbour.Carriers[0])
		c.selections[neighbour.Carriers[0]] = neighbour.selection()
	}
	c.info = rr.Cell{
		Allocation: rr.NewCarriers(c.Carriers...),
		NCH:        rr.NCH{First: c.NCHFirst, Blocks: c.NCHBlocks},
		Band:       c.band,
		Identity:   rr.CellIdentity{MCC: c.MCC, MNC: c.MNC, LAC: c.LAC, CI: c.CI},
		Control: rr.ControlChannels{
			Combined: c.Combined, Timeslots: c.CCCHs(), AttachDetach: true,
			AccessGrantBlocks: c.AccessGrantBlocks, PagingMultiframes: c.PagingMultiframes,
		},
		RadioLinkTimeout: c.RadioLinkTimeout,
		MSCRelease99:     true,
		// With 12 slots a mobile waits 115 or 217 before it asks again, and has its answer by then.
		Access:       rr.Access{MaxRetransmissions: 7, SpreadSlots: 12, CellBarred: c.Selection.Barred},
		Selection:    c.selection(),
		Neighbours:   rr.NewCarriers(beacons...),
		NCCPermitted: 0xff,
		ExtendedBCCH: c.ExtendedBCCH,
	}
	if c.HoppingList != plan.ShortList {
		c.listed = c.info.Allocation
	}
	for _, t := range c.timeslots[1:] {
		call := rr.Call{Channel: t.channels[0].notifiedDescription()}
		if _, err := (rrnet.NotificationFACCH{Call: call, Allocation: c.listed}).Append(nil); err != nil {
			return fmt.Errorf("hopping_list: %w", err)
		}
	}
	return c.packBCCH()
}

func (c *cell) maxPowerLevel() int { return *cmp.Or(c.PowerLevel, new(mobilePower[c.band])) }

func (c *cell) selection() rr.Selection {
	p := &c.Selection
	s := rr.Selection{Hysteresis: *p.Hysteresis, MaxPowerLevel: c.maxPowerLevel(), MinRxLevel: p.MinRxLev, Offset: p.Offset}
	if p.TemporaryOffset != 0 {
		s.TemporaryOffset, s.PenaltyTime = p.TemporaryOffset, time.Duration(p.PenaltyTime)*time.Second
	}
	return s
}

func (c *cell) packBCCH() (err error) {
	for _, kind := range []int{1, 2, 3, 4, 7, 8} {
		c.bcch[kind], err = rrnet.Pack(rrnet.SystemInformation{Type: kind, Cell: c.info}, lapdm.CCCH, lapdm.Frame{})
		if err != nil {
			return err
		}
	}
	return nil
}

// must is for messages whose values were checked when they came in.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (c *cell) fn(frame int) burst.FN { return burst.FN(c.FirstFN).Add(frame) }

// users yields those of the cell's channels.
func (c *cell) users(yield func(user) bool) {
	for _, ch := range c.channels {
		if ch.user != nil && !yield(ch.user) {
			return
		}
	}
}

func (c *cell) supervise() {
	for _, k := range c.calls {
		k.supervise()
	}
	for u := range c.users {
		u.supervise()
	}
}

func (c *cell) reset() {
	for u := range c.users {
		u.onReset()
	}
	demands := c.demands
	c.calls, c.demands, c.pages = nil, nil, nil
	for i := range c.ccchs {
		c.ccchs[i].grants = nil
	}
	c.nln.Status ^= 1
	for _, want := range demands {
		if handover, ok := want.requester.(*change); ok {
			handover.finish(false)
		}
	}
}

// trace reports a block that begins in a frame. The channel is nil on the BCCH and the CCCH.
func (c *cell) trace(frame int, data *block, kind phy.Kind, slot int, ch *channel, direction framing.Direction) {
	if c.bss.Trace == nil {
		return
	}
	b := &event.Block{
		Kind: kind, Slot: slot, First: c.fn(frame), Data: *data,
		Uplink: direction == framing.Uplink, ARFCN: c.Carriers[0], Band: c.band,
	}
	if ch != nil {
		b.Type, b.Subchannel, b.ARFCN = ch.Type, ch.Number, ch.timeslot.carriers[0]
	}
	b.Seconds = transceiver.Elapsed(int64(c.bss.frame)).Seconds()
	c.bss.Trace(b)
}
