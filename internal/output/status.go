package output

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/term"
)

// A status is the last line of a terminal. It makes way for all other output.
type status struct {
	terminal *os.File

	mu      sync.Mutex
	shown   int  // characters
	midLine bool // other output has yet to end its line
}

// newStatus returns nil unless stderr is a terminal that can redraw a line. It does so too if stdout is a pipe,
// whose reader may write to that terminal at any time.
func newStatus(stdout, stderr io.Writer) *status {
	terminal, ok := stderr.(*os.File)
	if !ok || !isTerminal(stderr) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	if file, ok := stdout.(*os.File); ok {
		if info, err := file.Stat(); err != nil || info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0 {
			return nil
		}
	}
	return &status{terminal: terminal}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(file.Fd())
}

// draw shows a line of ASCII, cut so that it does not wrap.
func (s *status) draw(line string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.midLine {
		s.replace(line)
	}
}

// replace needs no escape sequences, which not every console knows.
func (s *status) replace(line string) {
	if line == "" && s.shown == 0 {
		return
	}
	columns, _, _ := term.GetSize(s.terminal.Fd()) // 0 if it is not known
	room := cmp.Or(columns, 80) - 1
	line = line[:min(len(line), room)]
	fmt.Fprintf(s.terminal, "\r%s%s\r", line, strings.Repeat(" ", max(min(s.shown, room)-len(line), 0)))
	s.shown = len(line)
}

// share returns what to write to in place of a stream. The status may be nil.
func (s *status) share(stream io.Writer) io.Writer {
	if s == nil || !isTerminal(stream) {
		return stream
	}
	return above{s, stream}
}

// above is a stream to the status's terminal.
type above struct {
	*status
	stream io.Writer
}

func (a above) Write(p []byte) (int, error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.replace("")
	if len(p) > 0 {
		a.midLine = p[len(p)-1] != '\n'
	}
	return a.stream.Write(p)
}

// ShowProgress keeps a line on the terminal, from a second from now until stop is called. It calls line from
// another goroutine, with the time that has passed.
func (o *Outputs) ShowProgress(line func(time.Duration) string) (stop func()) {
	if o.status == nil {
		return func() {}
	}
	const delay, period = time.Second, 200 * time.Millisecond
	start, stopping := time.Now(), make(chan struct{})
	go func() {
		for wait := delay; ; wait = period {
			select {
			case <-stopping:
				return
			case <-time.After(wait):
				o.status.draw(line(time.Since(start)))
			}
		}
	}()
	return func() {
		stopping <- struct{}{} // waits for a line that is being drawn
		o.status.draw("")
	}
}
