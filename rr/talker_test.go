package rr

import (
	"errors"
	"slices"
	"testing"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/lapdm"
)

// A groupChannel is the network's side of one, with a mobile that asks for its uplink.
type groupChannel struct {
	*Connection
	link     *lapdm.Link
	frame    int
	free     bool
	accesses []int // their frames
	access   byte  // the last
	messages [][]byte
	last     ConnectionEvent
}

func requestUplink(t *testing.T, key int) *groupChannel {
	t.Helper()
	config := testConfig()
	config.GroupKey = func(number int) (Cipher, bool) { return Cipher{1, testKey}, number == 3 }
	call := Call{CallID: CallID{299, VGCS}, Key: key, Channel: Channel{Type: FullRate, Timeslot: 2, ARFCN: 960}}
	c, err := idleIn().Join(call).RequestUplink(0, config)
	if err != nil {
		t.Fatal(err)
	}
	return &groupChannel{Connection: c, link: lapdm.NewLink(lapdm.Config{Side: lapdm.Network, Bearer: lapdm.OnFACCH})}
}

func (g *groupChannel) time() time.Duration { return burst.Duration(g.frame) }

func (g *groupChannel) note(events []ConnectionEvent) {
	if len(events) > 0 {
		g.last = events[len(events)-1]
	}
}

func (g *groupChannel) send(f lapdm.Frame) {
	data, _ := f.Append(nil, lapdm.DCCH, lapdm.Network)
	g.note(g.DCCH(nil, g.time(), burst.FN(g.frame), data))
}

func (g *groupChannel) grant(access byte, frame int) {
	fn := burst.FN(frame)
	g.send(lapdm.Frame{Info: []byte{6, byte(rrcode.UplinkGrant), access, byte(fn.T1()<<3 | fn.T3()>>3), byte(fn.T3()<<5 | fn.T2()), 7}})
}

// run lets time pass, unless the connection ends first.
func (g *groupChannel) run(d time.Duration) {
	for end := g.time() + d; g.time() < end && g.last.Kind != Ended; g.frame++ {
		g.note(g.Expire(nil, g.time()))
		if access, ok := g.UplinkAccess(burst.FN(g.frame)); ok {
			g.accesses, g.access = append(g.accesses, g.frame), access
		}
		if g.frame%4 != 0 {
			continue
		}
		if up, ok := g.NextDCCH(g.time()); ok {
			for _, e := range g.link.Receive(nil, up[:]) {
				g.messages = append(g.messages, e.Data)
			}
		}
		if down, ok := g.link.NextBlock(g.time()); ok {
			g.note(g.DCCH(nil, g.time(), burst.FN(g.frame), down[:]))
		} else if g.free {
			g.send(lapdm.Frame{Short: true, Info: []byte{0x08}})
		}
	}
}

func (g *groupChannel) wantEnd(t *testing.T, err error, at time.Duration) {
	t.Helper()
	g.run(time.Minute)
	if late := g.time() - at; g.last.Kind != Ended || !errors.Is(g.last.Err, err) || late.Abs() > 50*time.Millisecond {
		t.Errorf("at %v: %v, %v; want the end at %v with %v", g.time(), g.last.Kind, g.last.Err, at, err)
	}
}

func TestABusyUplinkIsAwaitedWithoutABurst(t *testing.T) {
	g := requestUplink(t, 0)
	g.wantEnd(t, ErrUplinkBusy, t3128)
	if len(g.accesses) > 0 {
		t.Errorf("access bursts in frames %v", g.accesses)
	}
}

func TestATalkerBeginsWithTheListenersNeighbours(t *testing.T) {
	listener := idleIn().Join(Call{CallID: CallID{299, VGCS}, Channel: Channel{Type: FullRate, Timeslot: 2, ARFCN: 960}})
	listener.SACCH(nil, 0, lapdm.Unpack(block("0000 0303 49061d 10000000000000000000000000000001"), lapdm.SACCH))
	talker, err := listener.RequestUplink(0, testConfig())
	if err != nil {
		t.Fatal(err)
	}
	if list, ok := talker.sacch.baList(); !ok || list[0] != carriers(1) {
		t.Errorf("got %v, %t", list, ok)
	}
}

func TestUplinkAccessIsTriedThreeTimes(t *testing.T) {
	g := requestUplink(t, 0)
	g.run(500 * time.Millisecond)
	g.free = true
	g.wantEnd(t, ErrNoGrant, 15500*time.Millisecond)
	if len(g.accesses) != 15 || g.access>>5 != 0b110 {
		t.Fatalf("%08b in frames %v", g.access, g.accesses)
	}
	for attempt := range slices.Chunk(g.accesses, 5) {
		for i := range 4 {
			if gap := burst.Duration(attempt[i+1] - attempt[i]); gap < 100*time.Millisecond || gap > 120*time.Millisecond {
				t.Errorf("a repetition after %v", gap)
			}
		}
	}
}

func TestAnotherMobileGetsTheUplink(t *testing.T) {
	begin := func() *groupChannel {
		g := requestUplink(t, 0)
		g.free = true
		g.run(50 * time.Millisecond)
		g.grant(g.access, g.accesses[0]+1)
		return g
	}
	g := begin()
	g.send(lapdm.Frame{Info: octets("062a")})
	g.wantEnd(t, ErrUplinkBusy, g.time())

	g = begin() // and does not use it
	g.run(t3224 - 10*time.Millisecond)
	before := len(g.accesses)
	g.run(50 * time.Millisecond)
	if before != 1 || len(g.accesses) != 2 {
		t.Errorf("access bursts in frames %v", g.accesses)
	}

	g = begin() // with the same burst in the same frame
	g.free = false
	g.grant(g.access, g.accesses[0])
	g.NextDCCH(g.time())
	g.send(lapdm.Frame{Type: lapdm.UA, Response: true, PollFinal: true, Info: octets("0611 03531782 05f400000001")})
	g.wantEnd(t, ErrUplinkBusy, g.time())
}

func TestATalkerNamesItselfAndGivesTheUplinkBack(t *testing.T) {
	g := requestUplink(t, 3)
	g.free = true
	g.run(200 * time.Millisecond)
	g.free = false
	g.grant(g.access, g.accesses[0])
	g.run(100 * time.Millisecond)
	if s := g.last.Settings; g.last.Kind != Established || s.Requesting || s.TimingAdvance != 7 || s.Cipher.Key != testKey || !s.Speech {
		t.Fatalf("%v with %+v", g.last.Kind, s)
	}
	g.note(g.ReleaseUplink(nil, g.time()))
	g.wantEnd(t, nil, g.time()+40*time.Millisecond)
	classmark := Classmark2(burst.Band900)
	want := [][]byte{slices.Concat(octets("0611 03"), classmark[:], octets("05f4deadbeef b2")), octets("060e00"), nil}
	if !slices.EqualFunc(g.messages, want, slices.Equal) || g.link.State() != lapdm.Idle {
		t.Errorf("the network has had %x, and its link is %v", g.messages, g.link.State())
	}
}
