// Package l1test is a layer 1 without samples. A test sets its time and levels, and calls the l1.Handler itself.
package l1test

import (
	"math"
	"time"

	"vbs-ms/burst"
	"vbs-ms/burst/a5"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/ms/l1"
	"vbs-ms/internal/speech"
)

// A Receiver is an l1.Receiver whose band holds every carrier.
type Receiver struct {
	Time    time.Duration
	Beacons []*Beacon // all that have been followed
}

// A Beacon is an l1.Beacon at frame 0 at time 0, with noise at -80 dBFS.
type Beacon struct {
	DBFS     float64    // at first that of the cell's Power
	Channels []*Channel // all that have been opened
	receiver *Receiver
}

// A Channel is an l1.Channel that notes how it is used.
type Channel struct {
	Place  phy.Place
	Talker phy.Talker
	Closed bool
}

// Follow adds to Beacons.
func (r *Receiver) Follow(cell phy.Cell) l1.Beacon {
	b := &Beacon{DBFS: 10 * math.Log10(cell.Power), receiver: r}
	r.Beacons = append(r.Beacons, b)
	return b
}

// Open adds to Channels.
func (b *Beacon) Open(place phy.Place, _ burst.FN) l1.Channel {
	c := &Channel{Place: place}
	b.Channels = append(b.Channels, c)
	return c
}

//revive:disable:exported These are documented with their interfaces.

func (r *Receiver) Now() time.Duration { return r.Time }
func (*Receiver) Survey()              {}
func (*Receiver) SurveyOnce()          {}

func (b *Beacon) Level() (signal, noise float64, at time.Duration) {
	return math.Pow(10, b.DBFS/10), 1e-8, b.receiver.Time
}
func (b *Beacon) FN() burst.FN                               { return burst.FN(0).Add(int(b.receiver.Time / burst.Duration(1))) }
func (*Beacon) Missing() bool                                { return false }
func (*Beacon) Covers(float64) bool                          { return true }
func (*Beacon) Active(phy.Place) bool                        { return true }
func (b *Beacon) Onset(phy.Place, time.Duration) burst.FN    { return b.FN() }
func (*Beacon) ReadCCCH(_, _ phy.BlockSet)                   {}
func (*Beacon) UseCCCH(_, _ int)                             {}
func (*Beacon) Access(func(burst.FN) (byte, bool)) l1.Access { return &Channel{} }
func (*Beacon) Close()                                       {}

func (*Channel) SetCipher(*a5.Cipher)                                     {}
func (c *Channel) Talk(talker phy.Talker, _ int)                          { c.Talker = talker }
func (*Channel) SetCodec(speech.Codec)                                    {}
func (*Channel) SetAdvance(int)                                           {}
func (*Channel) SetPower(int)                                             {}
func (*Channel) Order(_, _ int)                                           {}
func (*Channel) InUse() (advance, steps int)                              { return 0, 0 }
func (*Channel) Access(burst.BSIC, func(burst.FN) (byte, bool)) l1.Access { return &Channel{} }
func (*Channel) SetAccess(bool, byte)                                     {}
func (c *Channel) Close()                                                 { c.Closed = true }
