//go:build !windows && !darwin && (!portaudio || !cgo)

package audio

// openSpeaker takes a program for the default device too, since oto would need cgo here.
var openSpeaker = openPlayer
