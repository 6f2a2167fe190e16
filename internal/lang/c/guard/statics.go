package guard

import (
	"sync"

	"github.com/tenet/tenet/core"
)

// Static is a variable that is destroyed when the program ends.
type Static struct {
	Var   *core.Var
	Ended *core.Block // runs once the destructor has
}

// Statics makes it a memory fault to name a static after its destructor has run.
// Only code that the finaliser reaches can do that, so no other is checked.
func Statics(program *core.Program, finaliser *core.Func, statics []Static) {
	ends := map[*core.Var]*core.Block{}
	for _, s := range statics {
		ends[s.Var] = s.Ended
	}
	flags := map[*core.Var]*core.Var{}
	checked := func(place core.Place) core.Place {
		name, ok := place.(*core.Idn)
		if !ok || ends[name.Var] == nil {
			return place
		}
		v, at := name.Var, name.Pos
		if flags[v] == nil {
			flags[v] = hidden("destroyed", core.Bool, at)
			flags[v].Storage, program.Globals = v.Storage, append(program.Globals, flags[v])
			mark := store(flags[v], number(core.Bool, 1, v.Pos))
			ends[v].Body = &core.Seq{Pos: v.Pos, Cmds: []core.Cmd{ends[v].Body, &core.Atomic{Pos: v.Pos, Body: mark}}}
		}
		alive := &core.Assert{
			Pos:     at,
			Cond:    &core.Unary{Pos: at, Op: core.Not, X: load(flags[v], at)},
			Fault:   core.FaultMemory,
			Message: v.Name + " is used after its destructor has run",
		}
		address := &core.AddrOf{Pos: at, Place: name, Type: program.Pointer}
		pointer := &core.Do{Pos: at, Body: &core.Atomic{Pos: at, Body: alive}, Result: address}
		return &core.Deref{Pos: at, Pointer: pointer, Type: v.Type}
	}
	for _, f := range reachedFrom(program, finaliser) {
		if f == finaliser || f.Library {
			continue
		}
		for _, n := range nodesOf(f.Body) {
			switch n := n.(type) {
			case *core.AddrOf:
				n.Place = checked(n.Place)
			case *core.Field:
				n.Struct = checked(n.Struct)
			case *core.Index:
				n.Array = checked(n.Array)
			}
		}
	}
}

// reachedFrom returns the functions that a call of one may enter.
func reachedFrom(program *core.Program, start *core.Func) []*core.Func {
	reached, seen := []*core.Func{start}, map[*core.Func]bool{start: true}
	add := func(f *core.Func) {
		if !seen[f] {
			seen[f], reached = true, append(reached, f)
		}
	}
	throughPointers := sync.OnceFunc(func() {
		for _, f := range pointedTo(program) {
			add(f)
		}
	})
	for i := 0; i < len(reached); i++ {
		for _, n := range nodesOf(reached[i].Body) {
			if call, ok := n.(*core.Call); ok && call.Func != nil {
				add(call.Func)
			} else if ok {
				throughPointers()
			}
		}
	}
	return reached
}

// pointedTo returns the functions whose address is taken, some of them more than once.
func pointedTo(program *core.Program) (found []*core.Func) {
	for _, f := range program.Funcs {
		for _, n := range nodesOf(f.Body) {
			if address, ok := n.(*core.FuncAddr); ok {
				found = append(found, address.Func)
			}
		}
	}
	return found
}
