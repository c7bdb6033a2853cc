package coding

import (
	"unsafe"

	"vbs-ms/gmsk"
	"vbs-ms/internal/support/simd"
)

// A trellis is a soft-decision Viterbi decoder for the code of convolve.
//
// A path's cost is the summed magnitude of the soft bits that it contradicts. The costs of the 16 states
// lie in four words of four 16-bit lanes, so that plain integer arithmetic treats four states at once.
// The two older bits of a state choose the word, and the two newer ones the lane.
//
// A cost stays below its lane's top bit without rescaling: the best path gains at most 128 a step, for
// at most 228 steps, and any state can be reached from it in four steps of at most 256.
type trellis struct {
	// For each step and new state, the bit u(k-4) on the better of the two paths that lead there.
	decisions [controlInputs]uint64
	// The cost of the best path to each state, before each step.
	reached [controlInputs][4]uint64
}

const (
	everyLane   = 0x0001_0001_0001_0001
	laneTops    = everyLane << 15
	unreachable = 2048 // more than a path can cost in four steps

	far uint64 = unreachable * everyLane
)

// A layout says where the two newer bits of a state lie. In each step the incoming bit takes the place
// of the older one, so two layouts take turns.
type layout struct {
	newest, older uint   // how far a 1 in either bit moves a state up its word
	newestClear   uint64 // 1 in the lanes whose newest bit is 0
	olderClear    uint64 // all ones in the lanes whose older bit is 0
}

var layouts = [2]layout{
	{newest: 16, older: 32, newestClear: 0x0000_0001_0000_0001, olderClear: 0x0000_0000_ffff_ffff},
	{newest: 32, older: 16, newestClear: 0x0000_0000_0001_0001, olderClear: 0x0000_ffff_0000_ffff},
}

// search finds the best path from the zero state to each state, after each pair of soft bits.
func (t *trellis) search(soft []gmsk.Soft) {
	values := unsafe.Slice((*int8)(unsafe.SliceData(soft)), len(soft))
	costs := [4]uint64{far - unreachable, far, far, far}
	n := simd.Whole(len(soft)/2, len(layouts))
	if n > 0 {
		searchVector(t.decisions[:n], t.reached[:n], values, &costs)
	}
	searchGeneric(t.decisions[n:len(soft)/2], t.reached[n:], values[2*n:], &costs)
}

// searchGeneric takes a step for each decision, from the given costs and the first layout, and updates the costs.
func searchGeneric(decisions []uint64, reached [][4]uint64, soft []int8, costs *[4]uint64) {
	// Word wXY holds the states with u(k-4) = X and u(k-3) = Y.
	w00, w01, w10, w11 := costs[0], costs[1], costs[2], costs[3]
	for k := range decisions {
		l, before := &layouts[k%2], &reached[k]
		before[0], before[1], before[2], before[3] = w00, w01, w10, w11
		even, odd := l.branchCosts(gmsk.Soft(soft[2*k]), gmsk.Soft(soft[2*k+1]))
		// Word nYZ holds the survivors with u(k-3) = Y and u(k) = Z.
		n00, d00 := cheaper(w00+even, w10+odd)
		n01, d01 := cheaper(w00+odd, w10+even)
		n10, d10 := cheaper(w01+odd, w11+even)
		n11, d11 := cheaper(w01+even, w11+odd)
		decisions[k] = d00>>15 | d01>>14 | d10>>13 | d11>>12
		w00, w01 = l.exchange(n00, n01)
		w10, w11 = l.exchange(n10, n11)
	}
	*costs = [4]uint64{w00, w01, w10, w11}
}

// branchCosts returns what a step costs in each lane. Both outputs hold u(k)+u(k-3)+u(k-4), and the second
// adds u(k-1). So there are only two words of costs: for that sum being even, and odd.
func (l *layout) branchCosts(first, second gmsk.Soft) (even, odd uint64) {
	a, b := &laneCosts[uint8(first)], &laneCosts[uint8(second)]
	turn := uint64(second) * l.newestClear
	return a[0] + b[1] - turn, a[1] + b[0] + turn
}

// laneCosts holds, in every lane, what it costs to take a soft bit for 0 and for 1, by the soft bit's byte.
var laneCosts = func() (table [256][2]uint64) {
	for s := range table {
		llr := int(int8(s))
		table[s] = [2]uint64{uint64(max(-llr, 0)) * everyLane, uint64(max(llr, 0)) * everyLane}
	}
	return table
}()

// cheaper returns the lesser of a and b in each lane, and the top bit of the lanes where that is b.
func cheaper(a, b uint64) (least, tookB uint64) {
	excess := (a | laneTops) - b
	tookB = excess & laneTops
	return a - excess&(tookB-tookB>>15), tookB
}

// exchange swaps the bit that chooses between two words with the older bit of their lanes.
func (l *layout) exchange(a, b uint64) (uint64, uint64) {
	difference := (a>>(l.older%64) ^ b) & l.olderClear
	return a ^ difference<<(l.older%64), b ^ difference
}

// decisionPlaces holds the place of each new state's bit in trellis.decisions, for either layout.
var decisionPlaces = func() (places [2][16]uint8) {
	for i, l := range layouts {
		for state := range uint(16) {
			lane := (state>>1&1)*l.newest + (state>>2&1)*l.older
			word := state>>3<<1 | state&1
			places[i][state] = uint8(lane + word)
		}
	}
	return places
}()

// trace fills u with the input of the best path that is back in the zero state after len(u) steps,
// which is to say that it ends in tail bits. The search may have gone further.
func (t *trellis) trace(u []byte) { t.traceBack(u, 0, 0) }

// traceBack fills u from its end down to u[first], given the place of the last state in trellis.decisions.
// It returns the place of the state before.
func (t *trellis) traceBack(u []byte, first int, at uint64) uint64 {
	decisions := t.decisions[:len(u)]
	for k := len(u) - 1; k >= first; k-- {
		u[k] = byte(at & 1)
		at = uint64(placesBefore[k&1][at%64]) + decisions[k]>>(at%64)&1*2
	}
	return at
}

// placesBefore leads from a state's place to that of the state before it whose oldest bit is 0.
var placesBefore = func() (table [2][64]uint8) {
	for i := range table {
		for state, at := range decisionPlaces[i] {
			table[i][at] = decisionPlaces[1-i][state>>1]
		}
	}
	return table
}()

// follow leaves the searched trellis's best path of so many inputs in d.u, and its code word in d.c.
func (d *Decoder) follow(inputs int) {
	d.trellis.trace(d.u[:inputs])
	convolve(d.c[:], d.u[:inputs])
}

// shorten is follow for fewer inputs than were last followed. The two paths nearly always merge soon.
func (d *Decoder) shorten(inputs int) {
	const depth = 32
	first := inputs - depth
	before := [tailBits]byte(d.u[first:])
	at := d.trellis.traceBack(d.u[:inputs], first, 0)
	if [tailBits]byte(d.u[first:]) != before {
		d.trellis.traceBack(d.u[:first], 0, at)
		first = 0
	}
	convolveFrom(d.c[:], d.u[:inputs], first)
}
