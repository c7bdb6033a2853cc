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
	hooks := hook.From(ctx)
	clock := cmp.Or(hooks.Clock, pump.NewClock(source))
	sink := h.sink(source, clock, hooks)
	if err := h.start(hooks.Config, source.Settings(), source, sink); err != nil {
		return err
	}
	defer h.stop()
	hooks.Handset, h.clock = h.ms, clock
	h.clock.Outage = func(e event.Event) {
		*e.When() = h.now()
		sink(e)
	}
	h.warnOfSIM()

	feed := func(ctx context.Context, seconds float64, enough func() bool) error {
		p := pump.Pump{Source: source, Clock: h.clock, Receiver: h.ms, Warn: h.warn, Seconds: seconds}
		return p.Run(ctx, func() bool { return hooks.Stopped != nil && hooks.Stopped() || enough() })
	}
	err := feed(ctx, hooks.Seconds, func() bool {
		h.runCommands()
		for len(hooks.Commands) > 0 {
			h.ms.Command(<-hooks.Commands)
		}
		return hooks.Finished != nil && hooks.Finished()
	})
	if err == nil && !h.ms.Off() { // it is registered, and needs more samples to end its call and detach
		const detachTimeout = 4 * time.Second
		detaching, cancel := context.WithTimeout(context.WithoutCancel(ctx), detachTimeout)
		defer cancel()
		h.ms.PowerOff()
		err = feed(detaching, 0, h.ms.Off)
	}
	if errors.Is(err, pump.ErrBlocked) {
		hooks.Blocked, err = true, nil
	}
	h.ms.End()
	return cmp.Or(err, h.ms.Err(), ctx.Err(), h.noCell())
}

// sink returns what takes the events of a Run: it retunes a radio where they call for it, and passes them on.
func (h *Handset) sink(source hw.Source, clock *pump.Clock, hooks *hook.Hooks) func(event.Event) {
	radio, tunable := source.(interface{ Tune(centre float64) error })
	steering := tuning.NewSteering(source.Settings().Centre, source.Settings().Rate)
	retune := func(e event.Event) {
		centre, needed := steering.Next(e)
		if !needed {
			return
		}
		if err := radio.Tune(centre); err != nil {
			h.warn(err.Error())
		} else if skip, ok := e.(*event.Skip); ok {
			skip.Followed = true
		}
	}
	return func(e event.Event) {
		clock.Date(e.When())
		if tunable {
			retune(e)
		}
		if hooks.Event != nil {
			hooks.Event(e)
		}
		h.publish(e)
	}
}
