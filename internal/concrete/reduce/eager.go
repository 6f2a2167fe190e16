package reduce

import "github.com/tenet/tenet/internal/flow"

// Eager start and end: starting a thread and ending one join the step before.
//
// A new thread need not run at once, so starting it early takes no run away, provided that its number is
// the same. Ending early takes none away either, provided that others only ever wait for it to end.
// Both are properties of the program's text, so nothing is assumed.

// onlyMainSpawns reports whether threads get their numbers in an order that no schedule changes.
func onlyMainSpawns(p *flow.Program) bool {
	var spawned []*flow.Func
	flow.EachEdge(p.Funcs, func(e *flow.Edge) {
		if spawn, ok := e.Op.(*flow.Spawn); ok {
			spawned = append(spawned, spawn.Func)
		}
	})
	only := true
	flow.EachEdge(spawned, func(e *flow.Edge) {
		_, spawns := e.Op.(*flow.Spawn)
		only = only && !spawns
	})
	return only
}

// onlyJoinsAsk reports whether threads only wait for others to finish, so that finishing early takes no run away.
func onlyJoinsAsk(p *flow.Program) bool {
	only := true
	flow.EachEdge(p.Funcs, func(e *flow.Edge) {
		if finished, ok := e.Op.(*flow.Finished); ok {
			await, ok := e.To.Out[0].Op.(*flow.Await)
			only = only && ok && !await.Spurious && await.Cond == flow.Expr(finished.Dst)
		}
	})
	return only
}
