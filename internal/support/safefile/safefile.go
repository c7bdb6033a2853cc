// Package safefile replaces a file's contents in one step, on Windows too: neither a reader nor a crash
// finds half of them. It also reads a file within a limit.
package safefile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Replace writes data to a draft beside path, and renames it. The file gets perm, less the umask, and
// keeps its owner.
func Replace(path string, data []byte, perm fs.FileMode) error {
	draft, err := createDraft(path, perm)
	if err != nil {
		return err
	}
	if old, err := os.Stat(path); err == nil {
		keepOwner(draft, old)
	}
	_, err = draft.Write(data)
	err = cmp.Or(err, draft.Sync(), draft.Close())
	if err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		os.Remove(draft.Name())
	}
	return err
}

// Check finds out early whether the folder of path allows Replace. It leaves no file.
func Check(path string) error {
	draft, err := createDraft(path, 0o600)
	if err != nil {
		return err
	}
	return cmp.Or(draft.Close(), os.Remove(draft.Name()))
}

func createDraft(path string, perm fs.FileMode) (*os.File, error) {
	return CreateNew(filepath.Join(filepath.Dir(path), ".draft-"+rand.Text()), perm)
}

// CreateNew creates a file for writing, or fails with [fs.ErrExist].
func CreateNew(path string, perm fs.FileMode) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, perm)
}

// IsFull tells whether a write has failed for lack of room: on the disk, in a quota, or under a limit on a file's size.
func IsFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}

// Read is os.ReadFile with a limit in bytes, so that a wrong name such as that of a recording or a device does no harm.
func Read(path string, limit int) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, int64(limit)+1))
	if len(data) > limit {
		return nil, fmt.Errorf("%s has more than %d KiB, which is the limit for such a file", path, limit>>10)
	}
	return data, err
}

// WithoutPath returns the cause of an error of package os, for a message that has the path already.
func WithoutPath(err error) error {
	if e, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapped one has been put into words already
		return e.Err
	}
	return err
}
