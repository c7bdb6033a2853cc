package main

import (
	"bytes"
	"fmt"
	"log"

	"github.com/mmcloughlin/avo/gotypes"
)

const (
	vectorBytes = 16
	lanes       = 4 // of float32

	vectorRegisters = 32
	// generalRegisters stops below what the linker (R16, R17), the system (R18) and Go (R27, R28) keep.
	generalRegisters = 16
)

var (
	assembly bytes.Buffer

	signature *gotypes.Signature // arm64 lays out arguments as amd64 does
	taken     struct{ general, vector int }
)

// A register is a general one, by its name.
type register string

// A group is vector registers, by their numbers.
type group []int

func emit(format string, operands ...any) { fmt.Fprintf(&assembly, "\t"+format+"\n", operands...) }

func label(name string) { fmt.Fprintf(&assembly, "\n%s:\n", name) }

// kernel starts a function, which main ends. Its declaration comes from the AVX2 kernel of the same name.
func kernel(name, parameters string) {
	var err error
	signature, err = gotypes.ParseSignature("func" + parameters)
	check(err)
	taken.general, taken.vector = 0, 0
	fmt.Fprintf(&assembly, "\n// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", name, parameters, signature.Bytes())
}

// setResult combines all elements of g, by registers and then by pairs, into the float32 that a kernel returns.
func setResult(combine, combinePairs operation, g group) {
	g = fold(combine, g, 1)
	combinePairs(g, g, g)
	combinePairs(g, g, g)
	emit("FMOVS F%d, %s", g[0], address(signature.Results().At(0)))
}

func take(count *int, n, limit int) (first int) {
	first = *count
	*count += n
	if *count > limit {
		log.Panicf("%d registers are wanted, of %d", *count, limit)
	}
	return first
}

func general() register { return register(fmt.Sprint("R", take(&taken.general, 1, generalRegisters))) }

// vectors returns n consecutive registers.
func vectors(n int) group {
	g, first := make(group, n), take(&taken.vector, n, vectorRegisters)
	for i := range g {
		g[i] = first + i
	}
	return g
}

// scope runs f, and frees the registers that it took.
func scope(f func()) {
	before := taken
	f()
	taken = before
}

// everyOther returns every second register, starting with g[first].
func (g group) everyOther(first int) (some group) {
	for i := first; i < len(g); i += 2 {
		some = append(some, g[i])
	}
	return some
}

func (g group) even() group  { return g.everyOther(0) }
func (g group) odd() group   { return g.everyOther(1) }
func (g group) lower() group { return g[:len(g)/2] }
func (g group) upper() group { return g[len(g)/2:] }

// at repeats a group that is shorter than the others of its instruction.
func (g group) at(i int) int { return g[i%len(g)] }

func address(c gotypes.Component) string {
	resolved, err := c.Resolve()
	check(err)
	return resolved.Addr.Asm()
}

func parameter(name string) gotypes.Component { return signature.Params().Lookup(name) }

func fetch(c gotypes.Component) register {
	r := general()
	emit("MOVD %s, %s", address(c), r)
	return r
}

func argument(name string) register { return fetch(parameter(name)) }
func base(slice string) register    { return fetch(parameter(slice).Base()) }
func length(slice string) register  { return fetch(parameter(slice).Len()) }

// offsetBy returns a new register that holds r+n.
func offsetBy(r register, n int) register {
	sum := general()
	emit("ADD $%d, %s, %s", n, r, sum)
	return sum
}

func clone(r register) register {
	c := general()
	emit("MOVD %s, %s", r, c)
	return c
}

func advance(pointer register, bytes int) { emit("ADD $%d, %s", bytes, pointer) }

// while takes each of the falling steps from count as often as it fits, and runs body each time.
func while(name string, count register, steps []int, body func(step int)) {
	for i, step := range steps {
		top := fmt.Sprint(name, step)
		if i == 0 {
			emit("SUBS $%d, %s", step, count)
		} else {
			emit("ADDS $%d, %s", steps[i-1]-step, count)
		}
		emit("BLT %s_done", top)
		label(top)
		scope(func() { body(step) })
		emit("SUBS $%d, %s", step, count)
		emit("BGE %s", top)
		label(top + "_done")
	}
}
