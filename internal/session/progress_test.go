package session

import (
	"sync/atomic"
	"testing"
	"time"

	"vbs-ms/burst"
)

func TestProgressLines(t *testing.T) {
	var read atomic.Int64
	read.Store(1000)
	file, stream := &meter{read: &read, size: 4000, bytesPerSecond: 10}, &meter{read: &read, bytesPerSecond: 10}
	band := &sweepMeter{band: burst.Band900, steps: 20}
	band.done.Store(10)
	band.cells.Store(3)
	for want, line := range map[string]func(time.Duration) string{
		"[=====               ] 25%, 1:15 left, 4.0x real time":                      file.line,
		"1:40 read, 4.0x real time":                                                  stream.line,
		"[==========          ] 50% of the 900 MHz band, cells so far: 3, 0:25 left": band.line,
	} {
		if got := line(25 * time.Second); got != want {
			t.Errorf("%q, not %q", got, want)
		}
	}
}
