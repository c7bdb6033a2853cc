// Package plan is the network file: what the test network consists of, and what happens in it.
// docs/network.md describes it.
package plan

import (
	"cmp"
	"slices"

	"vbs-ms/internal/layer3/l3"
)

// A Network is a whole file.
type Network struct {
	Version int    `toml:"version" zero:"refuse"`
	MCC     string `toml:"mcc" zero:"refuse"`
	MNC     string `toml:"mnc" zero:"refuse"`

	Cells       []Cell       `toml:"cell"`
	MSCs        []MSC        `toml:"msc"`
	Register    []Entry      `toml:"register"`
	Subscribers []Subscriber `toml:"subscriber"`
	Centre      Centre       `toml:"acknowledgements"`
	SIP         SIP          `toml:"sip"`
	Events      []Event      `toml:"event"`

	Files []string `toml:"-"` // the paths of the speech that Load has read
}

// Check fills in defaults, and returns the first mistake. Parse has done so already, and has also held each value
// against its field's tags.
func (n *Network) Check() error {
	return firstMistake(n.checkTop, n.checkCells, n.checkCore, n.checkTelephony, n.SIP.check, n.checkTimeline)
}

func checkNetworkCodes(t table, mcc, mnc string) {
	t.refuse(!l3.IsDecimal(mcc, 3, 3), "mcc", `mcc has 3 digits, as in "001"`)
	t.refuse(!l3.IsDecimal(mnc, 2, 3), "mnc", `mnc has 2 or 3 digits, as in "01"`)
}

func (n *Network) checkTop(t table) {
	n.Version, n.MCC, n.MNC = cmp.Or(n.Version, version), cmp.Or(n.MCC, "001"), cmp.Or(n.MNC, "01")
	t.refuse(n.Version != version, "version", "version must be %d", version)
	checkNetworkCodes(t, n.MCC, n.MNC)
	limit := func(list string, count, most int) {
		t.inner(list, most).refuse(count > most, whole, "a network has at most %d of [[%s]]", most, list)
	}
	limit("cell", len(n.Cells), 16)
	limit("msc", len(n.MSCs), 16)
	limit("register", len(n.Register), 1000)
	limit("subscriber", len(n.Subscribers), 1000)
	limit("event", len(n.Events), 1000)
}

// These return the place of the first that has an identity, or -1.

func (n *Network) cellIndex(ci int) int {
	return slices.IndexFunc(n.Cells, func(c Cell) bool { return c.CI == ci })
}

func (n *Network) mscIndex(name string) int {
	return slices.IndexFunc(n.MSCs, func(m MSC) bool { return m.Name == name })
}

func (n *Network) entryIndex(reference uint32) int {
	return slices.IndexFunc(n.Register, func(e Entry) bool { return e.Reference == reference })
}

func (n *Network) subscriberIndex(imsi string) int {
	return slices.IndexFunc(n.Subscribers, func(s Subscriber) bool { return s.IMSI == imsi })
}
