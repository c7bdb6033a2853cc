package output

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/safefile"
)

// A wholeFile is written at the end of the run, whole or not at all.
type wholeFile struct {
	flag, given string
	content     func() ([]byte, error)
	path        string // behind any links
}

func (f *wholeFile) name() string { return fmt.Sprintf("%s %q", f.flag, f.given) }

// check makes sure that the file can be written, and leaves no trace of that.
func (f *wholeFile) check() error {
	target, _ := filepath.EvalSymlinks(f.given) // a new file has none
	f.path = cmp.Or(target, f.given)
	if info, err := os.Stat(f.path); err == nil {
		if !info.Mode().IsRegular() {
			return errors.New("it is not a plain file")
		}
		old, err := os.OpenFile(f.path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		old.Close()
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return safefile.Check(f.path)
}

// saveWhole replaces a file, and tells of that by the name that the user gave. It writes nothing for a command
// that was refused before it listened.
func (o *Outputs) saveWhole(f *wholeFile) error {
	if o.Diagnosis.summary == nil {
		return nil
	}
	data, err := f.content()
	if err != nil {
		return err
	}
	mode := fs.FileMode(0o666)
	if old, err := os.Stat(f.path); err == nil {
		mode = old.Mode().Perm()
	}
	if err := safefile.Replace(f.path, data, mode); err != nil {
		return safefile.WithoutPath(err)
	}
	o.showSaved(&event.Saved{Stamp: o.now, Path: f.given})
	return nil
}
