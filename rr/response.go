package rr

import (
	"fmt"
	"time"

	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
)

// Respond begins a connection with a NOTIFICATION RESPONSE, for a call that was notified without a channel
// (TS 44.018 clause 9.1.21d). Ending.GroupChannel then says where to listen. It fails as Connect does.
func (i *Idle) Respond(now time.Duration, config Config, call Call) (*Connection, error) {
	response, err := config.response(rrcode.NotificationResponse, config.HasTMSI, call)
	if err != nil {
		return nil, fmt.Errorf("rr: %w", err)
	}
	return i.connect(now, config, OtherProcedure.cause(i.bcch.cell.NECI), response)
}

// response returns a PAGING RESPONSE, or the NOTIFICATION RESPONSE or TALKER INDICATION for a call. The last names
// the mobile's key only if the call is ciphered (TS 44.018 clause 9.1.44).
func (c *Config) response(kind rrcode.MessageType, byTMSI bool, call Call) ([]byte, error) {
	m := rrcode.Response{KeySequence: l3.KeySequence(c.KeySequence & 7), Classmark: Classmark2(c.Band), Identity: c.identity(byTMSI)}
	m.Call = rrcode.CallReference{
		Reference: int(call.Reference), Service: int(call.Service), Acknowledge: call.Acknowledge, Priority: int(call.Priority), Key: call.Key,
	}
	w := rrcode.Start(nil, kind)
	coder := new(l3.Writing(&w))
	if kind == rrcode.NotificationResponse { // the grammar would only say "reference" and "key"
		coder.Require(call.Reference < 1<<27, "the call reference is %d, and must be from 0 to %d", call.Reference, 1<<27-1)
		coder.Require(call.Key >= 0 && call.Key <= 15, "the key number is %d, and must be from 0 to 15", call.Key)
	}
	m.Code(coder, kind)
	if coder.Optional(rrcode.IEKeySequence, kind == rrcode.TalkerIndication && call.Key != 0) {
		m.KeySequence.Code(coder)
	}
	return w.Bytes()
}
