package bplc

import (
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/infix"
)

// value is a lowered expression. Only a variable can be of sort either.
type value struct {
	sort   sort
	x, tag core.Expr
}

func (b *binding) read(pos core.Pos) value {
	v := value{sort: b.sort, x: infix.Read(pos, b.value)}
	if b.tag != nil {
		v.tag = infix.Read(pos, b.tag)
	}
	return v
}

// parts returns v as the values of the variables of a binding of sort s.
func (v value) parts(s sort) []core.Expr {
	pos := v.x.At()
	switch {
	case s != either:
		return []core.Expr{v.x}
	case v.sort == number:
		return []core.Expr{v.x, infix.Boolean(pos, false)}
	case v.sort == truth:
		return []core.Expr{&core.Convert{Pos: pos, Type: core.Rational, X: v.x}, infix.Boolean(pos, true)}
	}
	return []core.Expr{v.x, v.tag}
}

func initialise(pos core.Pos, b *binding, v value) (cmds []core.Cmd) {
	for i, part := range v.parts(b.sort) {
		cmds = append(cmds, &core.Declare{Pos: pos, Var: b.vars()[i], Value: part})
	}
	return cmds
}

func store(pos core.Pos, b *binding, v value) (cmds []core.Cmd) {
	for i, part := range v.parts(b.sort) {
		cmds = append(cmds, infix.Write(pos, b.vars()[i], part))
	}
	return cmds
}

// value lowers e, which may be nil.
func (f *frame) value(e *infix.Expr) value {
	switch {
	case e == nil:
		return value{}
	case e.Kind == infix.Name:
		return f.variable(e.Pos, e.Name).read(e.Pos)
	}
	x := f.exprs.Lower(e, nil)
	if core.TypeOf(x) == core.Bool {
		return value{sort: truth, x: x}
	}
	return value{sort: number, x: x}
}

func (f *frame) isEither(e *infix.Expr) bool {
	return e.Kind == infix.Name && f.variable(e.Pos, e.Name).sort == either
}

// ownExpr lowers names, and comparisons with a variable of sort either.
func (f *frame) ownExpr(e *infix.Expr, want *core.Type) core.Expr {
	if e.Kind == infix.Binary && (e.Op == core.Eq || e.Op == core.Ne) && (f.isEither(e.X) || f.isEither(e.Y)) {
		return f.equality(e)
	}
	if e.Kind != infix.Name {
		return nil
	}
	v := f.value(e)
	if v.sort != either {
		return v.x
	}
	if want == core.Bool {
		asBool := &core.Convert{Pos: e.Pos, Type: core.Bool, X: v.x}
		return f.provided(v.tag, asBool, fmt.Sprintf("'%s' holds a number where a Boolean is needed", e.Name))
	}
	isNumber := &core.Unary{Pos: e.Pos, Op: core.Not, X: v.tag}
	return f.provided(isNumber, v.x, fmt.Sprintf("'%s' holds a Boolean where a number is needed", e.Name))
}

func (f *frame) equality(e *infix.Expr) core.Expr {
	x, y := f.value(e.X).parts(either), f.value(e.Y).parts(either)
	sameSort := &core.Binary{Pos: e.Pos, Op: core.Eq, X: x[1], Y: y[1]}
	comparison := &core.Binary{Pos: e.Pos, Op: e.Op, X: x[0], Y: y[0]}
	return f.provided(sameSort, comparison, "a number is compared with a Boolean")
}

// provided returns x, with a fault unless typed holds.
// An atom must not fault, so there an ill-typed condition is false.
func (f *frame) provided(typed, x core.Expr, message string) core.Expr {
	pos := x.At()
	switch {
	case !f.pure:
		check := &core.Assert{Pos: pos, Cond: typed, Fault: core.FaultMisuse, Message: message}
		return &core.Do{Pos: pos, Body: check, Result: x}
	case core.TypeOf(x) == core.Bool:
		return &core.Binary{Pos: pos, Op: core.And, X: typed, Y: x}
	}
	return x
}

func (f *frame) print(c *Cmd) core.Cmd {
	v := f.value(c.Args[0])
	if v.sort != either {
		return infix.PrintLine(c.Pos, v.x)
	}
	asBool := &core.Convert{Pos: c.Pos, Type: core.Bool, X: f.value(c.Args[0]).x}
	return &core.If{Pos: c.Pos, Cond: v.tag, Then: infix.PrintLine(c.Pos, asBool), Else: infix.PrintLine(c.Pos, v.x)}
}
