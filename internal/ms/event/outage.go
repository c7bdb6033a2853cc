package event

import "vbs-ms/burst"

// CellGone tells that the serving cell has been missing for a second.
type CellGone struct {
	Stamp `event:"cell-lost"`
	ARFCN *burst.ARFCN `json:"arfcn"`
}

// CellBack ends what CellGone began: that cell is received again, or another serves.
type CellBack struct {
	Stamp `event:"cell-back"`
	ARFCN *burst.ARFCN `json:"arfcn"`
	Away  float64      `json:"seconds"` // of samples without a cell
}

// SourceLost tells that the radio or its server has gone.
type SourceLost struct {
	Stamp `event:"source-lost"`
	Cause string `json:"cause"`
}

// SourceBack ends what SourceLost began.
type SourceBack struct {
	Stamp `event:"source-back"`
	Away  float64 `json:"seconds"` // of real time without samples
}
