package rrnet

import (
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/rr"
)

// A NotificationNCH tells idle mobiles of calls (TS 44.018 clause 9.1.21b). It has room for four without
// a channel, or two on channels that do not hop; [ErrTooLong] tells when it is overfull.
//
// In every message that notifies a call, hopping carriers are sent as a mobile allocation; as a frequency
// short list if the cell's Allocation is not given; and not at all if they are Guessed.
type NotificationNCH struct {
	NLN        rr.NLN
	Calls      []rr.Call
	Random     int64 // VSTK_RAND, of the calls that have a DerivedKey
	Allocation rr.Carriers
}

// Append implements [Downlink].
func (m NotificationNCH) Append(dst []byte) ([]byte, error) {
	b := build(dst, rrcode.NotificationNCH)
	coded := rrcode.Notification{NLN: rrcode.NLN(m.NLN), Count: len(m.Calls)}
	for i := range min(len(m.Calls), len(coded.Calls)) {
		coded.Calls[i] = b.call(&m.Calls[i], &m.Allocation, m.Random)
	}
	coded.Code(b.coder())
	return b.finish() // more calls than it holds do not fit the block either
}

// A NotificationFACCH tells those in one call of another, or pages one of them (TS 44.018 clause 9.1.21a).
type NotificationFACCH struct {
	Call       rr.Call
	Random     int64
	Allocation rr.Carriers
	Paging     *Paging // if set, it is sent in place of Call
}

// Append implements [Downlink].
func (m NotificationFACCH) Append(dst []byte) ([]byte, error) {
	b := build(dst, rrcode.NotificationFACCH)
	coded := rrcode.Paging{HasCall: m.Paging == nil}
	if coded.HasCall {
		coded.Call = b.call(&m.Call, &m.Allocation, m.Random)
	} else {
		coded.Pages[0] = b.page(m.Paging)
	}
	coded.Code(b.coder(), rrcode.NotificationFACCH)
	return b.finish()
}

func (b *builder) call(c *rr.Call, allocation *rr.Carriers, random int64) rrcode.GroupCall {
	g := rrcode.GroupCall{CallReference: rrcode.CallReference{
		Reference: int(c.Reference), Service: int(c.Service), Acknowledge: c.Acknowledge, Priority: int(c.Priority), Key: c.Key,
	}, DerivedKey: c.DerivedKey, Random: random}
	if c.Channel.Type == rr.NoChannel {
		return g
	}
	g.HasChannel, g.Channel = true, b.channel(&c.Channel)
	g.HasCarriers, g.HasList = c.Channel.Hopping && !c.Channel.Guessed, allocation.Len() == 0
	if g.HasCarriers && g.HasList {
		g.List = b.list(&c.Channel.Carriers, rrcode.ShortListOctets)
	} else if g.HasCarriers {
		g.Allocation = b.mobileAllocation(&c.Channel, allocation)
	}
	return g
}

// Paging calls for a subscriber, by the TMSI if there is one.
type Paging struct {
	Subscriber rr.Subscriber
	Priority   rr.Priority
	NeedsSDCCH bool // otherwise any channel will do
}

func (b *builder) page(p *Paging) rrcode.Page {
	s := &p.Subscriber
	if !s.HasTMSI && !l3.IsDecimal(s.IMSI, 6, 15) {
		b.Fail("the IMSI %q is not 6 to 15 digits", s.IMSI)
	}
	page := rrcode.Page{Identity: l3.SubscriberIdentity(s.IMSI, s.HasTMSI, s.TMSI).Coded(), Priority: int(p.Priority)}
	if p.NeedsSDCCH {
		page.Needed = rrcode.SDCCHNeeded
	}
	return page
}

// A PagingRequest is of type 1 (TS 44.018 clauses 9.1.22 and 10.5.2.23).
// Without Pagings it fills an idle paging block.
type PagingRequest struct {
	Pagings      []Paging // at most two
	NLN          rr.NLN
	Call         *rr.Call // to be notified in the rest octets, if there is room beside the identities
	Allocation   rr.Carriers
	Random       int64
	Reorganising bool // the page mode is "paging reorganization", and otherwise normal
}

// Append implements [Downlink].
func (m PagingRequest) Append(dst []byte) ([]byte, error) {
	b := build(dst, rrcode.PagingRequest1)
	const room = 2
	if len(m.Pagings) > room {
		b.Fail("%w: %d subscribers, with room for %d", ErrTooLong, len(m.Pagings), room)
	}
	coded := rrcode.Paging{NLN: rrcode.NLN(m.NLN), HasCall: m.Call != nil}
	coded.Pages[0].Identity = l3.Identity{Type: l3.NoIdentity}.Coded()
	for i := range min(len(m.Pagings), room) {
		coded.Pages[i] = b.page(&m.Pagings[i])
	}
	if m.Reorganising {
		coded.PageMode = rrcode.PagingReorganisation
	}
	if coded.HasCall {
		coded.Call = b.call(m.Call, &m.Allocation, m.Random)
	}
	coded.Code(b.coder(), rrcode.PagingRequest1)
	return b.finish()
}

// An ImmediateAssignment answers a CHANNEL REQUEST with a dedicated channel (TS 44.018 clause 9.1.18).
type ImmediateAssignment struct {
	Request       byte
	FN            burst.FN // in which the request came
	Channel       rr.Channel
	TimingAdvance int
	Allocation    rr.Carriers // the cell's, if the channel hops
}

// Append implements [Downlink].
func (m ImmediateAssignment) Append(dst []byte) ([]byte, error) {
	b := build(dst, rrcode.ImmediateAssignment)
	var coded rrcode.AccessGrant
	coded.Answers[0] = rrcode.Answer{
		Reference: RequestReference(m.Request, m.FN), Channel: b.dedicatedChannel(&m.Channel), TimingAdvance: rrcode.TimingAdvance(m.TimingAdvance),
	}
	coded.Allocation = b.mobileAllocation(&m.Channel, &m.Allocation)
	coded.Code(b.coder(), rrcode.ImmediateAssignment)
	return b.finish()
}

// An ImmediateAssignmentReject refuses a CHANNEL REQUEST (TS 44.018 clause 9.1.20).
type ImmediateAssignmentReject struct {
	Request byte
	FN      burst.FN
	Wait    time.Duration // T3122, in whole seconds up to 255
}

// Append implements [Downlink].
func (m ImmediateAssignmentReject) Append(dst []byte) ([]byte, error) {
	b := build(dst, rrcode.ImmediateAssignmentReject)
	var coded rrcode.AccessGrant
	for i := range coded.Answers { // repetitions fill the places of other requests
		coded.Answers[i] = rrcode.Answer{Reference: RequestReference(m.Request, m.FN), Wait: int(m.Wait / time.Second)}
	}
	coded.Code(b.coder(), rrcode.ImmediateAssignmentReject)
	return b.finish()
}

// RequestReference names an access burst by its content and its frame.
func RequestReference(request byte, fn burst.FN) rrcode.RequestReference {
	return rrcode.RequestReference{Request: int(request), FN: rrcode.Reduce(fn)}
}
