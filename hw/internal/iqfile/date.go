package iqfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"vbs-ms/internal/support/walltime"
)

// A dating says when a sample was taken.
type dating struct {
	sample int64
	time   time.Time
}

// Time returns when the first byte of the last Read was sampled, or zero if the recording does not tell.
func (f *File) Time() time.Time {
	size := int64(f.Settings.Format.Size())
	if len(f.dates) == 0 || size == 0 || f.Settings.Rate == 0 {
		return time.Time{}
	}
	d := f.dates[0]
	return d.time.Add(walltime.Length(f.lastRead-d.sample*size, f.Settings.Rate*float64(size)))
}

// settleDate takes the date from the header, or else from the file's name.
func (f *File) settleDate(stated time.Time, name string) {
	if len(f.dates) > 0 {
		return
	}
	if stated.IsZero() {
		var zoned bool
		stated, zoned = dateInName(name, time.Local)
		if !stated.IsZero() && !zoned {
			f.note("date taken from the file's name, as local time: %s", stated.Format(time.RFC3339))
		}
	}
	if !stated.IsZero() {
		f.dates = []dating{{0, stated}}
	}
}

// dateCaptures takes the dates of SigMF. A capture without one follows the capture before, and the samples that
// its global index shows to be left out.
func (f *File) dateCaptures(list captures, first number, rate float64) {
	for i, c := range list {
		text, _ := c.Time.(string)
		date, ok := parseDate(strings.Replace(strings.ToUpper(strings.TrimSpace(text)), " ", "T", 1))
		if !ok && c.Time != nil {
			f.note("a core:datetime is no date such as 2031-05-17T08:30:00Z, and is left out")
		}
		if missing := list.gapBefore(i); missing > 0 && date.IsZero() && len(f.dates) > 0 && rate >= 1 {
			before := f.dates[len(f.dates)-1]
			date = believable(before.time.Add(walltime.Length(int64(c.Start-first+missing)-before.sample, rate)))
		}
		if !date.IsZero() {
			f.dates = append(f.dates, dating{int64(c.Start - first), date})
		}
	}
}

// parseDate reads RFC 3339. SigMF's dates are in UTC, but some programs leave out the Z.
func parseDate(text string) (time.Time, bool) {
	date, err := time.Parse(time.RFC3339, text)
	if err != nil {
		date, err = time.Parse(time.RFC3339, text+"Z")
	}
	return believable(date), err == nil
}

// believable returns zero for the date of a clock that was never set, and for one that a pcap cannot hold.
func believable(date time.Time) time.Time {
	if year := date.UTC().Year(); year < 1990 || year > 2100 {
		return time.Time{}
	}
	return date
}

var (
	yearFirst = regexp.MustCompile(`(?:^|\D)(?P<Y>\d{4})[-_]?(?P<M>\d\d)[-_]?(?P<D>\d\d)[-_T ](?P<h>\d\d)[-_:.]?(?P<m>\d\d)[-_:.]?(?P<s>\d\d)` +
		`(?P<zone>(?:\.\d+)?(?:Z|[-_ ]?UTC))?(?:$|[^\dHkKM])`)
	// timeFirst is the name that SDR++ gives.
	timeFirst = regexp.MustCompile(`_(?P<h>\d\d)-(?P<m>\d\d)-(?P<s>\d\d)_(?P<D>\d\d)-(?P<M>\d\d)-(?P<Y>\d{4})(?:$|\D)`)
)

// dateInName returns the date and time in a file's name, or zero. zoned tells that it is known to be in UTC.
func dateInName(name string, local *time.Location) (date time.Time, zoned bool) {
	name = filepath.Base(name)
	for _, pattern := range []*regexp.Regexp{yearFirst, timeFirst} {
		match := pattern.FindStringSubmatchIndex(name)
		if match == nil {
			continue
		}
		expand := func(template string) string { return string(pattern.ExpandString(nil, template, name, match)) }
		zoned = expand("$zone") != "" || gqrxName.MatchString(strings.ToLower(name))
		if zoned {
			local = time.UTC
		}
		date, _ = time.ParseInLocation("20060102150405", expand("$Y$M$D$h$m$s"), local)
		break
	}
	return believable(date), zoned
}

var xmlDate = regexp.MustCompile(`UTCSeconds\s*(?:=\s*["']|>)\s*(\d{1,10})\s*["'<]`)

// auxiDate returns the start that an auxi chunk gives, or zero. SpectraVue's form begins with Windows's SYSTEMTIME, in UTC.
func auxiDate(body []byte) time.Time {
	if match := xmlDate.FindSubmatch(bytes.ReplaceAll(body, []byte{0}, nil)); match != nil {
		seconds, _ := strconv.ParseInt(string(match[1]), 10, 64)
		return believable(time.Unix(seconds, 0))
	}
	var t struct{ Year, Month, Weekday, Day, Hour, Minute, Second, Millisecond uint16 }
	_, _ = binary.Decode(body, binary.LittleEndian, &t) // a short chunk leaves zeros, which are no date
	date, _ := parseDate(fmt.Sprintf("%04d-%02d-%02dT%02d:%02d:%02d.%03d", t.Year, t.Month, t.Day, t.Hour, t.Minute, t.Second, t.Millisecond))
	return date
}
