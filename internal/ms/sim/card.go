// Package sim is the subscriber: a TOML file of identities, keys, group IDs and settings, and the
// MILENAGE algorithms that use the keys. docs/sim.md describes the file.
//
// No error of this package quotes a value, because any value may be a key in the wrong place.
package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/rr"
)

const (
	maxGroups   = 50 // as EF_VBS and EF_VGCS each hold, TS 11.11
	testNetwork = "001/01"
	testIMEI    = "00100100000001" // a type allocation code that begins with 00 is a test code
	software    = "01"
)

// A Card is the contents of a SIM file.
type Card struct {
	IMSI             string // empty for a listener
	IMEI             string // 14 to 16 digits, or empty
	K, OP, OPc       Secret // at most one of OP and OPc is set
	Home             string // as "001/01", or empty for the network of the IMSI
	AcknowledgeTo    string // the number at which broadcast calls are confirmed (TS 03.69 clause 4.2.5), or empty
	RailwayForm      bool   // of confirmation (ETSI TS 102 610)
	FunctionalNumber string // given in that form, or empty
	Groups           []Group
	TransmitNetworks []string // as "001/01"
	Release96        bool     // BCC behaves as in Release 96
	State            mm.Stored

	asksUpTo int // the highest rank that is not answered automatically
}

// New returns a card with no subscriber, no groups and the default settings.
func New() *Card { return &Card{TransmitNetworks: []string{testNetwork}} }

// Group returns the group that has an ID and calls of a service, or nil.
func (c *Card) Group(id bcc.GroupID, service rr.Service) *Group {
	if i := slices.IndexFunc(c.Groups, func(g Group) bool { return g.ID == id && g.IsOf(service) }); i >= 0 {
		return &c.Groups[i]
	}
	return nil
}

// GroupToCall returns the group that a request names, or nil.
func (c *Card) GroupToCall(r bcc.Request) *Group {
	if r.GroupCall {
		return c.Group(r.Group, rr.VGCS)
	}
	return c.Group(r.Group, rr.VBS)
}

// GroupOf returns the group that a call belongs to, or nil. That is the one of its service with the longest ID that fits,
// whether it is active or not (TS 03.69 clause 9.1). A nil Card has no groups.
func (c *Card) GroupOf(call rr.CallID) *Group {
	if c == nil {
		return nil
	}
	ids := make([]bcc.GroupID, 0, maxGroups) // so that the list is not allocated
	for i := range c.Groups {
		if g := &c.Groups[i]; g.IsOf(call.Service) {
			ids = append(ids, g.ID)
		}
	}
	if id, ok := bcc.Reference(call.Reference).Group(ids); ok {
		return c.Group(id, call.Service)
	}
	return nil
}

// Find returns the groups with an ID: one, or one for each service.
func (c *Card) Find(id bcc.GroupID) (found []*Group, err error) {
	for i := range c.Groups {
		if c.Groups[i].ID == id {
			found = append(found, &c.Groups[i])
		}
	}
	if found == nil {
		return nil, fmt.Errorf("group %s is not on the SIM", id)
	}
	return found, nil
}

// ChangeGroups applies a change to each group with an ID.
func (c *Card) ChangeGroups(id bcc.GroupID, change func(*Group)) error {
	groups, err := c.Find(id)
	for _, group := range groups {
		change(group)
	}
	return err
}

// Add appends a group to the list of each of its services.
func (c *Card) Add(g Group) error {
	for _, service := range []rr.Service{rr.VBS, rr.VGCS} {
		listed := slices.DeleteFunc(slices.Clone(c.Groups), func(other Group) bool { return !other.IsOf(service) })
		switch {
		case !g.IsOf(service):
		case c.Group(g.ID, service) != nil:
			return fmt.Errorf("group %s is on the SIM already", g.ID)
		case len(listed) == maxGroups:
			return fmt.Errorf("a SIM holds at most %d groups of each service", maxGroups)
		}
	}
	c.Groups = append(c.Groups, g)
	return nil
}

// MayTransmit reports whether a network is on the allow list for real RF.
func (c *Card) MayTransmit(mcc, mnc string) bool {
	return slices.Contains(c.TransmitNetworks, mcc+"/"+mnc)
}

// Roaming reports whether a network is not the subscriber's own. A card that names none is at home everywhere.
func (c *Card) Roaming(mcc, mnc string) bool {
	if c.Home != "" {
		return c.Home != mcc+"/"+mnc
	}
	return c.IMSI != "" && !strings.HasPrefix(c.IMSI, mcc+mnc)
}

// AnswersAutomatically reports whether a call pre-empts one of a lower priority without asking (TS 03.67,
// and EF_AAeM in TS 11.11 clause 10.2.25). The rank is 0 for no priority, and 1 for level 4 up to 7 for level A.
func (c *Card) AnswersAutomatically(rank int) bool { return rank > c.asksUpTo }

// autoAnswerLevels is indexed by Card.asksUpTo.
var autoAnswerLevels = []string{"4", "3", "2", "1", "0", "B", "A", "none"}

// AutoAnswer returns the lowest level that is answered automatically, as the file spells it.
func (c *Card) AutoAnswer() string { return autoAnswerLevels[c.asksUpTo] }

func (c *Card) holdsKeys() bool {
	return c.K.IsSet() || c.OP.IsSet() || c.OPc.IsSet() || c.State.HasKey ||
		slices.ContainsFunc(c.Groups, func(g Group) bool { return g.KeyNumbers() != nil })
}

// IMEISV returns the 16 digits by which the handset names itself.
func (c *Card) IMEISV() string {
	if len(c.IMEI) == 16 {
		return c.IMEI
	}
	return cmp.Or(c.IMEI, testIMEI)[:14] + software
}

// Subscriber returns MM's configuration but for the classmarks, or says what the card lacks for registering.
func (c *Card) Subscriber() (mm.Config, error) {
	switch {
	case c.IMSI == "":
		return mm.Config{}, errors.New("the SIM has no imsi, which registering needs: see 'vbs-ms sim --help'")
	case !c.K.IsSet():
		return mm.Config{}, errors.New("the SIM has no key k, which registering needs: see 'vbs-ms sim --help'")
	case !c.OPc.IsSet() && !c.OP.IsSet():
		return mm.Config{}, errors.New("the SIM has neither opc nor op, and registering needs one: see 'vbs-ms sim --help'")
	}
	algorithm := newMilenage(c.K.bytes(), c.OPc.bytes())
	if c.OP.IsSet() {
		algorithm.deriveOPc(c.OP.bytes())
	}
	return mm.Config{IMSI: c.IMSI, IMEISV: c.IMEISV(), Stored: c.State, Authenticate: algorithm.answer}, nil
}
