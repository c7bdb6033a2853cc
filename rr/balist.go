package rr

import (
	"vbs-ms/burst"
	"vbs-ms/internal/layer3/rrcode"
)

// Of a measurement report (TS 44.018 clause 10.5.2.20).
const (
	reportedCells  = 6
	reportedPlaces = 32
)

// baParts says which of SI 5, 5bis and 5ter belong to the present BA list: those that came since BA-IND
// last changed (TS 44.018 clause 3.4.1.2).
type baParts struct {
	current  [3]bool
	extended bool // SI 5 holds only a part
	sequence int  // BA-IND
}

// takePart takes the list of SI 5, 5bis or 5ter, as part 0, 1 or 2.
func (s *sacch) takePart(part int, list *rrcode.List) {
	if list.Sequence != s.ba.sequence {
		s.ba = baParts{sequence: list.Sequence}
	}
	s.neighbours[part], s.ba.current[part] = Carriers{list.Carriers}, true
	if part == 0 {
		s.sequence, s.ba.extended = list.Sequence, list.Partial
	}
}

// baList returns the two sublists of the BCCH channel list, or false if the first is not yet whole.
func (s *sacch) baList() (list [2]Carriers, ok bool) {
	parts := s.neighbours
	list[0] = parts[0]
	if s.ba.extended {
		list[0] = union(parts[:2])
	}
	if s.ba.current[2] {
		list[1] = parts[2]
	}
	return list, s.ba.current[0] && (!s.ba.extended || s.ba.current[1])
}

// placeIn returns BCCH-FREQ-NCELL, or false if a report cannot name the carrier.
func placeIn(list *[2]Carriers, carrier burst.ARFCN) (place int, ok bool) {
	for i := range list {
		for n := range list[i].All() {
			if n == carrier {
				return place, place < reportedPlaces
			}
			place++
		}
	}
	return 0, false
}

// strongest returns the cells to report, strongest first, and NO-NCELL-M (TS 05.08 clauses 7.2 and 8.4).
func (s *site) strongest(neighbours []Neighbour) (best [reportedCells]rrcode.MeasuredCell, count int) {
	list, ok := s.sacch.baList()
	if !ok {
		return best, rrcode.NoNeighbourList
	}
	permitted := s.idle.bcch.cell.NCCPermitted
	if s.sacch.info.HasSI6 {
		permitted = s.sacch.info.NCCPermitted
	}
	for _, n := range neighbours {
		place, listed := placeIn(&list, n.ARFCN)
		if colour := uint(n.BSIC) >> 3; !listed || permitted>>colour&1 == 0 {
			continue
		}
		cell, rank := rrcode.MeasuredCell{RxLev: clamp(n.RxLev, maxRxLev), Place: place, BSIC: int(n.BSIC)}, count
		for rank > 0 && best[rank-1].RxLev < cell.RxLev {
			rank--
		}
		if rank < len(best) {
			copy(best[rank+1:], best[rank:])
			best[rank], count = cell, min(count+1, len(best))
		}
	}
	return best, count
}
