package output

import (
	"fmt"
	"io"
	"strings"
	"time"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/speech"
	"vbs-ms/internal/support/printable"
)

type text struct {
	out         io.Writer
	cell        string // the last line about the cell, without its NCH
	talkedIn    uint32 // the group call in which the user has spoken, until it is left
	impairments impairments
}

// Text returns a Writer of a few lines for people.
func Text(w io.Writer) Writer {
	t := &text{out: w, impairments: impairments{joined: map[event.Call]int64{}}}
	return t.take
}

func (t *text) take(e event.Event) {
	label, line := t.impairments.take(e)
	t.print(e, label, line)
	switch e := e.(type) {
	case *event.Sync:
		t.cell, label, line = "", "signal", describeSignal(&e.Signal)
	case *event.CellGone:
		label, line = "no cell", event.NameCarrier(e.ARFCN, "the cell's carrier")+" is lost: calls may be missed until a cell is back"
	case *event.CellBack:
		label, line = "cell", fmt.Sprintf("back after %s, on %s", span(e.Away), event.NameCarrier(e.ARFCN, "the cell's carrier"))
	case *event.SourceLost:
		label, line = "no radio", "the source is lost: "+e.Cause
	case *event.SourceBack:
		label, line = "radio", "the source is back after "+span(e.Away)
	case *event.Tune:
		label, line = "tuned", fmt.Sprintf("%.10g MHz", e.CentreHz/1e6)
	case *event.Cell:
		label, line = "cell", t.describeCell(e)
	case *event.Notification:
		label, line = "call", describeCall(e)
	case *event.Skip:
		label, line = "skipped", e.Describe()
		if e.Followed {
			label = "retuning"
		}
	case *event.Join:
		label, line = "joined", fmt.Sprintf("%d on %s", e.Reference, describeChannel(&e.Channel))
	case *event.Move:
		label, line = "moved", fmt.Sprintf("%d to %s", e.Reference, describeChannel(&e.Channel))
	case *event.Neighbour:
		label, line = "nearby", describeSignal(&e.Signal)+": "+describeIdentity(&e.Identity)
	case *event.Camp:
		label, line = "changed", describeCamp(e)
	case *event.Notice:
		label, line = "notice", "the cell's calls have changed"+ofPriority(": the highest is", e.Priority)
	case *event.Respond:
		label, line = "asking", fmt.Sprintf("%d has no channel yet: responding to its notification", e.Reference)
	case *event.Paged:
		label, line = "paged", "the network calls for this subscriber"+ofPriority(", with a call", e.Priority)
	case *event.Mute:
		label, line = "unmuted", fmt.Sprintf("%d has its speech again", e.Reference)
		if e.Muted {
			label, line = "muted", fmt.Sprintf("%d: the network has switched its speech off", e.Reference)
		}
	case *event.Reorganised:
		label, line = "cell", "it has reorganised its paging: reading its system information again"
	case *event.Suspend:
		label, line = "away", fmt.Sprintf("from %d to %s; its speech is still heard", e.Reference, transactions[e.Reason])
	case *event.Resume:
		label, line = "back", fmt.Sprintf("in %d", e.Reference)
	case *event.Group:
		label, line = "group", e.ID+map[bool]string{true: " is active", false: " is switched off"}[e.Active]
	case *event.Ignored:
		label, line = "ignored", fmt.Sprintf("%q: %s", e.Command, e.Cause)
	case *event.Register:
		label, line = "network", describeRegister(e)
	case *event.Unanswered:
		label, line = "network", "the cell does not answer; on a radio, check --tx-gain and --tx-delay"
	case *event.Speak:
		label, line = "on air", fmt.Sprintf("%d is connected: speak now", e.Reference)
		if e.Service == event.VGCS {
			t.talkedIn = e.Reference
		}
	case *event.Uplink:
		label, line = "uplink", strings.TrimSuffix(fmt.Sprintf("%d, %s: %s", e.Reference, e.State, e.Cause), ": ")
	case *event.Over:
		label, line = "over", fmt.Sprintf("%d, %s, %.1f s of speech sent", e.Reference, overReasons[e.Reason], float64(e.Frames)*speech.FrameSeconds)
	case *event.Hangup:
		label, line = "ended", describeHangup(e)
	case *event.Leave:
		t.print(e, "ended", describeLeave(e))
		label, line = "quality", t.describeQuality(e)
	default:
		label, line = describeTelephony(e)
	}
	t.print(e, label, line)
}

func (t *text) print(e event.Event, label, line string) {
	if line != "" {
		fmt.Fprintf(t.out, "%s%7.2f s  %-8s %s\n", dateColumn(e.When().Time), e.When().Seconds, label, line)
	}
}

// dateColumn begins a line with the real time, if there is one.
func dateColumn(t event.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339) + " "
}

// span words a length of time that may be anything up to months.
func span(seconds float64) string {
	if seconds < 100 {
		return fmt.Sprintf("%.1f s", seconds)
	}
	return (time.Duration(seconds+0.5) * time.Second).String()
}

func describeSignal(e *event.Signal) string {
	line := fmt.Sprintf("%s at %.0f dBFS, %+.0f Hz off", event.NameCell(e.ARFCN, e.BSIC), e.LevelDBFS, e.OffsetHz)
	if e.PPM != nil {
		line += fmt.Sprintf(" (crystal %+.1f ppm)", *e.PPM)
	}
	if e.SwappedIQ {
		line += "; I and Q are swapped"
	}
	return line
}

func describeIdentity(e *event.Identity) string {
	return fmt.Sprintf("network %s/%s, LAC %d, cell %d", e.MCC, e.MNC, e.LAC, e.CI)
}

// describeCell returns nothing if the only news is that the cell has an NCH, as it should.
func (t *text) describeCell(e *event.Cell) string {
	line := describeIdentity(&e.Identity)
	if e.ARFCN != nil {
		line += fmt.Sprintf(", ARFCN %d", *e.ARFCN)
	}
	if e.NCH != nil && !*e.NCH {
		line += "; it has no notification channel"
	}
	if line == t.cell {
		return ""
	}
	t.cell = line
	return line
}

func describeCall(e *event.Notification) string {
	line := fmt.Sprintf("%d, a %s%s", e.Reference, e.Service.Noun(), ofPriority("", e.Priority))
	if e.GroupName != "" {
		line += ` to "` + printable.Text(e.GroupName) + `"`
	}
	if e.Key != 0 {
		line += fmt.Sprintf(", ciphered with group key %d", e.Key)
	}
	if e.Acknowledge {
		line += "; it asks for an acknowledgement"
	}
	return line
}

// ofPriority names a priority after some words, or returns nothing if there is none.
func ofPriority(words string, priority event.Priority) string {
	if priority == event.NoPriority {
		return ""
	}
	return words + " of priority " + priority.String()
}

func describeChannel(c *event.Channel) string {
	line := fmt.Sprintf("%s, timeslot %d", event.ListARFCNs(c.ARFCNs), c.Slot)
	if c.Guessed {
		line += " (the network names no carriers to hop over, so all of the cell's are used)"
	}
	if !c.Codec.Audible() {
		line += "; " + c.Codec.Title() + " frames are saved with --out or --frames, but not turned into sound"
	}
	return line
}

var transactions = map[event.Transaction]string{
	event.ForUpdating:     "update the location",
	event.ForPaging:       "answer the paging",
	event.ForNotification: "respond to a notification",
	event.ForCall:         "make a call",
	event.ForDetach:       "detach",
}

var motives = map[event.Motive]string{
	event.BetterCell: "it is received better",
	event.Unsuitable: "the old cell is no longer suitable",
	event.CellLost:   "the old cell is lost",
	event.Handover:   "handed over by the network",
}

func describeCamp(e *event.Camp) string {
	line := "to " + event.NameCell(e.ARFCN, e.BSIC)
	if e.ARFCN == nil {
		line = fmt.Sprintf("to the cell with BSIC %d", e.BSIC)
	}
	if e.From != nil {
		line = fmt.Sprintf("from ARFCN %d %s", *e.From, line)
	}
	return line + ": " + motives[e.Reason]
}

func describeRegister(e *event.Register) string {
	if !e.OK {
		return "not registered: " + e.Cause
	}
	line := "registered in " + e.Area
	if e.Authenticated {
		line += ", authenticated"
	}
	if e.Cipher != 0 {
		line += ", ciphered with " + e.Cipher.String()
	}
	return line
}

var overReasons = map[event.OverReason]string{
	event.OverByUser:   "the uplink is given back",
	event.AllSaid:      "all has been said",
	event.TimeLimit:    "the time of --talk-limit is up",
	event.UplinkTaken:  "the network has taken the uplink back",
	event.UplinkFailed: "the radio link failed",
	event.CallLeft:     "the call is heard no longer",
}

var outcomes = map[event.Outcome]string{
	event.Left:       "left running",
	event.Terminated: "terminated",
	event.Ended:      "ended by the network",
	event.InProgress: "the group already has a call: looking for it",
	event.Yielded:    "given up for a call of higher priority",
	event.Refused:    "refused",
	event.Failed:     "failed",
}

func describeHangup(e *event.Hangup) string {
	line := fmt.Sprintf("%d, %s", e.Reference, outcomes[e.Reason])
	if e.Cause != "" && e.Reason != event.InProgress {
		line += " (" + e.Cause + ")"
	}
	if e.Frames > 0 {
		line += fmt.Sprintf(", %.1f s of speech sent", float64(e.Frames)*speech.FrameSeconds)
	}
	return line
}

var reasons = map[event.Reason]string{
	event.Released:    "released by the network",
	event.Vanished:    "its channel went dead or to another call, and no release was heard",
	event.LinkFailure: "the radio link failed",
	event.PreEmpted:   "pre-empted",
	event.Deselected:  "deselected",
	event.LeftArea:    "the new cell does not carry it",
	event.Undecodable: "it has changed to a codec or a key that the handset lacks",
	event.EndOfInput:  "listening stopped",
}

func describeLeave(e *event.Leave) string {
	ending := fmt.Sprintf("%d, %s", e.Reference, reasons[e.Reason])
	if e.Unanswered {
		ending += ", which had asked whether anyone listens: this handset could not transmit a reply"
	}
	return ending
}

func (t *text) describeQuality(e *event.Leave) string {
	line := "no speech"
	if e.Service == event.VGCS && e.Reference == t.talkedIn {
		line, t.talkedIn = "nobody else was heard", 0
	}
	if e.Frames > 0 {
		line = fmt.Sprintf("%.1f s of speech, %d of %d frames lost", float64(e.Frames)*speech.FrameSeconds, e.LostFrames, e.Frames+e.LostFrames)
	}
	if e.EarlyFrames > 0 {
		line += fmt.Sprintf(", %.2f s from before the notification", float64(e.EarlyFrames)*speech.FrameSeconds)
	}
	if silence := float64(e.NoSignalFrames) * speech.FrameSeconds; silence >= 0.5 {
		line += fmt.Sprintf(", %.1f s without signal", silence)
	}
	if breaks := t.impairments.breaksIn(e.Call); breaks == 1 {
		line += ", a break in the samples"
	} else if breaks > 1 {
		line += fmt.Sprintf(", %d breaks in the samples", breaks)
	}
	if e.SNR != nil {
		line += fmt.Sprintf(", SNR %.0f dB, %.1f%% of bits corrected", *e.SNR, 100**e.BER)
	}
	if removed := t.impairments.all.Removed(); removed != "" && e.LostFrames > 0 {
		line += "; the samples had " + removed
	}
	return line
}
