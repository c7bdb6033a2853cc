package main

import (
	"log"
	"slices"

	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/measure/trial"
	"vbs-ms/internal/ms/event"
)

// A fieldRow sums up the scenes that have one fault, whatever else they have.
type fieldRow struct {
	Fault string
	has   func(trial.Scene) bool
	kinds []frontend.Fault // of the events that name it

	Scenes, Passed, Named int
	trial.Score
	Unsent int
}

func fieldRows() []fieldRow {
	return []fieldRow{
		{Fault: "Any", has: func(trial.Scene) bool { return true }},
		{Fault: "DC of 0.2 to 5 times the carrier's amplitude", has: func(s trial.Scene) bool { return s.DC != 0 }, kinds: []frontend.Fault{frontend.DC}},
		{
			Fault: "IQ imbalance of up to 0.6 dB and 4°", kinds: []frontend.Fault{frontend.Imbalance},
			has: func(s trial.Scene) bool { return s.Imbalance != channel.Imbalance{} },
		},
		{
			Fault: "A spur in the channel, from 5 dB below the carrier to 12 dB above", kinds: []frontend.Fault{frontend.Spur},
			has: func(s trial.Scene) bool { return s.Spur != channel.Spur{} },
		},
		{
			Fault: "500 to 10,000 clicks a second, each with the energy of 10 to 100 symbols", kinds: []frontend.Fault{frontend.Clicks},
			has: func(s trial.Scene) bool { return s.Clicks != channel.Clicks{} },
		},
		{
			Fault: "One break: a byte or up to 0.2 s lost, or up to 0.15 s repeated or put in",
			kinds: []frontend.Fault{frontend.SamplesLost, frontend.SamplesRepeated, frontend.BytesLost},
			has:   func(s trial.Scene) bool { return s.Break != channel.Break{} },
		},
		{Fault: "A repeater's copy, 3 to 30 µs late and 3 to 12 dB down", has: func(s trial.Scene) bool { return s.Repeater != channel.Repeater{} }},
		{Fault: "Masts passed at 80 to 350 km/h", has: func(s trial.Scene) bool { return s.Masts != channel.Masts{} }},
		{Fault: "Fading: TU at up to 120 km/h, or RA at up to 350", has: func(s trial.Scene) bool { return s.Profile != nil }},
		{Fault: "Gain steps of 2 to 8 dB", has: func(s trial.Scene) bool { return s.GainSteps != channel.GainSteps{} }},
		{Fault: "A crystal that drifts by up to 0.5 ppm a second", has: func(s trial.Scene) bool { return s.Drift != 0 }},
		{Fault: "Phase noise, with a linewidth of up to 20 Hz", has: func(s trial.Scene) bool { return s.Linewidth != 0 }},
		{Fault: "Power ramps between all bursts", has: func(s trial.Scene) bool { return s.Ramp }},
	}
}

// firstScene is a seed beyond those that the tests draw.
const firstScene = 1000

func measureField(e effort) ([]fieldRow, error) {
	log.Print("scenes of the field")
	scenes, outcomes := make([]trial.Scene, e.Scenes), make([]trial.Outcome, e.Scenes)
	jobs := onAllCores()
	for i := range scenes {
		scenes[i] = trial.DrawScene(uint64(firstScene+i), e.SceneSeconds)
		jobs.Go(func() (err error) {
			outcomes[i], err = scenes[i].Run()
			return err
		})
	}
	if err := jobs.Wait(); err != nil {
		return nil, err
	}
	rows := fieldRows()
	for i, s := range scenes {
		for r := range rows {
			rows[r].add(s, &outcomes[i])
		}
	}
	return rows, nil
}

func (r *fieldRow) add(s trial.Scene, o *trial.Outcome) {
	if !r.has(s) {
		return
	}
	r.Scenes++
	r.Add(o.Score)
	r.Unsent += min(o.Unsent, o.Lost())
	if s.Passes(o) {
		r.Passed++
	}
	if slices.ContainsFunc(o.Impairments, func(e event.Impairment) bool { return slices.Contains(r.kinds, e.Kind) }) {
		r.Named++
	}
}

// IsNamed tells whether the handset has an event for the fault.
func (r fieldRow) IsNamed() bool { return r.kinds != nil }

// Erased returns the share of the frames that were lost although their samples were not.
func (r fieldRow) Erased() float64 { return float64(r.Sent-r.Heard-r.Unsent) / float64(max(r.Sent, 1)) }
