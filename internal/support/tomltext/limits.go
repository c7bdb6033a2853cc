package tomltext

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
)

// checkLimits holds a scalar against the tags of its field. Its error is like setScalar's.
func checkLimits(v reflect.Value, tag reflect.StructTag) error {
	choices, digits, limits, most := strings.Fields(tag.Get("oneof")), tag.Get("digits"), tag.Get("range"), tag.Get("upto")
	number := func() float64 { return v.Convert(reflect.TypeFor[float64]()).Float() }
	switch {
	case tag.Get("zero") == "refuse" && v.IsZero():
		return fmt.Errorf("cannot be %#v: give another value, or leave it out", v)
	case len(choices) > 0 && !slices.Contains(choices, v.String()):
		return fmt.Errorf(`is %q, but must be "%s"`, v, strings.Join(choices, `" or "`))
	case digits != "" && (strings.Trim(v.String(), "0123456789") != "" || !inRange(float64(v.Len()), digits)):
		return fmt.Errorf("is %q, but must be %s digits", v, digits)
	case most != "" && (number() == 0 || !inRange(number(), "0 to "+most)):
		return fmt.Errorf("is %v, but must be above 0 and up to %s", v, most)
	case limits != "" && !inRange(number(), limits):
		if strings.Contains(limits, " to ") {
			limits = "from " + limits
		}
		return fmt.Errorf("is %v, but must be %s", v, limits)
	}
	return nil
}

// inRange takes a range as a message has it: "1 or more", "0 to 63" or "0 to 14 in steps of 2". A unit may follow.
func inRange(n float64, limits string) bool {
	low, high, step := 0.0, math.Inf(1), 0.0
	_, _ = fmt.Sscanf(limits, "%g to %g in steps of %g", &low, &high, &step) // as far as it goes
	return n >= low && n <= high && (step == 0 || math.Mod(n, step) == 0)
}
