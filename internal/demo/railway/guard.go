package railway

import (
	"fmt"
	"time"

	"vbs-ms/audio/gsmfr"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/ms/sim"
)

// The guard calls once in each lap, and hangs up some time later. These are seconds.
const guardCallsAt, guardCallsFor = 60, 30

// The guard answers calls, replies to user data and in the crew's group call, and now and then calls the driver.
type guard struct {
	handset *ms.Handset
	replies []command.Command // the handset takes none while it tells an event

	inCall    bool
	addressed bool // the driver has the uplink of the group call
	nextCall  float64
	hangUpAt  float64 // 0 unless the call is the guard's
}

func newGuard(r *Radio) (*guard, error) {
	card, err := newCard(Guard, sim.Group{ID: "200", Active: true})
	if err != nil {
		return nil, err
	}
	identity, err := card.Subscriber()
	if err != nil {
		return nil, err
	}
	g, s := &guard{nextCall: guardCallsAt}, r.Settings()
	g.handset, err = ms.New(ms.Config{
		Format: s.Format, Rate: s.Rate, Centre: s.Centre, Transmitter: r, Card: card,
		Subscription: &ms.Subscription{MM: identity, Store: func(mm.Stored) {}, MayTransmit: card.MayTransmit},
		Telephony:    command.Telephony{Answering: command.Automatic, Ring: 2 * time.Second, Voice: recite, TalkLimit: 4 * time.Second},
	}, g.notice)
	return g, err
}

// recite reads the notice again and again, with a pause.
func recite() command.Voice {
	const size, pauseFrames = len(gsmfr.Frame{}), 250
	var decoder gsmfr.Decoder
	at := 0
	return func(pcm *[gsmfr.FrameSamples]int16) bool {
		clear(pcm[:])
		if at < len(notice) {
			decoder.Decode(pcm, (*gsmfr.Frame)(notice[at:]))
		}
		at = (at + size) % (len(notice) + pauseFrames*size)
		return true
	}
}

func (g *guard) notice(e event.Event) {
	switch e := e.(type) {
	case *event.Dial, *event.Incoming:
		g.inCall = true
	case *event.Clear:
		g.inCall, g.hangUpAt = false, 0
	case *event.Uplink:
		if g.addressed && e.State == event.UplinkFree {
			g.replies = append(g.replies, command.Command{Verb: command.Talk})
		}
		g.addressed = e.State == event.UplinkBusy
	case *event.Leave:
		g.addressed = false
	case *event.UUS:
		reply := fmt.Sprintf("Received %d bytes", len(e.Hex)/2)
		if e.Text != nil {
			reply = "Understood: " + *e.Text
		}
		g.replies = append(g.replies, send(reply[:min(len(reply), cc.MaxUserData)]))
	}
}

func send(text string) command.Command {
	return command.Command{Verb: command.Send, Data: &command.Data{IA5: true, Bytes: []byte(text)}}
}

func (g *guard) hear(samples []byte) {
	_, _ = g.handset.Write(samples)
	for ; len(g.replies) > 0; g.replies = g.replies[1:] {
		if g.inCall || g.replies[0].Verb == command.Talk {
			g.handset.Command(g.replies[0])
		}
	}
	switch now := g.handset.Seconds(); {
	case now >= g.nextCall:
		g.nextCall += lap
		if !g.inCall {
			g.hangUpAt = now + guardCallsFor
			g.handset.Command(send("Doors closed, ready to leave"))
			g.handset.Command(command.Command{Verb: command.Dial, Number: Driver})
		}
	case g.hangUpAt != 0 && now >= g.hangUpAt:
		g.hangUpAt = 0
		g.handset.Command(command.Command{Verb: command.Hangup})
	}
}
