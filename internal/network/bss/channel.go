package bss

import (
	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/burst/a5"
	"vbs-ms/burst/coding"
	"vbs-ms/internal/layer1/framing"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/speech"
	"vbs-ms/lapdm"
)

// A user holds a channel: a broadcast, or one leg of a connection.
type user interface {
	// nextBlock returns the next block for the SDCCH or FACCH, if there is one.
	nextBlock() (block, bool)
	// nextSpeech returns the next 20 ms, or nil.
	nextSpeech() *speech.Frame
	nextSACCH() (block, bool)
	// supervise runs the timers, before each frame.
	supervise()

	rank() int
	leaving() bool
	// preempt asks for the channel back soon. It is repeated until the channel is free.
	preempt()
	// onReset gives the channel up at once, as its cell is reset.
	onReset()
}

// A channel is an SDCCH or a TCH, with its SACCH.
type channel struct {
	burst.Subchannel
	cell     *cell
	timeslot *timeslot
	tsc      burst.TSC
	since    int // the frame in which it was last taken or freed

	// After a reset, the channel is kept for the call that had it until this frame.
	keptFor   bcc.Reference
	keptUntil int

	channelUse
}

// A channelUse is the state of a channel that is cleared when it is freed.
type channelUse struct {
	user               user
	cipher             *a5.Cipher // of the downlink
	main, sacch        outgoing
	stolen             bool // a TCH/H's FACCH block has taken the place of both speech frames
	sacchBlocks        int
	facchNotifications []facchNotification
	nextNoticeAt       int
}

type outgoing struct {
	bursts framing.Outgoing
	cipher *a5.Cipher // as it was when the block began
	left   int        // how many more bursts hold something worth sending
}

func (ch *channel) open(u user, cipher *a5.Cipher) {
	ch.channelUse, ch.since = channelUse{user: u, cipher: cipher}, ch.cell.bss.frame
}

func (ch *channel) close() { ch.open(nil, nil) }

// burst returns what the channel sends in a frame, if anything.
func (ch *channel) burst(fn burst.FN) (bits coding.Bits, ok bool) {
	sacch, part, ok := ch.Part(fn, false)
	if !ok {
		return bits, false
	}
	out := &ch.main
	if sacch {
		out = &ch.sacch
	}
	if part == 0 {
		out.cipher = ch.cipher
		switch {
		case sacch:
			ch.laySACCH()
		case ch.Type == burst.FullRate:
			ch.layFullRate(fn)
		case ch.Type == burst.HalfRate:
			ch.layHalfRate(fn)
		default:
			ch.laySDCCH()
		}
	} else if part == 2 && !sacch && ch.Type == burst.HalfRate && !ch.stolen {
		ch.layHalfSpeech(part, ch.user.nextSpeech())
	}
	if out.left == 0 {
		return bits, false
	}
	out.left--
	bits = out.bursts[part]
	framing.Downlink.Encipher(out.cipher, &bits, fn)
	return bits, true
}

func (ch *channel) laySACCH() {
	if b, ok := ch.user.nextSACCH(); ok {
		ch.sacch.bursts.Control(ch.traced(&b, phy.SACCH))
		ch.sacch.left = burst.BlockBursts
	}
}

func (ch *channel) laySDCCH() {
	b, ok := ch.user.nextBlock()
	if !ok {
		b = fill
	}
	ch.main.bursts.Control(ch.traced(&b, phy.SDCCH))
	ch.main.left = burst.BlockBursts
}

// layFullRate takes signalling before speech. With neither it sends a fill frame, but under DTX only
// where the mobiles measure (TS 45.008 clause 8.3).
func (ch *channel) layFullRate(fn burst.FN) {
	const measured = 52
	out := &ch.main
	if b, ok := ch.nextFACCH(); ok {
		out.bursts.FACCH(ch.traced(&b, phy.FACCH))
	} else if frame := ch.user.nextSpeech(); frame != nil {
		out.bursts.Speech(frame)
	} else {
		out.bursts.FACCH(&fill)
		if ch.cell.DTX && fn%104 != measured {
			return
		}
	}
	out.left = len(out.bursts)
}

// layHalfRate is layFullRate for the first of the two speech frames that a FACCH block can replace.
func (ch *channel) layHalfRate(fn burst.FN) {
	const bursts = 6
	measured := [2]burst.FN{47, 14} // a block that begins there covers the frames of the subchannel's SID
	out := &ch.main
	copy(out.bursts[:], out.bursts[burst.BlockBursts:])
	b, signalling := ch.nextFACCH()
	if !signalling {
		if frame := ch.user.nextSpeech(); frame != nil {
			ch.stolen = false
			ch.layHalfSpeech(0, frame)
			return
		}
		b = fill
	}
	ch.stolen = true
	var coded coding.Block
	coding.EncodeControl(&coded, ch.traced(&b, phy.FACCH))
	coding.InterleaveHalfFACCH((*[bursts]coding.Bits)(out.bursts[:]), &coded)
	if signalling || !ch.cell.DTX || fn%52 == measured[ch.Number] {
		out.left = bursts
	}
}

// layHalfSpeech sends zeros where speech has run out and no fill frame can begin. They fail the parity check.
func (ch *channel) layHalfSpeech(part int, frame *speech.Frame) {
	var coded coding.HalfBlock
	if frame != nil {
		coding.EncodeHalfRate(&coded, (*[14]byte)(frame.Bytes()))
	}
	coding.InterleaveHalfRate((*[burst.BlockBursts]coding.Bits)(ch.main.bursts[part:]), &coded)
	if frame != nil || !ch.cell.DTX {
		ch.main.left = burst.BlockBursts
	}
}

func (ch *channel) nextFACCH() (block, bool) {
	if b, ok := ch.user.nextBlock(); ok || ch.user.leaving() {
		return b, ok
	}
	return ch.nextFACCHNotification()
}

var fill = block(must(lapdm.Frame{}.Append(nil, lapdm.DCCH, lapdm.Network)))

// traced reports a block that begins now, and returns it.
func (ch *channel) traced(b *block, kind phy.Kind) *block {
	if *b != fill {
		ch.cell.trace(ch.cell.bss.frame, b, kind, ch.Slot, ch, framing.Downlink)
	}
	return b
}
