// Package demo holds a broadcast call that an Osmocom network sent, as the bursts of its beacon carrier.
package demo

import (
	"bufio"
	"bytes"
	"compress/gzip"
	_ "embed"
	"io"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/internal/air/channel"
)

//go:generate cp ../testkit/recordings/basic/downlink.bursts.gz call.bursts.gz

// zipped has a line for every timeslot in order, which ends with the burst's bits as digits.
//
//go:embed call.bursts.gz
var zipped []byte

// ARFCN is the carrier that the call was sent on.
const ARFCN burst.ARFCN = 960

// Radio is a cheap one in a fair place: 8 bits, a crystal 23 ppm off, and a signal 9 dB above the noise.
var Radio = channel.Radio{Format: dsp.CU8, Rate: 1.024e6, Centre: 922.4e6, Crystal: 23e-6, EbN0: 9}

// Bursts returns the burst of every timeslot.
func Bursts() (bursts []burst.Bits, _ error) {
	text, err := gzip.NewReader(bytes.NewReader(zipped))
	if err != nil {
		return nil, err
	}
	lines := bufio.NewScanner(text)
	for lines.Scan() {
		var bits burst.Bits
		for i, digit := range lines.Bytes()[len(lines.Bytes())-len(bits):] {
			bits[i] = digit - '0'
		}
		bursts = append(bursts, bits)
	}
	return bursts, lines.Err()
}

// Air returns the call as a radio records it.
func Air(radio channel.Radio) (io.Reader, error) {
	bursts, err := Bursts()
	hz, _ := ARFCN.Downlink(burst.Band900)
	beacon := channel.Carrier{Hz: hz - radio.Centre, Burst: func(n int) *burst.Bits { return &bursts[n] }}
	return channel.NewAir(radio, len(bursts), beacon), err
}
