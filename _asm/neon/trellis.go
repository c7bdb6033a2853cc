package main

// trellis keeps the 32 path metrics in eight vectors. States j and j+16 both lead to 2j and 2j+1, so the
// lower and the upper vectors together give the even and the odd states. It takes every register.
func trellis() {
	const n = 32 / lanes
	kernel("trellisVector", "(llr, matched []float32, isi *[32]float32, forward [][32]float32)")
	matched, stored, isi := base("matched"), base("forward"), load(vectors(n), argument("isi"))

	scope(func() {
		metrics := zeros(n)
		while("forward", length("llr"), []int{1}, func(int) {
			plus, minus := vectors(n), vectors(n)
			branches, even, odd := minus, plus.lower(), plus.upper()
			subtract(branches, nextSplat(plus[:1], matched), isi)
			add(plus, metrics, branches)
			subtract(minus, metrics, branches)
			larger(even, plus.lower(), plus.upper())
			larger(odd, minus.lower(), minus.upper())
			zip("S4", metrics, even, odd)
			put(plus, stored)
		})
	})

	metrics, llr, count := zeros(n), base("llr"), length("llr")
	emit("ADD %s<<2, %s", count, llr)
	while("backward", count, []int{1}, func(int) {
		later, scores := vectors(n), vectors(n)
		emit("SUB $4, %s", matched)
		emit("SUB $%d, %s", n*vectorBytes, stored)
		load(scores, stored)
		even, odd := later.lower(), later.upper()
		unzip("S4", even, odd, metrics)
		add(scores, scores, later)
		larger(scores.even(), scores.even(), scores.odd())

		// Each step towards the two best scores waits for the last, so the metrics fill the gaps.
		best, spare, branches := scores.even(), scores.odd(), metrics
		emit("VLD1R (%s), [V%d.S4]", matched, spare[0])
		larger(best.even(), best.even(), best.odd())
		subtract(branches, spare[:1], isi)
		largerOfPair(best[:1], best[:1], best[2:])
		step := func(half group) {
			add(spare, even, half)
			subtract(half, odd, half)
			larger(half, half, spare)
		}
		step(branches.lower())
		largerOfPair(best[:1], best, best)
		step(branches.upper())
		emit("VDUP V%d.S[1], V%d.S4", best[0], best[1])
		emit("FSUBS F%d, F%d", best[1], best[0])
		emit("FMOVS.W F%d, -4(%s)", best[0], llr)
	})
}
