package plan

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"vbs-ms/burst"
)

func TestCellDefaults(t *testing.T) {
	n := Network{MCC: "001", MNC: "01", Cells: []Cell{
		{BSIC: 42, Carriers: []burst.ARFCN{960, 962}},
		{Carriers: []burst.ARFCN{964}, Combined: true},
		{Carriers: []burst.ARFCN{600}, PCS: true},
	}}
	if err := firstMistake(n.checkCells); err != nil {
		t.Fatal(err)
	}
	want := Cell{
		CI: 1, LAC: 1, BSIC: 42, Carriers: []burst.ARFCN{960, 962}, NCHBlocks: 1, AccessGrantBlocks: 1, PagingMultiframes: 2,
		TrafficSlots: [][]int{{2, 3, 4, 5, 6, 7}, {0, 1, 2, 3, 4, 5, 6, 7}}, TSC: new(2), Neighbours: []int{2}, RadioLinkTimeout: 32,
		MCC: "001", MNC: "01", Selection: Selection{Hysteresis: new(4), PenaltyTime: 20}, HoppingList: MobileAllocation, PageInCalls: new(true),
	}
	if !reflect.DeepEqual(n.Cells[0], want) {
		t.Errorf("got %+v", n.Cells[0])
	}
	if n.Cells[1].TrafficSlots[0][0] != 1 || n.Cells[2].Band() != burst.Band1900 {
		t.Errorf("got %+v", n.Cells[1:])
	}
}

func TestCellMistakes(t *testing.T) {
	for _, c := range []struct {
		spoil       func(*Cell)
		field, text string
	}{
		{func(c *Cell) { c.CI = 1 }, "ci", "two cells"},
		{func(c *Cell) { c.NotifyFrom = "high" }, "notify_from", "not a level"},
		{func(c *Cell) { c.Carriers = nil }, "carriers", "0 carriers"},
		{func(c *Cell) { c.Carriers = []burst.ARFCN{300} }, "carriers", "no band"},
		{func(c *Cell) { c.Carriers = []burst.ARFCN{1, 600} }, "carriers", "beacon's band"},
		{func(c *Cell) { c.Carriers = []burst.ARFCN{1, 1} }, "carriers", "twice"},
		{func(c *Cell) { c.Carriers = []burst.ARFCN{960} }, "carriers", "belongs to cell 1"},
		{func(c *Cell) { c.Hopping = true }, "hopping", "two carriers"},
		{func(c *Cell) { c.MNC = "1" }, "mnc", "2 or 3 digits"},
		{func(c *Cell) { c.NCHBlocks, c.AccessGrantBlocks = 2, 1 }, "access_grant_blocks", "cover the NCH"},
		{func(c *Cell) { c.Combined, c.NCHBlocks = true, 3 }, "combined", "may take 2"},
		{func(c *Cell) { c.TrafficSlots = [][]int{{1}} }, "traffic_slots", "not free"},
		{func(c *Cell) { c.TrafficSlots = [][]int{{2}, {2}} }, "traffic_slots", "2 lists"},
		{func(c *Cell) { c.Neighbours = []int{2} }, "neighbours", "cannot be a neighbour"},
	} {
		n := Network{MCC: "001", MNC: "01", Cells: []Cell{{Carriers: []burst.ARFCN{960}}, {Carriers: []burst.ARFCN{962}}}}
		c.spoil(&n.Cells[1])
		err := firstMistake(n.checkCells)
		if m, ok := errors.AsType[*valueError](err); !ok || !reflect.DeepEqual(m.Path, at("cell", 1, c.field)) || !strings.Contains(m.Text, c.text) {
			t.Errorf("%s, %s: got %#v", c.field, c.text, err)
		}
	}
}
