package llvm

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// routine is a function of the IR that has a body, and how it is called.
//
// The core passes only scalars that are set. Clang also passes small structs in registers, padding and all.
// Those go by a pointer to their bytes. After the parameters that the IR has come, where they are needed, pointers
// to the room for the result, to the variable arguments, and to a flag that the function sets if it throws.
type routine struct {
	*core.Func
	symbol    *ir.Symbol
	variables map[*ir.Value]*ir.Meta // the source's variable for an alloca or a parameter
	homes     []*ir.Value            // for each parameter, the alloca that it is only copied to, or nil
	byMemory  []bool
	returned  *shape // of the result, if it is known or goes by memory

	result, rest, threw *core.Var
}

// routine returns the function for s, and sees that it gets its body.
func (l *lowerer) routine(s *ir.Symbol) *routine {
	if r := l.routines[s]; r != nil {
		return r
	}
	r := &routine{symbol: s, variables: map[*ir.Value]*ir.Meta{}}
	r.Func = l.addFunc(&core.Func{Pos: l.placeOfSymbol(s), Name: nameOf(s), Result: core.Void, Library: l.isLibrary(s)})
	l.routines[s] = r
	for _, b := range s.Blocks() {
		for _, v := range b.Instrs {
			if v.Op == ir.OpDeclare {
				r.variables[v.Args[0]] = v.Meta
			}
		}
	}
	for _, param := range s.Params {
		l.addParameter(r, param)
	}
	extra := func() *core.Var {
		r.Params = append(r.Params, &core.Var{Pos: r.Pos, Name: "value", Type: l.pointer, Hidden: true})
		return r.Params[len(r.Params)-1]
	}
	t := s.Type.Elem
	if r.returned = l.shapeOf(s.Debug.Get("type").Get("types").At(0)); returnsByMemory(s) {
		if r.result = extra(); r.returned == nil || r.returned.Size < t.Width() {
			r.returned = view{in: r.returned}.slice(t.Size)
		}
	} else if t.Kind != ir.Void {
		r.returned = view{in: r.returned}.cell(t.Size)
		r.Result = l.scalarType(r.returned, t)
	}
	if s.Type.Variadic {
		r.rest = extra()
	}
	if l.reach.unwinds[s] {
		r.threw = extra()
	}
	if l.reach.hashesAddress(s) {
		l.later(func() { l.lowerHash(r) })
	} else {
		l.later(func() { l.lowerBody(r) })
	}
	return r
}

func (l *lowerer) scalarType(declared *shape, t *ir.Type) *core.Type {
	if declared != nil && declared.IsScalar() && carries(declared.Type, t) {
		return declared.Type
	}
	return l.carrier(t)
}

func (l *lowerer) addParameter(r *routine, param *ir.Value) {
	v := &core.Var{Pos: r.Pos, Name: "value", Type: l.pointer, Hidden: true}
	home, byMemory := homeOf(param), passedByMemory(param)
	if home != nil {
		v, _ = l.variable(r, home)
		if !v.Type.IsScalar() || !carries(v.Type, param.Type) {
			v, home = &core.Var{Pos: r.Pos, Name: "value", Hidden: true}, nil
		}
	}
	if home == nil && !byMemory {
		v.Type = l.carrier(param.Type)
	}
	r.Params, r.homes, r.byMemory = append(r.Params, v), append(r.homes, home), append(r.byMemory, byMemory)
}

// homeOf returns the alloca in which Clang keeps a scalar parameter, or nil.
func homeOf(param *ir.Value) *ir.Value {
	if len(param.Users) != 1 || passedByMemory(param) || param.Elem != nil {
		return nil
	}
	store := param.Users[0]
	if store.Op != "store" || store.Block.Index != 0 || store.Args[0] != param || !isFixedSlot(store.Args[1]) {
		return nil
	}
	slot := store.Args[1]
	marked := slices.ContainsFunc(slot.Users, func(v *ir.Value) bool { return isIntrinsic(v, "lifetime.") })
	if !slot.Elem.IsScalar() || slot.Users[0] != store || marked {
		return nil
	}
	return slot
}

// variable makes the variable for an alloca.
func (l *lowerer) variable(r *routine, slot *ir.Value) (*core.Var, *shape) {
	node := r.variables[slot]
	s := l.shapeOf(node.Get("type"))
	if s == nil || s.Size != slot.Elem.Size {
		s = l.expectedShape(slot, slot.Elem.Size)
	}
	if s == nil || s.Size != slot.Elem.Size || s.IsScalar() != slot.Elem.IsScalar() {
		s = l.plainShape(slot.Elem)
	}
	v := &core.Var{Pos: r.Pos, Name: node.Get("name").Text(), Type: s.Type, Align: slot.Align}
	if at := l.posOf(node); at.Line > 0 {
		v.Pos = at
	}
	artificial := strings.Contains(node.Get("flags").Text(), "Artificial") && v.Name != "this"
	if v.Hidden = v.Name == "" || artificial || r.Library; v.Name == "" {
		v.Name = "value"
	}
	if !hasDebugInfo(r.symbol.Module) && !r.Library {
		v.Name, v.Hidden = "%"+slot.Name, false
	}
	l.describe(v, s)
	return v, s
}

// expectedShape guesses what a temporary will hold from the functions that get its address, or returns nil.
func (l *lowerer) expectedShape(address *ir.Value, size int64) *shape {
	for _, user := range address.Users {
		if !user.IsCall() || user.Callee().Named() == nil {
			continue
		}
		// The first type is the result's, and the last of Args is the callee.
		types := user.Callee().Named().Debug.Get("type").Get("types")
		if types.Len() != len(user.Args) {
			continue
		}
		if s := l.pointeeOf(l.shapeOf(types.At(slices.Index(user.Args, address) + 1))).in; s != nil && s.Size == size {
			return s
		}
	}
	return nil
}

// passedByMemory reports whether a parameter may hold bytes that nobody set.
func passedByMemory(param *ir.Value) bool {
	if !param.Type.IsScalar() {
		return true
	}
	if param.Has(ir.NoUndef) || param.Elem != nil || len(param.Users) != 1 {
		return false
	}
	store := param.Users[0]
	return store.Op == "store" && store.Args[0] == param && isCoerced(slotOf(store.Args[1]))
}

// returnsByMemory reports whether a function's result may hold bytes that nobody set.
func returnsByMemory(s *ir.Symbol) bool {
	if t := s.Type.Elem; !t.IsScalar() {
		return t.Kind != ir.Void
	}
	return slices.ContainsFunc(s.Blocks(), func(b *ir.Block) bool {
		ret := b.Last()
		if ret.Op != "ret" || ret.Args[0].Op != "load" {
			return false
		}
		from := ret.Args[0].Args[0]
		return (from.Op == "alloca" || strings.HasPrefix(from.Name, "coerce.dive")) && isCoerced(slotOf(from))
	})
}

// isCoerced reports whether an alloca holds a struct that travels in registers, and is more than one scalar.
func isCoerced(slot *ir.Value) bool {
	if slot == nil {
		return false
	}
	t := slot.Elem
	if t.IsScalar() {
		return slices.ContainsFunc(slot.Users, func(v *ir.Value) bool { return isIntrinsic(v, "memcpy.") }) &&
			strings.Contains(slot.Name, "coerce")
	}
	for t.Parts() == 1 && !strings.HasPrefix(t.Name, "union.") {
		t, _ = t.Part(0)
	}
	return !t.IsScalar() || t.Size == 1 // an empty class is one byte, which nobody sets
}

// isIntrinsic reports whether v calls an intrinsic whose name goes on from "llvm." with prefix.
func isIntrinsic(v *ir.Value, prefix string) bool {
	if !v.IsCall() || v.Callee().Op != ir.OpSymbol {
		return false
	}
	rest, ok := strings.CutPrefix(v.Callee().Symbol.Name, "llvm.")
	return ok && strings.HasPrefix(rest, prefix)
}
