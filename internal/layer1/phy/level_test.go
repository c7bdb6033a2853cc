package phy

import (
	"math"
	"testing"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/support/iq"
)

func TestLevel(t *testing.T) {
	const power = channel.Reference * channel.Reference
	for name, c := range map[string]struct {
		snr                float64
		neighbour, dummies bool
	}{"faint": {snr: 0}, "fair": {snr: 15}, "clear": {snr: 40}, "beside a neighbour": {snr: 0, neighbour: true}, "with an idle CCCH": {snr: 20, dummies: true}} {
		cell := station.Station{BSIC: 42, ARFCN: 961, Silent: [2]float64{0.8, 9}}
		radio := halfRadio(c.snr)
		carriers := cell.Carriers(radio.Centre)
		send := carriers[0].Burst
		carriers[0].Burst = func(n int) *burst.Bits {
			if block, _, ok := burst.FN(n / burst.Slots).CommonBlock(); c.dummies && ok && block > 0 && send(n) != nil {
				return new(burst.Dummy())
			}
			return send(n)
		}
		if c.neighbour {
			carriers = append(carriers, channel.Interferer(carriers[0].Hz-burst.CarrierSpacing, 10, nil, 1))
		}
		samples := record(t, radio, 1.15, carriers...)
		r := newRig(t, radio, nil)
		r.play(samples[:offset(radio, 0.8)])
		signal, noise, at := r.beacon.Level()
		if s, n := iq.Decibels(signal/power), iq.Decibels(noise/power)+c.snr; math.Abs(s) > 0.5 || math.Abs(n) > 1 && !c.neighbour || (at-775*time.Millisecond).Abs() > 25*time.Millisecond {
			t.Errorf("%s: the signal is %.1f dB off and the noise %.1f dB, at %v", name, s, n, at)
		}
		r.play(samples[offset(radio, 0.8):])
		signal, noise, _ = r.beacon.Level()
		if !(signal > 0 && signal < noise/10) {
			t.Errorf("%s: a cell that is gone has %g over %g", name, signal, noise)
		}
	}
}
