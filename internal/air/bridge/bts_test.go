package bridge

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/air"
	"vbs-ms/internal/air/transceiver"
)

const (
	testCarriers = 2
	patience     = 10 * time.Second
)

// A fakeBTS is the other side of a running Bridge, on loopback.
type fakeBTS struct {
	t     *testing.T
	ports []*port
	air   string
}

func newFakeBTS(t *testing.T, path transceiver.Path) *fakeBTS {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	// The ports must be in a row, so the system cannot choose them.
	for range 20 {
		trx := &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 20000 + rand.IntN(10000)}
		bts := &net.UDPAddr{IP: trx.IP, Port: trx.Port + 100}
		var ours, theirs *Bridge
		if theirs, err = Open(Config{TRX: bts, BTS: trx, Carriers: testCarriers}); err != nil {
			continue
		}
		t.Cleanup(theirs.close)
		if ours, err = Open(Config{TRX: trx, BTS: bts, Carriers: testCarriers, Listeners: air.Listeners{Air: listener}, Path: path, Log: func(line string) { t.Log(line) }}); err != nil {
			continue
		}
		var running sync.WaitGroup
		running.Go(func() { ours.Run(t.Context()) })
		t.Cleanup(running.Wait)
		f := &fakeBTS{t: t, air: "air://" + listener.Addr().String(), ports: []*port{theirs.clock}}
		for _, c := range theirs.carriers {
			f.ports = append(f.ports, c.control, c.data)
		}
		return f
	}
	t.Fatal(err)
	return nil
}

func (f *fakeBTS) receive(offset int) []byte {
	f.t.Helper()
	p := f.ports[offset]
	_ = p.SetReadDeadline(time.Now().Add(patience))
	n, err := p.Read(p.buffer[:])
	if err != nil {
		f.t.Fatal(err)
	}
	return p.buffer[:n]
}

func (f *fakeBTS) ask(carrier int, command string) string {
	f.t.Helper()
	f.ports[1+2*carrier].send([]byte("CMD " + command + "\x00"))
	return string(f.receive(1 + 2*carrier))
}

func (f *fakeBTS) order(carrier int, commands ...string) {
	f.t.Helper()
	for _, command := range commands {
		if got := f.ask(carrier, command); strings.Fields(strings.Trim(got, "\x00"))[2] != "0" {
			f.t.Fatalf("%s: %q", command, got)
		}
	}
}

// broadcast sends a beacon with only an FCCH and an SCH, from the clock's first indication until ctx is done.
func (f *fakeBTS) broadcast(ctx context.Context, bsic burst.BSIC) {
	var fn burst.FN
	if _, err := fmt.Sscanf(string(f.receive(0)), "IND CLOCK %d\x00", &fn); err != nil {
		f.t.Fatal(err)
	}
	var running sync.WaitGroup
	f.t.Cleanup(running.Wait)
	running.Go(func() {
		for start, frame := time.Now(), 0; ctx.Err() == nil; frame++ {
			time.Sleep(time.Until(start.Add(burst.Duration(frame))))
			for slot := range byte(burst.Slots) {
				bits, fn := burst.Dummy(), fn.Add(frame)
				if slot == 0 && fn.HasSCH() {
					bits = burst.Sync(bsic, fn)
				} else if slot == 0 && fn.Add(1).HasSCH() {
					bits = burst.Bits{}
				}
				f.ports[2].send(append(append(binary.BigEndian.AppendUint32([]byte{slot}, uint32(fn)), 0), bits[:]...))
			}
		}
	})
}
