package rig

import (
	"bytes"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"vbs-ms/audio/gsmfr"
	"vbs-ms/bcc"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/network/plan"
	"vbs-ms/internal/speech"
)

// Speech returns the coded frames of a voice. No two are alike.
func Speech(voice uint64, count int) (frames [][]byte) {
	var encoder gsmfr.Encoder
	var pcm [gsmfr.FrameSamples]int16
	for speak := Voice(voice, count); speak(&pcm); {
		frame := new(gsmfr.Frame)
		encoder.Encode(frame, &pcm)
		frames = append(frames, frame[:])
	}
	return frames
}

// Voice returns one that says Speech(voice, count): a sound that never repeats.
func Voice(voice uint64, count int) command.Voice {
	random := rand.New(rand.NewPCG(voice, 0))
	return func(pcm *[gsmfr.FrameSamples]int16) bool {
		for i := range pcm {
			pcm[i] = int16(random.IntN(8000) - 4000)
		}
		count--
		return count >= 0
	}
}

// Order returns a call in which Speech(0, count) is said.
func Order(request bcc.Request, count int) *ms.Order {
	return &ms.Order{Request: request, Voice: Voice(0, count)}
}

// fillWithSpeech lets each call speak from its wait until shortly before its end.
func fillWithSpeech(p *plan.Network) {
	const silentEnd = 0.4
	for i := range p.Events {
		e := &p.Events[i]
		if e.Call == 0 {
			continue
		}
		e.Frames = Speech(uint64(1+i), int((e.Seconds-*e.Wait-silentEnd)/speech.FrameSeconds))
		for j, frame := range e.Frames {
			e.Frames[j] = frame[len(frame)-e.Codec.Size():] // any bits will do
			if e.Codec == speech.EnhancedFullRate {
				e.Frames[j][0] = 0xc0 // but for its signature
			}
		}
	}
}

// Said returns the frames of the timeline's calls with a reference, one call after another.
func (r *Rig) Said(reference uint32) (frames [][]byte) {
	for _, e := range r.Plan.Events {
		if e.Call == reference {
			frames = append(frames, e.Frames...)
		}
	}
	return frames
}

// A Run is the frames from First up to End, without it.
type Run struct{ First, End int }

// Runs returns which of the frames that were said the handset has heard, bit for bit. It reports any other
// frame, and any that comes twice or out of order.
func (h *Handset) Runs(reference uint32, said [][]byte) (runs []Run) {
	h.rig.tb.Helper()
	next := 0
	for _, frame := range h.Heard[reference] {
		skipped := slices.IndexFunc(said[next:], func(other []byte) bool { return bytes.Equal(frame, other) })
		if skipped < 0 {
			fault := "was never said"
			if n := slices.IndexFunc(said, func(other []byte) bool { return distance(frame, other) <= mostDamage }); n >= 0 {
				fault = fmt.Sprintf("is frame %d with %d wrong bits", n, distance(frame, said[n]))
			}
			h.rig.tb.Errorf("%s has heard %v of call %d, and the next %s", h.name(), runs, reference, fault)
			break
		}
		next += skipped
		if skipped > 0 || runs == nil {
			runs = append(runs, Run{First: next})
		}
		next++
		runs[len(runs)-1].End = next
	}
	return runs
}

// mostDamage is the wrong bits by which a full rate frame is still known. Different frames differ in about 100.
const mostDamage = 30

// Repair puts right the frames of a call that were heard with a few wrong bits, and returns their number.
// Where a signal fades, a frame can pass as good although its unprotected bits are wrong.
func (h *Handset) Repair(reference uint32, said [][]byte) (damaged int) {
	for i, frame := range h.Heard[reference] {
		for _, other := range said {
			if wrong := distance(frame, other); wrong > 0 && wrong <= mostDamage {
				h.Heard[reference][i], damaged = other, damaged+1
			}
		}
	}
	return damaged
}

func distance(a, b []byte) (count int) {
	for i := range a {
		count += bits.OnesCount8(a[i] ^ b[i])
	}
	return count
}

// WantSpeech checks that the handset has heard just these frames of a call, bit for bit.
func (h *Handset) WantSpeech(reference uint32, said [][]byte) {
	h.rig.tb.Helper()
	if runs := h.Runs(reference, said); len(h.Heard[reference]) != len(said) {
		h.rig.tb.Errorf("%s has heard %v of the %d frames of call %d", h.name(), runs, len(said), reference)
	}
}

// WantWhole checks that the handset has heard the timeline's calls with these references whole, and no other.
func (h *Handset) WantWhole(references ...uint32) {
	h.rig.tb.Helper()
	for _, reference := range references {
		h.WantSpeech(reference, h.rig.Said(reference))
	}
	for reference, frames := range h.Heard {
		if !slices.Contains(references, reference) {
			h.rig.tb.Errorf("%s has heard %d frames of call %d", h.name(), len(frames), reference)
		}
	}
}
