package event

import (
	"math"
	"time"

	"vbs-ms/burst"
)

// Levels tells four times a second how the cells are received. It is not part of the JSON stream.
type Levels struct {
	Stamp `event:"levels"`
	// Cells has the serving cell first, then the others that are followed, then the neighbours that are only listed.
	// It is empty while there is no serving cell.
	Cells []Level
	// Dedicated tells that the handset has a channel of its own, or is asking for one.
	Dedicated bool
}

// A Level is one cell in Levels.
type Level struct {
	Named    bool // ARFCN and Hz are known
	ARFCN    burst.ARFCN
	Hz       float64 // nominal
	InBand   bool
	Carrying bool // a joined call is known to run there

	Found     bool // all that follows is known
	BSIC      burst.BSIC
	Missing   bool          // its last synchronisation bursts have failed
	Age       time.Duration // since it was last measured
	DBFS      float64       // of late
	SNR       float64       // likewise, in dB
	BitErrors BitErrors     // of the BCCH and the CCCH, since the last Levels
	Read      bool          // Info is known too
	Info      SystemInformation
}

// IsFresh tells whether DBFS and SNR are of a cell that has just been received.
func (l *Level) IsFresh() bool { return l.Found && !l.Missing && l.Age < 500*time.Millisecond }

// SameCell tells whether two Levels are of one cell.
func (l *Level) SameCell(other *Level) bool {
	return l.BSIC == other.BSIC && math.Abs(l.Hz-other.Hz) < burst.CarrierSpacing/2
}

// BitErrors counts the received bits that differ from their block once that is decoded and coded again.
type BitErrors struct{ Errors, Bits int }

// Add takes in more bits.
func (b *BitErrors) Add(more BitErrors) { b.Errors, b.Bits = b.Errors+more.Errors, b.Bits+more.Bits }

// Ratio estimates the bit error rate before decoding.
func (b *BitErrors) Ratio() float64 { return float64(b.Errors) / float64(b.Bits) }

// RxQual returns 0 for a rate under 0.2%, and one more for each doubling, up to 7 (TS 05.08 clause 8.2.4).
func (b *BitErrors) RxQual() (rxQual int) {
	for limit := 0.002; rxQual < 7 && b.Ratio() >= limit; limit *= 2 {
		rxQual++
	}
	return rxQual
}
