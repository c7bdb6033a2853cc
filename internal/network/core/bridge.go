package core

import (
	"math"
	"slices"
	"time"

	"vbs-ms/internal/speech"
)

const (
	// A dispatcher speaks from a frame whose RMS is at least voiceLevel, about 50 dB below full scale, until hangover
	// after the last such frame.
	voiceLevel = 100
	hangover   = 500 * time.Millisecond

	// maxWaiting is the frames that one voice may be ahead of the leading one, and maxGap how long that may send none.
	maxWaiting = 5
	maxGap     = maxWaiting * speech.FrameDuration
)

// A bridge is the conference bridge of a group call (TS 03.68 clause 4.2.2.1). Of those who speak, the first to have
// begun leads: each of its frames goes out at once, with those that the others have waiting. A voice that is alone
// passes bit for bit, if it has the hearer's codec.
type bridge struct {
	voices  []*voice
	encoder speech.Encoder // of the sum for the cells
}

type voice struct {
	from       originator
	dispatcher bool
	decoder    speech.Decoder
	waiting    []sound
	last       time.Duration // when its latest frame came
	until      time.Duration // it speaks
}

// A sound is 20 ms of one voice.
type sound struct {
	from  originator
	frame speech.Frame
	pcm   speech.PCM
}

// confer takes a frame of the talker, of a dispatcher, or of the operator, who counts as one.
func (c *call) confer(from originator, frame speech.Frame) {
	_, subscriber := from.(talker)
	if subscriber && from != c.talker || from == (operator{}) && from != c.originator {
		return
	}
	sounds := c.bridge.take(c.msc.now, from, !subscriber, frame)
	if len(sounds) == 0 {
		return
	}
	c.noteActivity()
	if sum := add(sounds, &c.bridge.encoder, c.channel.Codec); sum.Good {
		c.toCells(sum)
	}
	for _, l := range c.lines {
		others := slices.DeleteFunc(slices.Clone(sounds), func(s sound) bool { return s.from == l })
		if sum := add(others, &l.encoder, speech.FullRate); sum.Good {
			l.hear(sum)
		}
	}
}

// take returns the sounds that are to go out together, if any are.
func (b *bridge) take(now time.Duration, from originator, dispatcher bool, frame speech.Frame) (sounds []sound) {
	v := find(b.voices, func(v *voice) bool { return v.from == from })
	if v == nil {
		v = &voice{from: from, dispatcher: dispatcher}
	}
	s := sound{from: from, frame: frame}
	v.decoder.Decode(&s.pcm, &s.frame)
	if !v.speaks(now) {
		v.waiting, b.voices = nil, append(without(b.voices, v), v)
	}
	if _, onLine := from.(*line); !onLine || isVoice(&s.pcm) {
		v.until = now + hangover
	}
	v.last = now
	if !v.speaks(now) {
		return nil
	}
	v.waiting = append(v.waiting[max(len(v.waiting)-maxWaiting+1, 0):], s)
	if v != find(b.voices, func(v *voice) bool { return v.speaks(now) }) {
		return nil
	}
	for _, other := range b.voices {
		if other.speaks(now) && len(other.waiting) > 0 {
			sounds, other.waiting = append(sounds, other.waiting[0]), other.waiting[1:]
		}
	}
	return sounds
}

func (v *voice) speaks(now time.Duration) bool { return now < v.until && now-v.last <= maxGap }

func isVoice(p *speech.PCM) bool {
	var energy float64
	for _, x := range p {
		energy += float64(x) * float64(x)
	}
	return energy >= voiceLevel*voiceLevel*float64(len(p))
}

// add returns the sum of sounds as a frame. It is not good if there is nothing to hear.
func add(sounds []sound, encoder *speech.Encoder, codec speech.Codec) speech.Frame {
	switch {
	case len(sounds) == 0:
		return speech.Frame{}
	case len(sounds) == 1 && sounds[0].frame.Codec == codec:
		return sounds[0].frame
	}
	var total speech.PCM
	for i := range total {
		x := 0
		for j := range sounds {
			x += int(sounds[j].pcm[i])
		}
		total[i] = int16(min(max(x, math.MinInt16), math.MaxInt16))
	}
	frame := speech.Frame{Codec: codec}
	encoder.Encode(&frame, &total)
	return frame
}

func (b *bridge) hasDispatcher(now time.Duration) bool {
	return slices.ContainsFunc(b.voices, func(v *voice) bool { return v.dispatcher && now < v.until })
}
