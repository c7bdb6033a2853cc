package main

import "fmt"

func dot() {
	kernel("dotVector", "(a, b []float32) float32")
	a, b, sums := base("a"), base("b"), zeros(8)
	while("elements", length("a"), []int{8 * lanes, 2 * lanes}, func(step int) {
		n := step / lanes
		addProduct(sums[:n], next(n, a), next(n, b))
	})
	setResult(add, addPairs, sums)
}

func dots() {
	const lags = 3
	kernel("dotsVector", "(dst, a, x []float32)")
	src, dst, x := base("dst"), base("dst"), base("x")
	while("lags", length("dst"), []int{lags}, func(int) {
		sums, fixed, sliding := zeros(2*lags), base("a"), [lags]register{clone(x), offsetBy(x, 4), offsetBy(x, 8)}
		while("elements", length("a"), []int{2 * lanes}, func(int) {
			v := next(2, fixed)
			var windows group
			for _, pointer := range sliding {
				windows = append(windows, next(2, pointer)...)
			}
			addProduct(sums, windows, v)
		})
		before, totals := vectors(1), sums.even()
		emit("FMOVD.P 8(%s), F%d", src, before[0])
		emit("VLD1.P 4(%s), V%d.S[2]", src, before[0])
		add(totals, totals, sums.odd())
		// Two rounds leave each lag's total in the lane of its number.
		addPairs(totals.even(), totals.even(), totals.odd())
		addPairs(totals[:1], totals[:1], totals[2:])
		add(before, before, totals)
		emit("FMOVD.P F%d, 8(%s)", before[0], dst)
		emit("VST1.P V%d.S[2], 4(%s)", before[0], dst)
		advance(x, 4*lags)
	})
}

func correlate() {
	kernel("correlateVector", "(dst, x, pattern []float32)")
	dst, x := base("dst"), base("x")
	while("outputs", length("dst"), []int{12 * lanes, 6 * lanes, 2 * lanes}, func(step int) {
		sums, window, tap := load(vectors(step/lanes), dst), clone(x), base("pattern")
		while(fmt.Sprintf("outputs%d_taps", step), length("pattern"), []int{1}, func(int) {
			weight, v := nextSplat(vectors(1), tap), load(vectors(len(sums)), window)
			advance(window, 4)
			addProduct(sums, v, weight)
		})
		put(sums, dst)
		advance(x, 4*step)
	})
}

func multiply() {
	kernel("multiplyVector", "(dst, a, b []float32)")
	dst, a, b := base("dst"), base("a"), base("b")
	while("elements", length("dst"), []int{6 * lanes, 2 * lanes}, func(step int) {
		v := next(step/lanes, a)
		product(v, v, next(len(v), b))
		put(v, dst)
	})
}
