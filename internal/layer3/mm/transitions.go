package mm

type input uint8

const (
	none input = iota

	// From RR.
	established
	lost // RR is idle again
	paged

	// From the network.
	updateAccepted
	updateRejected
	accepted // the request for an MM connection
	refused
	incoming  // a message that opens an MM connection
	dismissed // all that was under way is over, and the network is to release the channel

	// From the entity itself and the layers above.
	timeout
	updateDue
	connectDue
	detachDue
	offDue
	withdrawn // the request for an MM connection
	allReleased
	givenUp
)

type transition struct {
	from set
	on   input
	to   State
	do   func(*Mobile)
}

var transitions = []transition{
	// Location updating, clause 4.4.4.
	{of(Idle), updateDue, WaitForRRUpdating, (*Mobile).requestUpdate},
	{of(WaitForRRUpdating), established, UpdatingInitiated, nil},
	{of(WaitForRRUpdating), lost, Idle, (*Mobile).accessFailed},
	{of(UpdatingInitiated), updateAccepted, WaitForNetworkCommand, nil},
	{of(UpdatingInitiated), updateRejected, UpdateRejected, nil},
	{of(UpdatingInitiated), lost, Idle, (*Mobile).updateFailed},
	{of(UpdatingInitiated), timeout, Aborting, (*Mobile).updateFailed},
	{of(UpdateRejected), lost, Idle, (*Mobile).obeyRejection},
	{of(UpdateRejected), timeout, Aborting, (*Mobile).obeyRejection},
	{of(UpdateRejected), givenUp, Aborting, (*Mobile).obeyRejection},

	// MM connections from the mobile, clauses 4.5.1.1, 4.5.1.2 and 4.5.1.7.
	{of(Idle), connectDue, WaitForRRConnection, (*Mobile).requestChannel},
	{of(WaitForRRConnection), established, WaitForOutgoing, nil},
	{of(WaitForRRConnection), withdrawn, Aborting, nil},
	{of(Active), connectDue, WaitForAdditional, (*Mobile).requestAdditional},
	{requesting, accepted, Active, (*Mobile).grant},
	{of(WaitForOutgoing), refused, WaitForNetworkCommand, nil},
	{of(WaitForOutgoing), timeout, WaitForNetworkCommand, (*Mobile).requestFailed},
	{of(WaitForOutgoing), withdrawn, WaitForNetworkCommand, (*Mobile).abortService},
	{of(WaitForAdditional), refused, Active, nil},
	{of(WaitForAdditional), timeout, Active, (*Mobile).requestFailed},
	{of(WaitForAdditional), withdrawn, Active, nil},

	// MM connections from the network, clause 4.5.1.3.
	{of(Idle), paged, WaitForRRActive, (*Mobile).answerPaging},
	{of(WaitForRRActive), established, WaitForNetworkCommand, nil},
	{of(WaitForNetworkCommand), incoming, Active, nil},
	{of(WaitForOutgoing), incoming, WaitForAdditional, nil},

	// Release, clauses 4.5.2.3 and 4.5.3.
	{of(Active), allReleased, WaitForNetworkCommand, nil},
	{of(WaitForAdditional), allReleased, WaitForOutgoing, nil},
	{serving | of(WaitForRRConnection), lost, Idle, (*Mobile).connectionsLost},
	{of(WaitForNetworkCommand), timeout, Aborting, nil},
	{of(WaitForNetworkCommand, WaitForRRActive, Aborting), lost, Idle, nil},
	{of(Aborting), timeout, Idle, nil},

	// IMSI detach, clause 4.3.4. It is not sent in WAIT FOR NETWORK COMMAND, where it would cross the release.
	{of(Idle), detachDue, WaitForRRDetach, (*Mobile).requestDetach},
	{of(WaitForRRDetach), established, DetachInitiated, nil},
	{serving, detachDue, DetachInitiated, (*Mobile).sendDetach},
	{of(WaitForRRDetach, DetachInitiated), lost, Null, nil},
	{of(DetachInitiated), timeout, Aborting, nil},
	{of(Idle), offDue, Null, nil},

	// Clauses 4.3.2.5, 4.3.2.6.1 and 4.3.5.
	{onChannel &^ of(DetachInitiated), dismissed, WaitForNetworkCommand, nil},
	{onChannel | awaitingRR, givenUp, Aborting, nil},
}

// step takes the first transition that fits, and reports whether there was one.
func (m *Mobile) step(in input, why error) bool {
	if in == none {
		return false
	}
	for _, t := range transitions {
		if t.on == in && m.state.in(t.from) {
			m.why = why
			m.enter(t.to)
			if t.do != nil {
				t.do(m)
			}
			return true
		}
	}
	return false
}

func (m *Mobile) enter(state State) {
	m.state = state
	m.supervisor.start(m.now, states[state].timer)
	if !state.in(onChannel) {
		m.authentication = authentication{}
	}
	switch state {
	case Idle:
		if !m.t3212.running {
			m.t3212.start(m.now, m.cell.T3212)
		}
	case Aborting:
		m.emit(Event{Kind: DoAbort})
	case Null:
		m.emit(Event{Kind: Off})
	}
}

// due returns what the entity should begin of its own accord (clause 4.2.2).
func (m *Mobile) due() input {
	switch {
	case m.state.in(of(Active, WaitForAdditional)) && m.open == 0:
		return allReleased
	case m.state == Active && m.request != nil:
		return connectDue
	case m.state == WaitForOutgoing && m.request != nil && m.request.Uplink:
		return accepted
	case m.state != Idle:
		return none
	case m.leaving && m.mustDetach():
		return detachDue
	case m.leaving:
		return offDue
	case !m.hasCell || m.barred() != nil:
		return none
	case m.mustUpdate():
		return updateDue
	case m.request != nil && m.updatedHere():
		return connectDue
	}
	return none
}
