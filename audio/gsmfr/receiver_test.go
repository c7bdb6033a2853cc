package gsmfr

import (
	"bytes"
	"math"
	"testing"

	"vbs-ms/internal/speech/dtx"
	"vbs-ms/internal/testkit/testenv"
)

// hear gives the receiver frames, of which nil is a lost one.
func hear(r *Receiver, frames ...*Frame) []sound {
	pcm := make([]sound, len(frames))
	for i, frame := range frames {
		pcm[i][7] = 7 // must be overwritten
		if frame == nil {
			r.Conceal(&pcm[i])
		} else {
			r.Decode(&pcm[i], frame)
		}
	}
	return pcm
}

func lose(r *Receiver, count int) []sound { return hear(r, make([]*Frame, count)...) }

func play(r *Receiver, frames []Frame) (pcm []sound) {
	for i := range frames {
		pcm = append(pcm, hear(r, &frames[i])...)
	}
	return pcm
}

// level returns the mean power in dB.
func level(pcm ...sound) float64 {
	var energy float64
	for _, frame := range pcm {
		for _, x := range frame {
			energy += float64(x) * float64(x)
		}
	}
	return 10 * math.Log10(energy/float64(len(pcm)*FrameSamples))
}

func wantLevel(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: %.1f dB, want %.1f ± %.1f", what, got, want, tolerance)
	}
}

func TestRecordedCallsWithGapsMatchLibgsm(t *testing.T) {
	for name, frames := range recordedCalls(t) {
		t.Run(name, func(t *testing.T) {
			var r Receiver
			wantSame(t, lose(&r, 50), make([]sound, 50))
			pcm := play(&r, frames[:100])
			lose(&r, 3)
			pcm = append(pcm, play(&r, frames[100:])...)
			wantSame(t, pcm, libgsm[sound](t, "untoast", frames))
			wantSame(t, lose(&r, 25)[16:], make([]sound, 9))
		})
	}
}

func TestShortGapsLeaveNoTrace(t *testing.T) {
	var r Receiver
	var pcm []sound
	frames := encodeAll(vowel(16))
	for gap := range frames {
		lose(&r, gap)
		pcm = append(pcm, hear(&r, &frames[gap])...)
	}
	wantSame(t, pcm, decodeAll(frames))
}

func TestLostSpeechIsRepeatedThenMuted(t *testing.T) {
	var r Receiver
	frames := encodeAll(vowel(10))
	play(&r, frames)
	gap := lose(&r, 20)

	wantSame(t, gap[:1], decodeAll(append(frames, frames[9]))[10:])
	for i := 3; i < 16; i += 3 {
		if drop := level(gap[i-3]) - level(gap[i]); drop < 2 || drop > 30 {
			t.Errorf("the level drops by %.1f dB from lost frame %d to %d", drop, i-3, i)
		}
	}
	wantSame(t, gap[16:], make([]sound, 4))
	wantSame(t, play(&r, frames), decodeAll(frames))
}

func TestRingingPredictorFadesToo(t *testing.T) {
	frames := encodeAll(vowel(10))
	p := frames[9].parameters()
	for j := range p.sub {
		p.sub[j].gain, p.sub[j].amplitude = 3, 0
	}
	frames[9].setParameters(&p)
	var r Receiver
	play(&r, frames)
	gap := lose(&r, 16)
	if drop := level(gap[0]) - level(gap[15]); drop < 25 {
		t.Errorf("the sound is cut off only %.1f dB down", drop)
	}
}

func TestComfortNoiseOutlastsOneLostSID(t *testing.T) {
	var r Receiver
	hear(&r, descriptor(20, 0))
	pause := lose(&r, 48)
	wantLevel(t, "before the second lost SID", level(pause[42:]...), level(pause[:24]...), 1)
	if !r.InPause() {
		t.Error("the pause is over after 960 ms")
	}
	fading := lose(&r, 20)
	wantLevel(t, "halfway through the fade", level(fading[6:9]...), level(pause...)-6, 2)
	wantSame(t, fading[15:], make([]sound, 5))
	if r.InPause() {
		t.Error("the pause goes on after its noise has faded")
	}
}

func TestValidSIDMovesTheLevelGradually(t *testing.T) {
	var r, loud Receiver
	hear(&r, descriptor(16, 0))
	hear(&loud, descriptor(40, 0))
	before, after := level(lose(&r, 23)...), level(lose(&loud, 23)...)
	wantLevel(t, "first frame", level(hear(&r, descriptor(40, 1))...), (before+after)/2, 3)
	wantLevel(t, "settled", level(lose(&r, 23)[5:]...), after, 1)
}

func TestInvalidSIDStandsForTheLastValidOne(t *testing.T) {
	run := func(second *Frame) []sound {
		var r Receiver
		hear(&r, descriptor(10, 0))
		play(&r, encodeAll(vowel(3)))
		return append(hear(&r, second), lose(&r, 70)...)
	}
	wantSame(t, run(descriptor(63, 5)), run(descriptor(10, 0)))
	wantSame(t, hear(new(Receiver), descriptor(63, 5)), make([]sound, 1))
}

// A transmitter sends the first SID of a pause and then one in 24. The noise made from those must
// be as loud as the background that they replace.
func TestComfortNoiseMatchesETSIBackground(t *testing.T) {
	for _, name := range []string{"GOOD_SP", "BAD_SP"} {
		frames, speech := etsiFrames(t, "fr-dtx", name+".COD")
		unbroken := decodeAll(encodeAll(records[sound](t, testenv.Read(t, "codec", "fr-dtx", name+".INP"))))
		var r Receiver
		var noise, background []sound
		for i := range frames {
			frame := &frames[i]
			if i > 0 && !speech[i] && !speech[i-1] && i%dtx.SIDInterval != 0 {
				frame = nil
			}
			pcm := hear(&r, frame)
			if r.InPause() == speech[i] {
				t.Fatalf("%s frame %d: InPause is %t", name, i, r.InPause())
			}
			if !speech[i] {
				noise, background = append(noise, pcm[0]), append(background, unbroken[i])
			}
		}
		t.Logf("%s: %d frames of noise at %.1f dB for %.1f dB", name, len(noise), level(noise...), level(background...))
		wantLevel(t, name, level(noise...), level(background...), 3)
	}
}

func TestNothingAllocates(t *testing.T) {
	var e Encoder
	var d Decoder
	var r Receiver
	input, sid := vowel(1), descriptor(6, 0)
	allocations := testing.AllocsPerRun(10, func() {
		var frame Frame
		var pcm sound
		e.Encode(&frame, &input[0])
		d.Decode(&pcm, &frame)
		for _, frame := range []*Frame{&frame, sid} {
			r.Decode(&pcm, frame)
			for range 70 {
				r.Conceal(&pcm)
			}
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// Whatever came before, the receiver falls silent and then starts afresh.
func FuzzReceiver(f *testing.F) {
	speech := encodeAll(vowel(2))
	f.Add(speech[1][:])
	f.Add(append(descriptor(6, 0)[:], descriptor(63, 9)[:]...))
	f.Fuzz(func(t *testing.T, data []byte) {
		var r Receiver
		for ; len(data) >= len(Frame{}); data = data[len(Frame{}):] {
			lose(&r, int(data[0]>>4))
			hear(&r, (*Frame)(data))
		}
		lose(&r, dtx.PauseHold+dtx.FadeFrames)
		wantSame(t, lose(&r, 1), make([]sound, 1))
		wantSame(t, play(&r, speech), decodeAll(speech))
	})
}

func BenchmarkReceiver(b *testing.B) {
	var pcm sound
	for _, c := range []struct {
		name   string
		frames []Frame
	}{{"speech", encodeAll(vowel(50))}, {"noise", []Frame{*descriptor(6, 0)}}} {
		b.Run(c.name, func(b *testing.B) {
			var r Receiver
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				r.Decode(&pcm, &c.frames[i%len(c.frames)])
			}
		})
	}
	b.Run("silent", func(b *testing.B) {
		var r Receiver
		b.ReportAllocs()
		for b.Loop() {
			r.Conceal(&pcm)
		}
	})
}

func TestPausesAreTheSameWithoutSound(t *testing.T) {
	var heard, muted Receiver
	var pcm [FrameSamples]int16
	sid, speech := Frame{signature << 4}, Frame(bytes.Repeat([]byte{0xd7}, len(Frame{})))
	paused := 0
	for i := range 400 {
		switch frame := map[int]*Frame{3: &speech, 5: &sid, 30: &sid, 200: &speech, 300: &sid, 310: &speech}[i]; frame {
		case nil:
			heard.Conceal(&pcm)
			muted.Conceal(nil)
		default:
			heard.Decode(&pcm, frame)
			muted.Decode(nil, frame)
		}
		if muted.InPause() != heard.InPause() {
			t.Fatalf("frame %d: InPause is %v", i, muted.InPause())
		}
		if muted.InPause() {
			paused++
		}
	}
	if paused < dtx.PauseHold {
		t.Errorf("only %d frames lay in a pause", paused)
	}
}
