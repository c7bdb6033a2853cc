package bench

import (
	"context"
	"errors"
	"fmt"

	"vbs-ms/burst"
	"vbs-ms/burst/coding"
	"vbs-ms/dsp"
	"vbs-ms/gmsk"
	"vbs-ms/internal/air/channel"
	"vbs-ms/internal/measure/station"
	"vbs-ms/internal/speech"
)

// The stages work on a weak call from an RTL-SDR, so that the decoder has errors to correct.
const (
	StageRate   = 2_400_000
	StageFormat = dsp.CU8
	StageEbN0   = 4
)

// material is one call as each stage gets it from the stage before.
type material struct {
	ring      *dsp.Ring
	tuner     *dsp.Tuner
	training  *gmsk.Training
	stretches []dsp.Stretch
	windows   [batch][gmsk.Window]complex64
	soft      []coding.SoftBits
	frames    [batch]speech.Frame
}

func (m *material) block(i int) *[2 * burst.BlockBursts]coding.SoftBits {
	return (*[2 * burst.BlockBursts]coding.SoftBits)(m.soft[i*burst.BlockBursts:])
}

func newMaterial(ctx context.Context) (*material, error) {
	const seconds, slot = 1.5, 2
	cell := station.Station{ARFCN: 960, Calls: []station.Call{{Slot: slot, End: seconds}}}
	radio := channel.Radio{Format: StageFormat, Rate: StageRate, Centre: cell.Hz() + 400e3, EbN0: StageEbN0}
	air := channel.NewAir(radio, station.Slots(seconds+0.1), cell.Carriers(radio.Centre)...)
	samples, err := record(ctx, air, int(seconds*StageRate)*StageFormat.Size())
	if err != nil {
		return nil, err
	}
	m := &material{ring: dsp.NewRing(StageFormat, 2*seconds*StageRate)}
	m.ring.Commit(copy(m.ring.Space(), samples))

	demodulator := burst.NewDemodulator(m.ring, StageRate)
	var found []burst.Sighting
	for search := burst.NewSearch(demodulator); len(found) == 0; found = search.Step(found) {
		if search.Due() > m.ring.End() {
			return nil, errors.New("the search missed the simulated cell, so there is nothing to time")
		}
	}
	m.demodulate(demodulator, found[0], slot)
	return m, m.decode()
}

func (m *material) demodulate(demodulator *burst.Demodulator, cell burst.Sighting, slot int) {
	const trainingFirst, trainingBits = 61, 26 // TS 45.002 clause 5.2.3
	empty := burst.Normal(cell.BSIC.TSC(), &coding.Bits{})
	m.training = gmsk.NewTraining(trainingFirst, empty[trainingFirst:][:trainingBits])

	clock := burst.NewClock(StageRate, cell)
	var path burst.Path
	for frame := int64(0); len(m.soft) < (batch+1)*burst.BlockBursts; frame++ {
		if part, ok := clock.FN(frame).TrafficPart(); !ok || part != len(m.soft)%burst.BlockBursts {
			continue
		}
		var soft coding.SoftBits
		at := clock.Burst(frame, slot, 0)
		if measured := demodulator.Normal(&soft, at, cell.BSIC.TSC(), &path); measured.Found {
			path.Learn(&measured)
			clock.Track(frame, slot, &measured)
		}
		m.stretches, m.soft = append(m.stretches, at), append(m.soft, soft)
	}

	m.tuner = dsp.NewTuner(m.ring, StageRate/gmsk.SymbolRate, gmsk.Window, dsp.LowPass{Cutoff: 0.55, Span: 8}) // burst's wide filter
	for i := range m.windows {
		m.tuner.Extract(m.windows[i][:], m.stretches[i])
	}
}

func (m *material) decode() error {
	var decoder coding.Decoder
	var block coding.SoftBlock
	good := 0
	for i := range m.frames {
		coding.DeinterleaveTraffic(&block, m.block(i))
		m.frames[i].Good = decoder.Speech(&m.frames[i].Data, &block).Good
		if m.frames[i].Good {
			good++
		}
	}
	if good < batch*9/10 {
		return fmt.Errorf("only %d of %d simulated speech frames decode, so there is nothing to time", good, batch)
	}
	return nil
}
