package bss

import (
	"bytes"
	"fmt"
	"slices"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/burst/a5"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/speech"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

// The network's timers (TS 44.018 clause 11.1.2).
const (
	t3101 = 3 * time.Second        // from an immediate assignment to the link
	t3111 = 500 * time.Millisecond // from the link's release to the channel's, so that UA can be repeated
	// t3109Preempted replaces T3109 for a pre-empted mobile.
	t3109Preempted = 600 * time.Millisecond
	sacchPeriod    = 480 * time.Millisecond
)

// A connection is one mobile's RR connection (TS 44.018 clause 3.4).
type connection struct {
	bss      *BSS
	id       bssap.Connection // 0 while no MSC knows of it
	leg      *leg
	cipher   *a5.Cipher
	priority bcc.Priority

	groupCall bcc.Reference // in which it has the uplink, if any

	established    bool
	releasing      bool
	channelRelease []byte        // once it has been sent
	deadline       time.Duration // of T3101, T3109 or T3111, unless 0

	codec      speech.Codec
	transcoder speech.Transcoder
	speech     speechQueue
	ahead      int // how many of those frames came before a message that waits

	change         *change
	deferred       []func() // what the MSC has asked for during the change, or behind speech
	last           []byte   // the mobile's last message to the MSC
	moved          bool     // and whether a change has come since
	handoverTarget handoverTarget
}

func newConnection(ch *channel, advance int) {
	c := &connection{bss: ch.cell.bss, deadline: ch.cell.bss.now() + t3101}
	c.leg = newLeg(c, ch, advance)
}

func (c *connection) tell(m bssap.Message) {
	if c.id != 0 {
		c.bss.tell(m)
	}
}

// introduce gives the connection a name by which an MSC can know it.
func (c *connection) introduce() {
	c.bss.lastConnection++
	c.id = c.bss.lastConnection
	c.bss.connections[c.id] = c
}

func (c *connection) forget() {
	delete(c.bss.connections, c.id)
	c.id = 0
}

func (c *connection) supervise(now time.Duration) {
	switch {
	case c.deadline != 0 && now >= c.deadline:
		c.leg.free()
	case c.releasing:
	case c.change != nil:
		c.change.supervise(now)
	case c.leg.radioLinkCounter <= 0:
		c.lose("radio link failure", rrnet.ChannelRelease{Cause: timerExpired})
	}
}

// RR causes (TS 44.018 clause 10.5.2.31).
const (
	unspecified  rr.Cause = 1
	timerExpired rr.Cause = 3
)

func (c *connection) linkEvent(from *leg, e lapdm.Event) {
	switch {
	case e.Kind == lapdm.Received:
		c.receive(from, e.Data)
	case from != c.leg:
	case e.Kind == lapdm.Established && c.releasing:
		c.send(c.channelRelease) // the mobile is back from a change that was abandoned
	case e.Kind == lapdm.Established && !c.established:
		c.begin(e.Data)
	case e.Kind == lapdm.Released:
		c.lose("released by the mobile", rrnet.ChannelRelease{})
		c.deadline = min(c.deadline, c.bss.now()+c.leg.t3111())
	case e.Kind == lapdm.Failed && c.change == nil: // TS 44.018 clause 3.4.4.4
		c.lose("data link failure", rrnet.ChannelRelease{Cause: unspecified})
	}
}

// begin takes the message in the mobile's SABM.
func (c *connection) begin(message []byte) {
	c.established, c.deadline = true, 0
	switch m, err := rrnet.DecodeUplink(message, rr.Carriers{}); {
	case err == nil && m.Kind == rrcode.TalkerIndication && c.leg.group != nil:
		c.introduce()
		c.tell(bssap.UplinkRequest{Connection: c.id, Cell: c.leg.cell.CI, Reference: c.groupCall, Message: message})
	case c.leg.group != nil:
		c.release(rrnet.ChannelRelease{Cause: unspecified})
	case err == nil && m.Kind == rrcode.NotificationResponse:
		c.leg.cell.notificationResponse(c, m.Call)
	case err == nil && (m.Kind == rrcode.NoMessage || m.Kind == rrcode.PagingResponse):
		c.introduce()
		c.tell(bssap.Complete{Connection: c.id, Cell: c.leg.cell.CI, Message: message})
	default:
		c.release(rrnet.ChannelRelease{Cause: unspecified})
	}
}

func (c *connection) receive(from *leg, message []byte) {
	switch m, err := rrnet.DecodeUplink(message, rr.Carriers{}); {
	case err != nil:
	case m.Kind == rrcode.NoMessage:
		// A change of channel may make the mobile send a message again. A new one differs at least
		// in its sequence number (TS 24.007 clause 11.2.3.2.3).
		if !c.moved || !bytes.Equal(message, c.last) {
			c.tell(bssap.Direct{Connection: c.id, Message: slices.Clone(message)})
		}
		c.last, c.moved = message, false
	case m.Kind == rrcode.CipheringModeComplete:
		c.tell(bssap.Ciphered{Connection: c.id})
	case m.Kind == rrcode.UplinkRelease && c.groupCall != 0:
		c.uplinkReleased()
	case c.change != nil:
		c.change.answered(from, m.Kind)
	}
}

// whenSettled does something for the MSC: now, or once the mobile has settled on a channel and has had the speech
// that came first.
func (c *connection) whenSettled(do func()) {
	if c.change != nil || c.ahead > 0 {
		c.deferred = append(c.deferred, do)
	} else if !c.releasing {
		do()
	}
}

func (c *connection) resume() {
	deferred := c.deferred
	c.deferred = nil
	for _, do := range deferred {
		c.whenSettled(do)
	}
}

func (c *connection) speak(frame speech.Frame) error {
	frame = c.transcoder.To(c.codec, frame)
	if c.leg.Type == burst.FullRate && frame.Good {
		c.speech.push(frame)
	}
	return nil
}

func (c *connection) nextSpeech() *speech.Frame {
	frame := c.speech.pop()
	if c.ahead > 0 {
		c.ahead--
		if c.ahead == 0 {
			c.resume()
		}
	}
	return frame
}

func (c *connection) send(message []byte) {
	if err := c.leg.link.Send(message); err != nil {
		c.lose(err.Error(), rrnet.ChannelRelease{Cause: unspecified})
	}
}

func (c *connection) forward(message []byte) error {
	if len(message) == 0 || len(message) > lapdm.MaxMessage {
		return fmt.Errorf("a message of %d octets: %w", len(message), lapdm.ErrMessageSize)
	}
	message = slices.Clone(message)
	if c.ahead == 0 {
		c.ahead = c.speech.count // or DISCONNECT would cut off the last words
	}
	c.whenSettled(func() { c.send(message) })
	return nil
}

// TS 44.018 clause 3.4.7.
func (c *connection) startCiphering(m bssap.Cipher) error {
	cipher, err := a5.New(m.Algorithm, m.Key)
	if err != nil {
		return err
	}
	c.whenSettled(func() {
		if c.cipher != nil { // a mobile refuses a second command
			c.tell(bssap.Ciphered{Connection: c.id})
			return
		}
		c.cipher = cipher
		command := rrcode.Ciphering{Mode: rrcode.CipherMode{Algorithm: m.Algorithm - 1, Start: true}}
		c.send(must(rrnet.Plain(rrcode.CipheringModeCommand, &command).Append(nil)))
	})
	return nil
}

func (c *connection) clear() error {
	c.forget()
	c.whenSettled(func() { c.release(rrnet.ChannelRelease{}) })
	return nil
}

func (c *connection) preempt() {
	c.lose(bssap.Preempted, rrnet.ChannelRelease{Cause: rr.PreemptiveRelease})
	c.deadline = min(c.deadline, c.bss.now()+t3109Preempted)
}

// lose is a release that the MSC has not asked for.
func (c *connection) lose(cause string, m rrnet.ChannelRelease) {
	c.tell(bssap.Lost{Connection: c.id, Cause: cause})
	c.forget()
	c.release(m)
}

// release keeps the channel until the mobile has disconnected, or must have missed its SACCH: T3109
// (TS 44.018 clause 3.4.13.1).
func (c *connection) release(m rrnet.ChannelRelease) {
	if c.releasing {
		return
	}
	c.releasing, c.channelRelease = true, must(m.Append(nil))
	c.deadline = c.bss.now() + time.Duration(c.leg.cell.RadioLinkTimeout+1)*sacchPeriod
	if c.leg.group != nil { // the channel is not the mobile's to lose, and others wait for it
		c.channelRelease = must(rrnet.Plain(rrcode.UplinkRelease, new(rrcode.Cause(m.Cause))).Append(nil))
		c.deadline = c.bss.now() + t3109Preempted
	}
	c.abandonChange()
	c.send(c.channelRelease)
}
