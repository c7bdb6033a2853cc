package handset

import (
	"cmp"
	"context"
	"errors"
	"time"

	"vbs-ms/hw"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/session/hook"
	"vbs-ms/internal/session/pump"
	"vbs-ms/internal/session/tuning"
)

// Run takes the handset's samples from a source until that ends or ctx is done, and then leaves all calls.
// It does not close the source.
//
// A recording is read as fast as it can be. A source with a method Tune(float64) error, such as an [hw.Radio], is retuned
// for a call or a cell that lies outside its band. The source's notes become [Warning] events. If its Settings name
// a Wanted frequency, the handset begins with the cell there, and otherwise with the strongest.
//
// Run returns nil at the end of the source, or [ErrNoCell] if that held no cell. Otherwise it returns the error of the
// source or of ctx. Once ctx is done it waits only briefly for a Read that blocks, as one of a silent pipe does, so that
// Read may still be under way when Run returns.
func (h *Handset) Run(ctx context.Context, source hw.Source) error {
	if source == nil {
		return errors.New("the source is nil")
	}
	if err := checkSettings(source.Settings()); err != nil {
		return err
	}
	in, hooked := source.(*hook.Source)
	if !hooked {
		in = &hook.Source{Pump: pump.New(source), Event: func(event.Event) {}, Finished: func() bool { return false }}
		in.Warn = h.warn
	}
	sink := h.sink(in)
	if err := h.start(in.Config, in.Settings(), in.Stored(), sink); err != nil {
		return err
	}
	defer h.stop()
	in.Handset, h.clock = h.ms, in.Clock
	in.Outage = func(e event.Event) {
		e.When().Seconds = h.ms.Seconds()
		sink(e)
	}
	h.warnOfSIM()

	err := in.Feed(ctx, h.ms, func() bool {
		h.runCommands()
		return in.Finished()
	})
	if err == nil && !in.Blocked && !h.ms.Off() { // it is registered, and needs more samples to end its call and detach
		const detachTimeout = 4 * time.Second
		detaching, cancel := context.WithTimeout(context.WithoutCancel(ctx), detachTimeout)
		defer cancel()
		h.ms.PowerOff()
		in.Seconds = 0
		err = in.Feed(detaching, h.ms, h.ms.Off)
	}
	h.ms.End()
	return cmp.Or(err, h.ms.Err(), ctx.Err(), h.noCell())
}

// sink returns what takes the events of a Run: it retunes a radio where they call for it, and passes them on.
func (h *Handset) sink(in *hook.Source) func(event.Event) {
	radio, tunable := in.Source.(interface{ Tune(centre float64) error })
	steering := tuning.NewSteering(in.Settings().Centre, in.Settings().Rate)
	retune := func(e event.Event) {
		centre, needed := steering.Next(e)
		if !needed {
			return
		}
		if err := radio.Tune(centre); err != nil {
			in.Warn(err.Error())
		} else if skip, ok := e.(*event.Skip); ok {
			skip.Followed = true
		}
	}
	return func(e event.Event) {
		in.Date(e.When())
		if tunable {
			retune(e)
		}
		in.Event(e)
		h.publish(e)
	}
}
