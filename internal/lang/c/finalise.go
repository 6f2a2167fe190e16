package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// finalise emits what runs when the program ends.
func (p *parser) finalise() {
	p.destroyStatics(core.PerThread)
	if handlers := p.global.names["__m_run_at_exit"]; handlers != nil {
		p.emit(&core.Call{Pos: handlers.pos, Func: p.use(handlers.funcs[0]), Type: core.Void})
	}
	p.destroyStatics(core.Global)
}

// destroyStatics emits the destructors of the variables of one storage, the last made first.
func (p *parser) destroyStatics(storage core.Storage) {
	all := slices.DeleteFunc(slices.Clone(p.lasting), func(sym *symbol) bool { return sym.v.Storage != storage })
	p.fn.fn.core.Library = len(p.lasting) == 0 // so that a fault in a destructor is shown at its variable
	if len(all) > 1 && slices.ContainsFunc(all, func(sym *symbol) bool { return sym.guard != nil }) {
		p.destroyByRank(all, storage)
		return
	}
	for _, sym := range slices.Backward(all) {
		destroyed := p.destroyStatic(sym)
		if at := sym.pos; sym.guard != nil {
			destroyed = &core.If{Pos: at, Cond: converted(p.atomically(p.uchar, load(sym.guard, at), nil), core.Bool), Then: destroyed}
		}
		p.emit(destroyed)
	}
}

func (p *parser) destroyStatic(sym *symbol) core.Cmd {
	return command(p.destroy(sym.t, variable(sym.v, sym.pos), sym.pos), sym.pos)
}

// destroyByRank serves where only a run can tell the order: each variable takes a number once it is made.
func (p *parser) destroyByRank(all []*symbol, storage core.Storage) {
	at, t := all[0].pos, p.uint.core
	count, last := p.addGlobal(p.hidden(p.uint, at), storage), p.blockVariable(p.uint, at)
	step := func(v *core.Var, op core.Op) *core.Update {
		return &core.Update{Pos: at, Place: variable(v, at)(), Op: op, Value: constant(t, 1, at), As: t}
	}
	var tests []core.Cmd
	for _, sym := range all {
		rank := p.addGlobal(p.hidden(p.uint, at), storage)
		sym.onceMade.Body = &core.Atomic{Pos: sym.pos, Body: assign(rank, step(count, core.Add), sym.pos)}
		due := p.compare(core.Eq, p.atomically(p.uint, load(rank, at), nil), load(last, at), core.LeftToRight, at)
		tests = append(tests, &core.If{Pos: sym.pos, Cond: due, Then: p.destroyStatic(sym)})
	}
	p.emit(assign(last, p.atomically(p.uint, load(count, at), nil), at))
	p.emit(&core.Loop{Pos: at, Cond: converted(load(last, at), core.Bool), Body: seq(at, tests...), Step: step(last, core.Sub)})
}
