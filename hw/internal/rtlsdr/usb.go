package rtlsdr

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/ebitengine/purego"

	"vbs-ms/hw/internal/driver"
)

const (
	transferUnit = 16384 // bytes, as rtl-sdr.h advises
	transfers    = 32
	usbSettle    = 20 * time.Millisecond
	firstCentre  = 900e6 // Hz
)

// USB returns the Opener for the dongle with the given index or serial, or for the first.
func USB(which string) (driver.Opener, error) {
	if strings.HasPrefix(which, "//") {
		return nil, driver.Usagef("write rtlsdr:INDEX or rtlsdr:SERIAL; a dongle on the network is rtl_tcp://HOST")
	}
	return func(_ context.Context, c driver.Config) (driver.Device, error) { return openUSB(which, c) }, nil
}

type dongle struct {
	api          api
	handle       uintptr
	tuner        tuner
	sink         driver.Sink
	deliveries   atomic.Int64
	info         driver.Info
	transferSize int
	biasTee      bool
}

func openUSB(which string, c driver.Config) (driver.Device, error) {
	if err := check(c); err != nil {
		return nil, err
	}
	d := &dongle{biasTee: c.BiasTee}
	if err := library.Load(&d.api); err != nil {
		return nil, err
	}
	labels := d.api.labels()
	index, err := find(labels, which)
	if err != nil {
		return nil, err
	}
	if code := d.api.Open(&d.handle, uint32(index)); code != 0 {
		return nil, explainOpen(code)
	}
	if d.handle == 0 { // Debian's library reports success when it cannot detach the kernel's driver
		return nil, explainOpen(usbBusy)
	}
	return driver.SetUp(d, c, func(c driver.Config) error { return d.setUp(c, labels[index]) })
}

// checkTuner refuses a dongle that would stream nothing but noise.
func (d *dongle) checkTuner(l label) error {
	const upgrade = "install rtl-sdr 2.0.1 or later, or RTL-SDR Blog's own build, and name it in VBS_LIBRTLSDR if the old one stays"
	kind := d.api.Tuner(d.handle)
	if kind == 0 {
		return errors.New("librtlsdr finds no tuner that it knows in the dongle: replug it, or " + upgrade)
	}
	// The library has no version number. But one that does not know the V4 takes its tuner to have the
	// usual crystal of an R828D, 16 MHz, where it shares the RTL2832U's.
	var chip, tuner uint32
	if kind == r828d && l.maker == "RTLSDRBlog" && l.product == "Blog V4" &&
		d.api.Crystals(d.handle, &chip, &tuner) == 0 && tuner != chip {
		return errors.New("this librtlsdr is too old for an RTL-SDR Blog V4, and would mistune it: " + upgrade)
	}
	return nil
}

func (d *dongle) setUp(c driver.Config, l label) (err error) {
	if err := d.checkTuner(l); err != nil {
		return err
	}
	t := tunerOf(d.api.Tuner(d.handle))
	if n := d.api.Gains(d.handle, nil); n > 0 {
		t.gains = make([]int32, n)
		d.api.Gains(d.handle, &t.gains[0])
	}
	d.info, err = t.plan(c)
	if err != nil {
		return err
	}
	d.tuner = t
	if l.maker == "RTLSDRBlog" && l.product == "Blog V4L" { // nothing shows whether the library knows it
		d.info.Notes = append(d.info.Notes, "an RTL-SDR Blog V4 Lite needs rtl-sdr 2.0.3 or later, or RTL-SDR Blog's own build: "+
			"an older librtlsdr mistunes it, and no cell is found")
	}
	units := math.Round(2 * driver.Block.Seconds() * d.info.Rate / transferUnit)
	d.transferSize = transferUnit * max(1, int(units))
	d.info.Stale, d.info.Settle = usbSettle, usbSettle
	d.info.Queue = driver.Length((transfers+1)*d.transferSize/2, d.info.Rate)

	must := func(what string, code int32) {
		if code != 0 && err == nil {
			err = fmt.Errorf("cannot set the %s (error %d): replug the dongle, without a hub", what, code)
		}
	}
	// Setting the rate tunes again, which without a frequency makes an R820T complain "PLL not locked!".
	centre, _ := t.reach.Around(firstCentre)
	d.api.SetCentre(d.handle, uint32(centre))
	must("sample rate", d.api.SetRate(d.handle, uint32(d.info.Rate)))
	if d.info.PPM != 0 { // the library refuses the value that it already has
		must("frequency correction", d.api.SetPPM(d.handle, int32(d.info.PPM)))
	}
	must("digital gain", d.api.SetAGC(d.handle, 0))
	must("gain mode", d.api.SetManual(d.handle, 1))
	must("gain", d.api.SetGain(d.handle, tenths(d.info.Gain)))
	must("bias tee", d.api.SetBiasTee(d.handle, bit(c.BiasTee)))
	return err
}

func (d *dongle) Info() driver.Info { return d.info }

func (d *dongle) Tune(hz float64) (float64, error) {
	if code := d.api.SetCentre(d.handle, uint32(math.Round(hz))); code != 0 {
		return 0, fmt.Errorf("error %d of librtlsdr", code)
	}
	return hz, nil
}

func (d *dongle) SetGain(dB float64) (float64, error) {
	dB = d.tuner.nearestGain(dB)
	if code := d.api.SetGain(d.handle, tenths(dB)); code != 0 {
		return 0, fmt.Errorf("cannot set the gain (error %d of librtlsdr)", code)
	}
	return dB, nil
}

// streaming holds each dongle that streams, by its handle. All share one callback,
// since callbacks are few and cannot be freed.
var streaming sync.Map

var callback = sync.OnceValue(func() uintptr {
	// Windows wants a result from every callback.
	return purego.NewCallback(func(samples *byte, size uint32, handle uintptr) uintptr {
		if found, ok := streaming.Load(handle); ok {
			d := found.(*dongle)
			d.deliveries.Add(1)
			d.sink.Deliver(unsafe.Slice(samples, size&^1))
		}
		return 0
	})
})

func (d *dongle) Stream(ctx context.Context, sink driver.Sink) error {
	if code := d.api.ResetBuffer(d.handle); code != 0 {
		return fmt.Errorf("the dongle does not start (error %d)", code)
	}
	d.sink = sink
	streaming.Store(d.handle, d)
	defer streaming.Delete(d.handle)
	ended := make(chan int32)
	go func() { ended <- d.api.ReadAsync(d.handle, callback(), d.handle, transfers, uint32(d.transferSize)) }()
	select {
	case <-ended:
		cure := "check its plug and its power"
		// The library ends in the same way, after a transfer or a few, when the rest of them are refused.
		if d.deliveries.Load() < transfers/4 && runtime.GOOS == "linux" {
			cure += "; since it stopped at once, also raise /sys/module/usbcore/parameters/usbfs_memory_mb, or close other radios"
		}
		return errors.New("the dongle is gone: " + cure)
	case <-ctx.Done():
	}
	// Cancelling fails until the reading has begun.
	for d.api.CancelAsync(d.handle) != 0 {
		select {
		case <-ended:
			return ctx.Err()
		case <-time.After(driver.Block):
		}
	}
	<-ended
	return ctx.Err()
}

func (d *dongle) Close() {
	if d.biasTee {
		d.api.SetBiasTee(d.handle, 0)
	}
	d.api.Close(d.handle)
}
