package main

import (
	"io"

	"github.com/spf13/pflag"

	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/output"
	"vbs-ms/internal/session"
)

// sessionFlags fill in a session.
type sessionFlags struct {
	session.Session
	source    sourceFlags
	telephone telephoneFlags
}

func (s *sessionFlags) defineSIM(flags *pflag.FlagSet) {
	flags.StringVar(&s.SIM.Path, "sim", "", "the SIM `FILE`: the subscriber's groups, keys and settings")
}

func (s *sessionFlags) defineVoice(flags *pflag.FlagSet, whatThen string) {
	flags.StringVar(&s.Voice.Speech, "speech", "", "send this WAV `FILE`"+whatThen+", instead of the microphone")
	flags.StringVar(&s.Voice.Microphone, "microphone", "", "use the microphone with this `NAME`, or part of it")
	flags.Func("talk-limit", "give the uplink of a group call back after `SECONDS` (default 60)", parseSeconds(&s.Internal.Telephony.TalkLimit, 1, 3600))
}

func (s *sessionFlags) defineOutputs(flags *pflag.FlagSet) {
	flags.StringVar(&s.Commands.Path, "commands", "", "obey the lines of `FILE`, or of - for standard input: [SECONDS] and then "+command.Usage())
	defineSoundFlags(flags, &s.Outputs, "")
	defineEventFlags(flags, &s.Outputs, output.Text)
	flags.StringVar(&s.Record, "record", "", "save the samples as the SigMF recording `FILE`")
	flags.StringVar(&s.Outputs.Archive, "archive", "", "file each call by its date under `DIR`, with JSON beside it")
	flags.Func("keep", "prune the archive to a `LIMIT`: an age such as 30d, or a size such as 20G; give it twice for both", s.Outputs.Keep.Set)
	flags.StringVar(&s.Outputs.PCM, "pcm", "", "write the sound to `FILE`, or to - for standard output, as 8 kHz signed 16-bit little-endian")
	flags.BoolVar(&s.Outputs.PCMFill, "pcm-fill", false, "put the silence between calls into --pcm, for a live stream")
	flags.BoolVar(&s.Wait, "wait", false, "wait for a radio or a server that is not there yet")
}

func defineEventFlags(flags *pflag.FlagSet, o *session.Outputs, readable func(io.Writer) output.Writer) {
	o.Readable = readable
	flags.StringVar(&o.Pcap, "pcap", "", "write every layer 2 frame to `FILE`, as GSMTAP")
	flags.StringVar(&o.GSMTAP, "gsmtap", "", "send every layer 2 frame to `HOST:PORT`, as GSMTAP for Wireshark")
	flags.BoolVar(&o.JSON, "json", false, "print events as JSON lines; all else goes to standard error")
	flags.BoolVar(&o.NoPlay, "no-play", false, "leave the speaker alone, and read a file as fast as possible")
}

func defineSoundFlags(flags *pflag.FlagSet, o *session.Outputs, defaultFolder string) {
	o.Play = true
	flags.StringVar(&o.Folder, "out", defaultFolder, "write each call to `DIR`/REFERENCE-N.wav")
	flags.StringVar(&o.Frames, "frames", "", "list the good speech frames in `FILE`")
	flags.StringVar(&o.Report, "report", "", "write `FILE.html`, a page that shows how each call was received, and why")
	flags.StringVar(&o.Speaker, "speaker", "", "play on the sound device with this `NAME`, or part of it")
}
