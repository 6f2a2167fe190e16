package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// The builtins that make, free and fill objects, and those for variable arguments.

// allocators gives that of each builtin whose allocator is not malloc's.
var allocators = map[string]core.Allocator{"alloca": core.Stack, "__tenet_new": core.New, "__tenet_delete": core.New}

func (c invocation) pointer(i int) core.Expr { return c.cast(c.args[i], c.Address) }

func (c invocation) malloc() operand { return c.allocate(c.args[0], false, allocators[c.name], c.at) }

// alignedMalloc = __tenet_aligned_malloc(size, a constant alignment)
func (c invocation) alignedMalloc() operand {
	o := c.malloc()
	o.value.(*core.Alloc).Align = max(c.int64Of(c.args[1]), 2*c.program.Pointer.Size)
	return o
}

func (c invocation) calloc() operand {
	o := c.allocate(c.args[1], true, core.Malloc, c.at)
	alloc := o.value.(*core.Alloc)
	count, each := converted(c.cast(c.args[0], c.Size), core.Uint64), converted(alloc.Count, core.Uint64)
	alloc.Count = &core.Binary{Pos: c.at, Op: core.Mul, X: count, Y: each, Order: core.Unsequenced}
	return o
}

// allocate gives the object the type that its size was measured from, where that is exact, so that reports can
// name its parts.
func (l builtinLowerer) allocate(size operand, zeroed bool, allocator core.Allocator, at core.Pos) operand {
	alloc := &core.Alloc{
		Pos:       at,
		Elem:      core.Uint8,
		Count:     l.cast(size, l.Size),
		Zeroed:    zeroed,
		Allocator: allocator,
		Type:      l.program.Pointer,
	}
	if t := size.measured; t != nil && !t.IsVariableLength() && l.IsComplete(t) && l.CoreType(t).Size > 0 {
		elem := l.CoreType(t)
		n, known := l.constantOf(prvalue(l.Size, alloc.Count, at))
		if bytes, small := n.Int64(); known && small && bytes%elem.Size == 0 {
			alloc.Elem, alloc.Count = elem, constant(l.Size.Core, bytes/elem.Size, at)
		} else if !known && elem.Size&(elem.Size-1) == 0 && elem.Size < 1<<16 {
			// Then even a product that wraps is a multiple.
			alloc.Elem, alloc.Count = elem, &core.Binary{
				Pos: at, Op: core.Div, X: alloc.Count, Y: constant(l.Size.Core, elem.Size, at),
			}
		}
	}
	return prvalue(l.Address, alloc, at)
}

func (c invocation) free() core.Cmd {
	return &core.Free{Pos: c.at, Pointer: c.pointer(0), Allocator: allocators[c.name]}
}

func (c invocation) copy() core.Cmd {
	return &core.Copy{Pos: c.at, To: c.pointer(0), From: c.pointer(1), Size: c.integerValue(c.args[2])}
}

func (c invocation) fill() core.Cmd {
	return &core.Fill{Pos: c.at, To: c.pointer(0), Byte: c.cast(c.args[1], c.UChar), Size: c.integerValue(c.args[2])}
}

func (c invocation) makeUnset() core.Cmd {
	return c.unset(c.pointer(0), c.integerValue(c.args[1]), c.at)
}

// unset makes some bytes indeterminate, by copying those of a new object over them.
func (l *lowerer) unset(to, size core.Expr, at core.Pos) core.Cmd {
	if n, fixed := size.(*core.Const); fixed {
		bytes, _ := n.Value.Int64()
		blank := l.hidden(types.ArrayOf(l.UChar, max(bytes, 1)), at)
		return scoped([]*core.Var{blank}, &core.Copy{
			Pos: at, To: to, From: l.addressOf(variable(blank, at)()), Size: size,
		})
	}
	count, blank := l.hidden(l.Size, at), l.hidden(l.Address, at)
	made := &core.Alloc{
		Pos: at, Elem: core.Uint8, Count: load(count, at), Allocator: core.Stack, Type: l.program.Pointer,
	}
	return scoped([]*core.Var{count, blank}, seq(at,
		assign(count, converted(size, count.Type), at),
		assign(blank, made, at),
		&core.Copy{Pos: at, To: to, From: load(blank, at), Size: load(count, at)},
		&core.Free{Pos: at, Pointer: load(blank, at), Allocator: core.Stack}))
}

func (c invocation) extent() operand {
	return prvalue(c.Size, &core.Extent{Pos: c.at, Pointer: c.pointer(0), Type: c.Size.Core}, c.at)
}

// startVariable is va_start. A va_list points into the temporary that the caller has packed the arguments in.
func (c invocation) startVariable() operand {
	if c.fn.rest == nil {
		c.Fail(c.at, "this function has no variable arguments")
	}
	return c.ops.assignTo("=", c.args[0], prvalue(c.VaList, load(c.fn.rest, c.at), c.at), c.at)
}

func (c invocation) copyVariable() operand { return c.ops.assignTo("=", c.args[0], c.args[1], c.at) }
