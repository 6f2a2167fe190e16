package symbolic

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// loop is the cycles whose first node, in reverse postorder, is head. So every cycle belongs to one loop.
type loop struct {
	head *flow.Node
	body map[*flow.Node]bool
	// counts are the edges that step a counter toward its limit. No run takes them for ever and stays in the loop.
	counts  map[*flow.Edge]bool
	endless bool // some cycle takes none of those edges
	waits   bool // it is endless, has a way out, and tests what it reads of shared data
}

// loopsOf returns the loops of a function, each before those inside it.
func (e *Encoder) loopsOf(f *flow.Func) []*loop {
	if known, ok := e.loops[f]; ok {
		return known
	}
	var loops []*loop
	for _, n := range f.Nodes {
		if n.LoopHead {
			l := &loop{head: n, body: bodyOf(n)}
			l.counts = l.countingEdges()
			l.endless = l.cyclesAvoiding(func(edge *flow.Edge) bool { return l.counts[edge] })
			l.waits = l.endless && (l.mayWait() || e.Program.Faults[core.FaultHang] && e.waitsInSource(n))
			loops = append(loops, l)
		}
	}
	e.loops[f] = loops
	return loops
}

func (l *loop) mayWait() bool { return l.hasExit() && l.testsShared() }

// waitsInSource reports whether a loop may wait while all globals are in memory. Where nobody ever sets a flag, the
// graphs have put its first value in its place, and the loop that waits for it has lost its test and its way out.
func (e *Encoder) waitsInSource(head *flow.Node) bool {
	if e.waiting == nil {
		plain, err := flow.Build(e.Program.Core, flow.Options{Faults: e.Program.Faults, Silent: true})
		if err != nil {
			return true
		}
		e.waiting = map[core.Pos]bool{}
		for _, f := range plain.Funcs {
			for _, n := range f.Nodes {
				if n.LoopHead && (&loop{head: n, body: bodyOf(n)}).mayWait() {
					e.waiting[n.Out[0].Pos] = true
				}
			}
		}
	}
	_, ofSource := head.Out[0].Op.(*flow.Loop)
	return e.waiting[head.Out[0].Pos] || !ofSource && len(e.waiting) > 0 // the head of a goto's loop may have moved
}

// bodyOf returns the nodes that lie on a cycle through head, and on it pass no earlier node.
func bodyOf(head *flow.Node) map[*flow.Node]bool {
	after := map[*flow.Node]bool{}
	flow.Follow(head, func(edge *flow.Edge) bool {
		after[edge.To] = edge.To.ID > head.ID
		return after[edge.To]
	})
	body := map[*flow.Node]bool{head: true}
	for todo := []*flow.Node{head}; len(todo) > 0; todo = todo[1:] {
		for _, edge := range todo[0].In {
			if after[edge.From] && !body[edge.From] {
				body[edge.From], todo = true, append(todo, edge.From)
			}
		}
	}
	return body
}

// edges returns those that leave a node of the loop, in the order of the nodes.
func (l *loop) edges() (all []*flow.Edge) {
	for _, n := range slices.SortedFunc(maps.Keys(l.body), func(a, b *flow.Node) int { return a.ID - b.ID }) {
		all = append(all, n.Out...)
	}
	return all
}

func (l *loop) hasExit() bool {
	return slices.ContainsFunc(l.edges(), func(edge *flow.Edge) bool { return !l.body[edge.To] })
}

// hasSideEntry reports whether a jump enters the loop past its head.
func (l *loop) hasSideEntry() bool {
	fromOutside := func(edge *flow.Edge) bool { return !l.body[edge.From] }
	for n := range l.body {
		if n != l.head && slices.ContainsFunc(n.In, fromOutside) {
			return true
		}
	}
	return false
}

func (l *loop) cyclesAvoiding(avoided func(*flow.Edge) bool) (found bool) {
	flow.Follow(l.head, func(edge *flow.Edge) bool {
		passes := l.body[edge.To] && !avoided(edge)
		found = found || passes && edge.To == l.head
		return passes
	})
	return found
}

// definitions returns, for each local that the loop sets, the edges that do so.
func (l *loop) definitions() map[*flow.Var][]*flow.Edge {
	defs := map[*flow.Var][]*flow.Edge{}
	for _, edge := range l.edges() {
		flow.Defs(edge.Op, func(v *flow.Var) {
			if !v.Global && l.body[edge.To] {
				defs[v] = append(defs[v], edge)
			}
		})
	}
	return defs
}

// countingEdges finds the counters: locals that the loop sets in one place, by a constant step, and that every round
// compares with a limit on that side. The limit must not be one that the loop computes, as it could then recede.
func (l *loop) countingEdges() map[*flow.Edge]bool {
	defs, counts := l.definitions(), map[*flow.Edge]bool{}
	for v, edges := range defs {
		if len(edges) != 1 {
			continue
		}
		step, fits := stepOf(v, edges[0].Op, defs)
		limits := func(edge *flow.Edge) bool {
			op, limit, ok := comparisonOf(v, edge.Op)
			return ok && isSteady(limit, defs) && stopsCounter(op, limit, step, fits)
		}
		if step != 0 && !l.cyclesAvoiding(limits) {
			counts[edges[0]] = true
		}
	}
	return counts
}

// stepOf returns the constant that an operation adds to v, or 0, and whether the sum is known not to wrap.
func stepOf(v *flow.Var, op flow.Op, defs map[*flow.Var][]*flow.Edge) (step int64, fits bool) {
	set, ok := op.(*flow.Set)
	if !ok || !v.Type.IsIntegral() {
		return 0, false
	}
	sum, ok := set.X.(*flow.Binary)
	if !ok || sum.Op != core.Add && sum.Op != core.Sub || !isCopyOf(v, sum.X, defs) {
		return 0, false
	}
	step, ok = smallConstant(sum.Y)
	if !ok {
		return 0, false
	}
	if sum.Op == core.Sub {
		step = -step
	}
	return step, sum.Fits || v.Type == core.Integer
}

// isCopyOf reports whether x is v, or a temporary that is only ever set to v.
func isCopyOf(v *flow.Var, x flow.Expr, defs map[*flow.Var][]*flow.Edge) bool {
	held, ok := x.(*flow.Var)
	if !ok || held == v || held.Source != nil || len(defs[held]) != 1 {
		return held == v
	}
	set, ok := defs[held][0].Op.(*flow.Set)
	return ok && set.X == flow.Expr(v)
}

var (
	mirrored = map[core.Op]core.Op{
		core.Lt: core.Gt, core.Le: core.Ge, core.Gt: core.Lt, core.Ge: core.Le, core.Eq: core.Eq, core.Ne: core.Ne,
	}
	negated = map[core.Op]core.Op{
		core.Lt: core.Ge, core.Le: core.Gt, core.Gt: core.Le, core.Ge: core.Lt, core.Eq: core.Ne, core.Ne: core.Eq,
	}
)

// comparisonOf reads a Branch as "v op limit".
func comparisonOf(v *flow.Var, op flow.Op) (_ core.Op, limit flow.Expr, ok bool) {
	branch, ok := op.(*flow.Branch)
	if !ok {
		return 0, nil, false
	}
	test, ok := branch.Cond.(*flow.Binary)
	if !ok || !test.Op.Compares() {
		return 0, nil, false
	}
	holds := test.Op
	if !branch.Is {
		holds = negated[holds]
	}
	if test.Y == flow.Expr(v) {
		return mirrored[holds], test.X, true
	}
	return holds, test.Y, test.X == flow.Expr(v)
}

// isSteady reports whether an expression keeps its value in a loop for as long as shared data does.
func isSteady(x flow.Expr, defs map[*flow.Var][]*flow.Edge) bool {
	steady := true
	flow.VarsOf(x, func(v *flow.Var) {
		for _, edge := range defs[v] {
			set, ok := edge.Op.(*flow.Set)
			if !ok || len(defs[v]) > 1 {
				steady = false
				return
			}
			global, ok := set.X.(*flow.Var)
			steady = steady && ok && global.Global
		}
	})
	return steady
}

// stopsCounter reports whether "counter op limit" fails after finitely many steps.
func stopsCounter(op core.Op, limit flow.Expr, step int64, fits bool) bool {
	if step < 0 {
		op = mirrored[op]
	}
	unit := step == 1 || step == -1
	_, small := smallConstant(limit)
	switch t := flow.TypeOf(limit); op {
	case core.Lt:
		return fits || unit
	case core.Le: // it could pass the end of its type before the limit
		return fits || small && step > 0 && t.Size >= core.Int32.Size && unit && t.Signed
	case core.Ne:
		return unit && t.Kind == core.KindInt
	}
	return false
}

// testsShared reports whether some branch of the loop may depend on a global, or on memory.
func (l *loop) testsShared() bool {
	tainted := map[*flow.Var]bool{}
	edges := l.edges()
	for before := -1; len(tainted) > before; {
		before = len(tainted)
		for _, edge := range edges {
			depends := false
			switch edge.Op.(type) {
			case *flow.Load, *flow.Finished, *flow.Call, *flow.Extent:
				depends = true
			default:
				flow.Uses(edge.Op, func(v *flow.Var) { depends = depends || v.Global || tainted[v] })
			}
			if !depends {
				continue
			}
			if _, tests := edge.Op.(*flow.Branch); tests {
				return true
			}
			flow.Defs(edge.Op, func(v *flow.Var) { tainted[v] = true })
		}
	}
	return false
}

// AfterSpin returns the nodes that follow a loop that waits, up to where the thread
// ends or goes back round an outer loop.
func (e *Encoder) AfterSpin(head *flow.Node) (nodes []*flow.Node) {
	loops := e.loopsOf(e.funcs[head])
	l := loops[slices.IndexFunc(loops, func(l *loop) bool { return l.head == head })]
	if !l.waits {
		return nil
	}
	flow.Follow(head, func(edge *flow.Edge) bool {
		forward := edge.To.ID > head.ID
		if forward && !l.body[edge.To] && !slices.Contains(nodes, edge.To) {
			nodes = append(nodes, edge.To)
		}
		return forward
	})
	return nodes
}

// CountsRounds reports whether a node is the head of a loop that holds another, and steps a counter in every round.
func (e *Encoder) CountsRounds(head, inside *flow.Node) bool {
	return slices.ContainsFunc(e.loopsOf(e.funcs[head]), func(l *loop) bool {
		return l.head == head && l.body[inside] && !l.endless
	})
}

// Polled returns the global Vars that a function reads in loops which may wait without entering an atomic section.
func (e *Encoder) Polled(f *flow.Func) (vars []*flow.Var) {
	begins := func(edge *flow.Edge) bool { _, ok := edge.Op.(*flow.Begin); return ok }
	for _, l := range e.loopsOf(f) {
		if !l.waits || !l.cyclesAvoiding(begins) {
			continue
		}
		for _, edge := range l.edges() {
			flow.Uses(edge.Op, func(v *flow.Var) {
				if v.Global {
					vars = append(vars, v)
				}
			})
		}
	}
	return vars
}
