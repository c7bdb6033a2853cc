package event

// Warning tells the user of trouble that does not end the run. It comes from the program around the handset,
// on any goroutine, and is not stamped.
type Warning struct {
	Stamp `event:"warning"`
	Text  string // any lines after the first are indented advice
}

// Saved tells that a call's file is complete. Only people are told so of the report.
type Saved struct {
	Stamp     `event:"saved"`
	Path      string `json:"path"`
	Reference uint32 `json:"reference"`      // 0 for a point-to-point call
	Line      int    `json:"call,omitempty"` // the ID of a point-to-point call
}
