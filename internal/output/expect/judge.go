package expect

import (
	"cmp"
	"fmt"
	"maps"
	"math"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

// resumeWithin is how many seconds after a call was broken off one with its reference may be the rest of it.
const resumeWithin = 30

// outageSlack is how many seconds an outage by the computer's clock may exceed the gap that it left in the speech.
const outageSlack = 0.5

// A Judge holds a run's events against a File. Its memory does not grow with the run.
type Judge struct {
	tallies   []tally
	running   map[event.Call]*attempt
	brokenOff map[event.Call]float64 // when each was left with speech heard, but before its end
}

// An attempt is a call from its first notification until it is left, or is over without having been joined.
type attempt struct {
	notified float64
	joined   bool
	resumed  bool    // it may be the rest of a call that was heard, and so need not have any speech
	outage   float64 // the longest time without samples since it was joined, in seconds
}

// A tally is what has become of one expected Call.
type tally struct {
	Call
	heard, missed    int
	setup, gap, lost worst
	firstMiss        string
	obstacle         string // the latest reason for which it was not joined
}

// worst is the highest of some measurements, and the call that had it.
type worst struct {
	value     float64
	reference uint32
	notified  float64
}

// NewJudge returns a Judge that has seen no event.
func NewJudge(f *File) *Judge {
	j := &Judge{running: map[event.Call]*attempt{}, brokenOff: map[event.Call]float64{}}
	for _, c := range f.Calls {
		j.tallies = append(j.tallies, tally{Call: c})
	}
	return j
}

// of returns the tallies that a call counts in.
func (j *Judge) of(call event.Call) (tallies []*tally) {
	for i := range j.tallies {
		if j.tallies[i].matches(call.Reference) {
			tallies = append(tallies, &j.tallies[i])
		}
	}
	return tallies
}

// Take takes in the next event.
func (j *Judge) Take(e event.Event) {
	switch e := e.(type) {
	case *event.Notification:
		j.begin(e.Call, e.Seconds)
	case *event.Join:
		j.begin(e.Call, e.Seconds).joined = true
	case *event.Skip:
		if !e.Followed {
			j.obstructed(e.Call, e.Describe())
		}
	case *event.Elsewhere:
		j.obstructed(e.Call, e.Describe())
	case *event.BCC:
		if a := j.running[e.Call]; a != nil && !a.joined && e.To == event.BCCNull {
			j.miss(e.Call, a, "was not joined")
			delete(j.running, e.Call)
		}
	case *event.SourceBack:
		for _, a := range j.running {
			if a.joined {
				a.outage = max(a.outage, e.Away)
			}
		}
	case *event.Leave:
		j.leave(e, j.begin(e.Call, e.Seconds))
		delete(j.running, e.Call)
	}
}

// obstructed tells why a call is not joined, in words that begin with its reference.
func (j *Judge) obstructed(call event.Call, why string) {
	for _, t := range j.of(call) {
		t.obstacle = why
	}
}

// begin returns a call's attempt, which starts now unless it is under way.
func (j *Judge) begin(call event.Call, now float64) *attempt {
	if j.running[call] == nil {
		maps.DeleteFunc(j.brokenOff, func(_ event.Call, at float64) bool { return now-at > resumeWithin })
		_, resumed := j.brokenOff[call]
		j.running[call] = &attempt{notified: now, resumed: resumed}
		j.obstructed(call, "")
	}
	return j.running[call]
}

func (j *Judge) leave(e *event.Leave, a *attempt) {
	delete(j.brokenOff, e.Call)
	if over := e.Reason == event.Released || e.Reason == event.Vanished; !over && (a.resumed || e.Frames > 0) {
		j.brokenOff[e.Call] = e.Seconds
	}
	switch {
	case e.FirstSpeech != nil:
		for _, t := range j.of(e.Call) {
			t.hear(e, a)
		}
	case e.Reason == event.EndOfInput || e.Reason == event.PreEmpted: // its speaker had no chance
		j.obstructed(e.Call, fmt.Sprintf("%d was joined, but left before any speech (%s)", e.Reference, e.Reason))
	default:
		j.miss(e.Call, a, "had no speech that could be decoded")
	}
}

func (j *Judge) miss(call event.Call, a *attempt, what string) {
	if a.resumed {
		return
	}
	for _, t := range j.of(call) {
		text := fmt.Sprintf("%d, notified at %.2f s, %s", call.Reference, a.notified, what)
		if !a.joined && t.obstacle != "" {
			text += ": " + t.obstacle
		}
		t.missed, t.firstMiss = t.missed+1, cmp.Or(t.firstMiss, text)
	}
}

func (t *tally) hear(e *event.Leave, a *attempt) {
	t.heard++
	note := func(w *worst, value float64) {
		if t.heard == 1 || value > w.value {
			*w = worst{value, e.Reference, a.notified}
		}
	}
	note(&t.setup, math.Round(1000*(*e.FirstSpeech-a.notified))/1000)
	gap, lost := e.LongestGap, float64(e.LostFrames)
	// The handset counts the frames of an outage only if the call outlasts it.
	if e.Reason == event.LinkFailure && a.outage > gap+outageSlack {
		gap, lost = a.outage, lost+a.outage/speech.FrameSeconds
	}
	note(&t.gap, gap)
	note(&t.lost, 100*lost/(lost+float64(e.Frames)))
}
