package main

// clamp returns what loads the next n vectors and limits them to ±limit.
func clamp(limit float32) func(n int, src register) group {
	low, high := constant(-limit), constant(limit)
	return func(n int, src register) group {
		v := next(n, src)
		atMost(v, v, high)
		atLeast(v, v, low)
		return v
	}
}

func expect() {
	kernel("expectVector", "(dst, llr []float32)")
	dst, llr := base("dst"), base("llr")
	limited, above, below, slope := clamp(6), constant(108), constant(216), constant(18)
	while("symbols", length("dst"), []int{4 * lanes, 2 * lanes}, func(step int) {
		n := step / lanes
		v, square, denominator := limited(n, llr), vectors(n), vectors(n)
		product(square, v, v)
		product(denominator, square, slope)
		add(square, square, above)
		add(denominator, denominator, below)
		product(v, v, square)
		divide(v, v, denominator)
		put(v, dst)
	})
}

func quantise() {
	kernel("quantiseVector", "(dst []int8, llr []float32)")
	dst, llr := base("dst"), base("llr")
	limited, steps := clamp(127.0/4), constant(4)
	while("symbols", length("dst"), []int{4 * lanes, 2 * lanes}, func(step int) {
		v := limited(step/lanes, llr)
		product(v, v, steps)
		round(v, v)
		native("VUZP1", "H8")(v.even(), v.even(), v.odd())
		native("VUZP1", "B16")(v[:1], v[:1], v[len(v)-2:])
		if step == vectorBytes {
			emit("FMOVQ.P F%d, %d(%s)", v[0], step, dst)
		} else {
			emit("FMOVD.P F%d, %d(%s)", v[0], step, dst)
		}
	})
}
