// Package framing is what both ends of a dedicated channel do between frames and bursts: coding, keeping the
// interleaver's memory (TS 45.003), and ciphering (TS 43.020 annex C).
package framing

import (
	"vbs-ms/burst"
	"vbs-ms/burst/coding"
)

// Fill is LAPDm's frame for when there is nothing to say (TS 04.06 clause 5.4.2.3), as the mobile sends it.
var Fill = [23]byte([]byte("\x01\x03\x01++++++++++++++++++++"))

// Outgoing holds the bursts that are under way on a channel. The next four come first.
type Outgoing [2 * burst.BlockBursts]coding.Bits

// Control lays in a layer 2 frame that fills its four bursts.
func (o *Outgoing) Control(frame *[23]byte) {
	var block coding.Block
	coding.EncodeControl(&block, frame)
	coding.InterleaveControl((*[burst.BlockBursts]coding.Bits)(o[:]), &block)
}

// FACCH lays in a layer 2 frame that steals a block of a TCH/F.
func (o *Outgoing) FACCH(frame *[23]byte) {
	var block coding.Block
	coding.EncodeControl(&block, frame)
	o.Traffic(&block, true)
}

// Traffic lays in a block of a TCH/F, which shares its first four bursts with the one before.
func (o *Outgoing) Traffic(block *coding.Block, stolen bool) {
	copy(o[:], o[burst.BlockBursts:])
	coding.InterleaveTraffic((*[2 * burst.BlockBursts]coding.Bits)(o), block, stolen)
}
