package phy

import (
	"math"
	"slices"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/support/iq"
)

// A stream that loses part of a sample is misaligned from then on. By half a sample, I and Q are swapped and one
// sample apart: most of a carrier moves to its mirror image, and the rest may still decode. Any other shift gives noise.
const (
	// swapCheckEvery is the number of good SCHs after which one is also tried half a sample off.
	swapCheckEvery = 16
	// minSwapGain is the gain in power that proves the shifted reading right.
	minSwapGain = 1.25
	// maxGain keeps a cell's mirror image from being realigned into the cell. It is a ratio of powers.
	maxGain = 10
	// powerMemory is the number of SCHs over which a cell's usual power is averaged.
	powerMemory = 16
)

// checkBytes tries this frame's SCH at other byte alignments. It tells whether it has changed to a better one.
func (b *Beacon) checkBytes(decoded, urgent bool) bool {
	if decoded && b.hits%swapCheckEvery != 0 || !decoded && !urgent && b.misses == 0 {
		return false
	}
	late, found := b.realign(b.stretch(), b.fn(), !decoded)
	if !found {
		if !decoded {
			b.unscramble()
		}
		return false
	}
	b.delay(b.measureSlip(late), b.frame)
	b.hit()
	return true
}

// realign reads the SCH at s shifted by half a sample, or by every number of bytes, and keeps the alignment that
// is clearly best. It tells whether that is a new one, and how many symbols late the SCH is then.
func (b *Beacon) realign(s dsp.Stretch, fn burst.FN, all bool) (late float64, found bool) {
	r := b.receiver
	size, best := r.format.Size(), 0
	_, bestSignal, bestShare := r.demodulator.LocateSync(s)
	try := func(bytes int) {
		r.shiftBytes(bytes)
		defer r.shiftBytes(size - bytes)
		at, signal, share := r.demodulator.LocateSync(s)
		better := share > betterFit*bestShare
		if 2*(bytes-best) == size {
			better = signal > minSwapGain*bestSignal
		}
		if !better || signal > maxGain*b.power {
			return
		}
		m, ok := b.trySync(s, fn, at)
		if ok {
			best, bestSignal, bestShare, late = bytes, signal, share, at+m.Late
		}
	}
	try(size / 2)
	for bytes := 1; all && bytes < size; bytes++ {
		if bytes != size/2 {
			try(bytes)
		}
	}
	r.realign(best)
	return late, best != 0
}

// unswap recovers a missing cell from a sighting of its mirror image, as follows a gap that ends in the middle of
// a sample. It tells whether it has.
func (r *Receiver) unswap(seen *Cell) bool {
	cell := *seen
	cell.Mirrored, cell.first.Mirrored = !seen.Mirrored, !seen.Mirrored
	i := slices.IndexFunc(r.beacons, func(b *Beacon) bool { return b.searching() && b.is(&cell) })
	if i < 0 {
		return false
	}
	b, clock := r.beacons[i], burst.NewClock(r.rate, cell.first)
	s := clock.Burst(0, 0, 0)
	late, found := b.realign(s, cell.FN, false)
	if found {
		cell.first.Sample += late * s.Step
		b.recover(cell.first)
	}
	return found
}

// unscramble realigns a stream that is shifted within its numbers. After a gap the search finds no SCH in such
// samples, so this goes by their statistics.
func (b *Beacon) unscramble() {
	r := b.receiver
	if !b.scrambled() {
		return
	}
	size := r.format.Size()
	for bytes := 1; bytes < size/2; bytes++ {
		r.shiftBytes(bytes)
		still := b.scrambled()
		r.shiftBytes(size - bytes)
		if !still {
			r.realign(bytes)
			r.survey.search.Restart(max(r.now-r.samples(roundTime), r.survey.earliest))
			return
		}
	}
}

// scrambled tells whether the latest samples look like random bytes. As integers those have a power of 2/3, and
// as floating-point numbers they are of any size.
func (b *Beacon) scrambled() bool {
	const leeway, likeRange = 0.17, 1e6
	r := b.receiver
	x := r.latest[:]
	r.ring.Read(x, r.now-int64(len(x)))
	var sum float64
	alike := 0
	for _, v := range x {
		power := float64(iq.Power(v))
		sum += power
		if power > b.power/likeRange && power < b.power*likeRange {
			alike++
		}
	}
	if r.format == dsp.CS16 {
		return math.Abs(sum/float64(len(x))-2.0/3) < leeway
	}
	return 2*alike < len(x)
}

func (r *Receiver) realign(bytes int) {
	r.shiftBytes(bytes)
	r.strayBytes = (r.strayBytes + bytes) % r.format.Size()
}

// reportBytes tells of a new alignment once an SCH has proved it. The samples before the loss are of no more use.
func (r *Receiver) reportBytes() {
	if r.strayBytes == 0 {
		return
	}
	r.Impaired(frontend.Impairment{Kind: frontend.BytesLost, Samples: int64(r.strayBytes)})
	r.strayBytes = 0
	r.frontEnd.Realigned(r.now)
	for _, b := range r.beacons {
		b.steadySince = max(b.steadySince, r.now-r.samples(roundTime))
	}
}

func (r *Receiver) shiftBytes(bytes int) {
	r.ring.Realign(bytes)
	r.frontEnd.Forget()
}
