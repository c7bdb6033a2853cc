// Package iq applies the real vector kernels of package dsp to complex samples.
package iq

import (
	"math"
	"slices"
	"unsafe"

	"vbs-ms/dsp"
)

// Chunk is how many samples a pattern that repeats with each sample is written out for.
const Chunk = 256

// OnlyI is 1 for each I of a Chunk, and 0 for each Q.
var OnlyI = Floats(slices.Repeat([]complex64{1}, Chunk+1))

// Floats gives I and Q in turn, in the same memory.
func Floats(x []complex64) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(x))), 2*len(x))
}

// Power returns the squared size of a sample.
func Power(v complex64) float32 { return real(v)*real(v) + imag(v)*imag(v) }

// Energy returns the sum of the samples' powers.
func Energy(x []complex64) float32 { return dsp.Dot(Floats(x), Floats(x)) }

// Decibels returns those of a ratio of powers, and no fewer than -200.
func Decibels(ratio float64) float64 { return 10 * math.Log10(max(ratio, 1e-20)) }

// Offset adds v to each sample.
func Offset(x []complex64, v complex64) {
	// The two taps fall on 1, 0 for each I, and on 0, 1 for each Q.
	for part := range slices.Chunk(x, Chunk) {
		dsp.Correlate(Floats(part), OnlyI, []float32{real(v), imag(v)})
	}
}

// Mean returns that of some samples, at least one.
func Mean(x []complex64) complex64 {
	var sum complex128
	for part := range slices.Chunk(x, Chunk) {
		sum += complex128(complex(dsp.Dot(Floats(part), OnlyI), dsp.Dot(Floats(part), OnlyI[1:])))
	}
	return complex64(sum / complex(float64(len(x)), 0))
}

// Peak fits a parabola to the amplitude around a bin of a power spectrum, whose length is a power of two.
// It returns the place of its top, in cycles a sample.
func Peak(powers []float32, bin int) float64 {
	amplitude := func(d int) float64 { return math.Sqrt(float64(powers[(bin+d)&(len(powers)-1)])) }
	place := float64(bin)
	if curve := 2*amplitude(0) - amplitude(-1) - amplitude(1); curve > 0 {
		place += (amplitude(1) - amplitude(-1)) / (2 * curve)
	}
	return place / float64(len(powers))
}
