package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"vbs-ms/internal/air"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/testkit/testenv"
)

// A served network runs until it is stopped, or the test ends.
type served struct {
	air, sip string
	stop     func() (trace string)
}

func serve(t *testing.T, file string, flags ...string) (s served) {
	ctx, interrupt := context.WithCancel(context.Background())
	notes, stderr := io.Pipe()
	var trace strings.Builder
	status := make(chan int, 1)
	go func() {
		defer stderr.Close()
		status <- run(ctx, append([]string{"run", file, "--listen", "0"}, flags...), &trace, stderr)
	}()
	s.stop = sync.OnceValue(func() string {
		interrupt()
		if got := <-status; got != 0 {
			t.Errorf("status %d", got)
		}
		return trace.String()
	})
	t.Cleanup(func() {
		if trace := s.stop(); t.Failed() {
			t.Log(trace)
		}
	})
	for lines := bufio.NewScanner(notes); s.air == "" && lines.Scan(); {
		t.Log(lines.Text())
		if _, address, ok := strings.Cut(lines.Text(), "sip:"); ok {
			s.sip = address
		} else if _, address, ok := strings.Cut(lines.Text(), "air://"); ok {
			s.air = "air://" + address
		}
	}
	go func() { _, _ = io.Copy(io.Discard, notes) }()
	return s
}

// join runs a handset on the air until it has joined a call.
func (s served) join() error {
	source, err := air.Open(s.air)
	if err != nil {
		return err
	}
	defer source.Close()
	done, settings := false, source.Settings()
	config := ms.Config{Format: settings.Format, Rate: settings.Rate, Centre: settings.Centre}
	handset, err := ms.New(config, func(e event.Event) { done = done || event.Name(e) == "join" })
	for n := 0; err == nil && !done; handset.Commit(n) {
		if handset.Seconds() > 30 {
			return errors.New("the handset waited in vain")
		}
		n, err = source.Read(handset.Space())
	}
	return err
}

func TestRunServesTheAirUntilInterrupted(t *testing.T) {
	t.Parallel()
	pcap := filepath.Join(t.TempDir(), "pcap")
	s := serve(t, writeNetwork(t, `
cell = [{carriers = [960]}]
register = [{reference = 299}]
event = [{call = 299, seconds = 60}]
sip.listen = ":0"`), "--pcap", pcap)
	if err := s.join(); err != nil || !strings.HasPrefix(s.sip, "127.0.0.1:") {
		t.Errorf("%v, with dispatchers at %q", err, s.sip)
	}
	if !strings.Contains(s.stop(), "VBS ASSIGNMENT COMPLETE") || len(testenv.Packets(t, readFile(t, pcap))) == 0 {
		t.Error("the trace or the pcap is empty")
	}
}

// TS 03.69 clause 11.2. The network would allow the call.
func TestCallNeedsAnActiveAndEntitledGroup(t *testing.T) {
	t.Parallel()
	handset, s := buildHandset(t), serve(t, oneCell)
	for setting, want := range map[string]string{"active": "is not active", "originate": "does not entitle"} {
		card := filepath.Join(t.TempDir(), "driver.sim.toml")
		text := strings.ReplaceAll(string(readFile(t, "../../examples/driver.sim.toml")), setting+" = true", setting+" = false")
		if err := os.WriteFile(card, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		out, err := exec.Command(handset, "call", "2678", s.air, "--sim", card, "--speech", "../../examples/emergency.wav").CombinedOutput()
		if err == nil || !strings.Contains(string(out), want) {
			t.Errorf("without %s: %v, %s", setting, err, out)
		}
	}
}

// The number is dialled before the first sample has come.
func TestEveryLineOfADialledCallHasTheTime(t *testing.T) {
	t.Parallel()
	handset, s := buildHandset(t), serve(t, oneCell)
	card := filepath.Join(t.TempDir(), "driver.sim.toml")
	if err := os.WriteFile(card, readFile(t, "../../examples/driver.sim.toml"), 0o600); err != nil {
		t.Fatal(err)
	}
	const nobody = "9999"
	out, err := exec.Command(handset, "dial", nobody, s.air, "--sim", card, "--speech", "../../examples/emergency.wav", "--no-play").Output()
	if !strings.Contains(string(out), "dialling "+nobody) {
		t.Errorf("%v: %s", err, out)
	}
	for line := range strings.Lines(string(out)) {
		if _, err := time.Parse(time.RFC3339, strings.Fields(line)[0]); err != nil {
			t.Errorf("no time in %q", line)
		}
	}
}

func TestRunEndsAfterItsSecondsAndEscapesNames(t *testing.T) {
	t.Parallel()
	trace := vbsNet(t, "run", writeNetwork(t, `
msc = [{name = "a\u001b[2J\nfake"}]
cell = [{carriers = [960]}]
register = [{reference = 1}, {reference = 7200}]
event = [{call = 1, seconds = 1}, {at = 0.4, call = 7200, seconds = 1}]`), "--listen", "0", "--seconds", "0.3")
	if !strings.Contains(trace, `a\x1b[2J\nfake`) || strings.Contains(trace, "\x1b") || strings.Contains(trace, "7200") {
		t.Errorf("%q", trace)
	}
}
