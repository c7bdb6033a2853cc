package phy

import (
	"math"
	"slices"
	"time"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/gmsk"
	"vbs-ms/internal/layer1/frontend"
)

// A break is a place where the stream has lost or gained samples. Normal bursts cannot be trusted to show one:
// a symbol or two off, the equaliser finds them on time with their bits shifted, and after a gap of whole
// multiframes they even decode. So it is the SCH that confirms the clock, or moves it.
const (
	// minSlip is the symbols below which the clock's own tracking is left to follow.
	minSlip = 0.5
	// An SCH that has moved by minEcho to maxEcho symbols may be another path of the same signal. Nearer
	// paths are read together.
	minEcho, maxEcho = 5, 10
	// echoFrames is how far back such a path is searched for, and how long it is remembered: 20 SCHs.
	echoFrames = 4 * 51
	// maxSyncDelay is the most symbols by which an SCH can be located late.
	maxSyncDelay = gmsk.Slack + 8
	// betterFit is the gain in signal to noise ratio that tells the right place from one that also decodes.
	betterFit = 2
	// settledHits is the SCHs that a clock needs to learn the crystal's error.
	settledHits = 3
	// coastingError is the share by which a clock may run wrong while its cell is missing.
	coastingError = 5e-6

	// maxGap is the most lost samples, or silence put in, that the channels are carried across.
	maxGap = 10 * time.Second
	// maxRepeat is the most repeated samples. More is taken for a recording or a network that has started over.
	maxRepeat = time.Second
)

// A mark ties a frame to a sample. A break in the samples changes that relation.
type mark struct {
	frame  int64
	sample float64
}

// checkSync makes sure that the cell is still where the clock has it.
func (b *Beacon) checkSync() {
	m, ok := b.readSync(b.stretch(), b.fn(), &b.path)
	b.measure(&m, true)
	stalled, suspected := b.stalled(), b.slip
	b.slip = 0
	if !ok || b.hits >= settledHits && (stalled || math.Abs(m.Late) > minSlip) {
		late, _, _ := b.receiver.demodulator.LocateSync(b.stretch())
		b.slip = b.measureSlip(late)
		again := suspected != 0 && math.Abs(b.slip-suspected) < 1 && !b.decoding()
		if b.slip != 0 && (stalled || again || math.Abs(b.slip) > maxEcho) {
			b.followSlip()
			return
		}
	}
	if b.slip == 0 && b.checkBytes(ok, stalled) {
		return
	}
	if !ok {
		b.miss(stalled)
		return
	}
	b.learn(&m)
	b.measureNoise()
	b.power += (m.Signal - b.power) / powerMemory
	b.hit()
}

// readSync tells whether the cell's SCH of a frame lies at s.
func (b *Beacon) readSync(s dsp.Stretch, want burst.FN, path *burst.Path) (gmsk.Measurement, bool) {
	bsic, fn, m, ok := b.receiver.demodulator.Sync(s, path)
	return m, ok && bsic == b.cell.BSIC && fn == want
}

// trySync is readSync some symbols late, without changing the path. The beacon's path learns from few bursts, and may
// take a small slip for an echo, so that of a stalled channel is preferred.
func (b *Beacon) trySync(s dsp.Stretch, want burst.FN, late float64) (gmsk.Measurement, bool) {
	s.Start += late * s.Step
	b.receiver.pathCopy = b.path
	if i := slices.IndexFunc(b.channels, (*Channel).stalled); i >= 0 {
		b.receiver.pathCopy = b.channels[i].path
	}
	return b.readSync(s, want, &b.receiver.pathCopy)
}

// measureSlip returns how late the SCH is, if it reads better where it was located than on time, or else 0.
func (b *Beacon) measureSlip(late float64) float64 {
	if math.Abs(late) < minSlip {
		return 0
	}
	m, ok := b.trySync(b.stretch(), b.fn(), late)
	if !ok {
		return 0
	}
	onTime, decoded := b.trySync(b.stretch(), b.fn(), 0)
	if decoded && m.Signal*onTime.Noise < betterFit*onTime.Signal*m.Noise {
		return 0
	}
	late += m.Late
	if b.isEcho(late) {
		return 0
	}
	return late
}

// isEcho tells whether earlier SCHs, from when the clock was right, can be read as late as this one. If so, this one
// has come by a second path while the first has faded, and no samples were lost.
func (b *Beacon) isEcho(late float64) bool {
	if !mayBeEcho(late) {
		return false
	}
	if b.frame < b.echoUntil {
		return true
	}
	for frame := b.frame - 1; frame >= b.frame-echoFrames; frame-- {
		s, fn := b.clock.Burst(frame, 0, 0), b.clock.FN(frame)
		if !fn.HasSCH() || s.Start > b.confirmed+gmsk.SlotSymbols*s.Step || int64(s.Start) < b.oldest() {
			continue
		}
		if _, ok := b.trySync(s, fn, late); ok {
			b.echoUntil = b.frame + echoFrames
			return true
		}
	}
	return false
}

func mayBeEcho(late float64) bool { return math.Abs(late) >= minEcho && math.Abs(late) <= maxEcho }

func (b *Beacon) followSlip() {
	if b.hits >= settledHits && !b.coasted() || b.hits > 0 && math.Abs(b.slip) > b.maxDrift() {
		b.reportBreak(b.slip)
	}
	b.delay(b.slip, b.frame)
	b.slip = 0
	b.hit()
}

// delay moves the clock, which is known to fit from a frame on.
func (b *Beacon) delay(symbols float64, frame int64) {
	b.clock.Delay(symbols)
	b.moved(frame)
}

// moved lets the channels read again what the clock had wrong.
func (b *Beacon) moved(frame int64) {
	b.steadySince, b.prepared = int64(b.clock.Burst(frame-1, 0, 0).Start), false
	for _, t := range b.channels {
		t.reread()
	}
}

func (b *Beacon) hit() {
	b.hits++
	b.lastDecoded = mark{b.frame, b.stretch().Start}
	b.confirm(b.lastDecoded.sample)
}

// confirm takes in that the clock was right at a sample.
func (b *Beacon) confirm(sample float64) {
	b.misses, b.unconfirmed, b.confirmed = 0, false, sample
	b.receiver.reportBytes()
	for _, t := range b.channels {
		if t.stalled() && t.at.Start < sample {
			t.resume()
		}
	}
}

func (b *Beacon) miss(urgent bool) {
	if urgent {
		b.suspectClock()
	} else if b.misses+1 == missesToSearch {
		b.receiver.survey.wake()
	}
	b.misses++
}

func (b *Beacon) stalled() bool { return slices.ContainsFunc(b.channels, (*Channel).stalled) }

// decoding tells whether a traffic channel's latest block was good, which vouches for the timing.
func (b *Beacon) decoding() bool {
	return slices.ContainsFunc(b.channels, func(t *Channel) bool { return t.decoded && b.frame-t.good <= burst.BlockBursts+1 })
}

// sinceConfirmed returns the time since the clock was last confirmed.
func (b *Beacon) sinceConfirmed() time.Duration {
	return b.receiver.Now() - b.receiver.time(b.confirmed)
}

func (b *Beacon) coasted() bool { return b.sinceConfirmed() > maxStall }

// maxDrift returns the symbols by which the cell can have moved without a break.
func (b *Beacon) maxDrift() float64 {
	return maxEcho + coastingError*b.sinceConfirmed().Seconds()*gmsk.SymbolRate
}

// recover takes in a sighting of this cell while it is searched for.
func (b *Beacon) recover(s burst.Sighting) {
	r := b.receiver
	if b.hits > 0 && s.Sample < b.confirmed+float64(r.samples(burst.Duration(1))) {
		return // the sighting is older than the break
	}
	before := b.clock
	frame, ahead := b.clock.Recover(s)
	gap := burst.Duration(int(ahead))
	startedOver := -gap > maxRepeat+b.sinceConfirmed()
	if late := -ahead * burst.Slots * gmsk.SlotSymbols; mayBeEcho(late) {
		b.echoUntil = frame + echoFrames
	} else if b.hits > 0 && math.Abs(late) > b.maxDrift() && !startedOver {
		b.reportBreak(late)
	}
	if gap.Abs() > maxGap || startedOver {
		r.Survey()
		b.Close()
		r.handler.Lost(b)
		return
	}
	if b.clock != before {
		b.hits, b.block.quality = 0, Quality{}
		b.frame = max(frame, b.lastDecoded.frame+1, b.clock.Frame(int64(b.lastDecoded.sample))+1)
		b.moved(frame)
	}
	b.skipTo(frame)
	b.confirm(s.Sample)
}

// A reportedBreak is the latest break. It is remembered because every cell that is followed finds the same one.
type reportedBreak struct {
	finder *Beacon
	sample int64
	late   float64
}

// reportBreak tells that bursts now come some symbols later.
func (b *Beacon) reportBreak(late float64) {
	r := b.receiver
	last := &r.lastBreak
	seenSince := b.confirmed > float64(last.sample)
	if last.finder != nil && last.finder != b && !seenSince && math.Abs(late-last.late) < b.maxDrift() {
		return
	}
	*last = reportedBreak{b, r.now, late}
	kind := frontend.SamplesLost
	if late > 0 {
		kind = frontend.SamplesRepeated
	}
	r.Impaired(frontend.Impairment{Kind: kind, Samples: max(int64(math.Round(math.Abs(late)*r.rate/gmsk.SymbolRate)), 1)})
}
