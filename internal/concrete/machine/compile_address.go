package machine

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// A 64-bit integer may carry an address: its Value then has the object beside the offset, as a pointer's does.
// Most instructions look at the offset alone, so the compiler keeps such values from them. It finds the variables
// that may carry one. Those are moved, stored, passed and compared as they are; arithmetic that can be exact
// on an address tests for one first; and any other use first makes a plain number of it, inexactly.

// carriers are the integer variables that may hold an address.
type carriers struct {
	vars    map[*flow.Var]bool
	results map[*flow.Func]bool
	enabled bool // pointers have 64 bits
}

func findCarriers(p *flow.Program) *carriers {
	c := &carriers{
		vars:    map[*flow.Var]bool{},
		results: map[*flow.Func]bool{},
		enabled: p.Core.Pointer == core.Pointer64,
	}
	for known := -1; c.enabled && known < len(c.vars)+len(c.results); {
		known = len(c.vars) + len(c.results)
		for _, f := range p.Funcs {
			for e := range f.Edges() {
				c.propagate(f, e.Op)
			}
		}
	}
	return c
}

func (c *carriers) propagate(f *flow.Func, op flow.Op) {
	switch op := op.(type) {
	case *flow.Load:
		c.add(op.Dst, true)
	case *flow.Set:
		c.add(op.Dst, c.carries(op.X))
	case *flow.Spawn:
		c.pass(op.Func, op.Args)
	case *flow.Call:
		c.pass(op.Func, op.Args)
		for _, dst := range op.Dsts {
			c.add(dst, c.results[op.Func])
		}
	case *flow.Return:
		if slices.ContainsFunc(op.Values, c.carries) {
			c.results[f] = true
		}
	}
}

func (c *carriers) pass(callee *flow.Func, args []flow.Expr) {
	for i, arg := range args {
		c.add(callee.Params[i], c.carries(arg))
	}
}

func (c *carriers) add(v *flow.Var, carries bool) {
	if carries && isWide(v.Type) {
		c.vars[v] = true
	}
}

func isWide(t *core.Type) bool { return t.Kind == core.KindInt && t.Size == 8 }

// carries reports whether x is an integer that may hold an address.
func (c *carriers) carries(x flow.Expr) bool {
	if !c.enabled || !isWide(flow.TypeOf(x)) {
		return false
	}
	switch x := x.(type) {
	case *flow.Var:
		return c.vars[x]
	case *flow.Convert:
		return flow.TypeOf(x.X) == core.Pointer64 || c.carries(x.X)
	case *flow.Select:
		return c.carries(x.Then) || c.carries(x.Else)
	case *flow.Binary:
		return x.Op != core.Rem && x.Op != core.Shr && c.takesAddress(x)
	}
	return false
}

// takesAddress reports whether an operand of x may hold an address, on which the operator can be exact.
func (c *carriers) takesAddress(x *flow.Binary) bool {
	switch x.Op {
	case core.Add, core.Sub, core.BitAnd, core.BitOr, core.BitXor, core.Lt, core.Le, core.Gt, core.Ge:
		return c.carries(x.X) || c.carries(x.Y)
	case core.Rem, core.Shr:
		return flow.TypeOf(x.Y).Kind == core.KindInt && c.carries(x.X)
	}
	return false
}

// operand returns a register that holds x, which if it is an integer is a plain number.
func (c *compiler) operand(x flow.Expr) int32 {
	r := c.carried(x)
	if !c.carries(x) {
		return r
	}
	plain := c.temp()
	c.emit(instr{op: opNumber, a: plain, b: r})
	return plain
}

func (c *compiler) allCarried(xs []flow.Expr) []int32 {
	registers := make([]int32, len(xs))
	for i, x := range xs {
		registers[i] = c.carried(x)
	}
	return registers
}

// ifAddress emits a detour for when an operand of x holds an address: it computes x into dst, and goes on with then.
// It returns an instruction that has the operands, and the label that the caller must place after the usual way.
func (c *compiler) ifAddress(dst int32, x *flow.Binary, then func()) (in instr, done label) {
	in, done = instr{a: dst, b: c.carried(x.X), c: c.carried(x.Y)}, c.newLabel()
	c.expressions = append(c.expressions, expression{x: x})
	general := instr{op: opCompute, a: dst, b: in.b, c: in.c, k: int64(len(c.expressions) - 1)}
	c.jump(instr{op: opJumpAddress, b: in.b, c: in.c}, c.aside(c.edge, func() {
		c.emit(general)
		then()
		c.jump(instr{op: opJump}, done)
	}))
	return in, done
}

func (c *compiler) addressOperation(dst int32, x *flow.Binary) {
	in, done := c.ifAddress(dst, x, func() {})
	switch in.op, in.k = wordOps[x.Op], 63; {
	case x.Type.Signed:
	case x.Op == core.Shr:
		in.op = opShrLogical
	case x.Op == core.Rem:
		in.op, in.k = opCompute, int64(len(c.expressions)-1)
	}
	c.emit(in)
	c.place(done)
}

// addressOrdering jumps to a label if x op y.
func (c *compiler) addressOrdering(op core.Op, x, y flow.Expr, to label) {
	holds, zero := c.temp(), c.constant(Value{})
	in, done := c.ifAddress(holds, &flow.Binary{Op: op, X: x, Y: y, Type: core.Bool}, func() {
		c.jump(instr{op: opJumpNe, b: holds, c: zero}, to)
	})
	c.compareRegisters(op, flow.TypeOf(x), in.b, in.c, to)
	c.place(done)
}
