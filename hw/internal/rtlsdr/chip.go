// Package rtlsdr drives RTL2832U dongles: on USB through librtlsdr, and on the network through rtl_tcp.
package rtlsdr

import (
	"cmp"
	"math"
	"slices"

	"vbs-ms/dsp"
	"vbs-ms/hw/internal/driver"
)

// rates are those that rtl-sdr.h allows.
var rates = driver.Ranges{{Min: 225_001, Max: 300_000}, {Min: 900_001, Max: 3_200_000}}

type tuner struct {
	name  string
	reach driver.Ranges
	gains []int32 // tenths of a dB, rising
}

var r82xxGains = []int32{
	0, 9, 14, 27, 37, 77, 87, 125, 144, 157, 166, 197, 207, 229, 254,
	280, 297, 328, 338, 364, 372, 386, 402, 421, 434, 439, 445, 480, 496,
}

// Values of enum rtlsdr_tuner, which rtl_tcp sends too.
const (
	e4000 = 1 + iota
	fc0012
	fc0013
	fc2580
	r820t
	r828d
)

var tuners = map[uint32]tuner{
	e4000: {
		"E4000",
		driver.Ranges{{Min: 52e6, Max: 1100e6}, {Min: 1250e6, Max: 2200e6}},
		[]int32{-10, 15, 40, 65, 90, 115, 140, 165, 190, 215, 240, 290, 340, 420},
	},
	fc0012: {"FC0012", driver.Ranges{{Min: 22e6, Max: 948.6e6}}, []int32{-99, -40, 71, 179, 192}},
	fc0013: {
		"FC0013",
		driver.Ranges{{Min: 22e6, Max: 1100e6}},
		[]int32{-99, -73, -65, -63, -60, -58, -54, 58, 61, 63, 65, 67, 68, 70, 71, 179, 181, 182, 184, 186, 188, 191, 197},
	},
	fc2580: {"FC2580", driver.Ranges{{Min: 146e6, Max: 308e6}, {Min: 438e6, Max: 924e6}}, []int32{0}},
	r820t:  {"R820T", driver.Ranges{{Min: 24e6, Max: 1766e6}}, r82xxGains},
	r828d:  {"R828D", driver.Ranges{{Min: 24e6, Max: 1766e6}}, r82xxGains},
}

func tunerOf(kind uint32) tuner {
	if t, ok := tuners[kind]; ok {
		return t
	}
	// Frequencies are passed in 32 bits.
	return tuner{"unknown", driver.Ranges{{Min: 1, Max: math.MaxUint32}}, r82xxGains}
}

// check refuses what no dongle can do.
func check(c driver.Config) (err error) {
	switch {
	case c.Antenna != "":
		_, err = driver.ChooseName("--antenna", c.Antenna, nil)
	case c.ClockSource != "":
		_, err = driver.ChooseName("--clock", c.ClockSource, nil)
	default:
		err = driver.CheckRate(c.Rate, rates)
	}
	return err
}

// plan returns the settings that come nearest to a checked Config. The gain is always manual: the
// tuners' automatic gain is driven into clipping by GSM's bursts.
func (t tuner) plan(c driver.Config) (driver.Info, error) {
	gains := driver.Range{Min: float64(t.gains[0]) / 10, Max: float64(t.gains[len(t.gains)-1]) / 10}
	gain, err := driver.ChooseGain(c.Gain, gains)
	if err != nil {
		return driver.Info{}, err
	}
	info := driver.Info{
		Model:     "the " + t.name + " tuner",
		Rate:      math.Round(cmp.Or(c.Rate, driver.DefaultRate)),
		Format:    dsp.CU8,
		FullScale: 127.5,
		Tuning:    t.reach,
		Gain:      t.nearestGain(gain),
		Gains:     gains,
		PPM:       math.Round(c.PPM),
	}
	if info.Rate > driver.DefaultRate {
		info.Notes = append(info.Notes, "above 2.4 MS/s an RTL-SDR may lose samples without telling: if calls break up, use --rate 2.4M")
	}
	return info, nil
}

func (t tuner) nearestGain(dB float64) float64 {
	return float64(slices.MinFunc(t.gains, func(a, b int32) int {
		return cmp.Compare(math.Abs(float64(a)-10*dB), math.Abs(float64(b)-10*dB))
	})) / 10
}

func tenths(dB float64) int32 { return int32(math.Round(10 * dB)) }

func bit(on bool) int32 {
	if on {
		return 1
	}
	return 0
}
