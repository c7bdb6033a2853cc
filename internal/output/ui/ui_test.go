package ui

import (
	"flag"
	"fmt"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"
	"unicode"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"vbs-ms/audio/gsmfr"
	"vbs-ms/bcc"
	"vbs-ms/internal/ms/event"
	"vbs-ms/rr"
)

var update = flag.Bool("update", false, "rewrite the golden screens")

var (
	notice    = event.Call{Reference: 13452678, Service: event.VBS}
	emergency = event.Call{Reference: 1345299, Service: event.VBS}
	guard     = event.Line{ID: 1, Number: "2002"}
	rich      = Look{Colour: true, Unicode: true}
)

// A bench is a model without a terminal.
type bench struct {
	*model
	seconds float64
}

func newBench(config Config) *bench {
	config.Source, config.Number = "yard.cu8", "2002"
	config.Groups = append([]Group{{"2678", "Notices to drivers", true}, {"299", "Emergency", true}, {"500", "", false}}, config.Groups...)
	b := &bench{model: newModel(New(config), nil)}
	b.Update(tea.WindowSizeMsg{Width: 80, Height: 24})
	return b
}

func (b *bench) show(events ...event.Event) {
	for _, e := range events {
		b.seconds += 0.5
		e.When().Seconds = b.seconds
		b.screen.Show(e)
	}
	b.Update(refresh{})
}

// keys presses some keys, and returns the commands that they have sent.
func (b *bench) keys(keys string) string {
	named := map[rune]rune{'\n': tea.KeyEnter, '\x1b': tea.KeyEscape, '↓': tea.KeyDown}
	for _, r := range keys {
		key := tea.KeyPressMsg{Code: r, Text: string(r)}
		if code, ok := named[r]; ok {
			key = tea.KeyPressMsg{Code: code}
		}
		b.Update(key)
	}
	var sent []string
	for len(b.screen.Commands()) > 0 {
		sent = append(sent, (<-b.screen.Commands()).String())
	}
	return strings.Join(sent, "; ")
}

func (b *bench) text() string { return ansi.Strip(b.View().Content) }

func steady(level int16) (pcm *[gsmfr.FrameSamples]int16) {
	pcm = new([gsmfr.FrameSamples]int16)
	for i := range pcm {
		pcm[i] = level
	}
	return pcm
}

// listening has an emergency call heard, and a notice waiting.
func listening(config Config) *bench {
	spectrum := make([]float32, 256)
	for i := range spectrum {
		spectrum[i] = float32(max(-70, -30-math.Pow(float64(i-100), 2)/20, -45-math.Pow(float64(i-185), 2)/20))
	}
	urgent := event.Attributes{Priority: event.Priority(bcc.Priority0), Group: "299", GroupName: "Emergency"}
	b := newBench(config)
	b.show(
		&event.Cell{Identity: event.Identity{MCC: "001", MNC: "01", CI: 101}},
		&event.Register{OK: true, Area: "001/01/4711"},
		&event.Levels{Cells: []event.Level{
			{Named: true, ARFCN: 960, Hz: 922.2e6, Found: true, DBFS: -17, SNR: 28, Read: true, Info: event.SystemInformation{Cell: rr.Cell{Identity: rr.CellIdentity{CI: 101}}}},
			{Named: true, ARFCN: 962, Hz: 922.6e6, Found: true, DBFS: -32, SNR: 9},
			{Named: true, ARFCN: 12, Hz: 937.4e6},
		}},
		&event.Picture{CentreHz: 922.33e6, Rate: 1.2e6, Spectrum: spectrum},
		&event.Notification{Call: notice, Attributes: event.Attributes{Priority: event.Priority(bcc.Priority4), Group: "2678", GroupName: "Notices to drivers"}},
		&event.BCC{Call: notice, From: event.BCCState(bcc.Null), To: event.BCCState(bcc.Present)},
		&event.Skip{Call: notice, Reason: event.Busy},
		&event.Join{Call: emergency, Attributes: urgent, Channel: event.Channel{Slot: 2}},
		&event.BCC{Call: emergency, From: event.BCCState(bcc.ConnectionRequested), To: event.BCCState(bcc.Receiving)},
		&event.Speech{Call: emergency, PCM: *steady(3000)},
	)
	return b
}

func TestGoldenScreens(t *testing.T) {
	for name, scene := range map[string]func() *bench{
		"searching": func() *bench { return newBench(Config{Look: rich}) },
		"listening": func() *bench { return listening(Config{Look: rich}) },
		"ascii":     func() *bench { return listening(Config{Groups: []Group{{"7", "東京 Süd", true}}}) },
		"help": func() *bench {
			b := listening(Config{Look: rich, Voiceless: "this source cannot transmit"})
			b.keys("?")
			return b
		},
		"ringing": func() *bench {
			b := listening(Config{Look: rich})
			b.show(&event.Incoming{Line: guard}, &event.CC{Line: guard, To: 7}, &event.UUS{Line: guard, Text: new("a\x1b[2J\nb")})
			return b
		},
		"broadcasting": func() *bench {
			b := newBench(Config{Look: rich})
			b.show(&event.BCC{Call: event.Call{Reference: 299}, From: event.BCCState(bcc.Null), To: event.BCCState(bcc.Initiated)}, &event.BCC{Call: emergency, From: event.BCCState(bcc.Initiated), To: event.BCCState(bcc.Active)}, &event.Speak{})
			return b
		},
	} {
		path := "testdata/" + name + ".txt"
		got := regexp.MustCompile(`(?m) +$`).ReplaceAllString(scene().text(), "") + "\n"
		if *update {
			if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(path); err != nil || got != string(want) {
			t.Errorf("%s (%v): got\n%s\nwant\n%s", path, err, got, want)
		}
	}
}

func TestAnyTextFitsAnyWindow(t *testing.T) {
	nasty := strings.Repeat("東京\x1b]0;x\a\u202e\xff\t🚂e\u0301\u009b", 9)
	groups := []Group{{"1", nasty, true}}
	for i := range 40 {
		groups = append(groups, Group{ID: bcc.GroupID(fmt.Sprint(600 + i))})
	}
	for _, look := range []Look{rich, {}} {
		b := listening(Config{Look: look, Groups: groups})
		b.show(&event.Incoming{Line: event.Line{ID: 1, Number: nasty}}, &event.UUS{Text: &nasty})
		b.screen.Warn(nasty)
		b.keys("↓↓↓")
		for _, size := range [][2]int{{leastWidth, leastHeight}, {80, 24}, {81, 25}, {203, 60}} {
			b.Update(tea.WindowSizeMsg{Width: size[0], Height: size[1]})
			lines := strings.Split(b.text(), "\n")
			if len(lines) != size[1] {
				t.Errorf("%d lines in %v", len(lines), size)
			}
			for _, line := range lines {
				unfit := func(r rune) bool { return !unicode.IsGraphic(r) || !look.Unicode && r > unicode.MaxASCII }
				if ansi.StringWidth(line) != size[0] || strings.ContainsFunc(line, unfit) {
					t.Errorf("in %v: %q", size, line)
				}
			}
			if rest := regexp.MustCompile("\x1b\\[[0-9;]*m").ReplaceAllString(b.View().Content, ""); strings.Contains(rest, "\x1b") {
				t.Errorf("an escape has come through: %q", rest)
			}
		}
	}
}

func TestKeys(t *testing.T) {
	for keys, want := range map[string]string{
		"\n":              "join 13452678",
		"↓x":              "deselect 1345299",
		"↓↓x":             "deselect",
		"r":               "reselect",
		" ↓↓↓ ":           "deactivate 2678; activate 500",
		"↓ccah":           "call 299; answer; hangup",
		"c↓c":             "",
		"d\n":             "",
		"d\n\n":           "dial 2002",
		"d+49 1\n\nd\n\n": "dial +491; dial +491",
		"dq\n":            "",
		"d1\x1bh":         "hangup",
		"squit?\n":        "send quit?",
		"shex:0\n5\n":     "send hex:05",
		"?h":              "",
	} {
		if got := listening(Config{}).keys(keys); got != want {
			t.Errorf("%q sent %q, want %q", keys, got, want)
		}
	}
}

func TestKeysThatCannotWorkSayWhy(t *testing.T) {
	for _, key := range "cdash" {
		b := listening(Config{Voiceless: "no aerial"})
		if sent := b.keys(string(key)); sent != "" || !strings.Contains(b.text(), "Listening only: no aerial.") {
			t.Errorf("%c sent %q, and shows\n%s", key, sent, b.text())
		}
	}
}

func TestVolumeAndMuting(t *testing.T) {
	b := listening(Config{})
	var pcm [gsmfr.FrameSamples]int16
	for _, step := range []struct {
		keys string
		want int16
	}{{"", 20000}, {"--", 10023}, {"m", 0}, {"+++++++", math.MaxInt16}} {
		b.keys(step.keys)
		if b.screen.Amplify(&pcm, steady(20000)); pcm[0] != step.want {
			t.Errorf("%d after %q, want %d", pcm[0], step.keys, step.want)
		}
	}
	b.show(&event.Dial{Line: guard}, &event.Connect{Line: guard})
	voice := b.screen.Microphone(func(pcm *[gsmfr.FrameSamples]int16) bool { *pcm = *steady(99); return true })
	for _, want := range []int16{99, 0, 99} {
		if voice(&pcm); pcm[0] != want {
			t.Errorf("the microphone gives %d, want %d", pcm[0], want)
		}
		b.keys("M")
	}
}

func TestTheScreenSaysWhatHappened(t *testing.T) {
	platforms := event.Call{Reference: 1345500, Service: event.VBS}
	notified := &event.Notification{Call: platforms, Attributes: event.Attributes{Group: "500"}}
	leave := []event.Event{&event.Leave{Call: emergency, Reason: event.PreEmpted}, &event.BCC{Call: emergency, From: event.BCCState(bcc.Receiving), To: event.BCCState(bcc.Null)}}
	data := &event.UUS{Line: guard, Text: new("stop")}
	for _, c := range []struct {
		before     []event.Event
		keys       string
		after      []event.Event
		want, lack string
	}{
		{keys: "c", want: "press c again to leave Emergency, a call of priority 0"},
		{keys: "d\n", want: "press enter again"},
		{before: leave, keys: "c", want: "press c again to call everyone in"},
		{after: []event.Event{&event.Dial{Line: guard}, &event.Connect{Line: guard, Muted: true}}, want: "microphone closed"},
		{keys: "cc", after: leave, want: "Emergency: left for your call", lack: "pre-empted"},
		{after: leave, want: "priority 0  pre-empted"},
		{after: []event.Event{&event.BCC{Call: notice, From: event.BCCState(bcc.Present), To: event.BCCState(bcc.Null)}}, want: "priority 4  no longer offered"},
		{before: []event.Event{notified}, keys: "↓↓\n", want: "Group 500 is switched off: space turns it on"},
		{keys: "sü\n", want: "hex:DIGITS"},
		{keys: "shello\n", want: `queued: "hello"`},
		{after: []event.Event{data, &event.Connect{Line: guard}}, want: "data   2002"},
		{after: []event.Event{data, &event.Dial{Line: event.Line{ID: 2}}}, lack: "data   2002"},
		{after: []event.Event{&event.Join{Call: platforms, Attributes: event.Attributes{GroupName: "👩\u200d🔧"}}}, want: "👩\u200d🔧"},
	} {
		b := listening(Config{Look: rich})
		b.show(c.before...)
		b.keys(c.keys)
		b.show(c.after...)
		if text := b.text(); !strings.Contains(text, c.want) || c.lack != "" && strings.Contains(text, c.lack) {
			t.Errorf("want %q and not %q in\n%s", c.want, c.lack, text)
		}
	}
}

func TestOneKeyTakesAndGivesBackTheUplink(t *testing.T) {
	call := event.Call{Reference: 1345299, Service: event.VGCS}
	state := func(from, to bcc.State) event.Event {
		return &event.BCC{Call: call, From: event.BCCState(from), To: event.BCCState(to)}
	}
	b := newBench(Config{Look: rich})
	for _, step := range []struct {
		events       []event.Event
		shown, sends string
	}{
		{[]event.Event{&event.Join{Call: call}, &event.Uplink{Call: call, State: event.UplinkBusy}}, "uplink busy", "talk"},
		{[]event.Event{state(bcc.Receiving, bcc.UplinkRequested)}, "Asking to talk to Emergency", "over"},
		{[]event.Event{&event.Uplink{Call: call, State: event.UplinkRejected, Cause: "it is busy"}, state(bcc.UplinkRequested, bcc.Receiving)}, "You cannot talk: it is busy", "talk"},
		{[]event.Event{&event.Uplink{Call: call, State: event.UplinkFree}}, "uplink free", "talk"},
		{[]event.Event{state(bcc.Receiving, bcc.UplinkRequested), state(bcc.UplinkRequested, bcc.Talking), &event.Speak{Call: call}}, "On the air to Emergency", "over"},
		{[]event.Event{&event.Over{Call: call, Reason: event.TimeLimit}, state(bcc.Talking, bcc.UplinkReleasing)}, "your time to talk is up", "talk"},
	} {
		b.show(step.events...)
		if !strings.Contains(b.text(), step.shown) {
			t.Errorf("%q is not in\n%s", step.shown, b.text())
		}
		if sent := b.keys("t"); sent != step.sends {
			t.Errorf("at %q the key sends %q", step.shown, sent)
		}
	}
}
