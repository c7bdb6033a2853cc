package rr

import (
	"vbs-ms/burst"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/lapdm"
)

const maxTimingAdvance, maxRxLev, maxRxQual = rrcode.MaxTimingAdvance, 63, 7

// A Measurement is layer 1's figures for the last SACCH period, over all of the channel's frames (Full)
// and over those that are sent even under DTX (Sub). See TS 05.08 clause 8.
type Measurement struct {
	Valid                 bool // false until a whole period has been measured
	RxLevFull, RxLevSub   int  // 0 to 63
	RxQualFull, RxQualSub int  // 0 to 7
}

// NextSACCH returns the next block for the SACCH: the power level and timing advance in use, and a
// MEASUREMENT REPORT (TS 44.018 clauses 3.4.1.2 and 10.5.2.20). Of the neighbours, in any order, it reports
// the six strongest that system information 5 lists and whose colour code is permitted, whatever their band.
// Until the present cell's SACCH has given the whole list, it says that none is available.
func (c *Connection) NextSACCH(m Measurement, neighbours ...Neighbour) (block [lapdm.BlockSize]byte) {
	report := rrcode.Measurements{
		Sequence: c.sacch.sequence, Invalid: !m.Valid,
		RxLevFull: clamp(m.RxLevFull, maxRxLev), RxLevSub: clamp(m.RxLevSub, maxRxLev),
		RxQualFull: clamp(m.RxQualFull, maxRxQual), RxQualSub: clamp(m.RxQualSub, maxRxQual),
	}
	report.Cells, report.Count = c.strongest(neighbours)
	w := rrcode.Start(c.report[:0], rrcode.MeasurementReport)
	report.Code(new(l3.Writing(&w)))
	frame := lapdm.Frame{
		L1:   lapdm.L1Header{PowerLevel: uint8(c.settings.PowerLevel), TimingAdvance: uint8(c.settings.TimingAdvance)},
		Info: c.report[:],
	}
	_, _ = frame.Append(block[:0], lapdm.SACCH, lapdm.Mobile) // the report just fills a frame
	return block
}

func clamp(value, most int) int { return min(max(value, 0), most) }

// A Neighbour is another cell.
type Neighbour struct {
	ARFCN     burst.ARFCN
	BSIC      burst.BSIC
	OtherArea bool // in system information 10: it is in another location area
	RxLev     int  // in a measurement report: 0 to 63
}
