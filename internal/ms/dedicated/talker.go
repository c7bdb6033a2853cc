package dedicated

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
	"vbs-ms/rr"
)

const (
	// readyWithin bounds a request's wait for the end of another transaction, such as a location updating.
	readyWithin = 5 * time.Second
	// parametersWithin bounds the wait for the SET PARAMETER that lets the originator ask for termination.
	parametersWithin = 2 * time.Second
)

// A talker is one turn on the uplink of a group call, from the request to the release (TS 03.68 clause 11.3.7).
// The originator's first turn begins on the connection of its set-up.
type talker struct {
	*subscriber
	name     event.Call
	priority rr.Priority // as CONNECT gave it
	assumed  rr.Priority // if it did not, until the call is notified
	gcc      *bcc.Mobile
	own      *groupCall // nil in another's call
	first    bool

	since   time.Duration // in GCC's state
	joined  bool          // the call has been heard in this turn
	granted bool          // Over has yet to be told
	done    bool
	kept    string // why the network has refused to end the call, if it has

	voice  command.Voice // if it is nil, that of the Telephony
	source *speechSource // nil until there is speech
}

// A gccEvent is one that a talker's entity has given.
type gccEvent struct {
	bcc.Event
	of *talker
}

func callID(name event.Call) rr.CallID {
	return rr.CallID{Reference: name.Reference, Service: rr.Service(name.Service)}
}

func (s *subscriber) hears(name event.Call) bool {
	return s.Stream != nil && callID(s.Stream.Name()) == callID(name)
}

func (t *talker) fromGCC(events []bcc.Event) {
	for _, e := range events {
		t.post(gccEvent{e, t})
	}
}

func (t *talker) handle(in bcc.Input) { t.fromGCC(t.gcc.Handle(nil, t.now(), in)) }

func (t *talker) hasUplink() bool { return t.gcc.State() == bcc.Active || t.gcc.State() == bcc.Talking }

// startsCall tells whether there is a talker, who has the uplink of a new call that is not yet heard.
func (t *talker) startsCall() bool { return t != nil && t.granted && !t.joined }

// isHeard tells whether the user's speech is to be sent.
func (t *talker) isHeard() bool { return t.granted && t.gcc.Attributes().UplinkAttached }

// advance does what has become due.
func (t *talker) advance() {
	hears, waited, terminating := t.hears(t.name), t.now()-t.since, t.own != nil && t.own.terminating
	t.joined = t.joined || hears
	// Listeners need time to join a new call. Later, the network's answers to the new link would take the place of speech.
	firstWord := throughConnection
	if t.first {
		firstWord = gathering
	}
	switch waiting := t.gcc.State() == bcc.Receiving; {
	case t.done:
	case t.joined && !hears && t.gcc.State() != bcc.TerminationRequested:
		t.giveBack(event.CallLeft)
	case waiting && t.Ready():
		t.group = t.config.Card.GroupOf(callID(t.name))
		t.handle(bcc.TalkRequested)
	case waiting && waited >= readyWithin:
		t.reject(errNotRegistered)
	case !t.hasUplink():
	case terminating && t.gcc.Attributes().Originator:
		t.endTurn(event.OverByUser)
		t.handle(bcc.TerminateRequested)
	case terminating && waited >= parametersWithin:
		t.giveBack(event.OverByUser)
	case waited >= cmp.Or(t.config.Telephony.TalkLimit, command.DefaultTalkLimit)+firstWord:
		t.giveBack(event.TimeLimit)
	case terminating:
	case t.source == nil && waited >= firstWord && t.hasSpeechChannel() && t.isHeard():
		t.source = t.newSpeechSource(t.voice)
		t.tell(&event.Speak{Call: t.name})
	case t.source != nil && t.source.hasFinished(t.now()):
		t.giveBack(event.AllSaid)
	}
}

// giveBack ends the turn, or withdraws the request for one.
func (t *talker) giveBack(reason event.OverReason) {
	t.endTurn(reason)
	t.done = t.done || t.gcc.State() == bcc.Receiving
	t.handle(bcc.ListenRequested)
}

func (t *talker) grant() {
	t.granted = true
	t.tell(&event.Uplink{Call: t.name, State: event.UplinkGranted})
}

func (t *talker) reject(err error) {
	t.done = true
	t.tell(&event.Uplink{Call: t.name, State: event.UplinkRejected, Cause: strings.TrimPrefix(err.Error(), "rr: ")})
}

// endTurn stops the user's speech, and says why unless that has been said.
func (t *talker) endTurn(reason event.OverReason) {
	if !t.granted {
		return
	}
	t.granted = false
	t.tell(&event.Over{Call: t.name, Reason: reason, Frames: t.source.sent()})
	if t.own != nil {
		t.own.hangup.Frames += t.source.sent()
	}
}

// toGCC takes an event of GCC's MM connection.
func (t *talker) toGCC(e *mm.Event) {
	switch {
	case e.Kind == mm.Connected:
		t.handle(bcc.UplinkGranted)
	case e.Kind == mm.Received:
		t.fromGCC(t.gcc.Receive(nil, t.now(), e.Message))
	case t.gcc.State() == bcc.UplinkRequested:
		t.reject(cmp.Or(t.ending.Err, e.Err))
		t.handle(bcc.UplinkGone)
	case errors.Is(e.Err, mm.ErrReleased):
		t.endTurn(event.UplinkTaken)
		t.handle(bcc.UplinkGone)
	default:
		t.endTurn(event.UplinkFailed)
		t.handle(bcc.UplinkGone)
	}
}

func (t *talker) obeyGCC(e *bcc.Event) {
	switch c := t.connection; e.Kind {
	case bcc.StateChanged:
		t.changeState(e)
	case bcc.TerminationRejected:
		t.kept = "the network keeps the call: " + e.Cause.String()
		t.giveBack(event.OverByUser)
	case bcc.DoRequestUplink:
		t.ending = rr.Ending{}
		t.fromMM(t.mm.Connect(nil, t.now(), mm.Request{Protocol: mm.GCC, Uplink: true}))
	case bcc.DoReleaseUplink:
		if c != nil && (t.first || c.talking) {
			c.fromRR(c.rr.ReleaseUplink(nil, t.now()))
		} else {
			t.fromMM(t.mm.Release(nil, t.now(), mm.GCC))
			t.handle(bcc.UplinkGone)
		}
	case bcc.DoSend:
		t.fromMM(t.mm.Send(nil, t.now(), e.Message))
	case bcc.DoRelease:
		t.fromMM(t.mm.Release(nil, t.now(), mm.GCC))
	case bcc.DoAbort:
		t.fromMM(t.mm.Abort(nil, t.now()))
	}
}

func (t *talker) changeState(e *bcc.Event) {
	t.since = t.now()
	t.tell(&event.BCC{Call: t.name, From: event.BCCState(e.From), To: event.BCCState(e.To)})
	switch {
	case e.Input == bcc.UplinkGranted:
		t.grant()
	case e.To == bcc.Receiving || e.To == bcc.Null:
		t.endTurn(event.CallLeft)
		t.done = true
	}
	// The release of the channel may overtake the TERMINATION.
	switch asked := e.From == bcc.TerminationRequested; {
	case t.own == nil:
	case e.Input == bcc.TerminationReceived && !asked:
		t.own.hangup.Reason, t.own.hangup.Cause = event.Ended, e.Cause.String()
	case asked && (e.Input == bcc.TerminationReceived || e.Input == bcc.UplinkGone && t.ending.Err == nil):
		t.own.hangup.Reason = event.Terminated
	}
}

// requestUplink begins a connection on the channel that is heard, which need not be the serving cell's.
func (s *subscriber) requestUplink(c *connection, config rr.Config) (err error) {
	if s.Stream == nil {
		return errNoGroupCall
	}
	c.cell, c.talking = s.Stream.Offer().Cell, true
	if err := s.admit(c.cell); err != nil {
		return err
	}
	// A TMSI means something only in its own location area (TS 24.008 clause 4.3.1).
	config.Band, config.HasTMSI = c.cell.Band, config.HasTMSI && c.cell.Info.Identity.LAC == s.told.LAI.LAC
	c.rr, err = s.Stream.RR().RequestUplink(s.now(), config)
	return err
}

// groupKey returns one of the keys of the group that is called or talked to.
func (s *subscriber) groupKey(number int) (cipher rr.Cipher, ok bool) {
	if s.group != nil {
		cipher.Algorithm, cipher.Key, ok = s.group.Key(number)
	}
	return cipher, ok
}
