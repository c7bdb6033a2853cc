package mm

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

func TestNewRefusesABadConfig(t *testing.T) {
	for name, spoil := range map[string]func(*Config){
		"IMSI":           func(c *Config) { c.IMSI = "00101x123456789" },
		"IMEISV":         func(c *Config) { c.IMEISV = "1" },
		"location area":  func(c *Config) { c.Stored.LAI.MCC = "1" },
		"authentication": func(c *Config) { c.Authenticate = nil },
	} {
		config := testConfig(registered)
		spoil(&config)
		if _, err := New(config); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestEventsHideTheKey(t *testing.T) {
	key := Key{0xab, 0xab}
	e := Event{Key: key, Stored: Stored{Kc: key}}
	text := fmt.Sprintf("%v %+v %#v %x %s", e, e, e, e.Key, must(json.Marshal(e)))
	for _, trace := range []string{"171", "abab", "0xab"} {
		if strings.Contains(text, trace) {
			t.Error(text)
		}
	}
}

func TestAlphabet(t *testing.T) {
	if len(alphabet) != 128 || alphabet['A'] != 'A' || alphabet['z'] != 'z' || alphabet['0'] != '0' {
		t.Errorf("%d letters: %q", len(alphabet), alphabet)
	}
}

func TestNamesOfNetworks(t *testing.T) {
	septets, ucs2 := readText(0, 7, octets([]string{"cf79fbdd9c0e01"})), readText(1, 0, octets([]string{"00c403a9"}))
	if septets != "OsmoMSC" || ucs2 != "ÄΩ" {
		t.Errorf("got %q and %q", septets, ucs2)
	}
}

var moves = []string{
	"cell 001/01/23 att 6m", "cell 001/01/24", "no-cell", "established", "established", "established", "released", "failed",
	"denied 10s", "ciphering", "paged", "confirm", "give-up", "wait 3s", "wait 16s", "wait 7m",
	"connect bcc", "connect bcc immediate", "connect cc", "release bcc", "release cc", "send 0132", "send 0305",
	"withdraw cc", "send 8b2a",
	"->ms 0502 00f1100017 1705f401020304", "->ms 0502 00f1100018", "->ms 0504 11", "->ms 0504 0c", "->ms 0511",
	"->ms 0521", "->ms 0522 04", "->ms 0522 11", "->ms 0529 11", "->ms 0305", "->ms 8133", "->ms 0518 01",
	"->ms 0512 01" + strings.Repeat("11", 16), "->ms 0512 01" + strings.Repeat("22", 16) + "2010" + strings.Repeat("ff", 16),
}

// Whatever happens, MM asks of RR only what RR can do, and can be switched off though the network falls silent.
func TestRandomWalks(t *testing.T) {
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 0))
		var p player
		var history []string
		var busy, linked bool // RR's view
		play := func(move string) {
			history = append(history, move)
			events, _ := p.play(strings.Fields(move))
			for _, e := range events {
				switch {
				case e.Kind == DoEstablish && busy, e.Kind == DoSend && !linked, e.Kind == DoAbort && !busy:
					t.Fatalf("%s after %q", describe(e), history)
				case e.Kind == DoEstablish:
					busy = true
				case e.Kind == DoAbort:
					busy, linked = false, false
				}
			}
		}
		try := func(move string) {
			play("wait 0s")
			switch word := strings.Fields(move)[0]; word {
			case "established":
				linked = busy
			case "released", "failed", "denied":
				busy, linked = false, false
			}
			play(move)
		}
		play([]string{"sim new", "sim registered"}[seed%2])
		for range 60 {
			try(moves[random.IntN(len(moves))])
		}
		try("power-off")
		for range 8 {
			try("established")
			try("wait 20s")
		}
		if p.State() != Null {
			t.Fatalf("%v after %q", p.State(), history)
		}
	}
}

func FuzzReceive(f *testing.F) {
	for _, move := range append(moves, "->ms 051a 00f1100017 05f401020304", "->ms 0532 4640 430382c834 4503900041") {
		if words := strings.Fields(move); words[0] == "->ms" {
			f.Add(octets(words[1:]))
		}
	}
	f.Fuzz(func(t *testing.T, message []byte) {
		for _, script := range []string{"sim new,cell 001/01/23,established", "sim registered,cell 001/01/23,connect bcc,established"} {
			var p player
			for line := range strings.SplitSeq(script, ",") {
				p.play(strings.Fields(line))
			}
			for _, e := range p.Released(p.Receive(nil, 0, message), time.Minute) {
				if e.Kind == DoStore {
					if _, err := New(testConfig(e.Stored)); err != nil {
						t.Error(err)
					}
				}
				if e.Kind != Received && e.Kind != Foreign && len(e.Message) > 20 {
					t.Errorf("%x does not fit a frame", e.Message)
				}
			}
		}
	})
}
