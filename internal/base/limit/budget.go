// Package limit is the one mechanism by which time, memory and cancellation
// reach every loop, and by which a loop reports its progress.
package limit

import (
	"context"
	"errors"
	"runtime"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

// Why a Budget ran out.
var (
	ErrTime        = errors.New("the time limit was reached")
	ErrMemory      = errors.New("the memory limit was reached")
	ErrInterrupted = errors.New("interrupted")
)

// Progress is what a long job has covered so far.
type Progress struct {
	Engine      string
	States      int64
	Transitions int64
	Depth       int
	Detail      string // for an engine that counts no states, as in "round 3"
	Elapsed     time.Duration
}

// Budget is what a job may still use. It is safe for concurrent use.
type Budget struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
	spent  atomic.Bool
	*account
}

// account is shared by a Budget and its parts.
type account struct {
	started   time.Time
	maxMemory int64
	heap      atomic.Int64
	reserved  atomic.Int64
	progress  func(Progress)
}

// New returns a Budget that ends with ctx, after timeout or above maxMemory
// bytes; zero means no limit. progress may be nil. Call Stop when done.
func New(ctx context.Context, timeout time.Duration, maxMemory int64, progress func(Progress)) *Budget {
	b := start(ctx, timeout, &account{started: time.Now(), maxMemory: maxMemory, progress: progress})
	if maxMemory > 0 {
		go b.watchHeap()
	}
	return b
}

// None returns a Budget that never runs out.
func None() *Budget { return New(context.Background(), 0, 0, nil) }

// Part returns a Budget that ends with b, after timeout if that is not zero, or when it is stopped.
func (b *Budget) Part(timeout time.Duration) *Budget { return start(b.ctx, timeout, b.account) }

func start(parent context.Context, timeout time.Duration, a *account) *Budget {
	release := func() {}
	if timeout > 0 {
		parent, release = context.WithTimeout(parent, timeout)
	}
	b := &Budget{account: a}
	b.ctx, b.cancel = context.WithCancelCause(parent)
	b.spent.Store(b.ctx.Err() != nil)
	context.AfterFunc(b.ctx, func() {
		b.spent.Store(true)
		release()
	})
	return b
}

// Stop ends b and its parts.
func (b *Budget) Stop() { b.end(ErrInterrupted) }

func (b *Budget) end(cause error) {
	b.cancel(cause)
	b.spent.Store(true)
}

// Spent reports whether the job must stop. It costs one load, so a hot loop may ask.
func (b *Budget) Spent() bool { return b.spent.Load() }

// Err returns nil, or ErrTime, ErrMemory or ErrInterrupted.
func (b *Budget) Err() error {
	switch cause := context.Cause(b.ctx); {
	case cause == nil:
		return nil
	case errors.Is(cause, context.DeadlineExceeded):
		return ErrTime
	case errors.Is(cause, ErrMemory):
		return ErrMemory
	}
	return ErrInterrupted
}

// Context ends when b does, and carries its deadline.
func (b *Budget) Context() context.Context { return b.ctx }

// Remaining returns the time left, and false if there is no time limit.
func (b *Budget) Remaining() (time.Duration, bool) {
	deadline, ok := b.ctx.Deadline()
	return time.Until(deadline), ok
}

// Elapsed is the time since the whole job began.
func (b *Budget) Elapsed() time.Duration { return time.Since(b.started) }

// MaxMemory is the limit in bytes, or 0.
func (b *Budget) MaxMemory() int64 { return b.maxMemory }

// Reserve accounts for memory outside the Go heap, which is watched anyway: a
// mapped table or a child process. If it does not fit, Reserve ends b and returns false.
func (b *Budget) Reserve(bytes int64) bool {
	if total := b.reserved.Add(bytes); b.maxMemory > 0 && total+b.heap.Load() > b.maxMemory {
		b.reserved.Add(-bytes)
		b.end(ErrMemory)
		return false
	}
	return true
}

// Admits reports whether a large block of the Go heap would fit, and ends b if not.
func (b *Budget) Admits(bytes int64) bool {
	if b.Spent() || !b.Reserve(bytes) {
		return false
	}
	b.Release(bytes) // once it is made, it is watched with the rest
	return true
}

// Release gives back what Reserve took.
func (b *Budget) Release(bytes int64) { b.reserved.Add(-bytes) }

// Report passes on progress. Call it a few times a second.
func (b *Budget) Report(p Progress) {
	if b.progress != nil {
		p.Elapsed = b.Elapsed()
		b.progress(p)
	}
}

func (b *Budget) watchHeap() {
	sample := []metrics.Sample{
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/heap/stacks:bytes"},
	}
	over := func() bool {
		metrics.Read(sample)
		b.heap.Store(int64(sample[0].Value.Uint64() + sample[1].Value.Uint64()))
		return b.heap.Load()+b.reserved.Load() > b.maxMemory
	}
	tick := time.NewTicker(10 * time.Millisecond)
	defer tick.Stop()
	for {
		select {
		case <-b.ctx.Done():
			return
		case <-tick.C:
		}
		if !over() {
			continue
		}
		runtime.GC() // garbage does not count
		if over() {
			b.end(ErrMemory)
		}
	}
}
