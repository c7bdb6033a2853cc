package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// viterbi keeps the words w00 and w01 in one half-width vector, and w10 and w11 in another. Each step waits for
// the last, and a whole vector would have to cross its halves, which is slow.
func viterbi() {
	kernel("searchVector", "func(decisions []uint64, reached [][4]uint64, soft []int8, costs *[4]uint64)")
	decisions, reached, soft, costs := base("decisions"), base("reached"), base("soft"), pointer("costs")
	// The top bit of each byte is what the branch sends: in the lower word the even branch, in the upper the odd one.
	sent := [2]reg.VecVirtual{
		words(0x8000_0000_8000_0000, 0x0080_8080_0080_8080),
		words(0x8000_8000_0000_0000, 0x0080_0080_8080_8080),
	}
	const everyLane = 0x0001_0001_0001_0001
	ones, zero := words(0x0101*everyLane, 0x0101*everyLane), words(0, 0)
	zeroBits, oneBits := words(everyLane, everyLane<<2), words(everyLane<<1, everyLane<<3)

	low, high := applyHalf(VMOVUPS, costs), applyHalf(VMOVUPS, costs.Offset(16))
	while("steps", length("decisions"), len(sent), func() {
		for k := range sent {
			VMOVUPS(low, vector(reached, k))
			VMOVUPS(high, vector(reached, k).Offset(16))
			pair := applyHalf(VPBROADCASTW, soft.Offset(2*k))
			contradicted := applyHalf(VPCMPGTB, applyHalf(VXORPS, sent[k], pair), zero)
			straight := applyHalf(VPMADDUBSW, ones, applyHalf(VANDPS, contradicted, applyHalf(VPABSB, pair)))
			crossed := applyHalf(VPSHUFD, U8(0x4e), straight)
			survive := func(fromLow, fromHigh, bits reg.VecVirtual) (least, took reg.VecVirtual) {
				rival := applyHalf(VPADDW, fromHigh, high)
				least = applyHalf(VPMINUW, rival, applyHalf(VPADDW, fromLow, low))
				return least, applyHalf(VANDPS, bits, applyHalf(VPCMPEQW, rival, least))
			}
			withZero, tookZero := survive(straight, crossed, zeroBits)
			withOne, tookOne := survive(crossed, straight, oneBits)
			if k == 0 {
				VPUNPCKLDQ(withOne, withZero, low)
				VPUNPCKHDQ(withOne, withZero, high)
			} else {
				VPSHUFD(U8(0xd8), applyHalf(VPUNPCKLWD, withOne, withZero), low)
				VPSHUFD(U8(0xd8), applyHalf(VPUNPCKHWD, withOne, withZero), high)
			}
			took := applyHalf(VORPS, tookZero, tookOne)
			VMOVQ(applyHalf(VORPS, took, applyHalf(VPSHUFD, U8(0x4e), took)), decisions.Offset(8*k))
		}
		advance(soft, 2*len(sent))
		advance(decisions, 8*len(sent))
		advance(reached, vectorBytes*len(sent))
	})
	VMOVUPS(low, costs)
	VMOVUPS(high, costs.Offset(16))
}

// words returns a half-width vector of two words.
func words(lower, upper uint64) reg.VecVirtual {
	word, v := GP64(), XMM()
	MOVQ(U64(lower), word)
	VMOVQ(word, v)
	MOVQ(U64(upper), word)
	VPINSRQ(U8(1), word, v, v)
	return v
}
