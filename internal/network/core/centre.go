package core

import (
	"errors"
	"fmt"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/uus"
)

// isConfirmation tells whether a SETUP has the railways' form of acknowledgement for the centre, which answers that with
// RELEASE COMPLETE and so without CALL PROCEEDING (ETSI TS 102 610 clause 5.3).
func (c *Core) isConfirmation(setup *cc.Message) bool {
	_, err := uus.ParseConfirmation(setup.UserUser)
	return setup.Called.Digits == c.centre.Number && !errors.Is(err, uus.ErrNoConfirmation)
}

// acknowledge lets the acknowledgement centre take the called mobile's place (clause 4.2.5). It clears the call at
// once, so that needs no traffic channel.
func (v *conversation) acknowledge() {
	s, name := v.calling().subscriber, "centre-"+v.centre.Number
	who := []Field{{"number", s.Number}, {"imsi", s.IMSI}}
	s.acknowledgements++
	if s.acknowledgements <= v.centre.FailFirst {
		v.traceLocal(name, "ATTEMPT FAILED", append(who, Field{"attempt", s.acknowledgements})...)
		v.fail(cc.TemporaryFailure)
		return
	}

	offer := v.relay.Offer(nil, uus.Subscriber{Screening: 1})[0].Message // with a screening indicator, that is the SETUP
	centre := uus.NewParty([3]uus.Need{}, [3]uus.Stance{uus.Accept, uus.Reject, uus.Reject})
	centre.Receive(nil, v.now, &offer)
	answer := cc.Message{Type: cc.Disconnect, Cause: cc.NormalClearing}
	reply, title, fields := judge(offer.UserUser, v.centre.Answer(s.acknowledgements))
	if offer.UserUser != nil && centre.Fill(&answer, &reply) == nil {
		v.traceLocal(name, title, append(who, fields...)...)
	} else {
		v.traceLocal(name, "CALL WITHOUT DATA", who...)
		answer.Cause = cc.CallRejected
	}
	v.obey(v.relay.Receive(nil, v.now, uus.Called, &answer))
}

// judge returns the centre's reply to user data, which gets the planned answer unless it is faulty, and what to trace.
func judge(value []byte, planned uus.Answer) (reply uus.Data, title string, fields []Field) {
	c, err := uus.ParseConfirmation(value)
	switch {
	case err == nil:
		return planned.Data(), "CONFIRMATION", []Field{
			{"functional_number", c.FunctionalNumber}, {"reference", c.Reference}, {"originator", c.Originator},
			{"priority", bcc.Priority(c.Priority).String()}, {"ending", fmt.Sprintf("%02x", c.Ending)}, {"answer", planned.String()},
			{"duration", c.Duration.Seconds()}, {"since", c.Since.Seconds()},
		}
	case !errors.Is(err, uus.ErrNoConfirmation):
		return uus.NACK2.Data(), "FAULTY CONFIRMATION", append(userData(value), Field{"reason", err.Error()})
	case planned != uus.ACK:
		return planned.Data(), "ACKNOWLEDGEMENT", append(userData(value), Field{"answer", planned.String()})
	}
	return uus.Data{Protocol: uus.IA5, Bytes: []byte("OK")}, "ACKNOWLEDGEMENT", userData(value)
}
