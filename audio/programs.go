//go:build !portaudio || !cgo

package audio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"

	"vbs-ms/audio/internal/jitter"
)

// The commands that play standard input in the format of a player, with short buffers.
const (
	pacat  = "pacat --playback --raw --format=float32le --rate=48000 --channels=2 --latency-msec=30 --process-time-msec=10 --client-name=vbs-ms"
	pwcat  = "pw-cat --playback --format=f32 --rate=48000 --channels=2 --latency=10ms -"
	aplay  = "aplay -q -t raw -f FLOAT_LE -r 48000 -c 2 --buffer-time=30000 --period-time=10000"
	sox    = "play -q -V1 --buffer 3840 -t f32 -L -r 48000 -c 2 -"
	ffplay = "ffplay -loglevel error -nodisp -autoexit -fflags nobuffer -probesize 32 -f f32le -ar 48000 -ch_layout stereo -"
)

// The commands that record to standard output in the format of a recorder.
const (
	parec    = "parec --raw --format=float32le --rate=48000 --channels=1 --latency-msec=10 --client-name=vbs-ms"
	pwrecord = "pw-record --format=f32 --rate=48000 --channels=1 --latency=10ms -"
	arecord  = "arecord -q -t raw -f FLOAT_LE -r 48000 -c 1 --buffer-time=200000 --period-time=10000"
	rec      = "rec -q -V1 --buffer 1920 -t f32 -L -r 48000 -c 1 -"
	// SoX for Windows comes without rec, and finds no default device unless it is told the driver.
	waveaudio = "sox -q -V1 --buffer 1920 -t waveaudio default -t f32 -L -r 48000 -c 1 -"
)

// A direction is the programs that play, or those that record.
type direction struct {
	plays bool
	// commands is in order of preference. PulseAudio's also serves PipeWire, and fails at once where
	// PipeWire's own would wait for a device.
	commands    []string
	pulse, alsa string // the commands that can be given a device
	pulseKind   string // what pactl calls the devices
	missing     string // the error if none is installed
}

var (
	playing = direction{true, []string{pacat, pwcat, aplay, sox, ffplay}, pacat, aplay, "sinks",
		"no sound player is installed; install pulseaudio-utils, pipewire-bin, alsa-utils, sox or ffmpeg"}
	recording = direction{false, recorders(runtime.GOOS), parec, arecord, "sources",
		"no sound recorder is installed; " + installRecorder(runtime.GOOS)}
)

func recorders(system string) []string {
	if system == "windows" {
		return []string{rec, waveaudio}
	}
	return []string{parec, pwrecord, arecord, rec}
}

func installRecorder(system string) string {
	switch system {
	case "darwin":
		return "run brew install sox, and allow the terminal to use the microphone in the system's privacy settings"
	case "windows":
		return "install SoX, and put the folder of sox.exe on the PATH"
	}
	return "install pulseaudio-utils, pipewire-bin, alsa-utils or sox"
}

// trialBlocks is the number of blocks that shows a player to work: more than any pipe holds by default,
// and more than the rateLimiter gives at once.
const trialBlocks = 20

func openPlayer(device string, policy jitter.Policy) (*Speaker, error) {
	return open(playing, device, func(p *program) (*Speaker, error) {
		s := startSpeaker(p, policy)
		return s, s.await(trialBlocks + 1)
	})
}

func openMicrophone(device string) (*Microphone, error) {
	return open(recording, device, func(p *program) (*Microphone, error) {
		m := startMicrophone(p)
		return m, m.await(1)
	})
}

func listSpeakers() ([]Device, error) { return playing.list(openSpeaker("", jitter.Policy{})) }

func listMicrophones() ([]Device, error) { return recording.list(openMicrophone("")) }

// open tries the commands that may serve a device, until one works.
func open[T any](d direction, device string, serve func(*program) (*T, error)) (*T, error) {
	try := func(command []string) (*T, error) {
		p, err := startProgram(command, d.plays)
		if err != nil {
			return nil, err
		}
		opened, err := serve(p)
		if errors.Is(err, errHung) { // the one error that does not name the program
			err = fmt.Errorf("%s: %w", command[0], err)
		}
		return opened, err
	}
	if device == "" || device == "default" {
		return openDefault(d, try)
	}
	devices, commands := d.namedDevices()
	if len(devices) == 0 {
		if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
			return nil, fmt.Errorf("this build cannot choose %q: make it the default device in the system's sound settings", device)
		}
		return nil, fmt.Errorf("no sound device is named like %q: pactl and %s list none; try the default device", device, programOf(d.alsa))
	}
	i, err := choose(devices, device)
	if err != nil {
		return nil, err
	}
	opened, err := try(append(strings.Fields(commands[i]), "--device="+devices[i].Name))
	if err != nil {
		return nil, cannotOpen(devices[i], err)
	}
	return opened, nil
}

func openDefault[T any](d direction, try func(command []string) (*T, error)) (*T, error) {
	var causes []string
	// After two that hang, the rest would most likely wait for the same server.
	deadline := time.Now().Add(2 * deviceTimeout)
	for _, command := range d.commands {
		if time.Now().After(deadline) {
			break
		}
		words := strings.Fields(command)
		// Newer versions of PipeWire need an option that older ones refuse.
		if strings.HasPrefix(command, "pw-") && strings.Contains(ask(words[0], "--help"), "--raw") {
			words = slices.Insert(words, 1, "--raw")
		}
		opened, err := try(words)
		if err == nil {
			return opened, nil
		}
		if !errors.Is(err, exec.ErrNotFound) {
			causes = append(causes, err.Error())
		}
	}
	if len(causes) == 0 {
		return nil, errors.New(d.missing)
	}
	return nil, noDevice(strings.Join(causes, "; "))
}

// list returns the devices, given what came of opening the default one.
func (d direction) list(opened io.Closer, err error) ([]Device, error) {
	named, _ := d.namedDevices()
	if err == nil {
		return append([]Device{{Name: "default", Default: true}}, named...), opened.Close()
	}
	if len(named) == 0 {
		return nil, err
	}
	return named, nil
}

// namedDevices returns the sound server's devices and ALSA's, and the command for each.
func (d direction) namedDevices() (devices []Device, commands []string) {
	for _, name := range pulseNames(ask("pactl", "list", "short", d.pulseKind)) {
		devices, commands = append(devices, Device{Name: name}), append(commands, d.pulse)
	}
	for _, name := range alsaNames(ask(programOf(d.alsa), "-L")) {
		devices, commands = append(devices, Device{Name: name}), append(commands, d.alsa)
	}
	return devices, commands
}

func programOf(command string) string { return strings.Fields(command)[0] }

// ask returns what a program prints, which is nothing if it is missing or has no server.
func ask(program string, args ...string) string {
	ctx, cancel := context.WithTimeout(context.Background(), deviceTimeout)
	defer cancel()
	command := exec.CommandContext(ctx, program, args...)
	command.WaitDelay = waitDelay
	answer, _ := command.Output()
	return string(answer)
}

func pulseNames(listing string) (names []string) {
	for line := range strings.Lines(listing) {
		if columns := strings.Split(line, "\t"); len(columns) > 2 {
			names = append(names, columns[1])
		}
	}
	return names
}

// alsaPlugins are listed by ALSA whether or not there is anything behind them.
var alsaPlugins = strings.Fields("default null lavrate samplerate speexrate speex upmix vdownmix a52 jack oss pulse pipewire")

// alsaNames returns the user's own devices, and of a card's many names the one that converts formats.
func alsaNames(listing string) (names []string) {
	for line := range strings.Lines(listing) {
		name := strings.TrimSpace(line)
		if name == "" || !strings.HasPrefix(line, name) || slices.Contains(alsaPlugins, name) {
			continue
		}
		if kind, _, ofCard := strings.Cut(name, ":"); !ofCard || kind == "plughw" {
			names = append(names, name)
		}
	}
	return names
}
