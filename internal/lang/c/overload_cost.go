package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// The ranking of implicit conversions ([over.ics.rank]). One number stands for a whole conversion sequence: the
// hundreds give its rank, and the units break ties within a rank.

// mayFill reports whether the items suit the members of an aggregate, as far as it has no designators or inner
// braces left out.
func (l resolver) mayFill(t *types.Type, items []operand) bool {
	if len(items) == 1 && l.Distance(items[0].t, t) >= 0 {
		return true
	}
	for i, item := range items {
		switch {
		case item.designators != nil:
			return true
		case i == len(t.Record.Fields):
			return false
		}
		if part := t.Record.Fields[i].Type; !l.cost(item, part, true).viable() {
			return part.Kind == types.Array || !item.isList && part.Kind == types.Class && part.Record.Aggregate
		}
	}
	return true
}

// cost ranks an implicit conversion; the lower is the better.
type cost int

const (
	exact      cost = 0
	promotion  cost = 100
	conversion cost = 200
	userMade   cost = 1000
	ellipsis   cost = 5000
	impossible cost = 10_000
)

func (c cost) viable() bool { return c < impossible }

// cost ranks the conversion of o to a parameter of type t.
// Only if user is set may it call a constructor or a conversion function.
func (l resolver) cost(o operand, t *types.Type, user bool) cost {
	switch {
	case t.IsReference():
		return l.bindingCost(o, t, user)
	case o.isList:
		return l.listCost(o, t)
	case o.overloads != nil && t.Kind != types.Class:
		if l.functionFor(o, t) != nil {
			return exact
		} else if t.Kind == types.Bool {
			return conversion
		}
		return impossible
	case t.Kind != types.Class && o.t.Kind != types.Class:
		return l.scalarCost(o, t)
	}
	if steps := l.Distance(o.t, t); steps >= 0 {
		return min(cost(steps), 1)*conversion + cost(steps)
	}
	if user && l.cxx {
		if _, c := l.conversionTo(o, t, false); c.viable() {
			return userMade + c
		}
		if t.Kind == types.Class && l.convertingConstructor(t, o) != nil {
			return userMade
		}
	}
	return impossible
}

func (l resolver) scalarCost(o operand, t *types.Type) cost {
	switch from := l.Decayed(o.t); {
	case !from.IsScalar() || !t.IsScalar():
		return impossible
	case types.Alike(from, t):
		return exact
	case !l.cxx:
		if from.Kind == types.Float && t.IsAddress() || from.IsAddress() && t.Kind == types.Float {
			return impossible
		}
		return conversion
	case t.IsAddress():
		return l.pointerCost(o, from, t)
	case t.Kind == types.Bool && from.IsAddress() && from.Kind != types.Null:
		return conversion + 50
	case !from.IsArithmetic() || !t.IsArithmetic() || t.Kind == types.Enum:
		return impossible
	case types.Alike(from, l.Float) && types.Alike(t, l.Double),
		from.Kind != types.Float && types.Alike(l.Promoted(from), t):
		return promotion
	}
	return conversion
}

func (l resolver) pointerCost(o operand, from, t *types.Type) cost {
	switch {
	case l.ops.isNull(o):
		return conversion
	case from.Kind != t.Kind || t.Kind == types.MemberPointer && !l.StartsWith(t.Record, from.Record):
		return impossible
	case from.Elem.IsConst() && !t.Elem.IsConst():
		if isStringLiteral(o) && types.Alike(from.Elem, t.Elem) { // g++ allows it, with a warning
			return conversion + 60
		}
		return impossible
	case types.Alike(from.Elem, t.Elem) || l.onlyGainsConst(from.Elem, t.Elem):
		return exact + 1
	case t.Elem.Kind == types.Void:
		return conversion + 40
	case l.Distance(from.Elem, t.Elem) > 0:
		return conversion + cost(l.Distance(from.Elem, t.Elem))
	}
	return impossible
}

func (l resolver) bindingCost(o operand, t *types.Type, user bool) cost {
	to, takesTemporary := t.Elem, t.Kind == types.MoveRef || t.Elem.IsConst()
	if to.Kind == types.Func {
		return l.cost(o, l.PointerTo(to), false)
	}
	// An rvalue prefers &&, and anything prefers to gain no const.
	var tie cost
	if !o.isLvalue() && t.Kind == types.Ref {
		tie = 2
	}
	if steps := l.Distance(o.t, to); steps >= 0 && o.overloads == nil && !o.isList {
		losesConst := o.t.IsConst() && !to.IsConst()
		if losesConst || o.isLvalue() && t.Kind == types.MoveRef || !o.isLvalue() && !takesTemporary {
			return impossible
		}
		if to.IsConst() && !o.t.IsConst() {
			tie++
		}
		return min(cost(steps), 1)*conversion + 4*cost(steps) + tie
	}
	if f, c := l.conversionTo(o, t, false); user && f != nil && f.Type.Elem.IsReference() {
		return userMade + c
	}
	if !takesTemporary {
		return impossible
	}
	if t.Kind == types.Ref {
		tie = 2
	}
	return l.cost(o, to.Plain(), user) + tie
}

func (l resolver) listCost(list operand, t *types.Type) cost {
	worst := func(elem *types.Type) (c cost) {
		for _, item := range list.list {
			c = max(c, l.cost(item, elem, true))
		}
		return c
	}
	switch {
	case t.Kind == types.Array:
		return worst(t.Elem)
	case types.ListElement(t) != nil:
		return worst(types.ListElement(t))
	case t.Kind != types.Class && len(list.list) <= 1:
		return worst(t) + 1
	case t.Kind != types.Class || !l.IsComplete(t):
		return impossible
	case t.Record.Aggregate && !l.mayFill(t, list.list):
		return impossible
	case t.Record.Aggregate || l.listConstructor(t, list) != nil:
		return userMade
	}
	if f, _ := l.resolve(l.MemberFunctions(t, types.ConstructorName), nil, nil, list.list, true); f != nil {
		return userMade
	}
	return impossible
}

// conversionTo returns o's best conversion function toward t.
func (l resolver) conversionTo(o operand, t *types.Type, explicit bool) (best *types.Function, least cost) {
	least = impossible
	for _, f := range l.MemberFunctions(o.t, types.ConversionName) {
		if f.Template != nil {
			f = l.deduceConversion(f, t)
		}
		if f == nil || f.Explicit && !explicit || o.t.Const && !f.Type.ConstThis {
			continue
		}
		if c := l.cost(l.placeholder(f.Type.Elem, o.pos), t, false); c < least {
			best, least = f, c
		}
	}
	if o.t.Kind == types.Class && o.t.Record.Closure && t.Kind == types.Pointer && best == nil {
		if best = l.special.closureToPointer(o.t.Record); best != nil && types.Alike(best.Type.Elem, t) {
			return best, exact
		}
		return nil, impossible
	}
	return best, least
}

// placeholder is an operand such as a function of that result type gives, for ranking only.
func (l resolver) placeholder(t *types.Type, at core.Pos) operand {
	o := operand{t: t.Referent(), pos: at, expiring: t.Kind == types.MoveRef}
	if t.IsReference() {
		o.place = &core.Deref{Pos: at}
	}
	return o
}

// soleConversion returns the function by which a class stands for a scalar, or nil.
func (l resolver) soleConversion(o operand) *types.Function {
	for _, f := range l.MemberFunctions(o.t, types.ConversionName) {
		if !f.Explicit && f.Template == nil && f.Type.Elem.Referent().IsScalar() {
			return f
		}
	}
	return nil
}

func (l resolver) convertingConstructor(t *types.Type, o operand) *types.Function {
	var implicit []*types.Function
	for _, f := range l.MemberFunctions(t, types.ConstructorName) {
		if !f.Explicit {
			implicit = append(implicit, f)
		}
	}
	f, _ := l.resolve(implicit, nil, nil, []operand{o}, false)
	return f
}

func (l resolver) listConstructor(t *types.Type, list operand) *types.Function {
	for _, f := range l.MemberFunctions(t, types.ConstructorName) {
		if f.Template != nil || len(f.Type.Params) == 0 {
			continue
		}
		if first := f.Type.Params[0].Type.Referent(); types.ListElement(first) != nil &&
			l.listCost(list, first).viable() {
			return f
		}
	}
	return nil
}

// onlyGainsConst reports whether two types are pointers, of which the second has more const and is otherwise the same.
func (l resolver) onlyGainsConst(from, to *types.Type) bool {
	return from.Kind == types.Pointer && to.Kind == types.Pointer &&
		l.pointerCost(operand{t: from}, from, to) < promotion
}
