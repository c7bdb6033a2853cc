package phy

import (
	"vbs-ms/burst"
	"vbs-ms/burst/a5"
	"vbs-ms/burst/coding"
	"vbs-ms/internal/speech"
)

// A Channel is a traffic channel with its FACCH, or an SDCCH, and the SACCH of either.
type Channel struct {
	timeslot
	continuity
	sender *sender // nil unless it talks
	access *Access // the latest

	// The latest bursts of a TCH, the oldest first. Unlike those that are kept, decoding may change them.
	bursts [keptBursts]coding.SoftBits
	// On a TCH/F: the block before, which shares four bursts with the latest, and whether it was FACCH.
	previous       coding.SoftBlock
	previousStolen bool
	recentSpeech   int // counts down from speechMemory after good speech

	// On a TCH/H: a frame that has failed, and waits to learn whether a FACCH block took its place.
	held    Speech
	holding bool

	failedFACCH  failures
	sdcch, sacch controlBlock
	decoded      bool // a block or a frame has decoded
	closed       bool
}

// Open starts to receive a channel of the cell. It begins at frame from, or as near to that as the ring
// reaches back, but not before the last Retune or loss of samples. What lies in the past is read as soon as
// the caller has returned to the Receiver.
func (b *Beacon) Open(place Place, from burst.FN) *Channel {
	r := b.receiver
	present := b.clock.Frame(r.now)
	t := &Channel{timeslot: b.newTimeslot(place, present+int64(from.Sub(b.clock.FN(present))))}
	t.reached, t.good, t.delivered.frame = t.frame, t.frame, t.frame
	b.channels, r.tasks, r.opened = append(b.channels, t), append(r.tasks, t), append(r.opened, t)
	r.updateLoad()
	return t
}

func (b *Beacon) newTimeslot(place Place, frame int64) timeslot {
	// The path is much the same as the beacon's, which has had time to learn it.
	return timeslot{receiver: b.receiver, beacon: b, place: place, path: b.path, frame: frame}
}

// scratchTimeslot is newTimeslot without allocating. The result is valid until the next call.
func (b *Beacon) scratchTimeslot(place Place, frame int64) *timeslot {
	b.receiver.scratch = b.newTimeslot(place, frame)
	return &b.receiver.scratch
}

// SetCipher deciphers from the next burst on, and enciphers from the next block that is taken. nil is none.
func (t *Channel) SetCipher(c *a5.Cipher) { t.cipher = c }

// SetCodec changes the codec of a TCH/F, from the next frame that is decoded.
func (t *Channel) SetCodec(c speech.Codec) { t.place.Codec = c }

// Close stops the channel at once.
func (t *Channel) Close() {
	r := t.receiver
	t.closed = true
	t.beacon.channels, r.opened = without(t.beacon.channels, t), without(r.opened, t)
	r.tasks = without[task](without[task](r.tasks, t), t.sender)
	r.tasks = without[task](r.tasks, t.access)
	r.updateLoad()
}

func (t *Channel) upcoming() *timeslot {
	if t.sends() && !t.stalled() && t.frame >= t.reached && !t.lostInGap() {
		return &t.timeslot
	}
	return nil
}

func (t *Channel) due() int64 {
	if t.stalled() {
		return t.stalledUntil
	}
	return t.timeslot.due()
}

func (t *Channel) step() {
	if t.stalled() {
		t.timeOut()
		return
	}
	fn := t.fn()
	switch sacch, part, ok := t.place.subchannel().Part(fn, false); {
	case !ok, sacch && t.frame < t.reached:
	case sacch:
		t.readControl(&t.sacch, SACCH, part)
	case t.place.Type == burst.FullRate:
		t.readFullRate(fn, part)
	case t.place.Type == burst.HalfRate:
		t.readHalfRate(fn, part)
	default:
		t.readControl(&t.sdcch, SDCCH, part)
	}
	t.frame++
	if t.frame%timingCheckFrames == 0 && t.frame > t.reached {
		if t.lostTiming() {
			t.searchTiming(t.frame)
		}
		t.found = 0
	}
}

func (t *Channel) readControl(block *controlBlock, kind Kind, part int) {
	whole := block.add(&t.timeslot, part, t.readOnce(&block.bursts[part]))
	if whole {
		block.deliver(&t.timeslot, kind, t, nil)
	}
}
