package mm

import (
	"strconv"
	"strings"

	"vbs-ms/internal/layer3/l3"
)

// An LAI names a location area (clause 10.5.1.3).
type LAI = l3.LAI

const deletedLAC = 0xfffe

// ParseLAI reads what LAI.String writes.
func ParseLAI(text string) (LAI, bool) {
	parts := strings.Split(text, "/")
	if len(parts) != 3 {
		return LAI{}, false
	}
	lac, err := strconv.Atoi(parts[2])
	lai := LAI{MCC: parts[0], MNC: parts[1], LAC: lac}
	return lai, err == nil && lai.Valid()
}

const noKey = 7 // as a CKSN

// An Identity is how the mobile names itself and its key in the first message of a connection.
type Identity struct {
	CKSN    uint8 // 7 if there is no key
	IMSI    string
	HasTMSI bool // if so, the TMSI is sent and the IMSI is not
	TMSI    uint32
}

// Identity returns the present identity, which changes only along with a DoStore event.
func (m *Mobile) Identity() Identity {
	id := Identity{CKSN: noKey, IMSI: m.config.IMSI, HasTMSI: m.stored.HasTMSI, TMSI: m.stored.TMSI}
	if m.stored.HasKey {
		id.CKSN = m.stored.CKSN & 7
	}
	return id
}

// Element returns the value of the mobile identity element, without its length (clause 10.5.1.4).
func (id Identity) Element() []byte {
	return l3.SubscriberIdentity(id.IMSI, id.HasTMSI, id.TMSI).Append(nil)
}

// identify answers IDENTITY REQUEST (clause 4.3.3.2).
func (m *Mobile) identify(p Message) input {
	id := l3.Identity{Type: l3.IdentityType(p.Asked)}
	switch id.Type {
	case l3.IMSI:
		id.Digits = m.config.IMSI
	case l3.IMEI: // the check digit is sent as zero (TS 23.003 clause 6.2.1)
		id.Digits = m.config.IMEISV[:14] + "0"
	case l3.IMEISV:
		id.Digits = m.config.IMEISV
	case l3.TMSI:
		id.TMSI = m.stored.TMSI
		if !m.stored.HasTMSI {
			m.sendMM(Message{Type: IdentityResponse, Identity: []byte{byte(l3.NoIdentity)}})
			return none
		}
	default:
		return m.sendStatus(InvalidMandatory)
	}
	m.sendMM(Message{Type: IdentityResponse, Identity: id.Append(nil)})
	return none
}

// reallocate answers TMSI REALLOCATION COMMAND (clause 4.3.1.2).
func (m *Mobile) reallocate(p Message) input {
	valid := m.adopt(p.Identity)
	if !valid {
		return m.sendStatus(InvalidMandatory)
	}
	m.stored.LAI = p.LAI
	m.sendMM(Message{Type: ReallocationComplete})
	return none
}

// adopt takes the TMSI in an identity element, or deletes the old one if the element is an IMSI.
// It reports whether the element was one of the two.
func (m *Mobile) adopt(element []byte) bool {
	id, ok := l3.ParseIdentity(element)
	if id.Type != l3.IMSI && (id.Type != l3.TMSI || !ok) {
		return false
	}
	m.stored.HasTMSI, m.stored.TMSI = id.Type == l3.TMSI, id.TMSI
	return true
}
