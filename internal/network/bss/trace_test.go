package bss

import (
	"slices"
	"strings"
	"testing"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/plan"
	"vbs-ms/internal/speech"
	"vbs-ms/internal/testkit/l3test"
)

// busyTrace returns the blocks of a run with every kind of message.
func busyTrace(t *testing.T) (blocks []event.Block) {
	r := newRig(t,
		plan.Cell{BSIC: 42, Carriers: []burst.ARFCN{960, 964}, Hopping: true, HSN: 3},
		plan.Cell{BSIC: 9, Carriers: []burst.ARFCN{962}})
	r.Trace = func(b *event.Block) { blocks = append(blocks, *b) }
	r.handle(bssap.StartCall{Cell: 2, Reference: 299})
	r.start(bssap.StartCall{Reference: 299, Priority: bcc.Priority0}, bssap.Established)
	m, id := r.caller(bcc.Priority4)
	r.handle(bssap.StartCall{Cell: 1, Reference: 300, Codec: speech.HalfRate})
	r.handle(bssap.Page{Cell: 1, IMSI: "001010000000002", Priority: bcc.Priority2})
	r.run(2 * time.Second)
	r.handle(bssap.Handover{Connection: id, Target: 2})
	r.followHandover(m)
	expect(r, bssap.HandedOver{Connection: id, Cell: 2, OK: true})
	r.handle(bssap.Clear{Connection: id})
	r.handle(bssap.EndCall{Cell: 1, Reference: 299})
	r.run(time.Second)
	return blocks
}

func TestTraceIsDeterministicAndHasBothDirections(t *testing.T) {
	blocks := busyTrace(t)
	if !slices.EqualFunc(blocks, busyTrace(t), func(a, b event.Block) bool { return a == b }) {
		t.Error("two runs differ")
	}
	for _, kind := range []phy.Kind{phy.SDCCH, phy.FACCH, phy.SACCH} {
		for _, uplink := range []bool{false, true} {
			if !slices.ContainsFunc(blocks, func(b event.Block) bool { return b.Kind == kind && b.Uplink == uplink }) {
				t.Errorf("no block of kind %d with uplink %t", kind, uplink)
			}
		}
	}
}

func TestWiresharkReadsTheDownlink(t *testing.T) {
	const expert = "_ws.expert"
	if _, ok := l3test.Dissect(t, l3test.FACCH, [][]byte{l3test.Block("03 00 0d 06 2e 0a")})[0][expert]; !ok {
		t.Fatal("tshark does not complain of an assignment that is cut short")
	}
	blocks := busyTrace(t)
	for _, c := range []struct {
		kind   phy.Kind
		gsmtap byte
		types  []string // of RR messages
	}{
		{phy.BCCH, 0x01, []string{"0x19", "0x1a", "0x1b", "0x1c"}},
		{phy.CCCH, 0x02, []string{"0x20", "0x21", "0x3f"}},
		{phy.SDCCH, 0x08, []string{"0x35", "0x2e"}},
		{phy.FACCH, 0x09, []string{"0x2b", "0x2d", "0x0d"}},
		{phy.SACCH, 0x89, []string{"0x1d", "0x1e"}},
	} {
		var sent [][]byte
		for _, b := range blocks {
			if b.Kind == c.kind && !b.Uplink {
				sent = append(sent, b.Data[:])
			}
		}
		var types []string
		for i, fields := range l3test.Dissect(t, c.gsmtap, sent) {
			// Wireshark leaves a call in the rest octets of a paging request unread, and says so.
			if complaint, ok := fields[expert]; ok && !strings.Contains(complaint.Text, "Group Call Information: Data(Not decoded)") {
				t.Errorf("%x: %s", sent[i], complaint.Text)
			}
			types = append(types, fields["gsm_a.dtap.msg_rr_type"].Value)
		}
		for _, want := range c.types {
			if !slices.Contains(types, want) {
				t.Errorf("no message of type %s in blocks of kind %d", want, c.kind)
			}
		}
	}
}
