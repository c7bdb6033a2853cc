// Package wavfile reads the sound of a WAV as one channel.
package wavfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"

	"vbs-ms/internal/support/riff"
)

const (
	// minPlaceholder is below the sizes that programs write when they cannot go back to put in the true one.
	minPlaceholder = 1<<31 - 1<<20

	convert = "convert it with ffmpeg -i IN OUT.wav, or sox IN -b 16 -e signed -L OUT.wav"
)

var le = binary.LittleEndian

// A Reader gives the samples of a WAV.
type Reader struct {
	Rate   int
	Length int64 // in samples; zero unless the file can seek

	channels int
	size     int // of one channel's sample, in bytes
	decode   func(sample []byte) float32

	data  io.Reader
	bytes []byte
}

// NewReader reads up to the first sample.
func NewReader(file io.Reader) (*Reader, error) {
	in := bufio.NewReaderSize(file, 64<<10)
	if err := readSignature(in); err != nil {
		return nil, err
	}
	r := new(Reader)
	size, err := riff.ReadChunks(in, r.setFormat, func(string, []byte) {})
	if err != nil {
		return nil, err
	}
	if next, _ := in.Peek(riff.ChunkHeaderSize); size >= minPlaceholder || size == 0 && !riff.IsChunkHeader(next) {
		size = math.MaxInt64
	}
	r.data = io.LimitReader(in, size)
	if seeker, ok := file.(io.Seeker); ok {
		left, err := remaining(seeker)
		if err != nil {
			return nil, err
		}
		if left >= 0 {
			r.Length = min(size, left+int64(in.Buffered())) / int64(r.channels*r.size)
		}
	}
	return r, nil
}

// Read fills sound with the mean of the channels, at a full scale of 1. It falls short only at the end.
func (r *Reader) Read(sound []float32) (int, error) {
	size := r.channels * r.size
	r.bytes = slices.Grow(r.bytes[:0], size*len(sound))[:size*len(sound)]
	n, err := io.ReadFull(r.data, r.bytes)
	if err != nil && !isEnd(err) {
		return 0, err
	}
	for i := range n / size {
		var sum float32
		for frame := r.bytes[i*size:][:size]; len(frame) > 0; frame = frame[r.size:] {
			sum += r.decode(frame[:r.size])
		}
		sound[i] = sum / float32(r.channels)
	}
	return n / size, nil
}

// remaining returns the number of bytes that are left, or -1 for a pipe.
func remaining(file io.Seeker) (int64, error) {
	here, hereErr := file.Seek(0, io.SeekCurrent)
	if hereErr == nil {
		if end, endErr := file.Seek(0, io.SeekEnd); endErr == nil {
			_, err := file.Seek(here, io.SeekStart)
			return end - here, err
		}
	}
	return -1, nil
}

// otherFormats are the other files that sound comes in, by how they begin, with bytes in hexadecimal.
var otherFormats = []struct {
	name  string
	start *regexp.Regexp
}{
	{"an MP3", regexp.MustCompile(`^(494433|ff[ef][23ab])`)}, // ID3, or a frame of layer III
	{"an Ogg", regexp.MustCompile(`^4f676753`)},              // OggS
	{"a FLAC", regexp.MustCompile(`^664c6143`)},              // fLaC
	{"an MP4 or M4A", regexp.MustCompile(`^.{8}66747970`)},   // ftyp
	{"an AIFF", regexp.MustCompile(`^464f524d`)},             // FORM
	{"a big-endian RIFX", regexp.MustCompile(`^52494658`)},   // RIFX
}

var signature = regexp.MustCompile(`^(RIFF|RF64)`)

func readSignature(in *bufio.Reader) error {
	head, err := in.Peek(riff.HeaderSize)
	switch {
	case err != nil && !isEnd(err):
		return err
	case len(head) == 0:
		return errors.New("it is empty")
	case signature.Match(head) && err != nil:
		return riff.ErrTruncated
	case signature.Match(head) && string(head[8:]) == "WAVE":
		_, err = in.Discard(riff.HeaderSize)
		return err
	}
	for _, other := range otherFormats {
		if other.start.MatchString(fmt.Sprintf("%x", head)) {
			return fmt.Errorf("it is %s file, not a WAV: %s", other.name, convert)
		}
	}
	return fmt.Errorf("it is not a WAV, since it begins with %q: %s", head, convert)
}

func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }
