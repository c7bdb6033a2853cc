package main

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gopacket/gopacket/pcapgo"
)

var demoFlags = []string{"--format", "cu8", "--rate", "1.024M", "--freq", "922.4M", "--no-play"}

func TestAHangupAndAClosedPipeEndInGoodOrder(t *testing.T) {
	for name, end := range map[string]func(*os.Process, io.Closer) error{
		"SIGHUP":      func(p *os.Process, _ io.Closer) error { return p.Signal(syscall.SIGHUP) },
		"closed pipe": func(_ *os.Process, pipe io.Closer) error { return pipe.Close() },
	} {
		dir := t.TempDir()
		command := exec.Command("env", "--default-signal=HUP", "vbs-ms", "listen", serveDongle(t), "--rate", "1.024M", "--arfcn", "960",
			"--no-play", "--report", dir+"/r.html")
		pipe, err := command.StdoutPipe()
		if err := errors.Join(err, command.Start()); err != nil {
			t.Fatal(err)
		}
		killer := time.AfterFunc(time.Minute, func() { _ = command.Process.Kill() })
		_, err = bufio.NewReader(pipe).ReadString('\n')
		if err := errors.Join(err, end(command.Process, pipe), command.Wait()); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		killer.Stop()
		if page := readFile(t, dir, "r.html"); !bytes.Contains(page, []byte("</html>")) {
			t.Errorf("%s: the report has %d bytes", name, len(page))
		}
	}
}

func TestARunThatNeverGotItsSourceFallsShort(t *testing.T) {
	dir := t.TempDir()
	command := exec.Command("vbs-ms", "listen", "rtlsdr", "--wait", "--no-play", "--expect", "../../examples/railway.expect.toml",
		"--junit", dir+"/j.xml", "--report", dir+"/r.html")
	command.Env = append(os.Environ(), "VBS_LIBRTLSDR="+dir+"/absent.so")
	pipe, err := command.StderrPipe()
	if err := errors.Join(err, command.Start()); err != nil {
		t.Fatal(err)
	}
	_, err = bufio.NewReader(pipe).ReadString('\n')
	if err := errors.Join(err, command.Process.Signal(syscall.SIGTERM)); err != nil {
		t.Fatal(err)
	}
	if got := status(command.Wait()); got != 4 {
		t.Errorf("exit status %d", got)
	}
	for _, name := range []string{"j.xml", "r.html"} {
		if text := readFile(t, dir, name); !bytes.Contains(text, []byte("never heard")) || !bytes.Contains(text, []byte("topped while waiting")) {
			t.Errorf("%s: %s", name, text)
		}
	}
}

func TestThePCMIsTheWAVAndThePcapHasTheDate(t *testing.T) {
	dir, recording := saveDemo(t, datedName, 0, 5)
	listen := append([]string{"listen", recording, "--pcm", "-"}, demoFlags...)
	pcm := outputOf(t, nil, "vbs-ms", append(listen, "--out", dir, "--pcap", dir+"/l2.pcap")...)
	if wav := readFile(t, dir, "13452678-1.wav"); len(pcm) < 8000 || !bytes.Equal(pcm, wav[44:]) {
		t.Errorf("%d bytes of PCM differ from a WAV of %d", len(pcm), len(wav))
	}
	if filled := outputOf(t, nil, "vbs-ms", append(listen, "--pcm-fill")...); !bytes.HasSuffix(filled, pcm) || math.Abs(float64(len(filled))/16000-5) > 0.5 {
		t.Errorf("5 s are filled to %d bytes", len(filled))
	}
	packets, err := pcapgo.NewReader(bytes.NewReader(readFile(t, dir, "l2.pcap")))
	if err != nil {
		t.Fatal(err)
	}
	if _, info, err := packets.ReadPacketData(); err != nil || info.Timestamp.UTC().Format(time.DateTime) != "2031-05-17 08:30:00" {
		t.Errorf("the first packet is of %v: %v", info.Timestamp, err)
	}
}

func TestARecordingOfARecordingKeepsTheDate(t *testing.T) {
	dir, recording := saveDemo(t, datedName, 0, 1)
	original := runJSON(t, nil, append([]string{"listen", recording, "--record", dir + "/copy"}, demoFlags...)...)
	wantSameDate(t, original, dir+"/copy.sigmf-meta")
}

// Speech is decoded only if some output wants it, so each must be tried without the others.
func TestEachOutputAloneHasTheSound(t *testing.T) {
	samples, err := demoSamples(3.5, 6)
	if err != nil {
		t.Fatal(err)
	}
	for flag, pattern := range map[string]string{"--pcm": "sound", "--out": "sound/*.wav", "--archive": "sound/*/*/*/*.wav"} {
		dir := t.TempDir()
		runJSON(t, samples, append([]string{"listen", "-", flag, dir + "/sound"}, demoFlags...)...)
		files, _ := filepath.Glob(filepath.Join(dir, pattern))
		if len(files) != 1 {
			t.Fatalf("%s writes %q", flag, files)
		}
		if sound := readFile(t, "", files[0]); bytes.Count(sound, []byte{0}) >= len(sound)/2 {
			t.Errorf("%s writes %d bytes of silence", flag, len(sound))
		}
	}
}

func TestTheVerdictTellsOfTimeWithoutACell(t *testing.T) {
	samples, err := demoSamples(0, 5)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	const tenth = 2 * 102400 // of a second
	r := runJSON(t, slices.Concat(samples[:7*tenth], bytes.Repeat([]byte{127}, 15*tenth), samples[22*tenth:]),
		append([]string{"listen", "-", "--report", dir + "/r.html"}, demoFlags...)...)
	lost, back := r.named("cell-lost"), r.named("cell-back")
	if len(lost) != 1 || len(back) != 1 || lost[0]["arfcn"] != 960.0 || math.Abs(lost[0]["t"].(float64)-1.7) > 0.3 ||
		math.Abs(back[0]["seconds"].(float64)-1.5) > 0.35 || !strings.Contains(r.stderr, "cell was missing for 1.") {
		t.Errorf("%v, %v: %s", lost, back, r.stderr)
	}
	if page := readFile(t, dir, "r.html"); !bytes.Contains(page, []byte("Outages</strong></h3><p>The cell was missing for 1.")) {
		t.Error("the report does not tell of it")
	}
}
