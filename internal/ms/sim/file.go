package sim

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/rogpeppe/go-internal/lockedfile"

	"vbs-ms/internal/support/safefile"
	"vbs-ms/internal/support/tomltext"
)

const (
	maxSize   = 64 << 10
	ownerOnly = 0o600
	blank     = "# A SIM file of vbs-ms. Keep it private: see 'vbs-ms sim --help'.\nversion = 1\n"
)

// Load reads a SIM file. The warning, if there is one, is for the user and does not stop the card being used.
func Load(path string) (card *Card, warning string, err error) {
	data, err := safefile.Read(path, maxSize)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, "", fmt.Errorf("%w; 'vbs-ms sim FILE create' makes a SIM file", err)
	} else if err != nil {
		return nil, "", err
	}
	text, _, err := tomltext.Decode(data)
	if err == nil {
		card, err = parse(text)
	}
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", path, err)
	}
	if info, err := os.Stat(path); err == nil && exposed(info) && card.holdsKeys() {
		warning = fmt.Sprintf("%s holds keys and is open to other users (mode %03o): run chmod 600 on it", path, info.Mode().Perm())
	}
	return card, warning, nil
}

// Create writes a new SIM file. It never replaces one.
func Create(path string, card *Card) error {
	data, err := edit([]byte(blank), func(c *Card) error { *c = *card; return nil })
	if err != nil {
		return err
	}
	empty, err := safefile.CreateNew(path, ownerOnly)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already: change it with 'set', or choose another name", path)
	} else if err != nil {
		return err
	}
	err = cmp.Or(empty.Close(), safefile.Replace(path, data, ownerOnly))
	if err != nil {
		os.Remove(path)
	}
	return err
}

// Update applies a change to what the file holds at this moment, and keeps the rest of its text.
// If the change fails, the file stays as it was.
func Update(path string, change func(*Card) error) error {
	if info, err := os.Stat(path); err != nil {
		return err
	} else if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	} else if info.Mode()&0o200 == 0 { // renaming would replace it all the same
		return fmt.Errorf("%s is read-only", path)
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	unlock, err := lock(target + ".lock")
	if err != nil {
		return fmt.Errorf("%s cannot be changed: %w", path, err)
	}
	defer unlock()

	old, err := safefile.Read(target, maxSize)
	if err != nil {
		return err
	}
	data, err := edit(old, change)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if bytes.Equal(data, old) {
		return nil
	}
	return safefile.Replace(target, data, ownerOnly)
}

func edit(data []byte, change func(*Card) error) ([]byte, error) {
	text, encoding, err := tomltext.Decode(data)
	if err != nil {
		return nil, err
	}
	old, err := parse(text)
	if err != nil {
		return nil, err
	}
	card := *old
	card.Groups, card.TransmitNetworks = slices.Clone(old.Groups), slices.Clone(old.TransmitNetworks)
	if err := change(&card); err != nil {
		return nil, err
	}
	text = rewrite(text, old, &card)
	if _, err := parse(text); err != nil {
		return nil, fmt.Errorf("the change would spoil the file: %w", err)
	}
	data = encoding.Encode(text)
	if len(data) > maxSize {
		return nil, fmt.Errorf("a SIM file has at most %d KiB", maxSize>>10)
	}
	return data, nil
}

// lock keeps one program from undoing another's change, until it calls unlock or ends. Since unlock removes
// the lock's file, a program that has waited may hold one that is gone, and then starts again.
func lock(path string) (unlock func(), err error) {
	for {
		file, err := lockedfile.OpenFile(path, os.O_RDWR|os.O_CREATE, ownerOnly)
		if err != nil {
			return nil, err
		}
		held, _ := file.Stat()
		if named, _ := os.Stat(path); os.SameFile(held, named) {
			return func() { os.Remove(path); file.Close() }, nil
		}
		file.Close()
	}
}

// exposed tells whether other users can open a file. On Windows its mode does not show that.
func exposed(info fs.FileInfo) bool {
	return runtime.GOOS != "windows" && info.Mode().IsRegular() && info.Mode().Perm()&0o077 != 0
}
