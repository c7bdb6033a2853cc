package station

import (
	"vbs-ms/burst"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

// powerLevel is what mobiles may use, and are ordered to.
const powerLevel = 14

func packed(m rrnet.Downlink, on lapdm.Channel) *[23]byte {
	block, _ := rrnet.Pack(m, on, lapdm.Frame{L1: lapdm.L1Header{PowerLevel: powerLevel}}) // a test gives only values that fit
	return &block
}

// commonBlock returns the block of the BCCH or the CCCH that begins in a frame. The NCH is block 0.
func (s *Station) commonBlock(block, frame int) rrnet.Downlink {
	switch {
	case block == burst.BCCHBlock && s.FirstFN.Add(frame).TC() == 0 && !s.NoSI1:
		return s.systemInformation(1)
	case block == burst.BCCHBlock:
		return s.systemInformation(3)
	case block > 0 || s.NoNCH:
		return rrnet.PagingRequest{}
	}
	return s.notification(Seconds(frame))
}

func (s *Station) systemInformation(kind int) rrnet.SystemInformation {
	cell := rr.Cell{
		Allocation:       rr.NewCarriers(s.arfcns()...),
		Identity:         rr.CellIdentity{MCC: "001", MNC: "01", LAC: 4711, CI: 101},
		Control:          rr.ControlChannels{Timeslots: 1, AccessGrantBlocks: 1, PagingMultiframes: 2, AttachDetach: true, T3212: 5},
		RadioLinkTimeout: 4,
		MSCRelease99:     true,
		Access:           rr.Access{MaxRetransmissions: 7, SpreadSlots: 12, BarredClasses: 1 << 10},
		Selection:        rr.Selection{Hysteresis: 4, MaxPowerLevel: powerLevel},
		NCCPermitted:     0xff,
	}
	if !s.NoNCH {
		cell.NCH.Blocks = 1
	}
	return rrnet.SystemInformation{Type: kind, Cell: cell}
}

// notification has room for two calls.
func (s *Station) notification(now float64) (m rrnet.NotificationNCH) {
	for _, c := range s.Calls {
		if now < c.Start || now >= c.End-0.05 {
			continue
		}
		call := rr.Call{CallID: rr.CallID{Reference: uint32(c.Reference), Service: c.Service}, Priority: c.Priority, Key: c.Key}
		if c.Undescribed == 0 || now < c.Undescribed {
			call.Channel = rr.Channel{Type: rr.FullRate, Timeslot: c.Slot, TSC: s.BSIC.TSC(), ARFCN: s.carrierOf(c)}
		}
		m.Calls = append(m.Calls, call)
	}
	return m
}
