package phy

import (
	"cmp"

	"vbs-ms/burst"
	"vbs-ms/burst/a5"
	"vbs-ms/gmsk"
	"vbs-ms/internal/layer1/framing"
	"vbs-ms/internal/speech"
)

// A Talker gives a dedicated channel what it sends, a little ahead of its time. It may close the channel.
type Talker interface {
	// NextBlock returns the block that begins in a frame. For the FACCH, nil leaves the place to speech.
	NextBlock(kind Kind, fn burst.FN) *[23]byte
	// NextSpeech returns the speech frame that begins in a frame. Where there is nothing, a fill frame is sent.
	NextSpeech(fn burst.FN) *speech.Frame
}

// A sender is the uplink of a Channel.
type sender struct {
	uplinkSlot
	channel     *Channel
	talker      Talker
	main, sacch outgoing

	control
	accessing bool
	reference byte
}

type outgoing struct {
	bursts  framing.Outgoing
	cipher  *a5.Cipher
	started bool
}

// Talk starts the uplink of a TCH/F or an SDCCH. The Receiver must have a Transmitter.
func (t *Channel) Talk(talker Talker, advance int) {
	s := &sender{channel: t, talker: talker, control: control{normalAdvance: advance, orderedAdvance: advance}}
	s.timeslot, s.advance = timeslot{receiver: t.receiver, beacon: t.beacon, place: t.place}, advance
	s.start()
	t.sender, t.receiver.tasks = s, append(t.receiver.tasks, s)
}

// SetAdvance changes the timing advance of a channel that talks, at once.
func (t *Channel) SetAdvance(symbols int) {
	t.sender.normalAdvance, t.sender.orderedAdvance = symbols, symbols
	t.sender.retime()
}

// SetAccess makes a channel that talks send only access bursts that hold a handover reference, or ends that.
// They go in each frame of the main channel, with no timing advance or cipher (TS 44.018 clause 3.4.4.2).
func (t *Channel) SetAccess(on bool, reference byte) {
	t.sender.accessing, t.sender.reference = on, reference
	t.sender.retime()
}

func (s *sender) retime() {
	s.advance = s.normalAdvance
	if s.accessing {
		s.advance = 0
	}
}

func (s *sender) step() {
	fn := s.fn()
	switch sacch, part, ok := s.place.subchannel().Part(fn, true); {
	case s.accessing:
		s.main, s.sacch = outgoing{}, outgoing{} // normal bursts begin again with a block
		if ok && !sacch {
			s.send(new(burst.Access(s.beacon.cell.BSIC, s.reference)), burst.AccessBits)
		}
	case ok:
		s.sendPart(sacch, part, fn)
	}
	s.frame++
	s.obey()
}

func (s *sender) sendPart(sacch bool, part int, fn burst.FN) {
	out := &s.main
	if sacch {
		out = &s.sacch
	}
	if part == 0 {
		out.cipher, out.started = s.channel.cipher, true
		s.take(out, s.place.kind(sacch), fn)
	}
	if out.started && !s.channel.closed {
		bits := out.bursts[part]
		framing.Uplink.Encipher(out.cipher, &bits, fn)
		s.send(new(burst.Normal(s.place.TSC, &bits)), gmsk.BurstBits)
	}
}

// take asks the talker for the next block, and lays it into the bursts.
func (s *sender) take(out *outgoing, kind Kind, fn burst.FN) {
	block := s.talker.NextBlock(kind, fn)
	var frame *speech.Frame
	if block == nil && kind == FACCH && !s.channel.closed {
		frame = s.talker.NextSpeech(fn)
	}
	switch {
	case frame != nil:
		out.bursts.Speech(frame)
	case kind == FACCH:
		out.bursts.FACCH(cmp.Or(block, &framing.Fill))
	default:
		out.bursts.Control(cmp.Or(block, &framing.Fill))
	}
}
