package core

import (
	"encoding/hex"
	"slices"

	"vbs-ms/bcc"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/plan"
)

// A gcr is the Group Call Register of one MSC (clauses 8.1 and 11.6).
type gcr struct {
	name    string
	records []*record
}

// A record is a broadcast call reference record.
type record struct {
	GCRInterrogationAck
	group    bcc.GroupID
	mayStart []string // the dispatchers, and the call's own number, which a relay gives for its caller
	ongoing  bool
}

// provision gives the register of each MSC in an entry's area its share of the entry (clause 8.1.2).
func (c *Core) provision(e plan.Entry) {
	anchor, reference := c.named(e.Anchor), bcc.Reference(e.Reference)
	priority, _ := bcc.ParsePriority(e.Priority) // the plan has been checked
	key, _ := hex.DecodeString(e.Key)
	c.anchors[reference] = anchor
	if e.SupraPLMN {
		c.supraPLMN = append(c.supraPLMN, e.Group)
	}

	add := func(m *msc) *record {
		r := &record{group: bcc.GroupID(e.Group)}
		r.Reference, r.Priority, r.Codec, r.GroupCall = reference, priority, e.Codec(), e.Service == plan.VGCS
		m.gcr.records = append(m.gcr.records, r)
		return r
	}
	whole := add(anchor)
	whole.Acknowledge, whole.KeyNumber, whole.Algorithm = e.Acknowledge, e.KeyNumber, e.Algorithm
	copy(whole.Key[:], key)
	whole.EstablishTo, whole.ReleaseFrom, whole.NoActivity = e.Ring, e.MayEnd, seconds(e.NoActivity)
	whole.mayStart = append(slices.Clone(e.MayStart), anchor.number(reference))

	for _, cell := range e.Cells {
		m := c.byCell[cell]
		r := m.gcr.record(reference)
		if r == nil {
			r = add(m)
			r.Anchor = anchor.number(reference)
			whole.Relays = append(whole.Relays, m.config.Name)
		}
		r.Cells = append(r.Cells, cell)
	}
}

func (g *gcr) record(reference bcc.Reference) *record {
	return find(g.records, func(r *record) bool { return r.Reference == reference })
}

func (g *gcr) covers(reference bcc.Reference, cell bssap.Cell) bool {
	r := g.record(reference)
	return r != nil && slices.Contains(r.Cells, cell)
}

// interrogate is the process of figure 8. It gives a reason if the response is negative.
func (g *gcr) interrogate(q GCRInterrogation) (GCRInterrogationAck, string) {
	r := g.record(q.Reference)
	if q.Cell != nil {
		r = find(g.records, func(r *record) bool {
			return sameGroup(r.group, q.Group) && r.GroupCall == q.GroupCall && slices.Contains(r.Cells, *q.Cell)
		})
	}
	switch {
	case r == nil:
		return GCRInterrogationAck{}, failure
	case q.RelayIndicator:
		r.ongoing = true
		return GCRInterrogationAck{Reference: r.Reference, Cells: r.Cells, Anchor: r.Anchor}, ""
	case q.Cell == nil && !slices.Contains(r.mayStart, q.CLI):
		return GCRInterrogationAck{}, failure
	case r.ongoing:
		return GCRInterrogationAck{}, ongoingCall
	case r.Anchor != "":
		return GCRInterrogationAck{Reference: r.Reference, Anchor: r.Anchor, Channel: r.Channel}, ""
	}
	r.ongoing = true
	ack := r.GCRInterrogationAck
	ack.EstablishTo = slices.DeleteFunc(slices.Clone(ack.EstablishTo), func(number string) bool { return number == q.CLI })
	return ack, ""
}
