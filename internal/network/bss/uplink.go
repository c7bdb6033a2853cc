package bss

import (
	"math"

	"vbs-ms/burst"
	"vbs-ms/burst/a5"
	"vbs-ms/burst/coding"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/layer1/framing"
)

// Expects tells what to demodulate in a timeslot of a recent frame's uplink.
func (b *BSS) Expects(frame int, arfcn burst.ARFCN, slot int) transceiver.Wanted {
	c, u := b.listener(frame, arfcn, slot)
	if l, ok := u.(*leg); ok && !l.awaitsAccess {
		return transceiver.Wanted{Normal: true, TSC: l.tsc}
	}
	return transceiver.Wanted{Access: c != nil}
}

// Receive takes a burst that was found. A channel's bursts must come in order, and those that nobody sent
// may be left out.
func (b *BSS) Receive(frame int, arfcn burst.ARFCN, slot int, r *transceiver.Reception) {
	c, u := b.listener(frame, arfcn, slot)
	switch l, _ := u.(*leg); {
	case r.IsAccess && c != nil:
		c.access(u, frame, slot, &r.Access, advanceFor(r.Late))
	case !r.IsAccess && l != nil && !l.awaitsAccess:
		l.hear(frame, &r.Normal, r.Late)
	}
}

// access takes an access burst on a user's channel, or without a user on the RACH.
func (c *cell) access(u user, frame, slot int, soft *burst.AccessSoftBits, advance int) {
	code := c.bsic
	if _, onGroupChannel := u.(*broadcast); onGroupChannel && c.UIC != nil {
		code = burst.BSIC(*c.UIC)
	}
	content, verdict := c.bss.decoder.Access(soft.Coded(), byte(code))
	if !verdict.Good {
		return
	}
	switch u := u.(type) {
	case nil:
		c.channelRequest(content, frame, slot, advance)
	case *broadcast:
		u.uplinkAccess(content, frame, advance)
	case *leg:
		if u.awaitsAccess {
			u.handoverAccess(content, advance)
		}
	}
}

// advanceFor returns the timing advance that makes up for a delay (TS 45.010 clause 5.4).
func advanceFor(symbols float64) int {
	if !(symbols > 0) {
		return 0
	}
	return int(min(math.Round(symbols), 63))
}

// listener returns who listens to a timeslot: a cell and a channel's user, a cell alone on its RACH, or nobody.
func (b *BSS) listener(frame int, arfcn burst.ARFCN, slot int) (*cell, user) {
	if frame < 0 {
		return nil, nil
	}
	for _, c := range b.cells {
		fn := c.fn(frame)
		if slot%2 == 0 && slot/2 < len(c.ccchs) && arfcn == c.Carriers[0] && fn.HasRACH(c.Combined) {
			return c, nil
		}
		for _, t := range c.timeslots {
			if t.number != slot || t.arfcn(fn) != arfcn {
				continue
			}
			for _, ch := range t.channels {
				if _, _, ok := ch.Part(fn, true); ok && ch.user != nil && frame >= ch.since {
					return c, sender(ch.user)
				}
			}
		}
	}
	return nil, nil
}

// A heard burst is still ciphered.
type heard struct {
	frame int
	soft  coding.SoftBits
	late  float64
	valid bool
}

// incoming holds the bursts of a channel's last two blocks. The newer block comes last.
type incoming struct {
	bursts [2 * burst.BlockBursts]heard
	newest int // the frame
}

// add takes in one of a block's bursts. The frames of a block lie step apart.
func (in *incoming) add(h heard, part, step int) {
	const block = burst.BlockBursts
	if first := h.frame - part*step; first > in.newest {
		copy(in.bursts[:], in.bursts[block:])
		clear(in.bursts[block:])
		if first-in.newest > block+1 {
			clear(in.bursts[:block]) // whole blocks are missing in between
		}
	}
	in.bursts[block+part], in.newest = h, h.frame
}

// plain sets dst from the newest bursts.
func (in *incoming) plain(dst []coding.SoftBits, c *cell, cipher *a5.Cipher) {
	for i, h := range in.bursts[len(in.bursts)-len(dst):] {
		dst[i] = h.soft
		if h.valid {
			framing.Uplink.Decipher(cipher, &dst[i], c.fn(h.frame))
		}
	}
}

// late returns by how many symbols the newest block came late.
func (in *incoming) late() float64 {
	var sum, count float64
	for _, h := range in.bursts[burst.BlockBursts:] {
		if h.valid {
			sum, count = sum+h.late, count+1
		}
	}
	return sum / count
}
