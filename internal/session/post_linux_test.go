package session

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/hw"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/demo"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output"
	"vbs-ms/internal/output/archive"
	"vbs-ms/internal/session/tuning"
	"vbs-ms/internal/support/cli"
	"vbs-ms/internal/support/walltime"
)

var (
	postSpells = flag.Int("post.spells", 3, "how often the post's server is started")
	postCalls  = flag.Int("post.calls", 3, "how many calls the server sends each time")
	postOutage = flag.Duration("post.outage", 9*time.Hour, "how long it is away each time")
	postChild  = flag.Bool("post.child", false, "run the post in this process")
)

const (
	postRate       = 280e3
	postByteRate   = 2 * postRate
	postKeptBytes  = 500e3
	postClockError = 60e-6 // of the dongle's crystal
)

// A post is a session that listens to an rtl_tcp server, in a world whose clock follows the samples that are sent.
type post struct {
	*testing.T
	address string
	air     []byte // holds one call
	clock   atomic.Int64
	read    atomic.Int64
	told    chan event.Event
	last    time.Time // of the latest event
}

func (p *post) now() time.Time { return time.Unix(0, p.clock.Load()) }

func (p *post) take(e event.Event) {
	if now := e.When().Time; now.Before(p.last) || now.IsZero() {
		p.Errorf("%s has the time %v, after %v", event.Name(e), now, p.last)
	} else {
		p.last = now.Time
	}
	switch e.(type) {
	case *event.SourceLost, *event.SourceBack, *event.Saved:
		p.told <- e
	}
}

func (p *post) notify(e event.Event) {
	if w, ok := e.(*event.Warning); ok && strings.Contains(w.Text, "--archive") {
		p.told <- e
	} else if ok && strings.Contains(w.Text, "dropped") {
		p.Error(w.Text)
	}
}

func await[E event.Event](p *post) E {
	p.Helper()
	select {
	case told := <-p.told:
		if e, ok := told.(E); ok {
			return e
		}
		p.Fatalf("at %v: want a %T, got %+v", p.now(), *new(E), told)
	case <-time.After(time.Minute):
		p.Fatalf("at %v: no %T", p.now(), *new(E))
	}
	panic("unreachable")
}

type counted struct {
	hw.Source
	read *atomic.Int64
}

func (c counted) Read(space []byte) (int, error) {
	n, err := c.Source.Read(space)
	c.read.Add(int64(n))
	return n, err
}

// A server is one connection. It sends as fast as the post reads, since a radio drops what is not read in time.
type server struct {
	*post
	net.Conn
	sent int64 // compares with read, but for the first second, which the driver discards
}

func (p *post) startServer() *server {
	listener, err := net.Listen("tcp", p.address)
	if err != nil {
		p.Fatal(err)
	}
	defer listener.Close()
	client, err := listener.Accept()
	if err != nil {
		p.Fatal(err)
	}
	go func() { _, _ = io.Copy(io.Discard, client) }()
	_, _ = client.Write([]byte("RTL0\x00\x00\x00\x05\x00\x00\x00\x1d"))
	return &server{p, client, p.read.Load()}
}

func (s *server) sendCall() {
	for piece := range slices.Chunk(s.air, postByteRate/10) {
		for s.sent-s.read.Load() > 2.5*postByteRate {
			time.Sleep(200 * time.Microsecond)
		}
		s.clock.Add(int64(walltime.Length(int64(len(piece)), postByteRate*(1+postClockError))))
		if _, err := s.Write(piece); err != nil {
			s.Fatal(err)
		}
		s.sent += int64(len(piece))
	}
}

// checkFiled wants the call that was sent from one time to another under its date.
func (p *post) checkFiled(path string, from, to time.Time) {
	var call struct {
		Time, End time.Time
		Reference int
		Frames    int
		Complete  bool
	}
	text, err := os.ReadFile(strings.TrimSuffix(path, ".wav") + ".json")
	sound, missing := os.ReadFile(path)
	if err := errors.Join(err, missing, json.Unmarshal(text, &call)); err != nil {
		p.Fatal(err)
	}
	name := call.Time.Format("2006/01/02/20060102T150405Z") + fmt.Sprintf("-%d.wav", call.Reference)
	if !strings.HasSuffix(path, name) || call.Time.Before(from) || call.End.After(to) || !call.Complete ||
		call.Frames < 200 || len(sound) < 320*call.Frames || bytes.Count(sound, []byte{0}) > len(sound)*3/4 {
		p.Fatalf("the call from %v to %v is %s, of %d bytes, or silent:\n%s", from, to, path, len(sound), text)
	}
}

// limitFiles cuts writes short, as a full disk does.
func (p *post) limitFiles(size uint64) (lift func()) {
	var old syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &old)
	if err := errors.Join(err, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: size, Max: old.Max})); err != nil {
		p.Fatal(err)
	}
	return func() { _ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &old) }
}

func newPost(t *testing.T, beacon float64) *post {
	bursts, err := demo.Bursts()
	if err != nil {
		t.Fatal(err)
	}
	centre, _ := tuning.Beside(beacon, postRate)
	carrier := channel.Carrier{Hz: beacon - centre, Burst: func(slot int) *burst.Bits { return &bursts[slot] }}
	p := &post{T: t, told: make(chan event.Event, 16)}
	p.air, err = io.ReadAll(channel.NewAir(channel.Radio{Format: dsp.CU8, Rate: postRate, Centre: centre, EbN0: 20}, len(bursts), carrier))
	free, busy := net.Listen("tcp", "127.0.0.1:0")
	if err := errors.Join(err, busy); err != nil {
		t.Fatal(err)
	}
	defer free.Close()
	p.address = free.Addr().String()
	p.clock.Store(time.Date(2031, 12, 31, 14, 59, 0, 0, time.UTC).UnixNano())
	return p
}

func liveBytes() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc + stats.StackInuse
}

func TestAPostOutlastsItsServerAndAFullDisk(t *testing.T) {
	if !*postChild { // the clock and the limit on files are the whole process's
		printed, err := exec.Command(os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$", "-post.child", fmt.Sprint("-post.spells=", *postSpells),
			fmt.Sprint("-post.calls=", *postCalls), fmt.Sprint("-post.outage=", *postOutage)).CombinedOutput()
		t.Logf("%s", printed)
		if err != nil {
			t.Fatal(err)
		}
		return
	}
	beacon, _ := demo.ARFCN.Downlink(burst.Band900)
	p, folder := newPost(t, beacon), t.TempDir()
	walltime.Now = p.now
	s := Session{Wait: true, Outputs: Outputs{Options: output.Options{
		Archive: folder, Keep: archive.Limit{Bytes: postKeptBytes}, Notify: p.notify, Readable: func(io.Writer) output.Writer { return p.take },
	}}}
	source, refused, ended := Source{Given: hw.Settings{Rate: postRate, Centre: beacon}}, make(chan bool, 100), make(chan error)
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		ended <- s.Run(ctx, "rtl_tcp://"+p.address, func(name string) (*Input, error) {
			in, err := source.Open(name)
			if err != nil {
				refused <- true
				return nil, err
			}
			in.Source = counted{in.Source, &p.read}
			return in, nil
		})
	}()
	<-refused

	var memory []uint64
	var filed int
	start := p.now()
	for spell := range *postSpells {
		server := p.startServer()
		for call := range *postCalls {
			// The disk has no room at all for one call, and fills up during the next.
			full, lift := spell == 1 && call < 2, func() {}
			if full {
				lift = p.limitFiles(uint64(20000 * call))
			}
			from := p.now()
			server.sendCall()
			if spell > 0 && call == 0 {
				if back := await[*event.SourceBack](p); (time.Duration(back.Away*1e9) - *postOutage).Abs() > 5*time.Second {
					t.Errorf("away for %g s", back.Away)
				}
			}
			if full {
				await[*event.Warning](p)
			} else {
				p.checkFiled(await[*event.Saved](p).Path, from, p.now())
				filed++
			}
			lift()
		}
		server.Close()
		if lost := await[*event.SourceLost](p); lost.Time.Sub(p.now()).Abs() > 2*time.Second {
			t.Errorf("lost at %v, not at %v", lost.Time, p.now())
		}
		memory = append(memory, liveBytes()>>10)
		t.Logf("%v, with %v of air: %d calls are filed, and %d KiB of memory in use", p.now().Sub(start).Round(time.Second),
			walltime.Length(p.read.Load(), postByteRate).Round(time.Second), filed, memory[spell])
		p.clock.Add(int64(*postOutage))
	}
	stop()
	if err := <-ended; !errors.Is(err, cli.ErrTold) {
		t.Errorf("calls were lost, but the run ends with %v", err)
	}
	if growth := int(memory[len(memory)-1]) - int(memory[1]); growth > 1024 {
		t.Errorf("the memory grows: %v KiB", memory)
	}
	var kept int64
	err := filepath.Walk(folder, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			kept += info.Size()
		}
		return err
	})
	if err != nil || kept > postKeptBytes || kept < postKeptBytes/2 {
		t.Errorf("%d bytes are kept: %v", kept, err)
	}
}
