package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/demo"
)

const dongleRate = 1.024e6

// serveDongle returns the address of an rtl_tcp server for one client. Its antenna hears the demo's cell from
// the middle of the call on, in real time, wherever it is tuned.
func serveDongle(t *testing.T) string {
	bursts, err := demo.Bursts()
	if err != nil {
		t.Fatal(err)
	}
	var centre atomic.Uint32
	return serve(t, map[byte]*atomic.Uint32{setFrequency: &centre}, func(client io.Writer) {
		streamDemo(client, bursts[900*burst.Slots:2500*burst.Slots], &centre)
	})
}

// Commands of rtl_tcp.
const setFrequency, setGain = 1, 4

// serve returns the address of an rtl_tcp server for one client, which keeps the operands of some commands.
func serve(t *testing.T, settings map[byte]*atomic.Uint32, stream func(io.Writer)) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	go func() {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		defer client.Close()
		go func() {
			for command := make([]byte, 5); ; {
				if _, err := io.ReadFull(client, command); err != nil {
					return
				}
				if setting := settings[command[0]]; setting != nil {
					setting.Store(binary.BigEndian.Uint32(command[1:]))
				}
			}
		}()
		_, _ = client.Write([]byte("RTL0\x00\x00\x00\x05\x00\x00\x00\x1d"))
		stream(client)
	}()
	return "rtl_tcp://" + listener.Addr().String()
}

func streamDemo(client io.Writer, bursts []burst.Bits, centre *atomic.Uint32) {
	beacon, _ := demo.ARFCN.Downlink(burst.Band900)
	piece := make([]byte, 2*dongleRate/100)
	var air io.Reader
	var tuned uint32
	for n, start := 0, time.Now(); ; n++ {
		if hz := centre.Load(); hz != tuned || air == nil {
			tuned = hz
			offset, first := beacon-float64(hz), int(time.Since(start)/burst.Duration(1))*burst.Slots
			carrier := channel.Carrier{Hz: offset, Burst: func(slot int) *burst.Bits {
				if offset < -dongleRate/2 || offset > dongleRate/2 {
					return nil
				}
				return &bursts[(first+slot)%len(bursts)]
			}}
			air = channel.NewAir(channel.Radio{Format: dsp.CU8, Rate: dongleRate, Centre: beacon, Crystal: 31e-6, EbN0: 15}, 1<<30, carrier)
		}
		_, _ = io.ReadFull(air, piece)
		time.Sleep(time.Until(start.Add(time.Duration(n) * 10 * time.Millisecond)))
		if _, err := client.Write(piece); err != nil {
			return
		}
	}
}

// serveLoudDongle serves the demo's cell from its start, in real time. At the default gain it clips,
// and in the middle of the call it grows so loud that it clips again.
func serveLoudDongle(t *testing.T) string {
	bursts, err := demo.Bursts()
	if err != nil {
		t.Fatal(err)
	}
	var gain atomic.Uint32
	return serve(t, map[byte]*atomic.Uint32{setGain: &gain}, func(client io.Writer) {
		beacon, _ := demo.ARFCN.Downlink(burst.Band900)
		carrier := channel.Carrier{Hz: 100e3, Burst: func(slot int) *burst.Bits { return &bursts[slot%len(bursts)] }}
		air := channel.NewAir(channel.Radio{Format: dsp.CU8, Rate: dongleRate, Centre: beacon, EbN0: 50}, 1<<30, carrier)
		piece := make([]byte, 2*dongleRate/100)
		for n, start := 0, time.Now(); ; n++ {
			air.SetLevel(0, float64(gain.Load())/10-8+9*float64(min(n/700, 1)))
			_, _ = io.ReadFull(air, piece)
			time.Sleep(time.Until(start.Add(time.Duration(n) * 10 * time.Millisecond)))
			if _, err := client.Write(piece); err != nil {
				return
			}
		}
	})
}

func TestTheGainMovesOnlyBetweenCalls(t *testing.T) {
	command := exec.Command("vbs-ms", "listen", serveLoudDongle(t), "--rate", "1.024M", "--freq", "922.1M", "--gain", "auto", "--no-play")
	pipe, err := command.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	command.Stderr = command.Stdout
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	timeout := time.AfterFunc(time.Minute, func() { _ = command.Process.Kill() })
	defer timeout.Stop()
	var text string
	stepAfterCall := regexp.MustCompile("(?s)quality.*the gain is now")
	for lines := bufio.NewScanner(pipe); !stepAfterCall.MatchString(text) && lines.Scan(); {
		text += lines.Text() + "\n"
	}
	_ = command.Process.Kill()
	_ = command.Wait()
	before, during, _ := strings.Cut(text, "joined")
	during, _, _ = strings.Cut(during, "ended")
	if !strings.Contains(before, "the gain is now") || strings.Contains(during, "gain") || !stepAfterCall.MatchString(text) ||
		!strings.Contains(text, " 0 of ") {
		t.Error(text)
	}
}

func TestARadioThatIsSlowToStartPassesItsCheck(t *testing.T) {
	t.Parallel()
	bursts, err := demo.Bursts()
	if err != nil {
		t.Fatal(err)
	}
	var centre atomic.Uint32
	radio := serve(t, map[byte]*atomic.Uint32{setFrequency: &centre}, func(client io.Writer) {
		time.Sleep(time.Second)
		streamDemo(client, bursts, &centre)
	})
	text := outputOf(t, nil, "vbs-ms", "devices", "--check", radio, "--rate", "1.024M", "--arfcn", "960")
	if !regexp.MustCompile(`(?s)stream +ok.*give --ppm 31\n.*cells +ok +1 found`).Match(text) {
		t.Errorf("%s", text)
	}
}

func TestTheCheckOfARadioSweepsForACell(t *testing.T) {
	t.Parallel()
	text := outputOf(t, nil, "vbs-ms", "devices", "--check", serveDongle(t), "--rate", "1.024M")
	if !regexp.MustCompile(`cells +ok +1 found; the strongest is at 922.2 MHz`).Match(text) || bytes.Contains(text, []byte("scanning")) {
		t.Errorf("%s", text)
	}
}

func TestARadioScansListensRecordsAndFeedsWireshark(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no signals")
	}
	wireshark, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer wireshark.Close()
	dir := t.TempDir()
	recording := filepath.Join(dir, "air.sigmf-meta")
	var live, stderr bytes.Buffer
	command := exec.Command("vbs-ms", "listen", serveDongle(t), "--rate", "1.024M", "--json", "--no-play",
		"--record", recording, "--out", dir, "--gsmtap", wireshark.LocalAddr().String())
	command.Stdout, command.Stderr = &live, &stderr
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}

	// A block of the call's SACCH shows that it has been joined.
	err = wireshark.SetReadDeadline(time.Now().Add(2 * time.Minute))
	for datagram := make([]byte, 64); err == nil && datagram[12] != 0x89; {
		_, _, err = wireshark.ReadFrom(datagram)
	}
	if err := errors.Join(err, command.Process.Signal(os.Interrupt), command.Wait()); err != nil {
		t.Fatalf("%v\n%s%s", err, &live, &stderr)
	}

	var sync struct{ ARFCN, PPM float64 }
	if err := json.NewDecoder(bytes.NewReader(live.Bytes())).Decode(&sync); err != nil || sync.ARFCN != 960 || sync.PPM < 30.5 || sync.PPM > 31.5 {
		t.Errorf("%v: %s", err, &live)
	}
	if !strings.Contains(stderr.String(), "listening to ARFCN 960") || len(readFile(t, dir, "13452678-1.wav")) < 5000 {
		t.Errorf("%s", &stderr)
	}
	heard := regexp.MustCompile(`{"event":"saved".*\n`).ReplaceAllString(live.String(), "")
	for _, flags := range [][]string{nil, {"--arfcn", "960"}} {
		if replay := outputOf(t, nil, "vbs-ms", append([]string{"listen", recording, "--json", "--no-play"}, flags...)...); string(replay) != heard {
			t.Errorf("live:\n%s\nrecorded, with %q:\n%s", &live, flags, replay)
		}
	}
}
