// Package archive files calls by their dates, each as a file of sound with a JSON description beside it, and prunes them.
package archive

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"vbs-ms/internal/support/safefile"
)

const (
	dayLayout  = "2006/01/02"
	timeLayout = "20060102T150405Z"
	// maker is in every description. Nothing without it is ever deleted.
	maker = "vbs-ms"
)

// descriptionName has the time, the call, and the number that tells calls of one second apart.
var descriptionName = regexp.MustCompile(`^(\d{8}T\d{6}Z)-(call-[^-]+|\d+)(?:-(\d+))?\.json$`)

// An Archive is a folder of calls. Its methods may be called from any goroutine.
type Archive struct {
	folder string
	limit  Limit

	open sync.Map // has the stem of each call that is being written

	pruning sync.Mutex // guards days
	days    map[string]day
}

// Open makes the folder if need be, and makes sure that it takes files. A full disk is no error, since it may not last.
func Open(folder string, limit Limit) (*Archive, error) {
	err := os.MkdirAll(folder, 0o777)
	if err == nil {
		err = safefile.Check(filepath.Join(folder, "call"))
	}
	if err != nil && !safefile.IsFull(err) {
		return nil, err
	}
	return &Archive{folder: folder, limit: limit}, nil
}

// Facts are the fields of a description.
type Facts map[string]any

// An Entry is a call that is being written.
type Entry struct {
	Sound *os.File // the caller writes and closes it

	archive *Archive
	stem    string // the path of both files, without their extensions
	facts   Facts
}

// Create begins a call's files. The description comes first, so that a call cut short by a crash has one too.
func (a *Archive) Create(start time.Time, name, extension string, facts Facts) (*Entry, error) {
	folder := filepath.Join(a.folder, filepath.FromSlash(start.UTC().Format(dayLayout)))
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	first := filepath.Join(folder, start.UTC().Format(timeLayout)+"-"+name)
	for n := lastNumber(first) + 1; ; n++ {
		e := &Entry{archive: a, stem: first, facts: maps.Clone(facts)}
		if n > 1 {
			e.stem += fmt.Sprint("-", n)
		}
		err := e.create(e.stem + "." + extension)
		if err == nil {
			return e, nil
		}
		if !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
	}
}

// lastNumber returns the highest number among the calls that share a stem, or 0. A lower one may be free again
// after pruning, but has been used.
func lastNumber(stem string) (last int) {
	files, _ := os.ReadDir(filepath.Dir(stem)) // creating a file there will tell of any trouble
	for _, file := range files {
		if !strings.HasPrefix(file.Name(), filepath.Base(stem)) {
			continue
		}
		if parts := descriptionName.FindStringSubmatch(file.Name()); parts != nil && parts[1]+"-"+parts[2] == filepath.Base(stem) {
			n, _ := strconv.ParseInt(cmp.Or(parts[3], "1"), 10, 30)
			last = max(last, int(n))
		}
	}
	return last
}

func (e *Entry) create(sound string) error {
	text, err := e.describe(Facts{"archive": maker, "version": 1, "file": filepath.Base(sound), "complete": false})
	if err != nil {
		return err
	}
	description, err := safefile.CreateNew(e.stem+".json", 0o666)
	if err != nil {
		return err
	}
	e.archive.open.Store(e.stem, true)
	_, err = description.Write(text)
	err = cmp.Or(err, description.Close())
	if err == nil {
		e.Sound, err = safefile.CreateNew(sound, 0o666)
	}
	if err != nil {
		os.Remove(description.Name())
		e.archive.open.Delete(e.stem)
	}
	return err
}

func (e *Entry) describe(more Facts) ([]byte, error) {
	maps.Copy(e.facts, more)
	text, err := json.MarshalIndent(e.facts, "", "  ")
	return append(text, '\n'), err
}

// Finish adds to the description, once the Sound is closed. whole tells that all of the sound was written.
func (e *Entry) Finish(more Facts, whole bool) error {
	defer e.archive.open.Delete(e.stem)
	sound, err := os.Stat(e.Sound.Name())
	if err != nil {
		return err
	}
	const header = 44
	if !whole && sound.Size() <= header {
		return remove(e.Sound.Name(), e.stem)
	}
	e.facts["complete"], e.facts["bytes"] = whole, sound.Size()
	text, err := e.describe(more)
	if err != nil {
		return err
	}
	return safefile.Replace(e.stem+".json", text, 0o666)
}

// remove takes the description last, so that a sound is never left without it.
func remove(sound, stem string) error {
	for _, path := range []string{sound, stem + ".json"} {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
