package phy

import (
	"slices"

	"vbs-ms/burst"
	"vbs-ms/burst/coding"
	"vbs-ms/internal/layer1/framing"
	"vbs-ms/internal/speech"
)

const (
	// Stealing flags with a log-likelihood ratio of sureFlags are believed. Below that, both speech and FACCH are tried.
	sureFlags = 12
	// Below sureEvidence even a good block gets one turbo round, which corrects some of its unprotected bits
	// and exposes some frames whose CRC held by chance.
	sureEvidence = 45
	// Turbo decoding can reach 25 nats of Evidence in pure noise, so after silence a frame needs more.
	// Silence is speechMemory blocks without good speech.
	minEvidenceAfterSilence = 35
	speechMemory            = 3
)

// Each block of a TCH/F lies in two halves of four bursts, and shares the second with the next block.
func (t *Channel) readFullRate(fn burst.FN, part int) {
	if part == 0 {
		copy(t.bursts[:], t.bursts[burst.BlockBursts:])
	}
	t.readTraffic(&t.bursts[burst.BlockBursts+part])
	if part == burst.BlockBursts-1 && t.count >= len(t.bursts) && t.pending() {
		t.decode(fn)
	}
}

// decode delivers a traffic block as FACCH or as speech (TS 45.003 clause 4.2.5).
func (t *Channel) decode(last burst.FN) {
	r, quality := t.receiver, t.qualityOf(burst.BlockBursts)
	r.block = Block{Kind: FACCH, Beacon: t.beacon, Channel: t, FN: t.firstOf(len(t.bursts)), At: t.airTime(), Quality: quality}
	r.speech = Speech{Frame: speech.Frame{Codec: t.place.Codec}, Channel: t, FN: last, At: t.airTime(), Quality: quality}
	if t.erased(len(t.bursts)) {
		t.previous, t.recentSpeech = coding.SoftBlock{}, 0
		t.noteDelivered(false, quality)
		r.handler.Speech(&r.speech)
		return
	}
	stolen, verdict := t.attempt()
	r.block.Quality.count(verdict)
	r.speech.Quality.count(verdict)

	unsure := !verdict.Good || verdict.Evidence < sureEvidence
	r.speech.Idle = unsure && idle(&r.coded)
	if unsure && !r.speech.Idle {
		if verdict.Evidence < sureEvidence && t.stall(len(t.bursts)) {
			return
		}
		var locations [len(t.bursts)]location
		for i := range locations {
			locations[i] = t.latest(len(locations) - 1 - i).at
		}
		if !verdict.Good && weakenOutliers(t.bursts[:], locations[:]) {
			stolen, verdict = t.attempt()
		}
		vacant := t.vacant()
		for round := 0; (round == 0 || !verdict.Good) && verdict.Evidence > minTurboEvidence && !vacant && round < turboRounds; round++ {
			t.feedBack(stolen > 0, locations[:])
			stolen, verdict = t.attempt()
		}
		if !verdict.Good && stolen > 0 {
			r.finishControl(false, &t.failedFACCH, t.frame)
		} else if !verdict.Good {
			verdict = framing.DecodeSpeechList(&r.decoder, &r.speech.Frame, &r.coded)
		}
		r.speech.Good = r.speech.Good && (t.recentSpeech > 0 || verdict.Evidence >= minEvidenceAfterSilence)
	}
	t.noteSpeech(r.speech.Good)
	t.previous, t.previousStolen = r.coded, stolen > 0
	t.noteDelivered(r.speech.Good || r.block.Good, quality)

	r.speech.Stolen = r.block.Good
	if r.block.Good {
		t.failedFACCH.count = 0
		r.handler.Block(&r.block)
	}
	if !t.closed {
		r.handler.Speech(&r.speech)
	}
}

func (t *Channel) noteSpeech(good bool) {
	t.recentSpeech = max(t.recentSpeech-1, 0)
	if good {
		t.recentSpeech = speechMemory
	}
}

// vacant tells whether the block is of dummy bursts, which have ample Evidence but nothing for turbo rounds to find.
// Under interference a training sequence may be missed although the block decodes, so the beacon must be clear.
// That says nothing about other carriers, which need not send dummy bursts either.
func (t *Channel) vacant() bool {
	const clearBeacon = 8 // times its noise
	onBeacon := slices.Contains(t.place.Carriers, 0)
	if !onBeacon || t.recentSpeech > 0 || slices.ContainsFunc(t.kept[:], func(k keptBurst) bool { return k.at.found }) {
		return false
	}
	signal, noise, _ := t.beacon.Level()
	return signal > clearBeacon*noise
}

// attempt decodes the bursts as they stand, and returns what the stealing flags say. Those are only eight
// bits, so where they are not clear the Fire code decides.
func (t *Channel) attempt() (stolen float32, verdict coding.Verdict) {
	r := t.receiver
	stolen = coding.DeinterleaveTraffic(&r.coded, &t.bursts)
	r.speech.Good = false
	if stolen > -sureFlags {
		verdict = r.decoder.Control(&r.block.Data, &r.coded)
		r.block.Good = verdict.Good
	}
	if !r.block.Good && stolen < sureFlags {
		verdict = framing.DecodeSpeech(&r.decoder, &r.speech.Frame, &r.coded)
	}
	return stolen, verdict
}

// feedBack equalises the eight bursts again with what the code says of this block and of the one before.
func (t *Channel) feedBack(stolen bool, locations []location) {
	r := t.receiver
	var priors [3 * burst.BlockBursts]coding.SoftBits
	spread := func(first int, soft *coding.SoftBlock, stolen bool) {
		var extrinsic coding.SoftBlock
		if stolen {
			r.decoder.ControlExtrinsic(&extrinsic, soft)
		} else {
			r.decoder.SpeechExtrinsic(&extrinsic, soft)
		}
		coding.SpreadTraffic((*[2 * burst.BlockBursts]coding.SoftBits)(priors[first:]), &extrinsic)
	}
	spread(0, &t.previous, t.previousStolen)
	spread(burst.BlockBursts, &r.coded, stolen)
	t.refine(t.bursts[:], priors[burst.BlockBursts:], locations)
}

// idle tells whether a block is all zeros but for noise, as Osmocom sends them while nobody speaks.
func idle(soft *coding.SoftBlock) bool {
	zeros, ones := 0, 0
	for _, s := range soft {
		zeros, ones = zeros+max(int(s), 0), ones+max(-int(s), 0)
	}
	return ones*30 < zeros
}
