package output

import (
	"slices"
	"strings"
	"testing"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

func TestTextLines(t *testing.T) {
	from, to := new(burst.ARFCN(960)), new(burst.ARFCN(975))
	skip := func(reason event.Obstacle) *event.Skip { return &event.Skip{Call: call(7), Reason: reason} }
	attributes := event.Attributes{Priority: event.Priority(bcc.Priority0), GroupName: "Yard\x1b[2J\n", Key: 2, Acknowledge: true}
	for want, e := range map[string]event.Event{
		`of priority 0 to "Yard\x1b[2J\n", ciphered with group key 2; it asks for an acknowledgement`: &event.Notification{Attributes: attributes},

		"7 is ciphered, and its group key is not":      skip(event.Ciphered),
		"only receives: it keeps watching":             skip(event.ReceiveOnly),
		"'join' with --commands -":                     skip(event.Waiting),
		"'reselect' with --commands -":                 skip(event.Declined),
		"'activate GROUP' with --commands -":           skip(event.Inactive),
		"7 is in a foreign network":                    skip(event.Roaming),
		"saved with --out or --frames, but not":        join(7, 0, speech.HalfRate),
		"7 to ARFCNs 1, 2, timeslot 0 (the network":    &event.Move{Call: call(7), Channel: event.Channel{ARFCNs: []burst.ARFCN{1, 2}, Guessed: true}},
		"7, given up for a call":                       &event.Hangup{Call: call(7), Reason: event.Yielded},
		"7, deselected":                                leave(7, event.Deselected),
		"7, the new cell does not carry it":            leave(7, event.LeftArea),
		"0.24 s from before the notification":          &event.Leave{Frames: 50, EarlyFrames: 12},
		"from ARFCN 960 to ARFCN 975, BSIC 3: the old": &event.Camp{From: from, ARFCN: to, BSIC: 3, Reason: event.CellLost},
		"to the cell with BSIC 3: handed over":         &event.Camp{BSIC: 3, Reason: event.Handover},
		"LAC 5, cell 6":                                &event.Neighbour{Identity: event.Identity{LAC: 5, CI: 6}},
		"changed: the highest is of priority A":        &event.Notice{Priority: event.Priority(bcc.PriorityA)},
		"7 has no channel yet":                         &event.Respond{Call: call(7)},
		"calls for this subscriber\n":                  &event.Paged{},
		"reorganised its paging":                       &event.Reorganised{},
		"from 7 to update the location":                &event.Suspend{Call: call(7), Reason: "location-updating"},
		"back     in 7":                                &event.Resume{Call: call(7)},
		"299 is switched off":                          &event.Group{ID: "299"},
		`"join 9": no such call`:                       &event.Ignored{Command: "join 9", Cause: "no such call"},
	} {
		if got := write(t, Options{}, e); !strings.Contains(got, want) {
			t.Errorf("no %q in %q", want, got)
		}
	}
}

func TestATalkerIsNotToldThatThereWasNoSpeech(t *testing.T) {
	group := event.Call{Reference: 7, Service: event.VGCS}
	speak, silent, heard := &event.Speak{Call: group}, &event.Leave{Call: group}, &event.Leave{Call: group, Frames: 50}
	var got []string
	for line := range strings.Lines(write(t, Options{}, speak, leave(7, event.Released), silent, silent, speak, heard, silent)) {
		if _, quality, ok := strings.Cut(line, "quality"); ok {
			got = append(got, strings.TrimSpace(quality))
		}
	}
	want := []string{"no speech", "nobody else was heard", "no speech", "1.0 s of speech, 0 of 50 frames lost", "no speech"}
	if !slices.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
}

func TestWhyNothingWasHeard(t *testing.T) {
	notified := &event.Summary{Progress: event.CallNotified}
	for want, events := range map[string][]event.Event{
		"no call was joined\n  7 is ciphered":                    {&event.Skip{Call: call(7), Reason: event.Ciphered}, notified},
		"no call was joined\n  7 was notified without a channel": {&event.Respond{Call: call(7)}, notified},
	} {
		var d Diagnosis
		for _, e := range events {
			d.take(e)
		}
		if got := d.Explain(); !strings.HasPrefix(got, want) {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestBreaksAreSummedUp(t *testing.T) {
	events := []event.Event{join(7, 0, speech.FullRate), &event.Impairment{Kind: frontend.Spur, OffsetHz: new(-11e3), LevelDBFS: new(-20.2)}}
	for i := range 50 {
		events = append(events, &event.Impairment{Stamp: event.Stamp{Seconds: 0.3 * float64(i)}, Kind: frontend.SamplesLost, Samples: 80})
	}
	got := write(t, Options{}, append(events, &event.Leave{Call: call(7), Frames: 99, LostFrames: 1})...)
	for _, want := range []string{
		"removed  a spur of -20 dBFS at -11 kHz from the centre\n", "a break with 80 samples lost\n", "35 breaks with 2800 samples lost so far",
		"1 of 100 frames lost, 50 breaks in the samples; the samples had a spur", "50 breaks with 4000 samples lost so far",
	} {
		if !strings.Contains(got, want) || strings.Count(got, "samples lost") != 3 {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}
