package output

import (
	"testing"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

func TestAnAnswerToTalkIsHeardAtTheUsersVolume(t *testing.T) {
	markSound := func(dst, src *speech.PCM) { dst[0] = min(src[1], 1) }
	for state, want := range map[event.UplinkState]string{event.UplinkGranted: "1111", event.UplinkRejected: "11110001111", event.UplinkFree: ""} {
		var played tape
		tones(&played, markSound)(&event.Uplink{State: state})
		if played.String() != want {
			t.Errorf("%s sounds like %q", state, played.String())
		}
	}
}
