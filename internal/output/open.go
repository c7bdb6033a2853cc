package output

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"vbs-ms/audio"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output/archive"
	"vbs-ms/internal/output/expect"
	"vbs-ms/internal/output/report"
	"vbs-ms/internal/speech"
	"vbs-ms/internal/support/safefile"
)

// Options say where the events go. What is empty is off.
type Options struct {
	Program string // begins each note
	Live    bool   // the samples come in real time, and will not wait

	JSON     bool
	Readable func(io.Writer) Writer // what standard output gets without JSON: Text or Table

	Pcap, Frames, Folder, GSMTAP, Report string
	Source                               string // what the report calls the samples

	Measure     string
	LevelOffset *float64 // dBm at 0 dBFS, if the user knows it
	Expected    *expect.File
	JUnit       string
	Archive     string
	Keep        archive.Limit
	PCM         string // - is standard output
	PCMFill     bool

	NoProgress bool // the terminal is in other use
	// Notify, if set, gets a Warning or a Saved event in place of each such line, from Connect on and on any goroutine.
	Notify func(event.Event)

	Play           bool
	Speaker        string
	Pacing         audio.Pacing
	SavedElsewhere bool // other Outputs save the calls, so a missing speaker needs no such advice
	// AmplifyTones, if set, gives the handset's own tones the volume that its speech has been given.
	AmplifyTones func(dst, src *speech.PCM)
}

// Open opens the files and the speaker. It waits for the reader of a named pipe, until ctx is done.
func Open(ctx context.Context, options Options) (_ *Outputs, err error) {
	o := &Outputs{options: options, stderr: os.Stderr}
	if options.Folder != "" { // first, since the files may lie in it
		if err := os.MkdirAll(options.Folder, 0o777); err != nil {
			return nil, err
		}
	}
	if options.Archive != "" {
		if o.archive, err = archive.Open(options.Archive, options.Keep); err != nil {
			return nil, fmt.Errorf("--archive %q: %w", options.Archive, safefile.WithoutPath(err))
		}
	}
	sound := &recordFile{format: pcmFormat(options.PCMFill)}
	if options.PCM != "-" {
		sound.path = options.PCM
	}
	if options.Report != "" {
		o.report = new(report.Report)
	}
	for _, f := range []*wholeFile{
		{flag: "--report", given: options.Report, content: o.reportPage},
		{flag: "--junit", given: options.JUnit, content: o.junit},
	} {
		if f.given == "" {
			continue
		}
		if err := f.check(); err != nil {
			return nil, fmt.Errorf("%s: %w", f.name(), safefile.WithoutPath(err))
		}
		o.wholeFiles = append(o.wholeFiles, f)
	}
	measure := &recordFile{format: measureFormat(options.LevelOffset), path: options.Measure}
	for _, f := range []*recordFile{sound, measure, {format: framesFormat, path: options.Frames}, {format: pcapFormat, path: options.Pcap}} {
		if f.path == "" {
			continue
		}
		if err := f.open(ctx, o.Warn); err != nil {
			_ = o.Close() // nothing has been written
			return nil, fmt.Errorf("%s: %w", f.name(), safefile.WithoutPath(err))
		}
		if !options.Live {
			context.AfterFunc(ctx, f.hurry)
		}
		o.files = append(o.files, f)
	}
	if options.Play {
		o.speaker, o.silence = audio.OpenSpeaker(options.Speaker, options.Pacing)
	}
	return o, nil
}

// Connect starts the outputs that replace nothing. It follows the opening of a radio, which may move [os.Stdout].
func (o *Outputs) Connect(stdout, stderr io.Writer) error {
	if !o.options.NoProgress {
		o.status = newStatus(stdout, stderr)
	}
	stdout, stderr = o.status.share(stdout), o.status.share(stderr)

	var drain func() error
	o.stderr, drain = o.queueLines("standard error", stderr)
	o.add("standard error", o.Diagnosis.take, drain)

	if o.options.PCM == "-" {
		stdout, drain = o.queue(pipeEnd{stdout, &o.unread})
		o.addStream("standard output", stdout, pcmFormat(o.options.PCMFill).newWriter, drain)
		stdout, drain = o.stderr, nil
	} else {
		stdout, drain = o.queueLines("standard output", stdout)
	}
	o.forPeople, o.notify = stdout, o.options.Notify
	if o.options.JSON {
		o.forPeople = o.stderr
		o.connectJSON(stdout, drain)
	} else {
		o.addStream("standard output", stdout, o.options.Readable, drain)
	}

	if o.options.Expected != nil {
		o.connectJudge()
	}
	o.add("the codecs", missingCodecs(o.Warn), nil)
	if o.report != nil {
		o.add("the report", o.report.Take, nil)
	}
	for _, f := range slices.Backward(o.wholeFiles) {
		o.add(f.name(), nil, func() error { return o.saveWhole(f) })
	}
	if o.options.GSMTAP != "" {
		if err := o.connectGSMTAP(o.options.GSMTAP); err != nil {
			return fmt.Errorf("--gsmtap: %w", err)
		}
	}
	o.connectCalls()
	return nil
}

// Begin empties the files, and starts them and the speaker.
func (o *Outputs) Begin() error {
	for len(o.files) > 0 {
		f := o.files[0]
		if err := f.empty(); err != nil {
			return fmt.Errorf("%s: %w", f.name(), safefile.WithoutPath(err))
		}
		o.files = o.files[1:]
		queued, drain := o.queue(f)
		o.addStream(f.name(), queued, f.newWriter, func() error { return cmp.Or(drain(), safefile.WithoutPath(f.file.Close())) })
	}
	if o.silence != nil {
		o.warnOfSilence(o.silence)
	} else if o.speaker != nil {
		s := &speaker{player: o.speaker, live: o.options.Live, warn: o.warnOfSilence}
		o.add("the speaker", s.take, nil)
		o.add("the speaker", tones(o.speaker, o.options.AmplifyTones), nil)
	}
	return nil
}

func (o *Outputs) warnOfSilence(err error) {
	if o.options.Folder == "" && o.archive == nil && !o.options.SavedElsewhere {
		err = fmt.Errorf("%w\n  --out DIR saves the calls as WAV files", err)
	}
	o.Warn("playing no sound: %v", err)
}

// WantsPictures tells whether some Writer wants pictures of the signal.
func (o *Outputs) WantsPictures() bool { return o.report != nil }

// WantsSound tells whether some Writer wants the PCM of speech.
func (o *Outputs) WantsSound() bool {
	return o.speaker != nil || o.report != nil || len(o.callFiles) > 0 || o.options.PCM != ""
}

// WantsBlocks tells whether some Writer wants every block of layer 2.
func (o *Outputs) WantsBlocks() bool { return o.options.Pcap != "" || o.options.GSMTAP != "" }
