package sip

import (
	"time"

	"github.com/emiago/sipgo/sip"

	"vbs-ms/internal/network/dispatch"
)

const (
	frameTime = 20 * time.Millisecond
	// Silence does not show that a telephone has died, since it may only be listening. So it is polled.
	probeInterval = 30 * time.Second
	probeTime     = 16 * time.Second
)

// An acceptance is our 200 to an INVITE, which is repeated until the ACK (RFC 3261 clause 13.3.1.4).
type acceptance struct {
	res         *sip.Response
	tx          sip.ServerTransaction
	offers      bool // so the ACK brings the answer
	first, next time.Time
}

// accept answers an INVITE, and reports whether the call goes on.
func (l *line) accept(invite *sip.Request, tx sip.ServerTransaction, description []byte) bool {
	res := response(invite, sip.StatusOK)
	res.To().Params.Add("tag", l.tag)
	l.attach(res, description)
	if tx.Respond(res) != nil {
		l.end(dispatch.Normal, "the telephone gave up")
		return false
	}
	now := time.Now()
	l.acceptance = &acceptance{res, tx, len(invite.Body()) == 0, now, now.Add(sip.T1)}
	return true
}

// talk serves a connected call until it ends.
func (l *line) talk() {
	l.gateway.logf("line %d: connected", l.id)
	frames, probes := time.NewTicker(frameTime), time.NewTicker(probeInterval)
	defer frames.Stop()
	defer probes.Stop()
	dead := make(chan struct{}, 1)
	for played := time.Now(); !l.ended; {
		var acks <-chan *sip.Request // those that wrongly have the INVITE's branch
		if l.acceptance != nil {
			acks = l.acceptance.tx.Acks()
		}
		select {
		case frame := <-l.sound:
			l.stream.send(&frame, time.Now())
		case packet := <-l.stream.packets:
			if key, pressed := l.stream.receive(packet); pressed {
				l.gateway.post(l, dispatch.Digit{Line: l.id, Key: key})
			}
		case now := <-frames.C:
			// A ticker drops the ticks that a busy machine misses.
			for ; now.Sub(played) > frameTime/2; played = played.Add(frameTime) {
				l.play()
			}
			l.repeatAcceptance(now)
		case ack := <-acks:
			l.acknowledged(ack)
		case r := <-l.requests:
			l.serve(r.Request, r.tx)
			close(r.served)
			if r.Method == sip.BYE {
				return
			}
		case <-probes.C:
			probe := l.request(sip.OPTIONS)
			l.gateway.running.Go(func() {
				if !l.ask(probe, probeTime) {
					offer(dead, struct{}{})
				}
			})
		case <-dead:
			l.end(dispatch.Unavailable, "the telephone no longer responds")
		case cause := <-l.hungUp:
			l.end(cause, "the network hung up")
		}
	}
	l.bye()
}

func (l *line) play() {
	for _, frame := range l.stream.due() {
		l.gateway.post(l, dispatch.Sound{Line: l.id, Frame: frame})
	}
}

func (l *line) repeatAcceptance(now time.Time) {
	switch a := l.acceptance; {
	case a == nil || now.Before(a.next):
	case now.Sub(a.first) > 64*sip.T1:
		l.end(dispatch.Unavailable, "the telephone never confirmed the call")
	default:
		reply(a.tx, a.res)
		a.next = now.Add(min(now.Sub(a.first)+sip.T1, sip.T2))
	}
}

func (l *line) acknowledged(ack *sip.Request) {
	a := l.acceptance
	if a == nil || ack.CSeq().SeqNo != a.res.CSeq().SeqNo {
		return
	}
	l.acceptance = nil
	if !a.offers {
		return
	}
	if err := l.stream.agree(ack.Body(), false); err != nil {
		l.end(dispatch.Unavailable, err.Error())
	}
}

// serve takes a request within the call.
func (l *line) serve(req *sip.Request, tx sip.ServerTransaction) {
	switch req.Method {
	case sip.ACK:
		l.acknowledged(req)
	case sip.BYE:
		reply(tx, response(req, sip.StatusOK))
		l.end(dispatch.Normal, "the telephone hung up")
	case sip.INFO:
		status := sip.StatusUnsupportedMediaType
		if key, ok := infoKey(req.Body()); ok {
			l.gateway.post(l, dispatch.Digit{Line: l.id, Key: key})
			status = sip.StatusOK
		} else if len(req.Body()) == 0 {
			status = sip.StatusOK
		}
		reply(tx, response(req, status))
	case sip.INVITE: // hold, or another codec or port
		if description, err := l.describe(req.Body()); err == nil {
			l.accept(req, tx, description)
		} else {
			reply(tx, response(req, sip.StatusNotAcceptableHere))
		}
	default:
		reply(tx, capabilities(req))
	}
}
