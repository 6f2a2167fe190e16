package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// What runs when the program or a thread ends: the destructors of statics, and the handlers of atexit.

// finalise emits what runs when the program ends.
func (l linker) finalise() {
	l.destroyStatics(core.PerThread)
	if handlers := l.global.Find("__m_run_at_exit"); handlers != nil {
		l.emit(&core.Call{Pos: handlers.Pos, Func: l.funcs.use(handlers.Funcs[0]), Type: core.Void})
	}
	l.destroyStatics(core.Global)
}

// destroyStatics emits the destructors of the variables of one storage, the last made first.
func (l linker) destroyStatics(storage core.Storage) {
	all := slices.DeleteFunc(slices.Clone(l.destructible), func(sym *types.Symbol) bool {
		return sym.Var.Storage != storage
	})
	l.fn.fn.Core.Library = len(l.destructible) == 0 // so that a fault in a destructor is shown at its variable
	if len(all) > 1 && slices.ContainsFunc(all, func(sym *types.Symbol) bool { return sym.Guard != nil }) {
		l.destroyByRank(all, storage)
		return
	}
	for _, sym := range slices.Backward(all) {
		destroyed := l.destroyStatic(sym)
		if at := sym.Pos; sym.Guard != nil {
			destroyed = &core.If{
				Pos: at, Cond: converted(l.atomically(l.UChar, load(sym.Guard, at), nil), core.Bool), Then: destroyed,
			}
		}
		l.emit(destroyed)
	}
}

func (l linker) destroyStatic(sym *types.Symbol) core.Cmd {
	return command(l.objects.destroy(sym.Type, variable(sym.Var, sym.Pos), sym.Pos), sym.Pos)
}

// destroyByRank serves where only a run can tell the order: each variable takes a number once it is made.
func (l linker) destroyByRank(all []*types.Symbol, storage core.Storage) {
	at, t := all[0].Pos, l.UInt.Core
	count, last := l.addGlobal(l.hidden(l.UInt, at), storage), l.blockVariable(l.UInt, at)
	step := func(v *core.Var, op core.Op) *core.Update {
		return &core.Update{Pos: at, Place: variable(v, at)(), Op: op, Value: constant(t, 1, at), As: t}
	}
	var tests []core.Cmd
	for _, sym := range all {
		rank := l.addGlobal(l.hidden(l.UInt, at), storage)
		sym.OnceMade.Body = &core.Atomic{Pos: sym.Pos, Body: assign(rank, step(count, core.Add), sym.Pos)}
		due := compare(core.Eq, l.atomically(l.UInt, load(rank, at), nil), load(last, at), core.LeftToRight, at)
		tests = append(tests, &core.If{Pos: sym.Pos, Cond: due, Then: l.destroyStatic(sym)})
	}
	l.emit(assign(last, l.atomically(l.UInt, load(count, at), nil), at))
	l.emit(&core.Loop{
		Pos: at, Cond: converted(load(last, at), core.Bool), Body: seq(at, tests...), Step: step(last, core.Sub),
	})
}
