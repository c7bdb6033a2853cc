// Package dtx is the part of the RX DTX handler that all speech codecs share (TS 46.031, 46.041 and 46.081): what a
// good frame holds, and for how long missing ones are replaced. The limits are those of full rate, so that all
// codecs fall silent alike.
package dtx

// FrameSamples is the number of samples in a frame of 20 ms.
const FrameSamples = 160

const (
	// SIDInterval is the number of frames from one silence descriptor to the next: a SACCH period.
	SIDInterval = 24

	// SpeechHold is how many missing frames of speech are replaced at full level (TS 46.011 clause 5).
	SpeechHold = 1
	// PauseHold is the same for a pause: all up to the second silence descriptor that fails to come.
	PauseHold = 2 * SIDInterval

	// FadeFrames follow those, so that lost speech is silent after 320 ms.
	FadeFrames = 15
)

// A Class is what a frame that passed the channel decoder holds.
type Class uint8

// The values are those of the standards' SID flag.
const (
	Speech     Class = iota
	InvalidSID       // a silence descriptor too damaged to say more than that the talker pauses
	ValidSID         // a silence descriptor: the talker pauses, and this is the background noise
)

// Classify judges a frame by its deviations from the SID code word (clause 6.1.1 of each standard).
func Classify(deviations, validBelow, invalidBelow int) Class {
	switch {
	case deviations < validBelow:
		return ValidSID
	case deviations < invalidBelow:
		return InvalidSID
	}
	return Speech
}

// A Handler follows the frames of one call. The zero value is silent, as nothing has come yet.
type Handler struct {
	sounding, pause bool
	missing         int // frames since the last one that came
}

// Receive takes in that a frame has come.
func (h *Handler) Receive(class Class) { *h = Handler{sounding: true, pause: class != Speech} }

// InPause reports whether comfort noise is playing.
func (h *Handler) InPause() bool { return h.sounding && h.pause }

// Miss takes in that a frame has not come. Unless all is silent, substitute is to fill pcm for the nth such frame
// running, and that sound is then faded. Miss reports whether the fade has just ended. pcm may be nil.
func (h *Handler) Miss(pcm *[FrameSamples]int16, substitute func(n int, pause bool)) (ended bool) {
	if !h.sounding {
		if pcm != nil {
			clear(pcm[:])
		}
		return false
	}
	h.missing++
	substitute(h.missing, h.pause)
	faded := h.missing - SpeechHold
	if h.pause {
		faded = h.missing - PauseHold
	}
	if faded > 0 && pcm != nil {
		const length = FadeFrames * FrameSamples
		left := length - (faded-1)*FrameSamples
		for i, x := range pcm {
			pcm[i] = int16(int(x) * (left - i - 1) / length)
		}
	}
	h.sounding = faded < FadeFrames
	return !h.sounding
}
