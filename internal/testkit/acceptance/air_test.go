package acceptance

import (
	"math"
	"slices"
	"testing"
	"time"

	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/network/plan"
	"vbs-ms/internal/speech"
	"vbs-ms/internal/testkit/rig"
)

var (
	raceDetector bool
	// raced are all that run under the race detector, which slows samples down more than tenfold.
	raced = []string{"TestHalfRate", "TestCipheredCalls", "TestAcknowledgementFlag", "TestSpeechBothWays"}
)

// begin lets a test run beside the others.
func begin(t *testing.T) {
	if raceDetector && !slices.Contains(raced, t.Name()) {
		t.Skip("too slow under the race detector")
	}
	t.Parallel()
}

func newAir(t *testing.T, network string) *rig.Rig {
	t.Helper()
	begin(t)
	return rig.New(t, network)
}

const oneCell = "cell = [{carriers = [960], bsic = 9}]\n"

// The calls of most tests. Their references end in the groups 200 and 299.
const (
	notice, emergency = 1200, 1299

	register = `register = [{reference = 1200, group = "200", priority = "4"}, {reference = 1299, group = "299", priority = "0"}]` + "\n"
)

var (
	bothGroups = rig.Groups("200", "299")
	listener   = rig.Options{}
	everyCall  = rig.Options{Config: ms.Config{All: true}}
)

func tell(h *rig.Handset, second float64, c command.Command) {
	c.At = time.Duration(second * float64(time.Second))
	h.Command(c)
}

// wantAt checks when an event came, in seconds of the network.
func wantAt(t *testing.T, e rig.Event, earliest, latest float64) {
	t.Helper()
	if e.Second < earliest || e.Second > latest {
		t.Errorf("want between %.3f s and %.3f s: %v", earliest, latest, e)
	}
}

// A span is from one second of the network to another.
type span struct{ from, to float64 }

var end = math.Inf(1)

// wantHeard checks that of the timeline's first notice, just what was said in these spans was heard,
// bit for bit. Each edge may be off by slack seconds, unless it lies beyond the speech.
func wantHeard(t *testing.T, r *rig.Rig, h *rig.Handset, slack float64, spans ...span) {
	t.Helper()
	call := r.Plan.Events[slices.IndexFunc(r.Plan.Events, func(e plan.Event) bool { return e.Call == notice })]
	first, count := call.At+*call.Wait, float64(len(call.Frames))
	near := func(frame int, second float64) bool {
		want := (second - first) / speech.FrameSeconds
		if want <= 0 || want >= count {
			return float64(frame) == min(max(want, 0), count)
		}
		return math.Abs(float64(frame)-want)*speech.FrameSeconds <= slack
	}
	runs := h.Runs(notice, call.Frames)
	if !slices.EqualFunc(runs, spans, func(run rig.Run, s span) bool { return near(run.First, s.from) && near(run.End, s.to) }) {
		t.Errorf("the notice has %g frames from %g s on; heard %v, want the seconds %v", count, first, runs, spans)
	}
}
