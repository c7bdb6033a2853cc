package station

import (
	"math/rand/v2"

	"vbs-ms/burst"
	"vbs-ms/burst/coding"
	"vbs-ms/internal/layer1/framing"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

// A Call is notified from Start until End, and is then released unless it is to Vanish.
type Call struct {
	Reference int
	Service   rr.Service
	Priority  rr.Priority
	Key       int
	Slot      int
	ARFCN     burst.ARFCN // by default the beacon's

	Start, End  float64
	Speaks      float64 // until then the channel has its SACCH and the Filler
	Filler      Filler
	Vanish      bool
	Undescribed float64 // from when on its notifications have no channel, if ever
}

// A Filler is what a traffic channel carries while nobody speaks.
type Filler uint8

// The fillers.
const (
	IdleBlocks  Filler = iota // all zeros, as Osmocom sends them
	NoBursts                  // as with DTX
	DummyBursts               // as with DTX on a beacon carrier
	RandomBits                // around the right training sequence, as with an unknown cipher
)

// Fillers are all of them.
var Fillers = []Filler{IdleBlocks, NoBursts, DummyBursts, RandomBits}

func (f Filler) String() string {
	return [...]string{"idle blocks", "noise", "dummy bursts", "random bits"}[f]
}

// releaseSeconds is how long CHANNEL RELEASE is repeated.
const releaseSeconds = 0.2

func (c Call) onAir(now float64) bool {
	return now >= c.Start && (now < c.End || !c.Vanish && now < c.End+releaseSeconds)
}

// Spoken returns the speech frame that a call ends in a frame. Each is different.
func Spoken(reference int, last burst.FN) (frame [33]byte) {
	random := rand.NewPCG(uint64(reference), uint64(last))
	for i := range frame {
		frame[i] = byte(random.Uint64())
	}
	frame[0] = 0xd0 | frame[0]&0x0f
	return frame
}

// Speech returns the frames that a call speaks, by the number of the frame in which each ends.
func (s *Station) Speech(c Call) map[burst.FN][33]byte {
	frames := map[burst.FN][33]byte{}
	for frame := 0; Seconds(frame) < c.End; frame++ {
		fn := s.FirstFN.Add(frame)
		if part, ok := fn.TrafficPart(); ok && part == burst.BlockBursts-1 && Seconds(frame) >= max(c.Start, c.Speaks) {
			frames[fn] = Spoken(c.Reference, fn)
		}
	}
	return frames
}

// Heard tells whether a speech frame has all the class 1a bits of the one sent (TS 45.003 table 2).
func Heard(got, sent [33]byte) bool {
	const subframe = "\xfc\x1c\x00\x00\x00\x00\x00"
	for i, mask := range []byte("\x0f\x38\xc6\x22\x20" + subframe + subframe + subframe + subframe) {
		if (got[i]^sent[i])&mask != 0 {
			return false
		}
	}
	return true
}

// traffic returns a burst of a call's TCH/F or its SACCH.
func (s *Station) traffic(c Call, frame int) *burst.Bits {
	fn := s.FirstFN.Add(frame)
	if part, ok := fn.SACCHPart(c.Slot); ok {
		return s.control(s.systemInformation(6), lapdm.SACCH, part)
	}
	part, ok := fn.TrafficPart()
	if !ok {
		return nil
	}

	// The burst holds the end of one block and the start of the next.
	last := frame + burst.BlockBursts - 1 - part
	next := last + burst.BlockBursts
	if _, ok := s.FirstFN.Add(last + 1).TrafficPart(); !ok {
		next++
	}
	switch paused := Seconds(next) < min(c.Speaks, c.End); {
	case paused && c.Filler == NoBursts:
		return nil
	case paused && c.Filler == DummyBursts:
		return &dummy
	}
	var bursts framing.Outgoing
	s.lay(&bursts, c, last)
	s.lay(&bursts, c, next)
	return new(burst.Normal(s.BSIC.TSC(), &bursts[part]))
}

// lay adds the block that ends in a frame.
func (s *Station) lay(bursts *framing.Outgoing, c Call, last int) {
	var block coding.Block
	released := Seconds(last) >= c.End && !c.Vanish
	switch {
	case released:
		coding.EncodeControl(&block, packed(rrnet.ChannelRelease{}, lapdm.DCCH))
	case Seconds(last) >= c.Speaks:
		coding.EncodeSpeech(&block, new(Spoken(c.Reference, s.FirstFN.Add(last))))
	case c.Filler == RandomBits:
		random := rand.NewPCG(uint64(c.Reference), uint64(s.FirstFN.Add(last)))
		for i := range block {
			block[i] = byte(random.Uint64() & 1)
		}
	}
	bursts.Traffic(&block, released)
}
