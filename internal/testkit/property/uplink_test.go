package property

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"vbs-ms/burst"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/ms/l1"
	"vbs-ms/lapdm"
)

func TestRandomGroupCalls(t *testing.T) {
	playRandom(t, drawGroupCalls, *scenarios/2,
		"uplink granted", "uplink rejected", "over user", "over left", "over pre-empted", "hangup terminated", "hangup released")
}

// drawGroupCalls makes group calls of most of a scenario's calls, and lets the user talk in them.
func drawGroupCalls(seed uint64) scenario {
	s, r := draw(seed), rand.New(rand.NewPCG(seed, 1))
	s.All, s.Subscriber, s.TakenAfter = false, true, []int{0, 0, 10, 60}[r.IntN(4)]
	for i := range s.Groups {
		s.Groups[i].GroupCall, s.Groups[i].Half = r.IntN(4) > 0, r.IntN(10) == 0
	}
	for i := range s.Cells {
		s.Cells[i].Chatter = false // the uplink's true signalling takes its place
	}
	for i := range s.Calls {
		s.Calls[i].Wait += r.IntN(4 * second)
	}
	verbs := []command.Verb{command.Talk, command.Talk, command.Talk, command.Talk, command.Over, command.Call, command.Hangup}
	for range 2 + r.IntN(8) {
		s.Acts = append(s.Acts, act{2*second + r.IntN(length-4*second), verbs[r.IntN(len(verbs))], r.IntN(len(s.Groups))})
	}
	for i, a := range s.Acts {
		if a.Verb == command.Call && s.Groups[a.Group].GroupCall {
			s.Acts[i].Verb = command.GroupCall
		}
	}
	return s
}

const (
	freeEvery = 10
	// accessWithin is how long after an UPLINK FREE an access may begin, and then go on (TS 44.018 clause 3.3.1.2.1).
	accessWithin = second
	// silentWithin is how long after its turn a talker may wait for the network to take note.
	silentWithin = 3 * second
)

var (
	uplinkBusy = pack(rrnet.Plain(rrcode.UplinkBusy), lapdm.DCCH)
	uplinkFree = packAs(rrnet.Plain(rrcode.UplinkFree, new(rrcode.FreeUplink)), lapdm.DCCH, lapdm.Frame{Short: true})
)

// An uplink is the network's side of those of all group calls, and the judge of what the handset does with them.
// A call's own speech is another member's, or a dispatcher's if the handset has the uplink then.
type uplink struct {
	*world
	turn    *turn   // nil unless the handset has been granted an uplink
	started []*call // by the subscriber

	asked     bool // by the user, ever
	granted   bool // as the user has been told
	grantedAt int
	overAt    int
}

type turn struct {
	call    *call
	channel *channel
	link    *lapdm.Link
	grant   *block // until it is sent
	since   int
}

func (ch *channel) Access(_ burst.BSIC, ask func(burst.FN) (byte, bool)) l1.Access {
	ch.ask = ask
	return ch
}

func (ch *channel) timeslot() *timeslot { return &ch.beacon.cell.slots[ch.Place.Slot-firstSlot] }

// step takes what the handset sends on group channels, and adds their signalling to what the cells send.
func (u *uplink) step() {
	if t := u.turn; t != nil && (t.channel.Closed || t.channel.timeslot().user != t.call) {
		u.turn = nil
	}
	for _, ch := range u.layer1.channels {
		switch {
		case ch.Closed || ch.Place.Slot == dedicatedSlot:
		case ch.Talker != nil:
			u.listenTo(ch)
		case ch.ask != nil:
			u.takeAccess(ch)
		}
	}
	for _, c := range u.cells {
		for i := range c.slots {
			if x := &c.slots[i].sent[u.now]; x.call != nil && x.call.GroupCall && x.release == nil {
				x.release = u.signal(&c.slots[i], x)
			}
		}
	}
}

func (u *uplink) isFree(x *content) bool {
	return x.call != nil && x.call.GroupCall && x.frame == 0 && x.call != u.exchange.own && (u.turn == nil || u.turn.call != x.call)
}

// signal returns the block that a group call's channel has on its FACCH, or nil.
func (u *uplink) signal(slot *timeslot, x *content) *block {
	if t := u.turn; t != nil && t.channel.timeslot() == slot {
		return t.nextBlock(u.now)
	}
	switch {
	case u.now%freeEvery != 0:
	case u.isFree(x):
		return uplinkFree
	case slot.sent[max(u.now-freeEvery, 0)].release == uplinkFree:
		return uplinkBusy
	}
	return nil
}

func (t *turn) nextBlock(now int) *block {
	if grant := t.grant; grant != nil {
		t.grant = nil
		return grant
	}
	t.link.Tick(nil, timeOf(now))
	if b, ok := t.link.NextBlock(timeOf(now)); ok {
		return &b
	}
	return nil
}

func (u *uplink) takeAccess(ch *channel) {
	const framesInTick = 4
	sent := &ch.timeslot().sent
	for i := range framesInTick {
		fn := ch.beacon.FN().Add(i)
		request, send := ch.ask(fn)
		if !send {
			continue
		}
		u.transmitted()
		if !slices.ContainsFunc(sent[max(u.now-accessWithin, 0):u.now], func(x content) bool { return x.release == uplinkFree }) {
			u.fail("access to a busy uplink", "in timeslot %d", ch.Place.Slot)
		}
		if x := &sent[u.now]; u.isFree(x) && x.release == nil && !ch.beacon.cell.faded[u.now] {
			link := lapdm.NewLink(lapdm.Config{Side: lapdm.Network, Bearer: lapdm.OnFACCH})
			u.turn, ch.granted = &turn{x.call, ch, link, pack(rrnet.Plain(rrcode.UplinkGrant, &rrcode.Grant{Reference: rrnet.RequestReference(request, fn)}), lapdm.DCCH), u.now}, true
		}
	}
}

func (u *uplink) listenTo(ch *channel) {
	fn, t := ch.beacon.FN(), u.turn
	switch {
	case !ch.granted:
		u.fail("sent without a grant", "in timeslot %d", ch.Place.Slot)
	case ch.Talker.NextSpeech(fn) != nil && !u.granted:
		u.fail("speech outside a turn", "in timeslot %d", ch.Place.Slot)
	case u.granted:
		ch.talked = true
	case ch.talked && u.now-u.overAt > silentWithin && !slices.Contains(ch.beacon.cell.faded[u.overAt:u.now], true):
		u.fail("uplink kept", "in timeslot %d", ch.Place.Slot)
	}
	up := ch.Talker.NextBlock(phy.FACCH, fn)
	if t == nil || t.channel != ch {
		return
	}
	if u.TakenAfter != 0 && u.now == t.since+u.TakenAfter {
		_ = t.link.Send([]byte{radio, 0x0e, 5}) // UPLINK RELEASE; the link may have failed
	}
	if up == nil || ch.beacon.cell.faded[u.now] {
		return
	}
	for _, e := range t.link.Receive(nil, up[:]) {
		if len(e.Data) >= 2 {
			u.receive(t, e.Data)
		}
	}
}

// receive answers a message of a talker on a group channel.
func (u *uplink) receive(t *turn, m []byte) {
	switch [2]byte{m[0] & 0xf, m[1] & 0x3f} {
	case [2]byte{radio, 0x11}: // TALKER INDICATION, answered by SET PARAMETER
		const attached, originator = 0b0110, 1
		attributes := byte(attached)
		if slices.Contains(u.started, t.call) {
			attributes |= originator
		}
		_ = t.link.Send([]byte{0x80 | gcc, 0x3a, attributes})
	case [2]byte{radio, 0x0e}: // UPLINK RELEASE
		u.turn = nil
	case [2]byte{gcc, 0x35}: // TERMINATION REQUEST
		if binary.BigEndian.Uint32(m[2:])>>5 != t.call.reference() || !slices.Contains(u.started, t.call) {
			u.fail("another's call terminated", "%d", t.call.reference())
		}
		_ = t.link.Send([]byte{m[0] ^ 0x80, 0x34, 1, 0x80 | 16})
		_ = t.link.Send([]byte{radio, 0x0d, 0})
		t.call.end = min(t.call.end, u.now+releaseTicks)
	}
}

// observe checks that each turn is granted before it is spoken in, brings no echo, and ends once.
func (u *uplink) observe(e event.Event) {
	switch e := e.(type) {
	case *event.Uplink:
		if u.granted && (e.State == event.UplinkGranted || e.State == event.UplinkRejected) {
			u.fail("a turn has no end", "%d", e.Reference)
		}
		if e.State == event.UplinkGranted {
			u.granted, u.grantedAt = true, u.now
		}
	case *event.Speak:
		if e.Service == event.VGCS && !u.granted {
			u.fail("speech outside a turn", "%d", e.Reference)
		}
	case *event.Over:
		if !u.granted {
			u.fail("a turn ends twice", "%d", e.Reference)
		}
		u.granted, u.overAt = false, u.now
	case *event.Speech:
		// What was on the air before the grant arrived is another's speech, even if a fade has delayed it.
		t := u.turn
		if u.granted && e.Frame.Good && t != nil && t.call.reference() == e.Reference && t.channel.talked && e.Behind < timeOf(u.now-u.grantedAt) {
			u.fail("the talker hears the call", "%d", e.Reference)
		}
	}
}
