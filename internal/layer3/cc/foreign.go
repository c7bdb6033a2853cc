package cc

import "vbs-ms/internal/layer3/l3"

// Call-independent supplementary services (TS 24.080 clauses 3.2, 3.4 and 3.6).
const (
	protocolSS = 0xb
	ssRegister = 0x3b // its other two types are coded as in call control

	invokeTag, rejectTag, invokeIDTag = 0xa1, 0xa4, 0x02
	invokeProblemTag                  = 0x81
	unrecognizedOperation             = 1
)

// RefuseForeign returns the handset's answer to an mm.Foreign message, for mm.Send, or nil if there is none.
//
// A transaction of the call-independent supplementary services is released (TS 24.010 clauses 2.2.8 and 3.7).
// Every other protocol is ignored (TS 04.07 clause 11.2.1). Short messages do not get this far: LAPDm
// refuses their SAPI.
func RefuseForeign(message []byte) []byte {
	if len(message) < 2 || message[0]&0xf != protocolSS {
		return nil
	}
	id, t := Downlink.flagged(ID(message[0]>>4)), Type(message[1]&typeMask)
	if id&extendedID == extendedID || t == ReleaseComplete || t == ssRegister && id&Terminating == 0 {
		return nil
	}
	why, reject := UnknownMessageType, []byte(nil)
	switch t {
	case Facility:
		why = InvalidTransaction
	case ssRegister:
		why, reject = rejectOperation(message[2:])
	}
	answer, _ := Message{Type: ReleaseComplete, Transaction: id, Cause: why, Facility: reject}.AppendBinary(nil)
	answer[0] = byte(id)<<4 | protocolSS
	return answer
}

// rejectOperation answers the body of REGISTER, with a Reject component if that begins with an Invoke.
func rejectOperation(body []byte) (Cause, []byte) {
	var m Message
	if err := m.read(l3.Layout[Message]{Optional: parts{facility}}, parts{facility}, body); err != nil {
		return InvalidMandatory, nil
	}
	c := m.Facility
	if len(c) < 2 || c[0] != invokeTag {
		return FacilityRejected, nil
	}
	const longForm = 0x80 // of a length: the other bits count its octets
	start := 2
	if c[1]&longForm != 0 {
		start += int(c[1] &^ longForm)
	}
	if len(c) < start+3 || c[start] != invokeIDTag || c[start+1] != 1 {
		return FacilityRejected, nil
	}
	return FacilityRejected, []byte{rejectTag, 6, invokeIDTag, 1, c[start+2], invokeProblemTag, 1, unrecognizedOperation}
}
