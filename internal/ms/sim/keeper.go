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

	waiting sync.Map // the latest change to each item
	wake    chan struct{}
	running sync.WaitGroup
}

// An item is a part of the file that a Keeper saves.
type item struct {
	what  string
	group bcc.GroupID
}

// Keep returns the Keeper of a card that was loaded from path. The first failure to save the registration,
// and the first to save a group, are given to warn on another goroutine.
func Keep(path string, card *Card, warn func(error)) *Keeper {
	k := &Keeper{path: path, loaded: *card, warn: warn, warned: map[string]bool{}, wake: make(chan struct{}, 1)}
	k.running.Go(k.run)
	return k
}

// Store has a state saved in place of any that still waits. It does not block.
func (k *Keeper) Store(stored mm.Stored) {
	k.queue(item{what: "the registration"}, func(c *Card) error { c.State = stored; return nil })
}

// SetActive has a group saved as active or not. It does not block, and does not change the loaded card.
func (k *Keeper) SetActive(id bcc.GroupID, active bool) {
	k.queue(item{"the change to a group", id}, func(c *Card) error {
		return c.ChangeGroups(id, func(g *Group) { g.Active = active })
	})
}

// Close waits until everything is saved.
func (k *Keeper) Close() {
	close(k.wake)
	k.running.Wait()
}

func (k *Keeper) queue(key item, change func(*Card) error) {
	k.waiting.Store(key, change)
	select {
	case k.wake <- struct{}{}:
	default:
	}
}

func (k *Keeper) run() {
	for range k.wake {
		for key := range k.waiting.Range {
			change, _ := k.waiting.LoadAndDelete(key)
			k.save(key.(item).what, change.(func(*Card) error))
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
