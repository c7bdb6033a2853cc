package rr

import (
	"fmt"
	"slices"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/lapdm"
)

const longestInitial = 20 // what a SABM holds

type connectionState uint8

const (
	accessing  connectionState = iota // on the RACH and the CCCH
	requesting                        // the uplink of a group call, on its channel
	contending                        // the SABM with the initial message is unanswered
	dedicated
	assigning   // the link is being resumed on a new channel
	seizing     // access bursts go out in a handover, and the link is suspended
	handingOver // it is being resumed in the new cell
	returning   // the change failed, and it is being resumed on the old one
	releasing
	closed
)

// A Connection is one RR connection, from the first channel request to the release (TS 44.018
// clauses 3.3.1 and 3.4). It owns the data link, so its caller only moves blocks and messages.
//
// Until Activate, and again after Deactivate, layer 1 calls RACH for each uplink frame and CCCH for
// each CCCH block. On a channel it hands in blocks with DCCH, SACCH and SACCHLost, and takes them with
// NextDCCH and NextSACCH. Throughout, Expire is due about once a block. A call that is out of place
// does nothing. The caller must act on a call's events, in order, before it makes the next call.
//
// An assignment's starting time is awaited, without using any channel given for before it. A handover
// with a starting time is refused, and so is a pseudo-synchronised one. A finely synchronised one keeps
// the timing advance until the new SACCH corrects it. HANDOVER COMPLETE holds no time difference.
type Connection struct {
	site
	config Config
	state  connectionState

	initial []byte
	access  access
	talker  talker
	retried bool // contention has been lost once

	link     *lapdm.Link
	sequence sequenceNumbers

	settings Settings
	band     burst.Band
	origin   origin
	timing   rrcode.Synchronisation // of the last handover
	waiting  bool                   // for the starting time of settings.Channel
	deadline time.Duration          // the starting time, the end of a handover's access, or T3110's expiry
	now      time.Duration          // of the last Expire

	key      *[8]byte // MM's latest
	ciphered *[8]byte // the one that the last CIPHERING MODE COMMAND loaded
	ending   Ending

	report [18]byte          // room for a MEASUREMENT REPORT
	events []ConnectionEvent // the caller's slice, during a call
}

// Connect begins a connection for MM's initial message, of at most 20 octets. It fails with
// ErrCellUnknown, ErrBarred, or ErrRejected while T3122 runs. The Idle must go on receiving.
func (i *Idle) Connect(now time.Duration, config Config, purpose Purpose, initial []byte) (*Connection, error) {
	return i.connect(now, config, purpose.cause(i.bcch.cell.NECI), initial)
}

func (i *Idle) connect(now time.Duration, config Config, cause establishmentCause, initial []byte) (*Connection, error) {
	if len(initial) < 2 || len(initial) > longestInitial {
		return nil, fmt.Errorf("rr: an initial message has 2 to %d octets, not %d", longestInitial, len(initial))
	}
	if err := config.check(); err != nil {
		return nil, err
	}
	if err := i.permit(now, &config.Subscriber); err != nil {
		return nil, err
	}
	c := &Connection{site: site{idle: i}, config: config, initial: slices.Clone(initial), band: config.Band}
	c.sequence.release99 = c.cell().MSCRelease99
	c.sequence.stamp(c.initial)
	c.sequence.advance(c.initial)
	c.beginAccess(cause)
	return c, nil
}

// SetKey gives the key that the next CIPHERING MODE COMMAND will load. MM calls it at the start if it
// has a key, and after each authentication.
func (c *Connection) SetKey(kc [8]byte) { c.key = &kc }

// Cell returns the cell in which the present Settings apply. It changes with the Activate of a handover,
// and with that of the return from one that failed.
func (c *Connection) Cell() *Idle { return c.idle }

// Info returns what the SACCH has told.
func (c *Connection) Info() SACCHInfo { return c.sacch.info }

// Send queues a copy of a message of MM, CC or BCC, and sets its send sequence number.
// Before Established, and once a release has begun, it returns ErrNotConnected.
func (c *Connection) Send(message []byte) error {
	if c.state < dedicated || c.state >= releasing {
		return ErrNotConnected
	}
	if len(message) < 2 {
		return lapdm.ErrMessageSize
	}
	message = slices.Clone(message)
	c.sequence.stamp(message)
	if err := c.link.Send(message); err != nil {
		return err
	}
	c.sequence.advance(message)
	return nil
}

// Sending reports whether a message has yet to be acknowledged by the network's data link.
func (c *Connection) Sending() bool {
	return c.state >= dedicated && c.state < releasing && c.link.Pending() > 0
}

// Abort gives up the connection at MM's request (TS 44.018 clause 3.4.13.3). Messages that wait are
// dropped. Ended follows, with ErrAborted: at once, or when the link has been disconnected.
func (c *Connection) Abort(dst []ConnectionEvent, now time.Duration) []ConnectionEvent {
	c.events = dst
	if c.state < releasing {
		c.release(now, Ending{Err: ErrAborted})
	}
	return c.flush()
}

// Expire appends what follows from the passing of time.
func (c *Connection) Expire(dst []ConnectionEvent, now time.Duration) []ConnectionEvent {
	c.events, c.now = dst, now
	switch {
	case c.state == closed:
	case c.state == accessing:
		c.expireAccess(now)
	case c.waiting:
		if now >= c.deadline {
			c.activate()
		}
	case c.state == requesting:
		c.expireRequest(now)
	case c.state == seizing && now >= c.deadline:
		c.expireSeizure()
	case c.state == releasing && now >= c.deadline:
		c.end(c.ending)
	default:
		for _, e := range c.link.Tick(nil, now) {
			c.linkChanged(e)
		}
		c.expireRelease(now)
	}
	return c.flush()
}

// DCCH takes a block of the SDCCH or FACCH that decoded, and the frame in which it ended.
func (c *Connection) DCCH(dst []ConnectionEvent, now time.Duration, fn burst.FN, block []byte) []ConnectionEvent {
	if !c.onChannel() {
		return dst
	}
	c.events = dst
	switch c.state {
	case requesting:
		c.awaitGrant(now, lapdm.Unpack(block, lapdm.DCCH))
		return c.flush()
	case seizing:
		c.awaitPhysicalInformation(lapdm.Unpack(block, lapdm.DCCH))
		return c.flush()
	}
	for _, e := range c.link.Receive(nil, block) {
		if e.Kind == lapdm.Received || e.Kind == lapdm.ReceivedUnit {
			c.receive(now, fn, e)
		} else {
			c.linkChanged(e)
		}
	}
	return c.flush()
}

// SACCH takes every SACCH block that decoded, with its layer 1 header.
func (c *Connection) SACCH(dst []ConnectionEvent, block []byte) []ConnectionEvent {
	if !c.onChannel() || len(block) != lapdm.BlockSize {
		return dst
	}
	c.events = dst
	isSI6 := c.sacch.received(lapdm.Unpack(block, lapdm.SACCH))
	if isSI6 { // the cell gets its NLN, as from a listener (TS 44.018 clause 3.3.3.3)
		c.tell(c.idle.takeSACCHNLN(nil, c.now, &c.sacch.info, &c.nln))
	}
	if c.state == seizing || c.state == requesting { // the cell may not have heard the mobile yet
		return c.flush()
	}
	frame, _ := lapdm.Parse(block, lapdm.SACCH, lapdm.Network) // the header holds whatever follows it
	before := c.settings
	c.settings.PowerLevel = usablePower(int(frame.L1.PowerLevel), c.band)
	if frame.L1.TimingAdvance <= maxTimingAdvance { // TS 04.04 clause 7.1
		c.settings.TimingAdvance = int(frame.L1.TimingAdvance)
	}
	if c.settings != before {
		c.emit(ConnectionEvent{Kind: TransmitterChanged})
	}
	return c.flush()
}

// SACCHLost counts a SACCH block that did not decode.
func (c *Connection) SACCHLost(dst []ConnectionEvent) []ConnectionEvent {
	c.events = dst
	failed := c.onChannel() && c.sacch.lost(c.cell())
	if failed {
		c.fail(ErrRadioLink)
	}
	return c.flush()
}

// NextDCCH returns the next block for the SDCCH or FACCH. If there is none, ok is false and the block
// is a fill frame, which layer 1 sends unless the channel carries speech.
func (c *Connection) NextDCCH(now time.Duration) (block [lapdm.BlockSize]byte, ok bool) {
	if c.onChannel() {
		block, ok = c.link.NextBlock(now)
		if ok {
			return block, true
		}
	}
	_, _ = lapdm.Frame{}.Append(block[:0], lapdm.DCCH, lapdm.Mobile) // a fill frame is valid
	return block, false
}

func (c *Connection) cell() *Cell { return &c.idle.bcch.cell }

func (c *Connection) onChannel() bool { return c.state != accessing && c.state != closed && !c.waiting }

func (c *Connection) emit(e ConnectionEvent) {
	e.Settings = c.settings
	c.events = append(c.events, e)
}

// tell passes on the events of the cell's call table.
func (c *Connection) tell(events []Event) {
	for _, e := range events {
		c.emit(ConnectionEvent{Kind: Notified, Notification: e})
	}
}

func (c *Connection) flush() (events []ConnectionEvent) {
	events, c.events = c.events, nil
	return events
}

// must takes the link's answer to a request. A link that refuses one has failed.
func (c *Connection) must(err error) {
	if err != nil {
		c.end(Ending{Err: fmt.Errorf("%w: %w", ErrDataLink, err)})
	}
}

func (c *Connection) reply(kind rrcode.MessageType, body ...byte) {
	c.must(c.link.Send(compose(kind, body...)))
}

func (c *Connection) bearer() lapdm.Bearer {
	if c.settings.Channel.Type == FullRate {
		return lapdm.OnFACCH
	}
	return lapdm.OnSDCCH
}
