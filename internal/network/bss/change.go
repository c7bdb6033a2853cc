package bss

import (
	"fmt"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/speech"
)

const (
	// changeTimeout is T3103 and T3107. It leaves a mobile time to fail and come back.
	changeTimeout = 8 * time.Second
	t3105         = 100 * time.Millisecond // between repetitions of PHYSICAL INFORMATION
	ny1           = 20                     // their greatest number
)

// A change moves a connection to a TCH/F: an assignment within its cell, or a handover to another
// (TS 44.018 clauses 3.4.3 and 3.4.4).
type change struct {
	connection *connection
	target     *cell
	handover   bool
	leg        *leg // once there is a channel
	deadline   time.Duration
	physicals  int
}

func (c *connection) assign(m bssap.Assign) error {
	if m.Priority > bcc.PriorityA {
		return fmt.Errorf("there is no %v", m.Priority)
	}
	c.whenSettled(func() {
		c.priority, c.groupCall = m.Priority, m.GroupCall
		if c.leg.Type == burst.FullRate {
			c.tell(bssap.Assigned{Connection: c.id, OK: true})
		} else {
			c.codec = m.Codec
			c.beginChange(c.leg.cell)
		}
	})
	return nil
}

func (c *connection) handOver(target *cell) error {
	c.whenSettled(func() {
		if here := c.leg.cell; c.leg.Type != burst.FullRate || target == here {
			c.tell(bssap.HandedOver{Connection: c.id, Cell: here.CI, OK: target == here})
		} else {
			c.beginChange(target)
		}
	})
	return nil
}

func (c *connection) beginChange(target *cell) {
	c.change = &change{connection: c, target: target, handover: target != c.leg.cell, deadline: c.bss.now() + changeTimeout}
	target.demandChannel(c.change, burst.FullRate, c.priority)
}

func (c *connection) abandonChange() {
	if x := c.change; x != nil {
		x.target.withdraw(x)
		if x.leg != nil {
			x.leg.free()
		}
		c.change, c.deferred = nil, nil
	}
}

func (x *change) granted(ch *channel) {
	c := x.connection
	assignment := rrnet.AssignmentCommand{Channel: ch.description(), Speech: true, PowerLevel: x.target.powerLevel}
	assignment.Enhanced = c.codec == speech.EnhancedFullRate
	var command rrnet.Downlink = assignment
	x.leg = newLeg(c, ch, c.leg.advance)
	if x.handover {
		x.leg.awaitsAccess = true
		command = rrnet.HandoverCommand{Beacon: x.target.Carriers[0], BSIC: x.target.BSIC, Reference: x.reference(), Target: assignment}
	}
	c.send(must(command.Append(nil)))
}

// reference tells this mobile's access bursts from a stray one's.
func (x *change) reference() byte { return byte(x.leg.since) }

func (x *change) congested() bool {
	x.finish(false)
	return false
}

func (x *change) supervise(now time.Duration) {
	if now >= x.deadline {
		x.connection.lose("no answer to a change of channel", rrnet.ChannelRelease{Cause: timerExpired})
	}
}

func (x *change) answered(from *leg, kind rrcode.MessageType) {
	c := x.connection
	switch {
	case x.leg == nil:
	case from == x.leg && (kind == rrcode.AssignmentComplete || kind == rrcode.HandoverComplete):
		c.leg.free()
		c.leg = x.leg
		x.finish(true)
	case from == c.leg && kind == rrcode.AssignmentFailure && c.codec != speech.FullRate:
		// BCC has no way to tell which codecs a caller has, so only a refusal shows that.
		c.codec, c.moved = speech.FullRate, true
		x.granted(x.leg.channel)
	case from == c.leg && (kind == rrcode.AssignmentFailure || kind == rrcode.HandoverFailure):
		x.leg.free()
		x.finish(false)
	}
}

func (x *change) finish(ok bool) {
	c := x.connection
	if x.handover {
		c.tell(bssap.HandedOver{Connection: c.id, Cell: c.leg.cell.CI, OK: ok})
	} else {
		c.tell(bssap.Assigned{Connection: c.id, OK: ok})
	}
	c.change, c.moved, c.leg.radioLinkCounter = nil, true, c.leg.cell.RadioLinkTimeout
	c.resume()
}

// handoverAccess takes an access burst on the new channel (TS 44.018 clause 3.4.4.2.2).
func (l *leg) handoverAccess(reference byte, advance int) {
	if reference == l.connection.change.reference() {
		l.awaitsAccess, l.advance = false, advance
		l.sendPhysicalInformation()
	}
}

func (l *leg) sendPhysicalInformation() {
	l.physicalAt = 0
	x := l.connection.change
	if x == nil || x.physicals == ny1 {
		return
	}
	message := must(rrnet.Plain(rrcode.PhysicalInformation, new(rrcode.TimingAdvance(l.advance))).Append(nil))
	if l.link.SendUnacknowledged(message) == nil {
		x.physicals, l.physicalAt = x.physicals+1, l.cell.bss.now()+t3105
	}
}

// A caller is handed over when a neighbour has been better by a margin in several reports running
// (TS 05.08 annex A, the power budget).
const (
	handoverMargin  = 4 // dB
	handoverReports = 2
	handoverPause   = 4 * time.Second // before the MSC is asked again
)

// A handoverTarget is the neighbour that has lately been better than the serving cell.
type handoverTarget struct {
	cell       *cell
	reports    int
	quietUntil time.Duration
}

func (c *connection) measured(m *rrnet.Uplink) {
	var best *cell
	level := m.Measurement.RxLevSub + handoverMargin - 1
	for _, heard := range m.Neighbours {
		for _, n := range c.leg.cell.neighbours {
			if m.Measurement.Valid && n.Carriers[0] == heard.ARFCN && n.bsic == heard.BSIC && heard.RxLev > level {
				best, level = n, heard.RxLev
			}
		}
	}
	r := &c.handoverTarget
	if best != r.cell {
		r.cell, r.reports = best, 0
	}
	r.reports++
	if now := c.bss.now(); best != nil && r.reports >= handoverReports && now >= r.quietUntil && c.requireHandover(best.CI) {
		r.quietUntil = now + handoverPause
	}
}

// requireHandover returns false unless the connection is that of a caller who has settled on a channel.
func (c *connection) requireHandover(target bssap.Cell) bool {
	if c.id == 0 || c.change != nil || c.leg.Type != burst.FullRate {
		return false
	}
	c.tell(bssap.HandoverRequired{Connection: c.id, Target: target})
	return true
}
