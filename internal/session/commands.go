package session

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/support/cli"
	"vbs-ms/internal/support/safefile"
)

// A CommandFile holds the user's commands to a running handset. Its Path is "-" for standard input, or empty for none.
type CommandFile struct{ Path string }

// open returns the commands, or nil without a Path. The channel is closed after the last one.
// All of a regular file is in it at once, in the order of the times, so that a recording gives the same
// result on every run. Anything else is read as lines come, and its mistakes go to warn on another goroutine.
func (f *CommandFile) open(source string, warn func(format string, args ...any)) (<-chan command.Command, error) {
	if f.Path == "" {
		return nil, nil
	}
	info, err := statInput(f.Path)
	if err != nil {
		return nil, cli.Failed(f.named(err))
	}
	switch samples, _ := statInput(source); {
	case f.Path == source || os.SameFile(info, samples):
		return nil, fmt.Errorf("the samples and --commands cannot both come from %s", f.name())
	case info.IsDir():
		return nil, cli.Failed(f.named(errors.New("it is a folder")))
	case info.Mode().IsRegular():
		return f.load()
	}
	const typedAhead = 64 // a faster writer waits
	commands := make(chan command.Command, typedAhead)
	go f.follow(commands, func(err error) { warn("%v", f.named(err)) })
	return commands, nil
}

func (f *CommandFile) load() (<-chan command.Command, error) {
	input, err := f.input()
	if err != nil {
		return nil, cli.Failed(f.named(err))
	}
	defer input.Close()
	script, err := command.ReadScript(input)
	if err != nil {
		return nil, cli.Failed(f.named(err))
	}
	commands := make(chan command.Command, len(script))
	for _, c := range script {
		commands <- c
	}
	close(commands)
	return commands, nil
}

// follow opens the input itself, because opening a named pipe waits for its writer.
func (f *CommandFile) follow(commands chan<- command.Command, warn func(error)) {
	defer close(commands)
	input, err := f.input()
	if err != nil {
		warn(err)
		return
	}
	defer input.Close()
	for c, err := range command.Stream(input) {
		if err != nil {
			warn(err)
		} else {
			commands <- c
		}
	}
}

func (f *CommandFile) input() (io.ReadCloser, error) {
	if f.Path == "-" {
		return io.NopCloser(os.Stdin), nil
	}
	return os.Open(f.Path)
}

func (f *CommandFile) name() string {
	if f.Path == "-" {
		return "standard input"
	}
	return fmt.Sprintf("%q", f.Path)
}

func (f *CommandFile) named(err error) error {
	return fmt.Errorf("commands from %s: %w", f.name(), safefile.WithoutPath(err))
}

func statInput(path string) (fs.FileInfo, error) {
	if path == "-" {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}
