package event

// A Picture shows the signal four times a second, if the handset has been asked for that. It is not part of
// the JSON stream.
type Picture struct {
	Stamp    `event:"picture"`
	CentreHz float64 // 0 if unknown
	Rate     float64
	// Spectrum is the power in dBFS of each of some hundred equal parts of the band, from its lower edge up.
	Spectrum []float32
	Clipped  float64 // the share of the samples at full scale; 0 for a floating-point format

	// These are known once there is a serving cell; Response is empty until then.
	OffsetHz float64   // of its beacon, above the nominal place
	BeaconHz float64   // where that lies above the centre
	Response []float32 // the power of the channel's taps, one a symbol, where the strongest is 1
}
