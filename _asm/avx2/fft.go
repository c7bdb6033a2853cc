package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// newButterfly returns what takes the next vector from each quarter of src, and gives the four outputs.
func newButterfly(twiddles Mem) func() [4]reg.VecVirtual {
	first, quarter := base("src"), length("src")
	SHLQ(U8(1), quarter) // in bytes
	third := Mem{Base: GP64()}
	LEAQ(first.Idx(quarter, 2), third.Base)
	negateQ := apply(VBROADCASTSD, words(1<<63, 0))
	return func() [4]reg.VecVirtual {
		a, b, c, d := load(first), load(first.Idx(quarter, 1)), load(third), load(third.Idx(quarter, 1))
		advance(first, vectorBytes)
		advance(third, vectorBytes)
		evenSum, evenDifference, oddSum := apply(VADDPS, c, a), apply(VSUBPS, c, a), apply(VADDPS, d, b)
		turned := apply(VXORPS, negateQ, apply(VPERMILPS, U8(0xb1), apply(VSUBPS, d, b)))
		return [4]reg.VecVirtual{
			apply(VADDPS, oddSum, evenSum),
			times(apply(VADDPS, turned, evenDifference), vector(twiddles, 0)),
			times(apply(VSUBPS, oddSum, evenSum), vector(twiddles, 1)),
			times(apply(VSUBPS, turned, evenDifference), vector(twiddles, 2)),
		}
	}
}

// firstButterflies has a stride of 1, so it has to transpose its outputs.
func firstButterflies() {
	kernel("firstButterfliesVector", "func(dst, src []complex64, twiddles [][3][4]complex64)")
	dst, twiddles := base("dst"), base("twiddles")
	butterfly := newButterfly(twiddles)
	while("twiddles", length("twiddles"), 1, func() {
		out := butterfly()
		for i, unpack := range []func(...Op){VUNPCKLPD, VUNPCKHPD} {
			lower, upper := halves(apply(unpack, out[1], out[0]), apply(unpack, out[3], out[2]))
			VMOVUPS(lower, vector(dst, i))
			VMOVUPS(upper, vector(dst, i+2))
		}
		advance(twiddles, 3*vectorBytes)
		advance(dst, 4*vectorBytes)
	})
}

func butterflies() {
	kernel("butterfliesVector", "func(dst, src []complex64, twiddles [][3][4]complex64, stride int)")
	dst, twiddles, stride, threeStrides := base("dst"), base("twiddles"), Load(Param("stride"), GP64()), GP64()
	SHLQ(U8(3), stride) // in bytes
	LEAQ(Mem{Base: stride}.Idx(stride, 2), threeStrides)
	butterfly := newButterfly(twiddles)
	while("twiddles", length("twiddles"), 1, func() {
		while("stride", clone(stride), vectorBytes, func() {
			places := []Mem{dst, dst.Idx(stride, 1), dst.Idx(stride, 2), dst.Idx(threeStrides, 1)}
			for i, v := range butterfly() {
				VMOVUPS(v, places[i])
			}
			advance(dst, vectorBytes)
		})
		advance(twiddles, 3*vectorBytes)
		ADDQ(threeStrides, dst.Base)
	})
}

func sumAndDifference() {
	kernel("sumAndDifferenceVector", "func(a, b []complex64)")
	a, b := base("a"), base("b")
	while("samples", length("a"), 4, func() {
		x, y := load(a), load(b)
		VMOVUPS(apply(VADDPS, y, x), a)
		VMOVUPS(apply(VSUBPS, y, x), b)
		advance(a, vectorBytes)
		advance(b, vectorBytes)
	})
}

func powers() {
	kernel("powersVector", "func(dst []float32, x []complex64)")
	dst, x := base("dst"), base("x")
	while("samples", length("dst"), 8, func() {
		v := loadSplit(x)
		power := apply(VMULPS, v.re, v.re)
		VFMADD231PS(v.im, v.im, power)
		VMOVUPS(apply(VPERMPD, U8(0xd8), power), dst)
		advance(x, 2*vectorBytes)
		advance(dst, vectorBytes)
	})
}
