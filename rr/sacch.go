package rr

import (
	"cmp"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/lapdm"
)

// longestRadioLinkTimeout stands in until the cell has given its own.
const longestRadioLinkTimeout = 64

// sacch gathers the system information of a SACCH, and keeps its radio link counter (TS 05.08 clause 5.2).
type sacch struct {
	info       SACCHInfo
	neighbours [3]Carriers // of SI 5, 5bis and 5ter
	ba         baParts
	sequence   int // BA-IND of SI 5
	deficit    int // how far the radio link counter S lies below RADIO_LINK_TIMEOUT
}

// received takes a block that decoded, and reports whether it was a sound SI 6. A message with an error changes
// nothing but the counter (TS 44.018 clause 8.5).
func (s *sacch) received(message lapdm.Message) (isSI6 bool) {
	s.deficit = max(s.deficit-2, 0)
	kind, r := rrcode.Open(message)
	if rrcode.Messages[kind].Route&l3.OnSACCH == 0 {
		return false
	}
	m := rrcode.SystemInformation{Area: s.info.Identity.area()}
	m.Code(&r, kind)
	switch {
	case !r.Sound():
		return false
	case kind == rrcode.SystemInformation5:
		s.takePart(0, &m.List)
	case kind == rrcode.SystemInformation5bis:
		s.takePart(1, &m.List)
	case kind == rrcode.SystemInformation5ter:
		s.takePart(2, &m.List)
	default:
		if !s.info.HasSI6 {
			s.deficit = 0 // the channel's first RADIO_LINK_TIMEOUT starts the counter anew
		}
		s.info = SACCHInfo{
			HasSI6: true, Identity: identityOf(m.Area, m.CI), RadioLinkTimeout: m.RadioLinkTimeout, NCCPermitted: uint8(m.NCCPermitted),
			Band: indicatedBand(&m), InbandNotifications: m.InbandNotifications, InbandPaging: m.InbandPaging,
			NLN: NLN(m.NLN), HighestPriority: Priority(m.HighestPriority), PagingRestructured: m.PagingRestructured,
		}
	}
	s.info.Neighbours = union(s.neighbours[:])
	return kind == rrcode.SystemInformation6
}

// lost counts a block that did not decode, and reports whether the counter has reached zero.
func (s *sacch) lost(cell *Cell) (failed bool) {
	s.deficit++
	return s.deficit >= cmp.Or(s.info.RadioLinkTimeout, cell.RadioLinkTimeout, longestRadioLinkTimeout)
}

// neighbour returns a carrier by its place in the BA list, in which those of SI 5ter come last
// (TS 44.018 clause 10.5.2.20). It counts round the list, which must not be empty.
func (s *sacch) neighbour(place int) burst.ARFCN {
	lists := [...]Carriers{union(s.neighbours[:2]), s.neighbours[2]}
	place %= lists[0].Len() + lists[1].Len()
	for _, list := range lists {
		for n := range list.All() {
			place--
			if place < 0 {
				return n
			}
		}
	}
	return 0
}
