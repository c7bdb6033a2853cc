package plan

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/speech"
)

// An MSC is a switch, with its own register and VLR. Its times are in seconds.
type MSC struct {
	Name        string  `toml:"name"`
	Prefix      string  `toml:"prefix" zero:"refuse" digits:"1 to 2"`          // what dispatchers dial before a reference
	EndKeys     string  `toml:"end_keys" zero:"refuse"`                        // what an entitled dispatcher presses to end a call
	Cipher      int     `toml:"cipher"`                                        // A5/0, 1 or 3, on subscribers' connections
	Numbers     *int    `toml:"numbers" range:"0 to 100"`                      // how many group call numbers the VLR has
	MaxCalls    int     `toml:"max_calls" zero:"refuse" range:"1 or more"`     // how many distribution functions there are
	Txx         float64 `toml:"txx" zero:"refuse" upto:"3600 seconds"`         // how long a set-up waits for the slowest part of its area
	Supervision float64 `toml:"supervision" zero:"refuse" upto:"3600 seconds"` // how long a group call number stays allocated
	Linger      float64 `toml:"linger" zero:"refuse" upto:"3600 seconds"`      // how long a call outlasts the dispatcher who started it

	OmitPriority bool `toml:"omit_priority"` // from a broadcast call's CONNECT

	// A caller's T310 allows 30 s for the paging and the set-up. A base station's link holds 32 messages, and call control needs some.
	PageFor  float64 `toml:"page_for" zero:"refuse" upto:"25 seconds"`       // how long a called subscriber is paged
	RingFor  float64 `toml:"ring_for" zero:"refuse" upto:"180 seconds"`      // how long its telephone may ring
	UUS      []int   `toml:"uus" range:"1 to 3"`                             // the services that are provided; by default all
	Burst    int     `toml:"uus_burst" zero:"refuse" upto:"24 messages"`     // flow control: so many messages of UUS3 may come at once,
	Refill   int     `toml:"uus_refill" zero:"refuse" upto:"24 messages"`    // and so many more
	Interval float64 `toml:"uus_interval" zero:"refuse" upto:"3600 seconds"` // after each such time

	EnhancedFullRate bool `toml:"enhanced_full_rate"` // in the point-to-point calls of mobiles that offer it
	PageOriginators  bool `toml:"page_originators"`   // one who makes a broadcast call is paged, and not taken for busy
}

// An Entry of the Group Call Register is one group in one area (TS 03.69 clause 8.1).
type Entry struct {
	Reference        uint32 `toml:"reference"`
	Group            string `toml:"group" zero:"refuse"`  // by default the whole reference
	Cells            []int  `toml:"cells"`                // by default all
	Anchor           string `toml:"anchor" zero:"refuse"` // by default the MSC of the first cell
	Priority         string `toml:"priority"`
	Acknowledge      bool   `toml:"acknowledge"`
	HalfRate         bool   `toml:"half_rate"`
	EnhancedFullRate bool   `toml:"enhanced_full_rate"`
	SupraPLMN        bool   `toml:"supra_plmn"` // subscribers of other networks may call the group

	Service    string  `toml:"service" zero:"refuse"`                         // VBS, the default, or VGCS
	NoActivity float64 `toml:"no_activity" zero:"refuse" upto:"3600 seconds"` // the seconds of silence that end a group call

	Key       string `toml:"key" zero:"refuse"` // the group key; without one the call is in clear
	KeyNumber int    `toml:"key_number" zero:"refuse" range:"1 to 15"`
	Algorithm int    `toml:"algorithm" zero:"refuse"`

	// The dispatchers' numbers (clause 8.1.2.2).
	Ring     []string `toml:"ring" digits:"1 to 15"`
	MayStart []string `toml:"may_start" digits:"1 to 15"`
	MayEnd   []string `toml:"may_end" digits:"1 to 15"`
}

// Codec returns that of the entry's calls.
func (e *Entry) Codec() speech.Codec {
	switch {
	case e.HalfRate:
		return speech.HalfRate
	case e.EnhancedFullRate:
		return speech.EnhancedFullRate
	}
	return speech.FullRate
}

// checkEnhanced refuses that codec without its library, which the network needs to transcode.
func checkEnhanced(t table, wanted bool) {
	if wanted && !speech.EnhancedFullRate.Speakable() {
		t.refuseError("enhanced_full_rate", speech.EnhancedFullRate.Load())
	}
}

// A Subscriber is what the HLR holds of one (TS 03.69 clause 8.2.1).
type Subscriber struct {
	IMSI      string   `toml:"imsi"`
	K         string   `toml:"k"`
	OPc       string   `toml:"opc"`
	Groups    []string `toml:"groups" digits:"1 to 8"`
	Originate []string `toml:"originate"` // the groups that it may call; by default all its own
	Roaming   bool     `toml:"roaming"`   // it may call outside its home network

	Number      string `toml:"number" zero:"refuse" digits:"1 to 15"` // by default 2000 and its place in the file
	Priority    string `toml:"priority"`                              // of a point-to-point call that asks for none
	MaxPriority string `toml:"max_priority" zero:"refuse"`            // the most that one is granted
	UUS         []int  `toml:"uus" range:"1 to 3"`                    // the services that it may activate; by default all
}

// The services of an Entry.
const (
	VBS  = "vbs"  // broadcast calls
	VGCS = "vgcs" // group calls
)

const (
	maxReference = 99_999_999
	maxGroups    = 50 // TS 03.69 clause 8.2.1
)

// checkCore runs after checkCells.
func (n *Network) checkCore(t table) {
	if len(n.MSCs) == 0 {
		n.MSCs = []MSC{{Name: "A"}}
	}
	each(t, "msc", n.MSCs, n.checkMSC)
	each(t, "cell", n.Cells, func(c *Cell, t table) {
		c.MSC = cmp.Or(c.MSC, n.MSCs[0].Name)
		t.refuse(n.mscIndex(c.MSC) < 0, "msc", "no [[msc]] has the name %q", c.MSC)
	})
	each(t, "register", n.Register, func(e *Entry, t table) {
		n.checkReference(e, t)
		n.checkArea(e, t)
		e.checkService(t)
		e.checkAttributes(t)
	})
	each(t, "subscriber", n.Subscribers, n.checkSubscriber)
}

func (n *Network) checkMSC(m *MSC, t table) {
	m.Prefix, m.EndKeys, m.MaxCalls = cmp.Or(m.Prefix, "50"), cmp.Or(m.EndKeys, "*99"), cmp.Or(m.MaxCalls, 32)
	m.Txx, m.Supervision, m.Linger = cmp.Or(m.Txx, 2), cmp.Or(m.Supervision, 5), cmp.Or(m.Linger, 30)
	m.PageFor, m.RingFor = cmp.Or(m.PageFor, 15), cmp.Or(m.RingFor, 180)
	m.Burst, m.Refill, m.Interval = cmp.Or(m.Burst, 16), cmp.Or(m.Refill, 8), cmp.Or(m.Interval, 10)
	m.Numbers, m.UUS = cmp.Or(m.Numbers, new(8)), servicesOrAll(m.UUS)
	t.refuse(m.Name == "", whole, `an [[msc]] needs a name, such as name = "A"`)
	t.refuse(n.mscIndex(m.Name) < t.index(), "name", "two MSCs have the name %q", m.Name)
	t.refuse(strings.Trim(m.EndKeys, "0123456789*#ABCD") != "", "end_keys", "end_keys %q has a key other than 0 to 9, *, # and A to D", m.EndKeys)
	t.refuse(m.Cipher != 0 && m.Cipher != 1 && m.Cipher != 3, "cipher", "cipher is %d; give 0 for none, 1 for A5/1 or 3 for A5/3", m.Cipher)
	checkEnhanced(t, m.EnhancedFullRate)
}

// checkReference follows TS 03.69 clause 9.1.
func (n *Network) checkReference(e *Entry, t table) {
	e.Group = cmp.Or(e.Group, strconv.Itoa(int(e.Reference)))
	_, matches := bcc.Reference(e.Reference).Group([]bcc.GroupID{bcc.GroupID(e.Group)})
	t.refuse(e.Reference == 0 || e.Reference > maxReference,
		"reference", "an entry needs a reference from 1 to %d: the area's digits, then the group's", maxReference)
	t.refuse(n.entryIndex(e.Reference) < t.index(), "reference", "two entries have the reference %d", e.Reference)
	t.refuse(!l3.IsDecimal(e.Group, 1, 8) || !matches, "group", "group %q is not the last digits of the reference %d", e.Group, e.Reference)
}

func (n *Network) checkArea(e *Entry, t table) {
	if e.Cells == nil {
		for _, c := range n.Cells {
			e.Cells = append(e.Cells, c.CI)
		}
	}
	t.refuse(len(e.Cells) == 0, "cells", "an area needs a cell; leave cells out to mean all")
	for j := 0; j < len(e.Cells) && !t.failed(); j++ {
		ci := e.Cells[j]
		t.refuse(n.cellIndex(ci) < 0, "cells", "no [[cell]] has ci = %d", ci)
		t.refuse(slices.Contains(e.Cells[:j], ci), "cells", "cell %d is listed twice", ci)
	}
	if !t.failed() {
		e.Anchor = cmp.Or(e.Anchor, n.Cells[n.cellIndex(e.Cells[0])].MSC)
		t.refuse(n.mscIndex(e.Anchor) < 0, "anchor", "no [[msc]] has the name %q", e.Anchor)
	}
}

// checkService follows TS 03.68 clause 8.1.2.3.
func (e *Entry) checkService(t table) {
	if e.Service != VGCS {
		t.refuse(e.Service != "" && e.Service != VBS, "service", "service is %q; give %q for broadcast calls or %q for group calls", e.Service, VBS, VGCS)
		t.refuse(e.NoActivity != 0, "no_activity", "no_activity is for group calls; add service = %q", VGCS)
		return
	}
	e.NoActivity = cmp.Or(e.NoActivity, 30)
	t.refuse(e.HalfRate, "half_rate", "a group call cannot have half rate, since its talkers send full rate")
}

func (e *Entry) checkAttributes(t table) {
	t.priority("priority", e.Priority)
	t.refuse(e.HalfRate && e.EnhancedFullRate, whole, "half_rate and enhanced_full_rate are both given: keep one")
	checkEnhanced(t, e.EnhancedFullRate)
	if e.Key == "" && e.KeyNumber == 0 && e.Algorithm == 0 {
		return
	}
	e.KeyNumber, e.Algorithm = cmp.Or(e.KeyNumber, 1), cmp.Or(e.Algorithm, 1)
	t.refuse(!isKey(e.Key, 8), "key", "a ciphered call needs a key of 16 hexadecimal digits")
	t.refuse(e.Algorithm != 1 && e.Algorithm != 3, "algorithm", "algorithm is %d; give 1 for A5/1 or 3 for A5/3", e.Algorithm)
}

func (n *Network) checkSubscriber(s *Subscriber, t table) {
	if s.Originate == nil {
		s.Originate = s.Groups
	}
	t.refuse(!l3.IsDecimal(s.IMSI, 6, 15), "imsi", "a subscriber needs an imsi of 6 to 15 digits")
	t.refuse(n.subscriberIndex(s.IMSI) < t.index(), "imsi", "two subscribers have the IMSI %s", s.IMSI)
	t.refuse(!isKey(s.K, 16), "k", "a subscriber needs a k of 32 hexadecimal digits, as in its SIM file")
	t.refuse(!isKey(s.OPc, 16), "opc", "a subscriber needs an opc of 32 hexadecimal digits, as in its SIM file")
	t.refuse(len(s.Groups) > maxGroups, "groups", "a subscriber has at most %d groups, not %d", maxGroups, len(s.Groups))
	for j := 0; j < len(s.Originate) && !t.failed(); j++ {
		t.refuse(!slices.Contains(s.Groups, s.Originate[j]), "originate", "group %q is not among the subscriber's groups", s.Originate[j])
	}
}

func isKey(text string, octets int) bool {
	key, err := hex.DecodeString(text)
	return err == nil && len(key) == octets
}
