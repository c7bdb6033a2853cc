package core

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/dispatch"
	"vbs-ms/internal/speech"
)

const groupCallReference = 40299

// checkUplink requires, once the MSCs have had each other's messages, that the group call has a talker in no more than
// one place, and that the cells say so.
func (b *bench) checkUplink() {
	b.t.Helper()
	c := b.call(groupCallReference)
	if c == nil || len(b.inTransit)+len(b.pending) > 0 {
		return
	}
	talkers := 0
	for _, m := range b.mscs {
		for _, connection := range m.connections {
			if connection.caller.reference == groupCallReference {
				talkers++
			}
		}
	}
	if talkers > 1 || (talkers == 0) != c.uplinkFree {
		b.t.Errorf("at %v there are %d talkers, and the anchor takes the uplink for free: %t", b.clock, talkers, c.uplinkFree)
	}
	for where := range b.channels {
		if where.reference == groupCallReference && b.uplinkFree[where] != c.uplinkFree {
			b.t.Errorf("at %v cell %d differs from the anchor on the uplink", b.clock, where.cell)
		}
	}
}

func TestRandomGroupCallsHaveOneTalker(t *testing.T) {
	commands := []string{
		"ms1 group-calls 299", "ms1 talks", "ms1 talks", "ms1 listens", "ms1 terminates", "ms1 fades", "ms1 nears 2", "ms1 nears 3",
		"ms2 group-calls 299 immediately", "ms2 talks", "ms2 talks", "ms2 listens", "ms2 terminates", "ms2 fades", "ms2 nears 1",
		"guest talks", "guest listens", "operator starts 40299", "dispatcher 4001 dials 5040299", "dispatcher 4001 leaves",
		"cell 1 resets", "cell 3 resets", "operator fails R", "operator recovers R", "operator recovers R",
	}
	turns := 0
	for seed := range uint64(200) {
		random, b := rand.New(rand.NewPCG(seed, 0)), benchWith(t).run("ms1 camps 1", "ms2 camps 3", "guest camps 3")
		for range 60 {
			b.do(commands[random.IntN(len(commands))] + " for " + []string{"0s", "5ms", "10ms", "50ms", "200ms"}[random.IntN(5)])
			b.checkUplink()
		}
		b.checkIdle()
		if t.Failed() {
			t.Fatalf("seed %d", seed)
		}
		turns += len(slices.DeleteFunc(b.events, func(e Event) bool { return e.Name != "UPLINK SEIZED" }))
	}
	if turns < 200 {
		t.Errorf("the uplink was granted only %d times", turns)
	}
}

// tone returns the frames of a square wave.
func tone(level int16, period, count int) []speech.Frame {
	var encoder speech.Encoder
	var pcm speech.PCM
	for i := range pcm {
		pcm[i] = level * int16(1-2*(2*i/period%2))
	}
	frames := make([]speech.Frame, count)
	for i := range frames {
		encoder.Encode(&frames[i], &pcm)
	}
	return frames
}

func TestTheBridgeAddsOnlyThoseWhoSpeak(t *testing.T) {
	const count = 20
	talker := tone(3000, 16, count)
	for name, level := range map[string]int16{"silent": 10, "speaking": 3000} {
		b := benchWith(t).run("ms1 camps 3", "ms1 group-calls 299", "dispatcher 4001 dials 5040299")
		dispatcher := tone(level, 40, count)
		for i := range count {
			b.give(bssap.Speech{Connection: b.handset("ms1").id, Frame: talker[i]})
			b.give(dispatch.Sound{Line: b.lines["4001"], Frame: dispatcher[i]})
			b.wait(speech.FrameDuration)
		}
		if !reflect.DeepEqual(fullRate(b.lineHeard[b.lines["4001"]]), talker) {
			t.Errorf("the %s dispatcher has not heard just the talker", name)
		}
		heard := fullRate(b.cellHeard[1])
		if len(heard) != count || !reflect.DeepEqual(b.cellHeard[1], b.cellHeard[3]) {
			t.Fatalf("beside a %s dispatcher, the cells have had %d and %d frames", name, len(heard), len(b.cellHeard[3]))
		}
		// Two tones of equal power and different pitch have twice the power of one.
		gain, speaks := power(heard)/power(talker), level > voiceLevel
		if speaks && (gain < 1.6 || gain > 2.4) || !speaks && !reflect.DeepEqual(heard, talker) {
			t.Errorf("beside a %s dispatcher, the cells have %.2f times the talker's power", name, gain)
		}
		if attached := b.handset("ms1").bcc.Attributes().DownlinkAttached; attached != speaks {
			t.Errorf("beside a %s dispatcher, the talker's downlink is attached: %t", name, attached)
		}
	}
}

func fullRate(data [][]byte) (frames []speech.Frame) {
	for _, d := range data {
		frames = append(frames, speech.Frame{Good: true, Data: [33]byte(d)})
	}
	return frames
}

func power(frames []speech.Frame) (sum float64) {
	var decoder speech.Decoder
	var pcm speech.PCM
	for i := range frames {
		decoder.Decode(&pcm, &frames[i])
		for _, x := range pcm {
			sum += float64(x) * float64(x)
		}
	}
	return sum
}

func TestOnlyADispatchersVoiceKeepsAGroupCallAlive(t *testing.T) {
	for level, lasts := range map[int16]bool{10: false, 3000: true} {
		b := benchWith(t).run("dispatcher 4001 dials 5040299")
		for _, frame := range tone(level, 40, int(4*time.Second/speech.FrameDuration)) {
			b.give(dispatch.Sound{Line: b.lines["4001"], Frame: frame})
			b.wait(speech.FrameDuration)
		}
		if running := b.call(bcc.Reference(groupCallReference)) != nil; running != lasts {
			t.Errorf("after 4 s at level %d the call is running: %t", level, running)
		}
	}
}
