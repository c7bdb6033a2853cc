package bcc

import (
	"fmt"

	"vbs-ms/internal/layer3/l3"
)

// An Identity is the value part of a mobile identity (TS 24.008 clause 10.5.1.4).
type Identity []byte

// TMSI returns the identity for a TMSI.
func TMSI(tmsi uint32) Identity { return l3.Identity{Type: l3.TMSI, TMSI: tmsi}.Append(nil) }

// IMSI returns the identity for an IMSI.
func IMSI(digits string) (Identity, error) {
	if !l3.IsDecimal(digits, 6, 15) {
		return nil, fmt.Errorf("IMSI %q is not 6 to 15 decimal digits", digits)
	}
	return l3.Identity{Type: l3.IMSI, Digits: digits}.Append(nil), nil
}

// The sizes of an identity in a message (TS 44.069 clause 8.3).
const (
	tmsiOctets        = 5
	maxIdentityOctets = 8
)

// trimmed returns an identity without the octets beyond the size of its type.
func (id Identity) trimmed() Identity {
	if len(id) > 0 && l3.IdentityType(id[0]&l3.IdentityTypeMask) == l3.TMSI {
		return id[:min(len(id), tmsiOctets)]
	}
	return id[:min(len(id), maxIdentityOctets)]
}

func (id Identity) valid() bool {
	_, ok := l3.ParseIdentity(id)
	return ok && len(id.trimmed()) == len(id)
}

func (id Identity) isTMSI() bool {
	parsed, _ := l3.ParseIdentity(id)
	return parsed.Type == l3.TMSI && len(id) == tmsiOctets
}

// A Station is what an immediate set-up tells of the mobile, in place of a CM SERVICE REQUEST.
type Station struct {
	KeySequence uint8    // the ciphering key sequence number, or 7 without a key
	Classmark2  [3]byte  // the value part (TS 24.008 clause 10.5.1.6)
	Identity    Identity // the TMSI if there is one, or else the IMSI
}
