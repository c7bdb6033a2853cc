package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"vbs-ms/internal/demo"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"vbs-ms": main}) }

// demoSamples returns the demo's air from one second to another.
func demoSamples(from, to float64) ([]byte, error) {
	at := func(seconds float64) int64 { return int64(seconds*demo.Radio.Rate) * int64(demo.Radio.Format.Size()) }
	air, err := demo.Air(demo.Radio)
	if err != nil {
		return nil, err
	}
	samples, err := io.ReadAll(io.LimitReader(air, at(to)))
	return samples[at(from):], err
}

// datedName is that of a recording which began at 08:30 on 2031-05-17.
const datedName = "yard_20310517_083000Z.cu8"

// saveDemo writes a part of the built-in call into a new folder.
func saveDemo(t *testing.T, name string, from, to float64) (folder, path string) {
	t.Helper()
	samples, err := demoSamples(from, to)
	folder = t.TempDir()
	path = filepath.Join(folder, name)
	if err := errors.Join(err, os.WriteFile(path, samples, 0o666)); err != nil {
		t.Fatal(err)
	}
	return folder, path
}

func TestScripts(t *testing.T) {
	call, err := demoSamples(3.5, 6)
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("NAME", "a\x1b[2J\nfake")
			return os.WriteFile(filepath.Join(env.WorkDir, "call.cu8"), call, 0o666)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits STATUS ARGUMENT... runs vbs-ms.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				if got := strconv.Itoa(status(ts.Exec("vbs-ms", args[1:]...))); got != args[0] {
					ts.Fatalf("exit status %s", got)
				}
			},
		},
	})
}

func status(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	if err != nil {
		return -1
	}
	return 0
}

// A result is a run of the program with --json.
type result struct {
	status int
	events []map[string]any
	stderr string
}

func runJSON(t *testing.T, stdin []byte, args ...string) (r result) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command := exec.Command("vbs-ms", append(args, "--json", "--no-play")...)
	command.Stdin, command.Stdout, command.Stderr = bytes.NewReader(stdin), &stdout, &stderr
	r.status, r.stderr = status(command.Run()), stderr.String()
	for line := range strings.Lines(stdout.String()) {
		var e map[string]any
		if err := json.Unmarshal([]byte(line), &e); err != nil {
			t.Fatalf("%v in %q", err, line)
		}
		r.events = append(r.events, e)
	}
	return r
}

func (r result) named(name string) (events []map[string]any) {
	for _, e := range r.events {
		if e["event"] == name {
			events = append(events, e)
		}
	}
	return events
}

// wantSameDate checks that a copy of a recording finds its cell at the same real time as the original did.
func wantSameDate(t *testing.T, original result, copied string) {
	t.Helper()
	first, again := original.named("sync"), runJSON(t, nil, "listen", copied).named("sync")
	if len(first) != 1 || len(again) != 1 || first[0]["time"] == nil || again[0]["time"] != first[0]["time"] {
		t.Errorf("%v is played back as %v", first, again)
	}
}

func TestCtrlCOnASilentPipeEndsInGoodOrder(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no signals")
	}
	samples, err := demoSamples(4, 5)
	if err != nil {
		t.Fatal(err)
	}
	var stdout bytes.Buffer
	command := exec.Command("vbs-ms", "listen", "-", "--format", "cu8", "--rate", "1.024M", "--freq", "922.4M", "--json", "--no-play")
	command.Stdout = &stdout
	pipe, err := command.StdinPipe()
	if err := errors.Join(err, command.Start()); err != nil {
		t.Fatal(err)
	}
	_, err = pipe.Write(samples)
	if err := errors.Join(err, command.Process.Signal(os.Interrupt), command.Wait()); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(stdout.String()), "\n")
	if n := len(lines); n < 2 || !strings.Contains(lines[n-2], `"end-of-input"`) || !strings.Contains(lines[n-1], `"summary"`) {
		t.Errorf("got %s", &stdout)
	}
}
