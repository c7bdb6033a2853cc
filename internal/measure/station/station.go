// Package station is a small base station for tests and measurements: system information, notifications,
// and broadcast calls whose speech frames are known. It hears nothing, so every burst follows from the time.
package station

import (
	"cmp"
	"slices"

	"vbs-ms/burst"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/layer1/framing"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/lapdm"
)

// A Station is one cell. Its times are seconds from its first frame.
type Station struct {
	BSIC       burst.BSIC
	ARFCN      burst.ARFCN
	Band       burst.Band
	FirstFN    burst.FN
	Level      float64 // as in a channel.Carrier
	NoNCH      bool
	NoSI1      bool
	WeakBlocks bool // only one burst of each common block is sent, each time another
	Calls      []Call
	Silent     [2]float64 // from and to
}

// Seconds returns the time at which a frame begins.
func Seconds(frame int) float64 { return burst.Duration(frame).Seconds() }

// Slots returns the number of timeslots in the whole frames of some seconds.
func Slots(seconds float64) int { return int(seconds/Seconds(1)) * burst.Slots }

// Hz returns the beacon's frequency.
func (s *Station) Hz() float64 { return s.hz(s.ARFCN) }

func (s *Station) hz(arfcn burst.ARFCN) float64 {
	hz, _ := arfcn.Downlink(s.Band)
	return hz
}

// Carriers returns what the station sends, the beacon first, for a radio that is tuned to centre.
func (s *Station) Carriers(centre float64) (carriers []channel.Carrier) {
	for _, arfcn := range s.arfcns() {
		send := func(n int) *burst.Bits { return s.burst(arfcn, n/burst.Slots, n%burst.Slots) }
		carriers = append(carriers, channel.Carrier{Hz: s.hz(arfcn) - centre, Level: s.Level, Burst: send})
	}
	return carriers
}

func (s *Station) arfcns() []burst.ARFCN {
	arfcns := []burst.ARFCN{s.ARFCN}
	for _, c := range s.Calls {
		if arfcn := s.carrierOf(c); !slices.Contains(arfcns, arfcn) {
			arfcns = append(arfcns, arfcn)
		}
	}
	return arfcns
}

func (s *Station) carrierOf(c Call) burst.ARFCN { return cmp.Or(c.ARFCN, s.ARFCN) }

var dummy = burst.Dummy()

func (s *Station) burst(arfcn burst.ARFCN, frame, slot int) *burst.Bits {
	fn, now := s.FirstFN.Add(frame), Seconds(frame)
	if now >= s.Silent[0] && now < s.Silent[1] {
		return nil
	}
	for _, c := range s.Calls {
		if s.carrierOf(c) == arfcn && c.Slot == slot && c.onAir(now) {
			return s.traffic(c, frame)
		}
	}
	block, part, inBlock := fn.CommonBlock()
	switch {
	case arfcn != s.ARFCN:
		return nil
	case slot == 0 && inBlock && s.WeakBlocks && part != int(fn/51)%burst.BlockBursts:
		return nil
	case slot == 0 && inBlock:
		return s.control(s.commonBlock(block, frame-part), lapdm.CCCH, part)
	case slot == 0 && fn.HasSCH():
		return new(burst.Sync(s.BSIC, fn))
	case slot == 0 && fn.Add(1).HasSCH():
		return new(burst.Bits)
	}
	return &dummy
}

// control returns one of the four bursts of a message.
func (s *Station) control(m rrnet.Downlink, on lapdm.Channel, part int) *burst.Bits {
	var bursts framing.Outgoing
	bursts.Control(packed(m, on))
	return new(burst.Normal(s.BSIC.TSC(), &bursts[part]))
}
