package event

import (
	"encoding/json"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/rr"
)

// The types in this file have the values of the layers' own types, and add their form in JSON.

// A Service is the kind of a call.
type Service rr.Service

// The services.
const (
	VBS  = Service(rr.VBS)  // a broadcast call
	VGCS = Service(rr.VGCS) // a group call
)

func (s Service) String() string { return rr.Service(s).String() }

// Noun returns what people call a call of this kind.
func (s Service) Noun() string { return [...]string{VBS: "broadcast call", VGCS: "group call"}[s] }

// MarshalText returns "vbs" or "vgcs".
func (s Service) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// A Priority is an eMLPP level. The greater value takes precedence.
type Priority rr.Priority

// NoPriority is below every level.
const NoPriority = Priority(rr.NoPriority)

func (p Priority) String() string { return rr.Priority(p).String() }

// MarshalJSON returns the level's name, from "4" to "A", or null for NoPriority.
func (p Priority) MarshalJSON() ([]byte, error) {
	if p == NoPriority {
		return []byte("null"), nil
	}
	return json.Marshal(p.String())
}

// Via is the channel that carried a notification or a paging.
type Via rr.Via

func (v Via) String() string { return rr.Via(v).String() }

// MarshalText returns "nch", "facch" or "pch".
func (v Via) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// A BCCState is a state of the handset's BCC entity.
type BCCState bcc.State

// BCCNull is U0, the state without a call.
const BCCNull = BCCState(bcc.Null)

func (s BCCState) String() string { return bcc.State(s).String() }

// MarshalText returns the standard's short name, from "U0" to "U6".
func (s BCCState) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// A CCState is a state of the handset's call control entity (TS 24.008 clause 5.1.2.1).
type CCState cc.State

func (s CCState) String() string { return "U" + cc.State(s).String() }

// MarshalText returns the standard's short name, such as "U10".
func (s CCState) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// A Cipher is the number of an A5 algorithm, or 0 for no ciphering.
type Cipher int

func (c Cipher) String() string { return rr.Cipher{Algorithm: int(c)}.String() }

// MarshalText returns the algorithm's name, such as "A5/1".
func (c Cipher) MarshalText() ([]byte, error) { return []byte(c.String()), nil }
