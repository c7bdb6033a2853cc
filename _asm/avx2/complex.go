package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func peak() {
	kernel("peakVector", "func(x []complex64) float32")
	x, magnitude, peaks := base("x"), splat(math.MaxInt32), zeros(4)
	while("samples", length("x"), 16, func() {
		for i, v := range peaks {
			VMAXPS(apply(VANDPS, vector(x, i), magnitude), v, v)
		}
		advance(x, 4*vectorBytes)
	})
	setResult(foldToOne(VMAXPS, apply(VMAXPS, apply(VMAXPS, peaks[0], peaks[1]), apply(VMAXPS, peaks[2], peaks[3]))))
}

// A split holds the real and the imaginary parts of eight complex numbers, in the order 0, 1, 4, 5, 2, 3, 6, 7.
type split struct{ re, im reg.VecVirtual }

func loadSplit(m Mem) split {
	first, second := load(m), load(vector(m, 1))
	return split{apply(VSHUFPS, U8(0x88), second, first), apply(VSHUFPS, U8(0xdd), second, first)}
}

func splatSplit(name string) split {
	return split{apply(VBROADCASTSS, argument(Param(name).Real())), apply(VBROADCASTSS, argument(Param(name).Imag()))}
}

// multiply sets a to a times b.
func (a split) multiply(b split) {
	ims, crossed := apply(VMULPS, a.im, b.im), apply(VMULPS, a.re, b.im)
	VFMSUB213PS(ims, b.re, a.re)
	VFMADD213PS(crossed, b.re, a.im)
}

func rotate() {
	kernel("rotateVector", "func(dst [][4]int16, x []complex64, phasors *[16]complex64, step complex64, offset complex64)")
	dst, x, state := base("dst"), base("x"), pointer("phasors")
	step, offset := splatSplit("step"), splatSplit("offset")
	phasors := []split{loadSplit(state), loadSplit(vector(state, 2))}
	order := apply(VPMOVZXBD, words(0x07_05_03_01_06_04_02_00, 0))
	while("samples", length("x"), 16, func() {
		for i, phasor := range phasors {
			v := loadSplit(vector(x, 2*i))
			v = split{apply(VSUBPS, offset.re, v.re), apply(VSUBPS, offset.im, v.im)}
			v.multiply(phasor)
			phasor.multiply(step)
			packed := apply(VPACKSSDW, apply(VCVTPS2DQ, v.im), apply(VCVTPS2DQ, v.re))
			VMOVUPS(apply(VPERMD, packed, order), vector(dst, i))
		}
		advance(x, 4*vectorBytes)
		advance(dst, 2*vectorBytes)
	})
}

func derotate() {
	kernel("derotateVector", "func(i, q []float32, src []complex64, scale float32)")
	i, q, src := base("i"), base("q"), base("src")
	scale := apply(VBROADCASTSS, argument(Param("scale")))
	signed := func(negative uint64) reg.VecVirtual {
		return apply(VXORPS, scale, apply(VPSLLD, U8(31), apply(VPMOVZXBD, words(negative, 0))))
	}
	scaleI, scaleQ := signed(0x01_01_00_00_01_01_00_00), signed(0x00_01_01_00_00_01_01_00)
	while("samples", length("src"), 8, func() {
		firsts, seconds := halves(load(src), load(vector(src, 1)))
		VMOVUPS(apply(VMULPS, scaleI, apply(VSHUFPS, U8(0xcc), seconds, firsts)), i)
		VMOVUPS(apply(VMULPS, scaleQ, apply(VSHUFPS, U8(0x99), seconds, firsts)), q)
		advance(src, 2*vectorBytes)
		advance(i, vectorBytes)
		advance(q, vectorBytes)
	})
}

// resample makes four outputs at a time, so that they share a loop and the adding up of their lanes.
func resample() {
	kernel("resampleVector", "func(dst []complex64, src, bank [][4]int16, taps, phases int, at, step uint64, scales complex64)")
	outputs, at := length("dst"), Load(Param("at"), GP64())
	dst, rowBytes := base("dst"), Load(Param("taps"), GP64())
	SHLQ(U8(3), rowBytes)
	scales := splatComplex("scales")
	while("outputs", outputs, 4, func() {
		var inputs, rows [4]Mem
		for i := range inputs {
			whole, row := clone(at), GP64()
			SHRQ(U8(32), whole)
			SHLQ(U8(3), whole)
			ADDQ(argument(Param("src").Base()), whole)
			MOVL(at.(reg.GPVirtual).As32(), row.As32())
			IMULQ(argument(Param("phases")), row)
			SHRQ(U8(32), row)
			IMULQ(rowBytes, row)
			ADDQ(argument(Param("bank").Base()), row)
			ADDQ(argument(Param("step")), at)
			inputs[i], rows[i] = Mem{Base: whole}, Mem{Base: row}
		}
		sums, left := zeros(4), clone(rowBytes)
		while("taps", left, vectorBytes, func() {
			for i, sum := range sums {
				VPADDD(apply(VPMADDWD, rows[i].Idx(left, 1).Offset(-vectorBytes), load(inputs[i].Idx(left, 1).Offset(-vectorBytes))), sum, sum)
			}
		})
		pair := func(a, b reg.VecVirtual) reg.VecVirtual {
			return apply(VPADDD, apply(VUNPCKLPD, b, a), apply(VUNPCKHPD, b, a))
		}
		lower, upper := halves(pair(sums[0], sums[1]), pair(sums[2], sums[3]))
		VMOVUPS(apply(VMULPS, scales, apply(VCVTDQ2PS, apply(VPADDD, lower, upper))), dst)
		advance(dst, vectorBytes)
	})
}
