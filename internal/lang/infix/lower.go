package infix

import "github.com/tenet/tenet/core"

// Lowerer checks the types of expressions and lowers them. Every call makes new nodes.
type Lowerer struct {
	Number       *core.Type // core.Integer or core.Rational
	ShortCircuit bool       // "and" and "or" may skip their second operand
	// Own is asked first about every expression, and returns nil for those that
	// need nothing special. It must lower names. want is nil if any type will do.
	Own func(e *Expr, want *core.Type) core.Expr
}

// Lower returns e, which must be of type want unless that is nil.
func (l *Lowerer) Lower(e *Expr, want *core.Type) core.Expr {
	x := l.Own(e, want)
	if x == nil {
		x = l.plain(e)
	}
	if got := core.TypeOf(x); want != nil && got != want {
		Fail(e.Pos, "expected %s, found %s", Describe(want), Describe(got))
	}
	return x
}

// Describe names a type in a message.
func Describe(t *core.Type) string {
	if t == core.Bool {
		return "a Boolean"
	}
	return "a number"
}

func (l *Lowerer) plain(e *Expr) core.Expr {
	switch e.Kind {
	case Number:
		if l.Number == core.Integer && !e.Value.BigRat().IsInt() {
			Fail(e.Pos, "this is not an integer; only modules have rationals")
		}
		return &core.Const{Pos: e.Pos, Type: l.Number, Value: e.Value}
	case Truth:
		return Boolean(e.Pos, !e.Value.IsZero())
	case Unary:
		if e.Op == core.Not {
			return &core.Unary{Pos: e.Pos, Op: e.Op, X: l.Lower(e.X, core.Bool)}
		}
		return &core.Unary{Pos: e.Pos, Op: e.Op, X: l.Lower(e.X, l.Number)}
	case Binary:
		return l.binary(e)
	case Forall, Exists:
		Fail(e.Pos, "a quantifier may stand in an annotation only")
	}
	Fail(e.Pos, "'%s' is not an array", e.Name)
	return nil
}

func (l *Lowerer) binary(e *Expr) core.Expr {
	operand := l.Number
	switch {
	case e.Op == core.And || e.Op == core.Or:
		operand = core.Bool
	case e.Op == core.Eq || e.Op == core.Ne:
		operand = nil
	case e.Op == core.Rem && l.Number == core.Rational:
		Fail(e.Pos, "rationals have no remainder")
	}
	x := l.Lower(e.X, operand)
	y := l.Lower(e.Y, core.TypeOf(x))
	switch {
	case l.ShortCircuit && e.Op == core.And:
		return &core.Cond{Pos: e.Pos, If: x, Then: y, Else: Boolean(e.Pos, false)}
	case l.ShortCircuit && e.Op == core.Or:
		return &core.Cond{Pos: e.Pos, If: x, Then: Boolean(e.Pos, true), Else: y}
	}
	return &core.Binary{Pos: e.Pos, Op: e.Op, X: x, Y: y}
}

// Boolean returns a Boolean constant.
func Boolean(pos core.Pos, b bool) core.Expr {
	return &core.Const{Pos: pos, Type: core.Bool, Value: core.Truth(b)}
}

// Read returns the value of a variable.
func Read(pos core.Pos, v *core.Var) core.Expr {
	return &core.Load{Pos: pos, Place: &core.Idn{Pos: pos, Var: v}}
}

// Write returns the assignment of x to a variable.
func Write(pos core.Pos, v *core.Var, x core.Expr) core.Cmd {
	return &core.Assign{Pos: pos, Place: &core.Idn{Pos: pos, Var: v}, Value: x}
}

// PrintLine returns the command that prints x on a line.
func PrintLine(pos core.Pos, x core.Expr) core.Cmd {
	return &core.Print{Pos: pos, Items: []core.Item{{Value: x}, {Text: "\n"}}}
}

// Sequence returns the one command that runs cmds.
func Sequence(pos core.Pos, cmds ...core.Cmd) core.Cmd {
	switch len(cmds) {
	case 0:
		return &core.Nop{Pos: pos}
	case 1:
		return cmds[0]
	}
	return &core.Seq{Pos: pos, Cmds: cmds}
}
