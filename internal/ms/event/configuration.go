package event

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"vbs-ms/burst"
	"vbs-ms/rr"
)

// A Configuration is how a cell says that it is set up. What is nil has not been read.
type Configuration struct {
	Carriers   []burst.ARFCN `json:"carriers"`
	Neighbours []burst.ARFCN `json:"neighbours"`

	Combined          bool `json:"ccch_combined"`
	Timeslots         int  `json:"ccch_timeslots"`
	AccessGrantBlocks int  `json:"access_grant_blocks"`
	PagingMultiframes int  `json:"paging_multiframes"`
	NCHFirst          *int `json:"nch_first"` // nil too if there is no NCH
	NCHBlocks         *int `json:"nch_blocks"`

	Barred        bool  `json:"barred"`
	LowPriority   bool  `json:"low_priority"`
	BarredClasses []int `json:"barred_classes"` // 10 stands for emergency calls

	MinRxLevel      int `json:"rxlev_access_min"`
	MaxPowerLevel   int `json:"ms_txpwr_max_cch"`
	Hysteresis      int `json:"hysteresis_db"`
	Offset          int `json:"reselect_offset_db"`
	TemporaryOffset int `json:"temporary_offset_db"`
	PenaltySeconds  int `json:"penalty_seconds"`
}

// SystemInformation is what has been read of a cell's BCCH.
type SystemInformation struct {
	rr.Cell
	KnowsNCH bool // SI 1 has been read, or the cell has none
}

// HasSI2 tells whether the neighbours are known. A cell permits at least its own network colour code there.
func (s *SystemInformation) HasSI2() bool { return s.NCCPermitted != 0 || s.Neighbours.Len() > 0 }

// Configuration returns nil until SI 3 has been read.
func (s *SystemInformation) Configuration() *Configuration {
	if !s.HasSI3 {
		return nil
	}
	control, selection := &s.Control, &s.Selection
	c := &Configuration{
		Combined: control.Combined, Timeslots: control.Timeslots, AccessGrantBlocks: control.AccessGrantBlocks, PagingMultiframes: control.PagingMultiframes,
		Barred: s.Access.CellBarred, LowPriority: selection.LowPriority, BarredClasses: []int{},
		MinRxLevel: selection.MinRxLevel, MaxPowerLevel: selection.MaxPowerLevel, Hysteresis: selection.Hysteresis,
		Offset: selection.Offset, TemporaryOffset: selection.TemporaryOffset, PenaltySeconds: int(selection.PenaltyTime.Seconds()),
	}
	if s.HasSI1 {
		c.Carriers = slices.AppendSeq([]burst.ARFCN{}, s.Allocation.All())
	}
	if s.HasSI2() {
		c.Neighbours = slices.AppendSeq([]burst.ARFCN{}, s.Neighbours.All())
	}
	if s.KnowsNCH {
		c.NCHBlocks = new(s.NCH.Blocks)
	}
	if s.NCH.Blocks > 0 {
		c.NCHFirst = new(s.NCH.First)
	}
	for class := range 16 {
		if s.Access.BarredClasses>>class&1 != 0 {
			c.BarredClasses = append(c.BarredClasses, class)
		}
	}
	return c
}

// IsBarred tells whether no handset may camp on the cell. CELL_BAR_QUALIFY overrules the bar (TS 05.08 table 1a).
func (c *Configuration) IsBarred() bool { return c.Barred && !c.LowPriority }

// A Setting is one part of a Configuration, in words.
type Setting struct{ Name, Text string }

// Settings words the configuration for people, with the names of TS 44.018 clause 10.5.2 and TS 05.08 table 1.
func (c *Configuration) Settings() []Setting {
	ccch := Count(c.Timeslots, "timeslot")
	if c.Combined {
		ccch = "combined with SDCCH/4"
	}
	return []Setting{
		{"Carriers", listNumbers(c.Carriers)},
		{"Neighbours", listNumbers(c.Neighbours)},
		{"CCCH", fmt.Sprintf("%s, BS_AG_BLKS_RES %d, BS_PA_MFRMS %d", ccch, c.AccessGrantBlocks, c.PagingMultiframes)},
		{"NCH", c.describeNCH()},
		{"Barring", c.describeBarring()},
		{"Selection", c.describeSelection()},
	}
}

func listNumbers[T any](numbers []T) string {
	switch {
	case numbers == nil:
		return "?"
	case len(numbers) == 0:
		return "none"
	}
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ", ")
}

func (c *Configuration) describeNCH() string {
	switch {
	case c.NCHBlocks == nil:
		return "?"
	case c.NCHFirst == nil:
		return "none"
	case *c.NCHBlocks == 1:
		return fmt.Sprint("block ", *c.NCHFirst)
	}
	return fmt.Sprintf("blocks %d to %d", *c.NCHFirst, *c.NCHFirst+*c.NCHBlocks-1)
}

func (c *Configuration) describeBarring() string {
	var parts []string
	if c.IsBarred() {
		parts = append(parts, "the cell is barred")
	} else if c.LowPriority {
		parts = append(parts, "low priority (CELL_BAR_QUALIFY)")
	}
	if len(c.BarredClasses) > 0 {
		parts = append(parts, "access classes "+listNumbers(c.BarredClasses))
	}
	return cmp.Or(strings.Join(parts, "; "), "none")
}

func (c *Configuration) describeSelection() string {
	const rxLevZero, infinite = -110, 70 // dBm, dB
	text := fmt.Sprintf("RXLEV_ACCESS_MIN %d dBm, MS_TXPWR_MAX_CCH %d, hysteresis %d dB, offset %d dB",
		rxLevZero+c.MinRxLevel, c.MaxPowerLevel, c.Hysteresis, c.Offset)
	if c.TemporaryOffset == infinite {
		text += fmt.Sprintf(", not reselected for %d s", c.PenaltySeconds)
	} else if c.TemporaryOffset > 0 {
		text += fmt.Sprintf(", %d dB less for %d s", c.TemporaryOffset, c.PenaltySeconds)
	}
	return text
}
