package llvm

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// The core cannot multiply an address exactly, since the product differs with the place of the object. Yet libraries
// do find a thread's slot by mixing the bits of one. A function that does nothing else may be given any result,
// so long as it gives one address the same result each time. The runtime chooses that: see __r_hash_address.

// hashesAddress reports whether a function only mixes the bits of its one parameter, and always gets an address.
func (r *reach) hashesAddress(f *ir.Symbol) bool {
	isWord := func(t *ir.Type) bool { return t.Kind == ir.Int && t.Size == r.pointer.Size }
	if len(f.Params) != 1 || !isWord(f.Type.Elem) || r.unwinds[f] {
		return false
	}
	onlyMixes, ops := true, map[string]bool{}
	r.eachInstruction(f, func(v *ir.Value) {
		onlyMixes, ops[v.Op] = onlyMixes && r.onlyMixes(f, v), true
	})
	return onlyMixes && ops["mul"] && ops["ret"] && r.isAddress(f.Params[0], f, 0)
}

// onlyMixes reports whether an instruction has no effect, cannot fault and takes no decision.
func (r *reach) onlyMixes(f *ir.Symbol, v *ir.Value) bool {
	switch v.Op {
	case "mul", "add", "xor", "ptrtoint", "alloca", "ret", ir.OpDeclare:
		return !v.Has(ir.NoSignedWrap)
	case "lshr", "shl":
		count, fixed := v.Args[1].Signed()
		return fixed && 0 <= count && count < int64(v.Type.Bits)
	case "load", "store":
		return isFixedSlot(v.Args[len(v.Args)-1])
	case "br":
		return len(r.successors(f, v.Block)) == 1
	}
	slot, _ := lifetimeOf(v)
	return slot != nil
}

// maxSteps bounds how far back the source of a number is looked for.
const maxSteps = 24

// isAddress reports whether a value in f is in every run a pointer, or the unchanged integer of one.
func (r *reach) isAddress(v *ir.Value, f *ir.Symbol, steps int) bool {
	switch {
	case v.Type.Kind == ir.Pointer || v.Op == "ptrtoint":
		return v.Type.Size == r.pointer.Size
	case steps > maxSteps:
		return false
	case v.Op == "load":
		return r.holdsAddress(v.Args[0], f, steps+1)
	case v.IsCall() && v.Callee().Named() != nil && r.hasBody(v.Callee().Named()):
		callee := v.Callee().Named()
		return !slices.ContainsFunc(callee.Blocks(), func(b *ir.Block) bool {
			ret := b.Last()
			return ret.Op == "ret" && (len(ret.Args) == 0 || !r.isAddress(ret.Args[0], callee, steps+1))
		})
	}
	return r.alwaysGets(f, v, steps, r.isAddress)
}

// alwaysGets reports whether v is a parameter of f, and passes a test in every call.
func (r *reach) alwaysGets(f *ir.Symbol, v *ir.Value, steps int, test func(*ir.Value, *ir.Symbol, int) bool) bool {
	i := slices.Index(f.Params, v)
	if i < 0 || len(r.callSites[f]) == 0 || slices.Contains(r.pools[anyPurpose], f) {
		return false
	}
	return !slices.ContainsFunc(r.callSites[f], func(site callSite) bool {
		return i >= len(site.call.Passing) || !test(site.call.Args[i], site.caller, steps+1)
	})
}

// holdsAddress reports whether p points to a variable in which only addresses are stored.
func (r *reach) holdsAddress(p *ir.Value, f *ir.Symbol, steps int) bool {
	if p.Op == "load" && isFixedSlot(p.Args[0]) && p.Args[0].Users[0].Op == "store" &&
		isSteady(p.Args[0]) { // a reference
		return steps <= maxSteps && r.alwaysGets(f, p.Args[0].Users[0].Args[0], steps, r.holdsAddress)
	}
	return isFixedSlot(p) && !slices.ContainsFunc(p.Users, func(user *ir.Value) bool {
		if slot, _ := lifetimeOf(user); slot != nil || user.Op == "load" || r.onlyReads(user, p) {
			return false
		}
		return user.Op != "store" || user.Args[1] != p || !r.isAddress(user.Args[0], f, steps+1)
	})
}

// onlyReads reports whether v is a call that takes p alone, and only reads through it.
func (r *reach) onlyReads(v, p *ir.Value) bool {
	if !v.IsCall() || len(v.Passing) != 1 || v.Args[0] != p {
		return false
	}
	callee := v.Callee().Named()
	if callee == nil || !r.hasBody(callee) || len(callee.Params) != 1 {
		return false
	}
	callee.Blocks() // which finds the users of its parameter
	home := homeOf(callee.Params[0])
	return home != nil && isSteady(home) && !slices.ContainsFunc(home.Users[1:], func(pointer *ir.Value) bool {
		return slices.ContainsFunc(pointer.Users, func(user *ir.Value) bool { return user.Op != "load" })
	})
}

// callSite is a direct call.
type callSite struct {
	caller *ir.Symbol
	call   *ir.Value
}

func (l *lowerer) lowerHash(r *routine) {
	e := l.newEmitter(r.Pos)
	const caveat = "the hashes of two addresses are taken to differ"
	l.program.Caveats = addNote(l.program.Caveats, r.Pos, caveat)
	which := e.number(core.Int32, int64(slices.Index(l.reach.funcs, r.symbol)))
	hash := e.callRuntime("__r_hash_address", l.word, which, e.convert(e.valueOf(r.Params[0]), l.pointer))
	e.emit(&core.Return{Pos: e.at, Value: e.convert(hash, r.Result).build()})
	r.Body = e.finish(r.Pos)
}
