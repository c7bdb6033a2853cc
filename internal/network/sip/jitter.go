package sip

import "vbs-ms/internal/speech"

// In frames of 20 ms.
const (
	bufferLength = 50
	initialDelay = 2
	reorderWait  = 3  // for a packet that later ones have overtaken
	maxDelay     = 10 // beyond which the buffer plays at twice the speed
)

// A jitterBuffer takes packets of any length, at any time and in any order, and gives 20 ms at each tick.
// When it runs dry it waits, so that its delay grows to the jitter of the path.
type jitterBuffer struct {
	size    int // of 20 ms, in bytes
	slots   [bufferLength]slot
	head    int    // the slot to play next
	time    uint32 // its RTP timestamp
	depth   int    // slots from head to the last that holds something
	waited  int    // ticks for which head has been incomplete
	delay   int    // ticks until playing starts
	started bool
}

type slot struct {
	payload [speech.FrameSamples]byte
	present [speech.FrameSamples]bool
	count   int
}

func (b *jitterBuffer) put(timestamp uint32, payload []byte) {
	const frame = speech.FrameSamples
	ahead := int(int32(timestamp - b.time))
	afterPause := b.depth == 0 && ahead > maxDelay*frame
	if !b.started || afterPause || ahead >= bufferLength*frame || ahead <= -bufferLength*frame {
		*b = jitterBuffer{size: b.size, time: timestamp, delay: initialDelay, started: true}
		ahead = 0
	}
	at := ahead
	if b.size != frame {
		at = ahead / frame * b.size // Coded frames stay whole, whatever their timestamps.
	}
	for i, octet := range payload {
		if at+i < 0 || at+i >= bufferLength*b.size {
			continue
		}
		n, offset := (at+i)/b.size, (at+i)%b.size
		if s := &b.slots[(b.head+n)%bufferLength]; !s.present[offset] {
			s.payload[offset], s.present[offset] = octet, true
			s.count++
		}
		b.depth = max(b.depth, n+1)
	}
}

// tick plays the slots that are due in these 20 ms, of which a lost packet's are left out.
func (b *jitterBuffer) tick(play func(*slot)) {
	if b.delay > 0 {
		b.delay--
		return
	}
	if b.depth == 0 {
		return
	}
	if b.slots[b.head].count < b.size && b.waited < reorderWait && b.depth <= reorderWait+1 {
		b.waited++
		return
	}
	due := 1
	if b.depth > maxDelay {
		due = 2
	}
	for range due {
		s := &b.slots[b.head]
		if s.count > 0 {
			play(s)
		}
		if s.count == b.size {
			b.waited = 0
		}
		*s = slot{}
		b.head, b.time, b.depth = (b.head+1)%bufferLength, b.time+speech.FrameSamples, b.depth-1
	}
}
