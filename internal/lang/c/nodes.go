package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/consteval"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Constructors of core nodes. None knows anything of C.

func element(array target, i func() core.Expr, at core.Pos) target {
	return func() core.Place { return &core.Index{Pos: at, Array: array(), Index: i()} }
}

func member(object target, f *types.Field, at core.Pos) target {
	return func() core.Place { return &core.Field{Pos: at, Struct: object(), Member: f.Member} }
}

func mayWrite(x core.Node) (writes bool) {
	core.Walk(x, func(n core.Node) bool {
		switch n.(type) {
		case *core.Call, *core.Assign, *core.Update, *core.Do:
			writes = true
		}
		return !writes
	})
	return writes
}

// target makes a fresh node for a place whose evaluation has no effect.
type target func() core.Place

func constant(t *core.Type, n int64, at core.Pos) core.Expr {
	if t.Kind == core.KindFloat {
		return &core.Const{Pos: at, Type: t, Value: core.Float(float64(n))}
	}
	return &core.Const{Pos: at, Type: t, Value: core.Int(n)}
}

func variable(v *core.Var, at core.Pos) target {
	return func() core.Place { return &core.Idn{Pos: at, Var: v} }
}

func load(v *core.Var, at core.Pos) core.Expr { return &core.Load{Pos: at, Place: variable(v, at)()} }

func assign(v *core.Var, x core.Expr, at core.Pos) *core.Assign {
	return &core.Assign{Pos: at, Place: variable(v, at)(), Value: x}
}

// then evaluates effects, of which any may be nil, in order. Its value is that of the last.
func then(effects ...core.Expr) core.Expr {
	var some []core.Expr
	for _, x := range effects {
		if x != nil {
			some = append(some, x)
		}
	}
	if len(some) == 0 {
		return nil
	} else if len(some) == 1 {
		return some[0]
	}
	half := len(some) / 2 // balanced, since an initialiser may have a great many
	return &core.Comma{Pos: some[0].At(), First: then(some[:half]...), Then: then(some[half:]...)}
}

// inAnyOrder evaluates effects in every order.
// If whole is set none interleaves with another, and otherwise they are unsequenced.
func inAnyOrder(effects []core.Expr, whole bool) core.Expr {
	if len(effects) < 2 {
		return then(effects...)
	}
	var all core.Expr
	for _, x := range effects {
		at := x.At()
		if whole {
			x = effect(command(x, at))
		}
		if x = then(x, constant(core.Bool, 1, at)); all != nil {
			x = &core.Binary{Pos: at, Op: core.And, X: all, Y: x, Order: core.Unsequenced}
		}
		all = x
	}
	return all
}

// effect makes a void expression of a command.
func effect(c core.Cmd) core.Expr { return &core.Do{Pos: c.At(), Body: c} }

// void makes a void expression of any expression, or of nil.
func void(x core.Expr, at core.Pos) core.Expr {
	if x != nil && core.TypeOf(x) == core.Void {
		return x
	}
	return then(x, effect(&core.Nop{Pos: at}))
}

func seq(at core.Pos, cmds ...core.Cmd) core.Cmd {
	var flat []core.Cmd
	for _, c := range cmds {
		switch c := c.(type) {
		case nil, *core.Nop:
		case *core.Seq:
			flat = append(flat, c.Cmds...)
		default:
			flat = append(flat, c)
		}
	}
	switch len(flat) {
	case 0:
		return &core.Nop{Pos: at}
	case 1:
		return flat[0]
	}
	return &core.Seq{Pos: at, Cmds: flat}
}

// command runs x, which may be nil, for its effects.
func command(x core.Expr, at core.Pos) core.Cmd {
	switch x := x.(type) {
	case nil, *core.Const, *core.FuncAddr:
		return &core.Nop{Pos: at}
	case *core.AddrOf:
		return command(effectsOf(x.Place), at)
	case *core.Comma:
		return seq(at, command(x.First, at), command(x.Then, at))
	case *core.Cond:
		return &core.If{Pos: x.Pos, Cond: x.If, Then: command(x.Then, at), Else: command(x.Else, at)}
	case *core.Do:
		return scoped(x.Vars, seq(at, x.Body, command(x.Result, at)))
	case core.Cmd:
		return x
	}
	return &core.Eval{Pos: x.At(), X: x}
}

func scoped(vars []*core.Var, body core.Cmd) core.Cmd {
	if len(vars) == 0 {
		return body
	}
	return &core.Block{Pos: body.At(), Vars: vars, Body: body}
}

// effectsOf returns what finding a place evaluates, or nil.
func effectsOf(place core.Place) core.Expr {
	switch place := place.(type) {
	case *core.Deref:
		return place.Pointer
	case *core.Field:
		return effectsOf(place.Struct)
	case *core.Index:
		return then(effectsOf(place.Array), place.Index)
	}
	return nil
}

func converted(x core.Expr, t *core.Type) core.Expr {
	if core.TypeOf(x) == t {
		return x
	}
	if inner, ok := x.(*core.Convert); ok && t == core.Bool && core.TypeOf(inner.X) == core.Bool {
		return inner.X
	}
	return consteval.Fold(&core.Convert{Pos: x.At(), Type: t, X: x})
}

func shortCircuit(op string, x, y core.Expr, at core.Pos) core.Expr {
	switch op {
	case "&&":
		return &core.Cond{Pos: at, If: x, Then: y, Else: constant(core.Bool, 0, at)}
	case "||":
		return &core.Cond{Pos: at, If: x, Then: constant(core.Bool, 1, at), Else: y}
	}
	return &core.Cond{Pos: at, If: x, Then: y, Else: constant(core.Bool, 1, at)}
}

func compare(op core.Op, x, y core.Expr, order core.Order, at core.Pos) core.Expr {
	return &core.Binary{Pos: at, Op: op, X: x, Y: y, Order: order}
}

func isConstantInitialiser(c core.Node) bool {
	constant := true
	core.Walk(c, func(n core.Node) bool {
		switch n := n.(type) {
		case *core.Load, *core.Call, *core.Alloc, *core.Input, *core.Spawn, *core.Update, *core.Self, *core.Print:
			constant = false
		case *core.Idn:
			constant = constant && n.Var.Storage == core.Global
		}
		return constant
	})
	return constant
}
