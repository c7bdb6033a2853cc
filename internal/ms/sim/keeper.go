package sim

import (
	"errors"
	"fmt"
	"sync"

	"vbs-ms/bcc"
	"vbs-ms/internal/layer3/mm"
)

// A Keeper saves MM's state and the groups' in the background, so that a slow disk or a read-only file
// cannot stop a call.
type Keeper struct {
	path   string
	loaded Card
	warn   func(error)
	warned map[string]bool // by what was not saved

	wake, done chan struct{}
	mutex      sync.Mutex
	waiting    changes
}

type changes struct {
	stored *mm.Stored
	active map[bcc.GroupID]bool
}

// Keep returns the Keeper of a card that was loaded from path. The first failure to save the registration,
// and the first to save a group, are given to warn on another goroutine.
func Keep(path string, card *Card, warn func(error)) *Keeper {
	k := &Keeper{
		path: path, loaded: *card, warn: warn, warned: map[string]bool{},
		wake: make(chan struct{}, 1), done: make(chan struct{}),
	}
	go k.run()
	return k
}

// Store has a state saved in place of any that still waits. It does not block.
func (k *Keeper) Store(stored mm.Stored) {
	k.queue(func(c *changes) { c.stored = &stored })
}

// SetActive has a group saved as active or not. It does not block, and does not change the loaded card.
func (k *Keeper) SetActive(id bcc.GroupID, active bool) {
	k.queue(func(c *changes) {
		if c.active == nil {
			c.active = map[bcc.GroupID]bool{}
		}
		c.active[id] = active
	})
}

// Close waits until everything is saved.
func (k *Keeper) Close() {
	close(k.wake)
	<-k.done
}

func (k *Keeper) queue(add func(*changes)) {
	k.mutex.Lock()
	add(&k.waiting)
	k.mutex.Unlock()
	select {
	case k.wake <- struct{}{}:
	default:
	}
}

func (k *Keeper) run() {
	defer close(k.done)
	for range k.wake {
		k.mutex.Lock()
		next := k.waiting
		k.waiting = changes{}
		k.mutex.Unlock()

		if next.stored != nil {
			k.save("the registration", func(c *Card) error { c.State = *next.stored; return nil })
		}
		for id, active := range next.active {
			k.save("the change to a group", func(c *Card) error {
				return c.ChangeGroups(id, func(g *Group) { g.Active = active })
			})
		}
	}
}

func (k *Keeper) save(what string, change func(*Card) error) {
	err := Update(k.path, func(c *Card) error {
		if !c.sameSubscriber(&k.loaded) {
			return errors.New("it now holds another subscriber")
		}
		return change(c)
	})
	if err != nil && !k.warned[what] {
		k.warned[what] = true
		k.warn(fmt.Errorf("%s is not saved for the next run: %w", what, err))
	}
}
