// Package workers spreads a batch of short jobs over the processor's cores, without allocating.
package workers

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Pool is the calling goroutine and a helper for each other core.
type Pool struct {
	wake    chan struct{} // with room for a call to each helper
	working sync.WaitGroup
	job     func(worker, index int)
	count   int64
	taken   atomic.Int64
	ready   atomic.Int64
}

// New returns a Pool. Close must be called.
func New() *Pool {
	p := &Pool{wake: make(chan struct{}, runtime.GOMAXPROCS(0)-1)}
	for i := range cap(p.wake) {
		go func() {
			for range p.wake {
				p.work(i + 1)
				p.working.Done()
			}
		}()
	}
	return p
}

// Size returns the number of workers.
func (p *Pool) Size() int { return cap(p.wake) + 1 }

// Run calls prepare for each index below count, in order and on the calling goroutine. Behind it, job is called
// for each on at most so many workers. Run returns when all are done.
func (p *Pool) Run(count, workers int, prepare func(index int), job func(worker, index int)) {
	p.job, p.count = job, int64(count)
	p.taken.Store(0)
	p.ready.Store(0)
	for range min(workers-1, cap(p.wake)) {
		p.working.Add(1)
		p.wake <- struct{}{}
	}
	for i := range count {
		prepare(i)
		p.ready.Add(1)
	}
	p.work(0)
	p.working.Wait()
}

func (p *Pool) work(worker int) {
	for i := p.taken.Add(1); i <= p.count; i = p.taken.Add(1) {
		for p.ready.Load() < i {
			runtime.Gosched() // the wait is microseconds, far less than sleeping takes
		}
		p.job(worker, int(i-1))
	}
}

// Close ends the helpers.
func (p *Pool) Close() { close(p.wake) }
