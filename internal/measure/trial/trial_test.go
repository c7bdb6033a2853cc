package trial

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/testkit/testenv"
)

var (
	loss = flag.Float64("loss", 0, "dB to take from each guarded level, to see that the guard fails")

	raceDetector bool
)

func brief() bool { return raceDetector || testing.Short() }

func run(t *testing.T, trial Trial) Score {
	t.Helper()
	score, err := trial.Run()
	if err != nil {
		t.Fatal(err)
	}
	return score
}

// A guard's level is well below the mark, where about one frame in ten is lost, so that a short call
// tells one dB from the next. Its limit lies between what is lost there and what is lost with -loss 1.
var guards = map[string]struct {
	level float64
	limit int // of 600 frames
}{
	"static":     {-1, 80},
	"TU50":       {2.5, 90},
	"RA250":      {2, 71},
	"RA500":      {1.5, 90},
	"HT100":      {2, 68},
	"EQ50":       {1, 115},
	"co-channel": {-1.5, 104},
	"adjacent":   {-27, 46},
}

func TestSensitivity(t *testing.T) {
	t.Parallel()
	conditions := Conditions
	if brief() {
		conditions = []Condition{Named("TU50")}
	}
	for _, c := range conditions {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			guard := guards[c.Name]
			score := run(t, c.Call(guard.level-*loss, 12, 1))
			lost := score.Sent - score.Heard
			t.Logf("%d of %d frames lost at %v dB; the limit is %d", lost, score.Sent, guard.level-*loss, guard.limit)
			if lost > guard.limit {
				t.Error("the receiver has lost sensitivity")
			} else if lost < guard.limit/3 {
				t.Error("the receiver has outgrown this guard: lower its level")
			}
		})
	}
}

// TS 05.05 clause 6.4 allows less than one a minute.
func TestNoSpeechIsInvented(t *testing.T) {
	t.Parallel()
	seconds := 60.0
	if brief() {
		seconds = 3
	}
	for _, filler := range station.Fillers {
		t.Run(filler.String(), func(t *testing.T) {
			t.Parallel()
			score := run(t, Trial{Level: 4, Seed: 1, Pause: seconds + 1, Filler: filler, Rate: 280e3})
			if score.False > 0 || float64(score.Listened) < 50*seconds {
				t.Errorf("%+v", score)
			}
		})
	}
}

func TestScoring(t *testing.T) {
	t.Parallel()
	trial := Trial{Level: 20, Pause: 0.5, Speech: 1, Rate: 280e3}
	if got := run(t, trial); got.Sent != 50 || got.FER() != 0 || got.False != 0 {
		t.Errorf("a clear call: %+v", got)
	}

	s := trial.station()
	sent := s.Speech(s.Calls[0])
	flip := func(fn burst.FN, octet int, bit byte) {
		frame := sent[fn]
		frame[octet] ^= bit
		sent[fn] = frame
	}
	flip(133, 0, 0x08)  // class 1a: lost, and false
	flip(137, 32, 0x01) // class 2: still heard
	delete(sent, 141)   // false
	sent[142] = sent[133]
	air, config := trial.Air()
	if got, err := listen(air, config, sent, ignore); err != nil || got.Sent != 50 || got.Heard != 48 || got.False != 2 {
		t.Errorf("%+v, %v", got, err)
	}
}

// These levels for 1% were found with airgen's fading and Osmocom's decoder. That one also drops a frame
// for an error in its parity bits alone, and so needs a little more.
func TestTheBoundAgreesWithAnother(t *testing.T) {
	t.Parallel()
	if brief() {
		t.Skip("slow")
	}
	for name, level := range map[string]float64{"static": 0.4, "TU50": 5.2, "EQ50": 1.9} {
		bound := Named(name).Bound(60, 1)
		if below, above := bound.At(level-0.8).FER(), bound.At(level+0.5).FER(); below < 0.01 || above > 0.01 {
			t.Errorf("%s: %.4f below the level and %.4f above it", name, below, above)
		}
	}
}

// The curve is steep here: half a dB changes the erasures by half.
func TestAirgenGivesTheSameErasures(t *testing.T) {
	t.Parallel()
	if brief() {
		t.Skip("slow")
	}
	const seconds, level = 15, 1.0
	flags := fmt.Sprintf("-channel EQ -speed 50 -ppm 12 -ebn0 %v -rate %v -seconds %v", level, DefaultRate, seconds)
	samples := testenv.Airgen(t, "long", strings.Fields(flags)...)
	sent, first := map[burst.FN][33]byte{}, testenv.Bursts(t, "long")[0].FN
	for fn, frame := range testenv.Speech(t, "long", 20457200) {
		if station.Seconds(fn-first) < seconds {
			sent[burst.FN(fn)] = frame
		}
	}
	theirs, err := listen(bytes.NewReader(samples), ms.Config{Format: dsp.CF32, Rate: DefaultRate}, sent, ignore)
	ours := run(t, Named("EQ50").Call(level, seconds, 2))
	t.Logf("airgen %+v, ours %+v", theirs, ours)
	if err != nil || !(math.Abs(math.Log(ours.FER()/theirs.FER())) < math.Log(1.5)) {
		t.Errorf("%.3f erased through airgen and %.3f through ours; %v", theirs.FER(), ours.FER(), err)
	}
}
