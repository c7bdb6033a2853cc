package uhd

import (
	"fmt"

	"vbs-ms/hw/internal/driver"
	"vbs-ms/internal/support/clib"
)

var library = clib.Library{
	Name: "libuhd", Variable: "VBS_LIBUHD",
	Unix:    sonames(),
	MacOS:   []string{"libuhd.dylib"},
	Windows: []string{"uhd.dll", "libuhd.dll"},
	Debian:  "uhd-host", Brew: "uhd", Download: "Ettus Research's UHD",
}

// sonames covers releases to come as well: each has a name of its own, and the same C API.
func sonames() []string {
	names := []string{"libuhd.so"}
	for minor := 20; minor >= 0; minor-- {
		names = append(names, fmt.Sprintf("libuhd.so.4.%d.0", minor))
	}
	return append(names, "libuhd.so.3.15.0")
}

// A status is a uhd_error: zero for success.
type status = int32

// api is what is used of uhd.h. A uint is a size_t, and a uintptr a handle.
type api struct {
	LastError func(text []byte, size uint) status               `c:"uhd_get_last_error"`
	Find      func(args string, strings *uintptr) status        `c:"uhd_usrp_find"`
	Make      func(usrp *uintptr, args string) status           `c:"uhd_usrp_make"`
	Free      func(usrp *uintptr) status                        `c:"uhd_usrp_free"`
	Error     func(usrp uintptr, text []byte, size uint) status `c:"uhd_usrp_last_error"`

	Now      func(usrp uintptr, board uint, seconds *int64, fraction *float64) status `c:"uhd_usrp_get_time_now"`
	Clocks   func(usrp uintptr, board uint, strings *uintptr) status                  `c:"uhd_usrp_get_clock_sources"`
	SetClock func(usrp uintptr, name string, board uint) status                       `c:"uhd_usrp_set_clock_source"`
	Sensor   func(usrp uintptr, name string, board uint, sensor *uintptr) status      `c:"uhd_usrp_get_mboard_sensor"`

	Antennas   func(usrp uintptr, channel uint, strings *uintptr) status          `c:"uhd_usrp_get_rx_antennas"`
	SetAntenna func(usrp uintptr, name string, channel uint) status               `c:"uhd_usrp_set_rx_antenna"`
	Gain       func(usrp uintptr, channel uint, stage string, dB *float64) status `c:"uhd_usrp_get_rx_gain"`
	TxChannels func(usrp uintptr, n *uint) status                                 `c:"uhd_usrp_get_tx_num_channels"`

	Rx way `c:"rx"`
	Tx way `c:"tx"`

	Command func(streamer uintptr, command *streamCommand) status `c:"uhd_rx_streamer_issue_stream_cmd"`
	Receive func(streamer uintptr, buffers **byte, samples uint, metadata *uintptr,
		seconds float64, onePacket bool, received *uint) status `c:"uhd_rx_streamer_recv"`

	Metadata class                                                            `c:"uhd_rx_metadata"`
	Outcome  func(metadata uintptr, code *int32) status                       `c:"uhd_rx_metadata_error_code"`
	HasTime  func(metadata uintptr, has *bool) status                         `c:"uhd_rx_metadata_has_time_spec"`
	Time     func(metadata uintptr, seconds *int64, fraction *float64) status `c:"uhd_rx_metadata_time_spec"`

	Send func(sender uintptr, buffers **complex64, samples uint, metadata *uintptr,
		seconds float64, sent *uint) status `c:"uhd_tx_streamer_send"`

	MakeTxMetadata func(metadata *uintptr, timed bool, seconds int64, fraction float64, start, end bool) status `c:"uhd_tx_metadata_make"`
	FreeTxMetadata func(metadata *uintptr) status                                                               `c:"uhd_tx_metadata_free"`

	Event     class                                                                     `c:"uhd_async_metadata"`
	NextEvent func(sender uintptr, event *uintptr, seconds float64, valid *bool) status `c:"uhd_tx_streamer_recv_async_msg"`
	EventCode func(event uintptr, code *int32) status                                   `c:"uhd_async_metadata_event_code"`

	SensorValue class                                    `c:"uhd_sensor_value"`
	SensorBool  func(sensor uintptr, value *bool) status `c:"uhd_sensor_value_to_bool"`

	Strings      class                                                        `c:"uhd_string_vector"`
	CountStrings func(strings uintptr, n *uint) status                        `c:"uhd_string_vector_size"`
	StringAt     func(strings uintptr, i uint, text []byte, size uint) status `c:"uhd_string_vector_at"`

	Ranges  class                                   `c:"uhd_meta_range"`
	Lowest  func(ranges uintptr, v *float64) status `c:"uhd_meta_range_start"`
	Highest func(ranges uintptr, v *float64) status `c:"uhd_meta_range_stop"`
}

// A way is the functions that uhd.h has once for receiving and once for transmitting.
type way struct {
	SetRate       func(usrp uintptr, rate float64, channel uint) status                       `c:"uhd_usrp_set_*_rate"`
	Rate          func(usrp uintptr, channel uint, rate *float64) status                      `c:"uhd_usrp_get_*_rate"`
	Bandwidths    func(usrp uintptr, channel uint, ranges uintptr) status                     `c:"uhd_usrp_get_*_bandwidth_range"`
	SetBandwidth  func(usrp uintptr, hz float64, channel uint) status                         `c:"uhd_usrp_set_*_bandwidth"`
	Gains         func(usrp uintptr, stage string, channel uint, ranges uintptr) status       `c:"uhd_usrp_get_*_gain_range"`
	SetGain       func(usrp uintptr, dB float64, channel uint, stage string) status           `c:"uhd_usrp_set_*_gain"`
	Centres       func(usrp uintptr, channel uint, ranges uintptr) status                     `c:"uhd_usrp_get_*_freq_range"`
	SetCentre     func(usrp uintptr, r *tuneRequest, channel uint, result *[5]float64) status `c:"uhd_usrp_set_*_freq"`
	Centre        func(usrp uintptr, channel uint, hz *float64) status                        `c:"uhd_usrp_get_*_freq"`
	Streamer      class                                                                       `c:"uhd_*_streamer"`
	OpenStream    func(usrp uintptr, args *streamArgs, streamer uintptr) status               `c:"uhd_usrp_get_*_stream"`
	StreamerError func(streamer uintptr, text []byte, size uint) status                       `c:"uhd_*_streamer_last_error"`
}

// A class makes and frees one kind of handle.
type class struct {
	Make func(handle *uintptr) status `c:"*_make"`
	Free func(handle *uintptr) status `c:"*_free"`
}

// release frees a handle, if it was made.
func (c class) release(handle *uintptr) {
	if *handle != 0 {
		c.Free(handle)
	}
}

// tuneRequest is uhd_tune_request_t.
type tuneRequest struct {
	target    float64
	rfPolicy  int32
	_         float64
	dspPolicy int32
	_         float64
	args      *byte
}

// streamArgs is uhd_stream_args_t.
type streamArgs struct {
	hostFormat, wireFormat, args *byte
	channels                     *uint
	channelCount                 int32
}

// streamCommand is uhd_stream_cmd_t.
type streamCommand struct {
	mode int32
	_    uint
	now  bool
	_    int64
	_    float64
}

const (
	policyAuto = 65

	startContinuous = 97
	stopContinuous  = 111

	outcomeNone      = 0
	outcomeTimeout   = 1
	outcomeOverflow  = 8
	outcomeBadPacket = 15

	eventUnderflow         = 0x02
	eventSequence          = 0x04
	eventLate              = 0x08
	eventUnderflowInPacket = 0x10
	eventSequenceInBurst   = 0x20
)

// text returns the string that fill writes.
func text(fill func(buffer []byte, size uint) status) string {
	buffer := make([]byte, 1024)
	fill(buffer, uint(len(buffer)))
	return clib.Text(buffer)
}

// lastError returns the last error of a handle. Unlike the global one, no other thread overwrites it.
func lastError(last func(uintptr, []byte, uint) status, handle uintptr) string {
	return text(func(buffer []byte, size uint) status { return last(handle, buffer, size) })
}

// strings returns the list that fill makes.
func (a *api) strings(fill func(strings *uintptr) status) (list []string, result status) {
	var vector uintptr
	if result = a.Strings.Make(&vector); result != 0 {
		return nil, result
	}
	defer a.Strings.Free(&vector)
	var n uint
	if result = fill(&vector); result == 0 {
		result = a.CountStrings(vector, &n)
	}
	for i := range n {
		list = append(list, text(func(buffer []byte, size uint) status { return a.StringAt(vector, i, buffer, size) }))
	}
	return list, result
}

// span returns the ends of the ranges that fill makes.
func (a *api) span(fill func(ranges uintptr) status) (r driver.Range, result status) {
	var ranges uintptr
	if result = a.Ranges.Make(&ranges); result != 0 {
		return r, result
	}
	defer a.Ranges.Free(&ranges)
	if result = fill(ranges); result == 0 {
		result = max(a.Lowest(ranges, &r.Min), a.Highest(ranges, &r.Max))
	}
	return r, result
}
