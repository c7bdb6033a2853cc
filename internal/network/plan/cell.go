package plan

import (
	"cmp"
	"slices"

	"vbs-ms/burst"
)

// A Cell is one base station. docs/network.md describes its fields.
type Cell struct {
	CI       int           `toml:"ci" zero:"refuse" range:"1 to 65535"`
	LAC      int           `toml:"lac" zero:"refuse" range:"1 to 65533"`
	MCC      string        `toml:"mcc" zero:"refuse"` // by default the network's
	MNC      string        `toml:"mnc" zero:"refuse"`
	MSC      string        `toml:"msc" zero:"refuse"` // by default the first
	BSIC     int           `toml:"bsic" range:"0 to 63"`
	Carriers []burst.ARFCN `toml:"carriers"`                      // the beacon first
	PCS      bool          `toml:"pcs"`                           // ARFCNs 512 to 810 lie at 1900 MHz
	Level    float64       `toml:"level" range:"-120 to 10"`      // in dB, at the start; 10 is a third of the full scale
	FirstFN  int           `toml:"first_fn" range:"0 to 2715647"` // within the hyperframe

	Selection Selection `toml:"selection"`

	Combined          bool `toml:"combined"`                      // four SDCCHs beside the CCCH, and not eight on timeslot 1
	CCCHTimeslots     *int `toml:"ccch_timeslots" range:"1 to 4"` // see CCCHs
	ExtendedBCCH      bool `toml:"extended_bcch"`                 // the reselection offsets are in system information 7 and 8
	NCHFirst          int  `toml:"nch_first" range:"0 to 6"`
	NCHBlocks         int  `toml:"nch_blocks" zero:"refuse"`
	AccessGrantBlocks int  `toml:"access_grant_blocks" zero:"refuse" range:"1 to 7"`
	PagingMultiframes int  `toml:"paging_multiframes" zero:"refuse" range:"2 to 9"`

	TrafficSlots [][]int `toml:"traffic_slots"`      // for each carrier; by default all that are free
	TSC          *int    `toml:"tsc" range:"0 to 7"` // of traffic channels; by default the BSIC's
	Hopping      bool    `toml:"hopping"`
	HSN          int     `toml:"hsn" range:"0 to 63"`
	HoppingList  string  `toml:"hopping_list" zero:"refuse" oneof:"allocation short-list none"`
	DTX          bool    `toml:"dtx"`

	OnDemand         bool   `toml:"on_demand"`   // a call gets its channel after a notification response
	NotifyFrom       string `toml:"notify_from"` // the lowest priority that is notified outside the NCH too
	PageInCalls      *bool  `toml:"page_in_calls"`
	Neighbours       []int  `toml:"neighbours"` // by default all other cells of the band
	RadioLinkTimeout int    `toml:"radio_link_timeout" zero:"refuse" range:"4 to 64 in steps of 4"`

	NCHPeriod int  `toml:"nch_period" zero:"refuse" range:"1 to 255"` // multiframes between a call's periodic notifications
	OmitNLN   bool `toml:"omit_nln"`

	UplinkReply float64 `toml:"uplink_reply" zero:"refuse" range:"1 to 86400 seconds"` // seconds between requests for listeners to reply
	UIC         *int    `toml:"uic" range:"0 to 63"`                                   // the uplink identity code
	PowerLevel  *int    `toml:"power_level" range:"0 to 31"`                           // MS_TXPWR_MAX_CCH, and what is ordered until the timeline changes it
	VSTKRand    *int64  `toml:"vstk_rand" range:"0 to 68719476735"`                    // 36 bits, notified with each ciphered call
}

// How notifications name the carriers of a channel that hops (TS 44.018 clause 9.1.21a).
const (
	MobileAllocation = "allocation"
	ShortList        = "short-list"
	NoList           = "none" // as Osmocom does
)

// The most that the system information and the messages about channels have room for.
const (
	maxCarriers   = 8
	maxNeighbours = 16
)

// CCCHs returns how many of the beacon's timeslots 0, 2, 4 and 6 carry a CCCH.
func (c *Cell) CCCHs() int { return *cmp.Or(c.CCCHTimeslots, new(1)) }

// Band returns the band of the cell's carriers.
func (c *Cell) Band() burst.Band { return c.bandOf(c.Carriers[0]) }

func (c *Cell) bandOf(n burst.ARFCN) burst.Band {
	_, band, _ := burst.NearestDownlink(c.Hz(n))
	return band
}

// Hz returns the downlink frequency of one of the cell's carriers.
func (c *Cell) Hz(n burst.ARFCN) float64 {
	band := burst.Band1800
	if c.PCS {
		band = burst.Band1900
	}
	hz, _ := n.Downlink(band)
	return hz
}

// checkCells fills in defaults too, as every check does.
func (n *Network) checkCells(t table) {
	t.refuse(len(n.Cells) == 0, "cell", "a network needs a [[cell]]")
	each(t, "cell", n.Cells, n.checkCellNumbers, n.checkCellNetwork, (*Cell).checkSelection, n.checkCarriers, (*Cell).checkHopping,
		(*Cell).checkCCCH, (*Cell).checkTrafficSlots, n.checkNeighbours)
}

func (n *Network) checkCellNumbers(c *Cell, t table) {
	c.CI, c.LAC = cmp.Or(c.CI, t.index()+1), cmp.Or(c.LAC, 1)
	c.NCHBlocks = cmp.Or(c.NCHBlocks, 1)
	c.AccessGrantBlocks = cmp.Or(c.AccessGrantBlocks, c.NCHFirst+c.NCHBlocks)
	c.PagingMultiframes = cmp.Or(c.PagingMultiframes, 2)
	c.RadioLinkTimeout = cmp.Or(c.RadioLinkTimeout, 32)
	c.TSC, c.PageInCalls = cmp.Or(c.TSC, new(c.BSIC&7)), cmp.Or(c.PageInCalls, new(true))
	t.refuse(c.NCHBlocks < 1 || c.NCHBlocks > 7-c.NCHFirst, "nch_blocks", "nch_blocks is %d, but must be from 1 to %d", c.NCHBlocks, 7-c.NCHFirst)
	t.priority("notify_from", c.NotifyFrom)
	t.refuse(n.cellIndex(c.CI) < t.index(), "ci", "two cells have the identity %d", c.CI)
}

func (n *Network) checkCellNetwork(c *Cell, t table) {
	c.MCC, c.MNC = cmp.Or(c.MCC, n.MCC), cmp.Or(c.MNC, n.MNC)
	checkNetworkCodes(t, c.MCC, c.MNC)
}

func (n *Network) checkCarriers(c *Cell, t table) {
	t.refuse(len(c.Carriers) == 0 || len(c.Carriers) > maxCarriers,
		"carriers", "cell %d has %d carriers, but needs 1 to %d, as in carriers = [960]", c.CI, len(c.Carriers), maxCarriers)
	for j := 0; j < len(c.Carriers) && !t.failed(); j++ {
		arfcn := c.Carriers[j]
		t.refuse(c.Hz(arfcn) == 0, "carriers", "no band has ARFCN %d", arfcn)
		t.refuse(c.bandOf(arfcn) != c.Band(), "carriers", "ARFCN %d is not in the beacon's band, %v MHz", arfcn, c.Band())
		t.refuse(slices.Contains(c.Carriers[:j], arfcn), "carriers", "ARFCN %d is listed twice", arfcn)
		for _, other := range n.Cells[:t.index()] {
			t.refuse(slices.Contains(other.Carriers, arfcn), "carriers", "ARFCN %d already belongs to cell %d; a handset hears all cells at once", arfcn, other.CI)
		}
	}
}

func (c *Cell) checkHopping(t table) {
	t.refuse(c.Hopping && len(c.Carriers) < 2, "hopping", "hopping needs at least two carriers")
	c.HoppingList = cmp.Or(c.HoppingList, MobileAllocation)
	t.refuse(c.VSTKRand != nil && c.Hopping && c.HoppingList == ShortList,
		"vstk_rand", "a notification has no room for both vstk_rand and hopping_list = %q", ShortList)
}

// The NCH lies among the blocks that are kept from paging, and paging needs one (TS 45.002 clause 6.5.1).
func (c *Cell) checkCCCH(t table) {
	t.refuse(c.AccessGrantBlocks < c.NCHFirst+c.NCHBlocks,
		"access_grant_blocks", "access_grant_blocks is %d, but must cover the NCH, which needs %d", c.AccessGrantBlocks, c.NCHFirst+c.NCHBlocks)
	t.refuse(c.Combined && c.CCCHs() > 1, "ccch_timeslots", "a combined CCCH has one timeslot, not %d", c.CCCHs())
	t.refuse(c.Combined && c.AccessGrantBlocks >= burst.CombinedCCCHBlocks,
		"combined", "a combined CCCH has 3 blocks, of which the NCH and access grants may take 2, not %d", c.AccessGrantBlocks)
}

func (c *Cell) checkTrafficSlots(t table) {
	free := func(carrier int) []int {
		all := []int{0, 1, 2, 3, 4, 5, 6, 7}
		switch {
		case carrier > 0:
			return all
		case c.Combined:
			return all[1:]
		}
		return slices.DeleteFunc(all[2:], func(slot int) bool { return slot%2 == 0 && slot < 2*c.CCCHs() })
	}
	if c.TrafficSlots == nil {
		for carrier := range c.Carriers {
			c.TrafficSlots = append(c.TrafficSlots, free(carrier))
		}
	}
	t.refuse(len(c.TrafficSlots) != len(c.Carriers),
		"traffic_slots", "traffic_slots has %d lists, but needs one for each of the %d carriers", len(c.TrafficSlots), len(c.Carriers))
	for carrier := 0; carrier < len(c.Carriers) && !t.failed(); carrier++ {
		slots := c.TrafficSlots[carrier]
		for j, slot := range slots {
			t.refuse(!slices.Contains(free(carrier), slot) || slices.Contains(slots[:j], slot),
				"traffic_slots", "timeslot %d of ARFCN %d is not free for traffic; take each of %v at most once", slot, c.Carriers[carrier], free(carrier))
		}
	}
}

func (n *Network) checkNeighbours(c *Cell, t table) {
	var possible []int
	for _, other := range n.Cells {
		if other.CI != c.CI && other.Band() == c.Band() {
			possible = append(possible, other.CI)
		}
	}
	if c.Neighbours == nil {
		c.Neighbours = possible
	}
	t.refuse(len(c.Neighbours) > maxNeighbours, "neighbours", "cell %d has %d neighbours; name at most %d in neighbours", c.CI, len(c.Neighbours), maxNeighbours)
	for j, ci := range c.Neighbours {
		t.refuse(!slices.Contains(possible, ci) || slices.Contains(c.Neighbours[:j], ci),
			"neighbours", "cell %d cannot be a neighbour; take each of the band's other cells, %v, at most once", ci, possible)
	}
}
