// Command avx2 writes the AVX2 kernels of one package. Run it through "make generate".
package main

import (
	"flag"
	"log"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const vectorBytes = 32

var packages = map[string][]func(){
	"dsp":    append(decoders, peak, rotate, resample, dot, dots, correlate, multiply, firstButterflies, butterflies, sumAndDifference, powers),
	"gmsk":   {derotate, trellis, expect, quantise},
	"coding": {viterbi},
}

func main() {
	flag.Parse()
	kernels, ok := packages[flag.Lookup("pkg").Value.String()]
	if !ok {
		log.Fatal("-pkg must be dsp, gmsk or coding")
	}
	ConstraintExpr("amd64,!purego arm64,!purego") // the declarations serve the NEON kernels too
	for _, kernel := range kernels {
		kernel()
		VZEROUPPER()
		RET()
	}
	Generate()
}

// kernel starts a function that keeps none of its pointers. All end alike, which main sees to.
func kernel(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

// setResult stores the float32 that a kernel returns.
func setResult(v reg.Register) { VMOVSS(v, argument(ReturnIndex(0))) }

func base(slice string) Mem { return Mem{Base: Load(Param(slice).Base(), GP64())} }

func pointer(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

func length(slice string) reg.Register { return Load(Param(slice).Len(), GP64()) }

// argument is where an argument lies, for one that there is no register to spare for.
func argument(c gotypes.Component) Mem {
	resolved, err := c.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return resolved.Addr
}

func clone(r reg.Register) reg.Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

func advance(m Mem, bytes int) { ADDQ(U32(bytes), m.Base) }

// vector is the address of the ith vector after m.
func vector(m Mem, i int) Mem { return m.Offset(i * vectorBytes) }

// while runs body and takes step from count, for as long as count holds a whole step.
func while(label string, count reg.Register, step int, body func()) {
	CMPQ(count, U32(step))
	JL(LabelRef(label + "_done"))
	Label(label)
	body()
	SUBQ(U32(step), count)
	CMPQ(count, U32(step))
	JGE(LabelRef(label))
	Label(label + "_done")
}

// apply emits an instruction whose last operand is a new register, and returns that register.
func apply(instruction func(...Op), operands ...Op) reg.VecVirtual {
	result := YMM()
	instruction(append(operands, result)...)
	return result
}

// applyHalf is apply for a half-width register.
func applyHalf(instruction func(...Op), operands ...Op) reg.VecVirtual {
	result := XMM()
	instruction(append(operands, result)...)
	return result
}

func load(m Mem) reg.VecVirtual { return apply(VMOVUPS, m) }

func zeros(n int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, n)
	for i := range vectors {
		vectors[i] = YMM()
		VXORPS(vectors[i], vectors[i], vectors[i])
	}
	return vectors
}

// splat fills a vector with 32 bits.
func splat(bits uint32) reg.VecVirtual {
	word, v := GP32(), YMM()
	MOVL(U32(bits), word)
	VMOVD(word, v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

// splatComplex fills a vector with a complex64 argument.
func splatComplex(name string) reg.VecVirtual {
	re, im := Load(Param(name).Real(), XMM()), Load(Param(name).Imag(), XMM())
	VUNPCKLPS(im, re, re)
	return apply(VBROADCASTSD, re)
}

// times multiplies four complex numbers by those in memory.
func times(a reg.VecVirtual, b Mem) reg.VecVirtual {
	cross := apply(VMULPS, apply(VPERMILPS, U8(0xb1), a), apply(VMOVSHDUP, b))
	VFMADDSUB231PS(apply(VMOVSLDUP, b), a, cross)
	return cross
}

// foldToPair combines a vector's even elements into its first and its odd elements into its second.
func foldToPair(combine func(...Op), v reg.VecVirtual) reg.Register {
	upper, x := XMM(), v.AsX()
	VEXTRACTF128(U8(1), v, upper)
	combine(upper, x, x)
	VMOVHLPS(x, x, upper)
	combine(upper, x, x)
	return x
}

// halves returns the lower halves of a and b, and their upper halves.
func halves(a, b reg.VecVirtual) (lower, upper reg.VecVirtual) {
	lower, upper = YMM(), YMM()
	VINSERTF128(U8(1), b.AsX(), a, lower)
	VPERM2F128(U8(0x31), b, a, upper)
	return lower, upper
}
