package iqfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"vbs-ms/internal/support/charset"
	"vbs-ms/internal/support/safefile"
)

// Limits on SigMF metadata. The JSON decoder has its own on nesting: 10,000 levels.
const (
	maxMetadata = 16 << 20
	maxCaptures = 100_000
	maxTrailing = 1 << 20
	maxNumber   = 1 << 58
)

// metadata holds the fields of a .sigmf-meta file that bear on reading the samples.
type metadata struct {
	Global *struct {
		Datatype     string `json:"core:datatype"`
		Rate         number `json:"core:sample_rate"`
		Channels     number `json:"core:num_channels"`
		Offset       number `json:"core:offset"`
		Trailing     number `json:"core:trailing_bytes"`
		Dataset      string `json:"core:dataset"`
		MetadataOnly bool   `json:"core:metadata_only"`
	} `json:"global"`
	Captures captures `json:"captures"`
}

type capture struct {
	Start  number  `json:"core:sample_start"`
	Centre number  `json:"core:frequency"`
	Wanted number  `json:"vbs:wanted_frequency"`
	Index  *number `json:"core:global_index"`
	Time   any     `json:"core:datetime"` // a wrong one is no reason to refuse the samples
	Header number  `json:"core:header_bytes"`
}

// captures is a list that is refused before it takes up much memory.
type captures []capture

func (c *captures) UnmarshalJSON(text []byte) error {
	list := json.NewDecoder(bytes.NewReader(text))
	if first, _ := list.Token(); first != nil && first != json.Delim('[') {
		return errors.New(`"captures" is not a list`)
	}
	for *c = nil; list.More(); {
		if len(*c) == maxCaptures {
			return fmt.Errorf("more than the limit of %d captures", maxCaptures)
		}
		*c = append(*c, capture{})
		if err := list.Decode(&(*c)[len(*c)-1]); err != nil {
			return err
		}
	}
	return nil
}

// gapBefore returns how many samples the recorder says it left out before a capture.
func (c captures) gapBefore(i int) number {
	if i == 0 || c[i].Index == nil || c[i-1].Index == nil {
		return 0
	}
	return max(*c[i].Index-*c[i-1].Index-(c[i].Start-c[i-1].Start), 0)
}

// A number is not negative, and small enough to count bytes with. Some programs write it in quotes.
type number float64

func (n *number) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		return nil
	}
	v, err := strconv.ParseFloat(strings.Trim(string(text), `" `), 64)
	if err != nil || math.IsNaN(v) || v < 0 || v > maxNumber {
		// The decoder adds the name of the field to this type of error alone.
		return &json.UnmarshalTypeError{Value: fmt.Sprintf("%.40q", bytes.Trim(text, `"`))}
	}
	*n = number(v)
	return nil
}

func readMetadata(r io.Reader) (*metadata, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxMetadata+1))
	var m *metadata
	if err == nil {
		m, err = parseMetadata(text)
	}
	if err != nil {
		return nil, fmt.Errorf("SigMF metadata: %w", safefile.WithoutPath(err))
	}
	return m, nil
}

func parseMetadata(text []byte) (*metadata, error) {
	if len(text) > maxMetadata {
		return nil, fmt.Errorf("larger than the limit of %d MiB", maxMetadata>>20)
	}
	text, _ = charset.Detect(text).NewDecoder().Bytes(text) // damage becomes U+FFFD, not an error
	text = bytes.TrimPrefix(text, []byte(charset.ByteOrderMark))
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, errors.New("the file is empty")
	}
	var m metadata
	if err := json.Unmarshal(text, &m); err != nil {
		return nil, explainJSON(err, text)
	}
	switch g := m.Global; {
	case g == nil:
		return nil, errors.New(`there is no "global" object`)
	case g.MetadataOnly:
		return nil, errors.New("core:metadata_only says that it comes with no samples")
	case g.Channels > 1:
		return nil, fmt.Errorf("core:num_channels is %v: only a recording of one channel is read", g.Channels)
	case g.Trailing > maxTrailing:
		return nil, fmt.Errorf("core:trailing_bytes is %.0f, past the limit of %d MiB", g.Trailing, maxTrailing>>20)
	case strings.ContainsAny(g.Dataset, `/\`):
		return nil, fmt.Errorf("core:dataset is %.80q: it must name a file in the same folder, with no path", g.Dataset)
	}
	return &m, nil
}

func explainJSON(err error, text []byte) error {
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("bad JSON in line %d: %w", 1+bytes.Count(text[:bad.Offset], []byte("\n")), err)
	}
	if bad, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		switch {
		case bad.Type == nil:
			return fmt.Errorf("%s is %s: it should be a plain number from 0 to 2^58", bad.Field, bad.Value)
		case bad.Field == "":
			return fmt.Errorf("a JSON %s stands where an object should", bad.Value)
		}
		return fmt.Errorf("%s cannot be a JSON %s", bad.Field, bad.Value)
	}
	return err
}

var datatypeSyntax = regexp.MustCompile(`^([cr])(f32|f64|[iu](?:8|16|32))(?:_([lb])e)?$`)

// parseDatatype reads a core:datatype. If there is none, it returns the zero encoding.
func parseDatatype(datatype string) (encoding, error) {
	parts := datatypeSyntax.FindStringSubmatch(strings.ToLower(strings.TrimSpace(datatype)))
	switch {
	case datatype == "":
		return encoding{}, nil
	case parts == nil:
		return encoding{}, fmt.Errorf("SigMF metadata: core:datatype %.40q is none of SigMF's, such as cu8, ci16_le or cf32_le", datatype)
	case parts[1] == "r":
		return encoding{}, fmt.Errorf("its samples are real-valued (core:datatype %q), but complex ones, I and Q, are needed", datatype)
	}
	bits, _ := strconv.Atoi(parts[2][1:])
	kinds := map[byte]kind{'u': unsigned, 'i': signed, 'f': float}
	return encoding{kind: kinds[parts[2][0]], size: bits / 8, bigEndian: parts[3] == "b" && bits > 8}, nil
}
