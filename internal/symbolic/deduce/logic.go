package deduce

import (
	"fmt"
	"maps"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// scope gives the terms of an annotation their meaning.
type scope struct {
	*prover
	// states returns the one that a label names, or nil.
	states func(spec.Label) *state
	bound  map[*core.Var]*fol.Term // the variables of the logic, and in a contract the parameters
	result *fol.Term
	status *fol.Term
}

// meaningless carries a term that has no meaning where it stands up to the clause that holds it.
type meaningless struct{ reason string }

// try runs evaluate, and returns why it failed if it did.
func try(evaluate func()) (reason string) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case meaningless:
			reason = r.reason
		default:
			panic(r)
		}
	}()
	evaluate()
	return ""
}

func (sc scope) state(label spec.Label) *state {
	s := sc.states(label)
	if s == nil {
		panic(meaningless{fmt.Sprintf("not every run passes the label %s before it comes here", label)})
	}
	return s
}

func (sc scope) slotAt(label spec.Label, part *slot) *fol.Term {
	value := sc.state(label).values[part]
	if value == nil {
		panic(meaningless{fmt.Sprintf("'%s' does not exist at the label %s", part.name, label)})
	}
	return value
}

// binding returns a scope with new variables for vars, those variables, and the formula that keeps them in their types.
func (sc scope) binding(vars []*core.Var) (inner scope, made []*fol.Term, typed *fol.Term) {
	inner, typed = sc, sc.c.True
	inner.bound = map[*core.Var]*fol.Term{}
	maps.Copy(inner.bound, sc.bound)
	for _, v := range vars {
		inner.bound[v] = sc.c.Var(v.Name, sortOf(v.Type))
		made, typed = append(made, inner.bound[v]), sc.c.And(typed, sc.c.In(inner.bound[v], rangeOf(v.Type)))
	}
	return inner, made, typed
}

func (sc scope) terms(ts []*spec.Term) []*fol.Term {
	made := make([]*fol.Term, len(ts))
	for i, t := range ts {
		made[i] = sc.term(t)
	}
	return made
}

func (sc scope) term(t *spec.Term) *fol.Term {
	c := sc.c
	switch t.Op {
	case spec.Const:
		return sc.constant(t.Type, core.BigInt(t.Value))
	case spec.Bound, spec.Variable:
		return sc.variable(t)
	case spec.Address:
		return sc.address(t.Var)
	case spec.Load:
		return sc.load(sc.slotAt(t.Labels[0], sc.byType[t.Type]), sc.term(t.Args[0]), t.Type)
	case spec.Result:
		return sc.result
	case spec.ExitStatus:
		return sc.status
	case spec.Forall, spec.Exists:
		inner, vars, typed := sc.binding(t.Vars)
		if t.Op == spec.Exists {
			return c.Exists(vars, c.And(typed, inner.term(t.Args[0])))
		}
		return c.Forall(vars, c.Implies(typed, inner.term(t.Args[0])))
	case spec.Apply:
		return sc.apply(t)
	case spec.Valid, spec.Readable, spec.Initialized:
		var all []*fol.Term
		for _, a := range sc.areas(t.Sets) {
			all = append(all, sc.ofArea(t, a))
		}
		return c.And(all...)
	case spec.Separated:
		both := sc.areas(t.Sets)
		return c.Not(sc.overlap(both[0], both[1]))
	}
	return sc.operation(t, sc.terms(t.Args))
}

func (sc scope) variable(t *spec.Term) *fol.Term {
	switch {
	case sc.bound[t.Var] != nil:
		return sc.bound[t.Var]
	case t.Op == spec.Bound:
		panic(meaningless{"a range stands where one value is needed"})
	case sc.inMemory(t.Var):
		return sc.load(sc.slotAt(t.Labels[0], sc.byType[t.Type]), sc.address(t.Var), t.Type)
	}
	return sc.slotAt(t.Labels[0], sc.slotOf(t.Var, holdsValue))
}

func (sc scope) address(v *core.Var) *fol.Term {
	switch {
	case sc.bound[v] != nil:
		panic(meaningless{fmt.Sprintf("a contract cannot take the address of the parameter '%s'", v.Name)})
	case v.Storage != core.Local:
		return sc.globalObject(v)
	}
	return sc.slotAt(spec.Here, sc.slotOf(v, holdsAddress))
}

func (sc scope) ofArea(t *spec.Term, a *area) *fol.Term {
	if t.Op != spec.Initialized {
		return sc.valid(sc.slotAt(t.Labels[0], sc.extents), a, t.Op == spec.Valid)
	}
	var cells []*fol.Term
	whole := eachCell(a.t, 0, "", func(leaf *core.Type, offset int64, _ string) bool {
		address := a.address
		if offset > 0 {
			address = sc.c.Shift(address, sc.c.Int(offset), 1)
		}
		cells = append(cells, sc.isSet(sc.slotAt(t.Labels[0], sc.known), address, leaf))
		return len(cells) < mostData
	})
	if !whole {
		panic(meaningless{`the object is too large for \initialized; give a range of its elements`})
	}
	return sc.c.Forall(a.vars, sc.c.Implies(a.within, sc.c.And(cells...)))
}

func (sc scope) operation(t *spec.Term, x []*fol.Term) *fol.Term {
	c := sc.c
	binary := map[spec.Op]func(a, b *fol.Term) *fol.Term{
		spec.Sub: c.Sub, spec.Mul: c.Mul, spec.Div: c.Quotient, spec.Rem: c.Remainder,
		spec.Shl: c.ShiftLeft, spec.Shr: c.ShiftRight,
		spec.BitAnd: c.BitAnd, spec.BitOr: c.BitOr, spec.BitXor: c.BitXor, spec.Eq: c.Eq, spec.Implies: c.Implies,
	}
	switch t.Op {
	case spec.Add:
		return c.Add(x...)
	case spec.And:
		return c.And(x...)
	case spec.Or:
		return c.Or(x...)
	case spec.Not:
		return c.Not(x[0])
	case spec.Cond:
		return c.Ite(x[0], x[1], x[2])
	case spec.Lt, spec.Le:
		return sc.less(x[0], x[1], t.Op == spec.Le)
	case spec.Convert:
		return sc.wrap(x[0], t.Type)
	case spec.Shift:
		return c.Shift(x[0], x[1], t.Size)
	case spec.Distance:
		return sc.distance(x[0], x[1], t.Size)
	case spec.Base:
		return c.Pointer(c.Object(x[0]), c.Int(0))
	case spec.Offset:
		return c.Offset(x[0])
	case spec.Length:
		return c.Lookup(sc.slotAt(t.Labels[0], sc.extents), c.Object(x[0]))
	case spec.Freeable:
		return sc.freeable(sc.slotAt(t.Labels[0], sc.extents), x[0], core.Malloc)
	}
	return binary[t.Op](x[0], x[1])
}

// less orders integers, or pointers into one object.
func (p *prover) less(a, b *fol.Term, orEqual bool) *fol.Term {
	c := p.c
	switch {
	case a.Sort == fol.Pointer:
		return c.And(c.Eq(c.Object(a), c.Object(b)), p.less(c.Offset(a), c.Offset(b), orEqual))
	case a.Sort == fol.Bool:
		return p.less(p.asInteger(a), p.asInteger(b), orEqual)
	case orEqual:
		return c.Le(a, b)
	}
	return c.Lt(a, b)
}

func (p *prover) asInteger(x *fol.Term) *fol.Term {
	if x.Sort == fol.Bool {
		return p.c.Ite(x, p.c.Int(1), p.c.Int(0))
	}
	return x
}

func (p *prover) distance(a, b *fol.Term, stride int64) *fol.Term {
	return p.c.Div(p.c.Sub(p.c.Offset(a), p.c.Offset(b)), p.c.Int(max(stride, 1)))
}

func (p *prover) constant(t *core.Type, n core.Number) *fol.Term {
	switch {
	case isOpaque(t):
		return p.arbitrary("real", t)
	case t.Kind == core.KindBool:
		return p.c.Bool(!n.IsZero())
	case t.Kind == core.KindPointer:
		return p.c.Pointer(p.c.Int(0), p.c.Big(n.BigInt()))
	}
	return p.c.Big(n.BigInt())
}

func (sc scope) areas(sets []*spec.Locations) (areas []*area) {
	for _, set := range sets {
		switch v := set.Var; {
		case v == nil:
			areas = append(areas, sc.area(set))
		case sc.bound[v] != nil: // a parameter is the function's own
		case sc.inMemory(v):
			areas = append(areas, sc.cell(sc.address(v), v.Type))
		default:
			areas = append(areas, &area{slot: sc.slotOf(v, holdsValue), t: v.Type})
		}
	}
	return areas
}

func (sc scope) area(set *spec.Locations) *area {
	var ranged []*core.Var
	for _, r := range set.Ranges {
		ranged = append(ranged, r.Var)
	}
	inner, vars, within := sc.binding(ranged)
	address := inner.term(set.Address)
	end := func(t *spec.Term) *fol.Term {
		if t == nil {
			return nil
		}
		return inner.term(t)
	}
	switch len(vars) {
	case 0:
		return sc.cell(address, set.Type)
	case 1:
		return sc.ranging(address, set.Type, vars[0], end(set.Ranges[0].Low), end(set.Ranges[0].High))
	}
	for i, r := range set.Ranges {
		within = sc.c.And(within, sc.between(end(r.Low), vars[i], end(r.High)))
	}
	return &area{address: address, t: set.Type, vars: vars, within: within}
}
