package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func dot() {
	kernel("dotVector", "func(a, b []float32) float32")
	a, b, n, sums := base("a"), base("b"), length("a"), zeros(4)
	for _, unroll := range []int{4, 1} {
		while(fmt.Sprint("by", unroll), n, 8*unroll, func() {
			for i, sum := range sums[:unroll] {
				VFMADD231PS(vector(b, i), load(vector(a, i)), sum)
			}
			advance(a, unroll*vectorBytes)
			advance(b, unroll*vectorBytes)
		})
	}
	setResult(foldToOne(VADDPS, apply(VADDPS, apply(VADDPS, sums[0], sums[1]), apply(VADDPS, sums[2], sums[3]))))
}

func correlate() {
	kernel("correlateVector", "func(dst, x, pattern []float32)")
	dst, x, n := base("dst"), base("x"), length("dst")
	pattern, taps := base("pattern"), length("pattern")
	for _, unroll := range []int{10, 4, 1} {
		while(fmt.Sprint("by", unroll), n, 8*unroll, func() {
			sums := make([]reg.VecVirtual, unroll)
			for i := range sums {
				sums[i] = load(vector(dst, i))
			}
			window, tap := Mem{Base: clone(x.Base)}, Mem{Base: clone(pattern.Base)}
			while(fmt.Sprint("taps", unroll), clone(taps), 1, func() {
				weight := apply(VBROADCASTSS, tap)
				for i, sum := range sums {
					VFMADD231PS(vector(window, i), weight, sum)
				}
				advance(window, 4)
				advance(tap, 4)
			})
			for i, sum := range sums {
				VMOVUPS(sum, vector(dst, i))
			}
			advance(dst, unroll*vectorBytes)
			advance(x, unroll*vectorBytes)
		})
	}
}

func multiply() {
	kernel("multiplyVector", "func(dst, a, b []float32)")
	dst, a, b := base("dst"), base("a"), base("b")
	while("elements", length("dst"), 8, func() {
		VMOVUPS(apply(VMULPS, b, load(a)), dst)
		for _, m := range []Mem{dst, a, b} {
			advance(m, vectorBytes)
		}
	})
}

func dots() {
	const lags = 3
	kernel("dotsVector", "func(dst, a, x []float32)")
	dst, a, x, n := base("dst"), base("a"), base("x"), length("a")
	while("lags", length("dst"), lags, func() {
		sums, left := zeros(2*lags), clone(n)
		fixed, sliding := Mem{Base: clone(a.Base)}, Mem{Base: clone(x.Base)}
		for _, unroll := range []int{2, 1} {
			while(fmt.Sprint("by", unroll), left, 8*unroll, func() {
				for i := range unroll {
					v := load(vector(fixed, i))
					for lag := range lags {
						VFMADD231PS(vector(sliding, i).Offset(4*lag), v, sums[lags*i+lag])
					}
				}
				advance(fixed, unroll*vectorBytes)
				advance(sliding, unroll*vectorBytes)
			})
		}
		for lag := range lags {
			total := foldToOne(VADDPS, apply(VADDPS, sums[lag], sums[lags+lag]))
			VADDSS(dst.Offset(4*lag), total, total)
			VMOVSS(total, dst.Offset(4*lag))
		}
		advance(dst, 4*lags)
		advance(x, 4*lags)
	})
}

// foldToOne combines a vector's elements into its first.
func foldToOne(combine func(...Op), v reg.VecVirtual) reg.Register {
	pair, odd := foldToPair(combine, v), XMM()
	VMOVSHDUP(pair, odd)
	combine(odd, pair, pair)
	return pair
}
