package phone

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

func TestTheLastCallIsReplayedUntilAnotherComes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var played []int16
		r := newReplayer(func(e event.Event) {
			if s, ok := e.(*event.Speech); ok && s.Call == replayed {
				played = append(played, s.PCM[0])
			}
		}, func(dst, src *speech.PCM) { dst[0] = 2 * src[0] })
		press := func(want string, wait time.Duration) {
			t.Helper()
			if told := r.toggle(); !strings.Contains(told, want) {
				t.Errorf("told %q, want %q", told, want)
			}
			time.Sleep(wait)
			synctest.Wait()
		}
		call := event.Call{Reference: 299}
		press("No call", 0)
		r.take(&event.Join{Call: call})
		for i := range int16(4) {
			r.take(&event.Speech{Call: call, Frame: speech.Frame{Codec: speech.FullRate, Good: i > 0}, PCM: speech.PCM{i}})
		}
		press("being heard", 0)
		r.take(&event.Leave{Call: call})
		press("Replaying", time.Second)
		press("Replaying", 10*time.Millisecond)
		press("stopped", time.Second)
		press("Replaying", 30*time.Millisecond)
		r.take(&event.Join{Call: call})
		press("being heard", time.Second)
		if want := []int16{2, 4, 6, 2, 2, 4}; !slices.Equal(played, want) {
			t.Errorf("played %v, want %v", played, want)
		}
	})
}

// The speaker's outputs would tell of the missing codec, as the session's have already.
func TestSpeechWithoutItsCodecIsKeptFromTheSpeaker(t *testing.T) {
	if speech.HalfRate.Audible() {
		t.Skip("the codec is installed")
	}
	r := newReplayer(func(e event.Event) { t.Errorf("the speaker got a %T", e) }, nil)
	r.take(&event.Speech{Frame: speech.Frame{Codec: speech.HalfRate, Good: true}})
}
