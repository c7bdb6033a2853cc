package rr_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/rr"
)

// spelt returns some octets and then bits in the notation of CSN.1, filled up with padding.
func spelt(head []byte, bits string) []byte {
	const padding = 0x2b
	for i, bit := range strings.ReplaceAll(bits, " ", "") {
		if i%8 == 0 {
			head = append(head, padding)
		}
		switch last, mask := &head[len(head)-1], byte(0x80>>(i%8)); bit {
		case '0':
			*last &^= mask
		case '1':
			*last |= mask
		case 'H':
			*last ^= mask
		}
	}
	return head
}

// The bits follow TS 44.018 clauses 9.1.21a, 9.1.47, 10.5.2.22c, 10.5.2.23 and 10.5.2.35.
func TestMessagesThatTsharkDoesNotRead(t *testing.T) {
	const random = 0x923456789
	call := rr.Call{CallID: rr.CallID{Reference: 1299}, Key: 2, DerivedKey: true, Channel: rr.Channel{Type: rr.FullRate, Timeslot: 2, TSC: 1, ARFCN: 960}}
	group, vstk := fmt.Sprintf("%027b 0 0 000 0010  1 00001 010 001 0 00 %010b 0", 1299, 960), fmt.Sprintf("%036b", int64(random))
	for _, c := range []struct {
		message rrnet.Downlink
		head    []byte
		bits    string
	}{
		{rrnet.Plain(rrcode.UplinkFree, &rrcode.FreeUplink{AccessRequest: true, HasUIC: true, UIC: 33}), []byte{0x08}, "H H 100001"},
		{rrnet.NotificationNCH{Calls: []rr.Call{call}, Random: random}, []byte{0x09, 6, 0x20}, "0 1" + group + "0  H 1 00 0 1 0 1" + vstk + "0"},
		{rrnet.NotificationFACCH{Call: call, Random: random}, []byte{0x04}, "0" + group + "H 1 00 0 1" + vstk},
		{rrnet.PagingRequest{Call: &call, Random: random}, []byte{0x15, 6, 0x21, 0, 1, 0xf0}, "L L L H" + group + "L L  H 1 01 00" + vstk + "0"},
		{rrnet.SystemInformation{Type: 7, Cell: rr.Cell{ExtendedBCCH: true, Selection: rr.Selection{Offset: 20}}}, []byte{0x05, 6, 0x1f}, "H 0 001010 000 00000"},
	} {
		if got, want := built(t, c.message), spelt(c.head, c.bits); !bytes.Equal(got, want) {
			t.Errorf("%T is %x, and not %x", c.message, got, want)
		}
	}
}
