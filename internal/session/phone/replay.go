package phone

import (
	"sync"
	"time"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

// maxReplayed is how many frames of a call are kept for replay: five minutes.
const maxReplayed = 5 * 60 * 50

// A replayer passes the handset's events on to the speaker, and plays the last call there again when it is idle.
// Its methods may be called from any goroutine.
type replayer struct {
	amplify func(dst, src *speech.PCM)

	mutex   sync.Mutex // guards what follows
	speaker func(event.Event)
	speech  event.Speech // reused for every frame
	calls   map[event.Subject][]speech.PCM
	last    []speech.PCM
	stop    chan struct{} // nil unless it replays
}

// replayed stands for the replay at the speaker. No real call has a negative twin.
var replayed = event.Call{Twin: -1}

func newReplayer(speaker func(event.Event), amplify func(dst, src *speech.PCM)) *replayer {
	return &replayer{speaker: speaker, amplify: amplify, calls: map[event.Subject][]speech.PCM{}}
}

// take plays an event. Any call ends a replay.
func (r *replayer) take(e event.Event) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	switch e := e.(type) {
	case *event.Join, *event.Connect:
		r.interrupt()
		r.calls[event.SubjectOf(e)] = nil
	case *event.Speak, *event.Incoming:
		r.interrupt()
	case *event.Leave, *event.Clear:
		r.end(event.SubjectOf(e))
	case *event.Speech:
		if e.Frame.Codec.Audible() {
			r.keep(e)
			r.play(e)
		}
		return // the session's own outputs tell of a missing codec
	}
	r.speaker(e)
}

// keep leaves out the silence before the speaker begins.
func (r *replayer) keep(e *event.Speech) {
	call := event.SubjectOf(e)
	if frames, joined := r.calls[call]; joined && len(frames) < maxReplayed && (len(frames) > 0 || e.Frame.Good) {
		r.calls[call] = append(frames, e.PCM)
	}
}

func (r *replayer) end(call event.Subject) {
	if frames := r.calls[call]; len(frames) > 0 {
		r.last = frames
	}
	delete(r.calls, call)
}

func (r *replayer) play(e *event.Speech) {
	r.speech = *e
	r.amplify(&r.speech.PCM, &e.PCM)
	r.speaker(&r.speech)
}

// toggle starts or stops the replay, and returns what to tell the user.
func (r *replayer) toggle() string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	switch {
	case r.stop != nil:
		r.interrupt()
		return "The replay is stopped."
	case len(r.calls) > 0:
		return "A call is being heard: replay the last one after it."
	case r.last == nil:
		return "No call has been heard yet."
	}
	r.stop = make(chan struct{})
	r.speaker(&event.Join{Call: replayed, Channel: event.Channel{Codec: speech.FullRate}})
	go r.run(r.last, r.stop)
	return "Replaying the last call: p stops it."
}

// run keeps its own time, since the source may have ended or be away.
func (r *replayer) run(frames []speech.PCM, stop chan struct{}) {
	const frameLength = time.Duration(speech.FrameSeconds * float64(time.Second))
	start := time.Now()
	for i := 0; i <= len(frames); i++ {
		select {
		case <-stop:
			return
		case <-time.After(time.Until(start.Add(time.Duration(i) * frameLength))):
		}
		r.mutex.Lock()
		switch {
		case r.stop != stop: // it was interrupted just now
		case i == len(frames):
			r.leave(event.Released)
		default:
			r.play(&event.Speech{Call: replayed, Frame: speech.Frame{Codec: speech.FullRate, Good: true}, PCM: frames[i]})
		}
		r.mutex.Unlock()
	}
}

func (r *replayer) interrupt() {
	if r.stop != nil {
		r.leave(event.Deselected)
	}
}

func (r *replayer) leave(why event.Reason) {
	close(r.stop)
	r.stop = nil
	r.speaker(&event.Leave{Call: replayed, Reason: why})
}

// close ends any replay, after which the speaker is left alone.
func (r *replayer) close() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.interrupt()
}
