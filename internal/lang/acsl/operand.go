package acsl

import (
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/spec"
)

// operand is a term while it is being read: a value, a place in some state, or a set of either.
type operand struct {
	t   *Type
	pos core.Pos

	x       *spec.Term   // of a scalar value
	parts   []*spec.Term // of a struct that is a variable of the logic: the values of its leaves
	address *spec.Term   // of a place behind a pointer, or in an array or a struct
	v       *core.Var    // of a place that is a scalar variable
	state   spec.Label   // in which a place is read

	ranges  []spec.Range // it stands for one value or place for each value of their variables
	members []operand    // of a set that lists them
	listed  bool
}

func (o operand) isSet() bool { return o.listed || len(o.ranges) > 0 }

func (o operand) uses(v *core.Var) (found bool) {
	for _, x := range []*spec.Term{o.x, o.address} {
		x.Walk(func(t *spec.Term) { found = found || t.Var == v })
	}
	return found
}

// each returns the members of a listed set, and any other operand alone.
func (o operand) each() (all []operand) {
	if !o.listed {
		return []operand{o}
	}
	for _, member := range o.members {
		all = append(all, member.each()...)
	}
	return all
}

func term(op spec.Op, t *core.Type, at core.Pos, args ...*spec.Term) *spec.Term {
	return &spec.Term{Pos: at, Op: op, Type: t, Args: args}
}

func formula(op spec.Op, args ...*spec.Term) *spec.Term {
	return term(op, core.Bool, args[0].Pos, args...)
}

func constant(t *core.Type, n int64, at core.Pos) *spec.Term {
	return &spec.Term{Pos: at, Op: spec.Const, Type: t, Value: big.NewInt(n)}
}

func bound(v *core.Var) *spec.Term {
	return &spec.Term{Pos: v.Pos, Op: spec.Bound, Type: v.Type, Var: v}
}

// all returns the conjunction of xs.
func all(at core.Pos, xs ...*spec.Term) *spec.Term { return term(spec.And, core.Bool, at, xs...) }

func rvalue(t *Type, x *spec.Term) operand { return operand{t: t, pos: x.Pos, x: x} }

func shifted(pointer, index *spec.Term, stride int64) *spec.Term {
	moved := term(spec.Shift, pointer.Type, pointer.Pos, pointer, index)
	moved.Size = stride
	return moved
}

func offsetBy(pointer *spec.Term, bytes int64) *spec.Term {
	return shifted(pointer, constant(core.Integer, bytes, pointer.Pos), 1)
}

// in says that x reads a state.
func (p *parser) in(state spec.Label, x *spec.Term) *spec.Term {
	if state == "" {
		p.fail(x.Pos, `with several labels, this must say which state it reads; use \at`)
	}
	x.Labels, p.reads = []spec.Label{state}, true
	return x
}

// loaded returns the value of a scalar, or the address of an array. A set stays one.
func (p *parser) loaded(o operand) operand {
	switch {
	case o.listed:
		p.fail(o.pos, "a set in braces cannot stand here")
	case o.t.Kind == Array && o.address != nil:
		return operand{t: p.pointerTo(o.t.Elem), pos: o.pos, x: o.address, ranges: o.ranges}
	case o.t.Kind == Other:
		p.refuse(o.pos, "a value of type '"+o.t.String()+"' in an annotation is")
	case o.t.isAggregate() || o.t.Kind == Void:
		p.fail(o.pos, "expected a number, a pointer or a formula, found a '%s'", o.t)
	case o.v != nil:
		o.x = p.in(o.state, &spec.Term{Pos: o.pos, Op: spec.Variable, Type: o.t.Core, Var: o.v})
	case o.address != nil:
		o.x = p.in(o.state, term(spec.Load, o.t.Core, o.pos, o.address))
	}
	return operand{t: o.t, pos: o.pos, x: o.x, ranges: o.ranges}
}

// scalar returns the one value of o.
func (p *parser) scalar(o operand) operand {
	if o.isSet() {
		p.fail(o.pos, "expected one value, found a set")
	}
	return p.loaded(o)
}

// number returns o as an integer.
func (p *parser) number(o operand) *spec.Term { return p.asNumber(p.scalar(o)) }

func (p *parser) asNumber(o operand) *spec.Term {
	switch {
	case o.t.Kind == Pointer:
		p.fail(o.pos, "expected a number, found a pointer")
	case o.x.Type == core.Bool:
		one, zero := constant(core.Integer, 1, o.pos), constant(core.Integer, 0, o.pos)
		return term(spec.Cond, core.Integer, o.pos, o.x, one, zero)
	}
	return o.x
}

// condition returns o as a formula. A number or a pointer is true unless it is zero.
func (p *parser) condition(o operand) *spec.Term {
	x := p.scalar(o).x
	if x.Type == core.Bool {
		return x
	}
	return formula(spec.Not, formula(spec.Eq, x, constant(x.Type, 0, o.pos)))
}

// pointerValue returns o, which may be a set, as a pointer.
func (p *parser) pointerValue(o operand) operand {
	o = p.loaded(o)
	if isZero(o.x) {
		return operand{t: p.pointerTo(void), pos: o.pos, x: constant(p.pointer, 0, o.pos)}
	}
	if o.t.Kind != Pointer {
		p.fail(o.pos, "expected a pointer, found a '%s'", o.t)
	}
	return o
}

func isZero(x *spec.Term) bool { return x.Op == spec.Const && x.Value.Sign() == 0 }

// values returns the scalars that o consists of.
func (p *parser) values(o operand) (xs []*spec.Term) {
	switch {
	case o.isSet() || !o.t.isAggregate():
		return []*spec.Term{p.scalar(o).x}
	case o.address == nil:
		return o.parts
	}
	for _, leaf := range p.leaves(o.t, o.pos) {
		xs = append(xs, p.in(o.state, term(spec.Load, leaf.Type.Core, o.pos, offsetBy(o.address, leaf.Offset))))
	}
	return xs
}

func (p *parser) addressOf(o operand) operand {
	x := o.address
	if o.v != nil {
		x = &spec.Term{Pos: o.pos, Op: spec.Address, Type: p.pointer, Var: o.v}
	}
	if x == nil {
		p.fail(o.pos, "this is a value, and has no address")
	}
	return operand{t: p.pointerTo(o.t), pos: o.pos, x: x, ranges: o.ranges}
}

func (p *parser) deref(o operand) operand {
	o = p.pointerValue(o)
	return operand{t: o.t.Elem, pos: o.pos, address: o.x, state: p.state, ranges: o.ranges}
}

// moved returns pointer + index. Either may be a set.
func (p *parser) moved(pointer, index operand) operand {
	pointer, index = p.pointerValue(pointer), p.loaded(index)
	pointer.x = shifted(pointer.x, p.asNumber(index), layout(pointer.t.Elem).Size)
	pointer.ranges = slices.Concat(pointer.ranges, index.ranges)
	return pointer
}

// element returns o[index]. An array keeps the state that it was named in, as in \old(s).a[i].
func (p *parser) element(o, index operand) operand {
	if o.t.Kind == Array && o.address == nil {
		p.refuse(o.pos, "indexing an array inside a variable of the logic is")
	}
	if o.t.Kind == Number {
		o, index = index, o
	}
	element := p.deref(p.moved(o, index))
	if o.t.Kind == Array {
		element.state = o.state
	}
	return element
}

// member returns a field of a struct.
func (p *parser) member(o operand, name string, at core.Pos) operand {
	if o.t.Kind != Record || o.listed {
		p.fail(at, "'%s' is not a struct, so it has no member '%s'", o.t, name)
	}
	var names []string
	first := 0 // of the field's leaves
	for _, f := range p.fields(o.t, at) {
		switch {
		case f.Name == name && o.address != nil:
			o.t, o.address = f.Type, offsetBy(o.address, f.Offset)
			o.address.Member = name
			return o
		case f.Name == name && f.Type.isAggregate():
			return operand{t: f.Type, pos: o.pos, parts: o.parts[first : first+len(p.leaves(f.Type, at))]}
		case f.Name == name:
			return rvalue(f.Type, o.parts[first])
		case o.address == nil:
			first += len(p.leaves(f.Type, at))
		}
		names = append(names, f.Name)
	}
	p.fail(at, "'%s' has no member '%s'%s", o.t, name, source.Suggest(name, names))
	return o
}

// converted returns o as a value of type t, as a cast does.
func (p *parser) converted(o operand, t *Type) operand {
	switch {
	case t.isAggregate() && same(t, o.t):
		return o
	case t.Kind == Pointer:
		if o = p.loaded(o); o.t.Kind != Pointer && !isZero(o.x) {
			p.refuse(o.pos, "a cast of a number to a pointer in an annotation is")
		}
		o = p.pointerValue(o)
		p.pun(o, operand{t: t})
		o.t = t
		return o
	case t.Core == core.Bool:
		return rvalue(t, p.condition(o))
	case t.Kind != Number || p.scalar(o).t.Kind == Pointer:
		p.refuse(o.pos, "a cast of '"+o.t.String()+"' to '"+t.String()+"' in an annotation is")
	}
	x := p.number(o)
	if includes(t.Core, x.Type) || x.Op == spec.Const && holds(t.Core, x.Value) {
		return rvalue(t, x)
	}
	return rvalue(t, term(spec.Convert, t.Core, o.pos, x))
}

// pun records that two pointers to different types may be one. A proof otherwise takes them to be apart, as C does.
func (p *parser) pun(a, b operand) {
	isNull := func(o operand) bool { return o.x != nil && isZero(o.x) }
	if same(a.t, b.t) || isNull(a) || isNull(b) {
		return
	}
	pointee := func(o operand) *core.Type {
		if o.t.Elem.Kind == Void {
			return core.Void
		}
		return layout(o.t.Elem)
	}
	p.Spec.Puns = append(p.Spec.Puns, [2]*core.Type{pointee(a), pointee(b)})
}

// fromHost returns what a name of the program means.
func (p *parser) fromHost(v Value, at core.Pos) operand {
	if v.Place == nil {
		return rvalue(v.Type, p.hostValue(v.X, at))
	}
	o := operand{t: v.Type, pos: at, state: p.state}
	if named, ok := v.Place.(*core.Idn); ok && !v.Type.isAggregate() {
		o.v = named.Var
		return o
	}
	o.address = p.hostAddress(v.Place, at)
	// In a contract, a struct that is passed by value is what the caller gave, whatever the body does to its copy.
	if p.function != nil && o.address.Op == spec.Variable && p.function.isCopy(o.address.Var) {
		o.state = spec.Pre
	}
	return o
}

func (p *parser) hostAddress(place core.Place, at core.Pos) *spec.Term {
	switch place := place.(type) {
	case *core.Idn:
		return &spec.Term{Pos: at, Op: spec.Address, Type: p.pointer, Var: place.Var}
	case *core.Deref:
		return p.hostValue(place.Pointer, at)
	case *core.Field:
		return offsetBy(p.hostAddress(place.Struct, at), place.Member.Offset)
	}
	p.refuse(at, "this name in an annotation is")
	return nil
}

func (p *parser) hostValue(x core.Expr, at core.Pos) *spec.Term {
	switch x := x.(type) {
	case *core.Const:
		if x.Type.Kind != core.KindFloat {
			return &spec.Term{Pos: at, Op: spec.Const, Type: x.Type, Value: x.Value.BigInt()}
		}
	case *core.Load:
		if named, ok := x.Place.(*core.Idn); ok {
			return p.in(p.state, &spec.Term{Pos: at, Op: spec.Variable, Type: named.Var.Type, Var: named.Var})
		}
		return p.in(p.state, term(spec.Load, core.TypeOf(x), at, p.hostAddress(x.Place, at)))
	case *core.AddrOf:
		return p.hostAddress(x.Place, at)
	}
	p.refuse(at, "this name in an annotation is")
	return nil
}

// locations returns the places that o stands for.
func (p *parser) locations(o operand) (all []*spec.Locations) {
	for _, o := range o.each() {
		switch {
		case o.v != nil:
			all = append(all, &spec.Locations{Var: o.v, Type: o.v.Type})
		case o.address != nil:
			all = append(all, &spec.Locations{Address: o.address, Type: layout(o.t), Ranges: o.ranges})
		default:
			p.fail(o.pos, "expected a variable or a place in memory, found a value")
		}
	}
	return all
}

// pointees returns the places that the pointers of o point to.
func (p *parser) pointees(o operand) (all []*spec.Locations) {
	for _, o := range o.each() {
		all = append(all, p.locations(p.deref(o))...)
	}
	return all
}
