package output

import (
	"encoding/binary"
	"io"

	"vbs-ms/audio"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

// pcmFormat has what the speaker would play, as bare 16-bit little-endian samples. With fill it also has the silence
// between calls, and so lasts as long as the source.
func pcmFormat(fill bool) format {
	return format{
		flag: "--pcm",
		newWriter: func(w io.Writer) Writer {
			p := &pcm{out: w, fill: fill}
			p.speaker.player = p
			return p.take
		},
		lastEnd: func(tail []byte, offset int64) int64 { return (offset + int64(len(tail))) &^ 1 },
	}
}

// pcm is the player of a speaker of its own.
type pcm struct {
	out     io.Writer
	speaker speaker
	fill    bool
	samples int64
	bytes   []byte // reused for every frame
}

func (p *pcm) take(e event.Event) {
	if _, regular := e.(*event.Levels); regular && p.fill && p.speaker.chosen() == nil {
		var silence speech.PCM
		for float64(p.samples) < e.When().Seconds*audio.SampleRate {
			_ = p.Play(silence[:])
		}
	}
	p.speaker.take(e)
}

// Play never fails: the buffer keeps any error.
func (p *pcm) Play(samples []int16) error {
	p.bytes = p.bytes[:0]
	for _, sample := range samples {
		p.bytes = binary.LittleEndian.AppendUint16(p.bytes, uint16(sample))
	}
	p.samples += int64(len(samples))
	_, _ = p.out.Write(p.bytes)
	return nil
}

func (p *pcm) PlayPast(samples []int16) error { return p.Play(samples) }

// Discard has nothing to drop, since no sound waits.
func (*pcm) Discard() {}
