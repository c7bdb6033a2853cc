package phy

import (
	"bytes"
	"math"
	"testing"

	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/measure/station"
)

func TestASpurIsToldAtItsTrueFrequencyWithIAndQSwapped(t *testing.T) {
	radio := narrowRadio(20)
	radio.Spur = channel.Spur{Hz: -30e3, Level: 10}
	cell, _ := oneCall(station.Call{})
	samples := record(t, radio, 0.5, cell.Carriers(radio.Centre)...)
	for i := 7; i < len(samples); i += 8 {
		samples[i] ^= 0x80 // the sign of Q
	}
	r := newRig(t, radio, nil)
	var spurs []float64
	r.Impaired = func(i frontend.Impairment) { spurs = append(spurs, i.Hz) }
	r.play(samples)
	if len(r.surveys) != 1 || !r.surveys[0][0].Mirrored || len(spurs) != 1 || math.Abs(spurs[0]-radio.Spur.Hz) > 20 {
		t.Errorf("surveys %+v, spurs at %v Hz", r.surveys, spurs)
	}
}

func TestAJumpOfTheDCOffsetCostsFewFrames(t *testing.T) {
	radio := narrowRadio(20)
	cell, place := oneCall(station.Call{End: 9})
	radio.Centre = cell.Hz() - 5e3
	steady := record(t, radio, 1.5, cell.Carriers(radio.Centre)...)
	radio.DC = 3
	jumped, at := bytes.Clone(steady), offset(radio, 0.6)
	copy(jumped[at:], record(t, radio, 1.5, cell.Carriers(radio.Centre)...)[at:])
	heard := func(samples []byte) int { return framesHeard(t, radio, cell, place, samples) }
	if want, got := heard(steady), heard(jumped); want < 50 || got < want-4 {
		t.Errorf("%d frames heard with the jump, and %d without", got, want)
	}
}
