package entry

import (
	"github.com/tenet/tenet/core"
)

// code makes nodes at one position. A node may stand in one place only, so a place that is needed twice is a function.
type code struct {
	*builder
	at core.Pos
}

func (b *builder) code(at core.Pos) code { return code{b, at} }

func (c code) function(name string, params []*core.Var, result *core.Type, body core.Cmd) *core.Func {
	f := &core.Func{Pos: c.at, Name: name, Params: params, Result: result, Body: body}
	c.program.Funcs = append(c.program.Funcs, f)
	return f
}

func (c code) call(f *core.Func, args ...core.Expr) *core.Call {
	return &core.Call{Pos: c.at, Func: f, Args: args, Type: f.Result}
}

func (c code) variable(name string, t *core.Type) *core.Var {
	return &core.Var{Pos: c.at, Name: name, Type: t, Hidden: true}
}

func (c code) place(v *core.Var) core.Place { return &core.Idn{Pos: c.at, Var: v} }

func (c code) load(v *core.Var) core.Expr { return &core.Load{Pos: c.at, Place: c.place(v)} }

func (c code) constant(t *core.Type, n int64) core.Expr {
	return &core.Const{Pos: c.at, Type: t, Value: core.Int(n)}
}

func (c code) any(t *core.Type) core.Expr { return &core.Arbitrary{Pos: c.at, Type: t} }

func (c code) binary(op core.Op, x, y core.Expr) core.Expr {
	return &core.Binary{Pos: c.at, Op: op, X: x, Y: y}
}

func (c code) offset(pointer, index core.Expr, stride int64) core.Expr {
	return &core.Offset{Pos: c.at, Pointer: pointer, Index: index, Stride: stride}
}

func (c code) deref(pointer core.Expr, t *core.Type) core.Place {
	return &core.Deref{Pos: c.at, Pointer: pointer, Type: t}
}

func (c code) address(p core.Place) core.Expr {
	return &core.AddrOf{Pos: c.at, Place: p, Type: c.program.Pointer}
}

func (c code) assign(p core.Place, value core.Expr) core.Cmd {
	return &core.Assign{Pos: c.at, Place: p, Value: value}
}

func (c code) declare(v *core.Var, value core.Expr) core.Cmd {
	return &core.Declare{Pos: c.at, Var: v, Value: value}
}

func (c code) seq(cmds ...core.Cmd) core.Cmd { return &core.Seq{Pos: c.at, Cmds: cmds} }

func (c code) block(vars []*core.Var, cmds ...core.Cmd) core.Cmd {
	return &core.Block{Pos: c.at, Vars: vars, Body: c.seq(cmds...)}
}

func (c code) when(cond core.Expr, then core.Cmd) core.Cmd {
	return &core.If{Pos: c.at, Cond: cond, Then: then}
}

func (c code) ret(value core.Expr) core.Cmd { return &core.Return{Pos: c.at, Value: value} }

// each runs a command for every index from one number up to just before another.
func (c code) each(from int64, to core.Expr, body func(index *core.Var) core.Cmd) core.Cmd {
	i := c.variable("index", core.Int32)
	loop := &core.Loop{
		Pos: c.at, Cond: c.binary(core.Lt, c.load(i), to), Body: body(i),
		Step: c.assign(c.place(i), c.binary(core.Add, c.load(i), c.constant(core.Int32, 1))),
	}
	return c.block([]*core.Var{i}, c.declare(i, c.constant(core.Int32, from)), loop)
}

// count gives v any value from 1 to most.
func (c code) count(v *core.Var, most int64) core.Cmd {
	low := c.binary(core.Lt, c.load(v), c.constant(v.Type, 1))
	high := c.binary(core.Gt, c.load(v), c.constant(v.Type, most))
	return c.seq(
		c.assign(c.place(v), c.any(v.Type)),
		c.when(c.binary(core.Or, low, high), c.assign(c.place(v), c.constant(v.Type, 1))))
}
