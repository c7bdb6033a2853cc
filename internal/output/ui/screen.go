// Package ui is the handset's face in a terminal. It reads the event stream and sends commands, and knows
// nothing else of the handset. docs/listening.md describes it.
package ui

import (
	"io"
	"os"
	"slices"
	"sync"
	"sync/atomic"

	tea "charm.land/bubbletea/v2"

	"vbs-ms/bcc"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
)

// A Group is one of the SIM's.
type Group struct {
	ID     bcc.GroupID
	Name   string
	Active bool
}

// A Config is what events do not tell.
type Config struct {
	Source string
	Groups []Group
	// Voiceless says why the handset cannot transmit, if it cannot.
	Voiceless string
	Number    string // is offered for dialling
	Welcome   string // is shown at first
	Look      Look
	// Replay starts or stops the replay of the last call, and returns what to tell the user.
	Replay func() string
}

// A Screen shows one handset. Its methods may be called from any goroutine, and only Run waits for the terminal.
type Screen struct {
	config   Config
	commands chan command.Command

	mutex sync.Mutex // held to change or copy the state, never to draw it
	state state

	volume           atomic.Int32
	muted, mutedMike atomic.Bool
}

// New returns a Screen that is not yet shown.
func New(config Config) *Screen {
	const typedAhead = 64
	s := &Screen{config: config, commands: make(chan command.Command, typedAhead)}
	s.state = state{groups: slices.Clone(config.Groups), repeated: map[entry]float64{}}
	s.volume.Store(plainVolume)
	return s
}

// Commands returns what the user asks of the handset.
func (s *Screen) Commands() <-chan command.Command { return s.commands }

// Show takes an event, and keeps no part of it.
func (s *Screen) Show(e event.Event) { s.change(func(t *state) { t.take(e) }) }

// Warn shows a line of trouble.
func (s *Screen) Warn(text string) {
	s.change(func(t *state) {
		t.log(warning, "%s", text)
		t.flash(warning, text)
	})
}

// Note shows a line of the activity.
func (s *Screen) Note(text string) { s.change(func(t *state) { t.log(quiet, "%s", text) }) }

func (s *Screen) change(f func(*state)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	f(&s.state)
}

func (s *Screen) snapshot() state {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	c := s.state
	c.cells, c.spectrum, c.groups, c.calls = slices.Clone(c.cells), slices.Clone(c.spectrum), slices.Clone(c.groups), slices.Clone(c.calls)
	c.activity, c.signalling, c.past, c.repeated = slices.Clone(c.activity), slices.Clone(c.signalling), slices.Clone(c.past), nil
	return c
}

// Run shows the screen until the user quits or stop is closed, and restores the terminal. Keys come from
// standard input, or from the controlling terminal if that is something else.
func (s *Screen) Run(terminal io.Writer, stop <-chan struct{}) error {
	const fps = 20
	program := tea.NewProgram(newModel(s, stop), tea.WithOutput(terminal), tea.WithEnvironment(os.Environ()),
		tea.WithoutSignalHandler(), tea.WithFPS(fps))
	_, err := program.Run()
	return err
}
