//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// A pane is a shell in a tmux server of the test's own.
type pane struct {
	*testing.T
	socket string
}

func (p pane) tmux(args ...string) string {
	p.Helper()
	out, err := exec.Command("tmux", append([]string{"-u", "-f", os.DevNull, "-S", p.socket}, args...)...).CombinedOutput()
	if err != nil {
		p.Fatalf("tmux %v: %v: %s", args, err, out)
	}
	return string(out)
}

func (p pane) await(pattern string) {
	p.Helper()
	for limit := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		if screen := p.tmux("capture-pane", "-p"); regexp.MustCompile(pattern).MatchString(screen) {
			return
		} else if time.Now().After(limit) {
			p.Fatalf("no %q in\n%s", pattern, screen)
		}
	}
}

func (p pane) coloured() bool {
	return regexp.MustCompile(`\x1b\[(\d+;)*3[1-8]`).MatchString(p.tmux("capture-pane", "-p", "-e"))
}

func (p pane) awaitRestored() {
	p.Helper()
	p.await(`status 0, restored`)
	if modes := p.tmux("display-message", "-p", "#{alternate_on} #{cursor_flag}"); strings.TrimSpace(modes) != "0 1" {
		p.Errorf("the alternate screen and the cursor are %s", modes)
	}
}

// newPane starts the shell in a folder that holds a part of the demo's call under the given name.
func newPane(t *testing.T, recording string) (p pane, folder string) {
	if _, err := exec.LookPath("tmux"); err != nil {
		t.Skip(err)
	}
	folder, _ = saveDemo(t, recording, 3.5, 5)
	p = pane{t, filepath.Join(folder, "s")}
	p.tmux("new-session", "-d", "-x", "80", "-y", "24", "-c", folder, "env", "LC_ALL=C.UTF-8", "NO_COLOR=", "PATH="+os.Getenv("PATH"), "sh")
	t.Cleanup(func() { p.tmux("kill-server") })
	return p, folder
}

func (p pane) run(command string) {
	p.tmux("send-keys", `clear; was=$(stty -g); `+command+`; echo "status $?, $([ "$was" = "$(stty -g)" ] && echo restored)"`, "Enter")
}

// play runs the screen on a recording until that has ended, and quits.
func (p pane) play(arguments string) {
	p.Helper()
	p.run("vbs-ms phone --rate 1.024M --freq 922.4M " + arguments)
	p.await(`The source has ended`)
	p.tmux("send-keys", "q")
	p.awaitRestored()
}

func TestPhoneRecordsTheDate(t *testing.T) {
	p, folder := newPane(t, datedName)
	p.play(datedName + " --no-play --record copy")
	original := runJSON(t, nil, "listen", filepath.Join(folder, datedName), "--rate", "1.024M", "--freq", "922.4M")
	wantSameDate(t, original, filepath.Join(folder, "copy.sigmf-meta"))
}

func TestPhoneWithoutASpeakerAdvisesOutOnlyIfNothingIsSaved(t *testing.T) {
	for flags, want := range map[string]bool{"": true, "--out calls": false, "--archive post": false} {
		p, _ := newPane(t, "call.cu8")
		p.play("call.cu8 --speaker absent " + flags)
		screen := p.tmux("capture-pane", "-p", "-J", "-S", "-")
		if !strings.Contains(screen, "playing no sound") || strings.Contains(screen, "--out DIR") != want {
			t.Errorf("with %q:\n%s", flags, screen)
		}
	}
}

func TestPhoneInATerminal(t *testing.T) {
	p, folder := newPane(t, "call.cu8")
	p.run("vbs-ms phone call.cu8 --rate 1.024M --freq 922.4M --no-play --out calls")
	p.await(`Spectrum(?s:.*)▲960`)
	p.await(`The source has ended`)
	if !p.coloured() {
		t.Error("there is no colour")
	}
	p.tmux("send-keys", "d")
	p.await(`Listening only`)
	p.tmux("resize-window", "-x", "50", "-y", "10")
	p.await(`too small`)
	p.tmux("resize-window", "-x", "100", "-y", "30")
	p.await(`╰[─┴]{98}╯`)
	p.tmux("send-keys", "q")
	p.awaitRestored()
	p.await(`saved calls/\d+-1.wav`)

	p.run(`NO_COLOR=yes sh -c 'echo $$ >pid; exec vbs-ms demo --phone --no-play'`)
	p.await(`Notices to drivers`)
	p.tmux("send-keys", "Space")
	p.await(`switched off Notices`)
	if p.coloured() {
		t.Error("there is colour despite NO_COLOR")
	}
	if err := exec.Command("sh", "-c", `kill -HUP $(cat "$0"/pid)`, folder).Run(); err != nil {
		t.Fatal(err)
	}
	p.awaitRestored()

	p.run(`sh -c 'echo $$ >pid; exec vbs-ms demo --phone --no-play'; sleep 1`)
	p.await(`Notices to drivers`)
	if err := exec.Command("sh", "-c", `kill -KILL $(cat "$0"/pid)`, folder).Run(); err != nil {
		t.Fatal(err)
	}
	p.awaitRestored()

	p.run("vbs-ms demo --phone | cat")
	p.await(`needs a terminal`)
}
