package output

import (
	"fmt"
	"slices"
	"strings"

	"vbs-ms/internal/ms/event"
)

// maxSkips bounds the calls that a Diagnosis names.
const maxSkips = 8

// A Diagnosis keeps what is needed to say, after the summary, why nothing was heard.
type Diagnosis struct {
	summary     *event.Summary // nil before the end
	skips       []string
	elsewhere   []event.Elsewhere // calls that only neighbours have notified
	notified    []event.Call      // the latest that the serving cell has
	ownCall     bool
	impairments event.Impairments

	outages   int     // of the source
	away      float64 // their seconds
	stillAway bool
}

func (d *Diagnosis) take(e event.Event) {
	switch e := e.(type) {
	case *event.Skip:
		d.add(e.Describe())
	case *event.Elsewhere:
		known := slices.ContainsFunc(d.elsewhere, func(other event.Elsewhere) bool { return other.Call == e.Call })
		if len(d.elsewhere) < maxSkips && !known && !slices.Contains(d.notified, e.Call) {
			d.elsewhere = append(d.elsewhere, *e)
		}
	case *event.Notification:
		d.elsewhere = slices.DeleteFunc(d.elsewhere, func(other event.Elsewhere) bool { return other.Call == e.Call })
		d.notified = append(d.notified[max(len(d.notified)+1-maxSkips, 0):], e.Call)
	case *event.Respond:
		d.add(fmt.Sprintf("%d was notified without a channel, and the handset asked for one", e.Reference))
	case *event.Dial, *event.Incoming, *event.Speak:
		d.ownCall = true
	case *event.SourceLost:
		d.outages, d.stillAway = d.outages+1, true
	case *event.SourceBack:
		d.away, d.stillAway = d.away+e.Away, false
	case *event.Impairment:
		d.impairments.Add(e)
	case *event.Summary:
		d.summary = new(*e)
	}
}

func (d *Diagnosis) add(skip string) {
	if len(d.skips) < maxSkips && !slices.Contains(d.skips, skip) {
		d.skips = append(d.skips, skip)
	}
}

// HadOwnCall tells whether the user has called or been called, after which silence needs no explaining.
func (d *Diagnosis) HadOwnCall() bool { return d.ownCall }

// SawCells tells whether the band held cells that were not taken.
func (d *Diagnosis) SawCells() bool { return len(d.summary.Passed) > 0 }

// Explain says how far a handset got that heard no speech.
func (d *Diagnosis) Explain() string {
	text := strings.Join(append([]string{d.progress()}, d.Absences()...), "\n  ") + d.Impairments()
	for i := range d.elsewhere {
		text += "\n  " + d.elsewhere[i].Describe() + "."
	}
	if passed := d.summary.Passed; len(passed) > 0 {
		text += fmt.Sprintf("\n  The band also holds %s: 'vbs-ms scan' lists the cells and their calls, and --cell takes one.", event.ListARFCNs(passed))
	}
	return text
}

// Absences returns a sentence for each kind of time in which calls may have been missed.
func (d *Diagnosis) Absences() (sentences []string) {
	if s := d.summary; s.WithoutCell > 0 {
		sentences = append(sentences, fmt.Sprintf("The cell was missing for %s of %s, so calls may have been missed.", span(s.WithoutCell), span(s.Length)))
	}
	if d.outages > 0 {
		text := "The source was lost once"
		if d.outages > 1 {
			text = fmt.Sprintf("The source was lost %d times", d.outages)
		}
		if d.away > 0 {
			text += ", for " + span(d.away)
		}
		if d.stillAway {
			text += ", and was away at the end"
		}
		sentences = append(sentences, text+".")
	}
	return sentences
}

// Impairments names the faults that were found in the samples, on further lines of a message. It is empty if
// there were none.
func (d *Diagnosis) Impairments() (lines string) {
	if removed := d.impairments.Removed(); removed != "" {
		lines += "\n  The samples had " + removed + ", which the handset removed as far as it could."
	}
	if broken := d.impairments.Broken(); broken != "" {
		lines += "\n  The samples had " + broken + "."
	}
	return lines
}

func (d *Diagnosis) progress() string {
	switch d.summary.Progress {
	case event.NoCell:
		return "no GSM cell was found"
	case event.Synchronised:
		return fmt.Sprintf("there is a cell, but no call was notified and its System Information 1 was not read in %.2f s; that comes every 1.9 s", d.summary.Length)
	case event.CellWithoutNCH:
		return "the cell has no notification channel (NCH), so it carries no broadcast calls"
	case event.CellWithNCH:
		if len(d.elsewhere) > 0 {
			return fmt.Sprintf("the serving cell notified no call in %.1f s, but a neighbour did", d.summary.Length)
		}
		return fmt.Sprintf("the cell has a notification channel, but no call was notified in %.1f s", d.summary.Length)
	case event.CallNotified:
		if len(d.skips) == 0 {
			return "a call was notified, but the input ended before System Information 1 told where its carrier lies"
		}
		return "no call was joined\n  " + strings.Join(d.skips, "\n  ")
	case event.CallJoined:
		return strings.Join(append([]string{"a call was joined, but its channel carried no speech that could be decoded"}, d.skips...), "\n  ")
	}
	return ""
}
