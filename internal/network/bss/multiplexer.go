package bss

import (
	"slices"

	"vbs-ms/burst"
)

// A timeslot is one transceiver's share of a frame (TS 45.002 clause 6.4.1).
type timeslot struct {
	number   int
	carriers []burst.ARFCN // in the order of a mobile allocation; with one there is no hopping
	maio     int
	hsn      int
	channels []*channel // all that it can carry; those of different types exclude each other
}

func (t *timeslot) arfcn(fn burst.FN) burst.ARFCN {
	if len(t.carriers) == 1 {
		return t.carriers[0]
	}
	return t.carriers[fn.Hop(uint8(t.hsn), uint8(t.maio), len(t.carriers))]
}

// divide lays out the cell's timeslots and their channels.
func (c *cell) divide() {
	beacon := c.Carriers[:1]
	if c.Combined {
		c.addTimeslot(0, beacon, 0).add(c, burst.SDCCH4, 4, c.bsic.TSC())
	} else {
		c.addTimeslot(1, beacon, 0).add(c, burst.SDCCH8, 8, c.bsic.TSC())
	}
	for i, slots := range c.TrafficSlots {
		for _, slot := range slots {
			carriers := c.Carriers[i : i+1]
			if c.Hopping {
				carriers = c.trafficCarriers(slot)
			}
			t := c.addTimeslot(slot, carriers, slices.Index(carriers, c.Carriers[i]))
			t.add(c, burst.FullRate, 1, burst.TSC(*c.TSC))
			t.add(c, burst.HalfRate, 2, burst.TSC(*c.TSC))
		}
	}
}

// trafficCarriers returns the carriers that have traffic in a timeslot: rising, but with ARFCN 0 last
// (TS 44.018 clause 10.5.2.21).
func (c *cell) trafficCarriers(slot int) (carriers []burst.ARFCN) {
	for i, slots := range c.TrafficSlots {
		if slices.Contains(slots, slot) {
			carriers = append(carriers, c.Carriers[i])
		}
	}
	slices.SortFunc(carriers, func(a, b burst.ARFCN) int { return int(a-1) - int(b-1) })
	return carriers
}

func (c *cell) addTimeslot(number int, carriers []burst.ARFCN, maio int) *timeslot {
	t := &timeslot{number: number, carriers: carriers, maio: maio, hsn: c.HSN}
	c.timeslots = append(c.timeslots, t)
	return t
}

func (t *timeslot) add(c *cell, kind burst.ChannelType, count int, tsc burst.TSC) {
	for number := range count {
		place := burst.Subchannel{Type: kind, Slot: t.number, Number: number}
		ch := &channel{cell: c, timeslot: t, Subchannel: place, tsc: tsc}
		t.channels, c.channels = append(t.channels, ch), append(c.channels, ch)
	}
}

var dummy = burst.Dummy()

// multiplex appends a frame's bursts. The beacon sends dummy bursts where it has no other (TS 45.008 clause 7.1).
func (c *cell) multiplex(dst []Burst, frame int) []Burst {
	fn, beacon, first := c.fn(frame), c.Carriers[0], len(dst)
	for slot := range burst.Slots {
		dst = append(dst, Burst{ARFCN: beacon, Slot: slot, Bits: dummy})
	}
	for i := range c.ccchs {
		c.commonBurst(&dst[first+2*i].Bits, frame, 2*i)
	}
	for _, ch := range c.channels {
		if ch.user == nil {
			continue
		}
		bits, ok := ch.burst(fn)
		if !ok {
			continue
		}
		b := Burst{ARFCN: ch.timeslot.arfcn(fn), Slot: ch.Slot, Bits: burst.Normal(ch.tsc, &bits)}
		if b.ARFCN == beacon {
			dst[first+b.Slot] = b
		} else {
			dst = append(dst, b)
		}
	}
	return dst
}
