package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// spawn lowers __tenet_spawn(f, args…). A class among the arguments must outlive
// the statement, so the thread gets its scalars one by one, or else a copy on the heap.
func (p *parser) spawn(args []operand, at core.Pos) operand {
	f := p.functionFor(args[0], nil)
	entry := &function{name: f.name, pos: at, t: &ctype{kind: kindFunc, elem: p.void}, scope: p.global, library: true}
	start := &core.Spawn{Pos: at}
	var first []core.Expr
	send := func(t *ctype, x core.Expr) {
		entry.t.params, start.Args = append(entry.t.params, parameter{t: t, pos: at}), append(start.Args, x)
	}
	for i, arg := range args[1:] {
		switch t := f.t.params[i].t.plain(); {
		case t.kind != kindRecord:
			send(t, p.implicitly(arg, t))
		case p.travelsInPieces(t):
			found, place := p.pin(arg)
			first = append(first, found)
			for _, piece := range t.rec.fields {
				send(p.pieceType(piece), &core.Load{Pos: at, Place: &core.Field{Pos: at, Struct: place(), Member: piece.member}})
			}
		default:
			send(p.pointerTo(t), p.newObject(t, []operand{arg}, true, at))
		}
	}
	entry.synthesise = func(params []operand) { p.runThread(f, params, at) }
	start.Func = p.use(entry)
	return prvalue(p.thread, then(then(first...), start), at)
}

// travelsInPieces holds for a lambda or a std::ref that has only scalars, all of which are set.
func (p *parser) travelsInPieces(t *ctype) bool {
	return (t.rec.closure || t.rec.name == "reference_wrapper" || t.rec.isEmpty()) && p.isTriviallyCopied(t) &&
		!slices.ContainsFunc(t.rec.fields, func(f *field) bool { return f.t.isObject() })
}

func (p *parser) pieceType(f *field) *ctype {
	if f.t.isReference() {
		return p.address
	}
	return f.t.plain()
}

// runThread emits the body of a thread's function, which puts the arguments together again and calls f.
func (p *parser) runThread(f *function, received []operand, at core.Pos) {
	call := &core.Call{Pos: at, Func: p.use(f), Type: p.use(f).Result}
	take := func() (x core.Expr) {
		x, received = p.rvalue(received[0]).value, received[1:]
		return x
	}
	if p.spelt["thread_local"] {
		p.atScopeEnd(func() core.Expr { return &core.Call{Pos: at, Func: p.use(p.threadFinaliser), Type: core.Void} })
	}
	for _, param := range f.t.params {
		switch t := param.t.plain(); {
		case t.kind != kindRecord:
			call.Args = append(call.Args, take())
		case p.travelsInPieces(t):
			whole := variable(p.blockVariable(t, at), at)
			for _, piece := range t.rec.fields {
				p.emit(&core.Assign{Pos: at, Place: &core.Field{Pos: at, Struct: whole(), Member: piece.member}, Value: take()})
			}
			call.Args = append(call.Args, p.addressOf(whole()))
		default:
			held := p.blockVariable(p.address, at)
			p.emit(assign(held, take(), at))
			p.atScopeEnd(func() core.Expr {
				return then(p.destroy(t, p.pointee(held, t, at), at), effect(&core.Free{Pos: at, Pointer: load(held, at), Allocator: core.New}))
			})
			call.Args = append(call.Args, load(held, at))
		}
	}
	p.emit(call)
}
