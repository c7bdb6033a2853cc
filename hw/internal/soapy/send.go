package soapy

import (
	"fmt"
	"time"

	"vbs-ms/hw/internal/driver"
)

func (d *device) checkSender(driver.Config) error {
	const cure = "leave out --transmit, or use a full-duplex radio with time stamps"
	switch {
	case d.api.Channels(d.handle, tx) == 0:
		return driver.Usagef("has no transmitter: %s", cure)
	case !d.api.FullDuplex(d.handle, tx, 0):
		return driver.Usagef("is half duplex, so it cannot transmit while it receives: %s", cure)
	case !d.api.HasTime(d.handle, ""):
		return driver.Usagef("has no hardware time, so it cannot transmit at a given moment: %s", cure)
	}
	d.info.SendTuning = d.api.ranges(d.api.Centres, d.handle, tx)
	return nil
}

func (d *device) setSendGain(c driver.Config) (err error) {
	d.info.SendGain, err = driver.ChooseSendGain(c.TransmitGain, d.api.Gains(d.handle, tx, 0).ends())
	if err != nil {
		return err
	}
	return d.set("transmitter's gain", d.api.SetGain, tx, d.info.SendGain)
}

func (d *device) setSendRate(driver.Config) error {
	if err := d.set("transmitter's rate", d.api.SetRate, tx, d.info.Rate); err != nil {
		return driver.Usagef("%v; try another --rate", err)
	}
	if err := driver.CheckSendRate(d.info.Rate, d.api.Rate(d.handle, tx, 0)); err != nil {
		return err
	}
	if widths := d.api.ranges(d.api.Bandwidths, d.handle, tx); len(widths) > 0 {
		_, width := widths.Around(d.info.Rate)
		return d.set("transmitter's bandwidth", d.api.SetBandwidth, tx, width)
	}
	return nil
}

func (d *device) prepareSender(driver.Config) error {
	return d.api.try("make a stream to transmit", func() {
		d.sender = d.api.OpenStream(d.handle, tx, "CF32", new(uint), 1, new(kwargs))
	})
}

func (d *device) TuneSender(hz float64) (float64, error) { return d.tune(tx, hz) }

// Send offers what is left until all is taken: a module heeds the end of a burst only with its last sample.
func (d *device) Send(at time.Duration, samples []complex64) error {
	n := d.write(&samples[0], len(samples), flagTime|flagEnd, at)
	sent := max(n, 0)
	for ; n > 0 && sent < len(samples); sent += max(n, 0) {
		n = d.write(&samples[sent], len(samples)-sent, flagEnd, 0)
	}
	if sent >= len(samples) {
		return nil
	}
	if sent > 0 { // a burst without an end would leave the transmitter on
		d.write(new(complex64), 1, flagEnd, 0)
	}
	if n == 0 {
		n = codeTimeout
	}
	return fmt.Errorf("the radio took only %d of %d samples (%s)", sent, len(samples), d.api.Explain(int32(n)))
}

func (d *device) write(first *complex64, n int, flags int32, at time.Duration) int {
	return int(d.api.Write(d.handle, d.sender, &first, uint(n), &flags, int64(at), int(driver.SendWithin.Microseconds())))
}

func (d *device) Report() driver.Report {
	switch d.api.Status(d.handle, d.sender, new(uint), new(int32), new(int64), 0) {
	case 0:
		return driver.Harmless
	case codeLate:
		return driver.Late
	case codeUnderflow, codeCorruption:
		return driver.Underflow
	}
	return driver.NoReport
}
