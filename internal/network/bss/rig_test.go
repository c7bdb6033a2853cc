package bss

import (
	"slices"
	"testing"
	"time"

	"vbs-ms/burst"
	"vbs-ms/burst/a5"
	"vbs-ms/burst/coding"
	"vbs-ms/gmsk"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/layer1/framing"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/plan"
	"vbs-ms/internal/speech"
	"vbs-ms/lapdm"
	"vbs-ms/rr"
)

// uplinkDelay is the frames by which the rig holds the uplink back, as the virtual air does.
const uplinkDelay = 15

// A rig joins base stations to test mobiles, burst by burst.
type rig struct {
	testing.TB
	*BSS
	bursts  []Burst
	each    []func(frame int) // run after each frame
	pending map[int][]func()  // uplink bursts, by the frame in which they arrive
	told    []bssap.Message
}

func newRig(tb testing.TB, cells ...plan.Cell) *rig {
	tb.Helper()
	network := &plan.Network{Cells: cells}
	if err := network.Check(); err != nil {
		tb.Fatal(err)
	}
	b, err := New(network)
	if err != nil {
		tb.Fatal(err)
	}
	return &rig{TB: tb, BSS: b, pending: map[int][]func(){}}
}

func (r *rig) step() {
	frame := r.frame
	r.bursts = r.Frame(r.bursts[:0])
	for _, do := range r.each {
		do(frame)
	}
	for _, arrive := range r.pending[frame] {
		arrive()
	}
	delete(r.pending, frame)
	r.told = r.Take(r.told)
}

func (r *rig) run(d time.Duration) {
	for end := r.now() + d; r.now() < end; {
		r.step()
	}
}

func (r *rig) until(what string, done func() bool) {
	r.Helper()
	for end := r.now() + 30*time.Second; !done(); r.step() {
		if r.now() > end {
			r.Fatalf("no %s; the MSC has been told %+v", what, r.told)
		}
	}
}

func (r *rig) handle(m bssap.Message) {
	r.Helper()
	if err := r.Handle(m); err != nil {
		r.Fatal(err)
	}
}

// await takes the first message of a type that the MSC is told.
func await[M any](r *rig) (m M) {
	r.Helper()
	r.until("message", func() bool {
		i := slices.IndexFunc(r.told, func(told bssap.Message) bool { _, ok := told.(M); return ok })
		if i >= 0 {
			m = r.told[i].(M)
			r.told = slices.Delete(r.told, i, i+1)
		}
		return i >= 0
	})
	return m
}

func expect[M comparable](r *rig, want M) {
	r.Helper()
	if got := await[M](r); got != want {
		r.Fatalf("the MSC is told %#v, want %#v", got, want)
	}
}

// sent returns the burst of the last frame, or nil.
func (r *rig) sent(arfcn burst.ARFCN, slot int) (found *burst.Bits) {
	for i, b := range r.bursts {
		if b.ARFCN == arfcn && b.Slot == slot {
			if found != nil {
				r.Fatalf("two bursts on ARFCN %d, timeslot %d", arfcn, slot)
			}
			found = &r.bursts[i].Bits
		}
	}
	return found
}

func soften(dst []gmsk.Soft, bits []byte) {
	for i, bit := range bits {
		dst[i] = 4 * gmsk.SoftPerNat * (1 - 2*gmsk.Soft(bit))
	}
}

// demodulate returns zeros unless the burst has the training sequence.
func demodulate(b *burst.Bits, tsc burst.TSC) (soft coding.SoftBits) {
	if training := burst.Normal(tsc, new(coding.Bits)); b != nil && slices.Equal(b[61:87], training[61:87]) {
		soften(soft[:], b[3:61])
		soften(soft[58:], b[87:145])
	}
	return soft
}

// An idler reads the BCCH and CCCH of cell 1.
type idler struct {
	rr.Idle
	blocks  []commonBlock
	events  []rr.Event
	onBlock func(fn burst.FN, m lapdm.Message)
}

type commonBlock struct {
	number int
	fn     burst.FN // of the last burst
	data   block
}

func (r *rig) camp() *idler {
	i, c := &idler{}, r.cell(1)
	var bursts [4]coding.SoftBits
	r.each = append(r.each, func(frame int) {
		fn := c.fn(frame)
		number, part, ok := fn.CommonBlock()
		if !ok || c.Combined && number >= burst.CombinedCCCHBlocks {
			return
		}
		bursts[part] = demodulate(r.sent(c.Carriers[0], 0), c.bsic.TSC())
		if part < 3 {
			return
		}
		var soft coding.SoftBlock
		b := commonBlock{number: number, fn: fn}
		coding.DeinterleaveControl(&soft, &bursts)
		if r.decoder.Control(&b.data, &soft).Good {
			m := lapdm.Unpack(b.data[:], lapdm.CCCH)
			i.blocks, i.events = append(i.blocks, b), i.Receive(i.events, r.now(), m)
			if i.onBlock != nil {
				i.onBlock(fn, m)
			}
		}
	})
	r.until("system information", func() bool { return i.Cell().HasSI1 && i.Cell().HasSI3 })
	return i
}

// notified waits until the call is known with a channel, or without.
func (r *rig) notified(i *idler, reference uint32, described bool) (call rr.Call) {
	r.Helper()
	r.until("notification", func() bool {
		for call = range i.Calls() {
			if call.Reference == reference && (call.Channel.Type != rr.NoChannel) == described {
				return true
			}
		}
		return false
	})
	return call
}

// A tuner is a mobile's layer 1 on one channel.
type tuner struct {
	burst.Subchannel
	rig     *rig
	cell    *cell
	channel rr.Channel
	cipher  *a5.Cipher
	off     bool

	main  [8]coding.SoftBits // the newest last
	slow  [4]coding.SoftBits
	heard int // bursts of the channel itself

	speech       [][]byte
	dcch, sacch  []block // without fill frames
	onBlock      func(sacch bool, fn burst.FN, b block)
	talk         func(sacch bool) (control, speech []byte) // nil keeps the uplink silent
	late         float64
	out, slowOut framing.Outgoing
}

func (r *rig) tune(ci bssap.Cell, ch rr.Channel) *tuner {
	t := &tuner{rig: r, cell: r.cell(ci), channel: ch, Subchannel: burst.Subchannel{Slot: ch.Timeslot, Number: ch.Subchannel}}
	for kind, described := range channelTypes {
		if described == ch.Type {
			t.Type = kind
		}
	}
	r.each = append(r.each, t.receive, t.send)
	return t
}

func (t *tuner) arfcn(fn burst.FN) burst.ARFCN {
	if c := t.channel; c.Hopping {
		return slices.Collect(c.Carriers.All())[fn.Hop(uint8(c.HSN), uint8(c.MAIO), c.Carriers.Len())]
	}
	return t.channel.ARFCN
}

func (t *tuner) receive(frame int) {
	fn := t.cell.fn(frame)
	sacch, part, ok := t.Part(fn, false)
	if !ok || t.off {
		return
	}
	soft := demodulate(t.rig.sent(t.arfcn(fn), t.Slot), t.channel.TSC)
	if !sacch && soft != (coding.SoftBits{}) {
		t.heard++
	}
	framing.Downlink.Decipher(t.cipher, &soft, fn)
	var coded coding.SoftBlock
	if sacch {
		t.slow[part] = soft
		if part == 3 {
			coding.DeinterleaveControl(&coded, &t.slow)
			t.control(true, fn, &coded)
		}
		return
	}
	copy(t.main[:], t.main[1:])
	t.main[7] = soft
	switch decoder := &t.rig.decoder; {
	case t.Type == burst.HalfRate && part%2 == 1:
		var half coding.SoftHalfBlock
		var speech [halfRateBytes]byte
		if coding.DeinterleaveHalfRate(&half, (*[4]coding.SoftBits)(t.main[4:])) < 0 && decoder.HalfRate(&speech, &half).Good {
			t.speech = append(t.speech, speech[:])
		} else if part == 1 && coding.DeinterleaveHalfFACCH(&coded, (*[6]coding.SoftBits)(t.main[2:])) > 0 {
			t.control(false, fn, &coded)
		}
	case part < 3:
	case t.Type != burst.FullRate:
		coding.DeinterleaveControl(&coded, (*[4]coding.SoftBits)(t.main[4:]))
		t.control(false, fn, &coded)
	case coding.DeinterleaveTraffic(&coded, &t.main) > 0:
		t.control(false, fn, &coded)
	default:
		var speech [fullRateBytes]byte
		if decoder.Speech(&speech, &coded).Good {
			t.speech = append(t.speech, speech[:])
		}
	}
}

func (t *tuner) control(sacch bool, fn burst.FN, coded *coding.SoftBlock) {
	var b block
	if !t.rig.decoder.Control(&b, coded).Good || b == fill {
		return
	}
	if sacch {
		t.sacch = append(t.sacch, b)
	} else {
		t.dcch = append(t.dcch, b)
	}
	if t.onBlock != nil {
		t.onBlock(sacch, fn, b)
	}
}

func (t *tuner) send(frame int) {
	fn := t.cell.fn(frame)
	sacch, part, ok := t.Part(fn, true)
	if !ok || t.off || t.talk == nil {
		return
	}
	out := &t.out
	if sacch {
		out = &t.slowOut
	}
	if part == 0 {
		switch control, speech := t.talk(sacch); {
		case speech != nil:
			out.Speech(new(frameOf(speech)))
		case !sacch && t.Type == burst.FullRate:
			out.FACCH((*block)(control))
		default:
			out.Control((*block)(control))
		}
	}
	bits, arfcn, late := out[part], t.arfcn(fn), t.late
	framing.Uplink.Encipher(t.cipher, &bits, fn)
	var soft coding.SoftBits
	soften(soft[:], bits[:])
	t.rig.later(frame, func() {
		if want := t.rig.Expects(frame, arfcn, t.Slot); want.Normal && want.TSC == t.channel.TSC {
			t.rig.Receive(frame, arfcn, t.Slot, &transceiver.Reception{Measurement: gmsk.Measurement{Late: late}, Normal: soft})
		}
	})
}

func (r *rig) later(frame int, arrive func()) {
	r.pending[frame+uplinkDelay] = append(r.pending[frame+uplinkDelay], arrive)
}

func (r *rig) access(frame int, arfcn burst.ARFCN, slot int, bsic burst.BSIC, content byte, late float64) {
	var soft burst.AccessSoftBits
	bits := burst.Access(bsic, content)
	soften(soft[:], bits[:burst.AccessBits])
	r.later(frame, func() {
		if r.Expects(frame, arfcn, slot).Access {
			r.Receive(frame, arfcn, slot, &transceiver.Reception{Measurement: gmsk.Measurement{Late: late}, IsAccess: true, Access: soft})
		}
	})
}

// spoken returns a speech frame that differs for each number.
func spoken(number, size int) []byte {
	frame := make([]byte, size)
	for i := range frame {
		frame[i] = byte(number*(2*i+1) + i)
	}
	if size == fullRateBytes {
		frame[0] = 0xd0 | frame[0]&0x0f
	}
	return frame
}

const fullRateBytes, halfRateBytes = 33, 14

func codecOf(half bool) speech.Codec {
	if half {
		return speech.HalfRate
	}
	return speech.FullRate
}

func frameOf(data []byte) speech.Frame { return codecOf(len(data) == halfRateBytes).Frame(data) }
