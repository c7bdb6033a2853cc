package explain

import (
	"cmp"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/cc"
	"vbs-ms/internal/layer3/l3"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/lapdm"
)

const down, up, bothWays = l3.Down, l3.Up, l3.Down | l3.Up

// The protocol discriminators (TS 24.007 table 11.2).
const protocolGCC, protocolBCC, protocolCC, protocolMM, protocolRR, protocolGMM = 0, 1, 3, 5, 6, 8

var protocols = l3.Named(map[int]string{
	protocolGCC: "group call control", protocolBCC: "broadcast call control", protocolCC: "call control", protocolMM: "mobility management",
	protocolRR: "radio resource management", protocolGMM: "GPRS mobility management", 9: "short messages", 10: "GPRS session management",
	11: "supplementary services outside a call",
})

// layer3 reads a message that takes up all that is left.
func layer3(w *walker) {
	start, whole := w.at, w.rest()
	w.outer, w.contents = w.end, whole
	w.group("message", "", func(w *walker) {
		short := len(whole) > 0 && whole[0]&0x83 == 0 && w.channel != CCCH && w.frame == "" && !isGCC(whole, w.channel) && !w.mayBeGMM(whole)
		if short {
			shortHeader(w)
		} else {
			header(w)
		}
		m := w.message
		if m == nil {
			return
		}
		w.parent.Name, w.parent.Clause = m.Name, m.Clause
		if w.channel != Message && m.Route&^bothWays != map[Layer]l3.Route{CCCH: l3.OnCCCH, SACCH: l3.OnSACCH}[w.channel] {
			w.doubt += strongDoubt
		}
		if w.uplink && m.Route&up == 0 || !w.uplink && m.Route&down == 0 {
			w.doubt += strongDoubt
			w.failAt(start, "%s is not sent by the %s", m.Name, sender(w.uplink))
		}
		m.Body(new(l3.Explaining(w)))
		if m.Optional != nil {
			w.options(m.Optional)
		}
		length := (w.at - start) / 8
		if short && w.assumed && !w.onlyPadding() {
			w.doubt += strongDoubt // five bits of header are little evidence
		}
		w.padding()
		if err := w.refusal(whole[:length]); err != nil && !short {
			w.failAt(start, "a receiver refuses it: %v", err)
		}
	})
}

// isGCC tells a bare message of GCC from one with the short header, whose first octet may be the same.
func isGCC(whole []byte, on Layer) bool {
	_, err := bcc.Decode(whole)
	return on == Message && err == nil && len(whole) < lapdm.BlockSize-2
}

// mayBeGMM tells whether a first octet is more likely the header of GPRS mobility management than that of UPLINK FREE,
// which is the same. That always fills its block, and ends in padding.
func (w *walker) mayBeGMM(whole []byte) bool {
	return whole[0] == protocolGMM && w.assumed && whole[len(whole)-1] != l3.Padding
}

// refusal returns the error that the decoder of BCC or CC finds in a whole message.
func (w *walker) refusal(whole []byte) (err error) {
	switch {
	case len(whole) == 0 || w.segment:
	case whole[0]&0xf == protocolBCC, whole[0]&0xf == protocolGCC:
		_, err = bcc.Decode(whole)
	case whole[0]&0xf == protocolCC:
		var m cc.Message
		m, err = cc.Decode(whole, w.direction())
		if !w.uplink && m.Called.Digits != "" && m.Calling == (cc.Number{}) {
			w.doubt += slightDoubt // as a rule it is the mobile that names whom it calls
		}
	}
	return err
}

func (w *walker) direction() cc.Direction {
	if w.uplink {
		return cc.Uplink
	}
	return cc.Downlink
}

// NameMM returns the name of a message of mobility management, or false if the octets are none that is known.
func NameMM(octets []byte) (string, bool) {
	if len(octets) < 2 || octets[0]&0xf != protocolMM {
		return "", false
	}
	if m := mm.Outline(octets[1]); m != nil {
		return m.Name, true
	}
	return "", false
}

func sender(uplink bool) string {
	if uplink {
		return "mobile"
	}
	return "network"
}

// TS 24.007 clause 11.2.3.
func header(w *walker) {
	protocol := w.peek(8) & 0xf
	if protocol == protocolGCC || protocol == protocolBCC || protocol == protocolCC {
		w.flag("transaction flag", "from the side that began it", "to the side that began it")
		w.Number("transaction", 3, nil)
	} else if w.Number("skip indicator", 4, nil) != 0 && (protocol == protocolRR || protocol == protocolMM) {
		w.doubt += strongDoubt
	}
	w.Number("protocol", 4, protocols)
	start, bits := w.at, 6
	var find func(int) *l3.Outline
	switch protocol {
	case protocolRR:
		bits, find = 8, func(t int) *l3.Outline { return rrcode.MessageType(t).Outline() }
	case protocolMM:
		find = func(t int) *l3.Outline { return mm.Outline(byte(t)) }
	case protocolBCC, protocolGCC:
		find = func(t int) *l3.Outline { return l3.BCCOutline(byte(t)) }
	case protocolCC:
		find = func(t int) *l3.Outline { return cc.Type(t).Outline(w.direction()) }
	default:
		w.doubt += slightDoubt
		w.failAt(start-4, "unknown message: protocol %d (%s) is none of RR, MM, GCC, BCC and CC", protocol, protocols(protocol))
		return
	}
	if bits < 8 && w.Number("send sequence number", 2, nil) != 0 && !w.uplink {
		w.doubt += slightDoubt
	}
	messageType(w, bits, protocols(protocol), find)
}

// TS 44.018 clause 10.4, table 10.4.2.
func shortHeader(w *walker) {
	w.flag("short protocol discriminator", protocols(protocolRR), "reserved")
	messageType(w, 5, "the short header", func(t int) *l3.Outline { return (rrcode.ShortHeader + rrcode.MessageType(t)).Outline() })
	w.Number("short layer 2 header", 2, nil)
	if w.message == nil {
		w.doubt += strongDoubt
	}
}

func messageType(w *walker, bits int, protocol string, find func(int) *l3.Outline) {
	start := w.at
	kind := w.Number("message type", bits, func(t int) string {
		w.message = find(t)
		return cmp.Or(w.message, &l3.Outline{Name: "unknown"}).Name
	})
	if w.message == nil {
		w.failAt(start, "unknown message: type %#02x of %s", kind, protocol)
	}
}
