package session

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/charmbracelet/x/term"

	"vbs-ms/audio"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output"
	"vbs-ms/internal/output/archive"
	"vbs-ms/internal/support/cli"
)

// Outputs say where the events go. What follows from the source is filled in when that is opened.
type Outputs struct {
	output.Options
	Expect string // the file that Load reads into Expected
	NoPlay bool   // overrules Play
}

// run does some work between a source and the outputs, and closes both. The outputs are opened first,
// since a radio that has started cannot wait for them.
func (o *Outputs) run(ctx context.Context, name string, open Opener, work func(context.Context, *Input, *output.Outputs) error) (err error) {
	o.Program, o.Source, o.Live, o.Pacing = Program, name, IsLive(name), audio.Paced
	o.Play = o.Play && !o.NoPlay
	if o.Live {
		o.Pacing = audio.Live
	} else if name == "-" {
		o.Source, o.Pacing = "standard input", audio.Piped
	}
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // a closed pipe is then an error of Write, not the end of the process
	out, err := output.Open(ctx, o.Options)
	if errors.Is(err, context.Canceled) {
		return nil
	} else if err != nil {
		return cli.Failed(err)
	}
	defer func() { err = errors.Join(err, out.Close()) }()

	in, err := open(name)
	if errors.Is(err, context.Canceled) {
		return endUnopened(name, out)
	} else if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	in.Warn, in.Stopped = func(note string) { out.Warn("%s", note) }, out.Stopped

	if err := out.Connect(os.Stdout, os.Stderr); err != nil {
		return cli.Failed(err)
	}
	if !o.Live {
		defer showReading(in, out)()
	}
	err = work(ctx, in, out)
	out.Ended(err)
	return judged(err, out)
}

// endUnopened ends a run that was stopped while it waited for its source. It has its report and its verdicts all the same.
func endUnopened(name string, out *output.Outputs) error {
	if err := out.Connect(os.Stdout, os.Stderr); err != nil {
		return cli.Failed(err)
	}
	out.Write(&event.Summary{})
	out.Ended(fmt.Errorf("stopped while waiting for %q", name))
	return judged(nil, out)
}

// Check refuses outputs that would destroy an input or each other, or that look like a mistake.
// The first input is the source.
func (o *Outputs) Check(inputs ...string) error {
	if err := o.checkPost(); err != nil {
		return err
	}
	for flag, path := range map[string]string{"out": o.Folder, "archive": o.Archive, "frames": o.Frames, "pcap": o.Pcap, "report": o.Report, "measure": o.Measure, "junit": o.JUnit} {
		if strings.HasPrefix(path, "-") {
			return fmt.Errorf("--%s needs a name; for one that is really %q, write \"./%[2]s\"", flag, path)
		}
	}
	files := []struct{ flag, path string }{{"pcm", o.PCM}, {"frames", o.Frames}, {"pcap", o.Pcap}, {"report", o.Report}, {"measure", o.Measure}, {"junit", o.JUnit}}
	for i, a := range files {
		for _, b := range files[i+1:] {
			first, _ := filepath.Abs(a.path)
			second, _ := filepath.Abs(b.path)
			if a.path != "" && b.path != "" && first == second && a.path != os.DevNull {
				return fmt.Errorf("--%s and --%s name the same file", a.flag, b.flag)
			}
		}
	}

	base := sigMFBase(inputs[0])
	for _, f := range files {
		existing, err := os.Stat(f.path)
		if err != nil || !existing.Mode().IsRegular() {
			continue
		}
		for _, name := range append(inputs, base+".sigmf-meta", base+".sigmf-data") {
			input, err := statInput(name)
			if err == nil && os.SameFile(input, existing) {
				return fmt.Errorf("%q is an input: it would be overwritten", f.path)
			}
		}
	}
	// "--report *.cu8" would otherwise replace the first of two recordings.
	if extension := strings.ToLower(filepath.Ext(o.Report)); o.Report != "" && extension != ".html" && extension != ".htm" {
		return fmt.Errorf("--report writes a web page, so its name must end in .html, and %q does not", o.Report)
	}
	return nil
}

func (o *Outputs) checkPost() error {
	switch {
	case o.Keep != archive.Limit{} && o.Archive == "":
		return errors.New("--keep prunes the archive: add --archive DIR")
	case o.PCMFill && o.PCM == "":
		return errors.New("--pcm-fill is for --pcm: add --pcm FILE")
	case o.PCM != "-" && strings.HasPrefix(o.PCM, "-"):
		return fmt.Errorf("--pcm needs a name, or - for standard output; for a file that is really %q, write \"./%[1]s\"", o.PCM)
	case o.PCM == "-" && o.JSON:
		return errors.New("--pcm - and --json both want standard output: give --pcm a file or a named pipe")
	case o.PCM == "-" && term.IsTerminal(os.Stdout.Fd()):
		return errors.New("--pcm - would write sound to the terminal: pipe it into a program, or name a file")
	}
	return nil
}

func sigMFBase(name string) string {
	return strings.TrimSuffix(strings.TrimSuffix(name, ".sigmf-meta"), ".sigmf-data")
}
