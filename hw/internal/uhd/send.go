package uhd

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"vbs-ms/hw/internal/driver"
)

// sendingPort is the one socket by which a USRP transmits.
const sendingPort = "TX/RX"

func (d *usrp) checkSender(c driver.Config) error {
	var channels uint
	if err := d.check("count the transmitters", d.api.TxChannels(d.handle, &channels)); err != nil {
		return err
	}
	if channels == 0 {
		return driver.Usagef("this USRP has no transmitter: leave out --transmit")
	}
	if strings.EqualFold(c.Antenna, sendingPort) {
		return driver.Usagef("transmits on %s, and cannot receive there meanwhile: give --antenna RX2", sendingPort)
	}
	reach, result := d.api.span(func(r uintptr) status { return d.api.Tx.Centres(d.handle, 0, r) })
	d.info.SendTuning = driver.Ranges{reach}
	return d.check("read the transmitter's range of frequencies", result)
}

func (d *usrp) setSendGain(c driver.Config) (err error) {
	gains, result := d.api.span(func(r uintptr) status { return d.api.Tx.Gains(d.handle, "", 0, r) })
	if err := d.check("read the transmitter's range of gain", result); err != nil {
		return err
	}
	d.info.SendGain, err = driver.ChooseSendGain(c.TransmitGain, gains)
	if err != nil {
		return err
	}
	return d.check("set the transmitter's gain", d.api.Tx.SetGain(d.handle, d.info.SendGain, 0, ""))
}

func (d *usrp) setSendRate(driver.Config) error {
	if err := d.check("set the transmitter's rate", d.api.Tx.SetRate(d.handle, d.info.Rate, 0)); err != nil {
		return err
	}
	var rate float64
	if err := d.check("read the transmitter's rate", d.api.Tx.Rate(d.handle, 0, &rate)); err != nil {
		return err
	}
	if err := driver.CheckSendRate(d.info.Rate, rate); err != nil {
		return err
	}
	return d.setBandwidth(&d.api.Tx, "transmitter's bandwidth", rate)
}

func (d *usrp) prepareSender(driver.Config) error {
	return d.openStream("a stream to transmit", &d.tx, &d.api.Tx, d.api.Event, "fc32")
}

func (d *usrp) TuneSender(hz float64) (float64, error) { return d.tune(&d.api.Tx, hz) }

func (d *usrp) Send(at time.Duration, samples []complex64) error {
	sent, err := d.send(true, at, &samples[0], uint(len(samples)))
	if err != nil || sent == uint(len(samples)) {
		return err
	}
	if sent > 0 { // a burst without an end would leave the transmitter on
		_, err = d.send(false, 0, &samples[0], 0)
	}
	return errors.Join(fmt.Errorf("the USRP took only %d of %d samples", sent, len(samples)), err)
}

// send passes on the end of a burst, which may be the whole of it.
func (d *usrp) send(whole bool, at time.Duration, first *complex64, n uint) (sent uint, err error) {
	var metadata uintptr
	if d.api.MakeTxMetadata(&metadata, whole, int64(at/time.Second), (at%time.Second).Seconds(), whole, true) != 0 {
		return 0, fmt.Errorf("%q", text(d.api.LastError))
	}
	defer d.api.FreeTxMetadata(&metadata)
	if d.api.Send(d.tx.streamer, &first, n, &metadata, driver.SendWithin.Seconds(), &sent) != 0 {
		return 0, fmt.Errorf("%q", lastError(d.api.Tx.StreamerError, d.tx.streamer))
	}
	return sent, nil
}

func (d *usrp) Report() driver.Report {
	var valid bool
	var code int32
	if d.api.NextEvent(d.tx.streamer, &d.tx.metadata, 0, &valid) != 0 || !valid || d.api.EventCode(d.tx.metadata, &code) != 0 {
		return driver.NoReport
	}
	switch code {
	case eventLate:
		return driver.Late
	case eventUnderflow, eventUnderflowInPacket, eventSequence, eventSequenceInBurst:
		return driver.Underflow
	}
	return driver.Harmless
}
