package iqfile

import "cmp"

// A retune is what a header tells of the samples from one on. A centre of zero leaves the last one in force.
type retune struct {
	sample         int64
	centre, wanted float64
}

// A tuning follows the centre through a recording.
type tuning struct {
	ahead  []retune // in order; headers among the samples add to it as they are met
	last   retune
	given  Settings
	stated float64 // the first centre in a header
}

// expect adds a retune, unless it changes nothing.
func (t *tuning) expect(r retune) {
	t.stated = cmp.Or(t.stated, r.centre)
	if r.centre != 0 && (r.centre != t.last.centre || r.wanted != t.last.wanted) {
		t.ahead, t.last = append(t.ahead, r), r
	}
}

// advance brings s up to a sample. A centre that the user gave takes the place of the first one stated,
// and the other frequencies keep their distance from it.
func (t *tuning) advance(s *Settings, sample int64) {
	for ; len(t.ahead) > 0 && t.ahead[0].sample <= sample; t.ahead = t.ahead[1:] {
		s.Centre = t.moved(t.ahead[0].centre)
		s.Wanted = cmp.Or(t.given.Wanted, t.moved(t.ahead[0].wanted))
	}
}

func (t *tuning) moved(hz float64) float64 {
	if hz == 0 || t.given.Centre == 0 {
		return hz
	}
	return t.given.Centre + (hz - t.stated)
}
