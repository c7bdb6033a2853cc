package report

import (
	"cmp"
	"fmt"
	"slices"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

const (
	maxCalls = 100
	// maxSteps bounds a call's timings. Its end is always among them.
	maxSteps = 12
	// renotified is the time after which the notification of a call that was not joined is of a new one.
	renotified = 30.0
)

// A call is one stay in a call, or a call that was only notified.
type call struct {
	event.Subject
	reception
	sound sound

	number       int // counts from 1 in the run
	title        string
	facts        []string
	date         event.Time // of the first step
	steps        []step
	stepsLeftOut int
	skipped      string

	notified, begun, ended float64
	joined, over           bool
	own                    bool   // a broadcast call that the handset makes
	talked                 bool   // in a group call, by the user
	ending                 string // a sentence
	failed                 bool   // the ending is a fault
}

// A step is one of a call's timings.
type step struct {
	at   float64
	what string
}

func (c *call) step(e event.Event, what string) {
	c.date = cmp.Or(c.date, e.When().Time)
	if len(c.steps) < maxSteps || c.over {
		c.steps = append(c.steps, step{e.When().Seconds, what})
	} else {
		c.stepsLeftOut++
	}
}

func (c *call) begin(e event.Event, what string) {
	c.joined, c.begun = true, e.When().Seconds
	c.step(e, what)
}

func (c *call) end(e event.Event, ending string, failed bool) {
	c.over, c.ended, c.ending, c.failed = true, e.When().Seconds, ending, failed
	c.step(e, "ended")
}

// endOwn ends a call in which the user could speak, and has sent so many frames. The cause may be empty.
func (c *call) endOwn(e event.Event, ending, cause string, sent int, failed bool) {
	if cause != "" {
		ending += " (" + cause + ")"
	}
	c.facts = []string{clock(float64(sent)*speech.FrameSeconds) + " of speech sent"}
	c.end(e, ending+".", failed)
}

// importance decides which calls a full page keeps: those still going on, and then those that went worst.
func (c *call) importance() int {
	switch {
	case c.joined && !c.over:
		return int(bad) + 1
	case !c.joined && !c.failed:
		return -1
	}
	return int(c.grade())
}

// calls holds the calls of a run in their order.
type calls struct {
	list    []*call
	leftOut int
}

// current returns the call that has a name now, or nil.
func (cs *calls) current(name event.Subject) *call {
	for _, c := range slices.Backward(cs.list) {
		if c.Subject == name && !c.over {
			return c
		}
	}
	return nil
}

func (cs *calls) add(name event.Subject, title string) *call {
	c := &call{Subject: name, title: title, number: len(cs.list) + cs.leftOut + 1}
	if len(cs.list) == maxCalls {
		i := slices.Index(cs.list, slices.MinFunc(cs.list, func(a, b *call) int { return cmp.Compare(a.importance(), b.importance()) }))
		cs.list, cs.leftOut = slices.Delete(cs.list, i, i+1), cs.leftOut+1
	}
	cs.list = append(cs.list, c)
	return c
}

func (cs *calls) addBroadcast(name event.Call) *call {
	return cs.add(event.Subject{Call: name}, fmt.Sprint(capital(name.Service.Noun()), " ", name.Reference))
}

func (cs *calls) addOwn(name event.Call) *call {
	c := cs.add(event.Subject{Call: name}, fmt.Sprint("Own ", name.Service.Noun(), " ", name.Reference))
	c.own = true
	return c
}

// take leaves out the other party's number and all user data, so that the page can be passed on.
func (cs *calls) take(e event.Event, h *history, s *series) {
	subject := event.SubjectOf(e)
	c := cs.current(subject)
	switch e := e.(type) {
	case *event.Notification:
		cs.notify(c, e)
	case *event.Join:
		if c == nil {
			c = cs.addBroadcast(e.Call)
		}
		c.facts = append(attributes(&e.Attributes), nameChannel(&e.Channel))
		c.begin(e, "joined")
	case *event.Speak:
		if e.Service == event.VBS {
			cs.addOwn(e.Call).begin(e, "connected")
		} else if c != nil {
			c.talked = true
		}
	case *event.Hangup:
		cs.hangUp(c, e)
	case *event.Dial:
		cs.add(subject, fmt.Sprintf("Telephone call %d, outgoing", e.ID)).step(e, "dialled")
	case *event.Incoming:
		cs.add(subject, fmt.Sprintf("Telephone call %d, incoming", e.ID)).step(e, "offered")
	default:
		if c != nil {
			cs.follow(c, e, h, s)
		}
	}
}

// follow takes an event of a call that is on the list.
func (cs *calls) follow(c *call, e event.Event, h *history, s *series) {
	switch e := e.(type) {
	case *event.Speech:
		c.take(e, h, s)
		c.sound.take(e, cs.soundBytes() < maxSoundBytes)
	case *event.Skip:
		if !e.Followed {
			c.skipped = cmp.Or(temporaryObstacles[e.Reason], "At the time the handset said: “"+e.Describe()+"”.")
		}
	case *event.Move:
		c.step(e, "moved to "+nameChannel(&e.Channel))
	case *event.Uplink:
		if e.State == event.UplinkGranted || e.State == event.UplinkRejected {
			c.step(e, "uplink "+string(e.State))
		}
	case *event.Leave:
		c.lose(e.LostFrames-c.lostBefore, s)
		ending := endings[e.Reason]
		if e.Unanswered {
			ending += " It had asked whether anyone listens, and the handset could not transmit a reply."
		}
		c.end(e, ending, e.Reason == event.LinkFailure || e.Reason == event.LeftArea)
	case *event.Alerting:
		c.step(e, "ringing")
	case *event.Connect:
		c.begin(e, "connected")
	case *event.Clear:
		c.endOwn(e, clearers[e.By], e.Reason, e.Sent, false)
	}
}

func (cs *calls) notify(c *call, e *event.Notification) {
	if c == nil || !c.joined && e.Seconds > c.notified+renotified {
		if c != nil {
			c.over = true
		}
		c = cs.addBroadcast(e.Call)
		c.facts = attributes(&e.Attributes)
		c.step(e, "notified")
	}
	c.notified = e.Seconds
}

func (cs *calls) hangUp(c *call, e *event.Hangup) {
	if e.Service == event.VGCS && (e.Frames > 0 || e.Reason == event.Left) { // it has been heard like any other
		return
	}
	if c == nil || !c.own {
		c = cs.addOwn(e.Call)
	}
	c.endOwn(e, outcomes[e.Reason], e.Cause, e.Frames, e.Reason == event.Refused || e.Reason == event.Failed)
}

func (cs *calls) soundBytes() (n int) {
	for _, c := range cs.list {
		n += len(c.sound.pcm) * sampleBytes
	}
	return n
}

func attributes(a *event.Attributes) (facts []string) {
	if a.GroupName != "" {
		facts = append(facts, "to “"+a.GroupName+"”")
	}
	if a.Priority != event.NoPriority {
		facts = append(facts, "priority "+a.Priority.String())
	}
	if a.Key != 0 {
		facts = append(facts, "ciphered")
	}
	return facts
}

func nameChannel(c *event.Channel) string {
	if len(c.ARFCNs) == 1 {
		return fmt.Sprintf("ARFCN %d, timeslot %d", c.ARFCNs[0], c.Slot)
	}
	return fmt.Sprintf("timeslot %d, hopping over %s", c.Slot, event.Count(len(c.ARFCNs), "carrier"))
}

// temporaryObstacles replace the handset's own words where those are of use only during a run.
var temporaryObstacles = map[event.Obstacle]string{
	event.Busy:     "Another call was being heard. --all hears several at once.",
	event.Waiting:  "Another call was being heard, though this one had the higher priority.",
	event.Declined: "The user had deselected it.",
	event.Inactive: "Its group was switched off.",
}

var endings = map[event.Reason]string{
	event.Released:    "The network released it.",
	event.Vanished:    "Its channel went dead or to another call, and no release was heard.",
	event.LinkFailure: "It ended because the radio link failed.",
	event.PreEmpted:   "It gave way to a call of higher priority, or to one of the user’s own.",
	event.Deselected:  "The user left it.",
	event.LeftArea:    "It ended because the new cell does not carry it.",
	event.Undecodable: "It changed to a codec or a key that the handset lacks.",
	event.EndOfInput:  "Listening stopped before its end.",
}

var outcomes = map[event.Outcome]string{
	event.Terminated: "The user ended it",
	event.Ended:      "The network ended it",
	event.InProgress: "The group already had a call",
	event.Yielded:    "It gave way to a call of higher priority",
	event.Refused:    "It was refused",
	event.Failed:     "It failed",
}

var clearers = map[event.Clearer]string{
	event.ByUser: "The user hung up", event.ByHandset: "The handset cleared it", event.ByNetwork: "The other side cleared it",
}
