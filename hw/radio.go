package hw

import (
	"context"
	"fmt"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"vbs-ms/hw/internal/driver"
)

// RadioOptions are a radio's settings other than its rate and its centre.
type RadioOptions struct {
	Gain        *float64 // dB; nil is the radio's default, mostly two thirds up its range
	PPM         float64  // how fast the radio's crystal runs, in parts per million
	BiasTee     bool     // feed power to the antenna
	Antenna     string
	ClockSource string
	// AutoGain moves the gain from where it starts, in steps of up to 6 dB, away from clipping and from the
	// converter's noise. See [Radio.HoldGain].
	AutoGain bool

	// Transmit opens the transmitter too (see [Radio.Transmitter]). Without it none is touched.
	Transmit     bool
	TransmitGain *float64 // dB; nil is the radio's lowest
	// TransmitDelay is how many microseconds after its time stamp the radio would receive a burst of its own.
	// Bursts are sent that much earlier.
	TransmitDelay float64
}

const (
	maxPPM      = 400 // the RTL2832U's correction register holds little more
	readWithin  = 100 * time.Millisecond
	closeWithin = time.Second
)

// A Radio is a [Source] that can be tuned. When the device fails it says so in its notes, and opens it again
// for as long as that takes.
type Radio struct {
	name     string
	open     driver.Opener
	config   driver.Config
	info     driver.Info // of the device as first opened
	crystal  float64     // true over nominal frequency, as far as the device does not correct it
	settings Settings    // but for the centre
	last     reading

	buffer *sampleBuffer
	notes  *noteQueue
	level  *levelMeter // it also holds the present gain
	timer  *time.Timer
	stop   context.CancelFunc
	done   chan struct{} // closed when the supervisor has ended
	closed bool
	fatal  atomic.Pointer[error] // why the device cannot be opened again

	gainControl *gainControl // nil unless asked for
	gainHeld    bool

	transmitter *transmitter // nil unless asked for

	tuning sync.Mutex // guards the fields below, and is held while a device is tuned or its gain is set
	centre float64
	link   *link // nil while the device is lost
}

// OpenRadio opens a radio (see [IsRadio]), tunes it to want.Centre and starts it. A want.Rate of zero is the
// radio's default, mostly 2.4 MS/s or the nearest above that it has. The format is the radio's own.
//
// Some drivers print to standard output. So when a C library is first loaded, [os.Stdout] moves to a new
// descriptor, and descriptor 1 becomes a copy of standard error. Nothing should be writing to it meanwhile.
func OpenRadio(name string, want Settings, options RadioOptions) (*Radio, error) {
	kind, args, ok := kindOf(name)
	if !ok {
		return nil, driver.Usagef("%q is not a radio: write rtlsdr, rtl_tcp://HOST, uhd or soapy", name)
	}
	name = printable(name)
	if options.Transmit && !kind.sends {
		return nil, driver.Usagef("%s: an RTL-SDR cannot transmit: leave out --transmit, or use a USRP or a full-duplex SoapySDR radio", name)
	}
	open, err := kind.parse(args)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r, err := startRadio(name, open, want, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return r, nil
}

func checkRequest(want Settings, options RadioOptions) error {
	switch {
	case !(want.Centre > 0):
		return driver.Usagef("needs a frequency: add --freq or --arfcn")
	case !(want.Rate >= 0) || math.IsInf(want.Rate, 0):
		return driver.Usagef("%g is not a sample rate", want.Rate)
	case !(math.Abs(options.PPM) <= maxPPM):
		return driver.Usagef("no crystal is %g ppm off: give a --ppm from -%d to %d", options.PPM, maxPPM, maxPPM)
	case options.Gain != nil && math.IsNaN(*options.Gain):
		return driver.Usagef("--gain is not a number")
	}
	return checkTransmit(options)
}

func startRadio(name string, open driver.Opener, want Settings, options RadioOptions) (*Radio, error) {
	if err := checkRequest(want, options); err != nil {
		return nil, err
	}
	config := driver.Config{
		Rate: want.Rate, PPM: options.PPM, BiasTee: options.BiasTee,
		Antenna: options.Antenna, ClockSource: options.ClockSource, Transmit: options.Transmit,
	}
	if options.TransmitGain != nil {
		config.TransmitGain = new(*options.TransmitGain)
	}
	if options.Gain != nil {
		config.Gain = new(*options.Gain)
	}
	device, err := open(context.Background(), config)
	if err != nil {
		return nil, err
	}
	info := device.Info()
	if !(info.Rate >= 1 && info.Rate < 1e10) {
		device.Close()
		return nil, fmt.Errorf("the driver reports a rate of %g samples a second: try another --rate", info.Rate)
	}
	crystal := 1 + (options.PPM-info.PPM)/1e6
	notes := &noteQueue{prefix: name + ": "}
	ctx, stop := context.WithCancel(context.Background())
	r := &Radio{
		name: name, open: open, config: config, info: info, crystal: crystal, centre: want.Centre,
		settings: Settings{Rate: info.Rate * crystal, Format: info.Format, Wanted: want.Wanted},
		last:     reading{centre: want.Centre},
		buffer:   newSampleBuffer(info, crystal, notes),
		notes:    notes,
		level:    newLevelMeter(info, notes),
		timer:    time.NewTimer(readWithin),
		stop:     stop,
		done:     make(chan struct{}),
	}
	if info.Remote && len(info.Tuning) > 0 && !info.Tuning.Contain(want.Centre) {
		notes.add(fmt.Sprintf("%v. Trying anyway, since a server may not be what it calls itself", outOfRange(info, want.Centre, "")))
		r.info.Tuning = nil
	}
	if options.AutoGain {
		r.gainControl = newGainControl(info.Gain, info.Gains.Min, info.Gains.Max, converterSteps(info.Format))
		r.level.results = make(chan levelReading, 1)
	}
	if options.Transmit {
		r.transmitter = &transmitter{Radio: r, delay: time.Duration(math.Round(options.TransmitDelay * 1e3))}
	}
	first, err := r.attach(ctx, device)
	if err != nil {
		stop()
		return nil, err
	}
	r.noteDifferences(want)
	go r.supervise(ctx, first)
	return r, nil
}

func (r *Radio) noteDifferences(want Settings) {
	for _, note := range r.info.Notes {
		r.notes.add(note)
	}
	if want.Rate != 0 && math.Abs(r.info.Rate-want.Rate) > 1 {
		r.notes.add(fmt.Sprintf("samples at %s MS/s, the nearest it has to %s", driver.Mega(r.info.Rate), driver.Mega(want.Rate)))
	}
	if want.Format != 0 && want.Format != r.info.Format {
		r.notes.add(fmt.Sprintf("delivers %v, not %v: --format is for recordings", r.info.Format, want.Format))
	}
	if r.config.Transmit && r.config.TransmitGain == nil {
		r.notes.add(fmt.Sprintf("transmits at its lowest gain, %.4g dB: --tx-gain raises it", r.info.SendGain))
	}
	if gain := r.config.Gain; gain != nil && math.Abs(*gain-r.info.Gain) > 1 {
		r.notes.add(fmt.Sprintf("the gain is %.4g dB, the nearest it has to %g", r.info.Gain, *gain))
	}
}

// Read waits at most 100 ms for samples, and then returns 0 and no error. It fails only after Close,
// or if the radio's library cannot open a lost device again in this process.
func (r *Radio) Read(p []byte) (int, error) {
	if r.closed {
		return 0, os.ErrClosed
	}
	r.controlGain()
	r.timer.Reset(readWithin)
	for {
		n, lost := r.buffer.read(p, &r.last)
		if n > 0 || lost || len(p) == 0 {
			return n, nil
		}
		select {
		case <-r.buffer.filled:
		case <-r.timer.C:
			if err := r.fatal.Load(); err != nil {
				return 0, *err
			}
			return 0, nil
		}
	}
}

// Settings implements [Source]. Where the device cannot correct its crystal, the rate includes RadioOptions.PPM.
func (r *Radio) Settings() Settings {
	s := r.settings
	s.Centre = r.last.centre
	return s
}

// Time implements [Dated]. It counts samples, and keeps that count within some 20 ms of their arrival by the
// computer's clock.
func (r *Radio) Time() time.Time { return r.last.date.TimeAt(r.last.at) }

// Lost returns why the device has gone, from the Read after its last sample until one delivers again. Otherwise it
// returns nil.
func (r *Radio) Lost() error { return r.last.lost }

// Notes implements [Source]. A radio has notes at any time, so ask often: it is cheap.
func (r *Radio) Notes() []string { return r.notes.take(r.closed) }

// Close stops the radio, drops the bursts that wait, and turns the bias tee off.
// It waits at most a second for a device that hangs.
func (r *Radio) Close() error {
	if r.closed {
		return nil
	}
	r.closed = true
	r.stop()
	select {
	case <-r.done:
	case <-time.After(closeWithin):
	}
	r.buffer.reportLoss()
	return nil
}
