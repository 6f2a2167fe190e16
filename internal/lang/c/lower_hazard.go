package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/guard"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// hazards are what lowering notes in the user's code for package guard, which checks it once the program is whole.
type hazards struct {
	memberArrays map[*core.AddrOf]*core.Field // pointers into a member array
	statics      []guard.Static
	widenings    []*core.Block // which make a write to a bit-field one to all those beside it

	// A pointer can be misaligned only if the program gives up the alignment of one, and claims more for another.
	losesAlignment bool
	claimed        map[*core.Type]int64 // the types to which it converts pointers that promise less
	targets        []*core.Deref
}

// noteMemberArray is told of a pointer to the start of an array, or to an element.
func (l *lowerer) noteMemberArray(pointer core.Expr) {
	address, ok := pointer.(*core.AddrOf)
	if !ok || syntax.InLibrary(address.Pos) || l.unevaluated || l.inAtom {
		return
	}
	place := address.Place
	for row, ok := place.(*core.Index); ok; row, ok = place.(*core.Index) {
		place = row.Array
	}
	if array, ok := place.(*core.Field); ok && !mayBeFlexible(array) {
		l.hazards.memberArrays[address] = array
	}
}

// mayBeFlexible reports whether a member array is meant to go on past its declared length: it has none, or
// it has the length 1 and ends what a pointer points to, as was the custom before C99.
func mayBeFlexible(array *core.Field) bool {
	members, length := core.TypeOf(array.Struct).Members, array.Member.Type.Len
	last := members[len(members)-1].Offset == array.Member.Offset
	return length == 0 || length == 1 && last && core.RootOf(array) == nil
}

// alignedFor returns a pointer, with the check that an object of type t can be made there.
func (l *lowerer) alignedFor(t *types.Type, pointer core.Expr, at core.Pos) core.Expr {
	align := min(l.AlignOf(t), l.program.Pointer.Size)
	if align == 1 || syntax.InLibrary(at) || l.isSurelyAligned(pointer) {
		return pointer
	}
	held := l.temporary(l.Address, at)
	return then(assign(held, pointer, at), effect(guard.IsAligned(load(held, at), align, at)), load(held, at))
}

// noteConversion is told of the conversion of a pointer or an integer to a pointer.
func (l *lowerer) noteConversion(o operand, to *types.Type, at core.Pos) {
	if syntax.InLibrary(at) || l.unevaluated || l.isSurelyAligned(o.value) || to.Elem.Kind == types.Func {
		return
	}
	had := int64(1)
	if o.t.Kind == types.Pointer {
		had = l.alignmentSoFar(o.t.Elem)
	}
	wants := l.alignmentSoFar(to.Elem)
	if wants > had {
		l.hazards.claimed[l.Layout(to.Elem)] = wants
	}
	switch {
	case o.t.PointsTo(types.Void):
	case to.Elem.Kind != types.Void:
		l.hazards.losesAlignment = l.hazards.losesAlignment || wants > had
	case o.t.Kind == types.Pointer && had < l.program.Pointer.Size && !l.callsLibrary:
		// A pointer to void often carries a thread's argument, so only a walk over bytes counts.
		_, moved := o.value.(*core.Offset)
		l.hazards.losesAlignment = l.hazards.losesAlignment || moved || had == 1
	}
}

// isSurelyAligned reports whether a pointer is a constant or the start of an object.
func (l *lowerer) isSurelyAligned(pointer core.Expr) bool {
	switch x := pointer.(type) {
	case *core.AddrOf:
		_, whole := x.Place.(*core.Idn)
		return whole
	case *core.Alloc, *core.Const, *core.FuncAddr:
		return true
	}
	return false
}

// alignmentSoFar is AlignOf, but instantiates nothing.
func (l *lowerer) alignmentSoFar(t *types.Type) int64 {
	if t = t.Innermost(); t.Kind == types.Class {
		return t.Record.Align
	}
	return l.AlignOf(t)
}

// noteAddress is told of the address of an lvalue of type t, which in a packed struct may be misaligned.
func (l *lowerer) noteAddress(pointer core.Expr, t *types.Type) {
	address, ok := pointer.(*core.AddrOf)
	if !ok {
		return
	}
	if _, element := address.Place.(*core.Index); element {
		l.noteMemberArray(address)
	}
	if member, ok := address.Place.(*core.Field); ok && member.Member.Offset%l.alignmentSoFar(t) != 0 {
		l.hazards.losesAlignment, l.hazards.claimed[l.Layout(t)] = true, l.alignmentSoFar(t)
	}
}

// guardProgram adds the checks for the hazards. A contract cannot speak of them, so a proof gets none.
func (l linker) guardProgram() {
	h, program := &l.hazards, l.program
	threaded := spawns(program)
	if !threaded {
		for _, widening := range h.widenings {
			widening.Body = &core.Nop{Pos: widening.Pos}
		}
	}
	hasContract := func(f *core.Func) bool { return f.Contract != nil }
	if program.Main == nil && l.Entry == "" || slices.ContainsFunc(program.Funcs, hasContract) {
		return
	}
	needs := map[*core.Deref]int64{}
	for _, place := range h.targets {
		if h.losesAlignment && h.claimed[place.Type] > 0 {
			needs[place] = min(h.claimed[place.Type], l.program.Pointer.Size) // that much every object has
		}
	}
	guard.Alignment(program, needs)
	guard.Members(program, h.memberArrays, threaded, func(f *core.Func) bool {
		return f == program.Main || f.Name == "main" || f.Name == l.Entry || l.Watched[f.Name] || f.Bodiless
	})
	if len(h.statics) > 0 {
		guard.Statics(program, l.finaliser.Core, h.statics)
	}
}

func spawns(program *core.Program) (found bool) {
	for _, f := range program.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			_, spawn := n.(*core.Spawn)
			found = found || spawn
			return !found
		})
	}
	return found
}
