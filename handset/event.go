package handset

import (
	"math"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/internal/ms/event"
)

// An Event is a *[Cell], *[Notification], *[Skip], *[Join], *[Speech], *[Leave], *[Ignored] or *[Warning].
// Later versions may add kinds, so pass over those that you do not know. Any but a Speech may be kept.
type Event interface {
	When() Stamp
}

// A Stamp says when an event happened.
type Stamp struct {
	At time.Duration // since the first sample; it stands still while a radio is away
	// Time is the real time, in UTC. It is zero unless the source of [Handset.Run] is [hw.Dated] and knows it.
	Time time.Time
}

// When returns s. Every event has this method, since it embeds a Stamp.
func (s Stamp) When() Stamp { return s }

// A Call names the call that an event is about. It can be compared, and be the key of a map: calls of different
// networks that run at once under one reference are unequal.
type Call struct {
	Reference bcc.Reference
	VGCS      bool // it is a group call, not a broadcast call
	twin      int
}

// Cell tells of the serving cell: when it has been read, when another takes its place, and when more is learned of it.
// So it may repeat itself. With [Config.All] it tells instead of each cell that is received.
type Cell struct {
	Stamp
	ARFCN    burst.ARFCN // of its beacon
	HasARFCN bool        // false if the centre of the samples is unknown
	BSIC     burst.BSIC
	MCC, MNC string
	LAC, CI  int
}

// Notification tells of a call in the cell, whether it is wanted or not.
type Notification struct {
	Stamp
	Call     Call
	Priority bcc.Priority
}

// Skip tells that a notified call is not joined, at least for now.
type Skip struct {
	Stamp
	Call Call
	// Reason is as in the program's JSON event "skip" (docs/events.md), such as "other-group", "busy", "ciphered"
	// or "out-of-band".
	Reason string
}

// Join tells that a call is being received. Its Speech follows until Leave, across any change of cell.
type Join struct {
	Stamp
	Call     Call
	Priority bcc.Priority
}

// Speech is the next 20 ms of a joined call. One comes for every 20 ms, whatever was received. Those that were sent
// before the handset joined come all at once.
//
// The event and its PCM are reused, so copy what you want to keep beyond the Handler's return.
type Speech struct {
	Stamp
	Call Call
	// PCM is 160 samples at 8 kHz. It is empty if the handset has no decoder for the call's codec.
	PCM []int16
	// Good tells that the frame was received. Otherwise the PCM conceals its loss, or is comfort noise or silence.
	Good bool
}

// Leave ends what Join began.
type Leave struct {
	Stamp
	Call Call
	// Reason is as in the program's JSON event "leave" (docs/events.md), such as "released", "link-failure",
	// "deselected" or "end-of-input".
	Reason     string
	Frames     int // of good speech
	LostFrames int // of speech that was sent, as far as can be told, but not received
}

// Ignored tells that a command could not be carried out.
type Ignored struct {
	Stamp
	Command string
	Cause   string // for people; the words may change
}

// Warning tells of trouble that does not end the stream, such as a radio that drops samples.
type Warning struct {
	Stamp
	Text string // for people; the words may change
}

// publish gives the Handler the public form of an internal event, if it has one. The types are apart so that
// the internal ones stay free to change.
func (h *Handset) publish(internal event.Event) {
	stamp, handle := stampOf(internal.When()), h.config.Handler
	switch e := internal.(type) {
	case *event.Speech:
		h.speech = Speech{Stamp: stamp, Call: callOf(e.Call), Good: e.Frame.Good}
		if e.Frame.Codec.Audible() {
			h.pcm = e.PCM // the Handler may write to its copy
			h.speech.PCM = h.pcm[:]
		}
		handle(&h.speech)
	case *event.Cell:
		cell := &Cell{Stamp: stamp, BSIC: e.BSIC, MCC: e.MCC, MNC: e.MNC, LAC: e.LAC, CI: e.CI}
		if e.ARFCN != nil {
			cell.ARFCN, cell.HasARFCN = *e.ARFCN, true
		}
		handle(cell)
	case *event.Notification:
		handle(&Notification{stamp, callOf(e.Call), bcc.Priority(e.Priority)})
	case *event.Skip:
		handle(&Skip{stamp, callOf(e.Call), string(e.Reason)})
	case *event.Join:
		handle(&Join{stamp, callOf(e.Call), bcc.Priority(e.Priority)})
	case *event.Leave:
		handle(&Leave{stamp, callOf(e.Call), string(e.Reason), e.Frames, e.LostFrames})
	case *event.Ignored:
		handle(&Ignored{stamp, e.Command, e.Cause})
	}
}

func (h *Handset) warn(text string) {
	now := event.Stamp{Seconds: h.ms.Seconds()}
	h.clock.Date(&now)
	h.config.Handler(&Warning{stampOf(&now), text})
}

func stampOf(s *event.Stamp) Stamp {
	return Stamp{time.Duration(math.Round(s.Seconds * float64(time.Second))), s.Time.Time}
}

func callOf(c event.Call) Call {
	return Call{bcc.Reference(c.Reference), c.Service == event.VGCS, c.Twin}
}
