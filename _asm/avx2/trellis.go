package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// trellis keeps the 32 path metrics in four vectors. States j and j+16 both lead to 2j and 2j+1, so
// vectors i and i+2 give the even and the odd states of vectors 2i and 2i+1.
func trellis() {
	kernel("trellisVector", "func(llr, matched []float32, isi *[32]float32, forward [][32]float32)")
	llr, matched, isi, stored := base("llr"), base("matched"), pointer("isi"), base("forward")
	branch := func(z reg.VecVirtual, i int) reg.VecVirtual { return apply(VSUBPS, vector(isi, i), z) }

	metrics := zeros(4)
	while("forward", length("llr"), 1, func() {
		z := apply(VBROADCASTSS, matched)
		var next [4]reg.VecVirtual
		for i := range 2 {
			low, high := branch(z, i), branch(z, i+2)
			even := apply(VMAXPS, apply(VADDPS, low, metrics[i]), apply(VADDPS, high, metrics[i+2]))
			odd := apply(VMAXPS, apply(VSUBPS, low, metrics[i]), apply(VSUBPS, high, metrics[i+2]))
			VMOVUPS(even, vector(stored, i))
			VMOVUPS(odd, vector(stored, i+2))
			next[2*i], next[2*i+1] = halves(apply(VUNPCKLPS, odd, even), apply(VUNPCKHPS, odd, even))
		}
		for i, v := range next {
			VMOVAPS(v, metrics[i])
		}
		advance(llr, 4)
		advance(matched, 4)
		advance(stored, 4*vectorBytes)
	})

	metrics = zeros(4)
	while("backward", length("llr"), 1, func() {
		SUBQ(U8(4), llr.Base)
		SUBQ(U8(4), matched.Base)
		SUBQ(U32(4*vectorBytes), stored.Base)
		var even, odd [2]reg.VecVirtual
		for i := range 2 {
			lower, upper := halves(metrics[2*i], metrics[2*i+1])
			even[i], odd[i] = apply(VSHUFPS, U8(0x88), upper, lower), apply(VSHUFPS, U8(0xdd), upper, lower)
		}
		z := apply(VBROADCASTSS, matched)
		for i, metric := range metrics {
			b := branch(z, i)
			VMAXPS(apply(VADDPS, b, even[i%2]), apply(VSUBPS, b, odd[i%2]), metric)
		}
		zero := apply(VMAXPS, apply(VADDPS, vector(stored, 0), even[0]), apply(VADDPS, vector(stored, 1), even[1]))
		one := apply(VMAXPS, apply(VADDPS, vector(stored, 2), odd[0]), apply(VADDPS, vector(stored, 3), odd[1]))
		best := foldToPair(VMAXPS, apply(VMAXPS, apply(VUNPCKLPS, one, zero), apply(VUNPCKHPS, one, zero)))
		bestOne := XMM()
		VMOVSHDUP(best, bestOne)
		VSUBSS(bestOne, best, best)
		VMOVSS(best, llr)
	})
}
