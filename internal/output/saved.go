package output

import (
	"fmt"
	"sync"

	"vbs-ms/burst"
	"vbs-ms/internal/ms/event"
	"vbs-ms/internal/support/printable"
)

// savedQueue carries the news of complete files from the goroutines that end them into the stream of events.
type savedQueue struct {
	mutex   sync.Mutex
	waiting []*event.Saved
}

func (q *savedQueue) add(e *event.Saved) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.waiting = append(q.waiting, e)
}

func (q *savedQueue) take() (saved []*event.Saved) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	saved, q.waiting = q.waiting, nil
	return saved
}

// connectCalls starts --out and --archive.
func (o *Outputs) connectCalls() {
	if folder := o.options.Folder; folder != "" {
		o.addCallFiles(fmt.Sprintf("--out %q", folder), inFolder(folder))
	}
	if o.archive != nil {
		a := &archiver{archive: o.archive, warn: o.Warn, cells: map[burst.ARFCN]event.Identity{}}
		name := fmt.Sprintf("--archive %q", o.options.Archive)
		o.add(name, a.take, a.close)
		o.addCallFiles(name, a.file)
	}
}

func (o *Outputs) addCallFiles(name string, create filing) {
	w := newWAVFiles(create, o.options.Live)
	out := o.add(name, w.take, nil)
	out.flush, w.saved = w.flush, o.saved.add
	w.failed = func(err error) {
		if o.options.Live {
			o.lossy.Store(true)
			o.Warn("%s: %v; trying again at the next call", name, err)
		} else {
			o.check(out, err)
		}
	}
	o.callFiles = append(o.callFiles, w)
}

// closeCalls waits for the last files, and tells of them.
func (o *Outputs) closeCalls() {
	for _, w := range o.callFiles {
		w.close(o.now)
	}
	o.callFiles = nil
	o.TellSaved()
}

// TellSaved gives out a Saved for each file that has become complete. Write does so too; this is for a time without events.
func (o *Outputs) TellSaved() {
	for _, e := range o.saved.take() {
		e.Stamp = o.now
		o.write(e)
		o.showSaved(e)
	}
}

// showSaved tells people of a file, even if standard output has JSON.
func (o *Outputs) showSaved(e *event.Saved) {
	if o.notify != nil {
		o.notify(e)
	} else {
		fmt.Fprintf(o.forPeople, "%s%11s%-8s %s\n", dateColumn(e.Time), "", "saved", printable.Text(e.Path))
	}
}
