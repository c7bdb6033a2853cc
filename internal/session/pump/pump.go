// Package pump moves samples from a source into a handset or a scanner.
package pump

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime/debug"
	"sync"
	"time"

	"vbs-ms/hw"
	"vbs-ms/internal/ms"
)

// A Receiver is a handset or a scanner.
type Receiver interface {
	Space() []byte
	Commit(n int)
	Retune(centre float64)
}

// A Pump joins a source to a receiver, or to one after another.
type Pump struct {
	hw.Source // may be wrapped later
	*Clock    // of the Source as it was opened, since what is wrapped around it may not tell the time

	Warn    func(string) // gets the source's notes
	Stopped func() bool  // is asked before each read, and ends any Feed
	Seconds float64      // of samples, after which a Feed ends; 0 for no limit
	Paced   bool         // the source has no clock, and is to be read in real time
	Blocked bool         // a Read has not returned, so the source must not be touched

	working sync.Mutex // guards the receiver and Blocked; feed holds it except while it reads
	due     time.Time  // if Paced, when all that was read will have lasted
}

// New returns the Pump for a source that has not been read yet. Warn must be set before Feed.
func New(source hw.Source) *Pump {
	return &Pump{Source: source, Clock: NewClock(source), Stopped: func() bool { return false }}
}

// Stored returns the source if a receiver is to fetch from it only the bytes that it needs, and otherwise nil.
func (p *Pump) Stored() hw.Stored {
	if stored, ok := p.Source.(hw.Stored); ok && !p.Paced {
		return stored
	}
	return nil
}

// Configure adds to a receiver's config what its samples are. The store may be nil.
func Configure(config ms.Config, s hw.Settings, store hw.Stored) ms.Config {
	config.Format, config.Rate, config.Centre, config.Wanted = s.Format, s.Rate, s.Centre, cmp.Or(config.Wanted, s.Wanted)
	config.Store = store
	return config
}

const (
	// skipBytes is one step through a stored source: at most half a second, so that Ctrl-C works promptly.
	skipBytes = 256 << 10
	// readTimeout is how long a cancelled Feed waits for a Read, which on a silent pipe never returns.
	readTimeout = 300 * time.Millisecond
)

// Feed gives samples to a receiver until the source ends, ctx is done or enough, which is asked before each read,
// says so. Once Feed has returned, nothing touches the receiver.
//
// The work is done on another goroutine, so that a blocked Read can be left behind. A panic there is passed on to
// the caller, who may have a terminal to restore.
func (p *Pump) Feed(ctx context.Context, r Receiver, enough func() bool) error {
	if p.Blocked {
		return errors.New("the source is blocked in a read")
	}
	var err error
	var panicked string
	done := make(chan struct{})
	p.working.Lock()
	go func() {
		defer p.working.Unlock()
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				panicked = fmt.Sprintf("%v\n\n%s", cause, debug.Stack())
			}
		}()
		err = p.feed(ctx, r, enough)
	}()

	select {
	case <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(readTimeout):
		}
	}
	p.working.Lock() // this waits for work that is only slow, such as playing on a speaker
	defer p.working.Unlock()
	select {
	case <-done:
	default:
		p.Blocked = true
	}
	if panicked != "" {
		panic(panicked)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (p *Pump) feed(ctx context.Context, r Receiver, enough func() bool) (err error) {
	left := int64(math.MaxInt64) // bytes
	if s := p.Settings(); p.Seconds != 0 {
		left = int64(math.Round(p.Seconds*s.Rate)) * int64(s.Format.Size())
	}
	for {
		p.TellNotes()
		if err != nil || ctx.Err() != nil || left == 0 || p.Stopped() || enough() {
			return err
		}
		var n int
		n, err = p.read(r.Space(), left)
		if p.Blocked { // Feed has returned
			return nil
		}
		left -= int64(n)
		p.count(n)
		r.Retune(p.Settings().Centre)
		r.Commit(n)
	}
}

// TellNotes passes the source's notes on to Warn.
func (p *Pump) TellNotes() {
	for _, note := range p.Notes() {
		p.Warn(note)
	}
}

// read takes up to limit bytes. It only steps through a stored source.
func (p *Pump) read(space []byte, limit int64) (int, error) {
	p.working.Unlock()
	defer p.working.Lock()
	if stored := p.Stored(); stored != nil {
		return stored.Skip(int(min(limit, skipBytes)))
	}
	space = space[:min(limit, int64(len(space)))]
	if p.Paced {
		return p.readPaced(space)
	}
	return p.Read(space)
}
