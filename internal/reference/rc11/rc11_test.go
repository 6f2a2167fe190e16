package rc11_test

import (
	"errors"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/reference/rc11"
)

// litmus is a graph whose first events are the initial values of x and y.
type litmus struct{ rc11.Graph }

const x, y = 0, 1

func newLitmus() *litmus {
	l := &litmus{}
	l.Add(rc11.Event{Kind: rc11.Initial, Location: x})
	l.Add(rc11.Event{Kind: rc11.Initial, Location: y})
	return l
}

// access adds an operation that reads a write, or follows it.
func (l *litmus) access(thread int, kind rc11.Kind, order core.MemoryOrder, write int) int {
	return l.Add(rc11.Event{Thread: thread, Kind: kind, Order: order, From: write, Location: l.Events[write].Location})
}

func (l *litmus) fence(thread int, order core.MemoryOrder) {
	l.Add(rc11.Event{Thread: thread, Kind: rc11.Fence, Order: order})
}

// messagePassing reads the flag and misses the data.
func messagePassing(store, load, fences core.MemoryOrder) *litmus {
	l := newLitmus()
	l.access(0, rc11.Store, core.Relaxed, x)
	l.fence(0, fences)
	l.access(1, rc11.Load, load, l.access(0, rc11.Store, store, y))
	l.fence(1, fences)
	l.access(1, rc11.Load, core.Relaxed, x)
	return l
}

// storeBuffering has each thread miss the other's store.
func storeBuffering(accesses, fences core.MemoryOrder) *litmus {
	l := newLitmus()
	for thread := range 2 {
		l.access(thread, rc11.Store, accesses, thread)
		l.fence(thread, fences)
		l.access(thread, rc11.Load, accesses, 1-thread)
	}
	return l
}

// independentReads has two threads see two stores in opposite orders.
func independentReads(first, second core.MemoryOrder) *litmus {
	l := newLitmus()
	for thread := range 2 {
		l.access(2+thread, rc11.Load, first, l.access(thread, rc11.Store, core.SeqCst, thread))
		l.access(2+thread, rc11.Load, second, 1-thread)
	}
	return l
}

func lostUpdate() *litmus {
	l := newLitmus()
	l.access(0, rc11.Update, core.Relaxed, x)
	l.access(1, rc11.Update, core.Relaxed, x)
	return l
}

// The answers are those of the RC11 paper.
func TestAxioms(t *testing.T) {
	for name, c := range map[string]struct {
		graph *litmus
		want  error
	}{
		"MP, relaxed":          {messagePassing(core.Relaxed, core.Relaxed, core.Relaxed), nil},
		"MP, release alone":    {messagePassing(core.Release, core.Relaxed, core.Relaxed), nil},
		"MP, release, acquire": {messagePassing(core.Release, core.Acquire, core.Relaxed), rc11.ErrCoherence},
		"MP, fences":           {messagePassing(core.Relaxed, core.Relaxed, core.AcqRel), rc11.ErrCoherence},
		"SB, acq_rel":          {storeBuffering(core.AcqRel, core.AcqRel), nil},
		"SB, seq_cst":          {storeBuffering(core.SeqCst, core.Relaxed), rc11.ErrSeqCst},
		"SB, fences":           {storeBuffering(core.Relaxed, core.SeqCst), rc11.ErrSeqCst},
		"IRIW, seq_cst":        {independentReads(core.SeqCst, core.SeqCst), rc11.ErrSeqCst},
		"IRIW, acquire first":  {independentReads(core.Acquire, core.SeqCst), nil},
		"two updates":          {lostUpdate(), rc11.ErrAtomicity},
	} {
		if got := c.graph.Check(); !errors.Is(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
