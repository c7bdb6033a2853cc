package speech

import (
	"math/rand/v2"
	"slices"

	"vbs-ms/internal/speech/dtx"
)

// The layout of an enhanced full rate frame (TS 45.003 table 5; RFC 3551 clause 4.5.9).
const (
	enhancedBytes     = 31
	enhancedBits      = 244
	enhancedSignature = 0xC
	spectrumBits      = 38 // they follow the signature
	// Each subframe has a lag, and then these.
	pitchGainBits, pulseBits, codeGainBits = 4, 35, 5
)

// pitchGains holds the place of that parameter in each subframe.
var pitchGains = [4]int{signatureBits + 47, signatureBits + 97, signatureBits + 150, signatureBits + 200}

// enhancedSIDField holds the runs of bits that are ones in a silence descriptor, each by its first and last place
// after the signature (TS 101 318 clause 5.3.2).
var enhancedSIDField = [...][2]int{{45, 46}, {48, 68}, {94, 96}, {98, 118}, {148, 171}, {196, 209}, {212, 221}}

// A talker sends hangoverFrames of its background as speech before a pause, unless the last silence descriptor
// went less than shortBurstFrames before them (TS 46.081 clause 5.1.1).
const hangoverFrames, shortBurstFrames = 7, 24

// An enhancedSynthesiser makes its own comfort noise, because AMR's silence descriptors are not this codec's. It gives
// the library frames of random pulses without pitch, with the descriptor's spectrum and the level of the hangover.
type enhancedSynthesiser struct {
	amr *amrDecoder

	gains    [hangoverFrames * len(pitchGains)]uint8 // of the fixed codebook, in the latest subframes of speech
	spoken   int                                     // frames of speech since the last silence descriptor
	noise    [enhancedBytes]byte
	hasNoise bool
	random   rand.PCG
}

func newEnhancedDecoder() decoder {
	return &dtxHandler{synthesiser: &enhancedSynthesiser{amr: newAMRDecoder()}}
}

// TS 46.081 clause 6.1.1.
func (*enhancedSynthesiser) classify(frame []byte) dtx.Class {
	deviations := 0
	for _, run := range enhancedSIDField {
		deviations += zeros(frame, signatureBits+run[0], signatureBits+run[1]+1)
	}
	return dtx.Classify(deviations, 2, 16)
}

func (s *enhancedSynthesiser) decode(pcm *PCM, frame []byte, class dtx.Class) {
	if class == dtx.Speech {
		for i, place := range pitchGains {
			s.gains[s.spoken%hangoverFrames*len(pitchGains)+i] = uint8(field(frame, place+pitchGainBits+pulseBits, codeGainBits))
		}
		s.spoken++
		s.amr.decode(pcm, frame)
		return
	}
	if s.spoken >= shortBurstFrames+hangoverFrames {
		s.learnBackground(frame)
	}
	if class == dtx.ValidSID {
		setField(s.noise[:], signatureBits, spectrumBits, field(frame, signatureBits, spectrumBits))
	}
	s.spoken = 0
	s.comfort(pcm)
}

// learnBackground takes the median gain of the hangover. The spectrum of even a damaged descriptor is better than none.
func (s *enhancedSynthesiser) learnBackground(descriptor []byte) {
	if !s.hasNoise {
		setField(s.noise[:], signatureBits, spectrumBits, field(descriptor, signatureBits, spectrumBits))
	}
	slices.Sort(s.gains[:])
	for _, place := range pitchGains {
		setField(s.noise[:], place+pitchGainBits+pulseBits, codeGainBits, uint64(s.gains[len(s.gains)/2]))
	}
	s.hasNoise = true
}

func (s *enhancedSynthesiser) substitute(pcm *PCM, _ int, pause bool) {
	if pause {
		s.comfort(pcm)
	} else {
		s.amr.decode(pcm, nil)
	}
}

// comfort is silent until a hangover has been heard, since a descriptor gives its level only relative to that.
func (s *enhancedSynthesiser) comfort(pcm *PCM) {
	if !s.hasNoise {
		clear(pcm[:])
		return
	}
	for _, place := range pitchGains {
		setField(s.noise[:], place+pitchGainBits, pulseBits, s.random.Uint64())
	}
	s.amr.decode(pcm, s.noise[:])
}
