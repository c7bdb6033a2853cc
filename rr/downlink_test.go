package rr_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/layer3/rrcode"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/testkit/l3test"
	"vbs-ms/internal/testkit/testenv"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

func built(t *testing.T, m rrnet.Downlink) []byte {
	t.Helper()
	message, err := m.Append([]byte{0xee})
	if err != nil || message[0] != 0xee {
		t.Fatalf("%+v: %x, %v", m, message, err)
	}
	return message[1:]
}

// framed returns the block in which the network sends a message without acknowledgement.
func framed(t *testing.T, m rrnet.Downlink) ([]byte, lapdm.Channel) {
	t.Helper()
	f, ch := lapdm.Frame{Info: built(t, m)}, lapdm.DCCH
	switch m := m.(type) {
	case rrnet.SystemInformation:
		f.Short, ch = m.Type == 10, lapdm.CCCH
		if m.Type > 4 {
			ch = lapdm.SACCH
		}
	case rrnet.NotificationFACCH:
		f.Short = true
	case rrnet.NotificationNCH, rrnet.PagingRequest, rrnet.ImmediateAssignment, rrnet.ImmediateAssignmentReject:
		ch = lapdm.CCCH
	}
	b, err := f.Append(nil, ch, lapdm.Network)
	if err != nil {
		t.Fatal(err)
	}
	return b, ch
}

func unpacked(t *testing.T, m rrnet.Downlink) lapdm.Message {
	t.Helper()
	return lapdm.Unpack(framed(t, m))
}

var (
	fixedChannel = rr.Channel{Type: rr.FullRate, Timeslot: 3, TSC: 5, ARFCN: 962}
	hopper       = rr.Channel{Type: rr.FullRate, Timeslot: 6, TSC: 2, Hopping: true, MAIO: 1, HSN: 21, Carriers: rr.CarriersOf(0, 960, 964)}
	halfChannel  = rr.Channel{Type: rr.HalfRate, Subchannel: 1, Timeslot: 4, TSC: 1, ARFCN: 960}
	testCell     = rr.SampleCell
	byIMSI       = rr.Subscriber{IMSI: rr.SampleConfig().IMSI}
)

func callOn(c rr.Channel) rr.Call {
	return rr.Call{CallID: rr.CallID{Reference: 13452678}, Priority: rr.Priority0, Acknowledge: true, Key: 9, Channel: c}
}

// Every notification of a recording must be one that we build for its calls, with some NLN.
func TestNotificationsEqualOsmocoms(t *testing.T) {
	for _, name := range testenv.Recordings {
		var want rr.Truth
		if err := json.Unmarshal(testenv.Recorded(t, name, "truth.json"), &want); err != nil {
			t.Fatal(err)
		}
		ours := map[string]string{}
		note := func(kind string, m rrnet.Downlink) {
			b, _ := framed(t, m)
			ours[string(b)] = kind
		}
		for number := range 5 {
			nln := rr.NLN{Present: number < 4, Number: number}
			note("empty", rrnet.NotificationNCH{NLN: nln})
			for _, c := range want.Calls {
				note("nch", rrnet.NotificationNCH{NLN: nln, Calls: []rr.Call{rr.NotifiedCall(c)}})
				note("facch", rrnet.NotificationFACCH{Call: rr.NotifiedCall(c)})
			}
		}
		seen := map[string]int{}
		for _, p := range testenv.Reported(t, name) {
			ch := lapdm.CCCH
			if p.Slot != 0 && p.Channel != l3test.FACCH {
				continue
			} else if p.Slot != 0 {
				ch = lapdm.DCCH
			}
			if kind, _ := rrcode.Open(lapdm.Unpack(p.Data[:], ch)); kind == rrcode.NotificationNCH || kind == rrcode.NotificationFACCH {
				seen[ours[string(p.Data[:])]]++
				if seen[""] > 0 {
					t.Fatalf("%s: we do not build %x", name, p.Data)
				}
			}
		}
		t.Log(name, seen)
		if len(seen) != 3 {
			t.Errorf("%s has only %v", name, seen)
		}
	}
}

func TestTheMobileReadsTheSystemInformation(t *testing.T) {
	var idle rr.Idle
	g := idle.Join(rr.Call{})
	for n := 1; n <= 4; n++ {
		idle.Receive(nil, 0, unpacked(t, rrnet.SystemInformation{Type: n, Cell: testCell}))
		g.SACCH(nil, 0, unpacked(t, rrnet.SystemInformation{
			Type: 5 + n%2, Cell: testCell, NLN: rr.NLN{true, 2, 1}, HighestPriority: rr.PriorityB, InbandNotifications: true,
		}))
	}
	want := rr.SACCHInfo{
		Neighbours: testCell.Neighbours, HasSI6: true, Identity: testCell.Identity, RadioLinkTimeout: 32, NCCPermitted: 0x81,
		Band: burst.Band1900, InbandNotifications: true, NLN: rr.NLN{true, 2, 1}, HighestPriority: rr.PriorityB,
	}
	if idle.Cell() != testCell || g.Info() != want {
		t.Errorf("got %+v\nand %+v", idle.Cell(), g.Info())
	}
}

func TestTheMobileReadsTheNotifications(t *testing.T) {
	for _, channel := range []rr.Channel{{}, fixedChannel, hopper, halfChannel} {
		for _, allocation := range []rr.Carriers{{}, testCell.Allocation} {
			var onNCH, onFACCH rr.Idle
			onNCH.SetCell(testCell)
			onFACCH.SetCell(testCell)
			call := callOn(channel)
			events := onNCH.Receive(nil, 0, unpacked(t, rrnet.NotificationNCH{NLN: rr.NLN{true, 3, 0}, Calls: []rr.Call{call}, Allocation: allocation}))
			events = onFACCH.Join(rr.Call{}).FACCH(events, 0, unpacked(t, rrnet.NotificationFACCH{Call: call, Allocation: allocation}))
			if len(events) != 2 || events[0].Call != call || events[1].Call != call {
				t.Errorf("sent %+v, got %+v", call, events)
			}
		}
	}
}

// tshark leaves these parts unread, so they are spelt from the standard's syntax.
func TestWhatTsharkLeavesUnread(t *testing.T) {
	paging := rrnet.Paging{Subscriber: rr.SampleConfig().Subscriber, Priority: rr.Priority2, NeedsSDCCH: true}
	call := rr.Call{CallID: rr.CallID{Reference: 299}, Key: 3}
	for _, c := range []struct {
		m    rrnet.Downlink
		want []byte
	}{
		{rrnet.NotificationFACCH{Paging: &paging}, l3test.Block("04", "1 00000101 11110100 11011110101011011011111011101111 01 1 011")},
		{rrnet.ChannelRelease{GroupChannel: halfChannel, GroupKey: 5}, l3test.Block("030325 060d 00 7403 1c23c0 85")},
		{rrnet.PagingRequest{NLN: rr.NLN{true, 1, 0}}, l3test.Block("1506210001f0ab")},
		{
			rrnet.PagingRequest{Pagings: []rrnet.Paging{paging}, NLN: rr.NLN{true, 2, 1}, Call: &call},
			l3test.Block("250621 10 05f4deadbeef", "H 10 1 H 011 L H", rr.CSN(299, 3), "0"),
		},
		{
			rrnet.SystemInformation{Type: 10, Cell: testCell, Carrying: []rr.Neighbour{{ARFCN: 973, BSIC: 9, OtherArea: true}, {ARFCN: 957, BSIC: 62}}},
			l3test.Block("0000 00", "0 H 00001 111110 H L L 00111 001011 000000 000 00000", "H HH L L 001001 H L H 011 LLLLL", "L"),
		},
	} {
		if got, _ := framed(t, c.m); !bytes.Equal(got, c.want) {
			t.Errorf("%T is %x, want %x", c.m, got, c.want)
		}
	}
}

func TestFrequencyListsHoldAnySet(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	var blocks [][]byte
	var sent []rr.Carriers
	for i := range 400 {
		var arfcns []int
		origin, spread := random.IntN(rrcode.ARFCNCount)*min(i%7, 1), []int{30, 124, 128, 256, 512, 1024}[i%6]
		for range 1 + random.IntN([]int{16, 64}[i/6%2]) {
			arfcns = append(arfcns, origin+random.IntN(spread))
		}
		c := rr.CarriersOf(arfcns...)
		const listAt = 8 // after the header, the channel, the power level, and the list's identifier and length
		command := built(t, rrnet.AssignmentCommand{Channel: rr.Channel{Type: rr.FullRate, Hopping: true, Carriers: c}})
		if got, ok := rr.ParseCarriers(command[listAt:][:command[listAt-1]]); !ok || got != c {
			t.Fatalf("sent %s, got %s", c, got)
		}
		m := rrnet.SystemInformation{Type: 2, Cell: testCell}
		m.Cell.Neighbours = c
		if _, err := m.Append(nil); c.Len() > 16 && errors.Is(err, rrnet.ErrTooLong) {
			continue
		}
		b, _ := framed(t, m)
		rr.Agree(t, b, "list", rr.CellOf(b).Neighbours, c)
		blocks, sent = append(blocks, b), append(sent, c)
	}
	for i, p := range l3test.Dissect(t, l3test.BCCH, blocks) {
		rr.AgreeOnList(t, blocks[i], sent[i], p)
	}
}

func TestTheMobileFollowsTheCommands(t *testing.T) {
	cell := testCell
	cell.Band = burst.Band1800
	n := rr.NewNetwork(cell)
	request := rrnet.PagingRequest{Pagings: []rrnet.Paging{{Subscriber: rr.Subscriber{HasTMSI: true}}, {Subscriber: byIMSI, NeedsSDCCH: true}}}
	if page, ok := rr.SampleConfig().Paged(unpacked(t, request)); !ok || page != (rr.Page{NeedsSDCCH: true}) {
		t.Fatalf("paged %t: %+v", ok, page)
	}
	ra, fn := n.AnswerPaging(t)
	sdcch := hopper
	sdcch.Type, sdcch.Subchannel = rr.SDCCH8, 7
	n.Assign(unpacked(t, rrnet.ImmediateAssignment{Request: ra, FN: fn, Channel: sdcch, TimingAdvance: 9, Allocation: testCell.Allocation}))
	rr.Agree(t, nil, "first channel", n.Settings(), rr.Settings{Channel: sdcch, TimingAdvance: 9, PowerLevel: 7})
	command := func(m rrnet.Downlink) { n.Command(t, built(t, m)) }
	n.Mobile().SetKey(rr.SampleKey)
	command(rrnet.Plain(rrcode.CipheringModeCommand, &rrcode.Ciphering{Mode: rrcode.CipherMode{Algorithm: 2, Start: true}, AskIMEISV: true}))
	command(rrnet.AssignmentCommand{Channel: hopper, Speech: true, PowerLevel: 12})
	rr.Agree(t, nil, "second channel", n.Settings(), rr.Settings{Channel: hopper, Speech: true, Cipher: rr.Cipher{3, rr.SampleKey}, TimingAdvance: 9, PowerLevel: 12})
	command(rrnet.HandoverCommand{Target: rrnet.AssignmentCommand{Channel: fixedChannel}})
	command(rrnet.ChannelRelease{Cause: rr.PreemptiveRelease, GroupChannel: hopper, GroupKey: 5, Allocation: testCell.Allocation})
	rr.Agree(t, nil, "ending", n.Ending(), rr.Ending{nil, rr.PreemptiveRelease, hopper, 5})

	var got []rrnet.Uplink
	var kinds []rrcode.MessageType
	for _, message := range n.Sent() {
		u, err := rrnet.DecodeUplink(message, rr.Carriers{})
		if err != nil {
			t.Fatal(err)
		}
		got, kinds = append(got, u), append(kinds, u.Kind)
	}
	if !slices.Equal(kinds, []rrcode.MessageType{rrcode.PagingResponse, rrcode.ClassmarkChange, rrcode.CipheringModeComplete, rrcode.AssignmentComplete, rrcode.HandoverFailure}) ||
		got[0].Subscriber != (rr.Subscriber{IMSI: byIMSI.IMSI, KeySequence: 2}) || got[1].Classmark2 != rr.Classmark2(burst.Band900) ||
		got[2].IMEISV != rr.SampleConfig().IMEISV || got[4].Cause != rr.AbnormalRelease {
		t.Errorf("the mobile sent %+v", got)
	}
}

func TestTsharkReadsTheDownlink(t *testing.T) {
	si := func(n int) rrnet.SystemInformation {
		return rrnet.SystemInformation{Type: n, Cell: testCell, NLN: rr.NLN{true, 2, 1}, HighestPriority: rr.PriorityB, InbandNotifications: true}
	}
	call := callOn(fixedChannel)
	cases := []struct {
		m    rrnet.Downlink
		want string // pieces of tshark's lines
	}{
		{si(1), "Type 1|ARFCNs = 960 962 964 0|Maximum 4 retrans|14 slots|ACC: 0x0102|No of blocks = 2 and Number of first block = 1|1900"},
		{si(2), "Type 2|957|NCC Permitted: 0x81"},
		{si(3), "Type 3|(310)|(260)|(4660)|(101)|BS_AG_BLKS_RES: 3|BS-PA-MFRMS: 5|T3212: 9|Timeout: 32|CCH: 7|NECI: 1|Sending: Allowed"},
		{si(4), "Type 4|(4660)|Hysteresis: 3|(11)"},
		{si(5), "Type 5|973"},
		{si(6), "Type 6|(101)|NLN (SACCH): 2|NLN Status (SACCH): 1|level B|Notifications: The mobile shall be notified|1900"},
		{rrnet.SystemInformation{Type: 6, Cell: testCell, NLN: rr.NLN{Present: true}, PagingRestructured: true}, "Restructuring: Paging channel is restructured"},
		{rrnet.PagingRequest{Reorganising: true}, "Paging reorganization"},
		{rrnet.NotificationNCH{Calls: []rr.Call{call}}, "Notification/NCH"},
		{
			rrnet.PagingRequest{Pagings: []rrnet.Paging{{Subscriber: byIMSI, Priority: rr.PriorityA}}, NLN: rr.NLN{true, 3, 1}},
			"Paging Request Type 1|IMSI: 001010000000123|NLN (PCH): 3|NLN Status (PCH): 1|level A",
		},
		{
			rrnet.ImmediateAssignment{Request: 0xe5, FN: 1240, Channel: hopper, TimingAdvance: 33, Allocation: testCell.Allocation},
			"Immediate Assignment|(RA): 229|RFN: 1240|Timeslot: 6|Sequence: 2|MAIO: 1|HSN: 21|advance value: 33|1011",
		},
		{rrnet.ImmediateAssignmentReject{Request: 0x17, FN: 77, Wait: 9 * time.Second}, "Assignment Reject|(RA): 23|RFN: 77|Wait Indication: 9"},
		{rrnet.AssignmentCommand{Channel: hopper, Speech: true, PowerLevel: 12}, "Assignment Command|HSN: 21|POWER LEVEL: 12|ARFCNs = 960 964 0|speech full rate or half rate version 1"},
		{rrnet.Plain(rrcode.CipheringModeCommand, &rrcode.Ciphering{Mode: rrcode.CipherMode{Algorithm: 2, Start: true}, AskIMEISV: true}), "Start ciphering|A5/3|IMEISV shall be included"},
		{rrnet.ChannelRelease{Cause: rr.PreemptiveRelease}, "Channel Release|Preemptive release"},
		{
			rrnet.HandoverCommand{Beacon: 973, BSIC: 0o52, Reference: 200, Target: rrnet.AssignmentCommand{Channel: fixedChannel, Speech: true, PowerLevel: 5}},
			"Handover Command|NCC: 5|BCC: 2|ARFCN(RF channel number): 973|reference value: 200|Timeslot: 3|POWER LEVEL: 5|speech full",
		},
		{rrnet.Plain(rrcode.PhysicalInformation, new(rrcode.TimingAdvance(41))), "Physical Information|advance value: 41"},
	}
	blocks, wants := map[lapdm.Channel][][]byte{}, map[lapdm.Channel][]string{}
	for _, c := range cases {
		if _, long := c.m.(rrnet.AssignmentCommand); long { // two I frames
			const ch = lapdm.DCCH
			m := built(t, c.m)
			blocks[ch] = append(blocks[ch], l3test.Block(fmt.Sprintf("030053%x", m[:20])), l3test.Block(fmt.Sprintf("0302%02x%x", len(m[20:])<<2|1, m[20:])))
			wants[ch] = append(wants[ch], "More segments", c.want)
			continue
		}
		b, ch := framed(t, c.m)
		blocks[ch], wants[ch] = append(blocks[ch], b), append(wants[ch], c.want)
	}
	for ch, gsmtap := range map[lapdm.Channel]byte{lapdm.CCCH: l3test.BCCH, lapdm.SACCH: l3test.SACCH, lapdm.DCCH: l3test.FACCH} {
		for i, p := range l3test.Dissect(t, gsmtap, blocks[ch]) {
			rr.CheckWellFormed(t, blocks[ch][i], p)
			if missing := p.Lacks(strings.Split(wants[ch][i], "|")...); missing != nil {
				t.Errorf("%x: no %q in\n%s", blocks[ch][i], missing, p)
			}
		}
	}
}

func TestWhatCannotBeSentIsRefused(t *testing.T) {
	call, stray := callOn(fixedChannel), callOn(hopper)
	for want, m := range map[string]rrnet.Downlink{
		"too much for one message: 27 octets": rrnet.NotificationNCH{Calls: []rr.Call{call, call, call}},
		"must be among the cell's":            rrnet.NotificationFACCH{Call: stray, Allocation: rr.CarriersOf(960)},
		"reference is 134217728":              rrnet.NotificationFACCH{Call: rr.Call{CallID: rr.CallID{Reference: 1 << 27}}},
		"not 9":                               rrnet.SystemInformation{Type: 9},
		"max retrans is 0":                    rrnet.SystemInformation{Type: 2},
		"location area":                       rrnet.SystemInformation{Type: 6},
		"ARFCN 1 is not among":                rrnet.SystemInformation{Type: 10, Carrying: []rr.Neighbour{{ARFCN: 1}}},
		"only along with an NLN":              rrnet.SystemInformation{Type: 6, Cell: testCell, PagingRestructured: true},
		"IMSI":                                rrnet.PagingRequest{Pagings: []rrnet.Paging{{}}},
		"cannot be assigned":                  rrnet.ImmediateAssignment{},
		"timing advance is -1":                rrnet.Plain(rrcode.PhysicalInformation, new(rrcode.TimingAdvance(-1))),
	} {
		if got, err := m.Append([]byte{1}); err == nil || !strings.Contains(err.Error(), want) || len(got) != 1 {
			t.Errorf("got %x and %v, want %q", got, err, want)
		}
	}
}

// selecting returns testCell's system information with other selection parameters.
func selecting(number int, s rr.Selection) rrnet.SystemInformation {
	m := rrnet.SystemInformation{Type: number, Cell: testCell}
	m.Cell.Selection = s
	return m
}

func TestTheMobileReadsTheNetworksSI10(t *testing.T) {
	near, far := rr.Neighbour{ARFCN: 957, BSIC: 62}, rr.Neighbour{ARFCN: 973, BSIC: 9, OtherArea: true}
	own, plain := rr.Selection{14, 2, 11, false, 4, 70, time.Minute}, rr.Selection{MaxPowerLevel: 7, MinRxLevel: 11}
	g := new(rr.Idle).Join(rr.Call{})
	for _, number := range []int{5, 10} {
		g.SACCH(nil, 0, unpacked(t, rrnet.SystemInformation{
			Type: number, Cell: testCell, Carrying: []rr.Neighbour{far, near}, Selections: map[burst.ARFCN]rr.Selection{973: own},
		}))
	}
	if got := maps.Collect(g.Carrying()); !maps.Equal(got, map[rr.Neighbour]rr.Selection{near: plain, far: own}) {
		t.Errorf("got %+v", got)
	}
}

// TS 44.018 clauses 3.4.15.1.2.4 and 9.1.21a.
func TestPagingIntoACall(t *testing.T) {
	subscriber := rr.SampleConfig().Subscriber
	for _, c := range []struct {
		m    rrnet.NotificationFACCH
		want *rr.Page
	}{
		{rrnet.NotificationFACCH{Paging: &rrnet.Paging{Subscriber: subscriber, Priority: rr.Priority2, NeedsSDCCH: true}}, &rr.Page{true, true, rr.Priority2}},
		{rrnet.NotificationFACCH{Paging: &rrnet.Paging{Subscriber: byIMSI}}, &rr.Page{}},
		{rrnet.NotificationFACCH{Paging: &rrnet.Paging{Subscriber: rr.Subscriber{HasTMSI: true}, Priority: rr.PriorityA}}, nil},
		{rrnet.NotificationFACCH{Call: callOn(fixedChannel)}, nil},
	} {
		if page, ok := subscriber.Paged(unpacked(t, c.m)); ok != (c.want != nil) || ok && page != *c.want {
			t.Errorf("%+v: %+v, %t", c.m.Paging, page, ok)
		}
	}
}

func TestTheMobileReadsTheSelectionParameters(t *testing.T) {
	var blocks [][]byte
	for _, s := range []rr.Selection{
		{LowPriority: true}, {Offset: 126}, {Offset: -126},
		{Offset: 8, TemporaryOffset: 60, PenaltyTime: 620 * time.Second}, {TemporaryOffset: 70, PenaltyTime: 20 * time.Second},
	} {
		for _, number := range []int{3, 4} {
			b, _ := framed(t, selecting(number, s))
			blocks = append(blocks, b)
			if rr.CellOf(b).Selection != s || rr.CellOf(b).EarlyClassmark != (number == 3) {
				t.Errorf("SI %d with %+v gives %+v", number, s, rr.CellOf(b))
			}
		}
	}

	rr.AgreeOnSelection(t, blocks)
}
