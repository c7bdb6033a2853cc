package wavfile

import (
	"fmt"
	"math"

	"github.com/zaf/g711"

	"vbs-ms/internal/support/riff"
)

const (
	minRate, maxRate = 1000, 768000
	maxChannels      = 64
)

// setFormat chooses how to decode the samples.
func (r *Reader) setFormat(header riff.Format) error {
	coding, channels, rate, bits := header.Coding, header.Channels, header.Rate, header.Bits
	if channels < 1 || channels > maxChannels {
		return fmt.Errorf("it is a WAV of %d channels, but only 1 to %d are read", channels, maxChannels)
	}
	if rate < minRate || rate > maxRate {
		return fmt.Errorf("it is a WAV at %d Hz, but sound is read only from %d to %d Hz", rate, minRate, maxRate)
	}
	r.Rate, r.channels, r.size = int(rate), channels, (bits+7)/8
	switch {
	case coding == riff.PCM && r.size == 1:
		r.decode = func(b []byte) float32 { return float32(int(b[0])-128) / 128 }
	case coding == riff.PCM && bits == 24 && header.FrameSize == 4*channels: // arecord's S24_LE, in the low three bytes of four
		r.size, r.decode = 4, func(b []byte) float32 { return signed(b[:3]) }
	case coding == riff.PCM && r.size >= 2 && r.size <= 4:
		r.decode = signed
	case coding == riff.Float && bits == 32:
		r.decode = func(b []byte) float32 { return clip(float64(math.Float32frombits(le.Uint32(b)))) }
	case coding == riff.Float && bits == 64:
		r.decode = func(b []byte) float32 { return clip(math.Float64frombits(le.Uint64(b))) }
	case coding == riff.ALaw && bits == 8:
		r.decode = func(b []byte) float32 { return float32(g711.DecodeAlawFrame(b[0])) / (1 << 15) }
	case coding == riff.MuLaw && bits == 8:
		r.decode = func(b []byte) float32 { return float32(g711.DecodeUlawFrame(b[0])) / (1 << 15) }
	default:
		return fmt.Errorf("it is a WAV of %d bits in coding %#x, which is none of PCM, float, A-law and mu-law: %s", bits, coding, convert)
	}
	return nil
}

func signed(sample []byte) float32 {
	var word uint32
	for _, b := range sample {
		word = word>>8 | uint32(b)<<24
	}
	return float32(int32(word)) / (1 << 31)
}

// clip keeps a wild value from spreading through a filter.
func clip(sample float64) float32 {
	if math.IsNaN(sample) {
		return 0
	}
	return float32(max(-1, min(sample, 1)))
}
