package event

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"vbs-ms/burst"
	"vbs-ms/internal/layer1/frontend"
)

// Impairment tells of a fault that was found in the samples, and mended as far as it can be.
type Impairment struct {
	Stamp     `event:"impairment"`
	Kind      frontend.Fault `json:"kind"`
	Samples   int64          `json:"samples,omitempty"`    // that were lost or repeated
	Bytes     int64          `json:"bytes,omitempty"`      // that were lost
	OffsetHz  *float64       `json:"offset_hz,omitempty"`  // of a spur, above the centre
	Hz        float64        `json:"hz,omitempty"`         // of a spur, if the centre is known
	LevelDBFS *float64       `json:"level_dbfs,omitempty"` // of a spur or of DC
	PerSecond float64        `json:"per_second,omitempty"` // of clicks
	ImageDB   *float64       `json:"image_db,omitempty"`   // how far imbalance left a mirror image below its original
}

// IsBreak tells whether the fault is over at once, and so is told each time that it happens.
func (e *Impairment) IsBreak() bool {
	return e.Kind == frontend.SamplesLost || e.Kind == frontend.SamplesRepeated || e.Kind == frontend.BytesLost
}

// Describe names the fault and its size.
func (e *Impairment) Describe() string {
	switch e.Kind {
	case frontend.SamplesLost:
		return Count(e.Samples, "sample") + " lost"
	case frontend.SamplesRepeated:
		return Count(e.Samples, "sample") + " repeated or put in"
	case frontend.BytesLost:
		return Count(e.Bytes, "byte") + " lost"
	case frontend.Spur:
		return fmt.Sprintf("a spur of %d dBFS %s", whole(*e.LevelDBFS), Where(e.Hz, *e.OffsetHz))
	case frontend.Clicks:
		return fmt.Sprintf("clicks (%d a second)", whole(e.PerSecond))
	case frontend.Imbalance:
		return fmt.Sprintf("IQ imbalance (mirror images %d dB down)", whole(*e.ImageDB))
	case frontend.DC:
		return fmt.Sprintf("a DC offset of %d dBFS", whole(*e.LevelDBFS))
	}
	return string(e.Kind)
}

// Where words a frequency, or its offset from the centre if it is 0 for unknown.
func Where(hz, offsetHz float64) string {
	if hz == 0 {
		return fmt.Sprintf("at %+d kHz from the centre", whole(offsetHz/1e3))
	}
	return fmt.Sprintf("at %.3f MHz", hz/1e6)
}

// NameCarrier words an ARFCN, or returns unknown for nil.
func NameCarrier(arfcn *burst.ARFCN, unknown string) string {
	if arfcn == nil {
		return unknown
	}
	return fmt.Sprint("ARFCN ", *arfcn)
}

// NameCell words a cell's BSIC, and its ARFCN unless that is nil.
func NameCell(arfcn *burst.ARFCN, bsic burst.BSIC) string {
	if arfcn == nil {
		return fmt.Sprintf("BSIC %d", bsic)
	}
	return fmt.Sprintf("ARFCN %d, BSIC %d", *arfcn, bsic)
}

// ListARFCNs words the carriers of a channel.
func ListARFCNs(arfcns []burst.ARFCN) string {
	if len(arfcns) > 1 {
		return "ARFCNs " + listNumbers(arfcns)
	}
	return "ARFCN " + strings.Trim(fmt.Sprint(arfcns), "[]")
}

func whole(v float64) int { return int(math.Round(v)) }

// Count words a number with its noun.
func Count[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// maxSpurs bounds those that Impairments names.
const maxSpurs = 4

// Impairments sums up Impairment events. The zero value is ready for use.
type Impairments struct {
	Breaks  int64
	lasting []Impairment // the latest of each kind
	broken  []Impairment // the sum of each kind
}

// Add takes in an event.
func (s *Impairments) Add(e *Impairment) {
	sameKind := func(other Impairment) bool { return other.Kind == e.Kind }
	if e.IsBreak() {
		s.Breaks++
		if !slices.ContainsFunc(s.broken, sameKind) {
			s.broken = append(s.broken, Impairment{Kind: e.Kind})
		}
		sum := &s.broken[slices.IndexFunc(s.broken, sameKind)]
		sum.Samples, sum.Bytes = sum.Samples+e.Samples, sum.Bytes+e.Bytes
		return
	}
	s.lasting = append(s.lasting, *e)
	kept := 1
	if e.Kind == frontend.Spur {
		kept = maxSpurs
	}
	if len(s.lasting)-len(slices.DeleteFunc(slices.Clone(s.lasting), sameKind)) > kept {
		oldest := slices.IndexFunc(s.lasting, sameKind)
		s.lasting = slices.Delete(s.lasting, oldest, oldest+1)
	}
}

// Removed lists the faults that last, or returns "" if there are none.
func (s *Impairments) Removed() string { return list(s.lasting) }

// Broken gives the number of breaks and their sum, or "" if there are none.
func (s *Impairments) Broken() string {
	if s.Breaks == 0 {
		return ""
	}
	return Count(s.Breaks, "break") + " with " + list(s.broken)
}

func list(faults []Impairment) string {
	var names []string
	for i := range faults {
		names = append(names, faults[i].Describe())
	}
	if n := len(names) - 1; n > 0 {
		return strings.Join(names[:n], ", ") + " and " + names[n]
	}
	return strings.Join(names, "")
}
