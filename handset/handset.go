package handset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"vbs-ms/bcc"
	"vbs-ms/dsp"
	"vbs-ms/hw"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/layer1/workers"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/ms/sim"
	"vbs-ms/internal/session/pump"
	"vbs-ms/internal/speech"
)

var (
	// ErrNoCell is wrapped in the error for samples that have ended without a GSM cell being found.
	ErrNoCell = errors.New("no GSM cell was found")
	// ErrClosed is the error for samples or a command that come after the handset's stream has ended.
	ErrClosed = errors.New("the handset's stream of samples has ended")
)

// A Config says which calls are wanted, and who is told. Without Groups and SIM, every broadcast call is wanted.
type Config struct {
	// Handler is called for each event, one at a time and in order, and only during Run, Write or Close.
	// The handset waits for it, so with a radio it must keep up with real time. It may be nil.
	Handler func(Event)

	// Groups are wanted beside the SIM's. A call belongs to a group if its reference ends in the group's ID.
	Groups []bcc.GroupID
	// SIM is the name of a SIM file, such as "vbs-ms sim" makes, or empty. It gives the subscriber's groups and
	// the keys of ciphered calls. New reads it, and it is never written.
	SIM string
	// VGCS adds group calls to the broadcast calls that are wanted when there are no groups.
	VGCS bool
	// All joins every wanted call of every cell at once. Without it one call is heard at a time, chosen by priority.
	All bool
}

// A Handset receives one stream of samples, from either Run or Writer. For another stream, make another Handset.
// Handsets share nothing, so several may run at once.
type Handset struct {
	config     Config
	card       *sim.Card // nil without a SIM
	simWarning string

	// These are set by start, and belong to the goroutine that feeds the samples.
	ms       *ms.Handset
	settings hw.Settings
	clock    *pump.Clock
	stopPool func()
	speech   Speech // reused for every frame
	pcm      speech.PCM

	mutex          sync.Mutex // guards what follows
	started, ended bool
	commands       []command.Command
}

// New returns a Handset that is ready for its samples. It fails for a malformed group ID or an unusable SIM file.
func New(config Config) (*Handset, error) {
	config.Groups = slices.Clone(config.Groups)
	for i, group := range config.Groups {
		var err error
		if config.Groups[i], err = bcc.ParseGroupID(string(group)); err != nil {
			return nil, fmt.Errorf("Config.Groups[%d]: %w", i, err)
		}
	}
	if config.Handler == nil {
		config.Handler = func(Event) {}
	}
	h := &Handset{config: config, clock: new(pump.Clock)}
	if config.SIM != "" {
		var err error
		if h.card, h.simWarning, err = sim.Load(config.SIM); err != nil {
			return nil, fmt.Errorf("reading the SIM: %w", err)
		}
	}
	return h, nil
}

// Command gives the handset one line of the language of "vbs-ms listen --commands":
//
//	join [REFERENCE]      move to a notified call, whatever its priority
//	deselect [REFERENCE]  leave a call, and ignore its notifications
//	reselect [REFERENCE]  undo deselect
//	activate GROUP        switch a group of the SIM on
//	deactivate GROUP      switch it off
//
// A line that begins with a time, as "4.5 deselect" does, waits for that second of the samples, and so has the same
// effect on every run. Any other is carried out before the next samples are taken in.
//
// Command may be called from any goroutine, from the Handler, and before the first samples. It does not wait. It fails
// for a line that is malformed, and with [ErrClosed]. A command that cannot be carried out gives an [Ignored] event.
func (h *Handset) Command(line string) error {
	c, err := command.Parse(line)
	if err != nil {
		return err
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.ended {
		return ErrClosed
	}
	h.commands = append(h.commands, c)
	return nil
}

// runCommands passes on the commands that wait. It does so without the lock, since the Handler may give more.
func (h *Handset) runCommands() {
	h.mutex.Lock()
	commands := h.commands
	h.commands = nil
	h.mutex.Unlock()
	for _, c := range commands {
		h.ms.Command(c)
	}
}

// start builds the receiver for settings that have been checked. The store may be nil. If it succeeds, stop must be called.
func (h *Handset) start(config ms.Config, s hw.Settings, store hw.Stored, sink func(event.Event)) (err error) {
	h.mutex.Lock()
	again := h.started
	h.started = true
	h.mutex.Unlock()
	if again {
		return errors.New("a Handset takes one stream of samples, and this one has had its stream")
	}

	pool := workers.New()
	config.Workers, h.stopPool, h.settings = pool, pool.Close, s
	config.Card = cmp.Or(h.card, config.Card)
	config.Groups, config.GroupCalls, config.All = h.config.Groups, h.config.VGCS, h.config.All
	if h.ms, err = ms.New(pump.Configure(config, s, store), sink); err != nil {
		h.stop()
	}
	return err
}

func checkSettings(s hw.Settings) error {
	if s.Format < dsp.CU8 || s.Format > dsp.CF64 {
		return errors.New("the settings name no sample format, such as dsp.CU8")
	}
	for _, hz := range []float64{s.Centre, s.Wanted} {
		if hz < 0 || math.IsNaN(hz) || math.IsInf(hz, 0) {
			return fmt.Errorf("%g Hz is no frequency: give 0 if it is unknown", hz)
		}
	}
	return phy.CheckRate(s.Rate)
}

// warnOfSIM tells once what New had to say of the SIM file.
func (h *Handset) warnOfSIM() {
	if h.simWarning != "" {
		h.warn(h.simWarning)
		h.simWarning = ""
	}
}

// stop refuses further commands, and ends the goroutines.
func (h *Handset) stop() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.ended = true
	h.stopPool()
}

// noCell returns the error for a stream that has ended without a cell, or nil.
func (h *Handset) noCell() error {
	if h.ms.Progress() != event.NoCell {
		return nil
	}
	return fmt.Errorf("%w in %.2f s of samples, read as %v at %.10g MS/s", ErrNoCell, h.ms.Seconds(), h.settings.Format, h.settings.Rate/1e6)
}
