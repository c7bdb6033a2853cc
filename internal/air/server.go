package air

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"slices"
	"sync"
	"time"
)

const (
	// maxClients bounds the memory and the sockets that strangers can claim.
	maxClients = 256
	// backlog is the number of Sends that a client may fall behind before it is dropped.
	backlog = 1024
	// dropTimeout is how long a client is given to take the reason why it is dropped.
	dropTimeout = time.Second
)

// A Server is the network's end of the air. Its methods may be called from any goroutine, and none waits
// for a client.
type Server struct {
	band  Band
	log   func(line string)
	ctx   context.Context
	stop  context.CancelFunc
	tasks sync.WaitGroup

	mu      sync.Mutex
	peers   []*peer
	sent    int64  // samples
	marks   []mark // of the recent Sends
	settled int64  // the uplink before this sample has been handed over
}

// A peer is a client, of either protocol.
type peer struct {
	first    int64       // the sample that it counts as 0
	messages chan []byte // of samples, shared with the other peers
	drop     context.CancelCauseFunc
	uplink
}

// NewServer returns a Server without listeners. It tells log about clients that it drops.
func NewServer(band Band, log func(line string)) *Server {
	s := &Server{band: band, log: log}
	s.ctx, s.stop = context.WithCancel(context.Background())
	return s
}

// Listeners take the clients of the virtual air, and those of rtl_tcp unless that is nil.
type Listeners struct{ Air, RTL net.Listener }

// Announce tells the user the names of the sources.
func (l Listeners) Announce(printf func(format string, args ...any)) {
	printf("serving air://%s", l.Air.Addr())
	if l.RTL != nil {
		printf("serving rtl_tcp://%s", l.RTL.Addr())
	}
}

// Close closes both.
func (l Listeners) Close() {
	l.Air.Close()
	if l.RTL != nil {
		l.RTL.Close()
	}
}

// Serve starts to take clients. Close closes the listeners.
func (s *Server) Serve(l Listeners) {
	context.AfterFunc(s.ctx, l.Close)
	s.listen(l.Air, true, s.serveAir)
	if l.RTL != nil {
		s.listen(l.RTL, false, s.serveRTL)
	}
}

// Close hangs up on all clients, and waits until that is done.
func (s *Server) Close() {
	s.stop()
	s.tasks.Wait()
}

// Send gives all clients the downlink's next samples, in Format. They should last some milliseconds,
// and must fill no more than 256 KiB.
func (s *Server) Send(samples []byte) {
	message := append(appendHeader(make([]byte, 0, headerBytes+len(samples)), kindSamples, len(samples)), samples...)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sent += int64(len(samples) / Format.Size())
	s.mark(time.Now())
	s.peers = slices.DeleteFunc(s.peers, func(p *peer) bool {
		select {
		case p.messages <- message:
			return false
		default:
			p.drop(violation("reading too slowly"))
			return true
		}
	})
}

// A service talks to one client until ctx is done or the connection fails.
type service func(ctx context.Context, conn net.Conn, p *peer) error

func (s *Server) listen(l net.Listener, sends bool, serve service) {
	s.tasks.Go(func() {
		for {
			conn, err := l.Accept()
			switch {
			case errors.Is(err, net.ErrClosed):
				return
			case err != nil: // out of descriptors, or the client has already left
				time.Sleep(100 * time.Millisecond)
			default:
				s.tasks.Go(func() { s.attend(conn, sends, serve) })
			}
		}
	})
}

func (s *Server) attend(conn net.Conn, sends bool, serve service) {
	defer conn.Close()
	ctx, drop := context.WithCancelCause(s.ctx)
	defer drop(nil)
	context.AfterFunc(ctx, func() { _ = conn.SetDeadline(time.Now().Add(dropTimeout)) })

	p := &peer{messages: make(chan []byte, backlog), drop: drop}
	if !sends {
		p.promise = math.MaxInt64 // so that the uplink never waits for it
	}
	if s.attach(p) {
		drop(serve(ctx, conn, p))
		s.detach(p)
	} else {
		drop(violationf("the limit of %d clients", maxClients))
	}
	if v, ok := errors.AsType[violation](context.Cause(ctx)); ok {
		s.log(fmt.Sprintf("dropped %s because of %v", conn.RemoteAddr(), v))
	}
}

func (s *Server) attach(p *peer) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.peers) == maxClients {
		return false
	}
	p.first = s.sent
	s.peers = append(s.peers, p)
	return true
}

func (s *Server) detach(p *peer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.peers = slices.DeleteFunc(s.peers, func(other *peer) bool { return other == p })
}

func (s *Server) serveAir(ctx context.Context, conn net.Conn, p *peer) error {
	s.tasks.Go(func() { p.drop(s.receive(conn, p)) })
	_, err := conn.Write(s.band.greeting())
	var told int64
	for err == nil {
		select {
		case message := <-p.messages:
			if _, err = conn.Write(message); err != nil {
				break
			}
			if late := p.late.Load(); late > told {
				told = late
				_, err = conn.Write(appendNumber(nil, kindLate, late))
			}
		case <-ctx.Done():
			if v, ok := errors.AsType[violation](context.Cause(ctx)); ok {
				_, _ = conn.Write(append(appendHeader(nil, kindError, len(v)), v...))
			}
			return nil
		}
	}
	return err
}
