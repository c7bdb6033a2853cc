// Package hook gives vbs-ms those parts of a public Handset that are not promised to other programs: the transmitter
// and every internal event. They travel in the context of Handset.Run, as httptrace's hooks travel to package net.
package hook

import (
	"context"

	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/command"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/session/pump"
)

// Hooks extend one Handset.Run. Any of them may be left out.
type Hooks struct {
	// Config is completed by Run, from the public Config and the source.
	Config   ms.Config
	Commands <-chan command.Command
	// Clock tells the time in place of the source, which may be wrapped. It has had no samples yet.
	Clock *pump.Clock
	// Event gets every event.
	Event func(event.Event)
	// Finished is asked before each read. If it says so, the handset ends its calls and detaches.
	Finished func() bool
	// Seconds of samples, unless 0, finish it likewise.
	Seconds float64
	// Stopped is asked likewise. If it says so, no more is read, not even in order to detach.
	Stopped func() bool

	// Run sets these.
	Handset *ms.Handset
	Blocked bool // a Read has not returned, so the source must not be touched
}

type key struct{}

// With returns a context that carries hooks.
func With(ctx context.Context, hooks *Hooks) context.Context {
	return context.WithValue(ctx, key{}, hooks)
}

// From returns the hooks of a context, or empty ones.
func From(ctx context.Context) *Hooks {
	if hooks, ok := ctx.Value(key{}).(*Hooks); ok {
		return hooks
	}
	return new(Hooks)
}
