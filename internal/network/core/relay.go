package core

// A relay is the VBS handling process in a relay MSC, for a call that the anchor has set up
// (clause 11.5, figure 7). The process for a caller in the relay's area is a caller.
type relay struct {
	downlinks
	anchor *msc
	link   link
	number *groupCallNumber // nil once the anchor has called it
	txx    timer
	ready  bool // the anchor has been told that conversation can start
}

func (m *msc) prepare(anchor *msc, l link, p PrepareGroupCall) {
	if stale := m.relay(p.Reference); stale != nil { // the anchor has failed and recovered
		stale.release()
	}
	attributes, refusal := m.interrogate(GCRInterrogation{Reference: p.Reference, RelayIndicator: true})
	if refusal != "" {
		m.signal(anchor, l, PrepareGroupCallNegativeResponse{refusal})
		return
	}
	number := m.allocateNumber()
	if number == nil {
		m.signal(anchor, l, PrepareGroupCallNegativeResponse{noNumber})
		m.callReleased(p.Reference)
		return
	}
	cells := newDownlinks(m, p.Reference, p.Channel, attributes.Cells)
	m.relayed = append(m.relayed, &relay{downlinks: cells, anchor: anchor, link: l, number: number})
	m.signal(anchor, l, PrepareGroupCallAck{number.digits})
}

func (r *relay) receive(message any) {
	m := r.msc
	switch message := message.(type) {
	case Setup:
		m.releaseNumber(r.number)
		r.number, r.txx = nil, m.after(seconds(m.config.Txx))
		r.start()
	case ForwardGroupCallSignalling:
		r.setUplink(message.UplinkRelease)
	case Release, Abort:
		r.release()
	}
}

// progress tells the anchor once every cell has answered or Txx has expired, provided that one has the call.
func (r *relay) progress() {
	if r.ready || !r.anyNotified() || !r.allAnswered() && r.txx != 0 {
		return
	}
	r.ready, r.txx = true, 0
	r.msc.signal(r.anchor, r.link, Connect{})
	r.msc.signal(r.anchor, r.link, SendGroupCallEndSignal{})
}

func (r *relay) tick() {
	switch m := r.msc; {
	case m.expired(&r.txx):
		m.traceLocal(m.name, "TXX EXPIRED", Field{"reference", r.reference})
		r.progress()
	case r.number != nil && m.expired(&r.number.supervision): // clause 11.7
		m.traceLocal(m.vlr.name, "SUPERVISION TIMER EXPIRED", Field{"number", r.number.digits})
		m.note(m.vlr.name, m.name, Abort{})
		m.signal(r.anchor, r.link, Abort{})
		r.forget()
	}
}

func (r *relay) release() {
	if r.number != nil {
		r.msc.releaseNumber(r.number)
	} else {
		r.end()
	}
	r.forget()
}

func (r *relay) forget() {
	r.msc.relayed = without(r.msc.relayed, r)
	r.msc.callReleased(r.reference)
}
