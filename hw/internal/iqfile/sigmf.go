package iqfile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"vbs-ms/internal/support/safefile"
)

const (
	metaExtension    = ".sigmf-meta"
	dataExtension    = ".sigmf-data"
	archiveExtension = ".sigmf"
)

func hasExtension(name, extension string) bool {
	return len(name) >= len(extension) && strings.EqualFold(name[len(name)-len(extension):], extension)
}

// stem returns name without an extension that it has, in whatever case.
func stem(name, extension string) string {
	if hasExtension(name, extension) {
		return name[:len(name)-len(extension)]
	}
	return name
}

// firstFile returns the first of the names that is a file, or "".
func firstFile(names ...string) string {
	for _, name := range names {
		if info, err := os.Stat(name); err == nil && !info.IsDir() {
			return name
		}
	}
	return ""
}

// sibling returns the name of the file with this base and extension, which may be in capitals, or "".
func sibling(base, extension string) string {
	return firstFile(base+extension, base+strings.ToUpper(extension))
}

// completeSigMF turns a recording's base name, or the part that a shell completes, into a file's name.
func completeSigMF(name string) string {
	if firstFile(name) != "" {
		return name
	}
	base := stem(stem(stem(name, ".sigmf-"), archiveExtension), ".")
	return cmp.Or(sibling(base, metaExtension), sibling(base, dataExtension), sibling(base, archiveExtension), name)
}

func loadMetadata(name string) (*metadata, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return readMetadata(file)
}

func (f *File) openByMetadata(name string) (*stream, description, error) {
	m, err := loadMetadata(name)
	if err != nil {
		return nil, description{}, err
	}
	base := stem(name, metaExtension)
	dataset := base + dataExtension
	if m.Global.Dataset != "" {
		dataset = filepath.Join(filepath.Dir(name), m.Global.Dataset)
	}
	dataset = cmp.Or(firstFile(dataset), sibling(base, dataExtension), packedFile(dataset), dataset)
	s, err := f.open(dataset)
	if err != nil {
		return nil, description{}, fmt.Errorf("its samples should be in %q: %w", dataset, safefile.WithoutPath(err))
	}
	return f.openPair(s, dataset, m)
}

func (f *File) openByDataset(s *stream, name string) (*stream, description, error) {
	base := stem(unpackedName(name), dataExtension)
	meta := cmp.Or(sibling(base, metaExtension), base+metaExtension)
	m, err := loadMetadata(meta)
	if errors.Is(err, fs.ErrNotExist) {
		f.note("there is no %q beside the samples", filepath.Base(meta))
		return f.unwrap(s)
	}
	if err != nil {
		return nil, description{}, fmt.Errorf("%q: %w", filepath.Base(meta), safefile.WithoutPath(err))
	}
	return f.openPair(s, name, m)
}

func (f *File) openPair(s *stream, dataset string, m *metadata) (_ *stream, _ description, err error) {
	if unpackedName(dataset) != dataset {
		if s, err = decompress(s); err != nil {
			return nil, description{}, err
		}
	}
	return f.openDataset(s, m)
}

// openDataset returns the samples of all captures as one stream.
func (f *File) openDataset(s *stream, m *metadata) (*stream, description, error) {
	stored, err := parseDatatype(m.Global.Datatype)
	if err != nil && f.Settings.Format == 0 {
		return nil, description{}, err
	}
	slices.SortStableFunc(m.Captures, func(a, b capture) int { return cmp.Compare(a.Start, b.Start) })
	var first number // the index of the file's first sample
	if len(m.Captures) > 0 && m.Captures[0].Start >= m.Global.Offset {
		first = m.Global.Offset
	}
	var missing number
	for i, c := range m.Captures {
		missing += m.Captures.gapBefore(i)
		f.tuning.expect(retune{int64(c.Start - first), float64(c.Centre), float64(c.Wanted)})
	}
	if missing > 0 {
		f.note("%.0f samples are missing between the recording's captures: what follows a gap comes early", missing)
	}
	f.dateCaptures(m.Captures, first, cmp.Or(f.Settings.Rate, float64(m.Global.Rate)))
	header := description{rate: float64(m.Global.Rate), centre: f.tuning.stated, encoding: stored}

	s = withoutTail(s, int(m.Global.Trailing))
	headed := slices.DeleteFunc(slices.Clone(m.Captures), func(c capture) bool { return c.Header == 0 })
	if len(headed) == 0 {
		return s, header, nil
	}
	sampleSize := int64(cmp.Or(2*stored.size, f.Settings.Format.Size()))
	if sampleSize == 0 {
		return nil, description{}, errors.New("SigMF metadata: there is core:header_bytes, but no core:datatype")
	}
	samples := &segments{s: s, left: int64(headed[0].Start-first) * sampleSize}
	samples.next = func() (int64, error) {
		c := headed[0]
		if !s.skip(int64(c.Header)) {
			return 0, s.err
		}
		headed = headed[1:]
		if len(headed) == 0 {
			return toEnd, nil
		}
		return int64(headed[0].Start-c.Start) * sampleSize, nil
	}
	return newStream(samples, -1), header, nil
}
