package explore

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/step"
	"github.com/tenet/tenet/internal/contract/script"
)

// located is a finding and the length of the shortest path to its state.
type located struct {
	finding
	depth int
}

func ignore(finding) {}

// ancestry maps states to states one level nearer to the first.
type ancestry map[State]State

// trace goes back through the levels, once for all the findings, and picks a parent for each state on the way to one.
// It returns nil if the budget runs out.
func (w *walker) trace(levels []level, findings []located, budget *limit.Budget) ancestry {
	parents, wanted, byDepth := ancestry{}, map[State]bool{}, map[int][]State{}
	deepest := 0
	for _, f := range findings {
		byDepth[f.depth], deepest = append(byDepth[f.depth], f.state), max(deepest, f.depth)
	}
	for depth := deepest; depth > 0; depth-- {
		for _, state := range byDepth[depth] {
			wanted[state] = true
		}
		for _, page := range levels[depth-1] {
			if budget.Spent() {
				return nil
			}
			byDepth[depth-1] = append(byDepth[depth-1], w.adopt(page, wanted, parents)...)
		}
		delete(byDepth, depth)
	}
	return parents
}

// adopt makes states of a page the parents of their successors that are still wanted, and returns those states.
func (w *walker) adopt(page []State, wanted map[State]bool, parents ancestry) (adopters []State) {
	var successors []State
	for _, state := range page {
		if len(wanted) == 0 {
			break
		}
		successors = w.expand(state, successors[:0], ignore)
		for _, next := range successors {
			if wanted[next] {
				delete(wanted, next)
				parents[next], adopters = state, append(adopters, state)
			}
		}
	}
	return adopters
}

// pathTo returns the states from the first to f's.
func (a ancestry) pathTo(f located) []State {
	path := []State{f.state}
	for range f.depth {
		path = append(path, a[path[len(path)-1]])
	}
	slices.Reverse(path)
	return path
}

// script returns the run that follows a path and ends as f says.
func (w *walker) script(path []State, f finding) *script.Script {
	out := w.space.newScript()
	w.goTo(path[0])
	last, cast := 0, w.newCast()
	defer cast.finish(out)
	for i, state := range path[:len(path)-1] {
		w.goTo(state)
		thread, m := w.moveTo(path[i+1], last)
		if m == nil {
			return out // the budget ended a step early, so the replay will fail
		}
		cast.play(w, out, thread, m)
		last = thread
	}
	w.goTo(f.state)
	from := len(out.Events)
	defer func() { cast.rename(out.Events[from:], cast.actors) }()
	if f.move != nil {
		w.record(out, f.thread, f.move)
	}
	switch out.Ending = f.ending; {
	case f.ending == script.Races:
		w.space.mu.Lock()
		defer w.space.mu.Unlock()
		w.space.stepper.RecordRace(out, w.space.reader.start(w.words), [2]int{f.thread, f.other})
	case f.ending == script.Faults && f.move.Ending != step.Faults:
		out.Last[0] = script.Event{Thread: f.thread} // a leak
	}
	return out
}

// newScript returns a script that leads to the first state.
func (s *space) newScript() *script.Script {
	s.mu.Lock()
	defer s.mu.Unlock()
	out := &script.Script{}
	if s.prologue != nil {
		s.stepper.Record(out, blank{}, 0, *s.prologue)
	}
	return out
}

// moveTo returns a move to a successor, by the preferred thread if it has one.
func (w *walker) moveTo(next State, preferred int) (int, *move) {
	threads := len(w.threads)
	for i := range threads {
		thread := (preferred + i) % threads
		moves := w.step(thread).moves
		for j := range moves {
			if to, _ := w.follow(&moves[j]); to == next && moves[j].Ending == step.Moves {
				return thread, &moves[j]
			}
		}
	}
	return 0, nil
}

func (w *walker) record(out *script.Script, thread int, m *move) {
	w.space.mu.Lock()
	defer w.space.mu.Unlock()
	w.space.stepper.Record(out, w.space.reader.start(w.words), thread, m.Route)
}

// kind returns the fault that a finding shows, if any.
func (f finding) kind() core.Fault {
	switch {
	case f.ending == script.Races:
		return core.FaultRace
	case f.ending == script.Deadlocks:
		return core.FaultDeadlock
	case f.ending == script.Hangs:
		return core.FaultHang
	case f.ending == script.Exits:
		return ""
	case f.move.Ending == step.Faults:
		return f.move.Fault.Kind
	}
	return core.FaultLeak
}
