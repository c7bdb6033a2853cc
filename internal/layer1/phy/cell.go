package phy

import (
	"math"

	"vbs-ms/burst"
	"vbs-ms/gmsk"
)

const (
	// maxCrystalError is the largest error of a radio's crystal that is reckoned with: 100 ppm and a margin.
	maxCrystalError = 104e-6
	// sameCarrier is the distance in Hz within which two sightings are of one carrier.
	sameCarrier = 20e3
	// driftFrames is how long the timing is watched to measure the crystal's error. Two errors that are one carrier
	// apart, 100 ppm or more, differ by 12 symbols by then.
	driftFrames = 100
	// minSingleBurstSNR is the signal to noise ratio from which one synchronisation burst proves a cell. Below it
	// the SCH often fails, and its 10-bit CRC then lets a wrong BSIC or frame number through now and again.
	minSingleBurstSNR = 2
)

// A Cell is a base station as a survey saw it.
type Cell struct {
	BSIC burst.BSIC
	FN   burst.FN // of its first synchronisation burst
	// Named tells whether ARFCN and Band are known. They are not if the samples' centre is unknown or in no band.
	Named bool
	ARFCN burst.ARFCN
	Band  burst.Band
	// Hz is the beacon's frequency by the radio's own crystal; an unknown centre counts as 0. Offset is how far
	// that lies above the nominal place: without a name, a multiple of the carrier spacing from the centre.
	Hz, Offset float64
	Mirrored   bool    // I and Q are swapped
	Power      float64 // where a tone at full scale has 1

	first, last burst.Sighting
	sightings   int
	centre      float64 // of the samples that showed it
}

func newCell(s burst.Sighting, centre float64) Cell {
	return Cell{BSIC: s.BSIC, FN: s.FN, Hz: centre + s.Hz, Mirrored: s.Mirrored, Power: s.Power, first: s, last: s, sightings: 1, centre: centre}
}

// Same tells whether another survey's cell is this one.
func (c *Cell) Same(other *Cell) bool {
	return c.BSIC == other.BSIC && math.Abs(c.Hz-other.Hz) < sameCarrier
}

// Near tells whether a crystal's error could put the carrier of a nominal frequency where this cell is.
func (c *Cell) Near(hz float64) bool { return math.Abs(c.Hz-hz) <= maxCrystalError*hz }

func (c *Cell) confirmed() bool {
	return c.frames() > 0 || c.first.Power >= minSingleBurstSNR*c.first.Noise
}

// add takes in another sighting of the same cell.
func (c *Cell) add(seen *Cell, rate float64) {
	if seen.Mirrored != c.Mirrored {
		// A radio whose I and Q are out of balance shows a faint mirror image of a strong cell.
		if seen.Power > c.Power {
			*c = *seen
		}
		return
	}
	c.last = seen.last
	if !(math.Abs(c.crystal(rate)) < 10*maxCrystalError) {
		*c = *seen // samples were lost in between
		return
	}
	c.sightings++
	c.Hz += (seen.Hz - c.Hz) / float64(c.sightings)
	c.Power += (seen.Power - c.Power) / float64(c.sightings)
}

// aliasOf tells whether the cell is only a stronger one seen again. A harmonic of the frequency correction
// burst's tone makes the search read the same synchronisation burst through the edge of its filter.
func (c *Cell) aliasOf(strong *Cell, rate float64) bool {
	const fainter, reach = 4, 1.5 * burst.CarrierSpacing
	apart := (c.first.Sample-strong.first.Sample)/rate - burst.Duration(c.first.FN.Sub(strong.first.FN)).Seconds()
	return c.BSIC == strong.BSIC && fainter*c.Power < strong.Power && math.Abs(c.Hz-strong.Hz) < reach && math.Abs(apart) < burst.Duration(1).Seconds()/burst.Slots
}

// misreadingBeside tells whether a stronger cell has I and Q the other way round. A radio swaps them for all or none.
func (c *Cell) misreadingBeside(other *Cell) bool {
	return c.Mirrored != other.Mirrored && c.Power < other.Power
}

func (c *Cell) frames() int { return c.last.FN.Sub(c.first.FN) }

// crystal returns the radio's error as the drift of the timing shows it.
func (c *Cell) crystal(rate float64) float64 {
	if c.last.Sample-c.first.Sample < rate/gmsk.SymbolRate && c.frames() == 0 {
		return 0
	}
	return (c.last.Sample-c.first.Sample)/(rate*burst.Duration(c.frames()).Seconds()) - 1
}

// name finds the cell's ARFCN. Above 1 GHz a crystal's error can shift a carrier by more than half the spacing, so
// two ARFCNs may fit. It then takes the one that the given error points to, and returns false.
func (c *Cell) name(crystal float64) (alone bool) {
	c.Named, c.Offset = false, math.Remainder(c.Hz-c.centre, burst.CarrierSpacing)
	if c.centre == 0 {
		return true
	}
	likely := c.Hz * (1 + min(max(crystal, -maxCrystalError), maxCrystalError))
	c.ARFCN, c.Band, c.Named = burst.NearestDownlink(c.Hz)
	if !c.Named {
		return true
	}
	nominal := c.Nominal()
	c.Offset = c.Hz - nominal

	other := nominal + math.Copysign(burst.CarrierSpacing, c.Offset)
	if !c.Near(other) {
		return true
	}
	if math.Abs(other-likely) < math.Abs(nominal-likely) {
		c.ARFCN, c.Band, _ = burst.NearestDownlink(other)
		c.Offset = c.Hz - c.Nominal()
	}
	return false
}

// Nominal returns the frequency of the cell's ARFCN, or without one Hz.
func (c *Cell) Nominal() float64 {
	if hz, ok := c.ARFCN.Downlink(c.Band); ok && c.Named {
		return hz
	}
	return c.Hz
}
