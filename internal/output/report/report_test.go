package report

import (
	"bytes"
	"encoding/base64"
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"

	"vbs-ms/burst"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
	"vbs-ms/internal/support/iq"
)

// The levels of a sound reception, in dBFS. The spectrum has the same noise.
const usualSignal, usualNoise = -20.0, -45.0

// A run makes up the events of a handset.
type run struct {
	Report
	frames  int
	failed  int // since the last good frame
	spoken  bool
	picture event.Picture
}

// conditions last for some frames.
type conditions struct {
	lost, missing bool
	signal, noise float64 // dB over the usual
}

func newRun() *run {
	const parts = 16
	spectrum := slices.Repeat([]float32{float32(usualNoise - iq.Decibels(parts))}, parts)
	return &run{picture: event.Picture{CentreHz: 922.2e6, Rate: 270833, Spectrum: spectrum, Response: []float32{0, 1, 0.3}}}
}

func (r *run) now() float64 { return float64(r.frames) * speech.FrameSeconds }

func (r *run) give(e event.Event) {
	e.When().Seconds = r.now()
	r.Take(e)
}

var broadcast = event.Call{Reference: 299, Service: event.VBS}

func (r *run) join(name string) {
	r.give(&event.Notification{Call: broadcast})
	r.give(&event.Join{Call: broadcast, Attributes: event.Attributes{GroupName: name}, Channel: event.Channel{ARFCNs: []burst.ARFCN{960}}})
}

func (r *run) hear(frames int, c conditions) {
	signal, noise := usualSignal+c.signal, usualNoise+c.noise
	spoken := event.Speech{
		Call: broadcast, Lost: c.lost, PCM: speech.PCM{0x1234},
		Quality: phy.Quality{Bursts: 1, Signal: power(signal), Noise: power(noise)},
	}
	if !c.lost {
		spoken.Frame.Good = true
	}
	for range frames {
		r.frames++
		if !c.lost {
			spoken.LostBefore, r.failed, r.spoken = r.failed, 0, true
		} else if r.spoken {
			r.failed++
		}
		if r.give(&spoken); r.frames%12 == 0 {
			r.give(&event.Levels{Cells: []event.Level{{InBand: true, Missing: c.missing, DBFS: signal, SNR: signal - noise}}})
			r.give(&r.picture)
		}
	}
}

func (r *run) leave() { r.give(&event.Leave{Call: broadcast, Reason: event.Released}) }

func (r *run) page(t *testing.T, about Run) string {
	t.Helper()
	r.give(&event.Summary{Length: r.now(), Progress: event.SpeechHeard})
	var page strings.Builder
	if err := r.Write(&page, about); err != nil {
		t.Fatal(err)
	}
	if odd := regexp.MustCompile(`[ "M]NaN|[ "+-]Inf|ZgotmplZ|%!`).FindString(page.String()); odd != "" {
		t.Errorf("the page holds %q", odd)
	}
	return page.String()
}

func expectPhrases(t *testing.T, page string, phrases ...string) {
	t.Helper()
	text := strings.ReplaceAll(html.UnescapeString(page), "\u00a0", " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			_, verdicts, _ := strings.Cut(text, "<main>")
			t.Errorf("no %q in %.700s", phrase, verdicts)
		}
	}
}

func spurAt(offsetHz float64) *event.Impairment {
	return &event.Impairment{Kind: frontend.Spur, Hz: 922.2e6 + offsetHz, OffsetHz: &offsetHz, LevelDBFS: new(-20.0)}
}

func TestImpairmentsAreNamed(t *testing.T) {
	r := newRun()
	r.join("")
	r.give(spurAt(-600e3))
	r.hear(50, conditions{})
	for range 2 {
		r.give(&event.Impairment{Kind: frontend.SamplesLost, Samples: 80})
		r.hear(2, conditions{lost: true})
		r.hear(50, conditions{})
	}
	r.leave()
	expectPhrases(t, r.page(t, Run{}), "removed a spur of -20 dBFS at 921.600 MHz.", "2 breaks with 160 samples lost.", "Likely cause: lost samples.")
}

func TestLossesAtTheEndsAreThoseOfTheHandset(t *testing.T) {
	r := newRun()
	r.join("")
	r.hear(50, conditions{lost: true, signal: -40, missing: true})
	r.failed = 30
	r.hear(100, conditions{})
	r.hear(100, conditions{lost: true, signal: -40, missing: true})
	r.give(&event.Leave{Call: broadcast, Reason: event.Vanished, LostFrames: 70})
	expectPhrases(t, r.page(t, Run{}), "70 of 170 frames failed, between 0.40 s and 1.00 s, between 3.00 s and 3.80 s.",
		"Likely cause: loss of the signal.", "no release was heard")
}

func TestCauses(t *testing.T) {
	for want, c := range map[string]struct {
		throughout, gap conditions
		also            func(*run)
	}{
		"fading":                 {gap: conditions{signal: -25}},
		"a weak signal":          {throughout: conditions{signal: -24}, gap: conditions{signal: -25}},
		"interference":           {gap: conditions{noise: 27}, also: func(r *run) { r.give(spurAt(400e3)) }},
		"loss of the signal":     {gap: conditions{signal: -40, missing: true}},
		"none that was measured": {},
		"clipping":               {gap: conditions{noise: 27}, also: func(r *run) { r.picture.Clipped = 0.3 }},
		"lost samples":           {gap: conditions{signal: -40, missing: true}, also: func(r *run) { r.give(&event.Impairment{Kind: frontend.BytesLost}) }},
		"clicks":                 {gap: conditions{noise: 27}, also: func(r *run) { r.give(&event.Impairment{Kind: frontend.Clicks, PerSecond: 900}) }},
		"a spur":                 {gap: conditions{noise: 27}, also: func(r *run) { r.give(spurAt(20e3)) }},
		"a change of cell":       {gap: conditions{signal: -25}, also: func(r *run) { r.give(&event.Camp{}) }},
	} {
		r := newRun()
		r.join("")
		r.hear(100, c.throughout)
		c.gap.lost = true
		if r.hear(25, c.gap); c.also != nil {
			c.also(r)
		}
		r.hear(125, c.throughout)
		r.leave()
		expectPhrases(t, r.page(t, Run{}), "0.50 s of speech lost (10%)", "25 of 250 frames failed, between 2.00 s and 2.50 s.", "Likely cause: "+want+".")
	}
}

func TestSilenceAroundSpeechIsNoLossUnlessTheCellIsMissing(t *testing.T) {
	for want, missing := range map[string]bool{"Nothing lost": false, "No speech was decoded after 2.00 s": true} {
		r := newRun()
		r.join("")
		r.hear(50, conditions{lost: true, signal: -22})
		r.hear(50, conditions{signal: -22})
		r.hear(50, conditions{lost: true, signal: -22, missing: missing})
		r.leave()
		page := r.page(t, Run{})
		expectPhrases(t, page, want, "1.02 s</td><td>first speech", `<path class="loss" d=""/>`)
	}
}

func TestAGroupCallInWhichOnlyTheUserTalksHasNotFailed(t *testing.T) {
	r, group := newRun(), event.Call{Reference: 299, Service: event.VGCS}
	r.give(&event.Join{Call: group})
	r.give(&event.Speak{Call: group})
	r.frames += 50
	r.give(&event.Leave{Call: group, Reason: event.Released})
	expectPhrases(t, r.page(t, Run{}), `class="verdict plain"`, "<strong>Sent</strong>", "nobody else was heard")
}

func TestTheSoundIsAWAVFile(t *testing.T) {
	r := newRun()
	r.join("")
	r.hear(60, conditions{})
	r.leave()
	_, url, _ := strings.Cut(r.page(t, Run{}), "data:audio/wav;base64,")
	url, _, _ = strings.Cut(url, `"`)
	wav, err := base64.StdEncoding.DecodeString(html.UnescapeString(url))
	if err != nil || !bytes.HasPrefix(wav, []byte("RIFF")) || bytes.Count(wav, []byte{0x34, 0x12}) != 60 {
		t.Errorf("%d bytes, %v", len(wav), err)
	}
}

func TestTextStaysTextAndOthersStayUnnamed(t *testing.T) {
	const markup, number = `"></title><script>x</script>`, "+4930123456"
	r := newRun()
	r.join(markup)
	r.leave()
	line := event.Line{ID: 1, Number: number}
	r.give(&event.Incoming{Line: line})
	r.give(&event.UUS{Line: line, Text: new(number)})
	r.give(&event.Connect{Line: line})
	r.frames++
	r.give(&event.Speech{Line: 1, Frame: speech.Frame{Good: true}})
	r.give(&event.Clear{Line: line, By: event.ByNetwork, Reason: markup})
	page := r.page(t, Run{Source: markup, Silence: markup, Failure: markup})
	if strings.Contains(page, "<script") || strings.Contains(page, number[1:]) {
		t.Error("the page holds a script or a number")
	}
	expectPhrases(t, page, "to “"+markup, "Telephone call 1, incoming", "<audio", "default-src 'none'")
}

func TestRepeatsAreFolded(t *testing.T) {
	r := newRun()
	for range 5 {
		for _, kind := range []byte{0x1b, 0x1c} {
			r.frames += 50
			r.give(&event.Block{Kind: phy.BCCH, Data: [23]byte{0x49, 0x06, kind}})
		}
	}
	if rows := r.ladder.rows(); len(rows) != 2 {
		t.Errorf("%v", rows)
	}
	expectPhrases(t, r.page(t, Run{}), "5 times until 9.00 s")
}

func TestALongRunIsBounded(t *testing.T) {
	r := newRun()
	for i := range 300 {
		r.join("")
		if r.hear(2, conditions{}); i == 7 {
			for range 20 {
				r.hear(1, conditions{lost: true, signal: -25})
				r.hear(320, conditions{})
			}
		}
		r.leave()
		r.give(&event.Camp{})
		r.frames += 50 * 1000
	}
	expectPhrases(t, r.page(t, Run{}), "200 calls of 300", "#8 Broadcast call", "in 20 stretches", "Only the first 2:00.0", "500 rows left out",
		"stands for 512 s", "cell changes after the first 200")
	if len(r.calls.list) != maxCalls || len(r.calls.list[0].stretches) != maxStretches {
		t.Errorf("%d calls, the first with %d stretches", len(r.calls.list), len(r.calls.list[0].stretches))
	}
}

func TestTheSoundOfAllCallsIsBounded(t *testing.T) {
	r := newRun()
	for range 6 {
		r.join("")
		r.hear(5500, conditions{})
		r.leave()
	}
	if n := r.calls.soundBytes(); n != maxSoundBytes {
		t.Errorf("%d bytes", n)
	}
}

func TestARunWithoutSamples(t *testing.T) {
	expectPhrases(t, newRun().page(t, Run{Silence: "no GSM cell was found"}), "Nothing was heard", "No GSM cell was found.")
}

func TestControlCharactersAreEscaped(t *testing.T) {
	const name = "a\x1b[2J.cu8"
	if page := newRun().page(t, Run{Source: name, Silence: name, Failure: name}); strings.Contains(page, "\x1b") {
		t.Error("the page holds an ESC")
	}
}

func TestACallThatWaitedGetsNoAdviceToType(t *testing.T) {
	r := newRun()
	r.give(&event.Notification{Call: broadcast})
	r.give(&event.Skip{Call: broadcast, Reason: event.Busy})
	if page := r.page(t, Run{}); !strings.Contains(page, "Another call was being heard") || strings.Contains(page, "--commands") {
		t.Error("the verdict does not say that another call was being heard")
	}
}
