package rr

import (
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
)

// A site is what a connection knows of the cell that it is in.
type site struct {
	idle       *Idle
	allocation Carriers // the current cell allocation
	sacch      sacch
	nln        NLN // the last that the SACCH passed on
}

// An origin is what a failed assignment or handover returns to.
type origin struct {
	site
	settings Settings
}

// readChange reads an assignment or a handover, and returns the settings that its mandatory elements ask for.
// It answers one that has an error (TS 44.018 clauses 8.5 and 8.7.2).
func (c *Connection) readChange(r *l3.Coder, kind rrcode.MessageType) (m rrcode.Change, next Settings, found rrcode.Options, ok bool) {
	m.Code(r, kind)
	next = c.settings
	next.Channel, next.PowerLevel = channelOf(m.Channel), m.PowerLevel
	found, ok = c.readOptions(r, kind)
	if _, listed := listedCarriers(found); ok && m.Channel.Hopping && !listed && found[rrcode.IEMobileAllocation] == nil {
		c.reply(rrcode.Status, byte(conditionalError))
		ok = false
	}
	return m, next, found, ok
}

// delay returns how long after frame fn a starting time comes: 0 if none is given, or it has passed
// (TS 44.018 clause 10.5.2.38).
func delay(fn burst.FN, start rrcode.StartingTime, given bool) time.Duration {
	const period, latest = rrcode.ReducedPeriod, 31623
	frames := (start.Frame() - int(fn)%period + period) % period
	if !given || frames > latest {
		return 0
	}
	return burst.Duration(frames)
}

// cellAllocation returns the cell channel description among the elements, or else current.
func cellAllocation(found rrcode.Options, current Carriers) Carriers {
	if allocation, ok := listIn(found, rrcode.IECellChannels); ok {
		return allocation
	}
	return current
}

// complete applies the optional elements of an assignment or a handover to next, or returns why the mobile
// cannot follow it (TS 44.018 clauses 3.4.3.1, 3.4.3.3 and 3.4.4.4).
func (c *Connection) complete(next *Settings, found rrcode.Options, allocation Carriers) Cause {
	mode := next.mode()
	found.Read(rrcode.IEChannelMode, mode.Code)
	supported := c.config.setMode(next, mode)
	if !next.Channel.isDedicated() || !supported || found[rrcode.IESecondChannel] != nil || found[rrcode.IEMultislot] != nil {
		return channelModeUnacceptable
	}

	switch carriers, listed := listedCarriers(found); {
	case !next.Channel.Hopping:
	case listed:
		next.Channel.Carriers = carriers
	case allocation.Len() == 0:
		return noCellAllocation
	default:
		var chosen rrcode.MobileAllocation
		found.Read(rrcode.IEMobileAllocation, chosen.Code)
		next.Channel.Carriers = allocation.allocate(chosen)
	}
	if _, ok := next.Channel.band(c.indicator()); !ok {
		return frequencyNotImplemented
	}

	groupTransmit, groupCipher, ok := c.targetMode(found)
	if groupTransmit {
		next.Cipher = groupCipher
	}
	var setting rrcode.CipherMode
	hasSetting := found.Read(rrcode.IECipherModeSetting, setting.Code)
	if ok && hasSetting {
		next.Cipher, ok = cipherOf(setting, c.ciphered)
	}
	if !ok || groupTransmit && next.Cipher != groupCipher {
		return protocolError
	}
	return NormalEvent
}

// listedCarriers returns the hopping carriers, if an element gives them without the cell allocation.
func listedCarriers(found rrcode.Options) (carriers Carriers, listed bool) {
	switch {
	case found[rrcode.IEFrequencyList] != nil:
		carriers, _ = listIn(found, rrcode.IEFrequencyList)
	case found[rrcode.IEShortList] != nil:
		carriers, _ = listIn(found, rrcode.IEShortList)
	case len(found[rrcode.IEChannelSequence]) == rrcode.ChannelSequenceOctets:
		carriers = parseChannelSequence(found[rrcode.IEChannelSequence])
	default:
		return carriers, false
	}
	return carriers, true
}

// parseChannelSequence returns the empty set for a sequence that leaves P-GSM (TS 44.018 clause 10.5.2.12).
func parseChannelSequence(value []byte) (carriers Carriers) {
	const lastPrimary, longestStep = 124, 15
	r := l3.NewReader(value)
	r.Skip(1)
	n := r.Int(7)
	for used := true; ; {
		if used && (n < 1 || n > lastPrimary) {
			return Carriers{}
		} else if used {
			carriers.add(n)
		}
		if r.Left() == 0 {
			return carriers
		}
		step := r.Int(4)
		used = step != 0
		if !used {
			step = longestStep
		}
		n += step
	}
}

// suspend prepares to leave the channel. It closes the connection if the link refuses.
func (c *Connection) suspend() {
	c.origin = origin{c.site, c.settings}
	c.must(c.link.Suspend())
}

// fallBack returns to the old channel, and says there that the change failed (TS 44.018 clauses 3.4.3.3
// and 3.4.4.4).
func (c *Connection) fallBack(failure rrcode.MessageType, cause Cause) {
	c.state, c.site, c.settings = returning, c.origin.site, c.origin.settings
	c.activate()
	c.must(c.link.Reconnect(c.bearer(), compose(failure, byte(cause))))
}
