package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// In C++, pthread_exit runs the destructors of every frame that it leaves. The core has no exceptions, so in a
// program that can call it, each thread keeps a list of its live variables that have destructors, the latest
// first. An entry lies beside its variable, and pthread_exit works the list off before the thread ends.

// unwinding is the feature of a program that keeps those lists.
const unwinding = "unwinding"

// The pointers in an entry.
const (
	entryDestroy = iota // a function that takes the next
	entryObject
	entryEarlier
	entrySize
)

type unwinder struct {
	latest      *core.Var // the thread's first entry
	temporaries *core.Var // how many with destructors are alive; they are in no list
}

// unwinds returns the program's unwinder, or nil if it has no need of one.
func (l *lowerer) unwinds(at core.Pos) *unwinder {
	if l.unwinder == nil && l.Needed[unwinding] {
		l.unwinder = &unwinder{
			latest:      l.addGlobal(l.hidden(l.Address, at), core.PerThread),
			temporaries: l.addGlobal(l.hidden(l.Int, at), core.PerThread),
		}
	}
	return l.unwinder
}

func entryPart(entry target, part int64, at core.Pos) core.Place {
	return element(entry, func() core.Expr { return constant(core.Int32, part, at) }, at)()
}

// destroyAtScopeEnd has a variable destroyed, however its scope is left.
func (l objectLowerer) destroyAtScopeEnd(t *types.Type, v *core.Var, at core.Pos) {
	if !l.NeedsDestroying(t) {
		return
	}
	l.atScopeEnd(func() core.Expr { return l.destroy(t, variable(v, at), at) })
	u := l.unwinds(at)
	if u == nil || l.fn == l.start {
		return
	}
	signature := &types.Type{Kind: types.Func, Elem: l.Void, Params: []types.Parameter{{Type: l.Address, Pos: at}}}
	destroyer := &types.Function{Name: "unwind", Pos: at, Type: signature, Scope: l.global, Library: true}
	destroyer.Synthesise = func() { l.emit(command(l.destroy(t, l.pointee(destroyer.Core.Params[0], t, at), at), at)) }

	entry := variable(l.blockVariable(types.ArrayOf(l.Address, entrySize), at), at)
	set := func(part int64, x core.Expr) {
		l.emit(&core.Assign{Pos: at, Place: entryPart(entry, part, at), Value: x})
	}
	set(entryDestroy, &core.FuncAddr{Pos: at, Func: l.funcs.use(destroyer), Type: l.program.Pointer})
	set(entryObject, l.addressOf(variable(v, at)()))
	set(entryEarlier, load(u.latest, at))
	l.emit(assign(u.latest, l.addressOf(entry()), at))
	l.atScopeEnd(func() core.Expr {
		return assign(u.latest, &core.Load{Pos: at, Place: entryPart(entry, entryEarlier, at)}, at)
	})
}

// countTemporary notes that one of the program's with a destructor has been made, or destroyed. It may return nil.
func (l *lowerer) countTemporary(op core.Op, at core.Pos) core.Expr {
	u := l.unwinds(at)
	if u == nil || syntax.InLibrary(at) {
		return nil
	}
	one := constant(l.Int.Core, 1, at)
	return effect(&core.Update{Pos: at, Place: variable(u.temporaries, at)(), Op: op, Value: one, As: l.Int.Core})
}

// unwindThread emits the start of pthread_exit.
func (l objectLowerer) unwindThread(at core.Pos) {
	if !l.cxx || !l.need(unwinding) {
		return
	}
	u := l.unwinds(at)
	const reason = "pthread_exit while a temporary or a parameter with a destructor is alive"
	stuck := &core.Unmodelled{Pos: at, Reason: reason}
	l.emit(&core.If{Pos: at, Cond: converted(load(u.temporaries, at), core.Bool), Then: stuck})

	present := l.blockVariable(l.Address, at)
	entry := l.pointee(present, types.ArrayOf(l.Address, entrySize), at)
	get := func(part int64) core.Expr { return &core.Load{Pos: at, Place: entryPart(entry, part, at)} }
	l.emit(&core.Loop{Pos: at, Cond: converted(load(u.latest, at), core.Bool), Body: seq(at,
		assign(present, load(u.latest, at), at),
		assign(u.latest, get(entryEarlier), at),
		&core.Call{Pos: at, Pointer: get(entryDestroy), Args: []core.Expr{get(entryObject)}, Type: core.Void},
	)})
	if l.spelt["thread_local"] {
		l.emit(&core.Call{Pos: at, Func: l.funcs.use(l.threadFinaliser), Type: core.Void})
	}
}
