package speech

import (
	"errors"
	"runtime"
	"sync"

	"vbs-ms/internal/speech/dtx"
	"vbs-ms/internal/support/clib"
)

// gsmhr is Osmocom's wrapper of the reference code in TS 46.006.
var gsmhr struct {
	Init   func() uintptr      `c:"gsmhr_init"`
	Exit   func(state uintptr) `c:"gsmhr_exit"`
	Decode clib.Function       `c:"gsmhr_decode"` // state, sound, words; it returns 0 unless it fails
}

// gsmhrInUse is held during each call, since the reference code works in global variables.
var gsmhrInUse sync.Mutex

var gsmhrLibrary = clib.Library{
	Name: "libgsmhr", Variable: "VBS_LIBGSMHR", Quiet: true,
	Unix:    []string{"libgsmhr.so.0", "libgsmhr.so"},
	MacOS:   []string{"libgsmhr.0.dylib", "libgsmhr.dylib"},
	Windows: []string{"libgsmhr-0.dll", "libgsmhr.dll"},
	Build:   "Osmocom's gapk with --enable-gsmhr",
}

var loadHalfRate = sync.OnceValue(func() error {
	if err := gsmhrLibrary.Load(&gsmhr); err != nil {
		return err
	}
	state := gsmhr.Init()
	if state == 0 {
		return errors.New("libgsmhr was built without the codec: build " + gsmhrLibrary.Build)
	}
	gsmhr.Exit(state)
	return nil
})

// halfRateWords is the decoder's input (TS 46.007).
type halfRateWords struct {
	parameters [18]int16
	bfi        int16
	_          int16 // UFI: the channel decoder calls no frame unreliable
	sid, taf   int16
}

// The widths of the parameters, by whether the frame is voiced (TS 101 318 clause 5.2.1).
var (
	unvoicedWidths = [18]int{5, 11, 9, 8, 1, 2, 7, 7, 5, 7, 7, 5, 7, 7, 5, 7, 7, 5}
	voicedWidths   = [18]int{5, 11, 9, 8, 1, 2, 8, 9, 5, 4, 9, 5, 4, 9, 5, 4, 9, 5}
)

const (
	halfRateBytes = 14
	halfRateMode  = 34 // the place of that parameter
	// A silence descriptor has 33 bits of parameters, and then only ones (TS 101 318 clause 5.2.2).
	halfRateSIDField    = 33
	halfRateSIDInterval = 12 // frames
)

// halfRateHeader returns the table of contents of a lone frame (RFC 5993 clause 5.2).
func halfRateHeader(frame []byte) byte {
	const goodSpeech, goodSID = 0 << 4, 2 << 4
	if zeros(frame, halfRateSIDField, 8*halfRateBytes) == 0 {
		return goodSID
	}
	return goodSpeech
}

// A halfRateSynthesiser leaves substitution and comfort noise to the library, which the flags tell what has come.
type halfRateSynthesiser struct {
	library func(*PCM, halfRateWords)
	words   halfRateWords
}

func newHalfRateDecoder() decoder {
	return &dtxHandler{synthesiser: &halfRateSynthesiser{library: newGSMHRDecoder().decode}}
}

// classify has limits of our own, as TS 46.041 leaves them to the maker.
func (*halfRateSynthesiser) classify(frame []byte) dtx.Class {
	return dtx.Classify(zeros(frame, halfRateSIDField, 8*halfRateBytes), 3, 11)
}

func (s *halfRateSynthesiser) decode(pcm *PCM, frame []byte, class dtx.Class) {
	widths, place := &unvoicedWidths, 0
	if field(frame, halfRateMode, 2) != 0 {
		widths = &voicedWidths
	}
	s.words = halfRateWords{sid: int16(class)}
	for i, width := range widths {
		s.words.parameters[i] = int16(field(frame, place, width))
		place += width
	}
	s.library(pcm, s.words)
}

// substitute repeats the last parameters as a bad frame. TAF marks where a silence descriptor was due.
func (s *halfRateSynthesiser) substitute(pcm *PCM, n int, pause bool) {
	s.words = halfRateWords{parameters: s.words.parameters, bfi: 1}
	if pause && n%halfRateSIDInterval == 0 {
		s.words.taf = 1
	}
	s.library(pcm, s.words)
}

// A gsmhrDecoder is one state of the library.
type gsmhrDecoder struct {
	arguments []uintptr
	in        halfRateWords
	out       PCM
}

func newGSMHRDecoder() *gsmhrDecoder {
	gsmhrInUse.Lock()
	defer gsmhrInUse.Unlock()
	d, state := new(gsmhrDecoder), gsmhr.Init()
	d.arguments = []uintptr{state, clib.Address(&d.out), clib.Address(&d.in)}
	runtime.AddCleanup(d, gsmhr.Exit, state)
	return d
}

func (d *gsmhrDecoder) decode(pcm *PCM, in halfRateWords) {
	gsmhrInUse.Lock()
	defer gsmhrInUse.Unlock()
	d.in = in
	if gsmhr.Decode.Call(d.arguments) != 0 {
		clear(d.out[:])
	}
	*pcm = d.out
}
