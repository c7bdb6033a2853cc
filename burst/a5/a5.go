// Package a5 makes the keystreams with which GSM ciphers its bursts, A5/1 and A5/3, from a key that is known.
//
// Begin with [New].
package a5

import (
	"encoding/binary"
	"fmt"
)

// blockBits is how many bits of a normal burst are ciphered.
const blockBits = 114

// A Cipher is one algorithm with one key. It keeps no state from frame to frame, so goroutines may share it.
type Cipher struct {
	blocks func(count uint32) keystream
}

// A keystream is BLOCK1 and then BLOCK2, from the highest bit of the first word on.
type keystream [4]uint64

// New returns A5/1 or A5/3. The key has its most significant byte first, as a SIM gives it.
func New(algorithm int, kc [8]byte) (*Cipher, error) {
	key := binary.BigEndian.Uint64(kc[:])
	switch algorithm {
	case 1:
		return &Cipher{newA51(key).blocks}, nil
	case 3:
		return &Cipher{newA53(key).blocks}, nil
	}
	return nil, fmt.Errorf("A5/%d is not supported: use A5/1 or A5/3", algorithm)
}

// Keystream gives the bits, as 0 or 1, to add to the data bits of the bursts of TDMA frame fn.
// A direction that is not wanted may be nil. It does not allocate.
func (c *Cipher) Keystream(downlink, uplink *[114]byte, fn uint32) {
	stream := c.blocks(count(fn))
	stream.unpack(downlink, 0)
	stream.unpack(uplink, blockBits)
}

// count is the frame number as T1, T3 and T2 (TS 03.20 annex C).
func count(fn uint32) uint32 {
	return fn/(26*51)%2048<<11 | fn%51<<5 | fn%26
}

func (k *keystream) unpack(block *[blockBits]byte, first uint) {
	if block == nil {
		return
	}
	for i := range block {
		n := first + uint(i)
		block[i] = byte(k[n/64] >> (63 - n%64) & 1)
	}
}
