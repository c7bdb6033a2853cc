package main

// viterbi keeps the words w00 and w01 in one vector, and w10 and w11 in another.
func viterbi() {
	kernel("searchVector", "(decisions []uint64, reached [][4]uint64, soft []int8, costs *[4]uint64)")
	decisions, reached, soft := base("decisions"), base("reached"), base("soft")
	// The top bit of each byte is what the branch sends: in the lower word the even branch, in the upper the odd one.
	sent := words(0x8000_0000_8000_0000, 0x0080_8080_0080_8080, 0x8000_8000_0000_0000, 0x0080_0080_8080_8080)
	const everyLane = 0x0001_0001_0001_0001
	bits, tops := words(everyLane, everyLane<<2, everyLane<<1, everyLane<<3), repeatedByte(0x80, 1)

	costs := load(vectors(2), argument("costs"))
	while("steps", length("decisions"), []int{len(sent)}, func(steps int) {
		pairs, straight, crossed := vectors(steps), vectors(steps), vectors(steps)
		for _, pair := range pairs {
			emit("VLD1R.P 2(%s), [V%d.H8]", soft, pair)
		}
		xor(straight, pairs, sent)
		byteMagnitudes(pairs, pairs)
		native("VCMTST", "B16")(straight, straight, tops)
		and(straight, straight, pairs)
		addBytePairs(straight, straight)
		swapWords(crossed, straight)
		least, rivals := vectors(2), vectors(2)
		for k := range steps {
			put(costs, reached)
			native("VADD", "H8")(least, costs[:1], group{straight[k], crossed[k]})
			native("VADD", "H8")(rivals, costs[1:], group{crossed[k], straight[k]})
			native("VUMIN", "H8")(least, least, rivals)
			native("VCMEQ", "H8")(rivals, rivals, least)
			if k == 0 {
				zip("S4", costs, least[:1], least[1:])
			} else {
				native("VTRN1", "H8")(pairs[:1], least[:1], least[1:])
				native("VTRN2", "H8")(pairs[1:], least[:1], least[1:])
				zip("D2", costs, pairs[:1], pairs[1:])
			}
			and(rivals, rivals, bits)
			took := fold(xor, rivals, 1)
			native("VADDP", "D2")(took, took, took)
			emit("FMOVD.P F%d, 8(%s)", took[0], decisions)
		}
	})
	put(costs, argument("costs"))
}

// words returns vectors of two words each.
func words(values ...uint64) group {
	g := vectors(len(values) / 2)
	scope(func() {
		word := general()
		for i, value := range values {
			emit("MOVD $0x%016x, %s", value, word)
			emit("VMOV %s, V%d.D[%d]", word, g[i/2], i%2)
		}
	})
	return g
}

func swapWords(dst, src group) {
	for i, d := range dst {
		emit("VEXT $8, V%d.B16, V%[1]d.B16, V%d.B16", src[i], d)
	}
}
