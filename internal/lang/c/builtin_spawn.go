package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// A thread of the core takes scalars only. So each spawn gets a function of its own, which receives the
// arguments, puts them together again, calls the program's function and destroys what it was given.

// spawn lowers __tenet_spawn(f, args…). A class among the arguments must outlive
// the statement, so the thread gets its scalars one by one, or else a copy on the heap.
func (l builtinLowerer) spawn(args []operand, at core.Pos) operand {
	f := l.overload.functionFor(args[0], nil)
	entry := &types.Function{
		Name: f.Name, Pos: at, Type: &types.Type{Kind: types.Func, Elem: l.Void}, Scope: l.global, Library: true,
	}
	start := &core.Spawn{Pos: at}
	var first []core.Expr
	send := func(t *types.Type, x core.Expr) {
		entry.Type.Params = append(entry.Type.Params, types.Parameter{Type: t, Pos: at})
		start.Args = append(start.Args, x)
	}
	for i, arg := range args[1:] {
		switch t := f.Type.Params[i].Type.Plain(); {
		case t.Kind != types.Class:
			send(t, l.convert.implicitly(arg, t))
		case l.travelsInPieces(t):
			found, place := l.pin(arg)
			first = append(first, found)
			for _, piece := range t.Record.Fields {
				send(l.pieceType(piece), &core.Load{Pos: at, Place: member(place, piece, at)()})
			}
		default:
			send(l.PointerTo(t), l.objects.newObject(t, []operand{arg}, true, at))
		}
	}
	entry.Synthesise = func() { l.runThread(f, l.fn.params, at) }
	start.Func = l.funcs.use(entry)
	return prvalue(l.Thread, then(then(first...), start), at)
}

// travelsInPieces holds for a lambda or a std::ref that has only scalars, all of which are set.
func (l builtinLowerer) travelsInPieces(t *types.Type) bool {
	return (t.Record.Closure || t.Record.Name == "reference_wrapper" || t.Record.IsEmpty()) && l.IsTriviallyCopied(t) &&
		!slices.ContainsFunc(t.Record.Fields, func(f *types.Field) bool { return f.Type.IsObject() })
}

func (l builtinLowerer) pieceType(f *types.Field) *types.Type {
	if f.Type.IsReference() {
		return l.Address
	}
	return f.Type.Plain()
}

// runThread emits the body of a thread's function, which puts the arguments together again and calls f.
func (l builtinLowerer) runThread(f *types.Function, received []operand, at core.Pos) {
	call := &core.Call{Pos: at, Func: l.funcs.use(f), Type: l.funcs.use(f).Result}
	take := func() (x core.Expr) {
		x, received = l.rvalue(received[0]).value, received[1:]
		return x
	}
	if l.spelt["thread_local"] {
		l.atScopeEnd(func() core.Expr {
			return &core.Call{Pos: at, Func: l.funcs.use(l.threadFinaliser), Type: core.Void}
		})
	}
	for _, param := range f.Type.Params {
		switch t := param.Type.Plain(); {
		case t.Kind != types.Class:
			call.Args = append(call.Args, take())
		case l.travelsInPieces(t):
			whole := variable(l.blockVariable(t, at), at)
			for _, piece := range t.Record.Fields {
				l.emit(&core.Assign{
					Pos: at, Place: &core.Field{Pos: at, Struct: whole(), Member: piece.Member}, Value: take(),
				})
			}
			call.Args = append(call.Args, l.addressOf(whole()))
		default:
			held := l.blockVariable(l.Address, at)
			l.emit(assign(held, take(), at))
			l.atScopeEnd(func() core.Expr {
				free := &core.Free{Pos: at, Pointer: load(held, at), Allocator: core.New}
				return then(l.objects.destroy(t, l.pointee(held, t, at), at), effect(free))
			})
			call.Args = append(call.Args, load(held, at))
		}
	}
	l.emit(call)
}
