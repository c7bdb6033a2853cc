//go:build !portaudio || !cgo

package audio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"time"
)

const (
	programRate = 48000
	// waitDelay is how long a program's children may keep its output open after it has ended.
	waitDelay = 100 * time.Millisecond
)

// A program plays its standard input, or records to its standard output, in little-endian float32. A recorder
// has one channel. A player has two: so wide a format makes one block fill the smallest pipe, in which sound
// therefore waits for only 10 ms.
type program struct {
	plays   bool
	command *exec.Cmd
	pipe    *os.File
	stderr  tailBuffer
	bytes   []byte
}

func startProgram(command []string, plays bool) (*program, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	p := &program{plays: plays, command: exec.Command(command[0], command[1:]...)}
	if plays {
		defer r.Close()
		shrink(r)
		p.command.Stdin, p.pipe = r, w
	} else {
		defer w.Close()
		p.command.Stdout, p.pipe = w, r
	}
	p.command.Stderr, p.command.WaitDelay = &p.stderr, waitDelay
	detach(p.command)
	if err := p.command.Start(); err != nil {
		p.pipe.Close()
		return nil, err
	}
	return p, nil
}

func (p *program) rate() int { return programRate }

func appendStereo(dst []byte, block []float32) []byte {
	for _, sample := range block {
		bits := math.Float32bits(max(-1, min(sample, 1)))
		dst = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(dst, bits), bits)
	}
	return dst
}

func (p *program) write(block []float32) error {
	p.bytes = appendStereo(p.bytes[:0], block)
	if _, err := p.pipe.Write(p.bytes); err != nil {
		p.wait()
		return p.failure()
	}
	return nil
}

func (p *program) read(block []float32) error {
	const size = 4
	p.bytes = slices.Grow(p.bytes[:0], size*cap(block))[:size*len(block)]
	if _, err := io.ReadFull(p.pipe, p.bytes); err != nil {
		p.wait()
		return p.failure()
	}
	for i := range block {
		block[i] = math.Float32frombits(binary.LittleEndian.Uint32(p.bytes[size*i:]))
	}
	return nil
}

// close lets a player finish. A recorder never would, so it is killed.
func (p *program) close() error {
	if !p.plays {
		p.abort()
	}
	p.wait()
	if p.plays && (p.command.ProcessState == nil || !p.command.ProcessState.Success()) {
		return p.failure()
	}
	return nil
}

// wait closes the pipe and returns when the program has ended.
func (p *program) wait() {
	p.pipe.Close()
	if p.command.ProcessState == nil {
		_ = p.command.Wait() // the state says all
	}
}

func (p *program) abort() {
	_ = p.command.Process.Kill()
	_ = p.pipe.SetDeadline(time.Now()) // a child of the program may still hold the pipe
}

// failure tells why the program ended.
func (p *program) failure() error {
	if words := bytes.TrimSpace(p.stderr); len(words) > 0 {
		return fmt.Errorf("%s: %q", p.command.Args[0], words[bytes.LastIndexByte(words, '\n')+1:])
	}
	return fmt.Errorf("%s: %v", p.command.Args[0], p.command.ProcessState)
}

// A tailBuffer keeps the end of what is written to it.
type tailBuffer []byte

func (w *tailBuffer) Write(text []byte) (int, error) {
	const most = 256
	*w = append(*w, text...)
	*w = (*w)[max(0, len(*w)-most):]
	return len(text), nil
}
