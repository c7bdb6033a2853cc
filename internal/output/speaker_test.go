package output

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

// A tape notes the call of each frame, with a "<" if it is from the past, and a "|" for Discard.
type tape struct{ strings.Builder }

func (t *tape) Play(pcm []int16) error     { _, err := fmt.Fprint(t, pcm[0]); return err }
func (t *tape) PlayPast(pcm []int16) error { _, err := fmt.Fprint(t, "<", pcm[0]); return err }
func (t *tape) Discard()                   { t.WriteString("|") }

func call(reference uint32) event.Call { return event.Call{Reference: reference} }

func join(reference uint32, rank event.Priority, codec speech.Codec) *event.Join {
	return &event.Join{Call: call(reference), Attributes: event.Attributes{Priority: rank}, Channel: event.Channel{Codec: codec}}
}

func move(reference uint32, codec speech.Codec) *event.Move {
	return &event.Move{Call: call(reference), Channel: event.Channel{Codec: codec}}
}

func leave(reference uint32, reason event.Reason) *event.Leave {
	return &event.Leave{Call: call(reference), Reason: reason}
}

func full(reference uint32) *event.Speech {
	return &event.Speech{Call: call(reference), Frame: speech.Frame{Good: true, Data: [33]byte{0xd0}}, PCM: speech.PCM{int16(reference)}}
}

func half(reference uint32) *event.Speech {
	return &event.Speech{Call: call(reference), Frame: speech.Frame{Codec: speech.HalfRate, Good: true}}
}

func TestWhatTheSpeakerPlays(t *testing.T) {
	type events = []event.Event
	past, one, two := full(1), full(1), full(2)
	past.Behind = time.Second
	raised := &event.Notification{Call: call(2), Attributes: event.Attributes{Priority: 5}}
	for name, c := range map[string]struct {
		events     events
		live, file string
	}{
		"look-back":  {events{join(1, 0, speech.FullRate), past, one}, "<11", "<11"},
		"released":   {events{join(1, 1, speech.FullRate), one, leave(1, event.Released), join(2, 1, speech.FullRate), two}, "12", "12"},
		"outranked":  {events{join(1, 1, speech.FullRate), one, leave(1, event.Released), join(2, 2, speech.FullRate), two}, "1|2", "12"},
		"pre-empted": {events{join(1, 1, speech.FullRate), one, leave(1, event.PreEmpted), join(2, 2, speech.FullRate), two}, "1|2", "1|2"},
		"deselected": {events{join(1, 0, speech.FullRate), join(2, 0, speech.FullRate), one, leave(2, event.Deselected), one, leave(1, event.Deselected)}, "11|", "11|"},
		"stopped":    {events{join(1, 0, speech.FullRate), one, leave(1, event.EndOfInput)}, "1|", "1"},
		"higher":     {events{join(1, 1, speech.FullRate), one, join(2, 2, speech.FullRate), one, two, leave(2, event.Released), one}, "1|21", "1|21"},
		"raised":     {events{join(1, 1, speech.FullRate), join(2, 1, speech.FullRate), one, two, raised, one, two}, "1|2", "1|2"},
		"telephone":  {events{join(1, 7, speech.FullRate), one, &event.Connect{Line: guard}, one, spoken(1), &event.Clear{}, one, &event.Clear{Line: guard}, one}, "1|91", "1|91"},
		"half rate":  {events{join(1, 7, speech.HalfRate), join(2, 0, speech.FullRate), half(1), two, move(1, speech.FullRate), one, two, move(1, speech.HalfRate), half(1), two}, "2|12", "2|12"},
	} {
		for live, want := range map[bool]string{true: c.live, false: c.file} {
			var played tape
			s := speaker{player: &played, live: live}
			for _, e := range c.events {
				s.take(e)
			}
			if played.String() != want {
				t.Errorf("%s, live %v: %q, want %q", name, live, played.String(), want)
			}
		}
	}
}
