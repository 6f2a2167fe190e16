package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/guard"
	"github.com/tenet/tenet/internal/lang/c/headers"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// What runs when the program or a thread ends: the destructors of statics, and the handlers of atexit.

// finalise emits what runs when the program ends.
func (l linker) finalise() {
	l.destroyStatics(core.PerThread)
	handlers, register := l.global.Find("__m_run_at_exit"), l.global.Find(headers.FunctionPrefix+"atexit")
	if handlers == nil || register == nil {
		l.destroyStatics(core.Global)
		return
	}
	// Handlers and destructors run in one order, the reverse of that in which they were registered.
	for _, sym := range l.destructible {
		if sym.Var.Storage == core.Global {
			l.destroyAtExit(sym, register.Funcs[0])
		}
	}
	l.emit(&core.Call{Pos: handlers.Pos, Func: l.funcs.use(handlers.Funcs[0]), Type: core.Void})
}

func (l linker) destroyAtExit(sym *types.Symbol, register *types.Function) {
	at := sym.Pos
	destroyer := &types.Function{Name: "finalise", Pos: at, Type: l.finaliser.Type, Scope: l.global, Library: true}
	destroyer.Synthesise = func() { l.emit(l.destroyStatic(sym)) }
	address := &core.FuncAddr{Pos: at, Func: l.funcs.use(destroyer), Type: l.program.Pointer}
	call := l.calls.invoke(register, nil,
		[]operand{prvalue(register.Type.Params[0].Type, address, at)}, core.LeftToRight, at)
	sym.OnceMade.Body = command(call.value, at)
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

// destroyStatic runs a variable's destructor. If more of the program's code may follow, its bytes are then
// indeterminate, which shows a use through a pointer. Package guard shows one by name.
func (l linker) destroyStatic(sym *types.Symbol) core.Cmd {
	at, place := sym.Pos, variable(sym.Var, sym.Pos)
	destroyed := command(l.objects.destroy(sym.Type, place, at), at)
	runsUserCode := func(other *types.Symbol) bool { return other != sym && !l.IsLibrary(other.Type.Innermost()) }
	if sym.Var.Storage != core.Global || !slices.ContainsFunc(l.destructible, runsUserCode) && !l.hasModel("atexit") {
		return destroyed
	}
	size := constant(core.Int64, sym.Var.Type.Size, at)
	ended := &core.Block{Pos: at, Body: l.unset(l.addressOf(place()), size, at)}
	l.hazards.statics = append(l.hazards.statics, guard.Static{Var: sym.Var, Ended: ended})
	return seq(at, destroyed, ended)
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
