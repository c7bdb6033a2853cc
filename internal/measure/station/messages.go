package station

import (
	"strings"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/rr"
)

// The cell is 001/01, LAC 4711, CI 101. Its SACCH may fail four times.
var (
	systemInformation3 = padded("\x49\x06\x1b" + identity + "\xc8\x00\x05\x20\x4e\x00" + rachControl)
	systemInformation6 = padded("\x0e\x00\x03\x03\x2d\x06\x1e" + identity + "\x20\xff")
	channelRelease     = padded("\x03\x03\x0d\x06\x0d\x00")
	emptyPaging        = padded("\x15\x06\x21\x00\x01\xf0")
)

const (
	identity    = "\x00\x65\x00\xf1\x10\x12\x67"
	rachControl = "\xe5\x04\x00"
)

// padded returns the layer 2 frame that begins with some octets.
func padded(octets string) *[23]byte {
	return (*[23]byte)([]byte(octets + strings.Repeat(string(rune(l3.Padding)), 23-len(octets))))
}

func written(w *l3.Writer) *[23]byte {
	octets, _ := w.Bytes() // a test gives only values that fit
	return padded(string(octets))
}

// commonBlock returns the block of the BCCH or the CCCH that begins in a frame. The NCH is block 0.
func (s *Station) commonBlock(block, frame int) *[23]byte {
	switch {
	case block == burst.BCCHBlock && s.FirstFN.Add(frame).TC() == 0 && !s.NoSI1:
		return s.systemInformation1()
	case block == burst.BCCHBlock:
		return systemInformation3
	case block > 0 || s.NoNCH:
		return emptyPaging
	}
	return s.notification(Seconds(frame))
}

// notification is NOTIFICATION/NCH. It has room for two calls.
func (s *Station) notification(now float64) *[23]byte {
	var m rrcode.Notification
	for _, c := range s.Calls {
		if now >= c.Start && now < c.End-0.05 {
			m.Calls[m.Count] = s.describe(c, now)
			m.Count++
		}
	}
	w := rrcode.Start([]byte{0x05}, rrcode.NotificationNCH)
	m.Code(new(l3.Writing(&w)))
	return written(&w)
}

func (s *Station) describe(c Call, now float64) rrcode.GroupCall {
	service := rr.VBS
	if c.VGCS {
		service = rr.VGCS
	}
	return rrcode.GroupCall{
		CallReference: rrcode.CallReference{Reference: c.Reference, Service: int(service), Priority: c.Priority, Key: c.Key},
		HasChannel:    c.Undescribed == 0 || now < c.Undescribed,
		Channel:       rrcode.Channel{Type: rrcode.ChannelCodes[rr.FullRate].First, Timeslot: c.Slot, TSC: int(s.BSIC.TSC()), ARFCN: int(s.carrierOf(c))},
	}
}

// systemInformation1 lists the carriers as a variable bit map (TS 44.018 clause 10.5.2.1b.7).
// None may lie below the beacon.
func (s *Station) systemInformation1() *[23]byte {
	var above [111]bool
	for _, c := range s.Calls {
		if c.ARFCN > s.ARFCN {
			above[c.ARFCN-s.ARFCN-1] = true
		}
	}
	w := l3.NewWriter([]byte("\x55\x06\x19"))
	w.Int(7, 0b1000111)
	w.Int(10, int(s.ARFCN))
	for _, used := range above {
		w.Flag(used)
	}
	w.Octets([]byte(rachControl)...)
	if w.High(!s.NoNCH) {
		w.Int(5, 0) // the NCH's position
	}
	return written(&w)
}
