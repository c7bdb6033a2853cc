package rrnet

import (
	"cmp"
	"slices"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/rr"
)

// SystemInformation is a message of type 1 to 4, 7 or 8, for the BCCH, or of type 5, 6 or 10, for a SACCH
// (TS 44.018 clauses 9.1.31 to 9.1.42 and 9.1.50).
//
// A frequency list holds any 16 carriers, and more if they lie close together. BA-IND is 0.
type SystemInformation struct {
	Type int
	Cell rr.Cell // HasSI1 and HasSI3 do not matter

	// Of type 6, as in rr.SACCHInfo.
	NLN                               rr.NLN
	HighestPriority                   rr.Priority // sent along with the NLN
	PagingRestructured                bool        // needs the NLN
	InbandNotifications, InbandPaging bool

	// Of type 10: those of Cell.Neighbours that carry the call.
	Carrying   []rr.Neighbour
	Selections map[burst.ARFCN]rr.Selection // theirs, where it is not Cell.Selection; LowPriority is not sent
}

var systemInformationTypes = map[int]rrcode.MessageType{
	1: rrcode.SystemInformation1, 2: rrcode.SystemInformation2, 3: rrcode.SystemInformation3, 4: rrcode.SystemInformation4,
	5: rrcode.SystemInformation5, 6: rrcode.SystemInformation6, 7: rrcode.SystemInformation7, 8: rrcode.SystemInformation8,
}

// Append implements [Downlink].
func (m SystemInformation) Append(dst []byte) ([]byte, error) {
	if m.Type == 10 {
		return m.appendType10(dst)
	}
	kind, c := systemInformationTypes[m.Type], &m.Cell
	b := build(dst, kind)
	coded := rrcode.SystemInformation{
		Access: rrcode.Access(c.Access), NCH: rrcode.NCH(c.NCH), Band1900: c.Band == burst.Band1900, NCCPermitted: int(c.NCCPermitted),
		CI: c.Identity.CI, Area: l3.LAI{MCC: c.Identity.MCC, MNC: c.Identity.MNC, LAC: c.Identity.LAC},
		MSCRelease99: c.MSCRelease99, Control: rrcode.ControlChannels(c.Control), EarlyClassmark: c.EarlyClassmark,
		DTX: rrcode.NoUplinkDTX, RadioLinkTimeout: c.RadioLinkTimeout, NECI: c.NECI,
		Hysteresis: c.Selection.Hysteresis, MaxPowerLevel: c.Selection.MaxPowerLevel, MinRxLevel: c.Selection.MinRxLevel,
		NLN: rrcode.NLN(m.NLN), HighestPriority: int(m.HighestPriority), PagingRestructured: m.PagingRestructured,
		InbandNotifications: m.InbandNotifications, InbandPaging: m.InbandPaging,
	}
	switch m.Type {
	case 1:
		coded.List = b.list(&c.Allocation, rrcode.CellListOctets)
		b.checkNCH(c)
	case 2, 5:
		coded.List = b.list(&c.Neighbours, rrcode.CellListOctets)
	case 3, 4, 7, 8:
		if m.Type == 3 && !coded.Control.Possible() {
			b.Fail("a combined CCCH has one timeslot and at most %d access grant blocks", rrcode.MaxCombinedReserve)
		}
		coded.ParametersInSI7 = c.ExtendedBCCH && m.Type == 4
		if c.ExtendedBCCH == (m.Type >= 7) {
			coded.Parameters = rrcode.SelectionParameters{LowPriority: c.Selection.LowPriority, Offsets: b.offsets(&c.Selection)}
		}
	case 6:
		if m.PagingRestructured && !m.NLN.Present {
			b.Fail("system information 6 tells of restructured paging only along with an NLN")
		}
	default:
		b.Fail("system information is of type 1 to 8 or 10, not %d", m.Type)
	}
	coded.Code(b.coder(), kind)
	if m.Type == 7 || m.Type == 8 {
		b.RestStart-- // their L2 pseudo length is 1 (TS 44.018 clauses 9.1.41 and 9.1.42)
	}
	return b.finish()
}

func (m *SystemInformation) appendType10(dst []byte) ([]byte, error) {
	b := build(dst, rrcode.SystemInformation10)
	list := slices.Collect(m.Cell.Neighbours.All())
	var coded rrcode.Neighbours
	for _, n := range m.Carrying {
		s, own := m.Selections[n.ARFCN]
		if !own {
			s = m.Cell.Selection
		}
		place := slices.Index(list, n.ARFCN)
		if place < 0 {
			b.Fail("ARFCN %d is not among the cell's neighbours, %s", n.ARFCN, m.Cell.Neighbours)
		}
		coded.Cells = append(coded.Cells, rrcode.Neighbour{
			Place: place, BSIC: int(n.BSIC), HasParameters: true, OtherArea: n.OtherArea,
			Hysteresis: s.Hysteresis, MaxPowerLevel: s.MaxPowerLevel, MinRxLevel: s.MinRxLevel, Offsets: b.offsets(&s),
		})
	}
	slices.SortStableFunc(coded.Cells, func(a, b rrcode.Neighbour) int { return cmp.Compare(a.Place, b.Place) })
	coded.Code(b.coder(), func() {})
	return b.finish()
}

// offsets returns the codes of the reselection offsets, and fails on values that have none.
func (b *builder) offsets(s *rr.Selection) rrcode.OffsetCodes {
	switch {
	case s.Offset < -126 || s.Offset > 126 || s.Offset%2 != 0:
		b.Fail("the reselection offset is %d dB, and must be from -126 to 126 in steps of 2", s.Offset)
	case s.TemporaryOffset == 0:
	case s.TemporaryOffset < 0 || s.TemporaryOffset > rrcode.InfiniteOffset || s.TemporaryOffset%10 != 0:
		b.Fail("the temporary offset is %d dB, and must be from 0 to 60 in steps of 10, or 70 for infinity", s.TemporaryOffset)
	case s.Offset < 0:
		b.Fail("a negative reselection offset cannot go with a temporary offset")
	case s.PenaltyTime < rrcode.PenaltyStep || s.PenaltyTime > rrcode.NegativeOffset*rrcode.PenaltyStep || s.PenaltyTime%rrcode.PenaltyStep != 0:
		b.Fail("the penalty time is %g s, and must be from 20 to 620 in steps of 20", s.PenaltyTime.Seconds())
	}
	return rrcode.NewOffsetCodes(s.Offset, s.TemporaryOffset, s.PenaltyTime)
}

func (b *builder) checkNCH(c *rr.Cell) {
	n, most := c.NCH, 7
	if c.Control.Combined {
		most = rrcode.MaxCombinedReserve
	}
	if n.Blocks != 0 && (n.First < 0 || n.Blocks < 0 || n.Blocks > most-n.First) {
		b.Fail("an NCH of %d blocks from block %d does not lie within the CCCH's first %d", n.Blocks, n.First, most)
	}
}
