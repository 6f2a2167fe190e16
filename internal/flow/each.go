package flow

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// HasThreads reports whether a program may spawn a thread.
func HasThreads(p *core.Program) (found bool) {
	seen := map[*core.Func]bool{nil: true}
	for work := []*core.Func{p.Init, p.Main}; len(work) > 0 && !found; {
		f := work[len(work)-1]
		if work = work[:len(work)-1]; seen[f] {
			continue
		}
		seen[f] = true
		core.Walk(f.Body, func(n core.Node) bool {
			switch n := n.(type) {
			case *core.Spawn:
				found = true
			case *core.Call:
				work = append(work, n.Func)
			case *core.FuncAddr:
				work = append(work, n.Func)
			}
			return true
		})
	}
	return found
}

// EachEdge calls f on the edges of the given functions and of those that they call.
func EachEdge(roots []*Func, f func(*Edge)) {
	seen := map[*Func]bool{}
	for work := slices.Clone(roots); len(work) > 0; {
		fn := work[len(work)-1]
		if work = work[:len(work)-1]; seen[fn] {
			continue
		}
		seen[fn] = true
		for e := range fn.Edges() {
			if call, ok := e.Op.(*Call); ok {
				work = append(work, call.Func)
			}
			f(e)
		}
	}
}

// EachExpr calls f on every part of every operand of e.
func EachExpr(e *Edge, f func(Expr)) {
	var visit func(Expr)
	visit = func(x Expr) {
		f(x)
		Parts(x, visit)
	}
	Operands(e.Op, visit)
}
