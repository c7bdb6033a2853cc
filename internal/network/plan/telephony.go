package plan

import (
	"cmp"
	"slices"
	"strconv"

	"vbs-ms/internal/layer3/uus"
)

// A Centre takes the acknowledgements of broadcast calls (TS 03.69 clause 4.2.5).
type Centre struct {
	Number    string `toml:"number" zero:"refuse" digits:"1 to 15"`
	FailFirst int    `toml:"fail_first" range:"0 or more"` // so many of each subscriber's attempts
	NACK      []int  `toml:"nack"`                         // the attempts after those get NACK-1 or NACK-2 in turn
}

// Answer returns the one for a subscriber's attempt, counted from 1.
func (c *Centre) Answer(attempt int) uus.Answer {
	switch i := attempt - c.FailFirst - 1; {
	case i < 0 || i >= len(c.NACK):
		return uus.ACK
	case c.NACK[i] == 1:
		return uus.NACK1
	}
	return uus.NACK2
}

const firstNumber = 2001

// checkTelephony checks what point-to-point calls need. It runs after checkCore.
func (n *Network) checkTelephony(t table) {
	c := &n.Centre
	c.Number = cmp.Or(c.Number, "1612")
	t.inner("acknowledgements").refuse(slices.ContainsFunc(c.NACK, func(n int) bool { return n != 1 && n != 2 }),
		"nack", "nack is %v; give 1 for each NACK-1 and 2 for each NACK-2", c.NACK)
	each(t, "subscriber", n.Subscribers, func(s *Subscriber, t table) {
		n.checkNumber(s, t)
		s.checkServices(t)
	})
}

func (n *Network) checkNumber(s *Subscriber, t table) {
	setting, whose := "number", "number"
	if s.Number == "" {
		s.Number, setting, whose = strconv.Itoa(firstNumber+t.index()), whole, "this subscriber's default number"
	}
	t.refuse(s.Number == n.Centre.Number, setting, "%s %s is the acknowledgement centre's", whose, s.Number)
	t.refuse(slices.ContainsFunc(n.Subscribers[:t.index()], func(o Subscriber) bool { return o.Number == s.Number }),
		setting, "%s %s is another subscriber's", whose, s.Number)
}

// checkServices follows TS 03.67 clause 4, which keeps levels A and B for the network unless they are given out.
func (s *Subscriber) checkServices(t table) {
	s.MaxPriority = cmp.Or(s.MaxPriority, "0")
	most, usual := t.priority("max_priority", s.MaxPriority), t.priority("priority", s.Priority)
	t.refuse(usual > most, "priority", "priority %q is above max_priority, %q", s.Priority, s.MaxPriority)
	s.UUS = servicesOrAll(s.UUS)
}

func servicesOrAll(given []int) []int {
	if given == nil {
		return []int{1, 2, 3}
	}
	return given
}
