package frontend

// A Fault is a way in which a radio or its surroundings spoil the samples.
type Fault string

// The faults, as events name them. The first three are breaks, which it takes a cell to find.
const (
	SamplesLost     Fault = "samples-lost"
	SamplesRepeated Fault = "samples-repeated" // or put in
	BytesLost       Fault = "bytes-lost"       // part of a sample
	Spur            Fault = "spur"             // a steady narrow line
	Clicks          Fault = "clicks"           // short pulses, as from an arcing pantograph
	Imbalance       Fault = "imbalance"        // between I and Q, which gives every signal a mirror image
	DC              Fault = "dc"               // a constant added to the samples
)

// An Impairment is a fault that was found in the samples, and mended as far as it can be.
type Impairment struct {
	Kind      Fault
	Samples   int64   // that were lost or repeated; for BytesLost, the bytes
	Hz        float64 // of a Spur, from the centre of the samples
	PerSecond float64 // Clicks

	// DB is the power of a Spur or of DC in dB of full scale. For Imbalance it is how far a mirror
	// image was below its original, before the correction.
	DB float64
}
