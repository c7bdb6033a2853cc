package ms

import (
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/ms/emit"
	"vbs-ms/internal/ms/event"
)

// impairment makes an event of a fault that layer 1 has found.
func (r *radio) impairment(i frontend.Impairment) *event.Impairment {
	e, db := &event.Impairment{Kind: i.Kind}, emit.Round(i.DB, 1)
	switch i.Kind {
	case frontend.SamplesLost, frontend.SamplesRepeated:
		e.Samples = i.Samples
	case frontend.BytesLost:
		e.Bytes = i.Samples
	case frontend.Spur:
		e.OffsetHz, e.LevelDBFS = new(emit.Round(i.Hz, 0)), &db
		if r.config.Centre != 0 {
			e.Hz = emit.Round(r.config.Centre+i.Hz, 0)
		}
	case frontend.Clicks:
		e.PerSecond = max(emit.Round(i.PerSecond, 0), 1)
	case frontend.Imbalance:
		e.ImageDB = &db
	case frontend.DC:
		e.LevelDBFS = &db
	}
	return e
}
