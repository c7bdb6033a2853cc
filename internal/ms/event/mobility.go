package event

import "vbs-ms/burst"

// Neighbour tells of another cell that is read beside the serving one.
type Neighbour struct {
	Stamp `event:"neighbour"`
	Signal
	Identity
}

// A Motive is why the handset changes its cell.
type Motive string

// The motives.
const (
	BetterCell Motive = "better-cell"
	Unsuitable Motive = "unsuitable"
	CellLost   Motive = "cell-lost"
	Handover   Motive = "handover"
)

// Camp tells that another cell serves the handset.
type Camp struct {
	Stamp  `event:"camp"`
	From   *burst.ARFCN `json:"from"`
	ARFCN  *burst.ARFCN `json:"arfcn"`
	BSIC   burst.BSIC   `json:"bsic"`
	Reason Motive       `json:"reason"`
	Hz     float64      `json:"-"` // of the new beacon, if it has an ARFCN
}
