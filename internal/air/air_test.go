package air

import (
	"bytes"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"vbs-ms/hw"
)

var testBand = Band{Rate: 1e6, Centre: 922.1e6}

// chunk is 4 ms of testBand.
const chunk = 4000

// A bench is a Server whose clients are at the ends of pipes, so that it runs on synctest's clock.
type bench struct {
	*Server
	t      *testing.T
	logged chan string
}

func onBench(t *testing.T, test func(*testing.T, *bench)) {
	synctest.Test(t, func(t *testing.T) {
		b := &bench{t: t, logged: make(chan string, 10)}
		b.Server = NewServer(testBand, func(line string) { b.logged <- line })
		defer b.Close()
		test(t, b)
	})
}

func (b *bench) pipe(sends bool, serve service) net.Conn {
	ours, theirs := net.Pipe()
	b.tasks.Go(func() { b.attend(theirs, sends, serve) })
	b.t.Cleanup(func() { ours.Close() })
	return ours
}

func (b *bench) client() *client {
	c, err := newClient(b.pipe(true, b.serveAir))
	if err != nil {
		b.t.Fatal(err)
	}
	b.t.Cleanup(func() { c.Close() })
	return c
}

func (b *bench) send(chunks int) {
	for range chunks {
		b.Send(make([]byte, chunk*Format.Size()))
	}
}

func (b *bench) expect(settled int64, starts ...int64) {
	b.t.Helper()
	synctest.Wait()
	bursts, got := b.Collect(nil)
	if got != settled || !slices.EqualFunc(bursts, starts, func(b Burst, at int64) bool { return b.At == at }) {
		b.t.Fatalf("settled at %d with %v, want %d with bursts at %v", got, bursts, settled, starts)
	}
}

// read reads whole chunks.
func (b *bench) read(c *client, chunks int) {
	b.t.Helper()
	for range chunks {
		if n, err := c.Read(make([]byte, 1<<20)); n != chunk*Format.Size() || err != nil {
			b.t.Fatalf("read %d bytes, %v", n, err)
		}
	}
}

func (b *bench) transmit(c *client, at int64) {
	b.t.Helper()
	if err := c.Transmit(at, 877e6, []complex64{0.5, 0.25i}); err != nil {
		b.t.Fatal(err)
	}
}

func TestUplinkWaitsForAClient(t *testing.T) {
	onBench(t, func(_ *testing.T, b *bench) {
		b.send(1)
		c := b.client() // counts from the second chunk
		b.send(10)
		b.expect(chunk)
		time.Sleep(listenerWait - time.Millisecond)
		b.read(c, 1)
		b.transmit(c, 14_000)
		b.expect(chunk)
		b.read(c, 1)
		b.expect(2*chunk + 5000)
		time.Sleep(senderWait - listenerWait)
		b.expect(2*chunk + 5000)
		b.read(c, 2)
		b.expect(4*chunk+5000, chunk+14_000)
	})
}

func TestAStuckClientIsPassedOverUntilItCatchesUp(t *testing.T) {
	onBench(t, func(t *testing.T, b *bench) {
		c := b.client()
		b.send(10)
		time.Sleep(listenerWait + time.Millisecond)
		b.expect(10 * chunk)
		b.send(1)
		b.transmit(c, 100)
		b.expect(11 * chunk)
		b.read(c, 11)
		start := time.Now()
		if n, err := c.Read(make([]byte, 4)); n != 0 || err != nil || time.Since(start) != readPatience {
			t.Errorf("without samples: %d, %v after %v", n, err, time.Since(start))
		}
		if notes := c.Notes(); len(notes) != 1 || !strings.Contains(notes[0], "too late: 1;") || c.Notes() != nil {
			t.Errorf("notes: %q", notes)
		}
		b.send(10)
		b.expect(11*chunk + 5000)
	})
}

func TestASlowClientIsDroppedAlone(t *testing.T) {
	onBench(t, func(t *testing.T, b *bench) {
		slow, quick := b.client(), b.client()
		for range backlog + 2 {
			b.send(1)
			b.read(quick, 1)
		}
		if line := <-b.logged; !strings.Contains(line, "too slowly") {
			t.Errorf("logged %q", line)
		}
		if _, err := slow.Read(make([]byte, 4)); err == nil || errors.Is(err, io.EOF) {
			t.Errorf("the slow client read on: %v", err)
		}
		b.send(1)
		b.read(quick, 1)
	})
}

func TestABrokenClientIsToldWhy(t *testing.T) {
	one := []complex64{1}
	for want, message := range map[string][]byte{
		"unknown kind":   appendNumber(nil, 'x', 0),
		"is the limit":   []byte("GET / HTTP/1.1\r\n"),
		"beyond":         appendNumber(nil, kindPromise, -1),
		"1 to 1200":      appendBurst(nil, Burst{0, 877e6, make([]complex64, 1201)}),
		"at sample -1":   appendBurst(nil, Burst{-1, 877e6, one}),
		"at 0 Hz":        appendBurst(nil, Burst{0, 0, one}),
		"2s ahead":       appendBurst(nil, Burst{3e6, 877e6, one}),
		"bursts waiting": bytes.Repeat(appendBurst(nil, Burst{0, 877e6, one}), maxQueued+1),
	} {
		onBench(t, func(t *testing.T, b *bench) {
			c := b.client()
			_, _ = c.conn.Write(message)
			if _, err := c.Read(make([]byte, 4)); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		})
	}
}

func TestNames(t *testing.T) {
	for _, name := range []string{"air://", "air://host", "air://:1", "air://host:0", "air://host:70000", "air://::1:5", "file"} {
		if _, ok := parseName(name); ok || !errors.Is(nameError(name), hw.ErrUsage) {
			t.Errorf("%q passed", name)
		}
	}
	if address, ok := parseName("AIR://[::1]:4700/"); !ok || address != "[::1]:4700" {
		t.Errorf("got %q, %v", address, ok)
	}
}

func TestWrongGreetings(t *testing.T) {
	newer := testBand.greeting()
	newer[len(magic)]++
	for want, greeting := range map[string][]byte{
		"not a virtual air": []byte(rtlGreeting),
		"version 2":         newer,
		"out of range":      Band{Rate: 1e9, Centre: 1e9}.greeting(),
	} {
		if _, err := readGreeting(bytes.NewReader(greeting)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzServer(f *testing.F) {
	f.Add(appendNumber(appendBurst(nil, Burst{5, 877e6, []complex64{1, 1i}}), kindPromise, 100))
	f.Fuzz(func(t *testing.T, data []byte) {
		s, p := NewServer(testBand, nil), &peer{messages: make(chan []byte, 1)}
		s.attach(p)
		_ = s.receive(bytes.NewReader(data), p)
		s.Send(make([]byte, chunk))
		bursts, settled := s.Collect(nil)
		for _, b := range bursts {
			if testBand.check(b) != nil || b.At >= settled || settled > s.sent {
				t.Errorf("took %v, settled at %d", b, settled)
			}
		}
	})
}

func FuzzClient(f *testing.F) {
	f.Add(appendNumber(appendNumber(testBand.greeting(), kindSamples, 1), kindLate, 1))
	f.Fuzz(func(t *testing.T, data []byte) {
		ours, theirs := net.Pipe()
		defer ours.Close()
		go func() {
			_, _ = theirs.Write(data)
			theirs.Close()
		}()
		c, err := newClient(ours)
		if err != nil {
			return
		}
		defer c.Close()
		if n, err := io.Copy(io.Discard, c); err == nil || n > int64(len(data)) {
			t.Errorf("%d bytes of samples, then %v", n, err)
		}
	})
}
