package report

import (
	"fmt"

	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/support/iq"
)

// A cause is the likely reason for a gap.
type cause int

const (
	unexplained cause = iota
	lostSamples
	cellChange
	noSignal
	clipping
	clicks
	spur
	interference
	fading
	weakSignal
	causes
)

var causeNames = [causes]string{
	unexplained: "none that was measured", lostSamples: "lost samples", cellChange: "a change of cell", noSignal: "loss of the signal", clipping: "clipping",
	clicks: "clicks", spur: "a spur", interference: "interference", fading: "fading", weakSignal: "a weak signal",
}

const (
	// A gap's cause is looked for in the measurements from lookBefore its start to lookAfter its end.
	lookBefore, lookAfter = 0.1, 0.6 // s

	longGap       = 10   // frames; a fade is over sooner
	harmfulClip   = 0.05 // of the samples
	ampleSNR      = 12   // dB
	raisedNoise   = 6    // dB over the quiet parts of the band
	noticeableDip = 3    // dB under the frames that came through
)

// evidence is what was measured during some lost frames.
type evidence struct {
	frames  int
	quality phy.Quality
	// These are summed over the frames: the signal of the good ones before, and the band's noise floor.
	usual, floor float64
	clipped      float64 // the most
}

func (e *evidence) add(more *evidence) {
	e.frames, e.usual, e.floor, e.clipped = e.frames+more.frames, e.usual+more.usual, e.floor+more.floor, max(e.clipped, more.clipped)
	e.quality.Add(more.quality)
}

func (e *evidence) snr() float64 { return iq.Decibels(e.quality.Signal) - iq.Decibels(e.quality.Noise) }

func (e *evidence) dip() float64 {
	return iq.Decibels(e.usual/float64(e.frames)) - iq.Decibels(e.quality.Signal/float64(max(e.quality.Bursts, 1)))
}

func (e *evidence) overFloor() float64 {
	return iq.Decibels(e.quality.Noise/float64(max(e.quality.Bursts, 1))) - iq.Decibels(e.floor/float64(e.frames))
}

// A gap is a run of lost frames.
type gap struct {
	evidence
	from, to float64

	seen                   float64 // the latest measurement that it has observed
	missing, broken, moved bool
	clicks, spur           bool
	measurements, clear    int // all that it has observed, and those with a good beacon
}

func (g *gap) observe(m *measurement) {
	if m.at < g.from-lookBefore || m.at > g.to+lookAfter {
		return
	}
	g.seen, g.missing, g.broken, g.moved = m.at, g.missing || m.missing, g.broken || m.broken, g.moved || m.moved
	g.clipped, g.clicks, g.spur = max(g.clipped, m.clipped), g.clicks || m.clicks, g.spur || m.spur
	g.measurements++
	if m.measured && m.level-m.noise >= ampleSNR {
		g.clear++
	}
}

// cause tries the most certain explanations first.
func (g *gap) cause() cause {
	disturbed := g.snr() < ampleSNR && g.dip() < noticeableDip
	switch long := g.frames >= longGap; {
	case g.broken:
		return lostSamples
	case g.moved:
		return cellChange
	case long && g.clear == g.measurements: // the network may have sent nothing, or dummy bursts that look like interference
		return unexplained
	case g.clipped >= harmfulClip:
		return clipping
	case disturbed && g.clicks:
		return clicks
	case disturbed && g.spur:
		return spur
	case g.snr() < ampleSNR && g.floor > 0 && g.overFloor() >= raisedNoise:
		return interference
	case long && g.missing:
		return noSignal
	case g.dip() >= noticeableDip:
		return fading
	case g.snr() < ampleSNR:
		return weakSignal
	}
	return unexplained
}

// explain says what was seen, and what may help.
func (c cause) explain(e *evidence) string {
	switch c {
	case lostSamples:
		return "The stream of samples had a break, as it does when the radio or the computer drops samples. A lower --rate may help."
	case cellChange:
		return "The handset changed its cell or the call's channel at that time."
	case noSignal:
		return "The cell's beacon could not be read either: the signal was blocked, too weak or off the air."
	case clipping:
		return fmt.Sprintf("Up to %.0f%% of the samples were at full scale. Lower --gain.", 100*e.clipped)
	case clicks:
		return fmt.Sprintf("The signal kept its level, but the SNR was %s with the clicks blanked. "+
			"Move the antenna away from the pantograph, motors and switching supplies.", inDB(e.snr()))
	case spur:
		return fmt.Sprintf("The signal kept its level, but the SNR was %s with a spur removed from the beacon's channel. "+
			"Most spurs come from the radio or the computer: put the antenna further from both.", inDB(e.snr()))
	case interference:
		return fmt.Sprintf("The channel held %s more noise than the quiet parts of the band, which left an SNR of %s. "+
			"That points to another transmitter, so more gain will not help.", inDB(e.overFloor()), inDB(e.snr()))
	case fading:
		return fmt.Sprintf("The signal dipped %s below that of the frames before, to an SNR of %s. "+
			"A better place for the antenna gives more margin.", inDB(e.dip()), inDB(e.snr()))
	case weakSignal:
		return fmt.Sprintf("The SNR was %s, with no clear dip. Try a better antenna or more --gain; "+
			"an interferer that fills the band would look the same.", inDB(e.snr()))
	}
	return "The cell was received well at that time. The network may have sent no speech, or only the call's channel was disturbed."
}
