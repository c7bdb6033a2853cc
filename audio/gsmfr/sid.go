package gsmfr

import (
	"math/bits"

	"vbs-ms/internal/speech/dtx"
)

// sidField marks the 95 bits that are zero in a silence descriptor (TS 46.012 clause 5.2): the two
// high bits of the pulses, as far as they are in class 1 (TS 45.003 table 2). An octal digit is a pulse.
var sidField = [subframes]uint64{0o6666666666666, 0o6666666666666, 0o6666666666666, 0o6666444444444}

// classify counts the deviations from the SID code word (TS 46.031 clause 6.1.1).
//
// The standard takes any frame with fewer than 16 for a silence descriptor, but an encoder makes
// such frames from a deep hum too. The lags tell the two apart: a descriptor's are zero.
func (f *Frame) classify() dtx.Class {
	deviations := 0
	for j, mask := range sidField {
		deviations += bits.OnesCount64(f.subframeBits(j) & mask)
	}
	class := dtx.Classify(deviations, 2, 16)
	if class == dtx.InvalidSID && f.lagsInRange() {
		return dtx.Speech
	}
	return class
}

func (f *Frame) lagsInRange() bool {
	for _, s := range f.parameters().sub {
		if !s.inRange() {
			return false
		}
	}
	return true
}
