// Package core is the test network's switches: each MSC with its Group Call Register and its VLR,
// process by process as in TS 03.69 clauses 11.4 to 11.7. docs/network.md describes it.
//
// It reads no clock and does no I/O. Every time is a duration since an origin of the caller's choice.
// A clause number without a document is of TS 03.69.
package core

import (
	"fmt"
	"slices"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/dispatch"
	"vbs-ms/internal/network/plan"
	"vbs-ms/internal/speech"
)

// A Core is all the MSCs of a network, and the links between them.
type Core struct {
	now       time.Duration
	trace     func(Event)
	mscs      []*msc
	byCell    map[bssap.Cell]*msc
	anchors   map[bcc.Reference]*msc // the gateway's routing table (clause 8.3)
	areas     map[bssap.Cell]mm.LAI
	hlr       hlr
	supraPLMN []string // the groups that guests may call

	conversations []*conversation // until they begin to be cleared
	centre        plan.Centre

	inTransit []signal
	lastLink  link
	lastLine  dispatch.Line
	out       []any
}

// New returns the core of a plan that has been checked. trace, if not nil, gets every message but speech.
func New(n *plan.Network, trace func(Event)) *Core {
	c := &Core{trace: trace, centre: n.Centre, byCell: map[bssap.Cell]*msc{}, anchors: map[bcc.Reference]*msc{}, areas: map[bssap.Cell]mm.LAI{}}
	for _, s := range n.Subscribers {
		c.hlr.add(s, n.MCC+n.MNC)
	}
	for i, config := range n.MSCs {
		c.mscs = append(c.mscs, newMSC(c, i, config))
	}
	for _, cell := range n.Cells {
		m := c.named(cell.MSC)
		m.cells = append(m.cells, cell.CI)
		c.byCell[cell.CI], c.areas[cell.CI] = m, mm.LAI{MCC: cell.MCC, MNC: cell.MNC, LAC: cell.LAC}
	}
	for _, entry := range n.Register {
		c.provision(entry)
	}
	return c
}

func (c *Core) named(name string) *msc {
	return find(c.mscs, func(m *msc) bool { return m.config.Name == name })
}

// Handle takes a message of package bssap or dispatch, after any timer that was due.
// It ignores one that belongs to no call or connection.
func (c *Core) Handle(now time.Duration, message any) {
	c.Tick(now)
	switch m := message.(type) {
	case bssap.Complete:
		if to := c.byCell[m.Cell]; to != nil {
			to.open(m)
		}
	case bssap.UplinkRequest:
		if to := c.byCell[m.Cell]; to != nil {
			to.openForTalker(m)
		}
	case bssap.OnConnection:
		if to := c.connection(func(c *connection) bool { return c.id == m.ID() }); to != nil {
			to.handle(m)
		}
	case bssap.CallState:
		if to := c.byCell[m.Cell]; to != nil && !to.failed {
			to.callState(m)
		}
	case bssap.Reset:
		c.reset(m)
	case dispatch.Dialled:
		c.route(m)
	case dispatch.Message:
		c.onLine(m)
	}
}

// Tick lets time pass. Call it at least every 20 ms.
func (c *Core) Tick(now time.Duration) {
	c.now = now
	c.deliverSignals()
	for _, m := range c.mscs {
		m.tick()
	}
	for _, v := range c.conversations {
		v.tick()
	}
}

// Take appends the messages for base stations and telephones to dst, in their order, and forgets them.
func (c *Core) Take(dst []any) []any {
	dst = append(dst, c.out...)
	clear(c.out)
	c.out = c.out[:0]
	return dst
}

// StartCall starts a call in which the operator speaks.
func (c *Core) StartCall(now time.Duration, reference bcc.Reference) error {
	c.Tick(now)
	m := c.anchors[reference]
	switch {
	case m == nil:
		return fmt.Errorf("the register has no reference %d", reference)
	case m.failed:
		return fmt.Errorf("call %d cannot start: its anchor, %s, has failed", reference, m.name)
	}
	attributes, cause := m.admit(GCRInterrogation{Reference: reference, CLI: m.number(reference)})
	if cause != granted {
		return fmt.Errorf("call %d cannot start: %v", reference, cause)
	}
	m.anchor(attributes, operator{}, Setup{})
	return nil
}

// OperatorHas reports whether a call that StartCall has started is still running.
func (c *Core) OperatorHas(reference bcc.Reference) bool {
	call := c.call(reference)
	return call != nil && call.originator == operator{}
}

// Speak gives the next 20 ms of a call that StartCall has started: 33 bytes, or 14 at half rate.
// It does nothing in any other call.
func (c *Core) Speak(reference bcc.Reference, frame speech.Frame) {
	if call := c.call(reference); call != nil {
		call.distribute(operator{}, frame)
	}
}

// EndCall ends a call, whoever has started it.
func (c *Core) EndCall(now time.Duration, reference bcc.Reference) {
	c.Tick(now)
	if call := c.call(reference); call != nil {
		call.release(bcc.CauseNormalClearing)
	}
}

// SetFailed makes one of the plan's MSCs fail, or recover. One that has failed loses its calls and answers nothing.
func (c *Core) SetFailed(now time.Duration, name string, failed bool) {
	c.Tick(now)
	c.named(name).setFailed(failed)
}

// call returns the anchor's process for a reference, or nil.
func (c *Core) call(reference bcc.Reference) *call {
	if m := c.anchors[reference]; m != nil {
		return m.call(reference)
	}
	return nil
}

// reset releases the calls whose caller was in a cell that has forgotten everything, and gives it the
// others anew (clause 4.2.1.2).
func (c *Core) reset(r bssap.Reset) {
	m := c.byCell[r.Cell]
	if m == nil {
		return
	}
	c.note(cellName(r.Cell), m.name, r)
	var ending []bcc.Reference // a relay keeps these until the anchor has answered
	var lost []*connection
	for _, serving := range c.mscs {
		for _, connection := range serving.connections {
			if connection.cell == r.Cell {
				connection.close() // all of them first, so that none is told of another's loss
				lost = append(lost, connection)
			}
		}
	}
	for _, connection := range lost {
		connection.caller.hasUplink = connection.caller.subsequent // a group call ends with its first talker's cell
		connection.abandon(cc.TemporaryFailure)
		if connection.caller.established {
			ending = append(ending, connection.caller.reference)
		}
	}
	for _, record := range m.gcr.records {
		if d := m.downlinks(record.Reference); d != nil && !slices.Contains(ending, d.reference) {
			d.restart(r.Cell)
		}
	}
}

// A timer is when something is due. The zero value is stopped.
type timer time.Duration

func (c *Core) after(d time.Duration) timer { return timer(c.now + d) }

// expired reports whether a timer is due, and if so stops it.
func (c *Core) expired(t *timer) bool {
	if *t == 0 || c.now < time.Duration(*t) {
		return false
	}
	*t = 0
	return true
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// find returns the first that matches, or nil.
func find[T any](all []*T, matches func(*T) bool) *T {
	if i := slices.IndexFunc(all, matches); i >= 0 {
		return all[i]
	}
	return nil
}

// without returns a copy that lacks one element, so that a loop over the old slice is not disturbed.
func without[T any](all []*T, gone *T) []*T {
	return slices.DeleteFunc(slices.Clone(all), func(x *T) bool { return x == gone })
}
