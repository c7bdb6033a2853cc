package output

import (
	"cmp"
	"encoding/json"
	"os"
	"sync"
	"time"

	"vbs-ms/burst"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/output/archive"
	"vbs-ms/internal/support/walltime"
)

// pruneEvery is how often an archive is pruned while no call ends.
const pruneEvery = 10 * time.Minute

// An archiver is the filing of --archive. It also takes the events, to learn the cells and have the archive pruned.
type archiver struct {
	archive *archive.Archive
	warn    func(format string, args ...any)

	cells   map[burst.ARFCN]event.Identity
	cell    *event.Identity // the latest, for a call whose cell has no known ARFCN
	undated sync.Once       // tells the user

	pruned  time.Time
	pruning sync.WaitGroup
	warned  sync.Once // that pruning fails
}

func (a *archiver) take(e event.Event) {
	switch e := e.(type) {
	case *event.Cell:
		a.cell = new(e.Identity)
		if e.ARFCN != nil {
			a.cells[*e.ARFCN] = e.Identity
		}
	case *event.Levels, *event.SourceLost:
		if now := walltime.Now(); now.Sub(a.pruned) >= pruneEvery {
			a.pruned, now = now, timeOf(e).Time
			a.pruning.Go(func() { a.prune(now) })
		}
	}
}

// prune reckons ages from the earlier of a source's time and the computer's. So an old recording is not deleted as it
// is filed, and one with a wrong date cannot empty the archive.
func (a *archiver) prune(now time.Time) {
	if wall := walltime.Now(); wall.Before(now) {
		now = wall
	}
	if err := a.archive.Prune(now); err != nil {
		a.warned.Do(func() { a.warn("--keep: %v", err) })
	}
}

func (a *archiver) close() error {
	a.pruning.Wait()
	return nil
}

// timeOf returns an event's time, or else the computer's.
func timeOf(e event.Event) event.Time { return cmp.Or(e.When().Time, event.Time{Time: walltime.Now()}) }

// file describes a call with the fields of its first and its last event.
func (a *archiver) file(c *callFile) (*os.File, error) {
	start, facts := timeOf(c.first), factsOf(c.first)
	facts["time"], facts["dated"] = start, !c.first.When().Time.IsZero()
	if c.first.When().Time.IsZero() {
		a.undated.Do(func() { a.warn("--archive: the source has no date, so calls are filed by this computer's clock") })
	}
	if cell := a.cellOf(c.first); cell != nil {
		facts["mcc"], facts["mnc"], facts["lac"], facts["ci"] = cell.MCC, cell.MNC, cell.LAC, cell.CI
	}
	entry, err := a.archive.Create(start.Time, c.name, cmp.Or(c.extension, "wav"), facts)
	if err != nil {
		a.pruning.Go(func() { a.prune(start.Time) }) // which may make room for the next call
		return nil, err
	}
	c.describe = func(last event.Event, seconds float64) func(bool) error {
		end, more := timeOf(last), factsOf(last)
		delete(more, "t")
		delete(more, "time")
		more["end"], more["seconds"] = end, seconds
		return func(whole bool) error {
			defer a.prune(end.Time)
			return entry.Finish(more, whole)
		}
	}
	return entry.Sound, nil
}

func (a *archiver) cellOf(first event.Event) *event.Identity {
	join, ok := first.(*event.Join)
	if !ok || join.Beacon == nil {
		return a.cell
	}
	if cell, known := a.cells[*join.Beacon]; known {
		return &cell
	}
	return nil
}

// factsOf returns the fields of an event's JSON, except the frame number.
func factsOf(e event.Event) archive.Facts {
	facts := archive.Facts{}
	if event.InJSON(e) {
		text, _ := json.Marshal(e) // every event has JSON
		_ = json.Unmarshal(text, &facts)
	}
	delete(facts, "fn")
	return facts
}
