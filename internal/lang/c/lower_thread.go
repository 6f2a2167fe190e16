package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// In the core a thread is a small number. In glibc it is the address of a block of memory, so what a program
// computes from it, such as a remainder, may differ from run to run. Where the program itself converts
// one, it therefore gets an address too, and the core tells what depends on the place of that.

// threadBlock is the distance between the numbers of two threads.
const threadBlock = 64

// convertThread converts a thread to a number or back. No thread is 0.
func (l *lowerer) convertThread(o operand, to *types.Type) core.Expr {
	at := o.pos
	_, fixed := o.value.(*core.Const)
	if fixed || to.Kind == types.Bool || o.t.Kind != types.Thread && o.t.Core.Size < l.Size.Core.Size {
		return converted(o.value, to.Core)
	}
	if l.threadBlocks == nil {
		l.threadBlocks = l.addGlobal(l.hidden(types.ArrayOf(l.Char, threadBlock), at), core.Global)
		l.threadBlocks.Align = threadBlock
	}
	first := l.addressOf(variable(l.threadBlocks, at)())
	held := l.temporary(o.t.Plain(), at)
	var other core.Expr
	if o.t.Kind == types.Thread {
		index := converted(load(held, at), core.Uint32)
		other = converted(&core.Offset{Pos: at, Pointer: first, Index: index, Stride: threadBlock}, l.Size.Core)
	} else {
		number := converted(load(held, at), l.Size.Core)
		bytes := &core.Binary{Pos: at, Op: core.Sub, X: number, Y: converted(first, l.Size.Core)}
		other = &core.Binary{Pos: at, Op: core.Div, X: bytes, Y: constant(l.Size.Core, threadBlock, at)}
	}
	some := converted(assign(held, o.value, at), core.Bool)
	return &core.Cond{Pos: at, If: some, Then: converted(other, to.Core), Else: constant(to.Core, 0, at)}
}

// threadOf returns the thread that o is, or whose number it is, or nil.
func threadOf(o operand) core.Expr {
	if o.t.Kind == types.Thread {
		return o.value
	}
	return o.thread
}

// asLabel replaces the number of a thread, which is only to be printed, by the small one that the core has.
func (l *lowerer) asLabel(o operand) operand {
	if o.t.Kind == types.Thread {
		o = l.rvalue(o)
	}
	if thread := threadOf(o); thread != nil {
		return prvalue(l.ULong, converted(thread, l.ULong.Core), o.pos)
	}
	return o
}
