package cc

import "time"

type timer struct {
	name     string
	duration time.Duration
	// forCaller is the cause that the network gives the calling user on expiry (clause 5.2.2.3.3).
	forCaller Cause
}

const usualTime = 30 * time.Second

// Tables 11.3 and 11.4. Where they leave the value open, it is the mobile's.
var (
	t303      = &timer{name: "T303", duration: usualTime}
	t305      = &timer{name: "T305", duration: usualTime} // and T306, which differs only in name
	t308      = &timer{name: "T308", duration: usualTime}
	t308Again = &timer{name: "T308", duration: usualTime}
	t310      = &timer{name: "T310", duration: usualTime}
	t313      = &timer{name: "T313", duration: usualTime}

	networkT301 = &timer{"T301", 180 * time.Second, NoAnswer}
	networkT303 = &timer{"T303", usualTime, NoUserResponding}
	networkT310 = &timer{"T310", usualTime, NoUserResponding}
)
