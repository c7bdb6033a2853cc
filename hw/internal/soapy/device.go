package soapy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"
	"unsafe"

	"vbs-ms/dsp"
	"vbs-ms/hw/internal/driver"
	"vbs-ms/internal/support/clib"
)

const (
	settle     = 50 * time.Millisecond // generous: any hardware may be behind a module
	readWithin = 100 * time.Millisecond
	stampSlack = 8 // samples, for rounding
)

// biasTeeKeys are the settings by which modules switch the power on their receiving port.
// The last is HackRF's, whose one port both sends and receives.
var biasTeeKeys = []string{"biastee", "biastee_rx", "biasT_ctrl", "bias_tx"}

// A device is the first channel of a radio.
type device struct {
	api            api
	keys           map[string]string // the user's arguments
	handle, stream uintptr
	sender         uintptr // the stream that transmits, if it is to
	sending        bool    // that has started
	profile        profile
	info           driver.Info
	biasTee        string // the setting that was turned on
	block          time.Duration

	setting sync.Mutex // guards gain, and is held while that is set
	gain    float64
}

func open(args string, keys map[string]string, c driver.Config) (driver.Device, error) {
	d := &device{keys: keys, block: driver.Block}
	args, err := d.api.locate(args, keys)
	if err != nil {
		return nil, err
	}
	if err := d.api.try("open the radio", func() { d.handle = d.api.Make(args) }); err != nil {
		cure := "plug it in, close other programs that use it, and " + installModule
		if keys["driver"] == "plutosdr" { // its module searches only once, and an address on USB is not given twice
			cure += "; a Pluto that was plugged in anew is found only when the command is started again"
		}
		return nil, fmt.Errorf("%w; %s", err, cure)
	}
	d.profile = profiles[strings.ToLower(d.api.driverKey(d.handle))]
	d.info = driver.Info{Model: "the radio", Stale: settle, Settle: settle, Queue: time.Second}
	if c.Transmit {
		d.block = driver.DuplexBlock
		return driver.SetUp(d, c, d.checkReceiver, d.checkSender, d.setSendGain, d.setClock, d.setAntenna, d.setRate,
			d.setSendRate, d.setFirstGain, d.setBiasTee, d.prepare, d.prepareSender)
	}
	return driver.SetUp(d, c, d.checkReceiver, d.setClock, d.setAntenna, d.setRate, d.setFirstGain, d.setBiasTee, d.prepare)
}

func (d *device) checkReceiver(driver.Config) error {
	if d.api.Channels(d.handle, rx) == 0 {
		return errors.New("the device cannot receive: choose another")
	}
	d.info.Tuning = d.api.ranges(d.api.Centres, d.handle, rx)
	return nil
}

// choose sets the antenna or the clock source, if one was asked for.
func (d *device) choose(flag, asked string, list func(n *uint) **byte, set func(name string)) error {
	if asked == "" {
		return nil
	}
	name, err := driver.ChooseName(flag, asked, d.api.strings(list))
	if err != nil {
		return err
	}
	return d.api.try("set "+flag, func() { set(name) })
}

func (d *device) setClock(c driver.Config) error {
	return d.choose("--clock", c.ClockSource,
		func(n *uint) **byte { return d.api.Clocks(d.handle, n) },
		func(name string) { d.api.SetClock(d.handle, name) })
}

func (d *device) setAntenna(c driver.Config) error {
	return d.choose("--antenna", c.Antenna,
		func(n *uint) **byte { return d.api.Antennas(d.handle, rx, 0, n) },
		func(name string) { d.api.SetAntenna(d.handle, rx, 0, name) })
}

func (d *device) set(what string, set setter, way int32, v float64) error {
	return d.api.try("set the "+what, func() { set(d.handle, way, 0, v) })
}

// setRate keeps to the rates that are listed, since some modules echo any other without having it.
func (d *device) setRate(c driver.Config) error {
	rates := d.api.ranges(d.api.Rates, d.handle, rx)
	if err := driver.CheckRate(c.Rate, rates); err != nil {
		return err
	}
	_, rate := rates.Around(cmp.Or(c.Rate, d.profile.rate, driver.DefaultRate))
	if err := d.set("sample rate", d.api.SetRate, rx, rate); err != nil {
		return driver.Usagef("%v; try another --rate", err)
	}
	d.info.Rate = d.api.Rate(d.handle, rx, 0)
	if widths := d.api.ranges(d.api.Bandwidths, d.handle, rx); len(widths) > 0 {
		// What passes a filter that is wider than the rate folds onto other carriers.
		width, _ := widths.Around(cmp.Or(d.profile.filter, 1) * d.info.Rate)
		return d.set("bandwidth", d.api.SetBandwidth, rx, width)
	}
	return nil
}

func (d *device) setFirstGain(c driver.Config) error {
	d.info.Gains = d.api.Gains(d.handle, rx, 0).ends()
	if c.Gain == nil && d.profile.gain != 0 {
		c.Gain = &d.profile.gain
	}
	gain, err := driver.ChooseGain(c.Gain, d.info.Gains)
	if err != nil {
		return err
	}
	if d.api.HasAGC(d.handle, rx, 0) {
		if err := d.api.try("turn automatic gain off", func() { d.api.SetAGC(d.handle, rx, 0, false) }); err != nil {
			return err
		}
	}
	d.info.Gain, err = d.SetGain(gain)
	return err
}

func (d *device) SetGain(gain float64) (float64, error) {
	d.setting.Lock()
	defer d.setting.Unlock()
	reached, err := d.applyGain(gain)
	if err == nil {
		d.gain = gain
	}
	return reached, err
}

// repeatGain is for a stream that has started: SoapyHackRF switches the amplifier only then.
func (d *device) repeatGain() error {
	d.setting.Lock()
	defer d.setting.Unlock()
	_, err := d.applyGain(d.gain)
	return err
}

// applyGain does not read the gain back: modules sum their stages in ways that their setGain does not undo.
func (d *device) applyGain(gain float64) (float64, error) {
	if d.profile.stages == nil {
		return gain, d.set("gain", d.api.SetGain, rx, gain)
	}
	stages, reached := d.profile.stages(gain, d.info.Gains, func(name string) driver.Range {
		return d.api.StageRange(d.handle, rx, 0, name).ends()
	})
	for _, s := range stages {
		if err := d.api.try("set the gain", func() { d.api.SetStage(d.handle, rx, 0, s.name, s.value) }); err != nil {
			return 0, err
		}
	}
	return reached, nil
}

func (d *device) setBiasTee(c driver.Config) error {
	settings := d.api.settingKeys(d.handle)
	for _, key := range biasTeeKeys {
		if !slices.Contains(settings, key) {
			continue
		}
		if !c.BiasTee {
			if d.keys[key] == "" { // otherwise the arguments have decided
				// This may fail: a bladeRF x40 or x115 lists the setting, but has no bias tee.
				d.api.WriteSetting(d.handle, key, "false")
			}
			return nil
		}
		if err := d.api.try("switch the bias tee on", func() { d.api.WriteSetting(d.handle, key, "true") }); err != nil {
			return driver.Usagef("%v; leave out --bias-tee", err)
		}
		d.biasTee = key
		return nil
	}
	if c.BiasTee {
		return driver.Usagef("has no bias tee that SoapySDR can switch: leave out --bias-tee")
	}
	return nil
}

func (d *device) prepare(driver.Config) error {
	d.chooseFormat()
	return d.api.try("make a stream", func() {
		d.stream = d.api.OpenStream(d.handle, rx, strings.ToUpper(d.info.Format.String()), new(uint), 1, new(kwargs))
	})
}

// chooseFormat takes the native format if it is whole numbers that dsp reads, else cs16, else cf32.
func (d *device) chooseFormat() {
	var fullScale float64
	name := d.api.NativeFormat(d.handle, rx, 0, &fullScale)
	defer d.api.Free(unsafe.Pointer(name))
	offered := d.api.strings(func(n *uint) **byte { return d.api.Formats(d.handle, rx, 0, n) })
	switch native, _ := dsp.ParseFormat(clib.String(name)); {
	case native == dsp.CU8 || native == dsp.CS8:
		d.info.Format, d.info.FullScale = native, 128
	case native == dsp.CS16 && fullScale > 1:
		d.info.Format, d.info.FullScale = native, fullScale
	case slices.Contains(offered, "CS16"):
		d.info.Format, d.info.FullScale = dsp.CS16, math.MaxInt16
	default:
		d.info.Format, d.info.FullScale = dsp.CF32, 1
	}
}

func (d *device) Info() driver.Info { return d.info }

func (d *device) Tune(hz float64) (float64, error) { return d.tune(rx, hz) }

func (d *device) tune(way int32, hz float64) (float64, error) {
	if err := d.api.try("tune", func() { d.api.SetCentre(d.handle, way, 0, hz, new(kwargs)) }); err != nil {
		return 0, err
	}
	return d.api.Centre(d.handle, way, 0), nil
}

// Stream starts the transmitter only now that both directions are tuned, since a LimeSDR calibrates them when
// its first stream starts. It does so before the receiver, so that it cannot disturb the clock.
func (d *device) Stream(ctx context.Context, sink driver.Sink) error {
	if d.sender != 0 {
		if code := d.api.Activate(d.handle, d.sender, 0, 0, 0); code != 0 {
			return fmt.Errorf("the transmitter does not start (%s)", d.api.Explain(code))
		}
		d.sending = true
	}
	if code := d.api.Activate(d.handle, d.stream, 0, 0, 0); code != 0 {
		return fmt.Errorf("the radio does not start (%s)", d.api.Explain(code))
	}
	defer d.api.Deactivate(d.handle, d.stream, 0, 0)
	if err := d.repeatGain(); err != nil {
		return err
	}
	samples, size := driver.Samples(d.block, d.info.Rate)+1, d.info.Format.Size()
	buffer := make([]byte, samples*size)
	first := &buffer[0]
	var flags int32
	var ns int64
	var due time.Duration // the time stamp that the next samples should have; zero if not known
	for ctx.Err() == nil {
		flags = 0
		switch n := d.api.Read(d.handle, d.stream, &first, uint(samples), &flags, &ns, int(readWithin.Microseconds())); {
		case n > 0:
			if flags&flagTime != 0 {
				// A LimeSDR tells of lost samples only by a jump in its time stamps.
				if due != 0 && time.Duration(ns)-due > driver.Length(stampSlack, d.info.Rate) {
					sink.Overflow()
				}
				due = time.Duration(ns) + driver.Length(int(n), d.info.Rate)
				sink.Stamp(time.Duration(ns))
			} else {
				due = 0
			}
			sink.Deliver(buffer[:int(n)*size])
		case n == codeOverflow || n == codeCorruption:
			due = 0
			sink.Overflow()
		case n == 0 || n == codeTimeout:
			time.Sleep(time.Millisecond) // not every module waits as it should
		default:
			return fmt.Errorf("the radio is gone (%s)", d.api.Explain(n))
		}
	}
	return ctx.Err()
}

func (d *device) Close() {
	if d.sending {
		d.api.Deactivate(d.handle, d.sender, 0, 0)
	}
	if d.sender != 0 {
		d.api.CloseStream(d.handle, d.sender)
	}
	if d.biasTee != "" {
		d.api.WriteSetting(d.handle, d.biasTee, "false")
	}
	if d.stream != 0 {
		d.api.CloseStream(d.handle, d.stream)
	}
	d.api.Unmake(d.handle)
}
