package phy

import (
	"math"
	"time"

	"vbs-ms/burst"
	"vbs-ms/burst/coding"
)

// A failed traffic block may be the first sign of lost samples. Unless a fade explains it, the channel stalls until
// the next SCH. If that moves the clock, the bursts are read again from the ring before anything is delivered.
const (
	// maxStall leaves time for an SCH to be missed and for the search to find one of the next few.
	maxStall = 250 * time.Millisecond
	// keptBursts is as many as a block of either rate needs.
	keptBursts = 2 * burst.BlockBursts
	// noiseJump is the rise in a burst's noise which shows that the signal is there, but not where it should be.
	noiseJump = 2.5
	// goodBurstSNR is the signal to noise ratio from which bursts make a block that decodes.
	goodBurstSNR = 2
	// noiseMemory is the number of good blocks over which the usual noise is averaged.
	noiseMemory = 8
	// sharedFrames reaches from a block's last burst to before the first that it shares with the next block.
	sharedFrames = burst.BlockBursts - 0.5
)

// A keptBurst is a traffic burst as it was read.
type keptBurst struct {
	frame   int64
	soft    coding.SoftBits
	at      location
	quality Quality
}

// continuity is the state that carries a Channel across a break in the samples.
type continuity struct {
	kept  [keptBursts]keptBurst // each at its count modulo their number
	count int
	// replay holds the kept bursts while the channel goes over their frames again.
	replay   [keptBursts]keptBurst
	reached  int64 // the frame at which that ends
	clockNew bool  // the clock has moved since they were read

	delivered mark    // the last burst of the latest block
	good      int64   // the last frame of the latest good block
	floor     float64 // samples before this one have been read already
	noise     float64 // of a burst in a good block

	stalledUntil int64 // a sample, or 0
	clockChecked bool  // the clock was found right after the latest good block
	timedOut     bool  // a stall has timed out, and there is no use in another yet
}

// latest returns the burst that was read age bursts before the last.
func (c *continuity) latest(age int) *keptBurst {
	return &c.kept[(c.count-1-age+keptBursts)%keptBursts]
}

// qualityOf adds up the quality of the latest bursts.
func (c *continuity) qualityOf(bursts int) (sum Quality) {
	for age := bursts - 1; age >= 0; age-- {
		sum.Add(c.latest(age).quality)
	}
	return sum
}

// firstOf returns the frame in which the latest bursts began.
func (t *Channel) firstOf(bursts int) burst.FN { return t.beacon.clock.FN(t.latest(bursts - 1).frame) }

func (t *Channel) stalled() bool { return t.stalledUntil != 0 }

// lostInGap tells whether this frame's burst was lost in a gap, so that the clock points at samples from before that.
func (t *Channel) lostInGap() bool { return t.floor > 0 && t.stretch().Start < t.floor }

// readTraffic is read for the bursts of a TCH, which it keeps.
func (t *Channel) readTraffic(dst *coding.SoftBits) {
	var old *keptBurst
	for i := 0; t.frame < t.reached && i < keptBursts; i++ {
		if t.replay[i].frame == t.frame && t.replay[i].quality.Bursts > 0 {
			old = &t.replay[i]
		}
	}
	var q Quality
	if old == nil || t.clockNew {
		q = t.readOnce(dst)
	}
	if old != nil && isBeforeBreak(old.quality, q) {
		*dst, t.at, q = old.soft, old.at, old.quality
	}
	t.kept[t.count%keptBursts] = keptBurst{t.frame, *dst, t.at, q}
	t.count++
}

// isBeforeBreak compares a burst as read by the old clock and by the new, and tells whether the old one was right.
// A weaker signal is no proof, since that may be a fade.
func isBeforeBreak(before, after Quality) bool {
	misread := after.Signal < after.Noise || after.Noise > betterFit*before.Noise
	return after.Signal == 0 || misread && before.Signal*after.Noise > betterFit*after.Signal*before.Noise
}

// readOnce is like read, but erases a burst that was lost in a gap, so that no samples are read twice.
func (t *Channel) readOnce(dst *coding.SoftBits) Quality {
	if t.lostInGap() {
		*dst, t.at = coding.SoftBits{}, location{}
		return Quality{Bursts: 1}
	}
	return t.read(dst, t.frame >= t.reached)
}

// erased tells whether half of the latest bursts were lost in a gap, which leaves nothing to check a block by.
func (t *Channel) erased(bursts int) bool {
	count := 0
	for age := range bursts {
		if t.latest(age).at.erased() {
			count++
		}
	}
	return 2*count >= bursts
}

// pending tells whether the block that ends in this frame has yet to be delivered.
func (t *Channel) pending() bool { return t.frame >= t.reached || t.frame > t.delivered.frame }

// noteDelivered notes that the block which ends in this frame is delivered, given the quality of its latest bursts.
func (t *Channel) noteDelivered(good bool, q Quality) {
	t.delivered = mark{t.frame, max(t.at.Start, t.delivered.sample)}
	if !good {
		return
	}
	noise := q.Noise / float64(q.Bursts)
	if t.noise == 0 {
		t.noise = noise
	}
	t.noise += (min(noise, noiseJump*t.noise) - t.noise) / noiseMemory
	t.decoded, t.good, t.clockChecked = true, t.frame, false
	t.timedOut = t.timedOut && t.beacon.Missing()
}

// symptoms tells whether the latest bursts have more noise than usual, and whether three in four were strong.
// A fade and a pause show neither. Most breaks show the first, and a gap of whole frames the second.
func (t *Channel) symptoms(bursts int) (noisy, strong bool) {
	var loud, weak int
	for age := range bursts {
		q := &t.latest(age).quality
		if age < burst.BlockBursts && q.Noise > noiseJump*t.noise {
			loud++
		}
		if q.Signal <= goodBurstSNR*q.Noise {
			weak++
		}
	}
	return loud >= 2, weak <= bursts/4
}

// stall is called for a block of so many bursts that has failed. It tells whether the block has to wait.
func (t *Channel) stall(bursts int) bool {
	r, b := t.receiver, t.beacon
	live := t.past == nil && t.frame >= t.reached && t.at.Start > b.confirmed
	if !live || t.sender != nil || t.noise == 0 || t.timedOut || t.clockChecked && b.misses == 0 || r.ended {
		return false
	}
	noisy, strong := t.symptoms(bursts)
	if !noisy && !strong {
		return false
	}
	t.clockChecked = true
	if !strong && t.beaconOnTime() {
		return false
	}
	t.stalledUntil = r.now + r.samples(maxStall)
	if !b.Covers(0) {
		t.stalledUntil = r.now + r.samples(t.probeTime())
	}
	return true
}

// beaconOnTime tells whether timeslot 0 of this frame reads well. That spares the wait when the channel's
// noise is only the dummy bursts of a pause.
func (t *Channel) beaconOnTime() bool {
	r, b := t.receiver, t.beacon
	if b.misses > 0 || !b.Covers(0) {
		return false
	}
	if t.fn().HasSCH() {
		return b.lastDecoded.frame == t.frame && b.slip == 0
	}
	s := b.clock.Burst(t.frame, 0, 0)
	if r.demodulator.Due(s) > r.now {
		return false
	}
	var soft coding.SoftBits
	r.pathCopy = b.path
	m := r.demodulator.Normal(&soft, s, b.place.TSC, &r.pathCopy)
	return m.Found && m.Noise < noiseJump*t.noise && math.Abs(m.Late) < 1
}

// timeOut ends a stall that no SCH has ended.
func (t *Channel) timeOut() {
	if b := t.beacon; !b.Covers(0) {
		t.searchTiming(b.clock.Frame(t.receiver.now))
	}
	if t.stalled() {
		t.timedOut = true
		t.resume()
	}
}

// resume goes back to the first of the kept bursts, and on from there.
func (t *Channel) resume() {
	t.stalledUntil, t.prepared, t.clockNew = 0, false, false
	if t.count == 0 {
		return
	}
	t.replay, t.reached = t.kept, max(t.reached, t.frame)
	t.frame = t.latest(min(t.count, keptBursts) - 1).frame
	t.kept, t.count, t.holding = [keptBursts]keptBurst{}, 0, false
}

// reread is like resume, after the clock has moved.
func (t *Channel) reread() {
	r, b := t.receiver, t.beacon
	t.resume()
	t.clockNew, t.timedOut = true, false
	frame := float64(r.samples(burst.Duration(1)))
	if t.place.Type != burst.FullRate && t.place.Type != burst.HalfRate {
		t.floor = max(t.floor, t.at.Start+frame/2)
		return
	}
	t.floor = max(t.floor, t.delivered.sample-sharedFrames*frame, float64(r.retuned), float64(r.now-r.samples(history)))
	// Inserted silence was delivered as failed blocks. Their frames are still to come, so go back to them.
	if first := max(b.clock.Frame(int64(t.floor)), t.good-burst.BlockBursts+1); t.decoded && first < t.frame-1 {
		t.frame, t.reached, t.sacch.quality = first, first, Quality{}
	}
}

// endStalls lets the channels give what they hold when the stream has ended.
func (r *Receiver) endStalls() {
	r.ended = true
	for _, b := range r.beacons {
		for _, t := range b.channels {
			if t.stalled() {
				t.resume()
			}
		}
	}
}
