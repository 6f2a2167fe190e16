package c

import "github.com/tenet/tenet/core"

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

// distance returns how many steps of inheritance lead from one class to another, or -1.
func (p *parser) distance(from, to *ctype) int {
	switch {
	case alike(from, to):
		return 0
	case from.kind != kindRecord || to.kind != kindRecord || !p.isComplete(from):
		return -1
	}
	path := from.rec.pathTo(to.rec)
	if path == nil || !path[len(path)-1].base {
		return -1
	}
	return len(path)
}

// cost ranks the conversion of o to a parameter of type t. Only if user is set may it call a constructor or a conversion function.
func (p *parser) cost(o operand, t *ctype, user bool) cost {
	switch {
	case t.isReference():
		return p.bindingCost(o, t, user)
	case o.isList:
		return p.listCost(o, t)
	case o.overloads != nil && t.kind != kindRecord:
		if p.functionFor(o, t) != nil {
			return exact
		} else if t.kind == kindBool {
			return conversion
		}
		return impossible
	case t.kind != kindRecord && o.t.kind != kindRecord:
		return p.scalarCost(o, t)
	}
	if steps := p.distance(o.t, t); steps >= 0 {
		return min(cost(steps), 1)*conversion + cost(steps)
	}
	if user && p.cxx {
		if _, c := p.conversionTo(o, t, false); c.viable() {
			return userMade + c
		}
		if t.kind == kindRecord && p.convertingConstructor(t, o) != nil {
			return userMade
		}
	}
	return impossible
}

func (p *parser) scalarCost(o operand, t *ctype) cost {
	switch from := p.decayed(o.t); {
	case !from.isScalar() || !t.isScalar():
		return impossible
	case alike(from, t):
		return exact
	case !p.cxx:
		if from.kind == kindFloat && t.isAddress() || from.isAddress() && t.kind == kindFloat {
			return impossible
		}
		return conversion
	case t.isAddress():
		return p.pointerCost(o, from, t)
	case t.kind == kindBool && from.isAddress() && from.kind != kindNull:
		return conversion + 50
	case !from.isArithmetic() || !t.isArithmetic() || t.kind == kindEnum:
		return impossible
	case from.kind == kindFloat && from.rank == 1 && alike(t, p.double), from.kind != kindFloat && alike(p.promoted(from), t):
		return promotion
	}
	return conversion
}

func (p *parser) pointerCost(o operand, from, t *ctype) cost {
	switch {
	case p.isNull(o):
		return conversion
	case from.kind != t.kind || t.kind == kindMember && !p.startsWith(t.rec, from.rec):
		return impossible
	case from.elem.isConst() && !t.elem.isConst():
		if isStringLiteral(o) && alike(from.elem, t.elem) { // g++ allows it, with a warning
			return conversion + 60
		}
		return impossible
	case alike(from.elem, t.elem) || from.elem.kind == kindPointer && t.elem.kind == kindPointer && p.pointerCost(operand{t: from.elem}, from.elem, t.elem) < promotion:
		return exact + 1
	case t.elem.kind == kindVoid:
		return conversion + 40
	case p.distance(from.elem, t.elem) > 0:
		return conversion + cost(p.distance(from.elem, t.elem))
	}
	return impossible
}

func (p *parser) bindingCost(o operand, t *ctype, user bool) cost {
	to, takesTemporary := t.elem, t.kind == kindMoveRef || t.elem.isConst()
	if to.kind == kindFunc {
		return p.cost(o, p.pointerTo(to), false)
	}
	// An rvalue prefers &&, and anything prefers to gain no const.
	var tie cost
	if !o.isLvalue() && t.kind == kindRef {
		tie = 2
	}
	if steps := p.distance(o.t, to); steps >= 0 && o.overloads == nil && !o.isList {
		if o.t.isConst() && !to.isConst() || o.isLvalue() && t.kind == kindMoveRef || !o.isLvalue() && !takesTemporary {
			return impossible
		}
		if to.isConst() && !o.t.isConst() {
			tie++
		}
		return min(cost(steps), 1)*conversion + 4*cost(steps) + tie
	}
	if f, c := p.conversionTo(o, t, false); user && f != nil && f.t.elem.isReference() {
		return userMade + c
	}
	if !takesTemporary {
		return impossible
	}
	if t.kind == kindRef {
		tie = 2
	}
	return p.cost(o, to.plain(), user) + tie
}

func (p *parser) listCost(list operand, t *ctype) cost {
	worst := func(elem *ctype) (c cost) {
		for _, item := range list.list {
			c = max(c, p.cost(item, elem, true))
		}
		return c
	}
	switch {
	case t.kind == kindArray:
		return worst(t.elem)
	case listElement(t) != nil:
		return worst(listElement(t))
	case t.kind != kindRecord && len(list.list) <= 1:
		return worst(t) + 1
	case t.kind != kindRecord || !p.isComplete(t):
		return impossible
	case t.rec.aggregate && !p.mayFill(t, list.list):
		return impossible
	case t.rec.aggregate || p.listConstructor(t, list) != nil:
		return userMade
	}
	if f, _ := p.resolve(p.memberFunctions(t, constructorName), nil, nil, list.list, true); f != nil {
		return userMade
	}
	return impossible
}

// listElement returns T if t is std::initializer_list<T>, or nil.
func listElement(t *ctype) *ctype {
	if t.kind == kindRecord && t.rec.name == "initializer_list" && len(t.rec.args) == 1 {
		return t.rec.args[0].t
	}
	return nil
}

// conversionTo returns o's best conversion function toward t.
func (p *parser) conversionTo(o operand, t *ctype, explicit bool) (best *function, least cost) {
	least = impossible
	for _, f := range p.memberFunctions(o.t, conversionName) {
		if f.template != nil {
			f = p.deduceConversion(f, t)
		}
		if f == nil || f.explicit && !explicit || o.t.constant && !f.t.constThis {
			continue
		}
		if c := p.cost(p.standIn(f.t.elem, o.pos), t, false); c < least {
			best, least = f, c
		}
	}
	if o.t.kind == kindRecord && o.t.rec.closure && t.kind == kindPointer && best == nil {
		if best = p.closureToPointer(o.t.rec); best != nil && alike(best.t.elem, t) {
			return best, exact
		}
		return nil, impossible
	}
	return best, least
}

// standIn is an operand such as a function of that result type gives, for ranking only.
func (p *parser) standIn(t *ctype, at core.Pos) operand {
	o := operand{t: t.referent(), pos: at, expiring: t.kind == kindMoveRef}
	if t.isReference() {
		o.place = &core.Deref{Pos: at}
	}
	return o
}

// soleConversion returns the function by which a class stands for a scalar, or nil.
func (p *parser) soleConversion(o operand) *function {
	for _, f := range p.memberFunctions(o.t, conversionName) {
		if !f.explicit && f.template == nil && f.t.elem.referent().isScalar() {
			return f
		}
	}
	return nil
}

func (p *parser) convertingConstructor(t *ctype, o operand) *function {
	var implicit []*function
	for _, f := range p.memberFunctions(t, constructorName) {
		if !f.explicit {
			implicit = append(implicit, f)
		}
	}
	f, _ := p.resolve(implicit, nil, nil, []operand{o}, false)
	return f
}

func (p *parser) inconvertible(o operand, t *ctype) {
	p.fail(o.pos, "a value of type '%s' cannot be converted to '%s'", o.t, t)
}

// implicitly converts o to a scalar type, or binds a reference to it.
func (p *parser) implicitly(o operand, t *ctype) core.Expr {
	switch {
	case t.isReference():
		return p.bind(o, t, p.placeOf)
	case o.isList:
		return p.scalarFrom(t, o.list, o.pos)
	case !p.cost(o, t, true).viable():
		p.inconvertible(o, t)
	}
	return p.explicitly(o, t, o.pos).value
}

// scalarFrom initialises a scalar directly from no value, which is zero, or from one.
func (p *parser) scalarFrom(t *ctype, args []operand, at core.Pos) core.Expr {
	switch {
	case len(args) > 1:
		p.fail(args[1].pos, "a value of type '%s' takes one initialiser", t)
	case len(args) == 0:
		return constant(p.coreType(t), 0, at)
	case t.kind == kindBool && args[0].t.kind == kindRecord:
		return p.condition(args[0])
	case t.kind == kindEnum && args[0].t.isInteger():
		return p.cast(args[0], t)
	}
	return p.implicitly(args[0], t)
}

// bind returns the pointer that stands for a reference of type t to o. hold gives a prvalue its place.
func (p *parser) bind(o operand, t *ctype, hold func(operand) core.Place) core.Expr {
	to := t.elem
	switch {
	case o.isList && len(o.list) == 1 && p.distance(o.list[0].t, to) >= 0:
		return p.bind(o.list[0], t, hold)
	case !p.bindingCost(o, t, true).viable():
		p.fail(o.pos, "a reference of type '%s' cannot be bound to this value of type '%s'", t, o.t)
	case to.kind == kindFunc:
		return p.implicitly(o, p.pointerTo(to))
	case o.overloads == nil && !o.isList && o.bits == nil && p.distance(o.t, to) >= 0:
		return p.addressOf(asBase(hold(o), o.t, to))
	}
	if f, _ := p.conversionTo(o, t, false); f != nil && f.t.elem.isReference() {
		return p.bind(p.invoke(f, &o, nil, core.LeftToRight, o.pos), t, hold)
	}
	if to = to.plain(); to.isScalar() {
		return p.addressOf(hold(prvalue(to, p.implicitly(o, to), o.pos)))
	}
	return p.addressOf(hold(operand{t: to, pos: o.pos, build: func(place target) core.Expr { return p.initialise(to, place, o) }}))
}

// asBase returns the part of an object of one class that is another, or the place itself.
func asBase(place core.Place, from, to *ctype) core.Place {
	if from.kind == kindRecord && to.kind == kindRecord {
		for _, base := range from.rec.pathTo(to.rec) {
			place = &core.Field{Pos: place.At(), Struct: place, Member: base.member}
		}
	}
	return place
}

// rebased moves a pointer to a class to its base, or, if down is set, also from a base to the class. Null stays null.
func (p *parser) rebased(o operand, to *ctype, down bool) core.Expr {
	from, sign := o.t.elem, int64(1)
	if !p.cxx || from.kind != kindRecord || to.kind != kindRecord {
		return o.value
	}
	if down && p.distance(to, from) > 0 {
		from, to, sign = to, from, -1
	}
	var bytes int64
	if p.distance(from, to) > 0 {
		for _, base := range from.rec.pathTo(to.rec) {
			bytes += base.member.Offset
		}
	}
	if bytes == 0 {
		return o.value
	}
	at, held := o.pos, p.temporary(p.address, o.pos)
	moved := &core.Offset{Pos: at, Pointer: load(held, at), Index: constant(core.Int64, sign*bytes, at), Stride: 1}
	return &core.Cond{Pos: at, If: converted(assign(held, o.value, at), core.Bool), Then: moved, Else: load(held, at)}
}

// explicitly casts o to t.
func (p *parser) explicitly(o operand, t *ctype, at core.Pos) operand {
	switch {
	case t.kind == kindVoid:
		return prvalue(t, void(p.discard(o), at), at)
	case t.isReference():
		return p.castToReference(o, t, at)
	case t.kind == kindRecord && !p.cxx && alike(o.t, t):
		return o
	case t.kind == kindRecord && p.cxx:
		return p.made(t, []operand{o}, at)
	case !t.isScalar():
		p.inconvertible(o, t)
	case o.overloads != nil:
		o = p.functionAddress(o, t)
	case o.t.kind == kindRecord:
		f, _ := p.conversionTo(o, t, true)
		if f == nil {
			p.inconvertible(o, t)
		}
		o = p.invoke(f, &o, nil, core.LeftToRight, at)
	}
	if o = p.scalar(o); o.t.kind == kindPointer && t.kind == kindPointer {
		o.value = p.rebased(o, t.elem, true)
	} else if o.t.kind == kindFloat && t.isAddress() || o.t.isAddress() && t.kind == kindFloat {
		p.inconvertible(o, t)
	}
	if t.bits < p.size.bits {
		o.measured = nil
	}
	if t.name == "memory_order" && o.t.scope != t.scope && p.cxx {
		p.noteWeakOrder(at, "a memory order that is made of a number")
	}
	return operand{t: t.plain(), pos: at, value: p.cast(o, t), measured: o.measured}
}

func (p *parser) castToReference(o operand, t *ctype, at core.Pos) operand {
	var pointer core.Expr
	if o.hasAddress() && o.bits == nil && (p.distance(o.t, t.elem) >= 0 || !p.bindingCost(o, t, true).viable()) {
		pointer = p.rebased(prvalue(p.pointerTo(o.t), p.addressOf(p.placeOf(o)), at), t.elem, true)
	} else {
		pointer = p.bind(o, t, p.placeOf)
	}
	result := p.deref(pointer, t.elem, at)
	result.expiring = t.kind == kindMoveRef && t.elem.kind != kindFunc
	return result
}
