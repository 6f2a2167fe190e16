// Package ranges bounds the variables of a flow graph by abstract interpretation
// over intervals and congruences. It needs no solver.
//
// Each function is analysed alone, from any arguments. Memory is not tracked, nor
// are globals across a call or in a program with threads.
package ranges

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
)

const (
	joinsBeforeWidening = 3
	narrowings          = 2
	// mostEffort bounds the ranges that are carried along edges. That takes about a second, and the result is only a help.
	mostEffort = 1_500_000
)

type analysis struct {
	program *flow.Program
	fn      *flow.Func
	live    [][]*flow.Var
	at      []Env // by node; nil where no run arrives
	visits  []int
	effort  int
}

// Analyse returns, by node ID, what holds at each node of f that starts the function or has
// several edges in or out. An entry is nil elsewhere, and where no run arrives.
// The result is nil if the budget runs out, or the function is too much work.
func Analyse(p *flow.Program, f *flow.Func, budget *limit.Budget) []Env {
	a := &analysis{
		program: p,
		fn:      f,
		live:    flow.Live(f),
		at:      make([]Env, len(f.Nodes)),
		visits:  make([]int, len(f.Nodes)),
	}
	a.at[0] = a.entry()
	for a.ascend() {
		if budget.Spent() || a.effort > mostEffort {
			return nil
		}
	}
	for range narrowings {
		a.descend()
	}
	return a.at
}

func (a *analysis) entry() Env {
	env := Env{}
	if a.fn == a.program.Main && !a.program.Threaded {
		for _, g := range a.program.Globals {
			env.set(g, exactly(g.Initial.BigInt()))
		}
	}
	return env
}

// ascend sweeps the graph once, and reports whether a loop head has more to say.
func (a *analysis) ascend() (again bool) {
	for _, n := range a.fn.Nodes {
		a.leave(n, a.at[n.ID], func(to *flow.Node, env Env) {
			back := to.ID <= n.ID
			if back {
				a.visits[to.ID]++
			}
			changed := arrive(a.at, to, env, back && a.visits[to.ID] > joinsBeforeWidening)
			again = again || changed && back
		})
	}
	return again
}

// descend computes every node afresh from a fixed point, which recovers bounds that widening lost.
func (a *analysis) descend() {
	next := make([]Env, len(a.at))
	next[0] = a.entry()
	for _, n := range a.fn.Nodes {
		from := next[n.ID]
		if n.LoopHead {
			from = a.at[n.ID]
		}
		a.leave(n, from, func(to *flow.Node, env Env) { arrive(next, to, env, false) })
	}
	a.at = next
}

func arrive(at []Env, n *flow.Node, env Env, widen bool) (changed bool) {
	if at[n.ID] == nil {
		at[n.ID] = env
		return true
	}
	return at[n.ID].merge(env, widen)
}

// leave follows each edge out of n, and the straight line after it.
func (a *analysis) leave(n *flow.Node, from Env, reach func(*flow.Node, Env)) {
	if from == nil {
		return
	}
	for _, e := range n.Out {
		env := maps.Clone(from)
		a.effort += len(env)
		for a.step(env, e.Op) {
			if straightOn(e) == nil {
				a.dropDead(env, e.To)
				reach(e.To, env)
				break
			}
			e = straightOn(e)
		}
	}
}

// straightOn returns the edge after e if no other leads to it or leaves beside it, and otherwise nil.
func straightOn(e *flow.Edge) *flow.Edge {
	if to := e.To; to.ID != 0 && len(to.In) == 1 && len(to.Out) == 1 {
		return to.Out[0]
	}
	return nil
}

func (a *analysis) dropDead(env Env, n *flow.Node) {
	maps.DeleteFunc(env, func(v *flow.Var, _ Range) bool {
		_, live := slices.BinarySearchFunc(a.live[n.ID], v.ID, func(w *flow.Var, id int) int { return w.ID - id })
		return !v.Global && !live
	})
}

// step applies op to env, and reports whether a run can go on.
func (a *analysis) step(env Env, op flow.Op) bool {
	if a.program.Threaded {
		env.forgetGlobals()
	}
	switch op := op.(type) {
	case *flow.Set:
		env.set(op.Dst, env.eval(op.X))
		return true
	case *flow.Branch:
		return env.assume(op.Cond, op.Is)
	case *flow.Assume:
		return env.assume(op.Cond, true)
	case *flow.Check:
		return env.assume(op.Cond, true)
	case *flow.Call:
		env.forgetGlobals()
	}
	flow.Defs(op, func(v *flow.Var) { delete(env, v) })
	return true
}
