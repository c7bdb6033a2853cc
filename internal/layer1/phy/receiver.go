// Package phy is layer 1 of the handset (TS 44.004, 45.010). It keeps the latest samples in a ring, finds
// cells in them, runs the channels that it is asked for, gives their blocks and speech frames, and
// sends those of a dedicated channel.
//
// Its time is the count of samples. Each piece of work is due at the last sample that it needs, and is done
// in that order, so the result does not depend on how the samples were cut on their way in.
package phy

import (
	"fmt"
	"io"
	"math"
	"time"

	"vbs-ms/burst"
	"vbs-ms/burst/coding"
	"vbs-ms/dsp"
	"vbs-ms/gmsk"
	"vbs-ms/internal/layer1/frontend"
)

const (
	// MinRate is one sample a symbol, rounded down as people write it.
	MinRate = 270833
	// MaxRate is the most samples a second.
	MaxRate = 20e6

	// history is how far back a burst can still be read.
	history = 3 * time.Second
	// chunkBytes is the most that is taken in at once: little enough to be still in the cache when it is read.
	chunkBytes = 256 << 10
	// guardSymbols is how many symbols at a window's end are only guard period and filter, so that the last
	// burst of a recording can do without them.
	guardSymbols = 16
)

// A Handler takes what layer 1 receives. It may call the Receiver's methods, except Commit, Retune and End.
// What it is handed is valid only during the call.
type Handler interface {
	// Surveyed gives the cells that a survey found: at least one, the strongest first.
	Surveyed(cells []Cell)
	// Lost tells that a cell's frame numbers have broken off. It has been closed, and a survey has begun.
	Lost(*Beacon)
	Block(*Block)
	Speech(*Speech)
	// CaughtUp tells, once, that a channel has given all that lay in the past when it was opened.
	CaughtUp(*Channel)
}

// A task is work that waits for samples.
type task interface {
	// due returns how many samples the next step needs.
	due() int64
	step()
}

// A Receiver is layer 1 on one stream of samples. It starts with a survey.
type Receiver struct {
	// Impaired may be set, to be told of faults in the samples. It must not call the Receiver.
	Impaired func(frontend.Impairment)

	handler      Handler
	format       dsp.Format
	rate, centre float64
	ring         *dsp.Ring
	now          int64 // samples that the work so far has needed
	retuned      int64 // the first sample at the present centre
	lastBreak    reportedBreak
	strayBytes   int // by which the ring has been realigned since that was last reported
	ended        bool

	mirrored    bool                  // the last survey found I and Q swapped
	spurs       []frontend.Impairment // that wait for a survey to tell that
	frontEnd    *frontend.FrontEnd
	watch       frontEndTask
	corrected   *dsp.Ring // the ring, less what the front end removes
	demodulator *burst.Demodulator
	decoder     coding.Decoder
	survey      survey
	beacons     []*Beacon
	tasks       []task
	dues        []int64    // of the tasks, as the next one was chosen
	opened      []*Channel // that have yet to catch up
	batch       batch
	uplink      uplink
	equaliser   gmsk.Equaliser

	// What the handler is given lives here, so that it is not allocated.
	block  Block
	speech Speech
	coded  coding.SoftBlock
	// pathCopy is a copy of a channel's path, for a burst that the path must not learn from.
	pathCopy burst.Path
	// Room for looking back.
	pastClocks pastClocks
	clockWalk  clockWalk
	scratch    timeslot
	latest     [256]complex64
}

// CheckRate returns an error if a Receiver cannot work with so many samples a second.
func CheckRate(rate float64) error {
	if !(rate >= MinRate && rate <= MaxRate) {
		return fmt.Errorf("a sample rate of %.10g S/s is out of range: GSM needs at least %d (one sample a symbol), and the most is %.0f MS/s",
			rate, MinRate, MaxRate/1e6)
	}
	return nil
}

// Samples describe a stream.
type Samples struct {
	Format dsp.Format
	Rate   float64
	Centre float64 // 0 if unknown
	// Store, unless it is nil, holds the stream. Commit then only tells how far it has got.
	Store io.ReaderAt
	// Workers, unless it is nil, shares the work when there are many channels.
	Workers Workers
	// Transmitter is nil where nothing can be sent.
	Transmitter Transmitter
}

// NewReceiver returns a Receiver for a stream.
func NewReceiver(s Samples, handler Handler) (*Receiver, error) {
	if err := CheckRate(s.Rate); err != nil {
		return nil, err
	}
	r := &Receiver{handler: handler, format: s.Format, rate: s.Rate, centre: s.Centre, batch: batch{workers: s.Workers}}
	if s.Store != nil {
		r.ring = dsp.NewRingOver(s.Format, s.Store)
	} else {
		const spare = 100 * time.Millisecond // more than lies between two steps
		r.ring = dsp.NewRing(s.Format, int(r.samples(history+spare))+chunkBytes/s.Format.Size())
	}
	r.Impaired = func(frontend.Impairment) {}
	r.equaliser.Skim = true
	r.frontEnd = frontend.New(r.ring, s.Rate, r.noteFault)
	r.corrected = r.ring.View(r.frontEnd.Read)
	r.demodulator = burst.NewDemodulator(r.corrected, s.Rate)
	if s.Transmitter != nil {
		r.uplink = uplink{transmitter: s.Transmitter, lead: r.samples(s.Transmitter.Lead()), modulator: gmsk.NewModulator(s.Rate)}
	}
	r.survey = newSurvey(r)
	r.watch.receiver = r
	r.tasks = []task{&r.watch, dcTask{r}, &r.survey}
	return r, nil
}

// Space returns the place for the stream's next bytes.
func (r *Receiver) Space() []byte {
	space := r.ring.Space()
	return space[:min(len(space), chunkBytes)]
}

// Commit takes in the first n bytes of Space, and does all the work that they allow.
func (r *Receiver) Commit(n int) {
	r.ring.Commit(n)
	r.work(r.ring.End(), true)
}

// Retune tells that the samples from now on have another centre. The cells that are followed stay so.
func (r *Receiver) Retune(centre float64) {
	r.work(r.ring.End(), false)
	r.now = r.ring.End()
	r.survey.conclude()
	r.reportSpurs()
	r.survey.restart(r.now)
	r.work(r.now, false) // what has just been started, while the centre still fits its samples
	r.frontEnd.Restart(r.now)
	shift := centre - r.centre
	r.centre, r.retuned = centre, r.now
	for _, b := range r.beacons {
		b.retune(shift)
	}
}

// LikelyRate looks through the latest samples for a cell at any other rate than the stated one.
func (r *Receiver) LikelyRate() (rate float64, found bool) {
	return burst.LikelyRate(r.corrected, max(r.ring.End()-r.samples(history), 0), MaxRate)
}

// End does the work that is left when the stream has ended.
func (r *Receiver) End() {
	r.frontEnd.End()
	limit := r.ring.End() + int64(guardSymbols*r.rate/gmsk.SymbolRate)
	r.drain(limit)
	r.now = r.ring.End()
	r.survey.conclude()
	r.reportSpurs()
	r.endStalls()
	r.drain(limit)
}

// drain finishes the work, without waiting for the whole frames that a batch needs.
func (r *Receiver) drain(limit int64) {
	r.work(limit, false)
	r.batch.on = false
	r.demodulator.Expect(0)
	r.work(limit, false)
}

// work does what is due by a sample. If more samples will follow, it waits for those that the front end looks ahead to.
func (r *Receiver) work(limit int64, more bool) {
	for {
		r.catchUp()
		next, soonest := task(nil), int64(math.MaxInt64)
		r.dues = r.dues[:0]
		for _, t := range r.tasks {
			due := r.dueOf(t)
			r.dues = append(r.dues, due)
			if due < soonest {
				next, soonest = t, due
			}
		}
		if soonest > limit || more && soonest > limit-r.frontEnd.Lag() {
			return
		}
		r.now = min(max(r.now, soonest), r.ring.End())
		if r.batched(next) {
			r.stepBatch(soonest)
		} else {
			next.step()
		}
	}
}

// Now returns the time since the first sample.
func (r *Receiver) Now() time.Duration { return r.time(float64(r.now)) }

func (r *Receiver) time(sample float64) time.Duration {
	return time.Duration(sample / r.rate * float64(time.Second))
}

func (r *Receiver) samples(d time.Duration) int64 { return int64(d.Seconds() * r.rate) }
