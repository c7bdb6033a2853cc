// Package driver is the contract between package hw and each kind of radio. A driver opens, tunes and
// streams; buffering, recovery and advice are done once, above it.
package driver

import (
	"context"
	"errors"
	"fmt"
	"time"

	"vbs-ms/dsp"
)

// DefaultRate is the highest at which an RTL-SDR loses no samples.
const DefaultRate = 2.4e6

// Block is about how much a driver gathers before it delivers.
const Block = 10 * time.Millisecond

// DuplexBlock takes the place of Block in a Sender, whose bursts answer what it has just received.
const DuplexBlock = 2 * time.Millisecond

// A Config is what the user asked of a radio. Zero fields ask for the default.
type Config struct {
	Rate                 float64  // samples per second
	Gain                 *float64 // dB
	PPM                  float64  // how fast the crystal runs
	BiasTee              bool
	Antenna, ClockSource string

	Transmit     bool     // the Device must be a Sender; otherwise its transmitter is left alone
	TransmitGain *float64 // dB
}

// An Opener opens a device and applies the Config. It leaves tuning to the caller.
type Opener func(context.Context, Config) (Device, error)

// A Device is an open radio. Tune and SetGain may be called, one at a time, while Stream runs; Close is called
// when none does.
type Device interface {
	Info() Info
	// Tune returns the frequency that the device says it has reached.
	Tune(hz float64) (float64, error)
	// SetGain takes a gain within Info.Gains, and returns the step that it has reached. Info does not change.
	SetGain(gain float64) (float64, error)
	// Stream feeds the sink until the device fails or the context ends.
	Stream(context.Context, Sink) error
	Close()
}

// SetUp takes a device through the steps, and closes it if one fails.
func SetUp(d Device, c Config, steps ...func(Config) error) (Device, error) {
	for _, step := range steps {
		if err := step(c); err != nil {
			d.Close()
			return nil, err
		}
	}
	return d, nil
}

// A Sink takes a device's samples, and never blocks.
type Sink interface {
	// Deliver copies whole samples.
	Deliver(samples []byte)
	// Stamp tells what the device's clock showed at the first sample of the next Deliver.
	Stamp(at time.Duration)
	// Overflow tells that the device lost samples.
	Overflow()
}

// Info describes an open Device.
type Info struct {
	Remote bool // a server has described it, and does not tell whether tuning works

	Model     string // for messages: "the R820T tuner"
	Rate      float64
	Format    dsp.Format
	FullScale float64 // the size of I or Q at which the converter clips
	Tuning    Ranges  // Hz; empty if not known
	Gain      float64 // dB, when opened
	Gains     Range
	PPM       float64 // the part of Config.PPM that the device corrects

	Stale  time.Duration // of samples at the start of the stream, which predate the settings
	Settle time.Duration // from the return of Tune until the device surely samples the new frequency
	Queue  time.Duration // the most that can wait between the converter and the Sink

	SendTuning Ranges  // of a Sender, in Hz; empty if not known
	SendGain   float64 // dB

	Notes []string
}

// A Found is a device that enumeration came upon.
type Found struct {
	Args        string // what follows the colon in its name
	Description string
}

// ErrUsage is matched by errors that only another command line can cure.
var ErrUsage = errors.New("missing setting")

// ErrNeedsRestart is matched by the error of an Opener that will never succeed again in this process.
var ErrNeedsRestart = errors.New("the program must be started again")

// Usagef returns an error that matches ErrUsage and has only the given text.
func Usagef(format string, args ...any) error {
	return Errorf(ErrUsage, format, args...)
}

// Errorf is fmt.Errorf for an error that also matches kind, without its text.
func Errorf(kind error, format string, args ...any) error {
	return kindError{fmt.Errorf(format, args...), kind}
}

type kindError struct {
	error
	kind error
}

func (e kindError) Unwrap() []error { return []error{e.kind, e.error} }

// Samples returns how many samples pass in d.
func Samples(d time.Duration, rate float64) int { return int(d.Seconds() * rate) }

// Length returns how long n samples last.
func Length(n int, rate float64) time.Duration {
	return time.Duration(float64(n) / rate * float64(time.Second))
}
