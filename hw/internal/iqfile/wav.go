package iqfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"

	"vbs-ms/internal/support/riff"
)

// A wav gathers what the chunks of a WAV tell.
type wav struct {
	description
	longSize int64 // of the samples, from the ds64 chunk of RF64 (EBU Tech 3306)
}

// openWAV reads a WAV with I on the left and Q on the right.
func (f *File) openWAV(s *stream) (*stream, description, error) {
	head := s.peek(riff.HeaderSize)
	if len(head) < riff.HeaderSize {
		return nil, description{}, s.failure(riff.ErrTruncated)
	}
	if form := head[8:]; string(form) != "WAVE" {
		return nil, description{}, fmt.Errorf("it is a RIFF file of type %q, not a WAV", form)
	}
	s.drop(riff.HeaderSize)

	var w wav
	size, err := riff.ReadChunks(s, w.setFormat, w.readChunk)
	if err != nil {
		return nil, description{}, err
	}
	samples := &segments{s: s, left: size + size%2}
	switch {
	case w.longSize > 0:
		samples.left = w.longSize
	case isPlaceholder(size):
		samples.left = toEnd
	}
	if w.centre == 0 && samples.left > 0 && samples.left < s.remaining() {
		after := describeAfter(s, samples.left)
		w.centre, w.start = after.centre, cmp.Or(w.start, after.start)
	}

	// A recorder that was killed leaves a size of zero or an old one, and past 4 GiB the size wraps.
	// So the samples end only where the file does, or another chunk begins.
	samples.next = func() (int64, error) {
		next := s.peek(riff.ChunkHeaderSize)
		if len(next) < riff.ChunkHeaderSize {
			return 0, s.err
		}
		if riff.IsChunkHeader(next) {
			return 0, io.EOF
		}
		f.note("the WAV holds more samples than its header says: all are read")
		if s.remaining() > 1<<32 {
			return 1 << 32, nil
		}
		return toEnd, nil
	}
	return newStream(samples, s.remaining()), w.description, nil
}

// isPlaceholder reports whether size is what a program writes that cannot go back to put in the true one:
// the greatest signed or unsigned number, or a little less.
func isPlaceholder(size int64) bool { return size == 1<<31 || size&math.MaxInt32 >= 1<<31-8192 }

// describeAfter looks for the centre and the date in the chunks that follow the next n bytes.
func describeAfter(s *stream, n int64) description {
	var w wav
	if tail, err := s.reopen(s.pos + n); err == nil {
		_, _ = riff.ReadChunks(tail, w.setFormat, w.readChunk) // there is no second data chunk, so this always ends in an error
	}
	return w.description
}

func (w *wav) readChunk(name string, body []byte) {
	switch {
	case name == "auxi":
		w.centre, w.start = cmp.Or(w.centre, auxiCentre(body)), cmp.Or(w.start, auxiDate(body))
	case name == "ds64" && len(body) >= 16:
		w.longSize = int64(binary.LittleEndian.Uint64(body[8:]))
	}
}

func (w *wav) setFormat(header riff.Format) error {
	coding, channels, rate, bits := header.Coding, header.Channels, header.Rate, header.Bits
	switch {
	case channels == 1:
		return fmt.Errorf("it is a mono WAV at %d Hz, so sound and not IQ, which has two channels: record the baseband", rate)
	case channels != 2:
		return fmt.Errorf("it is a WAV of %d channels, but IQ has two", channels)
	}
	size := (bits + 7) / 8
	if size == 3 && header.FrameSize == 8 { // 24 bits, each padded to 32
		size = 4
	}
	switch {
	case coding == riff.PCM && size == 1:
		w.encoding = encoding{kind: unsigned, size: size}
	case coding == riff.PCM && size >= 2 && size <= 4:
		w.encoding = encoding{kind: signed, size: size}
	case coding == riff.Float && (bits == 32 || bits == 64):
		w.encoding = encoding{kind: float, size: size}
	default:
		return fmt.Errorf("it is a WAV of %d bits in coding %#x: only PCM of 8 to 32 bits and floats are read", bits, coding)
	}
	w.rate = float64(rate)
	return nil
}

var (
	xmlStart  = regexp.MustCompile(`^<[?!\w][ -~]{4}`)
	xmlCentre = regexp.MustCompile(`RadioCenterFreq\s*(?:=\s*["']|>)\s*(\d{1,12}(?:\.\d*)?)\s*["'<]`)
)

// auxiCentre returns the centre that an auxi chunk gives, or zero. SDR Console writes XML there, mostly in
// UTF-16. Other programs follow SpectraVue: two times of 16 bytes each, then the centre.
func auxiCentre(body []byte) float64 {
	text := bytes.ReplaceAll(body, []byte{0}, nil)
	if match := xmlCentre.FindSubmatch(text); match != nil {
		centre, _ := strconv.ParseFloat(string(match[1]), 64)
		return centre
	}
	if len(body) < 36 || xmlStart.Match(bytes.TrimLeft(text, "\ufeff\xff\xfe \t\r\n")) {
		return 0
	}
	return float64(binary.LittleEndian.Uint32(body[32:]))
}
