package explore

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/reduce"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/flow"
)

// Model is a program's state graph, for a search of another kind than this package's.
//
// A step makes at most one position of the run: a write to a global that a
// probe names, or an arrival at or a departure from a label. Races and deadlocks
// are not reported. It is safe for concurrent use, through one Cursor for each goroutine.
type Model struct{ space *space }

// ModelOptions say what a Model observes.
type ModelOptions struct {
	Probes     []*core.Func // each takes nothing and returns a Bool
	Labels     map[string]bool
	Reductions reduce.Set // only those apply that keep every sequence of positions, and fairness
}

// WithModel compiles a program and searches its Model, again if that turns out Stale.
func WithModel(task engine.Task, options ModelOptions, search func(*Model)) error {
	p, err := compile(task, flow.Options{Silent: true, Probes: options.Probes, Labels: options.Labels})
	if err != nil {
		return err
	}
	r, direct := options.Reductions, reduce.ProbesAreDirect(p)
	r.Locks, r.Symmetry, r.Fuse = false, false, r.Fuse && !task.Faults[core.FaultLeak]
	if !direct {
		r = reduce.Set{}
	}
	steps := step.Options{Input: task.Input, Budget: task.Budget, Temporal: true}
	settle(p, steps, Options{Reductions: r}, func(s *space) bool {
		search(&Model{s})
		return false
	})
	return nil
}

// Stale reports whether a move has shown that the reductions assumed too much.
// A search should then stop, since its result does not count.
func (m *Model) Stale() bool { return m.space.stale.Load() }

// Indirect reports whether a probe follows a pointer.
// A write to whatever it has ever reached that way then makes a position.
func (m *Model) Indirect() bool { return !reduce.ProbesAreDirect(m.space.program) }

// Initial returns the first state.
func (m *Model) Initial() State { return m.space.initial }

// Doubt returns why the states and moves seen so far can support no proof, or nothing.
func (m *Model) Doubt() string { return m.space.distrusted() }

// Notes returns remarks for the user on the moves seen so far.
func (m *Model) Notes() []string {
	m.space.mu.Lock()
	defer m.space.mu.Unlock()
	return m.space.notes
}

// Hash scatters the bits of a State. Distinct states have distinct hashes, and none is 0.
func (s State) Hash() uint64 { return hashOf(s) }

// Move is one way in which a thread can take a step. A thread that has none, or only spurious ones, cannot move.
type Move struct {
	To     State // if Ending is step.Moves or step.Exits; after Exits no thread is alive
	Thread int32
	Index  uint16 // among the thread's moves
	// Ending is never step.Blocks. After step.Faults the run is a violation. After
	// step.Stops it is dropped or has a note, and after step.Unknown the Model has a Doubt.
	Ending   step.Ending
	Spurious bool // it passes an Await that does not hold
	Observed bool // it makes a position
}

// Cursor stands at one state of a Model.
type Cursor struct{ w *walker }

// Cursor returns a new Cursor at the first state.
func (m *Model) Cursor() Cursor {
	c := Cursor{m.space.newWalker()}
	c.GoTo(m.Initial())
	return c
}

// GoTo puts the cursor at a state.
func (c Cursor) GoTo(s State) { c.w.goTo(s) }

// Moves appends the moves from the state, in order of threads. One may lead back to the state itself.
func (c Cursor) Moves(moves []Move) []Move {
	w, all := c.w, traits(0)
	w.steps = w.steps[:0]
	for thread := range len(w.threads) {
		st := w.step(thread)
		w.steps, all = append(w.steps, st), all|st.traits
		for i := range st.moves {
			m := &st.moves[i]
			out := Move{
				Thread: int32(thread), Index: uint16(i),
				Ending: m.Ending, Spurious: m.Spurious, Observed: m.Observed,
			}
			if st.has(simple) && w.state&foldedBit == 0 {
				out.To = w.state ^ State(m.flips.low[0])
			} else if next, leaks := w.follow(m); leaks {
				out.Ending = step.Faults
			} else {
				out.To = next
			}
			moves = append(moves, out)
		}
	}
	w.compareSteps(all, nil)
	return moves
}

// Holds reports whether a probe holds in the state.
func (c Cursor) Holds(probe int) bool { return c.w.holds(probe) }

// At reports whether some thread stands at a label.
func (c Cursor) At(label string) bool {
	for thread := range len(c.w.threads) {
		if c.w.step(thread).label == label {
			return true
		}
	}
	return false
}

// Starting reports whether the globals are still being initialised, so that the state is no position yet.
func (c Cursor) Starting() bool { return c.w.step(0).starting }

// NewScript returns a script that leads to the first state.
func (m *Model) NewScript() *script.Script { return m.space.newScript() }

// Record adds one of the state's moves to a script. If the move is a fault, it sets the script's ending.
func (c Cursor) Record(to *script.Script, m Move) {
	moves := c.w.step(int(m.Thread)).moves
	if int(m.Index) >= len(moves) {
		return // the budget ended the step early
	}
	if c.w.record(to, int(m.Thread), &moves[m.Index]); m.Ending == step.Faults && to.Ending != script.Faults {
		to.Ending, to.Last[0] = script.Faults, script.Event{Thread: int(m.Thread)} // a leak
	}
}
