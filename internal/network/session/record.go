package session

import (
	"cmp"
	"context"

	"vbs-ms/burst"
	"vbs-ms/dsp"
	"vbs-ms/hw"
	"vbs-ms/internal/air"
	"vbs-ms/internal/network"
)

const (
	// afterTimeline is the seconds in which the last release is sent.
	afterTimeline = 1.0
	// withoutTimeline is enough seconds to read all system information.
	withoutTimeline = 5.0
)

// Record writes the downlink to a new SigMF recording. Without Seconds, it ends soon after the timeline.
func (s *Session) Record(ctx context.Context, name string, band air.Band, format dsp.Format) error {
	if len(s.Plan.Events) == 0 {
		s.Seconds = cmp.Or(s.Seconds, withoutTimeline)
	}
	s.Seconds = cmp.Or(s.Seconds, s.Plan.End()+afterTimeline)
	n, err := network.New(s.Plan, s.configure(band, format))
	if err != nil {
		return err
	}
	return s.with(ctx, false, func() error {
		recording, err := hw.Record(&network.Radio{Network: n}, name)
		if err != nil {
			return err
		}
		for _, c := range network.Carriers(s.Plan) {
			if !c.Within(band) {
				s.outputs.Warn("ARFCN %d of cell %d lies outside the band, and is left out", c.ARFCN, c.Cell.CI)
			}
		}
		for _, note := range recording.Notes() {
			s.outputs.Warn("%s", note)
		}
		err = s.outputs.Begin()
		frames := make([]byte, int(band.Rate*burst.Duration(2).Seconds())*format.Size())
		// From now on, a note can only tell of a failure, which Close returns.
		for err == nil && s.goesOn(ctx, n) && len(recording.Notes()) == 0 {
			_, err = recording.Read(frames)
		}
		if err = cmp.Or(err, recording.Close()); err == nil {
			s.outputs.Warn("recorded %.1f s as %s, %g kS/s around %g MHz", n.Now().Seconds(), format, band.Rate/1e3, band.Centre/1e6)
		}
		return err
	})
}
