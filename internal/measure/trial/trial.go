package trial

import (
	"cmp"
	"io"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/ms"
	"vbs-ms/internal/ms/event"
)

const (
	// DefaultRate is about the least that holds an adjacent carrier too.
	DefaultRate = 600e3
	// Crystal is the radio's error.
	Crystal = 12e-6
	// BesideInterferer is the Eb/N0, in dB, where the level is C/I.
	BesideInterferer = 30
)

// A Trial is one call. The handset is told nothing of it, nor of the cell or the condition.
type Trial struct {
	Condition
	Level float64 // in dB
	Seed  uint64

	// The call is notified after Before seconds. It has a Pause with the Filler, and then Speech.
	Before, Pause, Speech float64
	Filler                station.Filler

	Rate   float64    // by default DefaultRate
	Format dsp.Format // by default CF32, which nothing clips
}

// Call returns a Trial of some seconds of speech, which begins 3 s after the first sample.
func (c Condition) Call(level, seconds float64, seed uint64) Trial {
	return Trial{Condition: c, Level: level, Seed: seed, Before: 2, Pause: 1, Speech: seconds}
}

// station returns the cell, whose frame numbers, training sequence and timeslot vary with the seed.
func (t Trial) station() *station.Station {
	speaks := t.Before + t.Pause
	return &station.Station{
		BSIC: burst.BSIC((13 + t.Seed) % 64), ARFCN: 974, FirstFN: burst.FN(t.Seed * 801234 % burst.Hyperframe),
		Calls: []station.Call{{
			Reference: 20457200, Slot: 1 + int((4+t.Seed)%7), Filler: t.Filler,
			Start: t.Before, Speaks: speaks, End: speaks + t.Speech,
		}},
	}
}

// Air returns the samples, and what a handset must know of them.
func (t Trial) Air() (io.Reader, ms.Config) {
	const release = 0.1 // seconds
	s := t.station()
	radio := channel.Radio{
		Format: cmp.Or(t.Format, dsp.CF32), Rate: cmp.Or(t.Rate, DefaultRate), Centre: s.Hz(),
		Crystal: Crystal, EbN0: t.Level, Speed: t.Speed, Seed: t.Seed,
	}
	carriers := s.Carriers(radio.Centre)
	carriers[0].Profile = t.Profile
	if t.Interferer {
		radio.EbN0 = BesideInterferer
		carriers = append(carriers, channel.Interferer(t.OffsetHz, -t.Level, t.Profile, t.Seed))
	}
	air := channel.NewAir(radio, station.Slots(s.Calls[0].End+release), carriers...)
	return air, ms.Config{Format: radio.Format, Rate: radio.Rate, Centre: radio.Centre}
}

// Run plays the call to a new handset.
func (t Trial) Run() (Score, error) {
	air, config := t.Air()
	s := t.station()
	return listen(air, config, s.Speech(s.Calls[0]), ignore)
}

func ignore(event.Event) {}

// A Score counts speech frames.
type Score struct {
	Sent     int
	Heard    int // with the right frame number and all class 1a bits right
	False    int // passed as good, but not heard, or given twice
	Listened int // periods of 20 ms that the handset spent in a call
}

// FER returns the share of the sent frames that were not heard.
func (s Score) FER() float64 { return float64(s.Sent-s.Heard) / float64(s.Sent) }

// Add takes in another call.
func (s *Score) Add(more Score) {
	*s = Score{s.Sent + more.Sent, s.Heard + more.Heard, s.False + more.False, s.Listened + more.Listened}
}

// listen plays samples to a new handset, and scores it against the frames that they carry.
func listen(samples io.Reader, config ms.Config, sent map[burst.FN][33]byte, watch func(event.Event)) (Score, error) {
	score, heard := Score{Sent: len(sent)}, map[burst.FN]bool{}
	handset, err := ms.New(config, func(e event.Event) {
		watch(e)
		speech, ok := e.(*event.Speech)
		if !ok {
			return
		}
		score.Listened++
		if !speech.Frame.Good {
			return
		}
		if frame, ok := sent[speech.Last]; ok && station.Heard(speech.Frame.Data, frame) && !heard[speech.Last] {
			heard[speech.Last] = true
		} else {
			score.False++
		}
	})
	if err == nil {
		_, err = io.Copy(handset, samples)
	}
	if err != nil {
		return Score{}, err
	}
	handset.End()
	score.Heard = len(heard)
	return score, nil
}
