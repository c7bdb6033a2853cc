package cc

import (
	"cmp"
	"fmt"
	"strconv"

	"vbs-ms/internal/layer3/l3"
)

const (
	lastOctet = 0x80 // the extension bit

	q931, gsmStandard = 0, 3 // coding standards

	unspecificProgress = 0x7f
)

var (
	codingStandards = l3.OneOf("Q.931", "other international", "national", "GSM")
	locations       = l3.Named(map[int]string{
		0: "user", 1: "local private network", 2: "local public network", 3: "transit network", 4: "remote public network",
		5: "remote private network", 7: "international network", 10: "beyond an interworking point",
	})
	progresses = l3.Named(map[int]string{
		1: "not end-to-end PLMN/ISDN", 2: "destination not in a PLMN/ISDN", 3: "origin not in a PLMN/ISDN", 4: "returned to the PLMN/ISDN",
		InBand: "in-band information is available", 32: "end-to-end PLMN/ISDN", 64: "queueing",
	})
	signals = l3.Named(map[int]string{0: "dial tone", 1: "ring back tone", 4: "busy tone", 7: "call waiting tone", 0x3f: "tones off", 0x4f: "alerting off"})
)

var (
	bearer       = l3.Kept("bearer", 0x04, 1, bearerCapability, func(m *Message) *[]byte { return &m.Bearer })
	secondBearer = l3.Kept("bearer2", 0x04, 1, bearerCapability, func(m *Message) *[]byte { return &m.SecondBearer })
	highLayer    = l3.Kept("hlc", 0x7d, 0, l3.Octets("high layer compatibility", ts+"10.5.4.16", l3.Variable), func(m *Message) *[]byte { return &m.HighLayer })
	facility     = l3.Kept("facility", 0x1c, 0, components, func(m *Message) *[]byte { return &m.Facility })
	capabilities = only(Uplink, l3.Kept("capabilities", 0x15, 1, callControlCapabilities, func(m *Message) *[]byte { return &m.Capabilities }))
	ssVersion    = only(Uplink, l3.Kept("ss-version", 0x7f, 0, versionIndicator, func(m *Message) *[]byte { return &m.SSVersion }))

	called    = party("called", 0x5e, "called party number", "10.5.4.7", MaxDigits, func(m *Message) *Number { return &m.Called })
	calling   = only(Downlink, party("calling", 0x5c, "calling party number", "10.5.4.9", MaxCallingDigits, func(m *Message) *Number { return &m.Calling }))
	connected = only(Downlink, party("connected", 0x4c, "connected number", "10.5.4.13", MaxCallingDigits, func(m *Message) *Number { return &m.Connected }))

	cause = part{Label: "cause", IEI: 0x08,
		Has:  func(m *Message) bool { return m.Cause != 0 },
		Text: func(m *Message) string { return decimal(m.Cause) },
		Code: func(c *l3.Coder, m *Message) { m.Cause.code(c, "cause", &m.Location) },
	}

	secondCause = part{Label: "cause2", IEI: 0x08,
		Has:  func(m *Message) bool { return m.SecondCause != 0 },
		Text: func(m *Message) string { return decimal(m.SecondCause) },
		Code: func(c *l3.Coder, m *Message) { m.SecondCause.code(c, "cause2", new(m.Direction.location())) },
	}

	progress = only(Downlink, part{Label: "progress", IEI: 0x1e,
		Has:  func(m *Message) bool { return m.Progress != 0 },
		Text: func(m *Message) string { return decimal(m.Progress) },
		Code: func(c *l3.Coder, m *Message) {
			defer c.End(c.Begin("progress indicator", ts+"10.5.4.21", l3.Variable))
			standard, _ := located(c, "progress", m.Progress, new(AtLocalNetwork))
			endsGroup(c, true)
			l3.Field(c, "description", 7, &m.Progress, progresses)
			if m.Progress == 0 || standard != gsmStandard {
				m.Progress = unspecificProgress
			}
		},
	})

	// One that is too long is read whole: what becomes of it is for UUS to say.
	userUser = part{Label: "user-user", IEI: 0x7e,
		Has:  func(m *Message) bool { return len(m.UserUser) > 0 },
		Text: func(m *Message) string { return userText(m.UserUser) },
		Code: func(c *l3.Coder, m *Message) {
			size, limit := len(m.UserUser)-1, m.Type.UserDataLimit()
			c.Require(size <= limit, "the user-user element has %d octets of data, and the limit is %d", size, limit)
			m.UserUser = c.Keep(l3.UserUser("user-user"), m.UserUser)
			c.Accept(len(m.UserUser) > 0)
		},
	}

	moreData = part{Label: "more", IEI: 0xa0,
		Has:  func(m *Message) bool { return m.MoreData },
		Text: func(*Message) string { return "true" },
		Code: func(c *l3.Coder, m *Message) {
			c.Octets("more data", ts+"10.5.4.19", 0)
			m.MoreData = true
		},
	}

	priority = only(Downlink, part{Label: "priority", IEI: 0x80,
		Has:  func(m *Message) bool { return m.Priority != 0 },
		Text: func(m *Message) string { return string("-43210BA"[m.Priority&7]) },
		Code: func(c *l3.Coder, m *Message) {
			atMost(c, "priority", m.Priority, 7)
			l3.PriorityLevel(c, &m.Priority)
		},
	})

	// Two bearers are only ever refused, so it matters only that it is there.
	repeat = part{Label: "repeat", IEI: 0xd0,
		Has:  func(m *Message) bool { return len(m.SecondBearer) > 0 },
		Text: func(*Message) string { return "true" },
		Code: func(c *l3.Coder, _ *Message) {
			how := 1
			c.Plain("repeat indicator", ts+"10.5.4.22", l3.HalfOctet, &how, l3.OneOf("", "alternate", "fallback", "", "service change and fallback"))
			c.Accept(how >= 1 && how <= 4)
		},
	}

	signal = only(Downlink, part{Label: "signal", IEI: 0x34,
		Has:  func(m *Message) bool { return m.HasSignal },
		Text: func(m *Message) string { return decimal(m.Signal) },
		Code: func(c *l3.Coder, m *Message) {
			defer c.End(c.Begin("signal", ts+"10.5.4.23", 8))
			l3.Field(c, "signal", 8, &m.Signal, signals)
			m.HasSignal = true
		},
	})

	congestion = part{Label: "level",
		Text: func(m *Message) string {
			if m.Congestion == ReceiverReady {
				return "ready"
			}
			return "not-ready"
		},
		Code: func(c *l3.Coder, m *Message) {
			defer c.End(c.Begin("congestion level", ts+"10.5.4.12", 8))
			c.Require(m.Congestion.defined(), "the level element is %d, which is reserved", m.Congestion)
			c.Spare(l3.HalfOctet)
			l3.Field(c, "level", 4, &m.Congestion, l3.Except(int(ReceiverNotReady), "receiver not ready", l3.OneOf("receiver ready")))
			c.Accept(m.Congestion.defined())
		},
	}

	callState = part{Label: "state",
		Text: func(m *Message) string { return m.Direction.stateName(m.State) },
		Code: func(c *l3.Coder, m *Message) {
			defer c.End(c.Begin("call state", ts+"10.5.4.6", 8))
			atMost(c, "state", uint8(m.State), 0x3f)
			standard := c.Number("coding standard", 2, new(gsmStandard), codingStandards)
			l3.Field(c, "state", 6, &m.State, func(v int) string { return m.Direction.stateName(State(v)) })
			if standard != gsmStandard {
				m.State = Active
			}
		},
	}

	notification = part{Label: "notification",
		Text: func(m *Message) string { return decimal(m.Notification) },
		Code: func(c *l3.Coder, m *Message) {
			defer c.End(c.Begin("notification indicator", ts+"10.5.4.20", 8))
			atMost(c, "notification", m.Notification, 0x7f)
			endsGroup(c, true)
			l3.Field(c, "description", 7, &m.Notification, l3.OneOf("user suspended", "user resumed", "bearer change"))
		},
	}

	keypad = part{Label: "key", IEI: 0x2c,
		Text: func(m *Message) string { return strconv.QuoteToASCII(string(rune(m.Key))) },
		Code: func(c *l3.Coder, m *Message) {
			defer c.End(c.Begin("keypad facility", ts+"10.5.4.17", 8))
			atMost(c, "key", m.Key, 0x7f)
			l3.Field(c, "keypad facility", 8, &m.Key, func(v int) string { return fmt.Sprintf("%+q", rune(v&0x7f)) })
			m.Key &= 0x7f
		},
	}
)

// only leaves an element out of the messages of the other direction.
func only(d Direction, p part) part {
	p.Only = func(m *Message) bool { return m.Direction == d }
	return p
}

func atMost(c *l3.Coder, label string, value, most uint8) {
	c.Require(value <= most, "the %s element is %d, and must be from 0 to %d", label, value, most)
}

func components(c *l3.Coder) {
	defer c.End(c.Begin("facility", ts+"10.5.4.15", l3.Variable))
	if x := c.Explainer(); x != nil {
		x.Components()
	}
}

// TS 24.080 clause 3.7.2.
func versionIndicator(c *l3.Coder) {
	defer c.End(c.Begin("SS version", ts+"10.5.4.24", l3.Variable))
	if c.Left() > 0 {
		c.Number("version", 8, nil, l3.Named(map[int]string{0: "phase 2", 1: "version 3, with phase 2 error handling"}))
	}
}

// located codes the first octet of a cause or a progress indicator, which goes on with the number.
func located(c *l3.Coder, label string, number uint8, at *Location) (standard int, last bool) {
	c.Require(number <= 0x7f && *at <= 0xf, "the %s element %d at location %d cannot be coded", label, number, *at)
	last = endsGroup(c, true)
	standard = c.Number("coding standard", 2, new(gsmStandard), codingStandards)
	c.Spare(1)
	l3.Field(c, "location", 4, at, locations)
	return standard, last
}

func (v *Cause) code(c *l3.Coder, label string, at *Location) {
	defer c.End(c.Begin("cause", ts+"10.5.4.11", l3.Variable))
	group, _ := cutGroup(c.Rest())
	c.Accept(group != nil)
	standard, last := located(c, label, uint8(*v), at)
	if !last {
		c.Opaque("recommendation", 8*max(len(group)-1, 1), "") // with any further extensions
	}
	endsGroup(c, true)
	l3.Field(c, "cause", 7, v, func(v int) string { return Cause(v).Name() })
	c.Tail("diagnostics", nil, "")
	*v = cmp.Or(*v, NormalUnspecified)
	if standard != gsmStandard && standard != q931 { // the causes of Q.931, which some networks pass on, have the same numbers
		*v = Interworking
	}
}

// endsGroup codes an extension bit (clause 10.5.1).
func endsGroup(c *l3.Coder, last bool) bool { return c.Bool("last octet of its group", &last) }

// cutGroup splits off an octet and its extensions. Both are nil if they do not end.
func cutGroup(value []byte) (group, rest []byte) {
	for i, octet := range value {
		if octet&lastOctet != 0 {
			return value[:i+1], value[i+1:]
		}
	}
	return nil, nil
}

// location returns that of a cause that the sender has found itself.
func (d Direction) location() Location {
	if d == Downlink {
		return AtLocalNetwork
	}
	return AtUser
}
