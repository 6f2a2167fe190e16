package imp

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/infix"
)

// This file compiles assertions to code. Where an assertion has a meaning that a
// run cannot compute, the code is core.Unmodelled, so the verdict is unknown.

func (p *parser) assumed(a *annotation) []core.Cmd {
	if a == nil {
		return nil
	}
	return []core.Cmd{&core.Assume{Pos: a.Pos, Cond: p.executable().Lower(a.x, core.Bool)}}
}

func (p *parser) asserted(a *annotation) []core.Cmd {
	if a == nil {
		return nil
	}
	cond := p.executable().Lower(a.x, core.Bool)
	message := "the postcondition fails: " + a.text
	return []core.Cmd{&core.Assert{Pos: a.Pos, Cond: cond, Fault: core.FaultPostcondition, Message: message}}
}

func (s *store) executable() *infix.Lowerer {
	return s.lowerer(true, func(l *infix.Lowerer, e *infix.Expr) core.Expr {
		switch {
		case e.Kind == infix.Forall || e.Kind == infix.Exists:
			return s.enumerate(l, e)
		case e.Kind == infix.Element:
			return s.definedElement(l, e)
		case mayDivideByZero(e):
			return definedQuotient(l, e)
		}
		return nil
	})
}

func (s *store) definedElement(l *infix.Lowerer, e *infix.Expr) core.Expr {
	array := s.variable(e)
	inside := func(i func() core.Expr) core.Expr {
		fromFirst := binary(core.Le, integer(e.Pos, 0), i())
		return binary(core.And, fromFirst, binary(core.Lt, i(), integer(e.Pos, array.Type.Len)))
	}
	reason := "an annotation reads outside the array '" + e.Name + "', where the value is unspecified"
	return &core.Load{Pos: e.Pos, Place: element(array, defined(l.Lower(e.X, core.Integer), inside, reason))}
}

func mayDivideByZero(e *infix.Expr) bool {
	divides := e.Kind == infix.Binary && (e.Op == core.Div || e.Op == core.Rem)
	return divides && (e.Y.Kind != infix.Number || e.Y.Value.IsZero())
}

func definedQuotient(l *infix.Lowerer, e *infix.Expr) core.Expr {
	const reason = "an annotation divides by zero, where the value is unspecified"
	nonZero := func(d func() core.Expr) core.Expr { return binary(core.Ne, d(), integer(e.Pos, 0)) }
	dividend := l.Lower(e.X, core.Integer)
	return binary(e.Op, dividend, defined(l.Lower(e.Y, core.Integer), nonZero, reason))
}

// defined returns the integer x, and stops the run unless it fits.
func defined(x core.Expr, fits func(x func() core.Expr) core.Expr, reason string) core.Expr {
	pos := x.At()
	v := &core.Var{Pos: pos, Name: "operand", Type: core.Integer, Hidden: true}
	read := func() core.Expr { return infix.Read(pos, v) }
	stop := &core.Unmodelled{Pos: pos, Reason: reason}
	guard := &core.If{Pos: pos, Cond: fits(read), Then: &core.Nop{Pos: pos}, Else: stop}
	body := infix.Sequence(pos, &core.Declare{Pos: pos, Var: v, Value: x}, guard)
	return &core.Do{Pos: pos, Vars: []*core.Var{v}, Body: body, Result: read()}
}

// enumerate decides a quantifier by trying every value within its variable's bounds.
func (s *store) enumerate(l *infix.Lowerer, q *infix.Expr) core.Expr {
	pos, exists := q.Pos, q.Kind == infix.Exists
	low, high := bounds(orderings(q.X, exists), q.Name)
	if low == nil || high == nil {
		reason := "a run cannot evaluate a quantifier without a lower and an upper bound on '" + q.Name + "'; use prove"
		return &core.Do{Pos: pos, Body: &core.Unmodelled{Pos: pos, Reason: reason}, Result: infix.Boolean(pos, false)}
	}
	k := &core.Var{Pos: pos, Name: q.Name, Type: core.Integer, Hidden: true}
	holds := &core.Var{Pos: pos, Name: "holds", Type: core.Bool, Hidden: true}
	undecided := binary(core.Ne, infix.Read(pos, holds), infix.Boolean(pos, exists))
	more := binary(core.And, undecided, binary(core.Le, infix.Read(pos, k), l.Lower(high[0], core.Integer)))
	loop := count(k, l.Lower(low[0], core.Integer), more, infix.Write(pos, holds, s.binding([]*core.Var{k}, l, q.X)))
	start := &core.Declare{Pos: pos, Var: holds, Value: infix.Boolean(pos, !exists)}
	body := infix.Sequence(pos, start, loop)
	return &core.Do{Pos: pos, Vars: []*core.Var{k, holds}, Body: body, Result: infix.Read(pos, holds)}
}

// ordering says that low is at most high.
type ordering struct{ low, high *infix.Expr }

// orderings returns what follows from e's having the given truth value.
func orderings(e *infix.Expr, holds bool) []ordering {
	switch {
	case e.Kind == infix.Unary && e.Op == core.Not:
		return orderings(e.X, !holds)
	case e.Kind == infix.Exists && holds, e.Kind == infix.Forall && !holds:
		return eliminate(orderings(e.X, holds), e.Name)
	case e.Kind != infix.Binary:
	case e.Op == core.And && holds, e.Op == core.Or && !holds:
		return append(orderings(e.X, holds), orderings(e.Y, holds)...)
	case e.Op == core.Eq && holds, e.Op == core.Ne && !holds:
		return []ordering{{e.X, e.Y}, {e.Y, e.X}}
	case e.Op >= core.Lt && e.Op <= core.Ge && (e.Op <= core.Le) == holds:
		return []ordering{{e.X, e.Y}}
	case e.Op >= core.Lt && e.Op <= core.Ge:
		return []ordering{{e.Y, e.X}}
	}
	return nil
}

// eliminate returns consequences of facts that do not mention name, as 0 <= n follows from 0 <= j and j <= n.
func eliminate(facts []ordering, name string) []ordering {
	low, high := bounds(facts, name)
	facts = slices.DeleteFunc(facts, func(o ordering) bool { return mentions(o.low, name) || mentions(o.high, name) })
	if low == nil || high == nil {
		return facts
	}
	for _, x := range low {
		facts = append(facts, ordering{x, high[0]})
	}
	for _, y := range high[1:] {
		facts = append(facts, ordering{low[0], y})
	}
	return facts
}

// bounds returns the expressions that facts put below and above the variable name.
func bounds(facts []ordering, name string) (low, high []*infix.Expr) {
	for _, o := range facts {
		if o.high.Kind == infix.Name && o.high.Name == name && !mentions(o.low, name) {
			low = append(low, o.low)
		}
		if o.low.Kind == infix.Name && o.low.Name == name && !mentions(o.high, name) {
			high = append(high, o.high)
		}
	}
	return low, high
}

func mentions(e *infix.Expr, name string) (found bool) {
	e.FreeNames(func(use *infix.Expr) { found = found || use.Name == name })
	return found
}
