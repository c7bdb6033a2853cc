package bss

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"vbs-ms/bcc"
	"vbs-ms/burst"
	"vbs-ms/burst/a5"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/layer3/rrnet"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/plan"
	"vbs-ms/internal/speech"
	"vbs-ms/internal/testkit/testenv"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

var key = mm.Key{1, 2, 3, 4, 5, 6, 7, 8}

func oneCell(slots ...int) plan.Cell {
	return plan.Cell{CI: 1, BSIC: 42, Carriers: []burst.ARFCN{960}, TrafficSlots: [][]int{slots}, FirstFN: burst.Hyperframe - 700}
}

// start begins a call in cell 1, and expects its state.
func (r *rig) start(m bssap.StartCall, want bssap.ChannelState) {
	r.Helper()
	m.Cell = 1
	r.handle(m)
	r.expectState(m.Reference, want)
}

func (r *rig) expectState(reference bcc.Reference, want bssap.ChannelState) {
	r.Helper()
	expect(r, bssap.CallState{Cell: 1, Reference: reference, State: want})
}

// speak gives a call a frame every 20 ms, and returns them.
func (r *rig) speak(reference bcc.Reference, count, size int) (frames [][]byte) {
	for start := r.now(); len(frames) < count; r.step() {
		if r.now() >= start+time.Duration(len(frames))*20*time.Millisecond {
			frames = append(frames, spoken(len(frames), size))
			r.handle(bssap.CallSpeech{Cell: 1, Reference: reference, Frame: frameOf(frames[len(frames)-1])})
		}
	}
	return frames
}

func count(blocks []block, prefix string) (n int) {
	for _, b := range blocks {
		if bytes.HasPrefix(b[:], must(hex.DecodeString(prefix))) {
			n++
		}
	}
	return n
}

func (i *idler) nch() (blocks []block) {
	for _, b := range i.blocks {
		if b.number == 0 {
			blocks = append(blocks, b.data)
		}
	}
	return blocks
}

// The call starts and ends when Osmocom's did. Timeslot 0 must then be the same, burst for burst, in the
// FCCH, the SCH and the NCH.
func TestNotificationsEqualOsmocoms(t *testing.T) {
	const first, starts, ends = 123456, 124111, 126046
	recorded := testenv.Bursts(t, "basic")
	r := newRig(t, plan.Cell{CI: 101, LAC: 4711, BSIC: 42, Carriers: []burst.ARFCN{960}, TrafficSlots: [][]int{{2, 3}}, FirstFN: first})
	compared := 0
	for _, want := range recorded {
		if want.Slot != 0 {
			continue
		}
		switch want.FN {
		case starts:
			r.handle(bssap.StartCall{Cell: 101, Reference: 13452678})
		case ends:
			r.handle(bssap.EndCall{Cell: 101, Reference: 13452678})
		}
		r.step()
		number, _, inBlock := burst.FN(want.FN).CommonBlock()
		if inBlock && number != 0 {
			continue
		}
		if *r.sent(960, 0) != want.Bits {
			t.Fatalf("frame %d differs", want.FN)
		}
		if inBlock {
			compared++
		}
	}
	if compared < 63*4 {
		t.Errorf("only %d bursts of the NCH", compared)
	}
}

// The blocks are those of the recording two-calls.
func TestNotificationOnFACCHEqualsOsmocoms(t *testing.T) {
	r := newRig(t, plan.Cell{BSIC: 7, Carriers: []burst.ARFCN{957}, Combined: true, TrafficSlots: [][]int{{1, 4, 7}}})
	idle := r.camp()
	r.start(bssap.StartCall{Reference: 13452678}, bssap.Established)
	first := r.tune(1, r.notified(idle, 13452678, true).Channel)
	r.start(bssap.StartCall{Reference: 13452200}, bssap.Established)
	r.run(time.Second)
	if len(first.dcch) != 3 || count(first.dcch, "040cd43a8004338ef52b2b2b2b2b2b2b2b2b2b2b2b2b2b") != 3 {
		t.Errorf("the FACCH has %x", first.dcch)
	}
	if count(idle.nch(), "090620b19a8b0c0084f1de8b2b2b2b2b2b2b2b2b2b2b2b") == 0 {
		t.Errorf("the NCH has %x", idle.nch())
	}
}

func TestSpeechArrivesWhole(t *testing.T) {
	for variant := range 16 {
		half, hopping, dtx, ciphered := variant&1 != 0, variant&2 != 0, variant&4 != 0, variant&8 != 0
		t.Run(fmt.Sprintf("half=%t,hopping=%t,dtx=%t,ciphered=%t", half, hopping, dtx, ciphered), func(t *testing.T) {
			c := oneCell(3)
			c.Carriers, c.TrafficSlots, c.TSC = []burst.ARFCN{1, 1023, 0}, [][]int{{3}, {3}, {3}}, new(5)
			c.Hopping, c.HSN, c.DTX = hopping, 21, dtx
			r := newRig(t, c)
			idle := r.camp()
			r.start(bssap.StartCall{Reference: 100, Codec: codecOf(half)}, bssap.Established)
			call, size := bssap.StartCall{Reference: 299, Codec: codecOf(half)}, fullRateBytes
			if half {
				size = halfRateBytes
			}
			if ciphered {
				call.KeyNumber, call.Algorithm, call.Key = 2, 1+variant&2, key
			}
			r.start(call, bssap.Established)
			notified := r.notified(idle, 299, true)
			if notified.Key != call.KeyNumber || notified.Channel.Hopping != hopping || notified.Channel.Guessed {
				t.Errorf("notified as %+v", notified)
			}
			listener, stranger := r.tune(1, notified.Channel), r.tune(1, notified.Channel)
			if ciphered {
				listener.cipher = must(a5.New(call.Algorithm, key))
			}
			want := r.speak(299, 31, size)
			r.start(bssap.StartCall{Reference: 300}, bssap.Established) // its notifications steal blocks
			want = append(want, r.speak(299, 30, size)...)
			r.handle(bssap.EndCall{Cell: 1, Reference: 299})
			r.run(time.Second)

			if !slices.EqualFunc(listener.speech, want, bytes.Equal) {
				t.Errorf("heard %d frames, which are not the %d that were spoken", len(listener.speech), len(want))
			}
			if count(listener.dcch, "04") != 3 || count(listener.dcch, "03030d060d00") != releaseRepeats {
				t.Errorf("the FACCH has %x", listener.dcch)
			}
			if ciphered && len(stranger.dcch)+len(stranger.sacch) > 0 {
				t.Error("the channel can be read without the key")
			}
			listener.heard = 0
			r.run(time.Second)
			if listener.heard != 0 {
				t.Error("the channel is still on the air")
			}
		})
	}
}

func TestDTX(t *testing.T) {
	for _, c := range []struct {
		dtx, half bool
		bursts    int // of 104 frames
	}{{false, false, 96}, {true, false, 8}, {false, true, 48}, {true, true, 12}} {
		cell := oneCell(2)
		cell.DTX = c.dtx
		r := newRig(t, cell)
		idle := r.camp()
		r.start(bssap.StartCall{Reference: 299, Codec: codecOf(c.half)}, bssap.Established)
		listener := r.tune(1, r.notified(idle, 299, true).Channel)
		r.run(sacchPeriod)
		listener.heard, listener.sacch = 0, nil
		for range 104 {
			r.step()
			if len(r.bursts) != burst.Slots {
				t.Fatalf("%+v: the beacon has %d bursts", c, len(r.bursts))
			}
		}
		if listener.heard != c.bursts || len(listener.sacch) != 1 {
			t.Errorf("%+v: %d bursts and %d SACCH blocks", c, listener.heard, len(listener.sacch))
		}
	}
}

func TestInitialNotificationsGoFirst(t *testing.T) {
	r := newRig(t, oneCell(2, 3, 4, 5, 6, 7))
	idle := r.camp()
	for reference := range bcc.Reference(5) {
		r.start(bssap.StartCall{Reference: 1 + reference, Priority: bcc.PriorityA}, bssap.Established)
	}
	r.run(3 * time.Second)
	r.until("block that follows the NCH", func() bool { return idle.blocks[len(idle.blocks)-1].number == 1 })
	r.start(bssap.StartCall{Reference: 6}, bssap.Established)
	idle.blocks = nil
	r.run(burst.Duration(51 * 12))
	seen := map[uint32]int{}
	for n, b := range idle.nch() {
		var one rr.Idle
		events := one.Receive(nil, 0, lapdm.Unpack(b[:], lapdm.CCCH))
		if len(events) != 2 || n < 3 && events[0].Call.Reference != 6 {
			t.Errorf("block %d notifies %+v", n, events)
		}
		if nln := b[3] >> 5; nln != 4|6%4 {
			t.Errorf("block %d has the NLN %03b", n, nln)
		}
		for _, e := range events {
			seen[e.Call.Reference]++
		}
	}
	for reference := uint32(1); reference <= 6; reference++ {
		if seen[reference] < 3 {
			t.Errorf("the calls are not notified in turn: %v", seen)
		}
	}
}

func TestNotificationOutsideTheNCH(t *testing.T) {
	c := oneCell(2, 3, 4)
	c.NotifyFrom = "1"
	r := newRig(t, c)
	idle := r.camp()
	r.start(bssap.StartCall{Reference: 100}, bssap.Established)
	listener := r.tune(1, r.notified(idle, 100, true).Channel)
	for _, c := range []struct {
		priority   bcc.Priority
		facch, pch int
	}{{bcc.Priority2, 0, 0}, {bcc.Priority1, 3, 2 * 8}} {
		r.until("end of a block", func() bool { return r.cell(1).fn(r.frame).T3() == 0 })
		idle.blocks, listener.dcch = nil, nil
		r.start(bssap.StartCall{Reference: bcc.Reference(c.priority), Priority: c.priority}, bssap.Established)
		r.run(time.Second)
		pch := 0
		for _, b := range idle.blocks {
			if b.number > 0 && !bytes.HasSuffix(b.data[:], bytes.Repeat([]byte{0x2b}, 16)) {
				pch++
			}
		}
		if len(listener.dcch) != c.facch || pch != c.pch {
			t.Errorf("priority %v is on the FACCH %d times and on the PCH %d times", c.priority, len(listener.dcch), pch)
		}
	}
}

func TestPreemptionAndCongestion(t *testing.T) {
	r := newRig(t, oneCell(2, 3))
	idle := r.camp()
	r.start(bssap.StartCall{Reference: 1, Priority: bcc.Priority2}, bssap.Established)
	r.start(bssap.StartCall{Reference: 2, Priority: bcc.Priority3}, bssap.Established)
	r.start(bssap.StartCall{Reference: 3, Priority: bcc.Priority3}, bssap.Congested)
	victim := r.notified(idle, 2, true)
	listener := r.tune(1, victim.Channel)
	r.run(time.Second)
	if calls := slices.Collect(idle.Calls()); len(calls) != 2 {
		t.Errorf("notified are %+v", calls)
	}

	r.handle(bssap.StartCall{Cell: 1, Reference: 4, Priority: bcc.Priority0})
	r.expectState(2, bssap.Congested)
	r.expectState(4, bssap.Established)
	if n := count(listener.dcch, "03030d060d05"); n != releaseRepeats {
		t.Errorf("%d pre-emptive releases", n)
	}
	if got := r.notified(idle, 4, true).Channel; got != victim.Channel {
		t.Errorf("the new call has %+v", got)
	}

	r.handle(bssap.EndCall{Cell: 1, Reference: 4})
	r.expectState(3, bssap.Established)
	r.handle(bssap.EndCall{Cell: 1, Reference: 1})
	r.expectState(2, bssap.Established)
}

func TestHalfRateChannelsShareATimeslot(t *testing.T) {
	r := newRig(t, oneCell(2, 3))
	r.start(bssap.StartCall{Reference: 1, Codec: speech.HalfRate}, bssap.Established)
	r.start(bssap.StartCall{Reference: 2, Codec: speech.HalfRate}, bssap.Established)
	r.start(bssap.StartCall{Reference: 3, Priority: bcc.Priority4}, bssap.Established)
	r.handle(bssap.StartCall{Cell: 1, Reference: 4, Priority: bcc.Priority0})
	r.expectState(1, bssap.Congested)
	r.expectState(2, bssap.Congested)
	r.expectState(4, bssap.Established)
}

func TestSACCHOfACall(t *testing.T) {
	r := newRig(t, oneCell(2), plan.Cell{CI: 2, BSIC: 9, Carriers: []burst.ARFCN{962}}, plan.Cell{CI: 3, Carriers: []burst.ARFCN{964}})
	idle := r.camp()
	r.start(bssap.StartCall{Reference: 299, Priority: bcc.Priority1}, bssap.Established)
	r.handle(bssap.StartCall{Cell: 2, Reference: 299})
	call := r.notified(idle, 299, true)
	listener, group := r.tune(1, call.Channel), idle.Join(call)
	r.run(4 * sacchPeriod)
	want := must(rrnet.SystemInformation{Type: 10, Cell: idle.Cell(), Carrying: []rr.Neighbour{{ARFCN: 962, BSIC: 9}}}.Append(nil))
	if !slices.ContainsFunc(listener.sacch, func(b block) bool { return bytes.HasPrefix(b[2:], want) }) {
		t.Errorf("no system information 10 for cell 2 alone in %x", listener.sacch)
	}
	for _, b := range listener.sacch {
		group.SACCH(nil, 0, lapdm.Unpack(b[:], lapdm.SACCH))
	}
	info := group.Info()
	if info.Neighbours != rr.NewCarriers(962, 964) || info.Identity.CI != 1 || info.NLN.Number != 1 || info.HighestPriority != rr.Priority1 {
		t.Errorf("the SACCH tells %+v", info)
	}
}

func TestACellWithoutAnNLNCanBeReorganisedDuringACall(t *testing.T) {
	cell := oneCell(2)
	cell.OmitNLN = true
	r := newRig(t, cell)
	idle := r.camp()
	r.start(bssap.StartCall{Reference: 299}, bssap.Established)
	listener := r.tune(1, r.notified(idle, 299, true).Channel)
	if err := r.Reorganise(1, 4); err != nil {
		t.Fatal(err)
	}
	r.run(4 * sacchPeriod)
	if len(listener.sacch) < 3 || idle.Cell().Control.PagingMultiframes != 4 {
		t.Errorf("%d SACCH blocks in %+v", len(listener.sacch), idle.Cell())
	}
}

func TestPaging(t *testing.T) {
	r := newRig(t, oneCell(2))
	idle := r.camp()
	r.start(bssap.StartCall{Reference: 299}, bssap.Established)
	listener := r.tune(1, r.notified(idle, 299, true).Channel)
	r.run(100 * time.Millisecond)
	subscribers := []rr.Subscriber{ // all of one paging group
		{IMSI: "001010000000007"}, {IMSI: "001010000001007"}, {IMSI: "001010000002007", TMSI: 77, HasTMSI: true},
	}
	for _, s := range subscribers {
		page := bssap.Page{Cell: 1, IMSI: s.IMSI, Priority: bcc.Priority0}
		if s.HasTMSI {
			page.TMSI = &s.TMSI
		}
		r.handle(page)
	}
	r.run(2 * time.Second)
	for _, s := range subscribers {
		paged := slices.DeleteFunc(slices.Clone(idle.blocks), func(b commonBlock) bool {
			page, ok := s.Paged(lapdm.Unpack(b.data[:], lapdm.CCCH))
			return !ok || page.ByTMSI != s.HasTMSI
		})
		if len(paged) != 1 || !idle.Cell().Control.IsPagingBlock(s.IMSI, 0, paged[0].fn) {
			t.Errorf("%s is paged in %+v", s.IMSI, paged)
		}
	}
	if len(listener.dcch) != len(subscribers) {
		t.Errorf("the call's FACCH has %x", listener.dcch)
	}
}

func TestMessagesThatCannotBeCarriedOut(t *testing.T) {
	r := newRig(t, oneCell(2))
	r.start(bssap.StartCall{Reference: 299}, bssap.Established)
	for _, m := range []bssap.Message{
		bssap.Reset{Cell: 1},
		bssap.StartCall{Cell: 9},
		bssap.StartCall{Cell: 1, Reference: 1 << 27},
		bssap.StartCall{Cell: 1, KeyNumber: 1, Algorithm: 2},
		bssap.CallSpeech{Cell: 1, Reference: 299, Frame: frameOf(make([]byte, halfRateBytes))},
		bssap.Page{Cell: 1, IMSI: "1"},
	} {
		if r.Handle(m) == nil {
			t.Errorf("%+v is taken", m)
		}
	}
}

// BenchmarkFrame has three cells with four calls each. A frame lasts 4615 µs.
func BenchmarkFrame(b *testing.B) {
	var cells []plan.Cell
	for i := range burst.ARFCN(3) {
		cells = append(cells, plan.Cell{Carriers: []burst.ARFCN{960 + 2*i}})
	}
	r := newRig(b, cells...)
	var speech []bssap.Message
	for i := range 12 {
		r.handle(bssap.StartCall{Cell: 1 + i%3, Reference: bcc.Reference(i / 3)})
		speech = append(speech, bssap.CallSpeech{Cell: 1 + i%3, Reference: bcc.Reference(i / 3), Frame: frameOf(spoken(i, fullRateBytes))})
	}
	b.ReportAllocs()
	for b.Loop() {
		if part, ok := burst.FN(r.frame).TrafficPart(); ok && part == 0 {
			for _, m := range speech {
				_ = r.Handle(m)
			}
		}
		r.bursts = r.Frame(r.bursts[:0])
	}
}

func TestShortListThatCannotHoldTheCarriersIsRefused(t *testing.T) {
	carriers := []burst.ARFCN{512, 560, 610, 660, 710, 760, 810, 880}
	network := &plan.Network{Cells: []plan.Cell{{Carriers: carriers, Hopping: true, HoppingList: plan.ShortList}}}
	if err := network.Check(); err != nil {
		t.Fatal(err)
	}
	if _, err := New(network); !errors.Is(err, rrnet.ErrTooLong) {
		t.Errorf("got %v", err)
	}
}
