package coding

import (
	"encoding/binary"
	"math/bits"

	"vbs-ms/gmsk"
)

// checks holds the parity check that ends with c(2k+1) in bit 2k, from the lowest bit of the first word on.
type checks [(blockBits + 63) / 64]uint64

const (
	everyByte = 0x0101_0101_0101_0101
	evenBits  = 0x5555_5555_5555_5555
)

// decide leaves the hard decisions in d.c, and returns the parity checks of the convolutional code that
// they fail. If they fail none and end in a tail, no path can cost less, and the trellis is not needed.
func (d *Decoder) decide(soft *SoftBlock) (failed checks) {
	var c [len(failed)]uint64 // c(k) is bit k%64 of word k/64
	for i := range blockBits / 8 {
		hard := eight((*[8]gmsk.Soft)(soft[8*i:])) >> 7 & everyByte
		binary.LittleEndian.PutUint64(d.c[8*i:], hard)
		c[i/8] |= uint64(gather(hard)) << (i % 8 * 8)
	}
	// Each output, filtered by the other's polynomial, gives the same sequence.
	var before uint64
	for i, word := range c {
		delayed := func(steps int) uint64 { return word<<(2*steps) | before>>(64-2*steps) }
		shared := word ^ delayed(3) ^ delayed(4)
		failed[i] = (shared ^ delayed(1) ^ shared>>1) & evenBits
		before = word
	}
	return failed
}

// among counts the checks that end within c(from) to c(to-1).
func (c *checks) among(from, to int) (count int) {
	below := func(n int) uint64 { return 1<<max(n, 0) - 1 }
	for i, word := range c {
		count += bits.OnesCount64(word & below(to-64*i) &^ below(from-64*i))
	}
	return count
}

// readClean takes so many inputs from the hard decisions, and reports whether those are their code word.
func (d *Decoder) readClean(inputs int, failed *checks) bool {
	if failed.among(0, 2*inputs) > 0 {
		return false
	}
	// The two outputs differ by u(k-1) alone. Only the first one tells the last input.
	u := d.u[:inputs]
	k := 0
	for ; k+4 < inputs; k += 4 {
		pairs := binary.LittleEndian.Uint64(d.c[2*k+2:])
		four := (pairs ^ pairs>>8) & everyLane
		four |= four >> 8
		binary.LittleEndian.PutUint32(u[k:], uint32(four&0xffff|four>>32<<16))
	}
	for ; k < inputs-1; k++ {
		u[k] = d.c[2*k+2] ^ d.c[2*k+3]
	}
	last := inputs - 1
	u[last] = d.c[2*last] ^ u[last-3] ^ u[last-4]
	return [tailBits]byte(u[inputs-tailBits:]) == [tailBits]byte{}
}

// eight compiles to one load.
func eight(s *[8]gmsk.Soft) uint64 {
	return uint64(byte(s[0])) | uint64(byte(s[1]))<<8 | uint64(byte(s[2]))<<16 | uint64(byte(s[3]))<<24 |
		uint64(byte(s[4]))<<32 | uint64(byte(s[5]))<<40 | uint64(byte(s[6]))<<48 | uint64(byte(s[7]))<<56
}

// gather packs eight bytes of 0 or 1 into one, the lowest first.
func gather(bytes uint64) byte { return byte(bytes * 0x0102_0408_1020_4080 >> 56) }
