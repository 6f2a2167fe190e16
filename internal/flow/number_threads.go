package flow

// numberThreads sets Spawn.Thread on the main thread's first Spawns, for as long as
// every run that starts more threads takes them in turn.
func numberThreads(p *Program) {
	for _, f := range p.Funcs {
		for e := range f.Edges() {
			if _, spawns := e.Op.(*Spawn); spawns && f != p.Main {
				return
			}
		}
	}
	cyclic := Cyclic(p.Main)
	for from, thread := p.Main.Nodes[0], int64(2); ; thread++ {
		var next []*Edge
		Follow(from, func(e *Edge) bool {
			_, spawns := e.Op.(*Spawn)
			if spawns {
				next = append(next, e)
			}
			return !spawns
		})
		if len(next) != 1 || cyclic[next[0].From.ID] {
			return
		}
		next[0].Op.(*Spawn).Thread, from = thread, next[0].To
	}
}
