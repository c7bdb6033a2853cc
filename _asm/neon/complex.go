package main

import "math"

// A split holds the real and the imaginary parts of complex numbers in registers of their own.
type split struct{ re, im group }

func newSplit(n int) split {
	g := vectors(2 * n)
	return split{g.even(), g.odd()}
}

func nextSplit(n int, pointer register) split {
	s := newSplit(n)
	for i := range n {
		emit("VLD2.P %d(%s), [V%d.S4, V%d.S4]", 2*vectorBytes, pointer, s.re[i], s.im[i])
	}
	return s
}

func (s split) put(pointer register) {
	for i := range s.re {
		emit("VST2.P [V%d.S4, V%d.S4], %d(%s)", s.re[i], s.im[i], 2*vectorBytes, pointer)
	}
}

func splatComplex(name string) split {
	return split{splat(address(parameter(name).Real())), splat(address(parameter(name).Imag()))}
}

func (s split) set(op operation, a, b split) {
	op(s.re, a.re, b.re)
	op(s.im, a.im, b.im)
}

// setProduct needs s to be neither a nor b.
func (s split) setProduct(a, b split) {
	s.set(product, a, split{b.re, b.re})
	subtractProduct(s.re, a.im, b.im)
	addProduct(s.im, a.re, b.im)
}

func peak() {
	kernel("peakVector", "(x []complex64) float32")
	x, peaks := base("x"), zeros(8)
	while("samples", length("x"), []int{4 * lanes}, func(int) {
		v := next(len(peaks), x)
		magnitudes(v, v)
		larger(peaks, peaks, v)
	})
	setResult(larger, largerOfPair, peaks)
}

func rotate() {
	kernel("rotateVector", "(dst [][4]int16, x []complex64, phasors *[16]complex64, step, offset complex64)")
	step, offset := splatComplex("step"), splatComplex("offset")
	src, dst, phasors := base("x"), base("dst"), nextSplit(4, argument("phasors"))
	while("samples", length("x"), []int{4 * lanes}, func(int) {
		x, rotated := nextSplit(4, src), newSplit(4)
		x.set(subtract, x, offset)
		rotated.setProduct(x, phasors)
		x.set(product, phasors, split{step.im, step.im})
		phasors.set(product, phasors, split{step.re, step.re})
		round(rotated.re, rotated.re)
		round(rotated.im, rotated.im)
		subtract(phasors.re, phasors.re, x.im)
		add(phasors.im, phasors.im, x.re)
		narrow := split{x.re.lower(), x.im.lower()}
		narrow.set(native("VUZP1", "H8"), split{rotated.re.even(), rotated.im.even()}, split{rotated.re.odd(), rotated.im.odd()})
		zip("S4", rotated.re, narrow.re, narrow.im)
		put(rotated.re, dst)
	})
}

func derotate() {
	kernel("derotateVector", "(i, q []float32, src []complex64, scale float32)")
	i, q, src := base("i"), base("q"), base("src")
	const minus = 1 << 31
	odd, scales := words(math.MaxUint32<<32, math.MaxUint32<<32), words(0, minus<<32|minus, minus<<32, minus)
	xor(scales, scales, splat(address(parameter("scale"))))
	while("samples", length("src"), []int{2 * lanes}, func(int) {
		x, swap := nextSplit(2, src), vectors(2)
		xor(swap, x.re, x.im)
		and(swap, swap, odd)
		x.set(xor, x, split{swap, swap})
		x.set(product, x, split{scales[:1], scales[1:]})
		put(x.re, i)
		put(x.im, q)
	})
}

// resample makes four outputs at a time, so that they share a loop and the adding up of their lanes.
func resample() {
	const outputs = 4
	kernel("resampleVector", "(dst []complex64, src, bank [][4]int16, taps, phases int, at, step uint64, scales complex64)")
	dst, src, bank := base("dst"), base("src"), base("bank")
	phases, at, step := argument("phases"), argument("at"), argument("step")
	scales, both := splatComplex("scales"), vectors(1)
	native("VZIP1", "S4")(both, scales.re, scales.im)
	while("outputs", length("dst"), []int{outputs}, func(int) {
		var inputs, rows [outputs]register
		rowBytes := argument("taps")
		for i := range outputs {
			inputs[i], rows[i] = general(), general()
			emit("UMULL %s, %s, %s", phases, at, rows[i])
			emit("LSR $32, %s, %s", at, inputs[i])
			emit("ADD %s, %s", step, at)
		}
		for i := range outputs {
			emit("LSR $32, %s", rows[i])
			emit("ADD %s<<3, %s, %[1]s", inputs[i], src)
		}
		emit("LSL $3, %s", rowBytes)
		for _, row := range rows {
			emit("MADD %s, %s, %s, %[3]s", rowBytes, bank, row)
		}
		sums := zeros(2 * outputs)
		while("taps", rowBytes, []int{2 * vectorBytes}, func(int) {
			var x, weights group
			for i := range outputs {
				x, weights = append(x, next(2, inputs[i])...), append(weights, next(2, rows[i])...)
			}
			for half := range 2 {
				addLowerProducts(sums.even(), x.everyOther(half), weights.everyOther(half))
				addUpperProducts(sums.odd(), x.everyOther(half), weights.everyOther(half))
			}
		})
		totals, pairs := sums.even(), vectors(outputs/2)
		native("VADD", "S4")(totals, totals, sums.odd())
		native("VADDP", "S4")(pairs, totals.even(), totals.odd())
		fromInteger(pairs, pairs)
		product(pairs, pairs, both)
		put(pairs, dst)
	})
}
