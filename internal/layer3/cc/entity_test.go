package cc

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestCallConfirmedNamesTheBearerUnlessSetupDid(t *testing.T) {
	for setup, want := range map[string]string{
		"0305 0401a0": "8308 15020100", "0305": "8308 0401a0 15020100", "0305 0403200482": "8308 0401a0 15020100",
	} {
		m := NewMobile()
		m.Receive(nil, 0, octets(setup))
		if got := must(m.Send(nil, 0, Terminating, Message{Type: CallConfirmed}))[1].Bytes; !bytes.Equal(got, octets(want)) {
			t.Errorf("%s: %x", setup, got)
		}
	}
}

func TestSevenTransactionsAtMost(t *testing.T) {
	n := NewNetwork()
	for want := Terminating; want < Terminating+7; want++ {
		if _, id, err := n.Setup(nil, 0, Message{}); id != want || err != nil {
			t.Fatal(id, err)
		}
	}
	if _, _, err := n.Setup(nil, 0, Message{}); !errors.Is(err, ErrOutOfPlace) {
		t.Error(err)
	}
}

func TestSetupKeepsItsOwnCopy(t *testing.T) {
	m, data := NewMobile(), []byte("\x04hi")
	if _, _, err := m.Setup(nil, 0, Message{Called: must(ParseNumber("1")), UserUser: data}); err != nil {
		t.Fatal(err)
	}
	clear(data)
	if got := m.Established(nil, 0)[1].Bytes; !bytes.Equal(got, octets("0305 0401a0 5e0281f1 7e03046869 15020100")) {
		t.Errorf("%x", got)
	}
}

func TestACallInProgressAllocatesNothing(t *testing.T) {
	b := newBench(t)
	b.reach("mo", "U10")
	b.play("channel speech")
	if n := testing.AllocsPerRun(10, func() { b.mobile.Expire(nil, 0) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

// hangUp clears every call, and checks that both sides come to rest.
func (b *bench) hangUp() {
	b.play("flow")
	for id := range 2 * Terminating {
		b.play("ms clear " + id.String())
		b.play("net clear " + id.String())
	}
	for range 3 {
		b.play("wait 30s")
	}
	if !b.sides[Uplink].Idle() || !b.sides[Downlink].Idle() {
		b.tb.Fatalf("a call is left:\n%s", strings.Join(b.lines, "\n"))
	}
}

// However messages cross, two sound entities never find each other's state incompatible.
func TestRandomWalks(t *testing.T) {
	moves := list("ms setup called=1", "net setup", "established", "established", "refused", "hold", "flow", "flow",
		"wait 11s", "channel speech", "channel none")
	for _, id := range list(" mo0", " mt0", " mo1") {
		for _, request := range list("ms send CALL CONFIRMED", "ms send ALERTING", "ms send CONNECT", "net send CALL PROCEEDING",
			"net send ALERTING", "net send CONNECT", "net send CONNECT ACKNOWLEDGE", "ms enquire", "net enquire") {
			moves = append(moves, request+id)
		}
	}
	endings := list("ms clear mo0", "ms clear mt0", "net clear mo0 progress=8", "net clear mt0", "net send RELEASE mo0")
	for seed := range uint64(200) {
		random, b := rand.New(rand.NewPCG(seed, 0)), newBench(t)
		for range 60 {
			b.play(moves[random.IntN(len(moves))])
		}
		b.play("flow")
		if strings.Contains(strings.Join(b.lines, "\n"), "cause=101") {
			t.Fatalf("seed %d:\n%s", seed, strings.Join(b.lines, "\n"))
		}
		for range 20 {
			b.play(endings[random.IntN(len(endings))])
			b.play(moves[random.IntN(len(moves))])
		}
		b.hangUp()
	}
}

func FuzzMobile(f *testing.F)  { fuzzEntity(f, Uplink) }
func FuzzNetwork(f *testing.F) { fuzzEntity(f, Downlink) }

// fuzzEntity gives one side two messages in any state of a call, and lets the other side answer.
func fuzzEntity(f *testing.F, side Direction) {
	for i, s := range samples {
		f.Add(uint8(i), must(s.message.AppendBinary(nil)), must(samples[(i+7)%len(samples)].message.AppendBinary(nil)))
	}
	f.Fuzz(func(t *testing.T, start uint8, first, second []byte) {
		b, direction := newBench(t), list("mo", "mt")[start%2]
		b.play("channel speech")
		b.reach(direction, preludes[direction][start%5][0])
		for _, message := range list(first, second) {
			b.note(side, b.sides[side].Receive(nil, b.now, message))
			b.deliver()
		}
		b.hangUp()
	})
}
