package iqfile

import (
	"archive/tar"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

func isTar(head []byte) bool { return len(head) > 257 && startsWith(head[257:], "ustar") }

// openArchive reads the first recording of a SigMF archive. The samples often come before their metadata,
// so a file is gone through twice. A pipe cannot be.
func (f *File) openArchive(s *stream) (*stream, description, error) {
	isDataset := func(name string) bool { return hasExtension(name, dataExtension) }
	archive := newArchive(s)
	member, err := findMember(archive, func(name string) bool {
		return hasExtension(name, metaExtension) || s.reopen == nil && isDataset(name)
	})
	if err != nil {
		return nil, description{}, err
	}
	if member != nil && isDataset(member.Name) {
		f.note("the archive's metadata come after its samples, out of reach in a pipe")
		return newStream(archive, member.Size), description{}, nil
	}

	var m *metadata
	wanted := "*" + dataExtension
	if member != nil {
		if m, err = readMetadata(archive); err != nil {
			return nil, description{}, err
		}
		wanted = cmp.Or(m.Global.Dataset, stem(path.Base(member.Name), metaExtension)+dataExtension)
		full := path.Join(path.Dir(member.Name), wanted)
		isDataset = func(name string) bool { return strings.EqualFold(path.Clean(name), full) }
	}
	if s.reopen != nil {
		if s, err = s.reopen(0); err != nil {
			return nil, description{}, err
		}
		archive = newArchive(s)
	}
	if member, err = findMember(archive, isDataset); err != nil {
		return nil, description{}, err
	}
	if member == nil {
		return nil, description{}, s.failure(fmt.Errorf("it is a tar archive with no SigMF samples (%.80q) in it", wanted))
	}
	samples := newStream(archive, member.Size)
	if m == nil {
		f.note("the archive has no metadata, or ends before them")
		return samples, description{}, nil
	}
	return f.openDataset(samples, m)
}

// newArchive reads tar from s, which is at its start. In a plain file it seeks past unwanted members.
func newArchive(s *stream) *tar.Reader {
	if file, ok := s.r.(*io.SectionReader); ok {
		return tar.NewReader(io.NewSectionReader(file, 0, file.Size()))
	}
	return tar.NewReader(s)
}

// findMember moves to the next file with a wanted name. It returns nil if the archive ends first.
func findMember(archive *tar.Reader, wanted func(name string) bool) (*tar.Header, error) {
	for {
		member, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
			return nil, nil
		case err != nil:
			return nil, fmt.Errorf("the archive is damaged: %w", err)
		}
		// macOS puts a file's attributes beside it, under its name after "._".
		if member.FileInfo().Mode().IsRegular() && !strings.HasPrefix(path.Base(member.Name), "._") && wanted(member.Name) {
			return member, nil
		}
	}
}
