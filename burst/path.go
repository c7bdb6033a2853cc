package burst

import (
	"math"

	"vbs-ms/dsp"
	"vbs-ms/gmsk"
	"vbs-ms/internal/support/iq"
)

// A carrier comes down to one sample a symbol through one of two filters. The wide one keeps all of the
// signal, and of an interferer on the same carrier, which is cancelled the better for it. But it lets a
// neighbour 200 kHz away fold onto the signal, so beside a strong one the narrow filter takes over.
const (
	wide = iota
	narrow
)

var filters = [...]dsp.LowPass{wide: {Cutoff: 0.55, Span: 8}, narrow: {Cutoff: 0.36, Span: 8}}

// passed holds the shares of a carrier's power, and of the noise in one symbol rate, that each filter passes.
var passed = [...]struct{ signal, noise float64 }{wide: {1, 1}, narrow: {1 / 1.15, 1 / 1.6}}

const (
	// One burst in compareEvery goes through both filters, and compareMemory such bursts are averaged.
	compareEvery  = 32
	compareMemory = 8
	// The ratio of the wide filter's output power to the narrow one's is 1.15 for GMSK, and 1.6 for noise. More means a
	// neighbour, so the narrow filter is chosen above narrowAbove, and kept until the ratio falls to wideBelow.
	narrowAbove = 1.9
	wideBelow   = 1.7
	// A neighbour may come on the air at once. So a burst is compared out of turn if it has neighbourJump times the power
	// of the last one that was, and if it shows a neighbour, the average starts over.
	neighbourJump = 2
)

// A Path is what is known about the way from a transmitter to the receiver, and about what disturbs it.
// The zero value knows nothing yet; a copy is independent of its original.
type Path struct {
	profile  gmsk.Profile
	filter   int
	leakage  float64 // the mean logarithm of the wide filter's power over the narrow one's
	energy   float64 // the wide filter's output for the last burst that was compared
	bursts   int
	compared int
}

// Learn takes in a burst that was found. Call it only while the timing is trusted.
func (p *Path) Learn(m *gmsk.Measurement) { p.profile.Learn(m) }

// Power returns a burst's Signal as it was before the path's filter.
func (p *Path) Power(m *gmsk.Measurement) float64 { return m.Signal / passed[p.filter].signal }

// AppendTaps is like that of a [gmsk.Profile].
func (p *Path) AppendTaps(dst []float32) []float32 { return p.profile.AppendTaps(dst) }

// extract fills the window through the filter that suits the path. It uses other as scratch space.
func (p *Path) extract(window, other *[gmsk.Window]complex64, c cutter, s dsp.Stretch) {
	s.Filter = p.filter
	c.Extract(window[:], s)
	own, due := float64(iq.Energy(window[:])), p.bursts%compareEvery == 0 || p.compared < compareMemory
	p.bursts++
	jumped := p.filter == wide && own > neighbourJump*p.energy
	if !due && !jumped {
		return
	}
	var energies [len(filters)]float64
	s.Filter = wide + narrow - p.filter
	c.Extract(other[:], s)
	energies[p.filter], energies[s.Filter] = own, float64(iq.Energy(other[:]))
	p.energy = energies[wide]
	if energies[wide] == 0 || energies[narrow] == 0 {
		return
	}
	ratio := energies[wide] / energies[narrow]
	if jumped && ratio > narrowAbove {
		p.compared, due = 0, true
	}
	if due {
		p.chooseFilter(ratio)
	}
	if p.filter == s.Filter {
		*window = *other
	}
}

// chooseFilter takes in the ratio of the wide filter's output power to the narrow one's.
func (p *Path) chooseFilter(ratio float64) {
	p.compared = min(p.compared+1, compareMemory)
	p.leakage += (math.Log(ratio) - p.leakage) / float64(p.compared)
	if p.leakage > math.Log(narrowAbove) {
		p.filter = narrow
	} else if p.leakage < math.Log(wideBelow) {
		p.filter = wide
	}
}
