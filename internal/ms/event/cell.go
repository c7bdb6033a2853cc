package event

import "vbs-ms/burst"

// A Signal is how a cell's beacon is received.
type Signal struct {
	ARFCN     *burst.ARFCN `json:"arfcn"`
	BSIC      burst.BSIC   `json:"bsic"`
	OffsetHz  float64      `json:"offset_hz"`
	PPM       *float64     `json:"ppm"` // how fast a crystal runs that explains the offset
	LevelDBFS float64      `json:"level_dbfs"`
	SwappedIQ bool         `json:"swapped_iq"`
}

// Sync tells that the handset follows a cell's frames. Its FN is that of a decoded SCH.
type Sync struct {
	Stamp `event:"sync"`
	Signal
}

// Tune tells that the samples have a new centre.
type Tune struct {
	Stamp    `event:"tune"`
	CentreHz float64 `json:"centre_hz"`
}

// An Identity names a cell in the world.
type Identity struct {
	MCC string `json:"mcc"`
	MNC string `json:"mnc"`
	LAC int    `json:"lac"`
	CI  int    `json:"ci"`
}

// Cell tells what the cell says of itself.
type Cell struct {
	Stamp `event:"cell"`
	ARFCN *burst.ARFCN `json:"arfcn"`
	BSIC  burst.BSIC   `json:"bsic"`
	Identity
	NCH *bool `json:"nch"`
}

// Found is all that a scan learned of one cell.
type Found struct {
	Stamp         `event:"found"`
	Signal                       // its level is the mean over the time in which the cell was received
	LowestDBFS    float64        `json:"min_dbfs"`
	HighestDBFS   float64        `json:"max_dbfs"`
	Configuration *Configuration `json:"configuration"`
	Hz            float64        `json:"hz"` // nominal; without an ARFCN, as seen, where an unknown centre counts as 0
	*Identity
	NCH   *bool  `json:"nch"`
	Calls []Call `json:"calls"`
}
