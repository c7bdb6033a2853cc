package uhd

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"time"

	"vbs-ms/dsp"
	"vbs-ms/hw/internal/driver"
	"vbs-ms/internal/support/clib"
)

const (
	settle      = 30 * time.Millisecond
	lockWithin  = time.Second
	rateSlack   = 0.1 // a USRP divides its master clock by a whole number
	readSeconds = 0.1

	// A frame on USB holds about 2000 samples. UHD's own 16 last 14 ms at 2.4 MS/s, and these 0.1 s.
	b200Frames = "128"
)

// A usrp is the first channel of the first board.
type usrp struct {
	api    api
	opener *opener
	isB200 bool
	handle uintptr
	rx, tx stream // tx has no streamer unless it is to transmit
	info   driver.Info
	block  time.Duration
}

// A stream is the handles of one way. The metadata are those of the samples received, or of the bursts sent.
type stream struct{ streamer, metadata uintptr }

// An opener opens one USRP, and again whenever it is lost.
type opener struct {
	abandoned atomic.Bool // a B200 was unplugged, and UHD still holds it
}

func (o *opener) open(args string, keys map[string]string, c driver.Config) (driver.Device, error) {
	if c.BiasTee {
		return nil, driver.Usagef("a USRP has no bias tee: leave out --bias-tee")
	}
	d := &usrp{opener: o, block: driver.Block}
	args, family, err := d.api.locate(args, keys)
	if err != nil {
		return nil, err
	}
	if family == "usrp1" && c.Transmit {
		return nil, driver.Usagef("a USRP1 takes its time from the computer, so its bursts would miss their timeslots: leave out --transmit")
	}
	d.isB200 = family == "b200"
	if d.isB200 && keys["num_recv_frames"] == "" {
		args += ",num_recv_frames=" + b200Frames
	}
	if err := d.connect(args); err != nil {
		return nil, err
	}
	d.info = driver.Info{
		Model: "the USRP", Format: dsp.CS16, FullScale: math.MaxInt16,
		Stale: settle, Settle: settle, Queue: time.Second,
	}
	if c.Transmit {
		d.block = driver.DuplexBlock
		return driver.SetUp(d, c, d.checkSender, d.setSendGain, d.setClock, d.setAntenna, d.setRate, d.setSendRate,
			d.setFirstGain, d.prepare, d.prepareSender)
	}
	return driver.SetUp(d, c, d.setClock, d.setAntenna, d.setRate, d.setFirstGain, d.prepare)
}

// connect makes the handle. For an address that it still holds, UHD gives the same device again. So a B200 that
// Close had to abandon stands in its own way when it is plugged in again.
func (d *usrp) connect(args string) error {
	made := d.api.Make(&d.handle, args) == 0
	cause := text(d.api.LastError)
	if made && !d.isUnplugged() {
		return nil
	}
	if made {
		d.opener.abandoned.Store(true)
		cause = lastError(d.api.Error, d.handle)
	}
	if d.opener.abandoned.Load() {
		if found, _ := d.api.strings(func(list *uintptr) status { return d.api.Find(args, list) }); len(found) > 0 {
			return driver.Errorf(driver.ErrNeedsRestart, "the USRP is back, but UHD cannot open an unplugged B200 anew: start the command again")
		}
	}
	return fmt.Errorf("cannot open the USRP: %q; close other programs that use it, and try uhd_usrp_probe", cause)
}

// isUnplugged asks a B200 for its time, which takes a transfer on USB.
func (d *usrp) isUnplugged() bool {
	return d.isB200 && d.api.Now(d.handle, 0, new(int64), new(float64)) != 0
}

func (d *usrp) check(what string, result status) error {
	if result == 0 {
		return nil
	}
	return fmt.Errorf("cannot %s: %q", what, lastError(d.api.Error, d.handle))
}

// choose sets the antenna or the clock source, if one was asked for.
func (d *usrp) choose(flag, asked string, list func(uintptr, uint, *uintptr) status, set func(uintptr, string, uint) status) error {
	if asked == "" {
		return nil
	}
	names, result := d.api.strings(func(names *uintptr) status { return list(d.handle, 0, names) })
	if err := d.check("list the choices of "+flag, result); err != nil {
		return err
	}
	name, err := driver.ChooseName(flag, asked, names)
	if err != nil {
		return err
	}
	return d.check("set "+flag, set(d.handle, name, 0))
}

func (d *usrp) setAntenna(c driver.Config) error {
	return d.choose("--antenna", c.Antenna, d.api.Antennas, d.api.SetAntenna)
}

func (d *usrp) setClock(c driver.Config) error {
	if err := d.choose("--clock", c.ClockSource, d.api.Clocks, d.api.SetClock); err != nil {
		return err
	}
	if c.ClockSource != "" && !strings.EqualFold(c.ClockSource, "internal") && d.failsToLock() {
		d.info.Notes = append(d.info.Notes, fmt.Sprintf("not locked to the clock %q: check its 10 MHz signal", c.ClockSource))
	}
	return nil
}

// failsToLock is false for a board that cannot tell.
func (d *usrp) failsToLock() bool {
	var sensor uintptr
	if d.api.SensorValue.Make(&sensor) != 0 {
		return false
	}
	locked := false
	for began := time.Now(); !locked && time.Since(began) < lockWithin; time.Sleep(lockWithin / 20) {
		if d.api.Sensor(d.handle, "ref_locked", 0, &sensor) != 0 {
			return false // UHD has freed the sensor's value, and would do so again
		}
		d.api.SensorBool(sensor, &locked)
	}
	d.api.SensorValue.Free(&sensor)
	return !locked
}

// setRate asks first and judges afterwards, since a B200 lists only the rates of its present master clock.
func (d *usrp) setRate(c driver.Config) error {
	rate := cmp.Or(c.Rate, driver.DefaultRate)
	if d.api.Rx.SetRate(d.handle, rate, 0) != 0 {
		return driver.Usagef("cannot sample at %s MS/s: %q; try another --rate", driver.Mega(rate), lastError(d.api.Error, d.handle))
	}
	if err := d.check("read the rate", d.api.Rx.Rate(d.handle, 0, &d.info.Rate)); err != nil {
		return err
	}
	if c.Rate != 0 && math.Abs(d.info.Rate/rate-1) > rateSlack {
		return driver.Usagef("cannot sample at %s MS/s: the nearest is --rate %sM", driver.Mega(rate), driver.Mega(d.info.Rate))
	}
	return d.setBandwidth(&d.api.Rx, "bandwidth", d.info.Rate)
}

func (d *usrp) setBandwidth(w *way, what string, rate float64) error {
	widths, result := d.api.span(func(r uintptr) status { return w.Bandwidths(d.handle, 0, r) })
	if result != 0 || widths.Min == widths.Max {
		return nil // the filter is fixed
	}
	return d.check("set the "+what, w.SetBandwidth(d.handle, widths.Clamp(rate), 0))
}

func (d *usrp) setFirstGain(c driver.Config) error {
	var result status
	d.info.Gains, result = d.api.span(func(r uintptr) status { return d.api.Rx.Gains(d.handle, "", 0, r) })
	if err := d.check("read the range of gain", result); err != nil {
		return err
	}
	gain, err := driver.ChooseGain(c.Gain, d.info.Gains)
	if err != nil {
		return err
	}
	d.info.Gain, err = d.SetGain(gain)
	return err
}

func (d *usrp) SetGain(gain float64) (reached float64, err error) {
	if err := d.check("set the gain", d.api.Rx.SetGain(d.handle, gain, 0, "")); err != nil {
		return 0, err
	}
	err = d.check("read the gain", d.api.Gain(d.handle, 0, "", &reached))
	return reached, err
}

func (d *usrp) prepare(driver.Config) error {
	reach, result := d.api.span(func(r uintptr) status { return d.api.Rx.Centres(d.handle, 0, r) })
	if err := d.check("read the range of frequencies", result); err != nil {
		return err
	}
	d.info.Tuning = driver.Ranges{reach}
	return d.openStream("a stream", &d.rx, &d.api.Rx, d.api.Metadata, "sc16")
}

func (d *usrp) openStream(what string, s *stream, w *way, metadata class, hostFormat string) error {
	if w.Streamer.Make(&s.streamer) != 0 || metadata.Make(&s.metadata) != 0 {
		return fmt.Errorf("cannot make %s: %q", what, text(d.api.LastError))
	}
	args := streamArgs{clib.CString(hostFormat), clib.CString("sc16"), clib.CString(""), new(uint), 1}
	if w.OpenStream(d.handle, &args, s.streamer) != 0 {
		return fmt.Errorf("cannot make %s: %q", what, lastError(w.StreamerError, s.streamer))
	}
	return nil
}

func (d *usrp) Info() driver.Info { return d.info }

func (d *usrp) Tune(hz float64) (float64, error) { return d.tune(&d.api.Rx, hz) }

func (d *usrp) tune(w *way, hz float64) (reached float64, err error) {
	request := tuneRequest{target: hz, rfPolicy: policyAuto, dspPolicy: policyAuto, args: clib.CString("")}
	if w.SetCentre(d.handle, &request, 0, new([5]float64)) != 0 || w.Centre(d.handle, 0, &reached) != 0 {
		return 0, fmt.Errorf("%q", lastError(d.api.Error, d.handle))
	}
	return reached, nil
}

func (d *usrp) Stream(ctx context.Context, sink driver.Sink) error {
	if d.api.Command(d.rx.streamer, &streamCommand{mode: startContinuous, now: true}) != 0 {
		return fmt.Errorf("the USRP does not start: %q", lastError(d.api.Rx.StreamerError, d.rx.streamer))
	}
	defer d.api.Command(d.rx.streamer, &streamCommand{mode: stopContinuous, now: true})
	samples, size := uint(driver.Samples(d.block, d.info.Rate)+1), uint(d.info.Format.Size())
	buffer := make([]byte, samples*size)
	first := &buffer[0]
	var received uint
	var outcome int32
	for ctx.Err() == nil {
		if d.api.Receive(d.rx.streamer, &first, samples, &d.rx.metadata, readSeconds, false, &received) != 0 {
			return fmt.Errorf("the USRP is gone: %q", lastError(d.api.Rx.StreamerError, d.rx.streamer))
		}
		if d.tx.streamer != 0 && received > 0 {
			d.stamp(sink)
		}
		sink.Deliver(buffer[:received*size])
		d.api.Outcome(d.rx.metadata, &outcome)
		switch outcome {
		case outcomeNone, outcomeTimeout:
		case outcomeOverflow, outcomeBadPacket:
			sink.Overflow()
		default:
			return fmt.Errorf("the USRP's stream broke (error %#x)", outcome)
		}
	}
	return ctx.Err()
}

func (d *usrp) stamp(sink driver.Sink) {
	var has bool
	var seconds int64
	var fraction float64
	if d.api.HasTime(d.rx.metadata, &has) == 0 && has && d.api.Time(d.rx.metadata, &seconds, &fraction) == 0 {
		sink.Stamp(time.Duration(seconds)*time.Second + time.Duration(math.Round(fraction*1e9)))
	}
}

// Close abandons an unplugged B200: its destructor throws, which ends the process
// (github.com/EttusResearch/uhd/issues/803).
func (d *usrp) Close() {
	if d.isUnplugged() {
		d.opener.abandoned.Store(true)
		return
	}
	d.api.Event.release(&d.tx.metadata)
	d.api.Tx.Streamer.release(&d.tx.streamer)
	d.api.Metadata.release(&d.rx.metadata)
	d.api.Rx.Streamer.release(&d.rx.streamer)
	d.api.Free(&d.handle)
}
