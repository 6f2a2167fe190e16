// Package paths is symbolic execution: it follows each path of a program on its
// own, depth first, and drops a branch as soon as the solver finds it infeasible.
package paths

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// The bounds that apply unless others are given.
const (
	DefaultUnwind = 8
	DefaultPaths  = 256
)

const (
	mostSteps    = 2_000_000 // on one path
	queryTimeout = 10 * time.Second
)

// Bounds limit the search. Zero is the default.
type Bounds struct {
	Unwind int // how often a path may fork at one branch, as a loop or a recursion on the input makes it do
	Paths  int
}

// Found is the feasible paths within the bounds.
type Found struct {
	Paths  []Path
	Reason string // why there may be more; empty if these are all
}

// cursor is a path that has come to a node.
type cursor struct {
	node  *flow.Node
	state *symbolic.State
	stack *caller
	forks map[*flow.Node]int
	steps int
	wrote *write
}

// write is a store to a cell, with those before it on the path.
type write struct {
	cell   symbolic.Cell
	value  *smt.Term
	before *write
}

// caller is a call that has not yet returned.
type caller struct {
	edge  *flow.Edge
	outer *caller
}

type searcher struct {
	Found
	task     engine.Task
	bounds   Bounds
	c        *smt.Context
	enc      *symbolic.Encoder
	solver   *smt.Solver
	asserted []*smt.Term // the conditions that the solver holds, each in a scope of its own
	work     []cursor
}

// Find returns the feasible paths of a program.
func Find(task engine.Task, bounds Bounds) Found {
	program, err := flow.Build(task.Program, flow.Options{Faults: task.Faults, GlobalVars: true, Budget: task.Budget})
	if err != nil {
		return Found{Reason: err.Error()}
	}
	c := smt.NewContext()
	solver, err := smt.Start(c, task.Solver, task.Budget)
	if err != nil {
		return Found{Reason: err.Error()}
	}
	defer solver.Close()
	solver.Timeout = queryTimeout
	s := &searcher{
		task: task, bounds: Bounds{cmp.Or(bounds.Unwind, DefaultUnwind), cmp.Or(bounds.Paths, DefaultPaths)},
		c: c, enc: symbolic.New(c, program, symbolic.Options{Input: task.Input}), solver: solver,
	}
	s.work = []cursor{{node: program.Main.Nodes[0], state: s.enc.Initial(), forks: map[*flow.Node]int{}}}
	for len(s.work) > 0 && !task.Budget.Spent() && len(s.Paths) <= s.bounds.Paths {
		next := s.work[len(s.work)-1]
		s.work = s.work[:len(s.work)-1]
		s.step(next)
	}
	if len(s.Paths) > s.bounds.Paths {
		s.Paths = s.Paths[:s.bounds.Paths]
		s.Reason = fmt.Sprintf("there are more than %d paths; raise --max-paths", s.bounds.Paths)
	}
	if err := task.Budget.Err(); err != nil {
		s.Reason = err.Error()
	}
	s.Reason = cmp.Or(s.Reason, s.enc.Unprovable())
	return s.Found
}

func (s *searcher) leaveOut(format string, args ...any) {
	s.Reason = cmp.Or(s.Reason, fmt.Sprintf(format, args...))
}

// feasible reports whether some run is in state, and leaves the solver at its model.
func (s *searcher) feasible(state *symbolic.State, at *flow.Edge) bool {
	conditions, shared := state.Conditions(), 0
	for shared < min(len(conditions), len(s.asserted)) && conditions[shared] == s.asserted[shared] {
		shared++
	}
	for range s.asserted[shared:] {
		s.solver.Pop()
	}
	for _, cond := range conditions[shared:] {
		s.solver.Push()
		s.solver.Assert(cond)
	}
	s.asserted = conditions
	answer := s.solver.Check()
	if answer == smt.Unknown {
		s.leaveOut("%s: a path is left out, because %v", at.Pos.Where(), s.solver.Err())
	}
	return answer == smt.Sat
}

func (s *searcher) step(at cursor) {
	if len(at.node.Out) == 0 {
		return
	}
	e := at.node.Out[0]
	if at.steps++; at.steps > mostSteps || at.state.Frame >= limit.CallDepth {
		s.leaveOut("%s: a path is cut after %d steps; it may not terminate", e.Pos.Where(), at.steps-1)
		return
	}
	at.wrote = s.noteWrite(at, e)
	next := s.enc.Successors(at.state, at.node)
	for _, stop := range next.Stops {
		switch {
		case !s.feasible(stop.State, stop.Edge):
		case stop.Fault == "":
			s.leaveOut("%s: a path is left out, because %s", stop.Edge.Pos.Where(), stop.Reason)
		default:
			s.finish(stop.State, &stop, at.wrote)
			if _, exits := e.Op.(*flow.Exit); exits { // the path leaks, so it has no plain end
				return
			}
		}
	}
	if len(next.Exits) > 1 {
		s.fork(at, next.Exits)
	} else if len(next.Exits) == 1 {
		at.node, at.state = next.Exits[0].Node, next.Exits[0].State
		s.follow(at, e)
	}
}

// noteWrite returns the path's writes with that of an edge, if it has one.
func (s *searcher) noteWrite(at cursor, e *flow.Edge) *write {
	if store, ok := e.Op.(*flow.Store); ok {
		if cell, ok := s.enc.CellOf(at.state, store); ok {
			return &write{cell, s.enc.Value(at.state.Unguarded(), store.X).Term, at.wrote}
		}
	}
	return at.wrote
}

func (s *searcher) fork(at cursor, exits []symbolic.Exit) {
	e := at.node.Out[0]
	exits = slices.DeleteFunc(exits, func(exit symbolic.Exit) bool { return !s.feasible(exit.State, e) })
	if len(exits) > 1 {
		// One fork more than the rounds allowed, since the last is the one that leaves the loop.
		if at.forks = maps.Clone(at.forks); at.forks[at.node] > s.bounds.Unwind {
			const cut = "%s: paths that go round more than %d times are left out; raise --unwind"
			s.leaveOut(cut, e.Pos.Where(), s.bounds.Unwind)
			return
		}
		at.forks[at.node]++
	}
	for _, exit := range slices.Backward(exits) {
		at.node, at.state = exit.Node, exit.State
		s.work = append(s.work, at)
	}
}

// follow completes an edge that has been stepped.
func (s *searcher) follow(at cursor, e *flow.Edge) {
	switch op := e.Op.(type) {
	case *flow.Call:
		args := s.enc.Values(at.state, op.Args)
		at.state.Frame++
		s.enc.Pass(at.state, op.Func.Params, args)
		at.node, at.stack = op.Func.Nodes[0], &caller{e, at.stack}
	case *flow.Return:
		values, call := s.enc.Values(at.state, op.Values), at.stack.edge
		at.state.Frame--
		s.enc.Pass(at.state, call.Op.(*flow.Call).Dsts, values)
		at.node, at.stack = call.To, at.stack.outer
	case *flow.Exit:
		if s.feasible(at.state, e) {
			s.finish(at.state, nil, at.wrote)
		}
		return
	case *flow.Spawn:
		if s.feasible(at.state, e) {
			s.leaveOut("%s: paths covers sequential programs only; use search or check for threads", e.Pos.Where())
		}
		return
	}
	s.work = append(s.work, at)
}
