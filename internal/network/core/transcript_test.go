package core

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pelletier/go-toml/v2"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/mm"
	"vbs-ms/internal/ms/sim"
	"vbs-ms/internal/network/bssap"
	"vbs-ms/internal/network/dispatch"
	"vbs-ms/internal/network/plan"
)

var update = flag.Bool("update", false, "rewrite the traces in testdata")

func TestCoreTranscripts(t *testing.T) {
	for _, path := range must(filepath.Glob("testdata/*.txt")) {
		parts := strings.Split(strings.ReplaceAll(string(must(os.ReadFile(path))), "\r", ""), "## ")
		for i, part := range parts[1:] {
			name, want, _ := strings.Cut(part, "\n")
			t.Run(name, func(t *testing.T) {
				got := play(t, want)
				parts[i+1] = name + "\n" + got + "\n"
				if !*update && strings.TrimSpace(got) != strings.TrimSpace(want) {
					t.Errorf("got\n%s\nwant\n%s", got, want)
				}
			})
		}
		if *update {
			must(0, os.WriteFile(path, []byte(strings.TrimSpace(strings.Join(parts, "## "))+"\n"), 0o644))
		}
	}
}

// play returns a transcript with the trace that its commands give.
func play(t *testing.T, transcript string) string {
	n, lines := testPlan(), strings.Split(transcript, "\n")
	for _, line := range lines {
		if setting, ok := strings.CutPrefix(line, "with "); ok {
			change(n, setting)
		}
	}
	b := newBench(t, n)
	var out strings.Builder
	for _, line := range lines {
		mark, command, _ := strings.Cut(line, " ")
		if !slices.Contains([]string{">", "~", "#", "with"}, mark) {
			continue
		}
		fmt.Fprintln(&out, line)
		if mark != ">" && mark != "~" {
			continue
		}
		seen := len(b.events)
		b.do(command)
		for _, e := range b.events[seen:] {
			if mark == ">" {
				fmt.Fprintf(&out, "%7.3f %v\n", e.Time.Seconds(), e)
			}
		}
	}
	b.checkIdle()
	b.checkNoKeys()
	return out.String()
}

// change takes "TABLE NAME: SETTING".
func change(n *plan.Network, text string) {
	which, setting, _ := strings.Cut(text, ": ")
	tables := map[string]any{"msc A": &n.MSCs[0], "msc R": &n.MSCs[1], "centre": &n.Centre}
	for i, name := range []string{"ms1", "ms2", "guest"} {
		tables[name] = &n.Subscribers[i]
	}
	for i, e := range n.Register {
		tables[fmt.Sprint("entry ", e.Reference)] = &n.Register[i]
	}
	must(0, toml.NewDecoder(strings.NewReader(setting)).DisallowUnknownFields().Decode(tables[which]))
}

// do runs a command, and lets 100 ms pass unless it ends with "for DURATION".
func (b *bench) do(command string) {
	command, duration, timed := strings.Cut(command, " for ")
	if !timed {
		duration = "100ms"
	}
	switch words := append(strings.Fields(command), "", ""); words[0] {
	case "wait":
	case "operator":
		b.operate(words[1], words[2])
	case "cell":
		b.changeCell(must(strconv.Atoi(words[1])), words[2])
	case "dispatcher":
		b.dispatcher(words[1], words[2], words[3])
	default:
		b.use(words[0], words[1], words[2:])
	}
	b.wait(must(time.ParseDuration(duration)))
}

func (b *bench) operate(verb, object string) {
	switch verb {
	case "starts":
		if err := b.StartCall(b.clock, bcc.Reference(must(strconv.Atoi(object)))); err != nil {
			b.events = append(b.events, Event{Time: b.clock, From: "operator", Name: err.Error()})
		}
	case "ends":
		b.EndCall(b.clock, bcc.Reference(must(strconv.Atoi(object))))
	case "fails", "recovers":
		b.SetFailed(b.clock, object, verb == "fails")
	default:
		b.t.Fatalf("no operator %s", verb)
	}
}

func (b *bench) changeCell(cell bssap.Cell, how string) {
	switch how {
	case "resets":
		b.give(bssap.Reset{Cell: cell})
		for _, h := range b.handsets {
			if h.cell == cell && h.id != 0 {
				h.drop()
			}
		}
	case "cannot-assign":
		b.noAssign[cell] = true
	case "cannot-hand-over":
		b.noHandover = true
	case "free", "on-demand", "congested", "mute":
		b.cells[cell] = strings.TrimPrefix(how, "free")
		for _, e := range b.plan.Register {
			if c := (channel{cell, bcc.Reference(e.Reference)}); b.channels[c].Reference != 0 {
				b.report(c)
			}
		}
	default:
		b.t.Fatalf("no cell %s", how)
	}
}

func (b *bench) dispatcher(number, verb, object string) {
	switch line := b.lines[number]; verb {
	case "dials":
		b.dial(number, object)
	case "answers":
		b.give(dispatch.Answer{Line: line})
	case "leaves":
		b.give(dispatch.Hangup{Line: line})
	case "presses":
		for _, key := range []byte(object) {
			b.give(dispatch.Digit{Line: line, Key: key})
		}
	default:
		b.t.Fatalf("no dispatcher %s", verb)
	}
}

var cards = map[string]func(*sim.Card){
	"wrong-key": func(c *sim.Card) { must(0, c.Set("k", testOPc)) },
	"old-state": func(c *sim.Card) {
		c.State = mm.Stored{Status: mm.Updated, LAI: mm.LAI{MCC: "001", MNC: "01", LAC: 1}, HasTMSI: true, TMSI: 0xbeef, HasKey: true, SQN: 4096}
	},
}

func (b *bench) use(name, verb string, objects []string) {
	if verb == "has" {
		b.handset(name, cards[objects[0]])
		return
	}
	switch h := b.handset(name); verb {
	case "camps":
		h.camp(must(strconv.Atoi(objects[0])))
	case "strays": // into a cell, without registering there
		h.cell = must(strconv.Atoi(objects[0]))
	case "calls", "calls-immediately":
		if err := h.originate(bcc.Request{Group: bcc.GroupID(objects[0]), OTDI: objects[1], Immediate: verb != "calls"}); err != nil {
			h.tell(err.Error())
		}
	case "group-calls":
		if err := h.originate(bcc.Request{Group: bcc.GroupID(objects[0]), GroupCall: true, Immediate: objects[1] != ""}); err != nil {
			h.tell(err.Error())
		}
	case "talks": // even if its cell says that the uplink is busy
		if state := h.bcc.State(); h.mm.State() == mm.Idle && (state == bcc.Null || state == bcc.Receiving) {
			h.bcc, h.protocol = bcc.NewGroupMember(groupCallReference), mm.GCC
			h.handle(bcc.TalkRequested)
		}
	case "listens":
		h.handle(bcc.ListenRequested)
	case "terminates":
		h.handle(bcc.TerminateRequested)
	case "nears":
		b.give(bssap.HandoverRequired{Connection: h.id, Target: must(strconv.Atoi(objects[0]))})
	case "fades":
		h.lose()
	case "stalls":
		h.deaf = true
	case "switches-off":
		h.fromMM(h.mm.PowerOff(nil, b.clock))
	default:
		h.telephones(verb, objects)
	}
}

func (b *bench) checkNoKeys() {
	keys := []string{testK, testOPc, testGroupKey}
	for _, h := range b.handsets {
		keys = append(keys, fmt.Sprintf("%x", h.key[:]))
	}
	for _, e := range b.events {
		text := e.String() + string(must(json.Marshal(e)))
		if slices.ContainsFunc(keys, func(key string) bool { return strings.Contains(text, key) }) ||
			slices.ContainsFunc(e.Fields, func(f Field) bool { return f.Name == "key" || f.Name == "kc" }) {
			b.t.Errorf("a key is in %s", text)
		}
	}
}
