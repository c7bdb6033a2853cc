package session

import (
	"context"
	"time"

	"vbs-ms/internal/air"
	"vbs-ms/internal/air/transceiver"
	"vbs-ms/internal/network"
	"vbs-ms/internal/network/dispatch"
	"vbs-ms/internal/network/sip"
)

// Serve runs the network in real time, for the clients of the listeners. The band is from transceiver.Cover.
func (s *Session) Serve(ctx context.Context, band air.Band, listeners air.Listeners) error {
	return s.with(ctx, true, func() error { return s.serve(ctx, band, listeners) })
}

func (s *Session) serve(ctx context.Context, band air.Band, listeners air.Listeners) (err error) {
	note := func(line string) { s.outputs.Warn("%s", line) }
	config := s.configure(band, air.Format)
	var gateway *sip.Gateway
	if s.Plan.SIP.Listen != "" {
		if gateway, err = sip.Listen(s.Plan.SIP, note); err != nil {
			return err
		}
		defer gateway.Close()
		config.Telephones = gateway.Send
		s.outputs.Warn("serving dispatchers at sip:%s", gateway.Addr())
	}
	n, err := network.New(s.Plan, config)
	if err != nil {
		return err
	}
	if err := s.outputs.Begin(); err != nil {
		return err
	}

	server := air.NewServer(band, note)
	defer server.Close()
	server.Serve(listeners)
	listeners.Announce(s.outputs.Warn)
	s.outputs.Warn("on the air: %.1f kS/s around %g MHz", band.Rate/1e3, band.Centre/1e6)
	s.keepTime(ctx, n, server, gateway)
	return nil
}

// keepTime makes each frame when it is due. The gateway may be nil.
func (s *Session) keepTime(ctx context.Context, n *network.Network, server *air.Server, gateway *sip.Gateway) {
	const tooSlow = 2 * time.Second
	var bursts []air.Burst
	var dialled []dispatch.Message
	warnAt := tooSlow
	for pace := transceiver.StartPace(); s.goesOn(ctx, n); {
		behind := transceiver.Elapsed(pace.Frame() - n.Frames())
		if behind < 0 {
			pace.Wait()
			continue
		}
		if behind > warnAt {
			s.outputs.Warn("the air is %.0f s behind the clock: the machine is too busy for so many carriers", behind.Seconds())
			warnAt *= 4
		}
		if gateway != nil {
			dialled = gateway.Take(dialled[:0])
			for _, m := range dialled {
				n.Dispatch(m)
			}
		}
		var settled int64
		bursts, settled = server.Collect(bursts[:0])
		server.Send(n.Step(bursts, settled))
	}
}
