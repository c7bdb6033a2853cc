package cc

import "vbs-ms/internal/layer3/l3"

var speechVersions = l3.Named(map[int]string{0: "FR", 1: "HR", 2: "EFR", 4: "AMR at full rate", 5: "AMR at half rate"})

func bearerCapability(c *l3.Coder) {
	defer c.End(c.Begin("bearer capability", ts+"10.5.4.5", l3.Variable))
	last := endsGroup(c, true)
	c.Number("radio channel", 2, nil, l3.OneOf("", "full rate only", "both, half rate preferred", "both, full rate preferred"))
	c.Flag("coding standard", nil, "GSM", "reserved")
	c.Flag("transfer mode", nil, "circuit", "packet")
	c.Number("transfer capability", 3, nil, l3.OneOf("speech", "unrestricted digital", "3.1 kHz audio", "facsimile", "", "other"))
	for !last && c.Left() > 0 {
		last = endsGroup(c, true)
		c.Bools("another extension than a speech version", "text telephony")
		c.Spare(1)
		c.Number("speech version", 4, nil, speechVersions)
	}
}

func callControlCapabilities(c *l3.Coder) {
	defer c.End(c.Begin("call control capabilities", ts+"10.5.4.5a", l3.Variable))
	c.Number("most bearers", 4, nil, nil)
	c.Bools("multimedia alerting tones", "enhanced network-initiated modification", "prolonged clearing", "DTMF")
}

// speechBearer returns the bearer capability of speech at full rate, version 1 only (clause 10.5.4.5).
func speechBearer() []byte { return []byte{0xa0} }

// ownBearer returns speechBearer, or one that prefers enhanced full rate if the mobile has that.
func (e *entity) ownBearer() []byte {
	if !e.enhanced {
		return speechBearer()
	}
	return []byte{speechBearer()[0] &^ lastOctet, fullRateVersion2, lastOctet | fullRateVersion1}
}

// Speech versions (table 10.5.103).
const fullRateVersion1, fullRateVersion2 = 0, 2

// OfferEnhanced makes the mobile name enhanced full rate in its SETUP and CALL CONFIRMED.
func (m *Mobile) OfferEnhanced() { m.enhanced = true }

// OffersEnhanced reports whether the message's bearer has enhanced full rate among its speech versions.
func (m *Message) OffersEnhanced() bool {
	const otherExtension, version = 0x40, 0x0f
	for i := 1; i < len(m.Bearer) && m.Bearer[i-1]&lastOctet == 0; i++ {
		if m.Bearer[i]&(otherExtension|version) == fullRateVersion2 {
			return true
		}
	}
	return false
}

// ownCapabilities returns the mobile's: one bearer, and none of the options (clause 10.5.4.5a).
// The standard reserves any other value of the DTMF bit.
func ownCapabilities() []byte { return []byte{0x01, 0x00} }

// isSpeech reports whether a message names no bearer but speech. Its speech versions do not matter: every
// mobile has version 1 at full rate, and ignores those that the network lists (table 10.5.103).
func (m *Message) isSpeech() bool {
	const service = 0x1f // coding standard, transfer mode and information transfer capability
	return m.SecondBearer == nil && (m.Bearer == nil || m.Bearer[0]&service == 0)
}

// isTelephony reports whether the high layer compatibility, if there is one, is that of a telephone (annex B.3.3).
func (m *Message) isTelephony() bool {
	const telephony = 1 // ITU-T Q.931 clause 4.5.17
	return len(m.HighLayer) < 2 || m.HighLayer[1]&^lastOctet == telephony
}
