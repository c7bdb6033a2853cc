package session

import (
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/output"
)

// A meter tells how much of a recording has been read.
type meter struct {
	read           *atomic.Int64
	size           int64 // 0 if unknown
	bytesPerSecond float64
}

// showReading shows how far a recording has been read, until stop is called.
func showReading(in *Input, out *output.Outputs) (stop func()) {
	s := in.Settings()
	m := &meter{read: &in.Fed, bytesPerSecond: s.Rate * float64(s.Format.Size())}
	if in.Stored() != nil { // only then is the file's size that of the samples
		m.size = sizeOf(in.Name)
	}
	return out.ShowProgress(m.line)
}

// sizeOf returns the size of the file that holds a source's samples, or 0.
func sizeOf(name string) int64 {
	info, err := statInput(name)
	if err != nil || strings.HasSuffix(name, ".sigmf-meta") {
		info, err = os.Stat(sigMFBase(name) + ".sigmf-data")
	}
	if err != nil {
		return 0
	}
	return info.Size()
}

func (m *meter) line(passed time.Duration) string {
	read := m.read.Load()
	seconds := float64(read) / m.bytesPerSecond
	speed := fmt.Sprintf("%.1fx real time", seconds/passed.Seconds())
	if read == 0 || read > m.size {
		return fmt.Sprintf("%s read, %s", minutes(seconds), speed)
	}
	share := float64(read) / float64(m.size)
	return fmt.Sprintf("%s, %s, %s", describeShare(share), timeLeft(share, passed), speed)
}

// A sweepMeter tells how far the sweep of one band has got.
type sweepMeter struct {
	band        burst.Band
	steps       int
	done, cells atomic.Int64
}

func (m *sweepMeter) line(passed time.Duration) string {
	share := float64(m.done.Load()) / float64(m.steps)
	line := fmt.Sprintf("%s of the %v MHz band, cells so far: %d", describeShare(share), m.band, m.cells.Load())
	if share > 0 {
		line += ", " + timeLeft(share, passed)
	}
	return line
}

func describeShare(share float64) string {
	const width = 20
	return fmt.Sprintf("[%-*s] %d%%", width, strings.Repeat("=", int(share*width)), int(100*share))
}

func timeLeft(share float64, passed time.Duration) string {
	return minutes(passed.Seconds()*(1-share)/share+0.5) + " left"
}

func minutes(seconds float64) string { return fmt.Sprintf("%d:%02d", int(seconds)/60, int(seconds)%60) }
