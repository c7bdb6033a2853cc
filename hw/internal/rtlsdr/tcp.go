package rtlsdr

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"vbs-ms/hw/internal/driver"
)

// A command of rtl_tcp is one of these bytes and a big-endian 32-bit value. None is answered.
const (
	setFrequency  = 0x01
	setRate       = 0x02
	setManualGain = 0x03
	setGain       = 0x04
	setPPM        = 0x05
	setDigitalAGC = 0x08
	setBiasTee    = 0x0e
)

const (
	defaultPort  = "1234"
	answerWithin = 3 * time.Second
	sendWithin   = 100 * time.Millisecond
	// gatherFor is how long samples gather before they are read. Waking for each packet costs more than the receiver does.
	gatherFor = 25 * time.Millisecond

	// The server streams from the moment that it accepts, by default at 2.048 MS/s, while it works
	// through the commands. Each takes dozens of USB transfers.
	serverRate  = 2.048e6
	serverSetUp = 300 * time.Millisecond
	serverTune  = 120 * time.Millisecond
	serverQueue = 500 * 131072 // samples
)

// TCP returns the Opener for the rtl_tcp server at "//HOST[:PORT]".
func TCP(args string) (driver.Opener, error) {
	address, ok := parseAddress(args)
	if !ok {
		return nil, driver.Usagef("write rtl_tcp://HOST or rtl_tcp://HOST:PORT, with an IPv6 address in brackets")
	}
	return func(ctx context.Context, c driver.Config) (driver.Device, error) { return dial(ctx, address, c) }, nil
}

func parseAddress(args string) (address string, ok bool) {
	u, err := url.Parse(strings.TrimSuffix(args, "/"))
	if err != nil || u.Hostname() == "" || *u != (url.URL{Host: u.Host}) {
		return "", false
	}
	if host := u.Hostname(); strings.ContainsAny(host, "[]") || strings.Contains(host, ":") && u.Host[0] != '[' {
		return "", false
	}
	port := cmp.Or(u.Port(), defaultPort)
	n, err := strconv.ParseUint(port, 10, 16)
	return net.JoinHostPort(u.Hostname(), port), err == nil && n != 0
}

type client struct {
	conn    net.Conn
	tuner   tuner
	info    driver.Info
	biasTee bool
}

func dial(ctx context.Context, address string, c driver.Config) (driver.Device, error) {
	if err := check(c); err != nil {
		return nil, err
	}
	dialer := net.Dialer{Timeout: answerWithin}
	conn, err := dialer.DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot connect (%w): start rtl_tcp there; it needs -a ADDRESS to serve other machines", err)
	}
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	d := &client{conn: conn}
	return driver.SetUp(d, c, d.setUp)
}

func (d *client) setUp(c driver.Config) error {
	connected := time.Now()
	kind, err := d.readGreeting()
	if err != nil {
		return err
	}
	roundTrip := min(time.Since(connected), time.Second)
	d.tuner = tunerOf(kind)
	d.info, err = d.tuner.plan(c)
	if err != nil {
		return err
	}
	// Below the server's rate, its first samples stand for more than their share of time.
	d.info.Stale = time.Duration(float64(serverSetUp)*max(1, serverRate/d.info.Rate/2)) + min(roundTrip, serverSetUp)
	d.info.Remote = true
	d.info.Settle = serverTune + roundTrip
	d.info.Queue = driver.Length(serverQueue, d.info.Rate)

	commands := command(nil, setRate, uint32(d.info.Rate))
	if c.PPM != 0 { // otherwise the server's own -P holds
		commands = command(commands, setPPM, uint32(int32(d.info.PPM)))
	}
	commands = command(commands, setDigitalAGC, 0)
	commands = command(commands, setManualGain, 1)
	commands = command(commands, setGain, uint32(tenths(d.info.Gain)))
	d.biasTee = c.BiasTee
	return d.send(command(commands, setBiasTee, uint32(bit(c.BiasTee))))
}

// readGreeting reads "RTL0", the kind of tuner and its number of gains.
func (d *client) readGreeting() (tuner uint32, err error) {
	var greeting [12]byte
	_ = d.conn.SetReadDeadline(time.Now().Add(answerWithin))
	n, err := io.ReadFull(d.conn, greeting[:])
	_ = d.conn.SetReadDeadline(time.Time{})
	switch {
	case string(greeting[:min(n, 4)]) != "RTL0"[:min(n, 4)]:
		return 0, fmt.Errorf("the server is not rtl_tcp: it began with %q; check the port", greeting[:n])
	case errors.Is(err, os.ErrDeadlineExceeded):
		return 0, errors.New("the server says nothing: rtl_tcp serves one client at a time, so close the other, or check the port")
	case err != nil:
		return 0, fmt.Errorf("the server hung up before its greeting (%w): see what rtl_tcp printed", err)
	}
	return binary.BigEndian.Uint32(greeting[4:]), nil
}

func command(dst []byte, code byte, value uint32) []byte {
	return binary.BigEndian.AppendUint32(append(dst, code), value)
}

func (d *client) send(commands []byte) error {
	_ = d.conn.SetWriteDeadline(time.Now().Add(sendWithin))
	_, err := d.conn.Write(commands)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		d.conn.Close() // half a command may have gone out
	}
	return err
}

func (d *client) Info() driver.Info { return d.info }

func (d *client) Tune(hz float64) (float64, error) {
	return hz, d.send(command(nil, setFrequency, uint32(math.Round(hz))))
}

func (d *client) SetGain(dB float64) (float64, error) {
	dB = d.tuner.nearestGain(dB)
	return dB, d.send(command(nil, setGain, uint32(tenths(dB))))
}

func (d *client) Stream(ctx context.Context, sink driver.Sink) error {
	defer context.AfterFunc(ctx, func() { _ = d.conn.SetReadDeadline(time.Now()) })()
	batch := driver.Samples(gatherFor, d.info.Rate) * d.info.Format.Size()
	setLowWater(d.conn, batch)
	buffer := make([]byte, 2*batch)
	held := 0 // an I that waits for its Q
	for ctx.Err() == nil {
		_ = d.conn.SetReadDeadline(time.Now().Add(gatherFor * 3 / 2)) // for what falls short of a batch
		n, err := d.conn.Read(buffer[held:])
		n += held
		held = n % 2
		sink.Deliver(buffer[:n-held])
		copy(buffer, buffer[n-held:n])
		if errors.Is(err, io.EOF) {
			return errors.New("the server closed the connection")
		}
		if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
			return fmt.Errorf("the connection broke (%w)", err)
		}
	}
	return ctx.Err()
}

func (d *client) Close() {
	if d.biasTee && d.send(command(nil, setBiasTee, 0)) == nil {
		// Closing with samples unread resets the connection, which could overtake the command.
		_ = d.conn.SetReadDeadline(time.Now().Add(d.info.Settle))
		_, _ = io.Copy(io.Discard, d.conn)
	}
	d.conn.Close()
}
