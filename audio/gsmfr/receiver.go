package gsmfr

import "vbs-ms/internal/speech/dtx"

// amplitudeDecay is what a subframe's amplitude code loses in each frame that fades (TS 46.011 clause 6).
const amplitudeDecay = 4

// A Receiver turns what a traffic channel delivers into unbroken sound: it is the RX DTX handler
// of TS 46.031 with its decoder. Every 20 ms, call either Decode or Conceal.
// The zero value is ready for a new call.
//
// Lost speech leaves no trace in the decoder: the good frames around a gap sound, sample for
// sample, as a [Decoder] makes them sound without it. Once the sound has faded out, the next frame
// is decoded from the reset state.
//
// Where nobody wants the sound, pcm may be nil in every call. InPause is then the same, at a fraction of the cost.
type Receiver struct {
	handler dtx.Handler
	decoder Decoder
	noise   comfortNoise

	lastSpeech  parameters
	substitutes Decoder // a copy of decoder that lasts for one gap
	dice        dice
}

// Decode writes to pcm the sound of a frame that passed the channel decoder, be it speech or a
// silence descriptor (SID).
func (r *Receiver) Decode(pcm *[FrameSamples]int16, frame *Frame) {
	switch frame.classify() {
	case dtx.Speech:
		r.handler.Receive(dtx.Speech)
		if pcm != nil {
			r.lastSpeech = frame.parameters()
			r.decoder.synthesise(pcm, &r.lastSpeech)
		}
	case dtx.ValidSID:
		r.noise.describe(frame)
		r.pause(pcm)
	case dtx.InvalidSID:
		if r.noise.described {
			r.pause(pcm)
		} else {
			r.Conceal(pcm)
		}
	}
}

// Conceal writes to pcm a stand-in for a frame that was damaged, stolen by the FACCH or not sent.
// Speech is repeated once, and is silent after 320 ms. Comfort noise fades out when there has been
// no silence descriptor for 960 ms. After that, and before the first frame, the samples are zero.
func (r *Receiver) Conceal(pcm *[FrameSamples]int16) {
	ended := r.handler.Miss(pcm, func(n int, pause bool) {
		if pause {
			r.decoder.synthesise(pcm, r.noise.next())
		} else {
			r.repeatSpeech(pcm, n)
		}
	})
	if ended {
		r.decoder = Decoder{}
	}
}

// InPause reports whether comfort noise is playing. Frames that are missing then were most likely
// never sent, and say nothing about the quality of the link.
func (r *Receiver) InPause() bool { return r.handler.InPause() }

func (r *Receiver) pause(pcm *[FrameSamples]int16) {
	if !r.InPause() {
		r.noise.begin()
	}
	r.handler.Receive(dtx.ValidSID)
	r.decoder.synthesise(pcm, r.noise.next())
}

// repeatSpeech is the example solution of TS 46.011 clause 6, for the nth missing frame. Its smaller pulses alone
// would not bring silence: at its highest gain the long term predictor rings for ever.
func (r *Receiver) repeatSpeech(pcm *[FrameSamples]int16, n int) {
	if n == 1 {
		r.substitutes = r.decoder
	}
	if n > dtx.SpeechHold {
		for j := range r.lastSpeech.sub {
			s := &r.lastSpeech.sub[j]
			s.amplitude -= min(s.amplitude, amplitudeDecay)
			s.grid = r.dice.roll(grids)
		}
	}
	r.substitutes.synthesise(pcm, &r.lastSpeech)
}
