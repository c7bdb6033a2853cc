package main

import (
	"math"
	"math/cmplx"
)

const (
	steps       = 256 // waveform table entries per symbol
	leadIn      = 4   // guard symbols before bit 0 of a slot
	slotSymbols = 156.25
	slotMax     = 158 // symbols kept per slot
)

// waveform[w][k] is the signal k/steps into a symbol period, given the window w of the
// five symbols around it (bit 0 the oldest; set means -1) and no earlier phase.
var waveform = func() (table [32][steps + 1]complex128) {
	for w := range table {
		for k := range table[w] {
			phase := 0.0
			for i := range 5 {
				symbol := float64(1 - 2*(w>>i&1))
				phase += symbol * math.Pi / 2 * phasePulse(float64(k)/steps-0.5+float64(2-i))
			}
			table[w][k] = cmplx.Rect(1, phase)
		}
	}
	return table
}()

// phasePulse integrates the BT = 0.3 frequency pulse of TS 45.004 up to t symbols from its centre.
func phasePulse(t float64) float64 {
	sigma := math.Sqrt(math.Ln2) / (2 * math.Pi * 0.3)
	ramp := func(x float64) float64 {
		z := x / sigma
		return x*0.5*math.Erfc(-z/math.Sqrt2) + sigma*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)
	}
	return ramp(t+0.5) - ramp(t-0.5)
}

var quarterTurns = [4]complex128{1, 1i, -1, -1i}

type slot struct {
	on       bool
	rotation complex128
	state    [slotMax]uint8 // per symbol: quarter turns so far << 5 | window
}

func (s *slot) at(t float64) complex128 {
	n := int(t)
	state := s.state[n]
	return s.rotation * quarterTurns[state>>5] * waveform[state&31][int((t-float64(n))*steps+0.5)]
}

// carrier is one ARFCN's transmitted signal, which can be read at any instant.
type carrier []slot

func newCarrier(bursts []string) carrier {
	c := make(carrier, len(bursts))
	edge := complex(1, 0)
	for i, bits := range bursts {
		if bits == "" {
			continue
		}
		s := &c[i]
		s.on, s.rotation, s.state = true, 1, modulate(bits)
		s.rotation = edge / s.at(0)
		edge = s.at(slotSymbols)
		edge /= complex(cmplx.Abs(edge), 0)
	}
	return c
}

// modulate encodes a burst differentially, with ones in the guard period on both sides.
func modulate(bits string) (state [slotMax]uint8) {
	bit := func(n int) uint8 {
		if n < leadIn || n >= leadIn+burstBits {
			return 1
		}
		return bits[n-leadIn] - '0'
	}
	var window, turns uint8
	for n := range state {
		turns += 1 + 2*(window&1) // the oldest symbol has finished its quarter turn
		window = window>>1 | (bit(n+2)^bit(n+1))<<4
		state[n] = turns&3<<5 | window
	}
	return state
}

// at returns the signal t symbols after the log's start.
func (c carrier) at(t float64) complex128 {
	i := int(t / slotSymbols)
	if t < 0 || i >= len(c) || !c[i].on {
		return 0
	}
	since := t - float64(i)*slotSymbols
	v, until := c[i].at(since), slotSymbols-since
	const ramp = 3 // symbols, where the neighbouring slot is silent
	if since < ramp && (i == 0 || !c[i-1].on) {
		v *= complex(math.Sin(since/ramp*math.Pi/2), 0)
	}
	if until < ramp && (i+1 == len(c) || !c[i+1].on) {
		v *= complex(math.Sin(until/ramp*math.Pi/2), 0)
	}
	return v
}
