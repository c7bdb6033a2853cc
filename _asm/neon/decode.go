package main

// sane must equal dsp.maxSane.
const sane = 1e12

// A converter prepares its constants, and returns what turns the next eight samples into four vectors.
type converter func() func(src register) group

var decoders = []func(){
	decoder("CU8", integers(octets(true))),
	decoder("CS8", integers(octets(false))),
	decoder("CS16", integers(func() func(register) group {
		return func(src register) group { return next(2, src) }
	})),
	decoder("CF32", floats(func(src register) group { return next(4, src) })),
	decoder("CF64", floats(func(src register) group {
		wide, v := next(8, src), vectors(4)
		narrowIntoLower(v, wide.even())
		narrowIntoUpper(v, wide.odd())
		return v
	})),
}

func decoder(format string, prepare converter) func() {
	return func() {
		kernel("decode"+format+"Vector", "(dst []complex64, src []byte)")
		dst, src, convert := base("dst"), base("src"), prepare()
		while("samples", length("dst"), []int{8}, func(int) { put(convert(src), dst) })
	}
}

// octets makes each byte the top of an int16. An unsigned one, less 127.5, has its top bit flipped and
// a half below it.
func octets(unsigned bool) func() func(register) group {
	return func() func(register) group {
		var below byte
		if unsigned {
			below = 0x80
		}
		fill := repeatedByte(below, 1)
		return func(src register) group {
			v, words := vectors(1), vectors(2)
			emit("FMOVQ.P %d(%s), F%d", vectorBytes, src, v[0])
			if unsigned {
				xor(v, v, fill)
			}
			zip("B16", words, fill, v)
			return words
		}
	}
}

// integers takes the samples as two vectors of int16.
func integers(prepare func() func(src register) group) converter {
	return func() func(register) group {
		read, zero := prepare(), zeros(1)
		return func(src register) group {
			v := vectors(4)
			zip("H8", v, zero, read(src))
			fromFraction(v, v)
			return v
		}
	}
}

func floats(read func(src register) group) converter {
	return func() func(register) group {
		limit := constant(sane)
		return func(src register) group {
			v, keep := read(src), vectors(4)
			exceeds(keep, limit, v)
			and(v, v, keep)
			return v
		}
	}
}
