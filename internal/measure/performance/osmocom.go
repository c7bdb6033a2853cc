package main

import (
	"runtime"

	"vbs-ms/burst/coding"
	"vbs-ms/internal/measure/bench"
	"vbs-ms/internal/support/clib"
)

// osmocomDecoder returns libosmocoding's decoder of speech, or nil if that library is missing.
func osmocomDecoder() bench.SpeechDecoder {
	var functions struct {
		Decode clib.Function `c:"gsm0503_tch_fr_decode"`
	}
	library := clib.Library{Unix: []string{"libosmocoding.so.0"}, Quiet: true}
	if runtime.GOOS != "linux" || library.Load(&functions) != nil {
		return nil
	}
	const networkOrder, enhanced = 1, 0
	counts := new([2]int32)
	return func(frame *[33]byte, bursts *[8]coding.SoftBits) {
		functions.Decode.Call([]uintptr{clib.Address(frame), clib.Address(bursts), networkOrder, enhanced,
			clib.Address(&counts[0]), clib.Address(&counts[1])})
	}
}
