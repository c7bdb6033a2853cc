package plan

import "cmp"

// A Selection is what a cell tells mobiles about choosing it (TS 05.08 clauses 6.4 and 9).
type Selection struct {
	Barred          bool `toml:"barred"`
	MinRxLev        int  `toml:"min_rxlev" range:"0 to 63"`
	Hysteresis      *int `toml:"hysteresis" range:"0 to 14 in steps of 2"` // in dB, like the offsets
	Offset          int  `toml:"offset" range:"-126 to 126 in steps of 2"`
	TemporaryOffset int  `toml:"temporary_offset" range:"0 to 70 in steps of 10"`
	PenaltyTime     int  `toml:"penalty_time" zero:"refuse" range:"20 to 620 in steps of 20"` // in seconds
}

func (c *Cell) checkSelection(cell table) {
	s, t := &c.Selection, cell.inner("selection")
	s.Hysteresis, s.PenaltyTime = cmp.Or(s.Hysteresis, new(4)), cmp.Or(s.PenaltyTime, 20)
	// The code for the sign takes the place of PENALTY_TIME.
	t.refuse(s.Offset < 0 && s.TemporaryOffset != 0, "temporary_offset", "a cell with a negative offset cannot have a temporary_offset")
}
