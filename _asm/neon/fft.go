package main

import "slices"

// part returns the numbers in the ith registers.
func (s split) part(i int) split { return split{s.re[i : i+1], s.im[i : i+1]} }

// strides returns a pointer and three more, each a number of bytes after the last.
func strides(first, bytes register) []register {
	pointers := []register{first, general(), general(), general()}
	for i, pointer := range pointers[1:] {
		emit("ADD %s, %s, %s", bytes, pointers[i], pointer)
	}
	return pointers
}

// quarters returns a pointer to each quarter of src.
func quarters() []register {
	bytes := length("src")
	emit("LSL $1, %s", bytes)
	return strides(base("src"), bytes)
}

// butterfly takes the next numbers from each quarter, and returns the four outputs, of which it turns the last three.
func butterfly(quarters []register, twiddles split) split {
	out := newSplit(4)
	scope(func() {
		var in [4]split
		for i, pointer := range quarters {
			in[i] = nextSplit(1, pointer)
		}
		evenSum, evenDifference, oddSum, oddDifference := out.part(0), out.part(1), out.part(2), out.part(3)
		evenSum.set(add, in[0], in[2])
		evenDifference.set(subtract, in[0], in[2])
		oddSum.set(add, in[1], in[3])
		oddDifference.set(subtract, in[1], in[3])
		rest := newSplit(3)
		rest.part(1).set(subtract, evenSum, oddSum)
		add(group{evenSum.re[0], evenSum.im[0], rest.re[0], rest.im[2]},
			slices.Concat(evenSum.re, evenSum.im, evenDifference.re, evenDifference.im),
			slices.Concat(oddSum.re, oddSum.im, oddDifference.im, oddDifference.re))
		subtract(group{rest.re[2], rest.im[0]}, slices.Concat(evenDifference.re, evenDifference.im), slices.Concat(oddDifference.im, oddDifference.re))
		split{out.re[1:], out.im[1:]}.setProduct(rest, twiddles)
	})
	return out
}

// firstButterflies has a stride of 1, so it has to transpose its outputs.
func firstButterflies() {
	kernel("firstButterfliesVector", "(dst, src []complex64, twiddles [][3][4]complex64)")
	dst, src, twiddles := base("dst"), quarters(), base("twiddles")
	while("twiddles", length("twiddles"), []int{1}, func(int) {
		out := butterfly(src, nextSplit(3, twiddles))
		for _, half := range []string{"VZIP1", "VZIP2"} {
			v := vectors(4)
			native(half, "S4")(v, out.re, out.im)
			emit("VST4.P [V%d.D2, V%d.D2, V%d.D2, V%d.D2], %d(%s)", v[0], v[1], v[2], v[3], 4*vectorBytes, dst)
		}
	})
}

func butterflies() {
	kernel("butterfliesVector", "(dst, src []complex64, twiddles [][3][4]complex64, stride int)")
	dst, src, twiddles, bytes := base("dst"), quarters(), base("twiddles"), argument("stride")
	emit("LSL $3, %s", bytes)
	while("twiddles", length("twiddles"), []int{1}, func(int) {
		factors, places := nextSplit(3, twiddles), strides(dst, bytes)
		while("stride", argument("stride"), []int{lanes}, func(int) {
			out := butterfly(src, factors)
			for i, place := range places {
				out.part(i).put(place)
			}
		})
		emit("MOVD %s, %s", places[3], dst)
	})
}

func sumAndDifference() {
	kernel("sumAndDifferenceVector", "(a, b []complex64)")
	a, b := base("a"), base("b")
	while("samples", length("a"), []int{2 * lanes}, func(int) {
		x, y, sums := load(vectors(4), a), load(vectors(4), b), vectors(4)
		add(sums, x, y)
		subtract(y, x, y)
		put(sums, a)
		put(y, b)
	})
}

func powers() {
	kernel("powersVector", "(dst []float32, x []complex64)")
	dst, x := base("dst"), base("x")
	while("samples", length("dst"), []int{2 * lanes}, func(int) {
		v := nextSplit(2, x)
		product(v.re, v.re, v.re)
		addProduct(v.re, v.im, v.im)
		put(v.re, dst)
	})
}
