package step

import (
	"bytes"
	"cmp"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/flow"
)

// To find hangs, a search must know which steps change shared data. That is decided at each write, and not
// from the states before and after, so that it does not depend on where the reductions end a step.
// Writing the value that is there already is no change, and neither is taking or releasing a mutex.

// beforeWrite remembers the bytes that are about to be overwritten.
func (s *Stepper) beforeWrite(o *machine.Object, at, size int64) {
	s.changes = s.changes || s.writing
	if s.changes || s.writesLock() {
		return
	}
	e := s.NewEncoder()
	e.Bytes(o, at, at+size)
	s.overwritten, s.writing = append(s.overwritten[:0], e.Out...), true
}

// afterWrite compares those bytes with the new ones. It does not follow a write that ends an object's life.
func (s *Stepper) afterWrite(o *machine.Object, at, size int64) {
	if !s.writing || s.changes {
		return
	}
	e := s.NewEncoder()
	e.Bytes(o, at, at+size)
	s.changes, s.writing = !bytes.Equal(e.Out, s.overwritten), false
}

func (s *Stepper) writesLock() bool {
	store, ok := s.Edge(&s.running.Thread).Op.(*flow.Store)
	return ok && s.running.Depth > 0 && flow.TypeOf(store.X) == core.Thread
}

// hasChanged reports whether the run so far has changed shared data, or started or ended a thread.
func (s *Stepper) hasChanged() bool {
	return s.changes || s.writing || s.finished || len(s.children) > 0
}

// Spin is what a thread does in a cycle of steps that change nothing shared.
type Spin struct {
	rounds      map[machine.Round]bool
	readsShared bool
}

// Survey adds one outcome of a step to a Spin.
func (s *Stepper) Survey(spin *Spin, state State, thread int, route Route) {
	if spin.rounds == nil {
		spin.rounds = map[machine.Round]bool{}
	}
	s.Rounds = spin.rounds
	s.retrace(state, thread, route)
	s.Rounds = nil
	// An atomic variable is meant to be shared, even if no other thread can reach it any more.
	spin.readsShared = spin.readsShared || len(s.fetched) > 0 || s.sections > 0
}

// Waits reports whether the thread waits for shared data: it reads some,
// and the outermost loop that it goes round has a way out.
func (spin *Spin) Waits() bool {
	if !spin.readsShared || len(spin.rounds) == 0 {
		return false
	}
	outermost := slices.MinFunc(slices.Collect(maps.Keys(spin.rounds)), func(a, b machine.Round) int {
		return cmp.Or(a.Calls-b.Calls, a.Head.ID-b.Head.ID, a.Func.ID-b.Func.ID)
	})
	return flow.HasWayOut(outermost.Head)
}
