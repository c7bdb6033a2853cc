package trial

import (
	"math"
	"math/rand/v2"

	"vbs-ms/dsp"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
)

// A Scene is a call with an ample signal, where only the faults of a railway line and a cheap radio stand in the way.
type Scene struct {
	channel.Radio
	OffsetHz float64 // of the beacon, above the centre
	Profile  channel.Profile
	Break    channel.Break // zero for none
	Speech   float64       // seconds
}

// In a Scene the call is notified, and its speech begins, after these seconds.
const sceneNotifies, sceneSpeaks = 0.5, 1.0

// DrawScene returns a random Scene, which as a rule has several faults.
func DrawScene(seed uint64, speech float64) Scene {
	random := rand.New(rand.NewPCG(seed, 0))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	sometimes := func(chance float64) bool { return random.Float64() < chance }
	s := Scene{Speech: speech, OffsetHz: pick(random, 0, 0, 100e3, 300e3, -300e3, between(-330e3, 330e3))}
	s.Radio = channel.Radio{
		Format: pick(random, dsp.CU8, dsp.CS8, dsp.CS16), Rate: pick(random, 1e6, 1.024e6, 1.8e6, 2.4e6),
		Crystal: between(-60e-6, 60e-6), EbN0: between(22, 45), Gain: between(-10, -2), Seed: seed,
	}
	s.Ramp = sometimes(0.3)
	if sometimes(0.5) {
		s.DC = between(0.2, 5)
	}
	if sometimes(0.5) {
		s.Imbalance = channel.Imbalance{Decibels: between(-0.6, 0.6), Degrees: between(-4, 4)}
	}
	if sometimes(0.3) {
		s.Spur = channel.Spur{Hz: s.OffsetHz + between(-90e3, 90e3), Level: between(-5, 12)}
	}
	if sometimes(0.3) {
		s.Clicks = channel.Clicks{PerSecond: between(500, 10000), Level: between(10, 20)}
	}
	if sometimes(0.3) {
		s.Drift = between(-0.5e-6, 0.5e-6)
	}
	if sometimes(0.3) {
		s.Linewidth = between(1, 20)
	}
	if sometimes(0.2) {
		s.GainSteps = channel.GainSteps{Every: between(0.05, 1), Decibels: between(2, 8)}
	}
	if sometimes(0.2) {
		s.Repeater = channel.Repeater{Microseconds: between(3, 30), Level: between(-12, -3)}
	}
	switch random.IntN(4) {
	case 1:
		s.Profile, s.Speed = channel.TU, between(40, 120)
	case 2:
		s.Profile, s.Speed = channel.RA, between(40, 350)
	case 3:
		s.Masts, s.Speed = channel.Masts{Every: between(3, 8), Metres: between(3, 30)}, between(80, 350)
	}
	if sometimes(0.4) {
		samples := func(low, high float64) int { return int(between(low, high) * s.Rate) }
		s.Break = pick(random,
			channel.Break{Lost: samples(12e-6, 100e-6)}, channel.Break{Lost: samples(0.001, 0.2)}, channel.Break{Lost: samples(0.12, 0.12)},
			channel.Break{Repeated: samples(0.01, 0.15)}, channel.Break{Silence: samples(0.01, 0.15)}, channel.Break{LostBytes: 1})
		s.Break.At = sceneSpeaks + between(0.2, 0.5)*speech
	}
	return s
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// An Outcome is what a handset made of a Scene.
type Outcome struct {
	Score
	Unsent       int // frames that had bursts among lost samples
	Calls        int
	WrongCarrier bool // a cell was taken under another ARFCN, or as a mirror image
	ToldLost     int  // by the Leave events
	Impairments  []event.Impairment
}

// Lost returns the frames that were not heard.
func (o *Outcome) Lost() int { return o.Sent - o.Heard }

const (
	// FieldFER is the share of its frames that a Scene may lose.
	FieldFER = 0.02
	// BreakFrames is what a break may cost beyond its length.
	BreakFrames = 5
)

// Passes tells whether the call was heard: as one call on the true carrier, with few frames lost and none false.
func (s Scene) Passes(o *Outcome) bool {
	mayLose := FieldFER * float64(o.Sent)
	if s.Break != (channel.Break{}) {
		mayLose += float64(o.Unsent + BreakFrames)
	}
	return o.Calls == 1 && !o.WrongCarrier && o.False == 0 && float64(o.Lost()) <= mayLose
}

// Run plays the Scene to a new handset.
func (s Scene) Run() (Outcome, error) {
	const release, framesPerSecond = 0.1, 50
	cell := Trial{Seed: s.Seed, Before: sceneNotifies, Pause: sceneSpeaks - sceneNotifies, Speech: s.Speech}.station()
	s.Centre = cell.Hz() - s.OffsetHz
	carriers := cell.Carriers(s.Centre)
	carriers[0].Profile = s.Profile
	air := channel.Broken(channel.NewAir(s.Radio, station.Slots(cell.Calls[0].End+release), carriers...), s.Format, s.Rate, s.Break)
	o := Outcome{Unsent: int(math.Ceil(float64(s.Break.Lost) / s.Rate * framesPerSecond))}
	var err error
	o.Score, err = listen(air, ms.Config{Format: s.Format, Rate: s.Rate, Centre: s.Centre}, cell.Speech(cell.Calls[0]), func(e event.Event) {
		switch e := e.(type) {
		case *event.Sync:
			o.WrongCarrier = o.WrongCarrier || e.SwappedIQ || e.ARFCN == nil || *e.ARFCN != cell.ARFCN
		case *event.Leave:
			o.Calls, o.ToldLost = o.Calls+1, o.ToldLost+e.LostFrames
		case *event.Impairment:
			o.Impairments = append(o.Impairments, *e)
		}
	})
	return o, err
}
