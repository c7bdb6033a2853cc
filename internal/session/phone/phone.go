// Package phone runs a session with the handset's screen in the terminal.
package phone

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"

	"github.com/charmbracelet/x/term"

	"vbs-ms/audio"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/ms/sim"
	"vbs-ms/internal/output"
	"vbs-ms/internal/output/ui"
	"vbs-ms/internal/session"
	"vbs-ms/internal/speech"
	"vbs-ms/internal/support/cli"
)

// CheckTerminal refuses a screen that could not be seen or typed at, given the name of the source.
func CheckTerminal(source string) error {
	switch keyboard := term.IsTerminal(os.Stdin.Fd()); {
	case !term.IsTerminal(os.Stdout.Fd()) || os.Getenv("TERM") == "dumb" || !keyboard && source != "-":
		return errors.New("the screen needs a terminal: in a pipe or a script, use 'vbs-ms listen'")
	case keyboard && source == "-":
		return errors.New("standard input is the keyboard: pipe the samples into it")
	}
	return nil
}

// A phone is a session's screen, and the speaker whose volume is set there.
type phone struct {
	*ui.Screen
	console *console        // nil until the screen has the terminal
	sound   *replayer       // before the speaker
	speaker *output.Outputs // apart from the session's outputs, so that files are saved at full volume

	closed chan struct{} // once the screen has left the terminal
	err    error         // the screen's
}

// Run is Session.Run with a screen. That opens once the source has, and stays after its end until the user quits.
func Run(ctx context.Context, s *session.Session, name string, open session.Opener, config ui.Config) error {
	ctx, quit := context.WithCancel(ctx)
	defer quit()

	p := &phone{closed: make(chan struct{})}
	notify := func(e event.Event) { p.console.show(e) }
	var err error
	p.speaker, err = output.Open(ctx, output.Options{
		Program: session.Program, Live: session.IsLive(name), Readable: noText, Notify: notify,
		Play: !s.Outputs.NoPlay, Speaker: s.Outputs.Speaker, Pacing: audio.Live,
		SavedElsewhere: s.Outputs.Folder != "" || s.Outputs.Archive != "",
		AmplifyTones:   func(dst, src *speech.PCM) { p.Amplify(dst, src) },
	})
	if err != nil {
		return cli.Failed(err)
	}
	s.Screen, s.Outputs.NoPlay, s.Outputs.Readable, s.Outputs.Notify = p, true, noText, notify
	if s.Internal.Telephony.Answering != command.Automatic {
		s.Internal.Telephony.Answering = command.Offer
	}
	defer func() { // so that a panic is printed on a restored terminal
		quit()
		p.close()
	}()

	err = s.Run(ctx, name, func(name string) (*session.Input, error) {
		in, err := open(name)
		if err != nil {
			return nil, err
		}
		in.Paced = !session.IsLive(name)
		if err := p.open(ctx, quit, complete(config, in, s.SIM.Card)); err != nil {
			return nil, cli.Failed(errors.Join(err, in.Close()))
		}
		return in, nil
	})
	if err != nil {
		quit()
	}
	p.close()
	err = errors.Join(err, p.speaker.Close())
	if err == nil && p.console != nil {
		printSaved(s.Outputs.Frames, s.Outputs.Pcap, s.Record)
	}
	return errors.Join(err, cli.Failed(p.err))
}

// complete adds what the screen is to know of the source and the SIM.
func complete(config ui.Config, in *session.Input, card *sim.Card) ui.Config {
	config.Source, config.Look = cmp.Or(config.Source, in.Name), ui.LookOf(os.Getenv)
	if card != nil {
		for _, g := range card.Groups {
			config.Groups = append(config.Groups, ui.Group{ID: g.ID, Name: g.Name, Active: g.Active})
		}
	}
	switch {
	case in.Transmitter == nil && in.Radio != nil:
		config.Voiceless = "calling needs a uhd or soapy radio, --transmit and --sim"
	case in.Transmitter == nil:
		config.Voiceless = "this source cannot transmit"
	case card == nil:
		config.Voiceless = "calling needs --sim FILE"
	case card.IMSI == "":
		config.Voiceless = "the SIM has no IMSI"
	}
	return config
}

// open shows the screen until ctx is done. If the user quits before that, it calls quit.
func (p *phone) open(ctx context.Context, quit func(), config ui.Config) (err error) {
	config.Replay = func() string { return p.sound.toggle() }
	p.Screen = ui.New(config)
	p.sound = newReplayer(p.speaker.Write, p.Amplify)
	if p.console, err = takeConsole(p.Screen); err != nil {
		return err
	}
	go func() {
		defer close(p.closed)
		defer quit()
		p.err = p.Run(p.console.terminal, ctx.Done())
	}()
	return errors.Join(p.speaker.Connect(io.Discard, os.Stderr), p.speaker.Begin())
}

// close waits for the screen, if it was opened, and gives the terminal back. It may be called twice.
func (p *phone) close() {
	if p.console != nil {
		<-p.closed
		p.sound.close()
		p.console.release()
	}
}

// Show shows an event, and plays its sound.
func (p *phone) Show(e event.Event) {
	p.Screen.Show(e)
	p.sound.take(e)
}

// noText takes the place of the text on standard output.
func noText(io.Writer) output.Writer { return func(event.Event) {} }
