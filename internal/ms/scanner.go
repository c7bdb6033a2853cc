package ms

import (
	"cmp"
	"math"
	"slices"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/layer1/frontend"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/ms/cells"
	"vbs-ms/internal/ms/emit"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/ms/l1"
	"vbs-ms/rr"
)

const (
	// firstLook is how long a Scanner searches without a pause at each centre: five chances for each cell.
	// After that it looks again every lookAgain.
	firstLook = 250 * time.Millisecond
	lookAgain = time.Second
	// nchRound is long enough for four calls to take turns on an NCH of one block.
	nchRound = time.Second
	// longestStay is a little more than SI 1's period, for a cell that is too weak to be read.
	longestStay = 2500 * time.Millisecond
	// retuneMargin is how long before a recording says so its radio may have been retuned. A cell that is first
	// met there may be an old one under a wrong name. A sweep leaves those samples out.
	retuneMargin = 500 * time.Millisecond
	// Beyond these, cells and calls are not listed.
	maxScanned   = 1000
	maxCallsEach = 64
)

// A Scanner reads all cells in a stream of samples at once, and joins no call.
type Scanner struct {
	radio
	// Inner makes it ignore the edges of the band, where a radio shows aliases of carriers beyond them.
	Inner bool

	reader   *cells.Reader
	cells    []*scanned
	arrived  time.Duration // at the present centre
	surveyed time.Duration
}

type scanned struct {
	*cells.Cell
	following bool
	pastSI2   bool // its turn on the BCCH has come
	met       time.Duration
	calls     []event.Call
	levels    levels
}

// levels sums up the powers at which a cell was received.
type levels struct {
	count                int
	sum, lowest, highest float64
}

func (l *levels) add(power float64) {
	if l.count == 0 {
		l.lowest = power
	}
	l.count, l.sum, l.lowest, l.highest = l.count+1, l.sum+power, min(l.lowest, power), max(l.highest, power)
}

// isCopyOf tells whether a cell is only a stronger one seen again. Distortion, as from a converter with few bits,
// repeats a carrier at other frequencies, and surveys meet those copies at other times than the cell itself.
func (c *scanned) isCopyOf(strong *scanned) bool {
	const (
		fainter = 30                      // 15 dB; a site's sectors may share their BSIC and their frame numbers
		inStep  = 1200 * time.Millisecond // a survey may end so long after it has seen a cell
	)
	switch {
	case c.BSIC != strong.BSIC || c.levels.sum >= strong.levels.sum || !strong.Info.HasSI3:
		return false
	case c.Info.HasSI3 && c.Info.Identity != strong.Info.Identity:
		return false
	case math.Abs(c.Nominal()-strong.Nominal()) < burst.CarrierSpacing:
		return true
	}
	apart := burst.Duration(c.FN.Sub(strong.FN)) - (c.met - strong.met)
	return apart.Abs() < inStep && fainter*max(c.Power, c.levels.highest) < strong.levels.highest
}

// NewScanner returns a Scanner that gives its events to sink. It uses the Config's account of the samples.
func NewScanner(config Config, sink func(event.Event)) (*Scanner, error) {
	s := &Scanner{}
	if err := s.init(config); err != nil {
		return nil, err
	}
	s.handler.Handler, s.out = scanning{s}, emit.New(s.layer1, sink)
	s.reader = cells.NewReader(s.layer1, s.out, config.monitoring())
	s.layer1.Impaired = func(i frontend.Impairment) { s.out.Emit(s.impairment(i)) }
	s.layer1.Every(cells.Period, s.measure)
	return s, nil
}

func (s *Scanner) measure() {
	for _, c := range s.cells {
		if !c.following || !c.Audible() {
			continue
		}
		if power, _, _ := c.Beacon.Level(); power > 0 {
			c.levels.add(power)
		}
	}
}

// Retune tells that the samples from now on have another centre.
func (s *Scanner) Retune(centre float64) {
	changed := s.retune(centre)
	if !changed {
		return
	}
	for _, c := range s.cells {
		c.Beacon.Close()
		c.following = false
	}
	s.arrived = s.layer1.Now()
	if !s.Inner {
		s.cells = slices.DeleteFunc(s.cells, func(c *scanned) bool { return s.arrived-c.met < retuneMargin })
	}
	s.layer1.Survey()
}

// Settled tells whether staying at this centre would bring nothing more.
func (s *Scanner) Settled() bool {
	stayed := s.layer1.Now() - s.arrived
	unread := func(c *scanned) bool {
		return c.following && (!c.Info.HasSI3 || !c.LacksNCH() && (!c.Info.HasSI1 || !c.pastSI2 || stayed < nchRound))
	}
	return stayed >= longestStay || stayed >= firstLook && !s.layer1.Sighted() && !slices.ContainsFunc(s.cells, unread)
}

// Cells returns what is known so far, in the order of frequency.
func (s *Scanner) Cells() []event.Found {
	var list []event.Found
	for _, c := range s.cells {
		if slices.ContainsFunc(s.cells, c.isCopyOf) {
			continue
		}
		found := event.Found{Signal: c.Signal(), Hz: math.Round(c.Nominal()), Calls: append([]event.Call{}, c.calls...)}
		levels, info := c.levels, c.SystemInformation()
		if levels.count == 0 {
			levels.add(c.Power)
		}
		found.LevelDBFS, found.Configuration = emit.Decibels(levels.sum/float64(levels.count)), info.Configuration()
		found.LowestDBFS, found.HighestDBFS = emit.Decibels(levels.lowest), emit.Decibels(levels.highest)
		if c.Info.HasSI3 {
			found.Identity = new(event.Identity(c.Info.Identity))
		}
		if c.Info.HasSI1 || c.LacksNCH() {
			found.NCH = new(!c.LacksNCH())
		}
		list = append(list, found)
	}
	slices.SortStableFunc(list, func(a, b event.Found) int { return cmp.Compare(a.Hz, b.Hz) })
	return list
}

// End finishes the work, and sends each cell and the summary.
func (s *Scanner) End() {
	s.layer1.End()
	list := s.Cells()
	for _, found := range list {
		s.out.Summary.Calls += len(found.Calls)
		s.out.Emit(&found)
	}
	s.out.Emit(s.out.Summarise(len(list)))
}

// scanning is the Scanner as layer 1 sees it.
type scanning struct{ *Scanner }

func (s scanning) Surveyed(survey []phy.Cell) {
	for _, found := range survey {
		if s.Inner && math.Abs(found.Hz-s.config.Centre) > (UsableBand*s.config.Rate+burst.CarrierSpacing)/2 {
			continue
		}
		i := slices.IndexFunc(s.cells, func(c *scanned) bool { return c.Same(&found) })
		if i < 0 && len(s.cells) < maxScanned {
			c := &scanned{Cell: s.reader.Follow(found), following: true, met: s.layer1.Now()}
			s.cells = append(s.cells, c)
			s.reader.Report(c.Cell)
		} else if i >= 0 && !s.cells[i].following && found.Mirrored == s.cells[i].Mirrored {
			s.cells[i].following = true
			s.reader.Resume(s.cells[i].Cell, found)
		}
	}
	s.surveyed = s.layer1.Now()
	if s.surveyed-s.arrived < firstLook || !slices.ContainsFunc(s.cells, func(c *scanned) bool { return c.following }) {
		s.layer1.Survey()
	}
}

func (s scanning) Lost(b l1.Beacon) { s.cellOf(b).following = false }

func (s scanning) CommonBlock(beacon l1.Beacon, b *phy.Block) {
	c := s.cellOf(beacon)
	_, events := s.reader.Receive(c.Cell, b)
	c.pastSI2 = c.pastSI2 || b.Kind == phy.BCCH && b.FN.TC() == 1 // TS 45.002 clause 6.3.1.3
	for _, e := range events {
		if call := emit.Call(e.Call.CallID); e.Kind == rr.CallNotified && len(c.calls) < maxCallsEach && !slices.Contains(c.calls, call) {
			s.out.Reach(event.CallNotified)
			c.calls = append(c.calls, call)
		}
	}
	if gone := c.Beacon.(l1.PhyBeacon).Gone(); gone || s.layer1.Now()-s.surveyed >= lookAgain {
		s.layer1.Survey()
		if gone {
			c.Beacon.Close()
			c.following = false
		}
	}
}

func (s scanning) cellOf(b l1.Beacon) *scanned {
	return s.cells[slices.IndexFunc(s.cells, func(c *scanned) bool { return c.Beacon == b })]
}

// A Scanner opens no channel.
func (scanning) Block(l1.Channel, *phy.Block)   {}
func (scanning) Speech(l1.Channel, *phy.Speech) {}
func (scanning) CaughtUp(l1.Channel)            {}
