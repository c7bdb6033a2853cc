package event

import "vbs-ms/burst"

// A Progress is how far the handset got.
type Progress uint8

// The steps toward hearing a call.
const (
	NoCell Progress = iota
	Synchronised
	CellWithoutNCH
	CellWithNCH
	CallNotified
	CallJoined
	SpeechHeard
)

// MarshalText returns the step's name.
func (p Progress) MarshalText() ([]byte, error) {
	return []byte([...]string{"no-cell", "synchronised", "no-nch", "no-call", "notified", "joined", "heard"}[p]), nil
}

// Summary is always the last event.
type Summary struct {
	Stamp    `event:"summary"`
	Cells    int      `json:"cells"`
	Calls    int      `json:"calls"`
	Length   float64  `json:"seconds"` // of all the samples
	Progress Progress `json:"progress"`
	// WithoutCell is the seconds of the spells without a cell, each of a second or more. It is 0 if there never was one.
	WithoutCell float64 `json:"seconds_without_cell,omitempty"`
	// Passed are cells that were seen in the band but not taken.
	Passed []burst.ARFCN `json:"other_cells,omitempty"`
}
