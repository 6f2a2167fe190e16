package encode

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// expression returns a C expression that holds whenever a run is at the head of a loop of the source, or "".
// A loop has a predicate for each call that was inlined, and a run may be at any of them.
func (p *Problem) expression(pred *clause.Pred, solution clause.Solution) string {
	loop := sourceLoop(pred.Node)
	if loop == nil {
		return ""
	}
	var cases []string
	for _, f := range p.enc.Program.Funcs {
		for _, n := range f.Nodes {
			if sourceLoop(n) != loop {
				continue
			}
			isHere := func(other *clause.Pred) bool { return other.Node == n && other.Kind == clause.Loop }
			i := slices.IndexFunc(p.Preds, isHere)
			if i < 0 {
				return "" // this copy never goes round, so nothing is known of it
			}
			text := p.conjunction(solution[i], scopeAt(p.enc.Program, f, n.Out[0].In, loop))
			if text == "" {
				return ""
			}
			if !slices.Contains(cases, text) {
				cases = append(cases, text)
			}
		}
	}
	if len(cases) == 1 {
		return cases[0]
	}
	return "(" + strings.Join(cases, ") || (") + ")"
}

// conjunction writes those of some facts that C can say. To leave one out only makes the invariant weaker.
func (p *Problem) conjunction(facts []*smt.Term, visible func(*flow.Var) bool) string {
	var texts []string
	for _, fact := range smt.Conjuncts(p.Context.And(facts...)) {
		if text, ok := p.enc.InC(fact, visible); ok {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, " && ")
}

// sourceLoop returns the loop whose test a node, which may be nil, stands before.
func sourceLoop(n *flow.Node) *core.Loop {
	if n == nil || len(n.Out) == 0 {
		return nil
	}
	// A witness speaks of the moment before the test, which in a do loop is not its head.
	if head, ok := n.Out[0].Op.(*flow.Loop); ok && !head.Core.BodyFirst {
		return head.Core
	}
	return nil
}

// scopeAt returns the test of whether a variable's name means that variable at a loop of
// a function, with its present value.
func scopeAt(program *flow.Program, graph *flow.Func, in *core.Func, loop *core.Loop) func(*flow.Var) bool {
	names := map[string]*core.Var{}
	declare := func(vars []*core.Var) {
		for _, v := range vars {
			// What a for loop declares stands after its keyword, on its line.
			if !v.Hidden && v.File == loop.File && v.Line <= loop.Line {
				names[v.Name] = v
			}
		}
	}
	if in == nil {
		return func(*flow.Var) bool { return false }
	}
	hidden := func(v *core.Var) bool { return isStaticLocal(program.Core, v) }
	declare(slices.DeleteFunc(slices.Clone(program.Core.Globals), hidden))
	declare(in.Params)
	for _, n := range pathTo(in.Body, loop) {
		switch n := n.(type) {
		case *core.Block:
			declare(n.Vars)
		case *core.Do:
			declare(n.Vars)
		}
	}
	return func(v *flow.Var) bool {
		whole := v.Source != nil && v.Source.Type == v.Type && v.Tracks == ""
		return whole && names[v.Name] == v.Source && keepsWrites(graph, in, v.Source, loop)
	}
}

// isStaticLocal reports whether a global is declared inside the lines of a function.
func isStaticLocal(program *core.Program, v *core.Var) (inside bool) {
	for _, f := range program.Funcs {
		if f == program.Init || f.File != v.File || f.Line > v.Line {
			continue
		}
		core.Walk(f.Body, func(n core.Node) bool {
			inside = inside || n.At().File == v.File && n.At().Line > v.Line
			return !inside
		})
	}
	return inside
}

// pathTo returns the nodes from root down to a target, or nil.
func pathTo(root, target core.Node) (path []core.Node) {
	if root == target {
		return []core.Node{root}
	}
	core.EachChild(root, func(child core.Node) {
		if path == nil {
			path = pathTo(child, target)
		}
	})
	if path == nil {
		return nil
	}
	return append([]core.Node{root}, path...)
}

// keepsWrites reports whether a graph has every assignment that a function makes to v, up to the end of the outermost
// loop around a loop. If one was dropped as dead, the graph's variable may live on with the value from before it.
func keepsWrites(graph *flow.Func, in *core.Func, v *core.Var, loop *core.Loop) bool {
	kept := map[int]bool{}
	for edge := range graph.Edges() {
		flow.Defs(edge.Op, func(dst *flow.Var) { kept[edge.Pos.Line] = kept[edge.Pos.Line] || dst.Source == v })
	}
	path, last := pathTo(in.Body, loop), 0
	outermost := path[slices.IndexFunc(path, func(n core.Node) bool { _, loops := n.(*core.Loop); return loops })]
	core.Walk(outermost, func(n core.Node) bool {
		last = max(last, n.At().Line)
		return true
	})
	all := true
	core.Walk(in.Body, func(n core.Node) bool {
		var place core.Place
		switch n := n.(type) {
		case *core.Assign:
			place = n.Place
		case *core.Update:
			place = n.Place
		}
		writes := place != nil && core.RootOf(place) == v && v.Line < n.At().Line && n.At().Line <= last
		all = all && (!writes || kept[n.At().Line])
		return all
	})
	return all
}
