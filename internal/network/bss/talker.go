package bss

import (
	"cmp"
	"time"

	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

// TS 44.018 clauses 3.3.1.2.2 and 3.4.15.2.1.3.
const (
	t3115 = 100 * time.Millisecond // between repetitions of VGCS UPLINK GRANT
	ny2   = 8                      // their greatest number
	t3151 = 5 * time.Second        // between repetitions of UPLINK BUSY

	// A mobile takes the uplink for busy 480 ms after the last UPLINK FREE. Each takes the place of a speech frame.
	freeEvery, freeEveryInSpeech = 200 * time.Millisecond, 400 * time.Millisecond

	// disconnectWithin is how long the link of a talker is kept for its DISC, and answerWithin for the UA to that.
	disconnectWithin, answerWithin = 300 * time.Millisecond, 25 * time.Millisecond
)

// An uplink is that of a group call's channel.
type uplink struct {
	talker *leg // from the grant on

	grant   block
	grantAt time.Duration // when it is next due

	toldFree bool
	toldAt   time.Duration
}

func (c *cell) setUplink(m bssap.Uplink) {
	if k := c.call(m.Reference); k != nil {
		k.uplinkFree = m.Free && k.GroupCall
	}
}

// sender returns who has the uplink of a user's channel.
func sender(u user) user {
	if b, ok := u.(*broadcast); ok && b.talker != nil {
		return b.talker
	}
	return u
}

func (b *broadcast) isFree() bool { return b.call.uplinkFree && b.talker == nil && !b.released }

// uplinkAccess takes an UPLINK ACCESS. Whatever its cause, it shows that someone listens.
func (b *broadcast) uplinkAccess(access byte, frame, advance int) {
	b.replies.unanswered = 0
	if access>>rrcode.TalkerRandomBits != rrcode.TalkerRequest>>rrcode.TalkerRandomBits || !b.isFree() {
		return
	}
	now := b.cell.bss.now()
	c := &connection{bss: b.cell.bss, cipher: b.call.cipher, codec: b.call.Codec, priority: b.call.Priority, groupCall: b.call.Reference, deadline: now + ny2*t3115}
	c.leg = legOn(c, b.channel, advance)
	c.leg.group, b.talker = b, c.leg
	grant := rrcode.Grant{Reference: rrnet.RequestReference(access, b.cell.fn(frame)), TimingAdvance: rrcode.TimingAdvance(advance)}
	b.grant, b.grantAt = must(rrnet.Pack(rrnet.Plain(rrcode.UplinkGrant, &grant), lapdm.DCCH, lapdm.Frame{})), now
}

// nextUplinkBlock returns what is due for the talker, or else about the uplink. A mobile gives up at UPLINK BUSY, so
// that waits until the one with the grant has answered.
func (b *broadcast) nextUplinkBlock() (block, bool) {
	now := b.cell.bss.now()
	if b.talker != nil && !b.talker.connection.established && !b.released {
		due := now >= b.grantAt
		if due {
			b.grantAt = now + t3115
		}
		return b.grant, due
	}
	if b.talker != nil {
		if next, ok := b.talker.nextBlock(); ok {
			return next, true
		}
	}
	free, every := b.isFree(), t3151
	if free && b.speech.count > 0 {
		every = freeEveryInSpeech
	} else if free {
		every = freeEvery
	}
	if !b.call.GroupCall || b.released || free == b.toldFree && now < b.toldAt+every {
		return block{}, false
	}
	b.toldFree, b.toldAt = free, now
	if free {
		return b.cell.uplinkFree(false), true
	}
	return must(rrnet.Pack(rrnet.Plain(rrcode.UplinkBusy), lapdm.DCCH, lapdm.Frame{})), true
}

// uplinkFree returns an UPLINK FREE. With an access request it only asks the listeners to reply (TS 44.018 clause 9.1.47).
func (c *cell) uplinkFree(accessRequest bool) block {
	m := rrcode.FreeUplink{AccessRequest: accessRequest, HasUIC: c.UIC != nil, UIC: *cmp.Or(c.UIC, new(0))}
	return must(rrnet.Pack(rrnet.Plain(rrcode.UplinkFree, &m), lapdm.DCCH, lapdm.Frame{Short: true}))
}

// dropTalker takes the uplink back, as the channel is released.
func (b *broadcast) dropTalker(cause rr.Cause) {
	switch {
	case b.talker == nil:
	case cause == rr.PreemptiveRelease:
		b.talker.preempt()
	default:
		b.talker.connection.lose("the channel is released", rrnet.ChannelRelease{Cause: cause})
	}
}

// owesTalker tells whether messages are still on their way to the talker, such as TERMINATION.
func (b *broadcast) owesTalker() bool { return b.talker != nil && b.talker.link.Pending() > 0 }

// uplinkReleased takes the mobile's UPLINK RELEASE. From a channel of its own it is sent to listen
// (TS 44.018 clause 3.4.13.4).
func (c *connection) uplinkReleased() {
	c.tell(bssap.Lost{Connection: c.id, Cause: bssap.UplinkReleased})
	c.forget()
	switch k := c.leg.cell.call(c.groupCall); {
	case c.leg.group != nil && c.change == nil:
		c.releasing, c.deadline = true, c.bss.now()+disconnectWithin
	case k != nil:
		c.release(k.toListen())
	default:
		c.release(rrnet.ChannelRelease{})
	}
}

// t3111 returns how long the channel is kept after the link's release.
func (l *leg) t3111() time.Duration {
	if l.group != nil {
		return answerWithin
	}
	return t3111
}
