package llvm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

func (f *body) loadInstruction(v *ir.Value) operand {
	if o, ok := f.steady[v.Args[0]]; ok {
		return o
	}
	if v.Args[0] == f.fallible || f.reach.isSlotOfTable(v) {
		return f.number(f.carrier(v.Type), 0) // what uses it does not look at it
	}
	p := f.pointerOf(v.Args[0])
	if f.reach.precise && strings.HasPrefix(v.Name, "memptr.virtualfn") {
		return f.virtualMember(p)
	}
	p = f.aligned(p, v, v.Type)
	if s := p.symbol; s != nil && s.Constant && s.Module == f.glue && s.Type.IsScalar() {
		return f.constantValue(s.Init)
	}
	if s := p.symbol; s != nil && strings.HasPrefix(s.Name, "_ZGV") && len(v.Orders) > 0 {
		return f.zero(v.Type) // the short way past the guard of a static variable, which the runtime's long way covers
	}
	if len(v.Orders) > 0 {
		return f.atomicLoad(v, p)
	}
	return f.fetch(v, p)
}

// aligned checks the address of an access in the user's code, if the program can make one that is not aligned.
func (f *body) aligned(p operand, access *ir.Value, t *ir.Type) operand {
	to := min(access.Align, t.Align)
	if f.Library || !f.reach.misaligns || to <= 1 || to&(to-1) != 0 || p.root != nil && p.offset%to == 0 {
		return p
	}
	p = f.hold(p)
	message := fmt.Sprintf("access at an address that is not aligned to %d bytes", to)
	isAligned := &core.Aligned{Pos: f.at, Pointer: p.build(), To: to}
	f.emit(&core.Assert{Pos: f.at, Cond: isAligned, Fault: core.FaultMemory, Message: message})
	return p
}

// fetch does the reading for a load.
func (f *body) fetch(v *ir.Value, p operand) operand {
	switch {
	case len(v.Users) == 0 && p.root != nil && p.root.Storage == core.Local && p.view.cell(v.Type.Size) != nil:
		return operand{}
	case isBitFieldWrite(v):
		return f.load(p, v.Type, true)
	case !v.Type.IsScalar() || len(v.Users) == 0 || f.onlyMoves(v, p):
		return f.snapshot(p, v.Type.Width())
	case v.Type.Size == 1 && p.pointsToBool() && !slices.ContainsFunc(v.Users, isNotTruncation):
		return f.read(p, core.Bool, false)
	}
	return f.load(p, v.Type, false)
}

func isNotTruncation(v *ir.Value) bool { return v.Op != "trunc" }

// isBitFieldWrite reports whether a load only serves to write some bits and keep the others.
func isBitFieldWrite(load *ir.Value) bool {
	if len(load.Users) != 1 || !strings.HasPrefix(load.Name, "bf.load") {
		return false
	}
	return strings.HasPrefix(load.Users[0].Name, "bf.clear")
}

// onlyMoves reports whether a load takes the bytes of a struct, which need not all be set, to pass them on.
func (f *body) onlyMoves(load *ir.Value, p operand) bool {
	size := load.Type.Width()
	whole := p.view.descend(size, false, nil)
	composite := !isNative(load.Type) || whole != nil && whole.Kind == core.KindStruct && p.view.cell(size) == nil
	return !slices.ContainsFunc(load.Users, func(user *ir.Value) bool {
		switch i := slices.Index(user.Args, load); {
		case user.Op == "ret":
			return f.result == nil
		case user.Op == "store":
			return i != 0 || !composite
		case user.Op == "cmpxchg" || user.Op == "atomicrmw":
			return i == 0 || !composite
		case user.IsCall() && i < len(user.Passing) && user.Passing[i].Flags&ir.NoUndef == 0:
			return !f.takesByMemory(user, i)
		}
		return true
	})
}

func (f *body) storeInstruction(v *ir.Value) {
	if i := slices.Index(f.symbol.Params, v.Args[0]); i >= 0 && f.homes[i] != nil {
		return
	}
	o, p := f.operand(v.Args[0]), f.aligned(f.pointerOf(v.Args[1]), v, v.Args[0].Type)
	if len(v.Orders) > 0 {
		f.atomically(core.SyncStore, v, p, v.Args[0].Type, func(p operand) { f.store(p, v.Args[0].Type, o) })
		return
	}
	if f.store(p, v.Args[0].Type, o); v.Args[1] == f.fallible {
		f.set(f.given, f.truth(true))
	}
}
