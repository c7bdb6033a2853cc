package driver

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Range holds the values from Min to Max.
type Range struct{ Min, Max float64 }

// Ranges are the frequencies or the rates that a device can do.
type Ranges []Range

// Contain reports whether v is in one of the ranges. Where none is known, anything may be.
func (rs Ranges) Contain(v float64) bool {
	return len(rs) == 0 || slices.ContainsFunc(rs, func(r Range) bool { return r.Min <= v && v <= r.Max })
}

// Around returns the device's nearest values on either side of v. Beyond its ends, both are that end.
func (rs Ranges) Around(v float64) (atMost, atLeast float64) {
	if rs.Contain(v) {
		return v, v
	}
	var ends []float64
	for _, r := range rs {
		ends = append(ends, r.Min, r.Max)
	}
	slices.Sort(ends)
	above, _ := slices.BinarySearch(ends, v)
	return ends[max(above-1, 0)], ends[min(above, len(ends)-1)]
}

// String lists the ranges in millions, without a unit.
func (rs Ranges) String() string {
	var parts []string
	for _, r := range rs {
		part := Mega(r.Min)
		if r.Max > r.Min {
			part += " to " + Mega(r.Max)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

// Mega writes v in millions, to the nearest whole v.
func Mega(v float64) string { return strconv.FormatFloat(math.Round(v)/1e6, 'f', -1, 64) }

// CheckRate refuses a rate that the user asked for and the device does not have.
func CheckRate(asked float64, rates Ranges) error {
	if asked != 0 && !rates.Contain(asked) {
		return Usagef("cannot sample at %s MS/s: give a --rate of %v MS/s", Mega(asked), rates)
	}
	return nil
}

// ChooseGain returns the gain asked for, or else one two thirds up the range: enough for the radio's own
// noise not to count, with room for a base station nearby.
func ChooseGain(asked *float64, gains Range) (float64, error) {
	if asked == nil {
		return gains.Clamp(math.Round(gains.Min + (gains.Max-gains.Min)*2/3)), nil
	}
	return checkGain("--gain", *asked, gains)
}

func checkGain(flag string, asked float64, gains Range) (float64, error) {
	const slack = 1 // dB: people type 50 for 49.6
	if asked < gains.Min-slack || asked > gains.Max+slack {
		return 0, Usagef("has no gain of %g dB: give a %s from %.4g to %.4g", asked, flag, gains.Min, gains.Max)
	}
	return gains.Clamp(asked), nil
}

// Clamp returns the value of the range that is nearest to v.
func (r Range) Clamp(v float64) float64 { return min(max(v, r.Min), r.Max) }

// ChooseName returns the device's own spelling of the antenna or clock source that flag asks for.
func ChooseName(flag, asked string, names []string) (string, error) {
	for _, name := range names {
		if strings.EqualFold(name, asked) {
			return name, nil
		}
	}
	cure := "it offers no choice, so leave the flag out"
	if len(names) > 0 {
		cure = fmt.Sprintf("choose from %q", names)
	}
	return "", Usagef("has no %s %q: %s", flag, asked, cure)
}
