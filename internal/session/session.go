// Package session takes samples from a source through the public handset, or a scanner, to the outputs. It is the
// runtime of vbs-ms, so its messages name that program's flags, and its errors carry exit statuses (see package cli).
package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"

	"vbs-ms/burst"
	"vbs-ms/handset"
	"vbs-ms/hw"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output"
	"vbs-ms/internal/session/hook"
	"vbs-ms/internal/support/cli"
)

// Program begins every message.
const Program = "vbs-ms"

// A Session is one run of a handset. Fill it in, then call Load and Run.
type Session struct {
	Handset  handset.Config // without a Handler or a SIM: the hooks take their place
	Internal ms.Config      // what the public Config does not offer
	Seconds  float64        // of samples, after which it ends; 0 for no limit
	Cell     *burst.ARFCN   // nil for the strongest
	SIM      SIM
	Voice    Voice
	Commands CommandFile
	Outputs  Outputs
	Record   string // the name under which the samples are saved, if they are
	Wait     bool   // for a live source that is not there yet
	Screen   Screen // nil without one
}

// A Screen shows a session, and takes the place of its Commands. It is not used until the source is open.
type Screen interface {
	Show(event.Event)
	Commands() <-chan command.Command
	// Microphone returns the voice of one call as the user wants it sent.
	Microphone(command.Voice) command.Voice
}

// Load reads the expectations, the SIM and the speech file, unless an output would overwrite an input.
func (s *Session) Load(source string) (err error) {
	if err := s.Outputs.Check(source, s.SIM.Path, s.Commands.Path, s.Voice.Speech, s.Outputs.Expect); err != nil {
		return err
	}
	if err := s.Outputs.loadExpectations(); err != nil {
		return err
	}
	if s.SIM.Path != "" {
		if s.SIM.Card, err = LoadSIM(s.SIM.Path); err != nil {
			return err
		}
	}
	return cli.Failed(s.Voice.load())
}

// Run opens the source with a name, and listens until it ends, the handset's own call is over, or ctx is done.
func (s *Session) Run(ctx context.Context, name string, open Opener) error {
	if s.Wait {
		open = waiting(ctx, open, os.Stderr)
	}
	checkAndOpen := func(name string) (*Input, error) {
		if s.Record != "" {
			if err := hw.CheckRecord(s.Record); err != nil {
				return nil, cli.Failed(err)
			}
		}
		return open(name)
	}
	if s.Commands.Path == "-" {
		s.Outputs.NoProgress = true // it would be drawn over what is typed
	}
	return s.Outputs.run(ctx, name, checkAndOpen, s.findAndListen)
}

func (s *Session) findAndListen(ctx context.Context, in *Input, out *output.Outputs) (err error) {
	if s.Cell != nil {
		s.Internal.Locked = true
		if s.Internal.Wanted, err = cellFrequency(*s.Cell, in.Settings()); err != nil {
			return err
		}
	}
	commands, err := s.Commands.open(in.Name, out.Warn)
	if err != nil {
		return err
	}
	if err := s.SIM.insert(&s.Internal, in, out); err != nil {
		return cli.Failed(err)
	}
	defer s.SIM.close()
	var seconds float64
	if in.Sweep != nil {
		seconds, err = s.findCell(ctx, in, out)
	}
	if err != nil || ctx.Err() != nil {
		summary := &event.Summary{Stamp: event.Stamp{Seconds: seconds}, Length: seconds}
		in.Date(&summary.Stamp)
		out.Write(summary)
		return err
	}
	return s.listen(ctx, in, out, commands)
}

// cellFrequency returns the frequency of --cell, if that is among the samples.
func cellFrequency(cell burst.ARFCN, s hw.Settings) (float64, error) {
	if s.Centre == 0 {
		return 0, errors.New("--cell needs the centre: give --freq or --arfcn")
	}
	_, band, _ := burst.NearestDownlink(s.Centre)
	hz, _ := cell.Downlink(band)
	if math.Abs(hz-s.Centre) > s.Rate/2 {
		return 0, fmt.Errorf("--cell %d is at %.10g MHz, but the samples hold only %.2f to %.2f MHz: choose another, or with a radio give --cell alone",
			cell, hz/1e6, (s.Centre-s.Rate/2)/1e6, (s.Centre+s.Rate/2)/1e6)
	}
	return hz, nil
}

func (s *Session) listen(ctx context.Context, in *Input, out *output.Outputs, commands <-chan command.Command) error {
	if s.Record != "" {
		recording, err := hw.Record(in.Source, s.Record)
		if err != nil {
			return cli.Failed(err)
		}
		in.Source = recording
	}
	if err := out.Begin(); err != nil {
		return cli.Failed(err)
	}
	h, err := handset.New(s.Handset)
	if err != nil {
		return cli.Failed(err)
	}
	defer s.Voice.close()
	hooks, wanted := s.hooks(in, out, commands), cmp.Or(s.Internal.Wanted, in.Settings().Wanted)
	err = h.Run(ctx, hooks)

	interrupted, noCell := errors.Is(err, context.Canceled), errors.Is(err, handset.ErrNoCell)
	switch {
	case err != nil && !interrupted && !noCell:
		return cli.Failed(err)
	case out.Stopped():
	case noCell && wanted != 0:
		return noCellAt(wanted, in, hooks.Handset, &out.Diagnosis)
	case noCell:
		return noCellIn(in, hooks.Handset, &out.Diagnosis)
	case s.calling() || out.Diagnosis.HadOwnCall() || s.Screen != nil && interrupted: // silence needs no explanation
	case hooks.Handset.Progress() != event.SpeechHeard:
		out.Warn("nothing was heard: %s", out.Diagnosis.Explain())
	default:
		for _, sentence := range out.Diagnosis.Absences() {
			out.Warn("%s", strings.ToLower(sentence[:1])+strings.TrimSuffix(sentence[1:], "."))
		}
	}
	return nil
}

// calling tells whether the session is there to make one call.
func (s *Session) calling() bool { return s.Internal.Order != nil || s.Internal.Dial != "" }

// hooks joins the handset to the outputs, the SIM, the voice and the screen.
func (s *Session) hooks(in *Input, out *output.Outputs, commands <-chan command.Command) *hook.Source {
	in.Seconds, in.Stopped = s.Seconds, out.Failed
	hooks := &hook.Source{Pump: in.Pump, Config: s.Internal}
	hooks.Config.Overhear = out.WantsBlocks()
	hooks.Config.Pictures = out.WantsPictures() || s.Screen != nil
	hooks.Config.Telephony.Recorded = s.Voice.Speech != ""
	hooks.Config.Mute = !out.WantsSound() && s.Screen == nil
	hooks.Config.Telephony.Voice = func() command.Voice { return s.Voice.begin(out.Warn) }
	if s.Screen != nil {
		commands = s.Screen.Commands()
		hooks.Config.Telephony.Voice = func() command.Voice { return s.Screen.Microphone(s.Voice.begin(out.Warn)) }
	}
	hooks.Event = func(e event.Event) {
		s.SIM.handle(e)
		s.Voice.handle(e)
		out.Write(e)
		if s.Screen != nil {
			s.Screen.Show(e)
		}
	}

	const warnAfter = 5 // seconds in which a live source has shown no cell
	mayWarn, hz := IsLive(in.Name), cmp.Or(s.Internal.Wanted, in.Settings().Wanted, in.Settings().Centre)
	hooks.Finished = func() bool {
		h := hooks.Handset
		for len(commands) > 0 {
			h.Command(<-commands)
		}
		out.TellSaved()
		if out.Stopped() {
			return true
		}
		if in.Radio != nil {
			in.Radio.HoldGain(h.InCall())
		}
		if mayWarn && h.Seconds() > warnAfter && h.Progress() == event.NoCell {
			mayWarn = false
			out.Warn("no GSM cell so far at %.10g MHz; still looking\n  %s", hz/1e6, radioAdvice)
		}
		if s.calling() {
			return h.Off()
		}
		return h.Err() != nil
	}
	return hooks
}
