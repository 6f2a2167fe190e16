package vm

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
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

// eachOp calls f on the operations of the given functions and of those that they call.
func eachOp(roots []*flow.Func, f func(*flow.Edge)) {
	seen := map[*flow.Func]bool{}
	for work := slices.Clone(roots); len(work) > 0; {
		fn := work[len(work)-1]
		if work = work[:len(work)-1]; seen[fn] {
			continue
		}
		seen[fn] = true
		for e := range fn.Edges() {
			if call, ok := e.Op.(*flow.Call); ok {
				work = append(work, call.Func)
			}
			f(e)
		}
	}
}

// eachExpr calls f on every part of every operand of e.
func eachExpr(e *flow.Edge, f func(flow.Expr)) {
	var visit func(flow.Expr)
	visit = func(x flow.Expr) {
		f(x)
		flow.Parts(x, visit)
	}
	flow.Operands(e.Op, visit)
}

// onlyMainSpawns reports whether threads get their numbers in an order that no schedule changes.
func onlyMainSpawns(p *flow.Program) bool {
	var spawned []*flow.Func
	eachOp(p.Funcs, func(e *flow.Edge) {
		if spawn, ok := e.Op.(*flow.Spawn); ok {
			spawned = append(spawned, spawn.Func)
		}
	})
	only := true
	eachOp(spawned, func(e *flow.Edge) {
		_, spawns := e.Op.(*flow.Spawn)
		only = only && !spawns
	})
	return only
}

// onlyJoinsAsk reports whether threads only wait for others to finish, so that finishing early takes no run away.
func onlyJoinsAsk(p *flow.Program) bool {
	only := true
	eachOp(p.Funcs, func(e *flow.Edge) {
		if finished, ok := e.Op.(*flow.Finished); ok {
			await, ok := e.To.Out[0].Op.(*flow.Await)
			only = only && ok && !await.Spurious && await.Cond == flow.Expr(finished.Dst)
		}
	})
	return only
}

// probed returns the globals that the probes name.
func probed(p *flow.Program) map[*flow.Object]bool {
	named := map[*flow.Object]bool{}
	eachOp(p.Probes, func(e *flow.Edge) {
		eachExpr(e, func(x flow.Expr) {
			if addr, ok := x.(*flow.Addr); ok {
				named[addr.Object] = true
			}
		})
	})
	return named
}

// ProbesAreDirect reports whether the probes read only the globals that they name, and follow no pointer.
func ProbesAreDirect(p *flow.Program) bool {
	direct := true
	eachOp(p.Probes, func(e *flow.Edge) {
		if load, ok := e.Op.(*flow.Load); ok && load.Dst.Type.Kind == core.KindPointer {
			direct = false
		}
	})
	return direct
}
