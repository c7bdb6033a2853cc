// Package hook gives vbs-ms those parts of a public Handset that are not promised to other programs: the transmitter
// and every internal event.
package hook

import (
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/session/pump"
)

// A Source is an hw.Source that Handset.Run knows by its type, as bufio.NewReader knows a Reader of its own.
type Source struct {
	*pump.Pump                   // whose Clock has had no samples yet
	Config     ms.Config         // completed by Run, from the public Config and the source
	Event      func(event.Event) // gets every event
	// Finished is asked before each read. If it says so, or the Pump's Seconds are over, the handset ends its calls
	// and detaches. Once the Pump is Stopped no more is read, not even for that.
	Finished func() bool
	Handset  *ms.Handset // set by Run
}
