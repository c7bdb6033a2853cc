// Package explain says what a block or a message holds: in one line, or field by field.
//
// The grammars of messages are those that the handset runs too. The layers below, and UUS's components, are taken apart here.
package explain

import (
	"fmt"

	"vbs-ms/lapdm"
)

// A Layer is what some octets are.
type Layer string

// The layers.
const (
	Message Layer = "message" // of layer 3, bare
	CCCH    Layer = "ccch"    // a block of the CCCH or BCCH
	DCCH    Layer = "dcch"
	SACCH   Layer = "sacch"
	GSMTAP  Layer = "gsmtap"
)

// A Direction is the way that some octets went.
type Direction string

// The directions.
const (
	Downlink Direction = "downlink"
	Uplink   Direction = "uplink"
)

// A Field is a run of bits, or a branch of such runs.
type Field struct {
	Name    string   `json:"name"`
	Offset  int      `json:"offset"` // in bits from the start of the input
	Bits    int      `json:"bits"`
	Raw     string   `json:"raw,omitempty"` // binary, L or H; beyond 8 bits hexadecimal, after 0x
	Value   *int64   `json:"value,omitempty"`
	Meaning string   `json:"meaning,omitempty"`
	Clause  string   `json:"clause,omitempty"`
	Fields  []*Field `json:"fields,omitempty"`
}

// A Fault is where and why an explanation ends early.
type Fault struct {
	Offset int    `json:"offset"`
	Reason string `json:"reason"`
}

func (f *Fault) Error() string {
	return fmt.Sprintf("at octet %d, bit %d: %s", f.Offset/8+1, 8-f.Offset%8, f.Reason)
}

// An Explanation is one reading of some octets.
type Explanation struct {
	Title     string    `json:"title"`
	Layer     Layer     `json:"layer"`
	Direction Direction `json:"direction"`
	Assumed   []string  `json:"assumed,omitempty"` // "layer" and "direction", where neither the user nor GSMTAP told
	// EitherWay tells that the other direction fits as well.
	EitherWay bool     `json:"either_way,omitempty"`
	Fields    []*Field `json:"fields"`
	Fault     *Fault   `json:"fault,omitempty"`

	// Contents are the octets of the message, without the headers of the layers below.
	Contents []byte `json:"-"`
}

// The weights of the evidence against a choice of layer and direction. The lightest choice wins.
const (
	slightDoubt = 1
	strongDoubt = 4
	shortBlock  = 6
	faulty      = 12
	unnamed     = 12
	noFrame     = 12
)

// Explain explains octets as far as they go. Of a layer or direction that is empty it takes the one that fits best.
func Explain(data []byte, layer Layer, direction Direction) Explanation {
	var assumed []string
	layers := []Layer{layer}
	if layer == "" {
		layers, assumed = likelyLayers(data), append(assumed, "layer")
	}
	directions := []Direction{direction}
	if direction == "" && layers[0] != GSMTAP {
		directions, assumed = []Direction{Downlink, Uplink}, append(assumed, "direction")
	}
	var best Explanation
	least, doubtful := 0, false
	for _, l := range layers {
		for _, d := range directions {
			if l == CCCH && d == Uplink && direction == "" {
				continue
			}
			w := walk(data, l, d, layer == "" && l != GSMTAP)
			if doubt := w.weigh(l); best.Layer == "" || doubt < least {
				least = doubt
				best = Explanation{Title: w.title(), Layer: l, Direction: Downlink, Assumed: assumed, Fields: w.parent.Fields, Fault: w.fault, Contents: w.contents}
				doubtful = w.doubt >= strongDoubt
				if w.uplink {
					best.Direction = Uplink
				}
			} else if doubt == least && l == best.Layer {
				best.EitherWay = true
			}
		}
	}
	if doubtful && best.Fault == nil && layer == "" && best.Layer != GSMTAP {
		best.Fault = &Fault{Reason: "no reading fits well, so this one may be wrong: say what it is with --as"}
	}
	return best
}

// likelyLayers lists the layers to try. Of those that fit equally well the first is taken.
func likelyLayers(data []byte) []Layer {
	switch _, found := findGSMTAP(data); {
	case found:
		return []Layer{GSMTAP}
	case len(data) == lapdm.BlockSize:
		return []Layer{CCCH, SACCH, DCCH, Message}
	}
	return []Layer{Message, CCCH, DCCH} // almost anything passes for the start of a SACCH block
}

func walk(data []byte, layer Layer, direction Direction, assumed bool) *walker {
	w := &walker{data: data, end: 8 * len(data), parent: &Field{Fields: []*Field{}}, channel: layer, uplink: direction == Uplink, assumed: assumed || layer == Message}
	switch layer {
	case Message:
		layer3(w)
	case GSMTAP:
		gsmtap(w, direction)
	default:
		block(w)
	}
	return w
}

// weigh sums up the evidence against the walker's choice of layer and direction.
func (w *walker) weigh(layer Layer) int {
	doubt := w.doubt
	if w.fault != nil {
		doubt += faulty
	}
	blockSized := len(w.data) == lapdm.BlockSize
	if w.fault != nil && (w.message == nil || layer == Message && blockSized) {
		doubt += unnamed
	}
	if layer != Message && !blockSized {
		doubt += shortBlock
	} else if layer == Message && blockSized {
		doubt += slightDoubt
	}
	return doubt
}
