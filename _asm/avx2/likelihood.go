package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func constant(v float32) reg.VecVirtual { return splat(math.Float32bits(v)) }

// clamp returns what loads a vector and limits it to ±limit.
func clamp(limit float32) func(Mem) reg.VecVirtual {
	low, high := constant(-limit), constant(limit)
	return func(src Mem) reg.VecVirtual { return apply(VMAXPS, low, apply(VMINPS, high, load(src))) }
}

func expect() {
	kernel("expectVector", "func(dst, llr []float32)")
	dst, llr := base("dst"), base("llr")
	limited, above, below, slope := clamp(6), constant(108), constant(216), constant(18)
	while("symbols", length("dst"), 8, func() {
		v := limited(llr)
		square := apply(VMULPS, v, v)
		numerator := apply(VMULPS, v, apply(VADDPS, square, above))
		VFMADD213PS(below, slope, square)
		VMOVUPS(apply(VDIVPS, square, numerator), dst)
		advance(dst, vectorBytes)
		advance(llr, vectorBytes)
	})
}

func quantise() {
	kernel("quantiseVector", "func(dst []int8, llr []float32)")
	dst, llr := base("dst"), base("llr")
	limited, steps := clamp(127.0/4), constant(4)
	while("symbols", length("dst"), 8, func() {
		v, upper := apply(VCVTPS2DQ, apply(VMULPS, steps, limited(llr))), XMM()
		VEXTRACTI128(U8(1), v, upper)
		VPACKSSDW(upper, v.AsX(), upper)
		VPACKSSWB(upper, upper, upper)
		VMOVQ(upper, dst)
		advance(dst, 8)
		advance(llr, vectorBytes)
	})
}
