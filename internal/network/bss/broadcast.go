package bss

import (
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/speech"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

const (
	// releaseRepeats is how often CHANNEL RELEASE is sent, as nobody acknowledges it (TS 44.018 clause 3.4.15.2.1.1).
	releaseRepeats = 5
	// releaseTail is the frames until the last of them has left the interleaver.
	releaseTail = 13
)

// A broadcast is a voice broadcast or group call channel. It outlives its call by the release.
type broadcast struct {
	*channel
	call    *call
	speech  speechQueue
	mode    rrcode.ChannelMode
	replies replies
	uplink

	released       bool
	channelRelease block
	sent           int // times that CHANNEL RELEASE was sent
	lastSent       int // the frame
}

func (b *broadcast) release(cause rr.Cause) {
	b.released, b.channelRelease = true, must(rrnet.Pack(rrnet.ChannelRelease{Cause: cause}, lapdm.DCCH, lapdm.Frame{}))
	b.dropTalker(cause)
}

func (b *broadcast) nextBlock() (block, bool) {
	if next, ok := b.nextUplinkBlock(); ok {
		return next, true
	}
	if !b.released || b.speech.count > 0 || b.owesTalker() || b.sent == releaseRepeats {
		return block{}, false
	}
	b.sent, b.lastSent = b.sent+1, b.cell.bss.frame
	return b.channelRelease, true
}

func (b *broadcast) nextSpeech() *speech.Frame { return b.speech.pop() }

func (b *broadcast) nextSACCH() (block, bool) {
	if b.talker == nil {
		return b.systemInformation(0, b.call), true
	}
	b.talker.radioLinkCounter--
	return b.systemInformation(b.talker.advance, b.call), true
}

func (b *broadcast) supervise() {
	b.superviseReplies()
	if b.talker != nil {
		b.talker.supervise()
	}
	if b.sent == releaseRepeats && b.cell.bss.frame >= b.lastSent+releaseTail {
		b.close()
	}
}

func (b *broadcast) rank() int { return rankOf(b.call.Priority, false) }

func (b *broadcast) leaving() bool { return b.released }

func (b *broadcast) preempt() {
	if !b.released {
		b.speech.count = 0
		b.release(rr.PreemptiveRelease)
		b.call.preempted()
	}
}

// onReset sends no release, so the listeners stay. They are not given another call's speech before they have had time
// to miss the SACCH.
func (b *broadcast) onReset() {
	const twoSACCHBlocks = 2 * 104
	b.keptFor, b.keptUntil = b.call.Reference, b.cell.bss.frame+twoSACCHBlocks
	if b.talker != nil {
		b.talker.onReset()
	}
	b.close()
}
