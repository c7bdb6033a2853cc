package output

import (
	"math"

	"vbs-ms/audio"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
)

// The user is to hear whether a request for the uplink has succeeded (TS 02.68 clause 4 f; TS 03.68 clause 11.3.7).
// A tone is the pitch of each 20 ms, in Hz, or 0 for silence. That of a grant is over before the microphone opens.
var uplinkTones = map[event.UplinkState][]float64{
	event.UplinkGranted:  {1000, 1000, 1000, 1000},
	event.UplinkRejected: {400, 400, 400, 400, 0, 0, 0, 400, 400, 400, 400},
}

// tones plays those at the speaker, and never into a file. amplify may be nil.
func tones(p player, amplify func(dst, src *speech.PCM)) Writer {
	const level = 4000
	return func(e event.Event) {
		uplink, ok := e.(*event.Uplink)
		if !ok {
			return
		}
		for _, hz := range uplinkTones[uplink.State] {
			var pcm speech.PCM
			for i := range pcm {
				pcm[i] = int16(level * math.Sin(2*math.Pi*hz*float64(i)/audio.SampleRate))
			}
			if amplify != nil {
				amplify(&pcm, &pcm)
			}
			_ = p.Play(pcm[:]) // the call's own sound tells of a failure
		}
	}
}
