// Package rrnet is the network's side of Radio Resource management (TS 44.018): its messages, each a
// [Downlink], and [DecodeUplink] for what mobiles send. Its tests are in rr, which reads what it writes.
package rrnet

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

// A Downlink is a message of the network's.
//
// Append appends it as layer 2 takes it. A message of the BCCH, CCCH or SACCH begins with its L2 pseudo
// length, and is the Info of a [lapdm.Frame], which pads it. So is a [NotificationFACCH] or system
// information 10, whose Frame is Short. The others are for a [lapdm.Link] or a UI frame.
// With an error, which names a value that cannot be sent, Append returns dst as it was.
type Downlink interface {
	Append(dst []byte) ([]byte, error)
}

// Pack returns the block in which a message goes unacknowledged, as the information of a frame.
func Pack(m Downlink, on lapdm.Channel, f lapdm.Frame) (block [lapdm.BlockSize]byte, err error) {
	f.Info, err = m.Append(make([]byte, 0, len(block)))
	if err == nil {
		_, err = f.Append(block[:0], on, lapdm.Network)
	}
	return block, err
}

// ErrTooLong says that a message, or a frequency list in it, has no room for all that it was given.
var ErrTooLong = errors.New("too much for one message")

// Plain returns a message that needs nothing but the elements of its grammar, such as UPLINK BUSY or
// PHYSICAL INFORMATION. Their types are those in [rrcode.Messages].
func Plain(kind rrcode.MessageType, elements ...element) Downlink { return plain{kind, elements} }

type element = interface{ Code(*l3.Coder) }

type plain struct {
	kind     rrcode.MessageType
	elements []element
}

func (m plain) Append(dst []byte) ([]byte, error) {
	b := build(dst, m.kind)
	for _, e := range m.elements {
		e.Code(b.coder())
	}
	return b.finish()
}

// A builder turns the values of one message into those of its grammar, and writes them.
type builder struct {
	l3.Writer
	start, room  int
	pseudoLength bool
}

// build begins a message. Its route and its header decide how much room it has (TS 04.06 clause 2.1).
func build(dst []byte, kind rrcode.MessageType) *builder {
	const l1Header, l2Header = 2, 2 // octets; the latter is format B4's
	b, route := &builder{start: len(dst)}, rrcode.Messages[kind].Route
	switch short := kind >= rrcode.ShortHeader; {
	case short && route&l3.OnSACCH != 0:
		b.room = lapdm.BlockSize - l1Header
	case short:
		b.room = lapdm.BlockSize
	case route&l3.OnSACCH != 0:
		b.room, b.pseudoLength = lapdm.BlockSize-l1Header-l2Header, true
	case route&l3.OnCCCH != 0:
		b.room, b.pseudoLength = lapdm.BlockSize, true
	default:
		b.room = lapdm.MaxMessage
	}
	if b.pseudoLength {
		dst = append(dst, 0)
	}
	b.Writer = rrcode.Start(dst, kind)
	return b
}

func (b *builder) coder() *l3.Coder { return new(l3.Writing(&b.Writer)) }

// option writes an optional element.
func (b *builder) option(iei byte, code l3.Grammar) {
	c := b.coder()
	c.Optional(iei, true)
	code(c)
}

func (b *builder) finish() ([]byte, error) {
	if size := b.Len() - b.start; size > b.room {
		b.Fail("%w: %d octets, with room for %d", ErrTooLong, size, b.room)
	}
	data, err := b.Bytes()
	if err != nil {
		return data[:b.start], fmt.Errorf("rr: %w", err)
	}
	if b.pseudoLength { // it leaves out the rest octets (TS 44.018 clause 10.5.2.19)
		data[b.start] = byte(cmp.Or(b.RestStart, len(data))-b.start-1)<<2 | 1
	}
	return data, nil
}

// channel returns the description of a channel.
func (b *builder) channel(c *rr.Channel) rrcode.Channel {
	d := rrcode.Channel{Timeslot: c.Timeslot, TSC: int(c.TSC), Hopping: c.Hopping, MAIO: c.MAIO, HSN: c.HSN, ARFCN: int(c.ARFCN)}
	if codes := &rrcode.ChannelCodes; int(c.Type) < len(codes) && c.Subchannel >= 0 && c.Subchannel < codes[c.Type].Count {
		d.Type = codes[c.Type].First + c.Subchannel
	} else {
		b.Fail("there is no subchannel %d of the channel type %s", c.Subchannel, c.Type)
	}
	return d
}

// dedicatedChannel is channel for a description that names no codec (TS 44.018 clause 10.5.2.5).
func (b *builder) dedicatedChannel(c *rr.Channel) rrcode.Channel {
	if !slices.Contains([]rr.ChannelType{rr.FullRate, rr.HalfRate, rr.SDCCH4, rr.SDCCH8}, c.Type) {
		b.Fail("a channel of type %s cannot be assigned", c.Type)
	}
	return b.channel(c)
}

// mobileAllocation returns that of a channel, which is empty unless the channel hops.
func (b *builder) mobileAllocation(c *rr.Channel, cell *rr.Carriers) (m rrcode.MobileAllocation) {
	if !c.Hopping {
		return m
	}
	m.Octets = (cell.Len() + 7) / 8
	all := slices.Collect(cell.All())
	for n := range c.Carriers.All() {
		if i := slices.Index(all, n); i >= 0 {
			m.Chosen |= 1 << i
		}
	}
	if m.Chosen == 0 || bits.OnesCount64(m.Chosen) != c.Carriers.Len() || len(all) > 64 {
		b.Fail("the hopping carriers %s must be among the cell's, %s, of which there may be 64", c.Carriers, *cell)
	}
	return m
}

// list returns a frequency list of fixed size.
func (b *builder) list(c *rr.Carriers, octets int) rrcode.List {
	coded, ok := rrcode.FrequencyList(c.All(), octets)
	if !ok {
		b.Fail("%w: no frequency list of %d octets holds %s", ErrTooLong, octets, *c)
	}
	return rrcode.List{Coded: coded}
}

// hoppingList returns a frequency list of a channel's carriers. It has 16 octets at least, since tshark
// reads a shorter one on into the next element.
func (b *builder) hoppingList(c *rr.Channel) rrcode.List {
	if count := c.Carriers.Len(); count < 1 || count > 64 {
		b.Fail("a channel hops over 1 to 64 carriers, not %d", count)
		return rrcode.List{}
	}
	for octets := rrcode.CellListOctets; ; octets++ { // the range 1024 holds any 64
		if list, ok := rrcode.FrequencyList(c.Carriers.All(), octets); ok {
			return rrcode.List{Coded: list}
		}
	}
}
