package phy

import (
	"vbs-ms/burst"
	"vbs-ms/burst/coding"
	"vbs-ms/internal/speech"
)

const (
	// A half rate speech frame lies in four bursts, and the next begins two later. A FACCH block lies in six,
	// in the place of two frames (TS 45.003 clauses 3.2.3 and 4.3.4).
	halfSpeechBursts = 4
	halfFACCHBursts  = 6
	// The Evidence that a frame needs. Random bits reach 6 if only half of the frame was sent.
	minHalfEvidenceAfterSpeech  = 10
	minHalfEvidenceAfterSilence = 18
)

func (t *Channel) readHalfRate(fn burst.FN, part int) {
	r := t.receiver
	copy(t.bursts[:], t.bursts[1:])
	t.readTraffic(&t.bursts[keptBursts-1])
	if part%2 == 0 || t.count < halfSpeechBursts || !t.pending() {
		return
	}

	// A FACCH block begins with part 0, so it ends with the next part 1.
	r.speech = Speech{Channel: t, FN: fn, At: t.airTime(), Frame: speech.Frame{Codec: speech.HalfRate}, Quality: t.qualityOf(halfSpeechBursts / 2)}
	r.speech.Stolen = part == 1 && t.count >= halfFACCHBursts && t.decodeHalfFACCH()
	if !r.speech.Stolen {
		t.decodeHalfSpeech()
	}
	if part == 1 && !r.speech.Stolen && (t.holding || !r.speech.Good) && t.stall(halfFACCHBursts) {
		return
	}
	t.noteSpeech(r.speech.Good)
	if part == 3 && !r.speech.Good {
		t.held, t.holding = r.speech, true
		return
	}
	t.noteDelivered(r.speech.Good || r.speech.Stolen, r.speech.Quality)
	if r.speech.Stolen {
		r.handler.Block(&r.block)
	}
	if t.holding && !t.closed {
		t.held.Stolen, t.holding = r.speech.Stolen, false
		r.handler.Speech(&t.held)
	}
	if !t.closed {
		r.handler.Speech(&r.speech)
	}
}

func (t *Channel) decodeHalfSpeech() {
	r := t.receiver
	var soft coding.SoftHalfBlock
	stolen := coding.DeinterleaveHalfRate(&soft, (*[halfSpeechBursts]coding.SoftBits)(t.bursts[keptBursts-halfSpeechBursts:]))
	if stolen >= sureFlags || t.erased(halfSpeechBursts) {
		return
	}
	verdict := r.decoder.HalfRate((*[14]byte)(r.speech.Bytes()), &soft)
	r.speech.Quality.count(verdict)
	r.speech.Good = verdict.Good && (verdict.Evidence >= minHalfEvidenceAfterSilence || t.recentSpeech > 0 && verdict.Evidence >= minHalfEvidenceAfterSpeech)
}

// decodeHalfFACCH sets r.block, and tells whether it is good.
func (t *Channel) decodeHalfFACCH() bool {
	r := t.receiver
	stolen := coding.DeinterleaveHalfFACCH(&r.coded, (*[halfFACCHBursts]coding.SoftBits)(t.bursts[keptBursts-halfFACCHBursts:]))
	if stolen <= -sureFlags || t.erased(halfFACCHBursts) {
		return false
	}
	r.block = Block{Kind: FACCH, Beacon: t.beacon, Channel: t, FN: t.firstOf(halfFACCHBursts), At: t.airTime(), Quality: t.qualityOf(burst.BlockBursts)}
	verdict := r.decoder.Control(&r.block.Data, &r.coded)
	r.block.Quality.count(verdict)
	// Combining with earlier failed blocks is tried only where FACCH is likely. Otherwise it could decode an old
	// message in the place of speech or noise.
	r.block.Good = verdict.Good
	if verdict.Good || stolen > 0 && t.holding && verdict.Evidence > minTurboEvidence {
		r.finishControl(verdict.Good, &t.failedFACCH, t.frame)
	}
	return r.block.Good
}
