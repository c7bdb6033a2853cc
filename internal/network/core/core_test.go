package core

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"vbs-ms/audio/gsmfr"
	"vbs-ms/bcc"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/dispatch"
	"vbs-ms/internal/speech"
)

func (b *bench) run(commands ...string) *bench {
	for _, command := range commands {
		b.do(command)
	}
	return b
}

func benchWith(t testing.TB, settings ...string) *bench {
	n := testPlan()
	for _, setting := range settings {
		change(n, setting)
	}
	return newBench(t, n)
}

func TestOnlyTheOriginatorIsHeardAndBitForBit(t *testing.T) {
	voices := map[string]func(*bench, speech.Frame){
		"operator": func(b *bench, f speech.Frame) { b.Speak(30299, f) },
		"ms1":      func(b *bench, f speech.Frame) { b.give(bssap.Speech{Connection: b.handset("ms1").id, Frame: f}) },
		"4001":     func(b *bench, f speech.Frame) { b.give(dispatch.Sound{Line: b.lines["4001"], Frame: f}) },
		"4002":     func(b *bench, f speech.Frame) { b.give(dispatch.Sound{Line: b.lines["4002"], Frame: f}) },
	}
	for _, test := range []struct{ speaker, camp, start string }{
		{"operator", "ms1 camps 1", "operator starts 30299"},
		{"ms1", "ms1 camps 1", "ms1 calls 299"},
		{"ms1", "ms1 camps 3", "ms1 calls 299"},
		{"4001", "ms1 camps 1", "dispatcher 4001 dials 5030299"},
	} {
		b := benchWith(t, `entry 30299: ring = ["4002", "4003"]`).run(test.camp, test.start, "dispatcher 4002 answers for 3s")
		clear(b.lineHeard) // the tone
		random := rand.NewChaCha8([32]byte{})
		var said [][]byte
		for range 10 {
			for name, speak := range voices {
				var frame [33]byte
				must(random.Read(frame[:]))
				speak(b, speech.FullRate.Frame(frame[:]))
				if name == test.speaker {
					said = append(said, frame[:])
				}
			}
			b.wait(speech.FrameDuration)
		}
		if want := (map[bssap.Cell][][]byte{1: said, 3: said}); !reflect.DeepEqual(b.cellHeard, want) {
			t.Errorf("%v: the cells heard %x", test, b.cellHeard)
		}
		if want := (map[dispatch.Line][][]byte{b.lines["4002"]: said}); !reflect.DeepEqual(b.lineHeard, want) {
			t.Errorf("%v: the dispatchers heard %x", test, b.lineHeard)
		}
	}
}

func TestConversationPassesSpeechBothWaysOnceAnswered(t *testing.T) {
	b := benchWith(t).run("ms1 camps 1", "ms2 camps 3")
	one, two := b.handset("ms1"), b.handset("ms2")
	for i, command := range []string{"ms1 dials 2002", "ms2 answers", "ms1 nears 4", "ms2 hangs-up"} {
		b.do(command)
		b.give(bssap.Speech{Connection: one.id, Frame: speech.FullRate.Frame([]byte{1, 32: byte(i)})})
		b.give(bssap.Speech{Connection: two.id, Frame: speech.FullRate.Frame([]byte{2, 32: byte(i)})})
		b.settle()
	}
	if !slices.Equal(one.heard, [][33]byte{{2, 32: 1}, {2, 32: 2}}) || !slices.Equal(two.heard, [][33]byte{{1, 32: 1}, {1, 32: 2}}) {
		t.Errorf("they have heard %x and %x", one.heard, two.heard)
	}
}

func TestHalfRateAndTheGroupKeyReachOnlyCells(t *testing.T) {
	b := benchWith(t, "entry 30299: half_rate = true", `entry 30299: key = "`+testGroupKey+`"`)
	b.run("operator starts 30299", "dispatcher 4001 dials 5030299")
	frame := bytes.Repeat([]byte{0x5a}, 14)
	b.Speak(30299, speech.HalfRate.Frame(frame))
	b.settle()
	for _, cell := range []bssap.Cell{1, 3} {
		start := b.channels[channel{cell, 30299}]
		if fmt.Sprintf("%x", start.Key[:]) != testGroupKey || !reflect.DeepEqual(b.cellHeard[cell], [][]byte{frame}) {
			t.Errorf("cell %d has key %x and heard %x", cell, start.Key[:], b.cellHeard[cell])
		}
	}
	if len(b.lineHeard) > 0 != speech.HalfRate.Audible() {
		t.Errorf("a dispatcher heard %x", b.lineHeard)
	}
}

func TestTheToneToSpeak(t *testing.T) {
	b := benchWith(t).run("dispatcher 4001 dials 5030299 for 235ms")
	if heard := len(b.lineHeard[b.lines["4001"]]); heard != 10 {
		t.Errorf("%d frames came in the first 200 ms", heard)
	}
	b.wait(time.Second)
	var decoder gsmfr.Decoder
	var sound []int16
	for _, frame := range b.lineHeard[b.lines["4001"]] {
		var pcm [gsmfr.FrameSamples]int16
		decoder.Decode(&pcm, (*gsmfr.Frame)(frame))
		sound = append(sound, pcm[:]...)
	}
	cycles := 0
	for i := 1; i < len(sound); i++ {
		if sound[i-1] < 0 && sound[i] >= 0 {
			cycles++
		}
	}
	if len(sound) != 3200 || cycles < 167 || cycles > 173 || slices.Max(sound) < 4000 || len(b.cellHeard) > 0 {
		t.Errorf("%d cycles in %d samples, and %d cells heard it; want 425 Hz for 0.4 s on the line alone", cycles, len(sound), len(b.cellHeard))
	}
}

func TestEventsAsLinesAndJSON(t *testing.T) {
	b := benchWith(t, `entry 10200: ring = ["4002"]`).run("ms1 camps 1")
	must(0, b.handset("ms1").originate(bcc.Request{Group: "200", OTDI: "a\x1b[2J"}))
	b.settle()
	e := b.events[slices.IndexFunc(b.events, func(e Event) bool { return e.To == "dispatcher-4002" })]
	if want := `MSC-A -> dispatcher-4002: SETUP cli=5010200 otdi="a\x1b[2J"`; e.String() != want {
		t.Errorf("got %s, want %s", e, want)
	}
	want := `{"t":0.1,"from":"MSC-A","to":"dispatcher-4002","message":"SETUP","fields":{"cli":"5010200","otdi":"a\u001b[2J"}}`
	if got := must(json.Marshal(e)); string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestConnectionsThatLeadNowhereAreCleared(t *testing.T) {
	pagingResponse := []byte{0x06, 0x27, 0x07, 0x03, 0x53, 0x14, 0x02, 0x05, 0xf4, 1, 2, 3, 4}
	for _, first := range [][]byte{nil, {0x05}, {0x05, 0x08}, {0x01, 0x32, 0, 0, 0x25, 0x60}, pagingResponse} {
		b := benchWith(t)
		b.Handle(0, bssap.Complete{Connection: 1, Cell: 1, Message: first})
		if out := b.Take(nil); !slices.Contains(out[max(0, len(out)-1):], any(bssap.Clear{Connection: 1})) {
			t.Errorf("%x is answered with %v", first, out)
		}
	}
}

var everyCommand = []string{
	"ms1 calls 299", "ms1 calls-immediately 200", "ms1 terminates", "ms1 nears 2", "ms1 nears 3", "ms1 fades",
	"ms2 calls 299", "ms2 calls-immediately 300", "ms2 terminates", "ms2 nears 1", "ms2 nears 4", "ms2 fades",
	"ms1 dials 2002 3=required hello", "ms1 dials 1612 hello", "ms1 hangs-up", "ms1 answers", "ms1 says hello", "ms1 requests",
	"ms2 dials 2001 2=optional", "ms2 hangs-up bye", "ms2 answers", "ms2 says hello",
	"operator starts 30299", "operator starts 30300", "operator ends 30299", "operator ends 30300",
	"operator fails A", "operator recovers A", "operator fails R", "operator recovers R",
	"cell 1 resets", "cell 3 resets", "cell 1 congested", "cell 1 free", "cell 3 mute", "cell 3 free",
	"dispatcher 4001 dials 5030299", "dispatcher 4001 leaves", "dispatcher 4001 presses *99", "dispatcher 4002 answers",
	"ms1 group-calls 299", "ms1 talks", "ms1 listens", "operator starts 40299",
	"ms2 group-calls 299 immediately", "ms2 talks", "ms2 listens", "dispatcher 4001 dials 5040299",
}

// Each pair of octets is a command, or a raw message from a mobile, and the time that then passes.
func FuzzCoreHoldsNothingAfterwards(f *testing.F) {
	random := rand.NewChaCha8([32]byte{})
	for range 200 {
		seed := make([]byte, 100)
		must(random.Read(seed))
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, script []byte) {
		play := func() *bench {
			b := benchWith(t, `entry 30299: ring = ["4002"]`, "msc R: numbers = 1").run("ms1 camps 1", "ms2 camps 3")
			for rest := script[:min(len(script), 200)]; len(rest) >= 2; rest = rest[2:] {
				pause := []string{"0s", "0s", "5ms", "10ms", "10ms", "20ms", "50ms", "2s"}[rest[1]%8]
				if i := int(rest[0]) % (len(everyCommand) + 1); i < len(everyCommand) {
					b.do(everyCommand[i] + " for " + pause)
				} else {
					b.give(bssap.Direct{Connection: b.lastID, Message: rest[1:min(len(rest), 20)]})
				}
				b.checkUplink()
			}
			b.checkIdle()
			return b
		}
		if !reflect.DeepEqual(play().events, play().events) {
			t.Error("two runs differ")
		}
	})
}

func TestFailureIsTracedAtItsTime(t *testing.T) {
	b := benchWith(t)
	b.SetFailed(time.Second, "A", true)
	if e := b.events[len(b.events)-1]; e.Name != "FAILED" || e.Time != time.Second {
		t.Errorf("got %s at %v", e, e.Time)
	}
}
