package air

import (
	"io"
	"slices"
	"sync/atomic"
	"time"
)

const (
	// The uplink waits senderWait for a client that has sent within recentSender, and otherwise
	// listenerWait, which is there for the sake of a first burst.
	senderWait   = 250 * time.Millisecond
	listenerWait = 60 * time.Millisecond
	recentSender = 5 * time.Second

	// A client may have maxQueued bursts waiting, none further than farthest beyond the downlink.
	maxQueued = 512
	farthest  = 2 * time.Second
)

// An uplink is what the server knows of one client's sending. Its sample numbers are the server's.
type uplink struct {
	late atomic.Int64

	bursts      []Burst
	promise     int64
	senderUntil int64
}

// A mark says how many samples had been sent at a time.
type mark struct {
	time time.Time
	sent int64
}

func (s *Server) mark(now time.Time) {
	for len(s.marks) > 1 && now.Sub(s.marks[1].time) > senderWait {
		s.marks = s.marks[1:]
	}
	s.marks = append(s.marks, mark{now, s.sent})
}

// sentBy returns how many samples had been sent at a recent time.
func (s *Server) sentBy(t time.Time) (sent int64) {
	for _, m := range s.marks {
		if m.time.After(t) {
			break
		}
		sent = m.sent
	}
	return sent
}

// Collect appends to dst the bursts that start before the sample settled and that it has not returned before.
// Any that still come for that time are dropped. Settled follows the samples sent, but waits a while for
// clients that have not worked their way there. One that takes too long is passed over until it catches up.
func (s *Server) Collect(dst []Burst) (bursts []Burst, settled int64) {
	now := time.Now()
	s.mu.Lock()
	defer s.mu.Unlock()
	settled = s.sent
	for _, p := range s.peers {
		wait := listenerWait
		if s.sent < p.senderUntil {
			wait = senderWait
		}
		// The wait is timed by the wall clock, since many samples go out at once after the server has stalled.
		if promise := max(p.promise, p.first); promise >= s.settled && promise >= s.sentBy(now.Add(-wait)) {
			settled = min(settled, promise)
		}
	}
	s.settled = settled
	for _, p := range s.peers {
		p.bursts = slices.DeleteFunc(p.bursts, func(b Burst) bool {
			if b.At < settled {
				dst = append(dst, b)
			}
			return b.At < settled
		})
	}
	return dst, settled
}

// receive takes in a client's messages until one is wrong or the connection fails.
func (s *Server) receive(conn io.Reader, p *peer) error {
	for in := newMessageReader(conn); ; {
		kind, body, err := readMessage(in)
		switch {
		case err != nil:
		case kind == kindPromise:
			err = s.takePromise(p, body)
		case kind == kindBurst:
			err = s.takeBurst(p, body)
		default:
			err = violationf("a message of the unknown kind %#x", kind)
		}
		if err != nil {
			return err
		}
	}
}

func (s *Server) takePromise(p *peer, body []byte) error {
	promise, err := parseNumber(body)
	s.mu.Lock()
	defer s.mu.Unlock()
	p.promise = max(p.promise, p.first+promise)
	return err
}

func (s *Server) takeBurst(p *peer, body []byte) error {
	b, err := s.band.parseBurst(body)
	if err != nil {
		return err
	}
	b.At += p.first
	s.mu.Lock()
	defer s.mu.Unlock()
	p.senderUntil = s.sent + s.band.samples(recentSender)
	switch {
	case b.At < s.settled:
		p.late.Add(1)
	case b.At > s.sent+s.band.samples(farthest):
		return violationf("a burst more than %v ahead", farthest)
	case len(p.bursts) == maxQueued:
		return violationf("more than %d bursts waiting", maxQueued)
	default:
		p.bursts = append(p.bursts, b)
	}
	return nil
}
