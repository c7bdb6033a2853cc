package dedicated

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/layer3/uus"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/emit"
	"vbs-ms/internal/ms/event"
	"vbs-ms/rr"
)

// An Order is a broadcast or group call for the handset to make.
type Order struct {
	Request bcc.Request   // without the Station
	Voice   command.Voice // if it is nil, that of the Telephony
}

const (
	// gathering is the wait from CONNECT to the first word, in which listeners read the notification and join.
	gathering = 600 * time.Millisecond
	// seekFor is how long a call that is said to be running is looked for: more than T3206.
	seekFor = 6 * time.Second
)

type stage uint8

const (
	registering stage = iota
	settingUp
	connected
	speaking
	terminating
	seeking // for the running call, after "busy" (TS 03.69 clause 11.3.6)
	over
)

// An origination is the calling subscriber's side of one broadcast call (TS 03.69 clauses 4.2.1 and 11.3.1.1).
// Of a group call it is only the set-up: a talker takes over from there.
type origination struct {
	*subscriber
	*Order
	bcc         *bcc.Mobile
	stage       stage
	since       time.Duration
	err         error
	granted     *rr.Priority // nil until it is connected
	connectedAt time.Duration
	yielded     bool
	talking     bool // a talker has taken over

	hangup event.Hangup
	source *speechSource // nil until there is speech
}

func newOrigination(s *subscriber, order *Order) *origination {
	group, _ := strconv.Atoi(string(order.Request.Group))
	o := &origination{subscriber: s, Order: order, bcc: bcc.NewMobile(0)}
	o.hangup.Call = emit.Call(rr.CallID{Reference: uint32(group)})
	if order.Request.GroupCall {
		o.hangup.Service = event.VGCS
	}
	return o
}

func (o *origination) enter(s stage) {
	o.stage, o.since = s, o.now()
	o.do(Action{Kind: Changed})
}

func (o *origination) isConnected() bool { return o.stage == connected || o.stage == speaking }

func (o *origination) id() rr.CallID { return callID(o.hangup.Call) }

func (o *origination) protocol() mm.Protocol {
	if o.Request.GroupCall {
		return mm.GCC
	}
	return mm.BCC
}

// isOfGroup tells whether a notified call is one of the group that the user has called (TS 03.69 clause 9.1).
func (o *origination) isOfGroup(id rr.CallID) bool {
	if g := o.config.Card.GroupOf(id); g != nil && len(g.ID) > len(o.Request.Group) {
		return false
	}
	_, fits := bcc.Reference(id.Reference).Group([]bcc.GroupID{o.Request.Group})
	return fits && id.Service == o.id().Service
}

// hides tells whether a notified call may be the handset's own. Only CONNECT gives its reference.
func (o *origination) hides(id rr.CallID) bool {
	switch {
	case o.granted != nil:
		return id == o.id()
	case o.stage == registering, o.stage == seeking:
		return false
	case o.connection == nil || o.connection.channel == nil: // SETUP has yet to be sent
		return false
	}
	return o.isOfGroup(id)
}

// priority returns that of the connected call, if it is known. CONNECT need not have it (TS 44.069 clause 9.4.1), and
// the network may give another than was asked for, so the call's own notification counts too.
func (o *origination) priority(notified func(rr.CallID) (rr.Priority, bool)) (p rr.Priority, known bool) {
	p, known = notified(o.id())
	return max(p, *o.granted), known || *o.granted != rr.NoPriority
}

// assumedPriority stands in until the network's is known. If none was asked for, only level 0 and up outrank it.
func (o *origination) assumedPriority() rr.Priority {
	return cmp.Or(rr.Priority(o.Request.Priority), rr.Priority1)
}

// advance does what has become due.
func (o *origination) advance() {
	switch waited := o.now() - o.since; {
	case o.stage == registering && o.Ready():
		o.setUp()
	case o.stage == registering && !o.config.OneCall && waited >= connectWithin:
		o.abandon(errNotRegistered)
	case o.stage == settingUp && waited >= connectWithin:
		o.hangup.Cause = "the network did not connect it"
		o.handle(bcc.AbortRequested)
	case o.stage == connected && waited >= gathering && o.hasSpeechChannel() && o.bcc.Attributes().UplinkAttached:
		o.source = o.newSpeechSource(o.Voice)
		o.enter(speaking)
		o.out.Reach(event.CallJoined)
		o.tell(&event.Speak{Call: o.hangup.Call})
	case o.stage == speaking && o.source.hasFinished(o.now()):
		o.hangUp()
	case o.stage == seeking && o.Hearing:
		o.enter(over)
	case o.stage == seeking && waited >= seekFor:
		o.enter(over)
		o.err = errors.New("the group is busy, but its call cannot be joined in this cell")
	}
}

// participation is that in a call that was connected, and is over.
func (o *origination) participation() Participation {
	p := Participation{Name: o.hangup.Call, Priority: *o.granted, Originator: true, From: o.connectedAt, Until: o.since}
	if o.hangup.Reason == event.Failed {
		p.Ending = uus.RadioFailure
	}
	return p
}

// close leaves the handset free for other calls.
func (o *origination) close() {
	o.do(Action{Kind: Changed})
	if !o.config.OneCall && o.hangup.Reason == "" && o.err != nil {
		verb := command.Call
		if o.Request.GroupCall {
			verb = command.GroupCall
		}
		o.tell(&event.Ignored{Command: command.Command{Verb: verb, Group: o.Request.Group}.String(), Cause: o.err.Error()})
	}
	if o.granted != nil {
		o.do(Action{Kind: Released, Call: o.id()})
	}
	o.do(Action{Kind: Renew})
}

func (o *origination) setUp() {
	request := o.Request
	if card := o.config.Card; o.cell.Foreign(card) {
		if group := card.GroupToCall(request); group == nil || !group.SupraPLMN { // TS 03.69 clause 11.3.1.1.1
			o.abandon(fmt.Errorf("the subscriber is roaming, and group %s is not marked supra_plmn in the SIM", request.Group))
			return
		}
	}
	if card := o.config.Card; card != nil {
		o.group = card.GroupToCall(request)
	}
	id := o.mm.Identity()
	request.Station = bcc.Station{KeySequence: id.CKSN, Classmark2: rr.Classmark2(o.cell.Band), Identity: id.Element()}
	events, err := o.bcc.Originate(nil, o.now(), request)
	if err != nil {
		o.abandon(err)
		return
	}
	if o.config.OneCall {
		o.do(Action{Kind: PassOver})
	}
	o.enter(settingUp)
	o.fromBCC(events)
}

// abandon ends the call if it has not begun.
func (o *origination) abandon(err error) {
	if o.stage == registering {
		o.enter(over)
		o.err = err
	}
}

// hangUp ends the call for everyone, or stops trying to make it.
func (o *origination) hangUp() {
	switch o.stage {
	case registering, seeking:
		o.enter(over)
	case settingUp, connected, speaking:
		o.enter(terminating)
		o.handle(bcc.TerminateRequested)
	}
}

// cutOff tells of the call if the samples have ended in it.
func (o *origination) cutOff() {
	switch o.stage {
	case settingUp, connected, speaking:
		o.hangup.Reason, o.hangup.Cause = event.Failed, errInputEnded.Error()
		o.tellHangup()
	case terminating:
		o.hangup.Reason, o.hangup.Cause = event.Terminated, "the network has not confirmed it"
		o.tellHangup()
	}
}

func (o *origination) tellHangup() {
	o.hangup.Frames = o.source.sent()
	o.tell(new(o.hangup))
}

func (o *origination) handle(in bcc.Input) { o.fromBCC(o.bcc.Handle(nil, o.now(), in)) }

func (o *origination) fromBCC(events []bcc.Event) { postAll(o.outbox, events) }

// toBCC takes an event of BCC's MM connection.
func (o *origination) toBCC(e *mm.Event) {
	switch {
	case e.Kind == mm.Connected:
		o.handle(bcc.Established)
	case e.Kind == mm.Received:
		o.fromBCC(o.bcc.Receive(nil, o.now(), e.Message))
	case o.bcc.State() == bcc.Null:
	case errors.Is(e.Err, mm.ErrReleased):
		o.hangup.Cause = e.Err.Error()
		o.handle(bcc.Released)
	default:
		o.hangup.Cause = fmt.Sprint(e.Err)
		o.handle(bcc.EstablishmentFailed)
		o.handle(bcc.Aborted)
	}
}

func (o *origination) obeyBCC(e *bcc.Event) {
	switch e.Kind {
	case bcc.StateChanged:
		o.changeState(e)
	case bcc.TerminationRejected:
		o.hangup.Cause = "the network keeps the call: " + e.Cause.String()
		o.handle(bcc.ReleaseRequested)
	case bcc.DoEstablish:
		o.fromMM(o.mm.Connect(nil, o.now(), mm.Request{Protocol: o.protocol(), Priority: uint8(e.Priority)}))
	case bcc.DoEstablishImplicitly:
		setup := func(id mm.Identity) []byte { return withIdentity(e.Message, id) }
		o.fromMM(o.mm.Connect(nil, o.now(), mm.Request{Protocol: o.protocol(), Immediate: setup}))
	case bcc.DoConfirmEstablished:
		o.fromMM(o.mm.Confirm(nil, o.now()))
	case bcc.DoSend:
		o.fromMM(o.mm.Send(nil, o.now(), e.Message))
	case bcc.DoRelease:
		o.fromMM(o.mm.Release(nil, o.now(), o.protocol()))
	case bcc.DoAbort:
		o.fromMM(o.mm.Abort(nil, o.now()))
	}
}

// withIdentity returns an IMMEDIATE SETUP with the identity of the latest registration (TS 24.008 clause 4.5.1.1).
func withIdentity(setup []byte, id mm.Identity) []byte {
	m, _ := bcc.Decode(setup) // BCC has made it
	m.Station.KeySequence, m.Station.Identity = id.CKSN, id.Element()
	renewed, err := m.AppendBinary(nil)
	if err != nil {
		return setup // IMMEDIATE SETUP 2 has no room for an IMSI, so the network will refuse the call
	}
	return renewed
}

func (o *origination) changeState(e *bcc.Event) {
	o.hangup.Reference = uint32(e.Reference)
	o.tell(&event.BCC{Call: o.hangup.Call, From: event.BCCState(e.From), To: event.BCCState(e.To)})
	if e.To == bcc.Active && o.stage == settingUp && o.Request.GroupCall {
		o.talking = true
		o.post(groupCallConnected{o, rr.Priority(e.Priority)})
		o.enter(over)
	} else if e.To == bcc.Active && o.stage == settingUp {
		o.out.Summary.Calls++
		o.granted, o.connectedAt = new(rr.Priority(e.Priority)), o.now()
		o.enter(connected)
	}
	if e.To == bcc.Null {
		o.ended(e)
	}
}

// ended tells how the call has ended, given BCC's return to U0.
func (o *origination) ended(e *bcc.Event) {
	byNetwork := e.Input == bcc.TerminationReceived
	if byNetwork {
		o.hangup.Cause = e.Cause.String()
	} else if e.Input == bcc.EstablishTimeout || e.Input == bcc.TerminateTimeout {
		o.hangup.Cause = "the network did not answer"
	}
	if o.Request.Immediate && o.stage == settingUp && e.Input == bcc.Released {
		o.hangup.Cause += "; it may not support the immediate set-up"
	}
	// If the termination has not got through, nobody may have heard what was said.
	unconfirmed := e.Input == bcc.Aborted || e.Input == bcc.TerminateTimeout
	next := over
	switch {
	case o.yielded:
		o.hangup.Reason, o.hangup.Cause = event.Yielded, ""
	case o.stage == terminating && (!unconfirmed || o.source.sent() == 0):
		o.hangup.Reason = event.Terminated
	case o.stage == settingUp && byNetwork && e.Cause == bcc.CauseBusy:
		o.hangup.Reason, next = event.InProgress, seeking
	case o.stage == settingUp && byNetwork:
		o.hangup.Reason, o.err = event.Refused, fmt.Errorf("the network refused the call: %s", o.hangup.Cause)
	case o.stage != settingUp && (byNetwork || e.Input == bcc.Released):
		o.hangup.Reason = event.Ended
	default:
		o.hangup.Reason, o.err = event.Failed, fmt.Errorf("the call failed: %s", o.hangup.Cause)
	}
	o.tellHangup()
	o.enter(next)
	if next == seeking {
		o.do(Action{Kind: Renew})
	}
}
