//go:build (windows || darwin) && (!portaudio || !cgo)

package audio

import (
	"io"
	"sync"
	"time"

	"github.com/ebitengine/oto/v3"

	"vbs-ms/audio/internal/jitter"
)

const (
	systemBuffer = 40 * time.Millisecond // of sound waits in oto, and as much again in the device
	stereoSize   = 8                     // bytes that appendStereo makes of a sample
)

// systemSound is made once, since oto allows no second context and cannot close the first.
var systemSound = sync.OnceValues(func() (*oto.Context, error) {
	context, ready, err := oto.NewContext(&oto.NewContextOptions{
		SampleRate: programRate, ChannelCount: 2, Format: oto.FormatFloat32LE, BufferSize: systemBuffer,
	})
	if err != nil {
		return nil, err
	}
	select {
	case <-ready:
		return context, context.Err()
	case <-time.After(2 * deviceTimeout):
		return nil, errHung
	}
})

// A systemOutput is the default device of Windows or macOS, which needs no program to play.
type systemOutput struct {
	context *oto.Context
	player  *oto.Player
	pipe    *io.PipeWriter
	bytes   []byte
}

func openSpeaker(device string, policy jitter.Policy) (*Speaker, error) {
	if device != "" && device != "default" {
		return openPlayer(device, policy)
	}
	context, err := systemSound()
	if err != nil {
		return nil, noDevice(err.Error())
	}
	r, w := io.Pipe()
	out := &systemOutput{context: context, player: context.NewPlayer(r), pipe: w}
	out.player.SetBufferSize(int(systemBuffer.Seconds()*programRate) * stereoSize)
	s := startSpeaker(out, policy)
	out.player.Play() // it may wait for the first blocks
	if err := s.await(trialBlocks + 1); err != nil {
		return nil, noDevice(err.Error())
	}
	return s, nil
}

func (*systemOutput) rate() int { return programRate }

func (o *systemOutput) write(block []float32) error {
	if err := o.context.Err(); err != nil {
		return err
	}
	o.bytes = appendStereo(o.bytes[:0], block)
	_, err := o.pipe.Write(o.bytes)
	return err
}

// close waits for what oto holds, which is up to twice its buffer, and then for the device's.
func (o *systemOutput) close() error {
	o.pipe.Close()
	time.Sleep(3 * systemBuffer)
	o.player.Pause()
	return o.context.Err()
}

func (o *systemOutput) abort() { o.pipe.Close() }
