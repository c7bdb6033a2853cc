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
// The Cell's NCH, CCCH and reselection offsets must be such as a network file allows.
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
	case 2, 5:
		coded.List = b.list(&c.Neighbours, rrcode.CellListOctets)
	case 3, 4, 7, 8:
		coded.ParametersInSI7 = c.ExtendedBCCH && m.Type == 4
		if c.ExtendedBCCH == (m.Type >= 7) {
			coded.Parameters = rrcode.SelectionParameters{LowPriority: c.Selection.LowPriority, Offsets: offsets(&c.Selection)}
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
			Hysteresis: s.Hysteresis, MaxPowerLevel: s.MaxPowerLevel, MinRxLevel: s.MinRxLevel, Offsets: offsets(&s),
		})
	}
	slices.SortStableFunc(coded.Cells, func(a, b rrcode.Neighbour) int { return cmp.Compare(a.Place, b.Place) })
	coded.Code(b.coder(), func() {})
	return b.finish()
}

func offsets(s *rr.Selection) rrcode.OffsetCodes {
	return rrcode.NewOffsetCodes(s.Offset, s.TemporaryOffset, s.PenaltyTime)
}
