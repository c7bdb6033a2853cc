package cc

import (
	"errors"
	"fmt"
	"strings"

	"vbs-ms/internal/layer3/l3"
)

// MaxDigits is the length of the longest number that can be dialled (clause 10.5.4.7).
const MaxDigits = 80

// MaxCallingDigits is the length of the longest calling or connected number (clause 10.5.4.9).
const MaxCallingDigits = 20

const (
	bcdDigits = "0123456789*#abc"
	endMark   = "f"

	international = 1 // a type of number
	telephonyPlan = 1 // E.164

	restricted = 1 // a presentation indicator
)

// A Number is a called, calling or connected party's (clauses 10.5.4.7, 10.5.4.9 and 10.5.4.13).
type Number struct {
	Type, Plan uint8  // as table 10.5.118 codes them
	Digits     string // of 0 to 9, *, #, a, b and c
	Withheld   bool   // presentation is restricted, or the number is not available
}

// ParseNumber reads a number as a user types it: digits, * and #, after a + if it is international.
// Spaces and dashes are skipped.
func ParseNumber(text string) (Number, error) {
	number := Number{Plan: telephonyPlan}
	digits, plus := strings.CutPrefix(strings.NewReplacer(" ", "", "-", "").Replace(text), "+")
	if plus {
		number.Type = international
	}
	for _, r := range digits {
		if !strings.ContainsRune("0123456789*#", r) {
			return Number{}, fmt.Errorf("the number has %q in it: use digits, * and #, with + only at the start", r)
		}
	}
	if digits == "" {
		return Number{}, errors.New("the number has no digits")
	}
	if len(digits) > MaxDigits {
		return Number{}, fmt.Errorf("the number has %d digits, and the limit is %d", len(digits), MaxDigits)
	}
	number.Digits = digits
	return number, nil
}

// String returns the digits, after a + if the number is international.
func (n Number) String() string {
	if n.Type == international && n.Digits != "" {
		return "+" + n.Digits
	}
	return n.Digits
}

var numberingPlans = l3.Named(map[int]string{0: "unknown", 1: "E.164", 3: "X.121", 4: "F.69", 8: "national", 9: "private"})

func party(label string, iei byte, name, clause string, mostDigits int, field func(*Message) *Number) part {
	return part{Label: label, IEI: iei,
		Has:  func(m *Message) bool { return *field(m) != Number{} },
		Text: func(m *Message) string { return numberText(*field(m)) },
		Code: func(c *l3.Coder, m *Message) {
			defer c.End(c.Begin(name, ts+clause, l3.Variable))
			n := field(m)
			c.Require(len(n.Digits) <= mostDigits, "the %s element has %d digits, and the limit is %d", label, len(n.Digits), mostDigits)
			c.Require(strings.Trim(n.Digits, bcdDigits) == "" && n.Type <= 7 && n.Plan <= 15,
				"the %s element %q, of type %d and plan %d, cannot be coded", label, n.Digits, n.Type, n.Plan)
			n.code(c, name)
		},
	}
}

func (n *Number) code(c *l3.Coder, name string) {
	value := c.Rest()
	last := endsGroup(c, !n.Withheld)
	l3.Field(c, "type of number", 3, &n.Type, l3.OneOf("unknown", "international", "national", "network specific", "short code"))
	l3.Field(c, "numbering plan", 4, &n.Plan, numberingPlans)
	if !last {
		endsGroup(c, true)
		n.Withheld = c.Number("presentation", 2, new(restricted), l3.OneOf("allowed", "restricted", "not available")) != 0
		c.Spare(3)
		c.Number("screening", 2, nil, l3.OneOf("not screened", "verified and passed", "verified and failed", "provided by the network"))
	}
	group, bcd := cutGroup(value)
	digits := strings.TrimSuffix(l3.BCD(bcd, bcdDigits+endMark), endMark)
	sound := group != nil && !strings.Contains(digits, endMark)
	if sound {
		n.Digits = digits
	}
	c.Accept(sound)
	c.Tail("digits", l3.AppendBCD(nil, n.Digits, bcdDigits), n.Digits)
	if x := c.Explainer(); x != nil && sound {
		x.Say("%v", *n)
	} else if x != nil {
		x.Refuse(8*len(value), "the %s has an end mark before its end", name)
	}
}
