package cells

import (
	"slices"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/ms/event"
)

// TellLevels sends the Levels event: the serving cell, the others, and the neighbours that are only listed.
func (s *Set) TellLevels(now time.Duration) {
	e := &s.levels
	e.Cells, e.Dedicated = e.Cells[:0], s.Usage.Dedicated != nil
	if s.Serving != nil {
		e.Cells = append(e.Cells, s.levelOf(now, s.Serving))
		for _, c := range s.Followed {
			if c != s.Serving {
				e.Cells = append(e.Cells, s.levelOf(now, c))
			}
		}
		for arfcn := range s.listed {
			hz, ok := arfcn.Downlink(s.Serving.band())
			told := slices.ContainsFunc(e.Cells, func(l event.Level) bool { return l.ARFCN == arfcn })
			if ok && s.Serving.Named && !s.policy.Locked && !told {
				e.Cells = append(e.Cells, event.Level{Named: true, ARFCN: arfcn, Hz: hz, InBand: s.inBand(arfcn), Carrying: s.carriedOn(arfcn)})
			}
		}
	}
	s.out.EmitIn(nil, e)
}

func (s *Set) levelOf(now time.Duration, c *Cell) event.Level {
	l := event.Level{
		Named: c.Named, ARFCN: c.ARFCN, Hz: c.Nominal(), InBand: c.Beacon.Covers(0), Carrying: s.carries(c),
		Found: true, BSIC: c.BSIC, Missing: c.Beacon.Missing(), Age: now - c.measured,
		DBFS: c.Level, SNR: c.Level - c.Noise, Read: c.Info.HasSI3,
	}
	l.BitErrors, c.bitErrors = c.bitErrors, event.BitErrors{}
	if l.Read {
		l.Info = c.SystemInformation()
	}
	return l
}

// carriedOn tells whether SI 10 of a joined call lists a carrier.
func (s *Set) carriedOn(arfcn burst.ARFCN) bool {
	for n := range s.inSI10 {
		if n.ARFCN == arfcn {
			return true
		}
	}
	return false
}
