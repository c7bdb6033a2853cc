package core

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/network/bssap"
)

// The network's side of Mobility Management. A clause number in this file is of TS 24.008.

// answerLimit is T3250, T3260 and T3270 (table 11.2). It also bounds the wait for ciphering.
const answerLimit = 12 * time.Second

// A phase is a state of the network (clause 4.1.2.3).
type phase uint8

const (
	unopened phase = iota
	identifying
	authenticating
	ciphering
	reallocating
	inService
)

// mobility is the MM of one connection.
type mobility struct {
	phase    phase
	answer   timer       // runs while the phase waits for the mobile
	request  mm.Message  // zero after a paging response or an immediate set-up
	identity l3.Identity // the latest that the mobile has given

	vector         mm.Vector
	resynchronised bool
	newArea        mm.LAI // what a location updating gives
	newTMSI        uint32
}

var opened = []phase{identifying, authenticating, ciphering, reallocating, inService}

// mmHandlers says where each message from the mobile is expected, and what follows from it.
var mmHandlers = map[byte]struct {
	phases  []phase
	receive func(*connection, mm.Message)
}{
	mm.UpdatingRequest:        {[]phase{unopened}, (*connection).requested},
	mm.ServiceRequest:         {[]phase{unopened, inService}, (*connection).requested},
	mm.DetachIndication:       {append([]phase{unopened}, opened...), (*connection).detached},
	mm.IdentityResponse:       {[]phase{identifying}, (*connection).identified},
	mm.AuthenticationResponse: {[]phase{authenticating}, (*connection).responded},
	mm.AuthenticationFailure:  {[]phase{authenticating}, (*connection).challengeRefused},
	mm.ReallocationComplete:   {[]phase{reallocating}, (*connection).reallocated},
	mm.ServiceAbort:           {opened, (*connection).withdrawn},
}

// receiveMM makes the checks of clause 8 in their order, and then acts on a message.
func (c *connection) receiveMM(data []byte) {
	message, ok := mm.Decode(data)
	switch h, known := mmHandlers[message.Type]; {
	case !known:
		c.complain(message, mm.UnknownMessageType)
	case !slices.Contains(h.phases, c.phase):
		c.complain(message, mm.WrongState)
	case ok:
		h.receive(c, message)
	default:
		c.complain(message, mm.InvalidMandatory)
	}
}

func (c *connection) complain(of mm.Message, cause mm.Cause) {
	switch {
	case cause == mm.InvalidMandatory && (of.Type == mm.UpdatingRequest || of.Type == mm.ServiceRequest): // clauses 4.4.4.10 and 4.5.1.2
		c.refuse(of, cause)
	case c.phase == unopened:
		c.release(fmt.Errorf("the first message opens no connection: %w", cause))
	case of.Type != mm.Status: // two entities must not answer each other's MM STATUS for ever
		c.sendMM(mm.Message{Type: mm.Status, Cause: cause})
	}
}

func (c *connection) sendMM(message mm.Message) { c.send(message.Encode()) }

// await enters a phase that waits for the mobile.
func (c *connection) await(p phase) { c.phase, c.answer = p, c.msc.after(answerLimit) }

// release ends the connection, and traces why unless all went well.
func (c *connection) release(why error) {
	if why != nil {
		c.msc.traceLocal(c.msc.name, "MOBILE NOT SERVED", Field{"connection", c.id}, Field{"reason", why.Error()})
	}
	c.clear()
	c.caller.leave(bcc.CauseNormalClearing)
}

// refuse rejects a request (clauses 4.4.4.7 and 4.5.1.1). The connection ends, unless an earlier one was granted.
func (c *connection) refuse(request mm.Message, cause mm.Cause) {
	if request.Type == mm.UpdatingRequest {
		c.sendMM(mm.Message{Type: mm.UpdatingReject, Cause: cause})
	} else if request.Type == mm.ServiceRequest || c.immediate != nil {
		c.sendMM(mm.Message{Type: mm.ServiceReject, Cause: cause})
	}
	if c.phase != inService {
		c.release(cause)
	}
}

// subscriberIn returns the IMSI or TMSI in an element, or false if it holds neither.
func subscriberIn(element []byte) (l3.Identity, bool) {
	id, ok := l3.ParseIdentity(element)
	return id, ok && (id.Type == l3.IMSI || id.Type == l3.TMSI)
}

// requested takes LOCATION UPDATING REQUEST or CM SERVICE REQUEST. A connection serves one request in its life.
func (c *connection) requested(request mm.Message) {
	id, named := subscriberIn(request.Identity)
	_, served := request.Protocol()
	switch calling := request.Type == mm.ServiceRequest; {
	case !named || calling && len(request.Classmark2) != len(l3.Classmark2{}):
		c.refuse(request, mm.InvalidMandatory)
	case c.admitted || calling && !served:
		c.refuse(request, mm.ServiceNotSupported)
	default:
		c.request = request
		c.decide(id)
	}
}

// decide is the VLR's answer to a mobile that has named itself.
func (c *connection) decide(id l3.Identity) {
	m := c.msc
	dialogue, unknown := "PROCESS ACCESS REQUEST", mm.UnknownInVLR
	if c.request.Type == mm.UpdatingRequest {
		dialogue, unknown = "UPDATE LOCATION AREA", mm.UnknownInHLR
	}
	who := Field{"imsi", id.Digits}
	if id.Digits == "" {
		who = Field{"tmsi", fmt.Sprintf("%08x", id.TMSI)}
	}
	m.noteAs(m.name, m.vlr.name, dialogue, who)
	c.identity, c.subscriber = id, m.identify(id)
	switch {
	case c.subscriber != nil:
		c.authenticate()
	case id.Digits == "":
		c.askForIMSI()
	default:
		c.refuse(c.request, unknown)
	}
}

// Clause 4.3.3.1.
func (c *connection) askForIMSI() {
	c.await(identifying)
	c.sendMM(mm.Message{Type: mm.IdentityRequest, Asked: int(l3.IMSI)})
}

// Clause 4.3.3.2.
func (c *connection) identified(response mm.Message) {
	if id, ok := l3.ParseIdentity(response.Identity); ok && id.Type == l3.IMSI {
		c.decide(id)
	} else {
		c.complain(response, mm.InvalidMandatory)
	}
}

// authenticate challenges on every connection: a TMSI and a key from an earlier run may name someone else now.
func (c *connection) authenticate() {
	m := c.msc
	c.vector = m.hlr.challenge(c.subscriber)
	if c.request.Type == mm.UpdatingRequest {
		c.newArea, c.newTMSI = m.areas[c.cell], m.newTMSI()
	}
	c.await(authenticating)
	c.sendMM(mm.Message{Type: mm.AuthenticationRequest, CKSN: c.subscriber.cksn, RAND: c.vector.RAND[:], AUTN: c.vector.AUTN})
}

// Clause 4.3.2.4. The start of ciphering stands for CM SERVICE ACCEPT (clause 4.5.1.1).
func (c *connection) responded(response mm.Message) {
	switch m := c.msc; {
	case subtle.ConstantTimeCompare(slices.Concat(response.SRES, response.RestOfRES), c.vector.XRES) == 0:
		c.failAuthentication(errors.New("the mobile's response to the challenge is wrong"))
	case m.config.Cipher != 0:
		c.await(ciphering)
		m.toCell(c.cell, bssap.Cipher{Connection: c.id, Algorithm: m.config.Cipher, Key: c.vector.Kc})
	case c.request.Type == mm.ServiceRequest:
		c.sendMM(mm.Message{Type: mm.ServiceAccept})
		c.accept()
	default:
		c.accept()
	}
}

// Clause 4.3.2.6 c and d. A SIM that refuses the sequence number gets one more challenge, with a higher one.
func (c *connection) challengeRefused(failure mm.Message) {
	const autsSize = 14
	if failure.Cause != mm.SynchFailure || len(failure.AUTS) != autsSize || c.resynchronised {
		c.failAuthentication(fmt.Errorf("the mobile refused the challenge: %w", failure.Cause))
		return
	}
	sqn, ok := c.subscriber.centre.Resynchronise(c.vector.RAND, failure.AUTS)
	if !ok {
		c.refuse(c.request, mm.IllegalMS)
		return
	}
	c.subscriber.sqn, c.resynchronised = sqn, true
	c.authenticate()
}

// failAuthentication asks for the IMSI if only a TMSI is known, since that may be another subscriber's.
// Otherwise it rejects the mobile (clause 4.3.2.5).
func (c *connection) failAuthentication(why error) {
	if c.identity.Digits == "" {
		c.askForIMSI()
		return
	}
	c.sendMM(mm.Message{Type: mm.AuthenticationReject})
	c.release(why)
}

// accept grants the request of a mobile that has proved who it is (clauses 4.4.4.6 and 4.5.1.1).
func (c *connection) accept() {
	m, who := c.msc, Field{"imsi", c.subscriber.IMSI}
	c.subscriber.detached = false
	if c.request.Type == mm.UpdatingRequest {
		c.await(reallocating)
		c.sendMM(mm.Message{Type: mm.UpdatingAccept, LAI: c.newArea, Identity: bcc.TMSI(c.newTMSI)})
		m.noteAs(m.vlr.name, m.name, "UPDATE LOCATION AREA ACK", who)
		return
	}
	c.phase, c.answer = inService, 0
	m.noteAs(m.vlr.name, m.name, "PROCESS ACCESS REQUEST ACK", who)
	c.serve()
}

// reallocated lets this VLR take the subscriber over from any other (clause 4.3.1.3; TS 03.69 clause 8.2.2).
func (c *connection) reallocated(mm.Message) {
	c.subscriber.msc, c.subscriber.area, c.subscriber.tmsi = c.msc, c.msc.areas[c.cell], c.newTMSI
	c.release(nil)
}

// Clause 4.3.4.2.
func (c *connection) detached(indication mm.Message) {
	id, named := subscriberIn(indication.Identity)
	if !named {
		c.complain(indication, mm.InvalidMandatory)
		return
	}
	if s := c.msc.identify(id); s != nil {
		s.detached = true
	}
	c.release(nil)
}

// Clause 4.5.1.7. It may cross the acceptance, and only a connection's first request can be withdrawn.
func (c *connection) withdrawn(mm.Message) { c.release(errors.New("the mobile withdrew its request")) }
