package ui

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

// A pastCall is a line in the list of past calls: one stay in a call, or a wanted call that was never joined.
type pastCall struct {
	subject  event.Subject
	began    event.Stamp
	title    string
	priority event.Priority
	joined   bool
	missable bool   // it came to the user, who has not declined it
	why      string // it is not joined
	frames   int
	over     bool
	seen     bool // as missed
}

func (c *pastCall) missed() bool { return c.missable && !c.joined && (c.over || c.why != "") }

// latest returns the line of the call that an event is about, if that goes on, or nil.
func (s *state) latest(e event.Event) *pastCall {
	subject := event.SubjectOf(e)
	for i := range slices.Backward(s.past) {
		if c := &s.past[i]; c.subject == subject && !c.over {
			return c
		}
	}
	return nil
}

func (s *state) addPast(e event.Event, c pastCall) {
	c.subject, c.began = event.SubjectOf(e), event.Stamp{Seconds: e.When().Seconds, Time: e.When().Time}
	s.past = appendKept(s.past, c)
}

func (s *state) addBroadcast(e event.Event, name event.Call, a *event.Attributes) {
	title := cmp.Or(clean(a.GroupName), fmt.Sprint("Call ", name.Reference))
	s.addPast(e, pastCall{title: title, priority: a.Priority, missable: true})
}

// notifyPast lists a call unless it is only described anew. One that is never offered has no event for its end.
func (s *state) notifyPast(e *event.Notification) {
	const sameCall = 5 // seconds
	c := s.latest(e)
	if c != nil && (s.call(e.Call).state != bcc.Null || e.Seconds < c.began.Seconds+sameCall) {
		return
	}
	if c != nil {
		c.over = true
	} else if s.call(e.Call).state != bcc.Null { // it has been left, but goes on
		return
	}
	s.addBroadcast(e, e.Call, &e.Attributes)
}

func (s *state) takePast(e event.Event) {
	update := func(change func(*pastCall)) {
		if c := s.latest(e); c != nil {
			change(c)
		}
	}
	switch e := e.(type) {
	case *event.Notification:
		s.notifyPast(e)
	case *event.Skip:
		if e.Reason == event.OtherGroup || e.Reason == event.GroupCall || e.Reason == event.Inactive {
			s.past = slices.DeleteFunc(s.past, func(c pastCall) bool { return c.subject == event.SubjectOf(e) && !c.over && !c.joined })
		}
		update(func(c *pastCall) {
			c.why, c.missable = cmp.Or(pastObstacles[e.Reason], obstacles[e.Reason], string(e.Reason)), e.Reason != event.Declined
		})
	case *event.BCC:
		if bcc.State(e.To) == bcc.Null {
			update(func(c *pastCall) { c.over = !c.joined }) // or else a Leave ends it
		}
	case *event.Join:
		if s.latest(e) == nil {
			s.addBroadcast(e, e.Call, &e.Attributes)
		}
		s.latest(e).joined = true
	case *event.Leave:
		update(func(c *pastCall) { c.frames, c.over = e.Frames, true })
	case *event.Incoming:
		s.addPast(e, pastCall{title: "From " + party(e.Line), priority: e.Priority, missable: true})
	case *event.Dial:
		s.addPast(e, pastCall{title: "To " + clean(e.Number)})
	case *event.Connect:
		update(func(c *pastCall) { c.joined = true })
	case *event.Clear:
		update(func(c *pastCall) {
			c.frames, c.why, c.over, c.missable = e.Frames, "not answered", true, c.missable && e.By != event.ByUser
		})
	}
}

// pastObstacles replace those that offer a key.
var pastObstacles = map[event.Obstacle]string{
	event.Declined: "deselected",
	event.Busy:     "you were in another call",
	event.Waiting:  "you were in another call",
}

// unseen counts the missed calls that the user has not looked at.
func (s *state) unseen() (n int) {
	for i := range s.past {
		if c := &s.past[i]; c.missed() && !c.seen {
			n++
		}
	}
	return n
}

// showPast opens or closes the list. Either way, the user has seen it.
func (m *model) showPast(show bool) {
	m.listing, m.scrolled = show, 0
	m.screen.change(func(s *state) {
		for i := range s.past {
			s.past[i].seen = s.past[i].missed()
		}
	})
}

// pressInPast takes a key while the list is shown. The keys that it does not know close the list, and work as ever.
func (m *model) pressInPast(key string) {
	switch key {
	case "up", "k":
		m.scrolled = max(0, m.scrolled-1)
	case "down", "j":
		m.scrolled = max(0, min(m.scrolled+1, len(m.past)-1))
	case "p":
		m.act(key)
	case "l", "esc":
		m.showPast(false)
	default:
		m.showPast(false)
		m.act(key)
	}
}

// drawPast has the newest call first.
func (m *model) drawPast(width int) pane {
	p := pane{title: "Past calls"}
	if len(m.past) == 0 {
		p.lines = []string{m.paint(quiet, "  There has been no call.")}
	}
	for _, c := range slices.Backward(m.past[:max(0, len(m.past)-m.scrolled)]) {
		t, outcome := plain, "going on"
		switch {
		case c.joined && c.over:
			outcome = "heard " + clock(float64(c.frames)*speech.FrameSeconds+0.5)
		case c.missed():
			t, outcome = warning, "missed: "+cmp.Or(c.why, "it ended at once")
		case !c.joined && c.why != "":
			t, outcome = quiet, c.why
		}
		when, priority := fmt.Sprintf("%8s", clock(c.began.Seconds)), ""
		if !c.began.Time.IsZero() {
			when = c.began.Time.Local().Format("Jan _2 " + time.TimeOnly)
		}
		if c.priority != event.NoPriority {
			priority = c.priority.String()
		}
		const others = 38 // columns
		p.lines = append(p.lines, m.paint(quiet, when)+"  "+fit(c.title, min(width-len(when)-others, 36))+
			m.paint(quiet, fmt.Sprintf(" %1s ", priority))+m.paint(t, outcome))
	}
	return p
}
