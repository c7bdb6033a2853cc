package bss

import (
	"fmt"
	"slices"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/layer1/framing"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

const (
	t3122     = 2 * time.Second // how long a rejected mobile waits
	maxGrants = 8               // beyond so many waiting answers, a request is not even rejected
	maxPages  = 64
)

// A ccch is one of the beacon's timeslots 0, 2, 4 and 6. Each has the BCCH, but only the first has the FCCH, the SCH
// and the NCH (TS 45.002 clause 6.4.1).
type ccch struct {
	bursts framing.Outgoing
	begun  bool // whether they hold a block
	grants []block
}

// commonBurst sets dst to the burst of a CCCH's timeslot, unless that belongs to an SDCCH or to nobody
// (TS 45.002 clause 7, tables 3 and 5).
func (c *cell) commonBurst(dst *burst.Bits, frame, slot int) {
	fn, common := c.fn(frame), &c.ccchs[slot/2]
	switch number, part, ok := fn.CommonBlock(); {
	case slot == 0 && fn.HasSCH():
		*dst = burst.Sync(c.bsic, fn)
	case slot == 0 && fn.Add(1).HasSCH():
		*dst = burst.Bits{}
	case ok && (!c.Combined || number < burst.CombinedCCCHBlocks):
		if part == 0 {
			data, kind := c.commonBlock(number, fn, slot)
			c.trace(frame, &data, kind, slot, nil, framing.Downlink)
			common.bursts.Control(&data)
			common.begun = true
		}
		if common.begun {
			*dst = burst.Normal(c.bsic.TSC(), &common.bursts[part])
		}
	}
}

func (c *cell) commonBlock(number int, fn burst.FN, slot int) (block, phy.Kind) {
	switch {
	case number == burst.BCCHBlock:
		return c.bcch[1+fn.TC()%4], phy.BCCH // TS 45.002 clause 6.3.1.3
	case number == 0 && c.ExtendedBCCH && fn.TC()%4 == 3:
		return c.bcch[8-fn.TC()/4], phy.BCCH
	case slot == 0 && number >= c.NCHFirst && number < c.NCHFirst+c.NCHBlocks:
		return c.notification(), phy.CCCH
	}
	pagings, common := c.takePages(fn, slot), &c.ccchs[slot/2]
	if len(pagings) == 0 && len(common.grants) > 0 {
		grant := common.grants[0]
		common.grants = slices.Delete(common.grants, 0, 1)
		return grant, phy.CCCH
	}
	request := rrnet.PagingRequest{Pagings: pagings, NLN: c.commonNLN(), Call: c.newestForPCH(), Allocation: c.listed, Random: c.random()}
	request.Reorganising = c.bss.frame < c.reorganisedUntil
	if b, err := rrnet.Pack(request, lapdm.CCCH, lapdm.Frame{}); err == nil {
		return b, phy.CCCH
	}
	request.Call = nil
	return must(rrnet.Pack(request, lapdm.CCCH, lapdm.Frame{})), phy.CCCH
}

// A page waits for its subscriber's paging block.
type page = rrnet.Paging

// page calls a mobile once on the PCH, and once in each call (TS 03.69 clause 11.3.1.3 c).
func (c *cell) page(m bssap.Page) error {
	p := page{Subscriber: rr.Subscriber{IMSI: m.IMSI}, Priority: rr.Priority(m.Priority)}
	if _, err := (rrnet.PagingRequest{Pagings: []page{p}}).Append(nil); err != nil { // the IMSI gives the paging group
		return fmt.Errorf("paging in cell %d: %w", c.CI, err)
	}
	if m.TMSI != nil {
		p.Subscriber.TMSI, p.Subscriber.HasTMSI = *m.TMSI, true
	}
	if len(c.pages) == maxPages || slices.Contains(c.pages, p) {
		return nil
	}
	c.pages = append(c.pages, p)
	if !*c.PageInCalls {
		return nil
	}
	inCall := must(rrnet.Pack(rrnet.NotificationFACCH{Paging: &p}, lapdm.DCCH, lapdm.Frame{Short: true}))
	for u := range c.users {
		if b, ok := u.(*broadcast); ok {
			b.post(facchNotification{block: inCall})
		}
	}
	if originator := c.bss.connections[m.Originator]; originator != nil && originator.leg.cell == c {
		originator.leg.post(facchNotification{block: inCall})
	}
	return nil
}

// pagingCycle returns the frames in which every paging group has its turn.
func (c *cell) pagingCycle() int { return 51 * c.info.Control.PagingMultiframes }

// Reorganise gives a cell another BS_PA_MFRMS, from 2 to 9, and tells the mobiles (TS 03.69 clause 11.3.1.3 c).
func (b *BSS) Reorganise(ci bssap.Cell, multiframes int) error {
	const told = 6 * 104 // frames: two SI 6 on every SACCH, and more than the longest paging cycle
	return b.withCell(ci, func(c *cell) error {
		c.info.Control.PagingMultiframes, c.reorganisedUntil = multiframes, b.frame+told
		return c.packBCCH()
	})
}

// takePages returns the pages that belong in the block that begins in a frame, as far as they fit beside the NLN.
func (c *cell) takePages(fn burst.FN, slot int) (due []page) {
	c.pages = slices.DeleteFunc(c.pages, func(p page) bool {
		if !c.info.Control.IsPagingBlock(p.Subscriber.IMSI, slot, fn) {
			return false
		}
		more := slices.Concat(due, []page{p})
		if _, err := (rrnet.PagingRequest{Pagings: more, NLN: c.nln}).Append(nil); err != nil {
			return false
		}
		due = more
		return true
	})
	return due
}

// channelRequest answers an access burst with an SDCCH (TS 44.018 clause 3.3.1.1.3).
func (c *cell) channelRequest(request byte, frame, slot, advance int) {
	common := &c.ccchs[slot/2]
	var answer rrnet.Downlink = rrnet.ImmediateAssignmentReject{Request: request, FN: c.fn(frame), Wait: t3122}
	if ch := c.freeSDCCH(); ch != nil {
		newConnection(ch, advance)
		answer = rrnet.ImmediateAssignment{Request: request, FN: c.fn(frame), Channel: ch.description(), TimingAdvance: advance}
	} else if len(common.grants) >= maxGrants {
		return
	}
	common.grants = append(common.grants, must(rrnet.Pack(answer, lapdm.CCCH, lapdm.Frame{})))
}
