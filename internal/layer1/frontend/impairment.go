package frontend

// An ImpairmentKind is a way in which a radio or its surroundings spoil the samples.
type ImpairmentKind uint8

// The kinds of Impairment. The first three are breaks, which it takes a cell to find.
const (
	SamplesLost     ImpairmentKind = iota
	SamplesRepeated                // or put in
	BytesLost                      // part of a sample
	Spur                           // a steady narrow line
	Clicks                         // short pulses, as from an arcing pantograph
	Imbalance                      // between I and Q, which gives every signal a mirror image
	DC                             // a constant added to the samples
)

// An Impairment is a fault that was found in the samples, and mended as far as it can be.
type Impairment struct {
	Kind      ImpairmentKind
	Samples   int64   // that were lost or repeated; for BytesLost, the bytes
	Hz        float64 // of a Spur, from the centre of the samples
	PerSecond float64 // Clicks

	// DB is the power of a Spur or of DC in dB of full scale. For Imbalance it is how far a mirror
	// image was below its original, before the correction.
	DB float64
}
