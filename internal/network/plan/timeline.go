package plan

import (
	"cmp"
	"slices"

	"vbs-ms/internal/speech"
)

// An Event of the timeline does one thing. docs/network.md lists the actions.
type Event struct {
	At float64 `toml:"at" range:"0 to 86400"` // seconds from the start

	Call    uint32       `toml:"call" zero:"refuse"`                     // the reference of a call that the operator starts
	Speech  string       `toml:"speech"`                                 // its WAV file
	Coded   string       `toml:"frames"`                                 // or its file of coded frames
	Repeat  int          `toml:"repeat" zero:"refuse" range:"1 to 1000"` // how often the file is said
	Wait    *float64     `toml:"wait" range:"0 to 86400"`                // seconds before the first word, in which listeners join
	Seconds float64      `toml:"seconds" range:"0 to 86400"`             // how long a call lasts at least, or a level takes to change
	Frames  [][]byte     `toml:"-"`                                      // what Load found in the file, 20 ms each
	Codec   speech.Codec `toml:"-"`                                      // theirs

	Notify      []string `toml:"notify" oneof:"nch pch facch sacch"` // the ways by which the call is notified; by default all
	NotifyAfter float64  `toml:"notify_after" range:"0 to 86400"`    // seconds for which it runs before that

	Reorganise        int `toml:"reorganise" zero:"refuse"`                        // the cell whose paging changes
	PagingMultiframes int `toml:"paging_multiframes" zero:"refuse" range:"2 to 9"` // to this

	Page     string `toml:"page"`     // a subscriber's IMSI
	Priority string `toml:"priority"` // of the paging

	Level *float64 `toml:"level" range:"-120 to 10"`
	Cell  int      `toml:"cell" zero:"refuse"` // whose level changes, or whose callers are handed over

	Reset    int    `toml:"reset" zero:"refuse"`    // a cell
	Fail     string `toml:"fail"`                   // an MSC
	Recover  string `toml:"recover"`                // likewise
	Handover int    `toml:"handover" zero:"refuse"` // the cell to go to

	PowerLevel *int     `toml:"power_level" range:"0 to 31"` // that Cell orders its mobiles to use
	Delay      *float64 `toml:"delay" range:"0 to 63"`       // the round trip, in symbols

	Mode      string `toml:"mode" zero:"refuse" oneof:"speech signalling amr"`               // of a call's channels
	BCC       string `toml:"bcc" zero:"refuse" oneof:"termination get-status detach attach"` // a message to send in unacknowledged mode
	Reference uint32 `toml:"reference" zero:"refuse"`                                        // the call of either
	To        string `toml:"to" zero:"refuse" oneof:"listeners caller"`                      // who gets the message
	IMSI      string `toml:"imsi" zero:"refuse"`                                             // the mobile that a GET STATUS is meant for
	GroupCall bool   `toml:"-"`                                                              // as the register has the Reference
}

// notifyChannels are the channels that can tell of a call (TS 03.69 clause 11.3.1.3).
var notifyChannels = []string{"nch", "pch", "facch", "sacch"}

const (
	defaultWait = 1.0
	// releaseDelay is the seconds from a call's last frame to its release, in which that frame is sent.
	releaseDelay = 0.4
)

// End returns when the event is over, in seconds from the start.
func (e *Event) End() float64 {
	if len(e.Frames) == 0 {
		return e.At + e.Seconds
	}
	return e.At + max(e.Seconds, *e.Wait+speech.FrameSeconds*float64(len(e.Frames))+releaseDelay)
}

// End returns when the timeline is over, in seconds.
func (n *Network) End() (end float64) {
	for i := range n.Events {
		end = max(end, n.Events[i].End())
	}
	return end
}

func (n *Network) checkTimeline(t table) {
	each(t, "event", n.Events, n.checkAction, n.checkTargets, n.checkPage, (*Event).checkNotify, n.checkInCall)
}

func (n *Network) checkAction(e *Event, t table) {
	actions := 0
	call, level := e.Call != 0, e.Level != nil
	for _, given := range []bool{
		call, level, e.Page != "", e.Reorganise != 0, e.Reset != 0, e.Fail != "", e.Recover != "", e.Handover != 0,
		e.PowerLevel != nil, e.Delay != nil, e.Mode != "", e.BCC != "",
	} {
		if given {
			actions++
		}
	}
	hasFile := e.Speech != "" || e.Coded != ""
	t.refuse(actions != 1, whole, "an event has exactly one of call, page, reorganise, level, reset, fail, recover, handover, power_level, delay, mode and bcc")
	t.refuse(!call && (hasFile || e.Wait != nil), whole, "speech, frames and wait belong to an event with call")
	t.refuse(e.Repeat != 0 && !hasFile, "repeat", "repeat belongs to an event with speech or frames")
	t.refuse(!call && !level && e.Seconds != 0, "seconds", "seconds belongs to an event with call or level")
	t.refuse(!level && e.Handover == 0 && e.PowerLevel == nil && e.Cell != 0, "cell", "cell belongs to an event with level, handover or power_level")
	t.refuse(level && e.Cell == 0, whole, "say whose level changes, as in cell = %d", n.Cells[0].CI)
	t.refuse(e.PowerLevel != nil && e.Cell == 0, whole, "say which cell orders the power_level, as in cell = %d", n.Cells[0].CI)
	t.refuse((e.Reorganise != 0) != (e.PagingMultiframes != 0), whole, "reorganise and paging_multiframes belong together")
	if call {
		t.refuse(e.Speech != "" && e.Coded != "", whole, "speech and frames are both given: keep one")
		t.refuse(!hasFile && e.Seconds == 0, whole, `a call needs speech = "FILE.wav", frames = "FILE", or seconds of silence`)
		e.Wait = cmp.Or(e.Wait, new(defaultWait))
	}
}

func (n *Network) checkTargets(e *Event, t table) {
	entry := n.entryIndex(e.Call)
	t.refuse(e.Call != 0 && entry < 0, "call", "no [[register]] has reference = %d", e.Call)
	if entry >= 0 {
		e.Codec = n.Register[entry].Codec()
		t.refuse(e.Codec == speech.HalfRate && e.Speech != "", "speech", `call %d is at half rate, which needs ready-coded frames = "FILE"`, e.Call)
	}
	cell := func(setting string, ci int) {
		t.refuse(ci != 0 && n.cellIndex(ci) < 0, setting, "no [[cell]] has ci = %d", ci)
	}
	cell("cell", e.Cell)
	cell("reorganise", e.Reorganise)
	cell("reset", e.Reset)
	cell("handover", e.Handover)
	t.refuse(e.Fail != "" && n.mscIndex(e.Fail) < 0, "fail", "no [[msc]] has name = %q", e.Fail)
	t.refuse(e.Recover != "" && n.mscIndex(e.Recover) < 0, "recover", "no [[msc]] has name = %q", e.Recover)
}

func (n *Network) checkPage(e *Event, t table) {
	t.refuse(e.Page == "" && e.Priority != "", "priority", "priority belongs to an event with page; a call has that of its [[register]]")
	t.priority("priority", e.Priority)
	t.refuse(e.Page != "" && n.subscriberIndex(e.Page) < 0, "page", "no [[subscriber]] has imsi = %q", e.Page)
}

func (e *Event) checkNotify(t table) {
	t.refuse(e.Call == 0 && (e.Notify != nil || e.NotifyAfter != 0), whole, "notify and notify_after belong to an event with call")
	if e.Call != 0 && e.Notify == nil {
		e.Notify = slices.Clone(notifyChannels)
	}
}
