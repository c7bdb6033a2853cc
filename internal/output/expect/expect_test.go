package expect

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"

	"vbs-ms/internal/ms/event"
)

func TestAMistakeGetsItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"version = 2\nnew = 1":                            "line 1: the file has version 2",
		"version = 0":                                     `line 1: version is "0", but must be "1"`,
		"version = 1\nmax_gaps = 1":                       `line 2: "max_gaps" is not a setting here`,
		"\nmax_gap = -1":                                  "line 2: max_gap is -1, but must be 0 or more",
		"\nmax_setup = \"1.5 s\"":                         "line 2: max_setup must be a number",
		"max_gap = 1":                                     "it expects no call",
		"[[call]]\ngroup = 1\n[[call]]\nmax_gap = 1":      "line 3: the call needs group",
		"[[call]]\ngroup = 1\nreference = 1":              "line 3: the call has both",
		"[[call]]\ngroup = \"x\"":                         "line 2: group ID",
		"[[call]]\nreference = 123456789":                 "line 2: reference is 123456789, but must be from 0 to 99999999",
		"[[call]]\ngroup = 1\n\nmax_lost_percent = 100.5": "line 4: max_lost_percent is 100.5, but must be from 0 to 100",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: %v, want %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("version = 1\nmax_gap = 0.2\n[[call]]\nname = \"a\\u001b\"\ngroup = \"299\"\n[[call]]\nreference = 7\nmax_setup = 1")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Parse([]byte(text))
		if err != nil {
			return
		}
		if vs := NewJudge(file).Verdicts(); vs.Failures() == 0 || vs.Failures() != len(vs) || strings.Contains(vs.Table(), "\x1b") {
			t.Errorf("a run without a call gives %q", vs.Table())
		}
	})
}

var alarm = event.Call{Reference: 1345299, Service: event.VBS}

func notified(at float64) []event.Event {
	return []event.Event{&event.Notification{Stamp: event.Stamp{Seconds: at}, Call: alarm}}
}

func unjoined(at float64) []event.Event {
	return append(notified(at), &event.BCC{Call: alarm, To: event.BCCNull})
}

// joined returns a call of 100 frames whose lost ones are in one gap. It has no speech if setup is negative.
func joined(at, setup float64, lost int, reason event.Reason) []event.Event {
	leave := &event.Leave{Stamp: event.Stamp{Seconds: at + 4}, Call: alarm, Reason: reason}
	if setup >= 0 {
		leave.FirstSpeech, leave.Frames, leave.LostFrames, leave.LongestGap = new(at+setup), 100-lost, lost, float64(lost)/50
	}
	return append(notified(at), notified(at + 0.5)[0], &event.Join{Call: alarm}, &event.BCC{Call: alarm, To: event.BCCNull}, leave)
}

// interrupted puts an outage of the source before the end of a call.
func interrupted(seconds float64, call []event.Event) []event.Event {
	return slices.Insert(call, len(call)-1, event.Event(&event.SourceBack{Away: seconds}))
}

func judge(t *testing.T, text string, calls ...[]event.Event) Verdicts {
	t.Helper()
	file, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	j := NewJudge(file)
	for _, events := range calls {
		for _, e := range events {
			j.Take(e)
		}
	}
	return j.Verdicts()
}

func TestVerdicts(t *testing.T) {
	const limits = "max_setup = 1.5\nmax_gap = 0.2\nmax_lost_percent = 1\n[[call]]\n"
	good := joined(1, 1, 0, event.Released)
	for name, c := range map[string]struct {
		call  string
		calls [][]event.Event
		want  string // the start of the first fault
	}{
		"within the limits":      {"group = 299", [][]event.Event{good}, ""},
		"at the limits":          {"group = 299\nmax_lost_percent = 10", [][]event.Event{joined(0.7, 1.5, 10, event.Released)}, ""},
		"no call":                {"group = 299", nil, "never heard"},
		"another group":          {"group = 298", [][]event.Event{good}, "never heard"},
		"a reference is whole":   {"reference = 299", [][]event.Event{good}, "never heard"},
		"only notified":          {"reference = 1345299", [][]event.Event{notified(1)}, "never heard"},
		"no speech":              {"group = 299", [][]event.Event{joined(1, -1, 0, event.Released)}, "never heard: 1345299, notified at 1.00 s, had no speech"},
		"the second is slow":     {"group = 299", [][]event.Event{good, joined(9, 1.501, 0, event.Released), good}, "set-up 1.51 s, over the limit of 1.5 s, in 1345299 notified at 9.00 s"},
		"a limit of its own":     {"group = 299\nmax_setup = 0", [][]event.Event{good}, "set-up 1.00 s"},
		"a gap":                  {"group = 299", [][]event.Event{joined(1, 1, 11, event.Released)}, "longest gap 0.22 s"},
		"losses":                 {"group = 299", [][]event.Event{joined(1, 1, 2, event.Released)}, "lost speech 2.00%"},
		"the second is missed":   {"group = 299", [][]event.Event{good, unjoined(9)}, "missed: 1345299, notified at 9.00 s, was not joined"},
		"the run ends early":     {"group = 299", [][]event.Event{good, joined(9, -1, 0, event.EndOfInput)}, ""},
		"a silent rest":          {"group = 299", [][]event.Event{joined(1, 1, 0, event.PreEmpted), joined(9, -1, 0, event.Released)}, ""},
		"too late to be a rest":  {"group = 299", [][]event.Event{joined(1, 1, 0, event.PreEmpted), joined(99, -1, 0, event.Released)}, "missed"},
		"ended by an outage":     {"group = 299", [][]event.Event{interrupted(18, joined(1, 1, 0, event.LinkFailure)), joined(6, 0, 0, event.Released)}, "longest gap 18.00 s, over the limit of 0.2 s, in 1345299 notified at 1.00 s; lost speech 90.00%"},
		"an outage counts once":  {"group = 299\nmax_gap = 2", [][]event.Event{interrupted(1.1, joined(1, 1, 50, event.LinkFailure))}, "lost speech 50.00%"},
		"the end of a long wait": {"group = 299", [][]event.Event{notified(1), joined(5, 0, 0, event.Released)}, "set-up 4.00 s"},
	} {
		v := judge(t, limits+c.call, c.calls...)[0]
		if got := strings.Join(v.Faults, "; "); !strings.HasPrefix(got, c.want) || v.Passed() != (c.want == "") {
			t.Errorf("%s: %q, want %q", name, got, c.want)
		}
	}
}

func TestJUnitKeepsTextAsText(t *testing.T) {
	vs := judge(t, `call = [{group = 299}, {reference = 7, name = "</a>\"&\u001b\n."}]`, joined(1, 1, 0, event.Released))
	data, err := vs.JUnit("<\x00>", 5, "unplugged")
	if err != nil {
		t.Fatal(err)
	}
	var got struct {
		Suite struct {
			Name     string `xml:"name,attr"`
			Tests    int    `xml:"tests,attr"`
			Failures int    `xml:"failures,attr"`
			Cases    []struct {
				Name    string `xml:"name,attr"`
				Failure string `xml:"failure"`
				Error   string `xml:"error"`
			} `xml:"testcase"`
		} `xml:"testsuite"`
	}
	s := &got.Suite
	if err := xml.Unmarshal(data, &got); err != nil || s.Name != `<\x00>` || s.Tests != 3 || s.Failures != 1 || s.Cases[0].Failure != "" ||
		s.Cases[1].Name != `</a>"&\x1b\n. (reference 7)` || s.Cases[1].Failure == "" || s.Cases[2].Error != "unplugged" {
		t.Errorf("%v in %s", err, data)
	}
}
