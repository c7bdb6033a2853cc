package session

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"

	"vbs-ms/audio"
	"vbs-ms/audio/gsmfr"
	"vbs-ms/bcc"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/cli"
)

// A Voice is what the user says in calls: a file, or else the microphone.
type Voice struct {
	Speech     string // the name of a WAV file
	Microphone string // part of its name; empty for the default one

	sound     []int16
	callOver  chan struct{} // nil unless a call has the microphone
	recording sync.WaitGroup
}

func (v *Voice) load() error {
	if v.Speech == "" {
		return nil
	}
	file, err := os.Open(v.Speech)
	if err != nil {
		return err
	}
	defer file.Close()
	if v.sound, err = audio.ReadSpeech(file); err != nil {
		return fmt.Errorf("%q: %w", v.Speech, err)
	}
	return nil
}

// fromFile returns the file's sound from its start.
func (v *Voice) fromFile() command.Voice {
	sound := v.sound
	return func(pcm *[gsmfr.FrameSamples]int16) bool {
		n := copy(pcm[:], sound)
		clear(pcm[n:])
		sound = sound[n:]
		return n > 0
	}
}

// Call is Run for a handset that makes one broadcast or group call. A broadcast call is pointless without its sound,
// so there a missing microphone is an error.
func (s *Session) Call(ctx context.Context, request bcc.Request, name string, open Opener) error {
	var broken error
	s.Internal.Order = &ms.Order{Request: request}
	switch {
	case request.GroupCall: // the microphone is opened for each turn
	case s.Voice.Speech != "":
		s.Internal.Order.Voice = s.Voice.fromFile()
	default:
		microphone, err := audio.OpenMicrophone(s.Voice.Microphone)
		if err != nil {
			return cli.Failed(err)
		}
		defer microphone.Close() // Read tells of a failure that matters
		s.Internal.Order.Voice = func(pcm *[gsmfr.FrameSamples]int16) bool {
			broken = microphone.Read(pcm[:])
			return broken == nil
		}
	}
	err := s.Run(ctx, name, open)
	return errors.Join(err, cli.Failed(broken))
}

// begin returns the sound for one call. The handset cannot wait for a microphone, so there is silence until it is open.
func (v *Voice) begin(warn func(format string, args ...any)) command.Voice {
	if v.Speech != "" {
		return v.fromFile()
	}
	v.release()
	var opened atomic.Pointer[audio.Microphone]
	callOver := make(chan struct{})
	v.callOver = callOver
	v.recording.Go(func() {
		microphone, err := audio.OpenMicrophone(v.Microphone)
		if err == nil {
			opened.Store(microphone)
			<-callOver
			err = microphone.Close()
		}
		if err != nil {
			warn("sending silence: %v", err)
		}
	})
	return func(pcm *[gsmfr.FrameSamples]int16) bool {
		microphone := opened.Load()
		if microphone == nil {
			clear(pcm[:])
		} else if err := microphone.Read(pcm[:]); err != nil {
			clear(pcm[:])
		}
		return true
	}
}

// handle closes the microphone when its call ends, or its turn in a group call.
func (v *Voice) handle(e event.Event) {
	switch e := e.(type) {
	case *event.Clear:
		if e.Connected {
			v.release()
		}
	case *event.Hangup:
		if e.Service == event.VBS { // a group call may end while another call has the microphone
			v.release()
		}
	case *event.Over:
		v.release()
	}
}

func (v *Voice) release() {
	if v.callOver != nil {
		close(v.callOver)
		v.callOver = nil
	}
}

func (v *Voice) close() {
	v.release()
	v.recording.Wait()
}
