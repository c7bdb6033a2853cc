// Package riff reads the header of a WAV file, which may hold sound or IQ.
package riff

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
)

// The sizes of the file's header ("RIFF", a size and "WAVE") and of a chunk's (a name and a size).
const (
	HeaderSize      = 12
	ChunkHeaderSize = 8
)

const (
	maxBody   = 64 << 10 // the most of a chunk that is looked at
	maxChunks = 16 << 20 // bytes before the samples
)

// The codings of samples.
const (
	PCM   = 1
	Float = 3
	ALaw  = 6
	MuLaw = 7

	extensible = 0xfffe
)

// ErrTruncated is the fault of a header that has nothing wrong as far as it goes.
var ErrTruncated = errors.New("its WAV header is truncated: the file ends before the samples begin")

var le = binary.LittleEndian

// A Format is the content of a fmt chunk.
type Format struct {
	Coding, Channels int
	Rate             uint32
	Bits             int // of one channel's sample
	FrameSize        int // bytes of a sample of every channel
}

// ReadChunks gives accept the format, and visit each other chunk before the samples. It leaves r at the first
// sample, and returns the size that the data chunk claims.
func ReadChunks(r io.Reader, accept func(Format) error, visit func(name string, body []byte)) (size int64, err error) {
	head, hasFormat := make([]byte, ChunkHeaderSize), false
	for total := int64(0); err == nil; {
		_, err = io.ReadFull(r, head)
		if err == nil && size%2 == 1 && head[0] == 0 { // a chunk of odd size should be padded, but not every program does that
			copy(head, head[1:])
			_, err = io.ReadFull(r, head[ChunkHeaderSize-1:])
		}
		name := string(head[:4])
		size = int64(le.Uint32(head[4:]))
		total += ChunkHeaderSize + size
		switch {
		case err != nil:
			return 0, truncated(err)
		case name == "data" && !hasFormat:
			return 0, errors.New("its WAV header has no fmt chunk before the samples")
		case name == "data":
			return size, nil
		case total > maxChunks:
			return 0, fmt.Errorf("its WAV header is damaged: chunk %q of %d bytes takes it past the limit of %d MiB",
				name, size, maxChunks>>20)
		}
		body := make([]byte, min(size, maxBody))
		_, err = io.ReadFull(r, body)
		switch {
		case err != nil:
		case name == "fmt ":
			hasFormat, err = true, readFormat(body, accept)
		default:
			visit(name, body)
		}
		if err == nil {
			_, err = io.CopyN(io.Discard, r, size-int64(len(body)))
		}
	}
	return 0, truncated(err)
}

func readFormat(body []byte, accept func(Format) error) error {
	if len(body) < 16 || le.Uint16(body) == extensible && len(body) < 26 {
		return fmt.Errorf("its WAV header is damaged: the fmt chunk is too short, at %d bytes", len(body))
	}
	word := func(offset int) int { return int(le.Uint16(body[offset:])) }
	f := Format{Coding: word(0), Channels: word(2), Rate: le.Uint32(body[4:]), FrameSize: word(12), Bits: word(14)}
	if f.Coding == extensible {
		f.Coding = word(24) // the start of the sub-format's GUID
	}
	return accept(f)
}

func truncated(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrTruncated
	}
	return err
}

var chunkName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_ ]{3}$`)

// IsChunkHeader tells the start of a chunk from samples.
func IsChunkHeader(b []byte) bool {
	return len(b) == ChunkHeaderSize && chunkName.Match(b[:4]) && le.Uint32(b[4:]) < maxChunks
}
