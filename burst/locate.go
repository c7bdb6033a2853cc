package burst

import (
	"vbs-ms/dsp"
	"vbs-ms/gmsk"
)

// leastSyncShare is the share of the power that the 64 known bits of a synchronisation burst must
// explain. In noise their best place explains about 0.17.
const leastSyncShare = 0.27

// LocateSync looks for a synchronisation burst up to gmsk.Slack symbols either side of s. It returns how many
// symbols late the best place is, the power that the training sequence explains there, and its share of all
// the power. They are zero if noise could explain as much.
func (d *Demodulator) LocateSync(s dsp.Stretch) (late, signal, share float64) {
	var x [gmsk.Slack + gmsk.Window + gmsk.Slack]complex64
	s.Start, s.Filter = s.Start-gmsk.Slack*s.Step, narrow
	d.tuner.Extract(x[:], s)
	late, signal, power := synchronisation.training.Locate(&x)
	if !(signal > 0 && signal >= leastSyncShare*power) {
		return 0, 0, 0
	}
	return late, signal, signal / power
}
