// Package bridge is the transceiver of a real osmo-bts-trx, on the virtual air. It gives the BTS its clock,
// modulates its bursts for the air's clients, and demodulates theirs. Coding, ciphering and hopping are the
// BTS's own work. Its side follows the chapter "TRX Manager UDP socket interface" of Osmocom's manuals.
package bridge

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/air"
	"vbs-ms/internal/air/transceiver"
)

// MaxCarriers is the most carriers that a cell may have.
const MaxCarriers = 8

// clockPeriod is the frames from one clock indication to the next. The BTS gives up after 400.
const clockPeriod = 102

// A Config says where the BTS and the handsets are, and what lies between them.
type Config struct {
	// TRX and BTS are the two sides' clock ports. Each carrier has the next two, for control and data.
	TRX, BTS  *net.UDPAddr
	Carriers  int
	Listeners air.Listeners // which take the clients once the BTS has powered on
	Path      transceiver.Path
	// Log takes a line for the user. It is called from several goroutines.
	Log func(line string)
}

// A Bridge is a transceiver whose ports are open.
type Bridge struct {
	config   Config
	ports    []*port // all
	clock    *port
	carriers []*carrier
	powered  bool

	// The rest is set at the first POWERON. From then on time runs, whatever the BTS does.
	pace           transceiver.Pace
	nextIndication int64 // frame
	server         *air.Server
	downlink       *downlink
	uplink         *uplink
	announced      bool
}

// A carrier is one of the BTS's transceivers.
type carrier struct {
	control, data *port
	settings
}

// Open binds the transceiver's ports.
func Open(config Config) (*Bridge, error) {
	b := &Bridge{config: config}
	for offset := range 1 + 2*config.Carriers {
		p, err := openPort(config.TRX, config.BTS, offset)
		if err != nil {
			b.close()
			return nil, fmt.Errorf("cannot open the transceiver's ports (%w): is another transceiver running?", err)
		}
		b.ports = append(b.ports, p)
	}
	b.clock = b.ports[0]
	for i := range config.Carriers {
		b.carriers = append(b.carriers, &carrier{control: b.ports[1+2*i], data: b.ports[2+2*i]})
	}
	return b, nil
}

// Run works until ctx is done, and then closes the ports.
func (b *Bridge) Run(ctx context.Context) {
	defer b.close()
	for ctx.Err() == nil {
		for _, c := range b.carriers {
			for request := range c.control.waiting {
				c.control.send(b.answer(c, request))
			}
		}
		if b.server == nil {
			time.Sleep(burst.Duration(1))
			continue
		}
		b.step(b.pace.Frame())
		b.pace.Wait()
	}
}

func frameNumber(frame int64) burst.FN { return burst.FN(frame % burst.Hyperframe) }

func (b *Bridge) step(now int64) {
	if b.powered && now >= b.nextIndication {
		b.clock.send(fmt.Appendf(nil, "IND CLOCK %d\x00", frameNumber(now)))
		b.nextIndication = now + clockPeriod
	}
	// The beacon comes first: once it has begun a frame, the frame before waits at all the other ports.
	for i, c := range b.downlink.carriers {
		for datagram := range c.data.waiting {
			if r, ok := parseRequest(datagram); ok && b.powered && !c.muted {
				b.downlink.take(i, r, now)
				b.announce(i, r)
			}
		}
	}
	b.downlink.send(b.server, now)
	b.uplink.work(b.server, b.powered)
}

// announce tells the user of the first burst of the BCCH.
func (b *Bridge) announce(carrier int, r request) {
	block, _, ok := r.fn.CommonBlock()
	if b.announced || carrier != 0 || r.slot != 0 || !ok || block != burst.BCCHBlock || r.bits == burst.Dummy() {
		return
	}
	b.announced = true
	var arfcns []burst.ARFCN
	for _, c := range b.downlink.carriers {
		arfcn, _, _ := burst.NearestDownlink(c.downlinkHz)
		arfcns = append(arfcns, arfcn)
	}
	band := b.downlink.band
	b.config.Log(fmt.Sprintf("the cell is on the air: ARFCN %v, %.1f kS/s around %g MHz", arfcns, band.Rate/1e3, band.Centre/1e6))
}

func (b *Bridge) powerOn() error {
	if b.server == nil {
		if err := b.start(); err != nil {
			return err
		}
	}
	b.powered, b.announced, b.nextIndication = true, false, 0
	return nil
}

// start fixes the band, and lets time run.
func (b *Bridge) start() error {
	var downlinkHz, uplinkHz []float64
	for _, c := range b.carriers {
		if c.downlinkHz == 0 || c.uplinkHz == 0 {
			break
		}
		downlinkHz, uplinkHz = append(downlinkHz, c.downlinkHz), append(uplinkHz, c.uplinkHz)
	}
	tuned := b.carriers[:len(downlinkHz)]
	if len(tuned) == 0 {
		return errors.New("the first carrier is not tuned")
	}
	band, err := transceiver.Cover(downlinkHz)
	if err != nil {
		return err
	}
	b.downlink = &downlink{
		band: band, carriers: tuned, queues: make([][queuedFrames][burst.Slots]queued, len(tuned)),
		modulator: transceiver.NewDownlink(band, air.Format, downlinkHz, b.config.Path),
	}
	b.uplink = &uplink{carriers: tuned, receiver: transceiver.NewUplink(band.Rate, uplinkHz, b.config.Path)}
	b.server = air.NewServer(band, b.config.Log)
	b.server.Serve(b.config.Listeners)
	b.pace = transceiver.StartPace()
	return nil
}

func (b *Bridge) close() {
	if b.server != nil {
		b.server.Close()
	}
	for _, p := range b.ports {
		p.Close()
	}
}
