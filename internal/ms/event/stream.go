package event

import (
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/layer1/phy"
	"vbs-ms/internal/speech"
)

// Block is a layer 2 frame that was received well, or sent.
type Block struct {
	Stamp   `event:"block"`
	Kind    phy.Kind
	First   burst.FN // of its first burst
	Data    [23]byte
	Quality phy.Quality
	Uplink  bool

	// These are zero on the BCCH and the CCCH.
	Type             burst.ChannelType
	Slot, Subchannel int

	ARFCN burst.ARFCN // 0 if unknown; the lowest of a channel that hops
	Band  burst.Band
}

// Speech is 20 ms of a joined or a point-to-point call. One comes for every 20 ms, whatever was received.
type Speech struct {
	Stamp `event:"speech"`
	Call
	Last  burst.FN // of the frame's last burst
	Frame speech.Frame
	PCM   speech.PCM // the frame decoded or concealed; silence unless its codec is audible
	// Lost tells that the frame is neither good, nor FACCH, nor in a pause of DTX.
	Lost bool
	// LostBefore is, in a good frame, how many of those since the last good one count as lost speech.
	LostBefore int
	Quality    phy.Quality
	// Line is the ID of a point-to-point call, whose Call is zero; otherwise 0.
	Line int
	// Behind is how long ago the frame was on the air. Frames from the past come all at once.
	Behind time.Duration
}
