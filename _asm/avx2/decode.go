package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sane must equal dsp.maxSane.
const sane = 1e12

// A converter prepares its constants, and returns what turns four samples into a vector.
type converter func() func(src Mem) reg.VecVirtual

var decoders = []func(){
	decoder("CU8", 2, integers(VPMOVZXBD, 128, 127.5)),
	decoder("CS8", 2, integers(VPMOVSXBD, 128, 0)),
	decoder("CS16", 4, integers(VPMOVSXWD, 32768, 0)),
	decoder("CF32", 8, floats(load)),
	decoder("CF64", 16, floats(func(src Mem) reg.VecVirtual {
		lower, upper := YMM(), XMM()
		VCVTPD2PSY(src, lower.AsX())
		VCVTPD2PSY(vector(src, 1), upper)
		VINSERTF128(U8(1), upper, lower, lower)
		return lower
	})),
}

func decoder(format string, sampleBytes int, prepare converter) func() {
	return func() {
		kernel("decode"+format+"Vector", "func(dst []complex64, src []byte)")
		dst, src, n := base("dst"), base("src"), length("dst")
		convert := prepare()
		while("samples", n, 8, func() {
			for i := range 2 {
				VMOVUPS(convert(src.Offset(4*i*sampleBytes)), vector(dst, i))
			}
			advance(src, 8*sampleBytes)
			advance(dst, 2*vectorBytes)
		})
	}
}

func integers(widen func(...Op), fullScale, zero float32) converter {
	return func() func(Mem) reg.VecVirtual {
		scale, shift := splat(math.Float32bits(1/fullScale)), splat(math.Float32bits(zero/fullScale))
		return func(src Mem) reg.VecVirtual {
			v := apply(VCVTDQ2PS, apply(widen, src))
			VFMSUB213PS(shift, scale, v)
			return v
		}
	}
}

func floats(read func(Mem) reg.VecVirtual) converter {
	const lessThan = 0x11 // false for NaN
	return func() func(Mem) reg.VecVirtual {
		magnitude, limit := splat(math.MaxInt32), splat(math.Float32bits(sane))
		return func(src Mem) reg.VecVirtual {
			v := read(src)
			return apply(VANDPS, v, apply(VCMPPS, U8(lessThan), limit, apply(VANDPS, v, magnitude)))
		}
	}
}
