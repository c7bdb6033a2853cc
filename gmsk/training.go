package gmsk

// The equaliser's frame of reference. After each sample k has been turned back by k quarter turns, GMSK
// is close to a linear code: sample k is the sum of h[l]*a[k-l] over the taps, with a = 1 - 2*bit.
const (
	// taps spans the 18 µs of TS 45.005's hilly and equaliser-test profiles, and GMSK's own pulse.
	taps = 9
	// A repeater's copy lies up to 33 µs from the direct path, and tracking may follow either of them.
	// So a response has room for tapsBefore more taps before tap 0, and for maxTaps in all.
	tapsBefore = 7
	maxTaps    = 24
	// guard symbols on each side of the burst are estimated like its bits: transmitters differ there.
	guard   = 6
	symbols = guard + BurstBits + guard
	// centreTap is where tracking keeps the channel's centre of mass. Echoes come late, so it is early.
	centreTap      = 3.2
	centreTapIndex = 3
	tailBits       = 3

	// Window is the number of samples, one a symbol, that the equaliser takes for a burst.
	Window = symbols + taps - 1
	// Lead is how many symbols before the burst's bit 0 a Window starts.
	Lead = guard + centreTap
)

// A Training is what a receiver knows of a burst beforehand: a training sequence and the tail bits.
type Training struct {
	known       [symbols]float32 // 1 or -1, and 0 where unknown
	first, last int              // the sequence's symbols
}

// NewTraining returns the Training of bursts that have the given bits from bit number first on.
// There must be at least 26 of them.
func NewTraining(first int, bits []byte) *Training {
	t := newTraining(first, bits, BurstBits)
	for i := range tailBits {
		t.known[guard+i] = 1
	}
	return t
}

// NewShortTraining returns the Training of bursts that start with the given bits, at least 26 of them,
// and that end with tail bits after length bits, as access bursts do.
func NewShortTraining(bits []byte, length int) *Training { return newTraining(0, bits, length) }

func newTraining(first int, bits []byte, length int) *Training {
	t := &Training{first: guard + first, last: guard + first + len(bits) - 1}
	for i, bit := range bits {
		t.known[t.first+i] = 1 - 2*float32(bit)
	}
	for i := range tailBits {
		t.known[guard+length-1-i] = 1
	}
	return t
}

// A span is the samples from one index up to, and without, another.
type span struct{ from, to int }

func (s span) length() int { return s.to - s.from }

func (s span) holds(i int) bool { return s.from <= i && i < s.to }

// A reach is the part of a response that is in use.
type reach struct {
	taps span // indices of a response
	// whole is the samples that depend on the burst's own bits alone. A transmitter may ramp down around those.
	whole span
}

var (
	short = reach{taps: span{tapsBefore, tapsBefore + taps}, whole: span{11, 155}}
	long  = reach{taps: span{0, maxTaps}, whole: span{19, 147}}
)

// latest returns the number of the last tap.
func (r *reach) latest() int { return r.taps.to - 1 - tapsBefore }

// samples returns those that depend on the training sequence alone, through the taps from early to late.
func (t *Training) samples(early, late int) span { return span{t.first + late, t.last + early + 1} }
