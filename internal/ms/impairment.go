package ms

import (
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/ms/emit"
	"vbs-ms/internal/ms/event"
)

// impairment makes an event of a fault that layer 1 has found.
func (r *radio) impairment(i frontend.Impairment) *event.Impairment {
	e, db := &event.Impairment{}, emit.Round(i.DB, 1)
	switch i.Kind {
	case frontend.SamplesLost:
		e.Kind, e.Samples = event.SamplesLost, i.Samples
	case frontend.SamplesRepeated:
		e.Kind, e.Samples = event.SamplesRepeated, i.Samples
	case frontend.BytesLost:
		e.Kind, e.Bytes = event.BytesLost, i.Samples
	case frontend.Spur:
		e.Kind, e.OffsetHz, e.LevelDBFS = event.Spur, new(emit.Round(i.Hz, 0)), &db
		if r.config.Centre != 0 {
			e.Hz = emit.Round(r.config.Centre+i.Hz, 0)
		}
	case frontend.Clicks:
		e.Kind, e.PerSecond = event.Clicks, max(emit.Round(i.PerSecond, 0), 1)
	case frontend.Imbalance:
		e.Kind, e.ImageDB = event.Imbalance, &db
	case frontend.DC:
		e.Kind, e.LevelDBFS = event.DC, &db
	}
	return e
}
