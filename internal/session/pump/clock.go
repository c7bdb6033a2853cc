package pump

import (
	"cmp"
	"math"
	"sync/atomic"
	"time"

	"vbs-ms/hw"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/walltime"
)

// A Clock gives the events of one receiver their real time, if its source knows that. The zero value gives none.
type Clock struct {
	// Outage, if set, gets a SourceLost and a SourceBack, without their stamps, for a source that can be lost.
	Outage func(event.Event)
	Fed    atomic.Int64 // bytes

	radio          interface{ Lost() error } // or nil
	live           bool                      // the samples are taken as they come
	lostAt         time.Time
	lost           bool
	source         hw.Dated // or nil
	bytesPerSecond float64
	line           walltime.Timeline
}

// NewClock returns the Clock for a receiver that has had no samples yet.
func NewClock(source hw.Source) *Clock {
	s := source.Settings()
	c := &Clock{bytesPerSecond: s.Rate * float64(s.Format.Size())}
	c.source, _ = source.(hw.Dated)
	c.radio, _ = source.(interface{ Lost() error })
	_, transmits := source.(hw.Transmitter)
	c.live = c.radio != nil || c.source != nil && transmits
	return c
}

// count takes in a Read of n bytes, before the receiver does.
func (c *Clock) count(n int) {
	if c.source != nil && n > 0 {
		c.line.Add(walltime.Mark{At: c.length(), Time: c.source.Time()})
	}
	if c.radio != nil && c.Outage != nil {
		c.watch(c.radio.Lost())
	}
	c.Fed.Add(int64(n))
}

func (c *Clock) length() time.Duration { return walltime.Length(c.Fed.Load(), c.bytesPerSecond) }

func (c *Clock) watch(lost error) {
	if c.lost == (lost != nil) {
		return
	}
	c.lost = lost != nil
	now := cmp.Or(c.line.TimeAt(c.length()), walltime.Now())
	if c.lost {
		c.lostAt = now
		c.Outage(&event.SourceLost{Cause: lost.Error()})
	} else {
		c.Outage(&event.SourceBack{Away: max(0, now.Sub(c.lostAt).Round(10*time.Millisecond).Seconds())})
	}
}

// Date fills in a stamp's time from its seconds.
func (c *Clock) Date(s *event.Stamp) {
	s.Time = event.Time{Time: c.line.TimeAt(time.Duration(math.Round(s.Seconds * float64(time.Second)))).UTC()}
	if s.Time.IsZero() && c.live { // it has not delivered yet
		s.Time.Time = walltime.Now().UTC()
	}
}
