package property

import (
	"flag"
	"testing"

	"vbs-ms/internal/ms/event"
)

var (
	firstSeed = flag.Uint64("seed", 1, "of the first random scenario")
	scenarios = flag.Uint64("scenarios", 2000, "how many random scenarios are played")
)

func TestRandomScenarios(t *testing.T) {
	playRandom(t, draw, *scenarios, "move", "speak", "leave vanished", "leave deselected", "leave pre-empted", "hangup pre-empted", "connect muted")
}

// playRandom also wants some kinds of event, since the invariants would hold for a handset to which nothing happens.
func playRandom(t *testing.T, draw func(seed uint64) scenario, count uint64, kinds ...string) {
	t.Helper()
	if testing.Short() {
		t.Skip("it takes some seconds")
	}
	const examples = 2 // of each fault
	faults, seen := map[string]int{}, map[string]uint64{}
	for seed := *firstSeed; seed < *firstSeed+count; seed++ {
		w := play(draw(seed))
		for _, e := range w.events {
			seen[kindOf(e)]++
		}
		if w.fault == "" {
			continue
		}
		faults[w.fault]++
		if faults[w.fault] <= examples {
			small := play(shrink(w.scenario, func(s scenario) bool { return play(s).fault == w.fault }))
			t.Errorf("seed %d: %s %s\n%v\n%s", seed, small.fault, small.detail, small.scenario, small.story())
		}
	}
	t.Log("faults:", faults, "\nevents:", seen)

	for _, kind := range kinds {
		if seen[kind] < count/200 {
			t.Errorf("only %d events of the kind %q", seen[kind], kind)
		}
	}
}

func kindOf(e event.Event) string {
	switch e := e.(type) {
	case *event.Leave:
		return "leave " + string(e.Reason)
	case *event.Hangup:
		return "hangup " + string(e.Reason)
	case *event.Uplink:
		return "uplink " + string(e.State)
	case *event.Over:
		return "over " + string(e.Reason)
	case *event.Connect:
		if e.Muted {
			return "connect muted"
		}
	}
	return event.Name(e)
}
