package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// designator is ".member", or "[first]" or "[first ... last]" if member is empty.
type designator struct {
	member      string
	first, last int64
	pos         core.Pos
}

// initialiser = braced-list | assignment
func (p *parser) initialiser() operand {
	if p.is("{") {
		return p.bracedList()
	}
	return p.assignment()
}

// braced-list = "{" (designator* "="? initialiser ",")* "}"
func (p *parser) bracedList() operand {
	p.descend()
	defer p.ascend()
	list := operand{t: p.untyped, pos: p.pos(), isList: true}
	p.expect("{")
	p.list("}", func() {
		designators := p.designators()
		start, count := p.at, int64(1)
		if n := len(designators); n > 0 {
			count += designators[n-1].last - designators[n-1].first
		}
		for i := range count { // a range needs a value of its own for each element
			p.at = start
			item := p.initialiser()
			if item.designators = slices.Clone(designators); i > 0 {
				item.designators[len(designators)-1].first += i
			}
			list.list = append(list.list, item)
		}
	})
	return list
}

func (p *parser) designators() (all []designator) {
	for {
		d := designator{pos: p.pos()}
		switch {
		case p.accept("."):
			d.member = p.identifier().Text
		case p.is("[") && (!p.cxx || p.token(p.after(p.at)).Is("=")):
			p.enclosed("[", "]", func() {
				d.first = p.constantInt()
				if d.last = d.first; p.accept("...") {
					d.last = p.constantInt()
				}
			})
			if d.first < 0 || d.last < d.first || d.last-d.first > 1<<20 {
				p.fail(d.pos, "the designator is out of range")
			}
		default:
			if all != nil {
				p.expect("=")
			}
			return all
		}
		all = append(all, d)
	}
}

// initialise copy-initialises the object at to from o.
func (p *parser) initialise(t *ctype, to target, o operand) core.Expr {
	at := o.pos
	switch {
	case !t.isObject():
		return &core.Assign{Pos: at, Place: to(), Value: p.implicitly(o, t)}
	case o.build != nil && alike(o.t, t):
		return o.build(to)
	case o.isList:
		return p.fromList(t, to, o)
	case t.kind == kindArray:
		return p.fromArray(t, to, o)
	case o.t.atomic && o.hasAddress() && alike(o.t, t):
		return p.initialise(t, to, p.snapshot(o))
	case !p.cxx && alike(o.t, t):
		return p.copyBytes(t, p.addressOf(to()), p.addressOf(p.placeOf(o)), at)
	case !p.cost(o, t, true).viable():
		p.inconvertible(o, t)
	}
	if f, _ := p.conversionTo(o, t, false); f != nil && p.distance(o.t, t) < 0 {
		return p.initialise(t, to, p.invoke(f, &o, nil, core.LeftToRight, at))
	}
	if p.distance(o.t, t) < 0 {
		if f := p.convertingConstructor(t, o); f != nil {
			return p.runConstructor(f, to, []operand{o}, core.LeftToRight, at)
		}
	}
	return p.construct(t, to, []operand{o}, at)
}

func (p *parser) zero(t *ctype, to target, at core.Pos) core.Expr {
	if t.kind == kindRecord && t.rec.isEmpty() {
		return nil
	}
	if v := core.RootOf(to()); v != nil && v == p.zeroed { // static storage starts so, and a list's outermost Fill is enough
		return nil
	}
	return effect(&core.Fill{Pos: at, To: p.addressOf(to()), Byte: constant(core.Uint8, 0, at), Size: p.bytesOf(t, at)})
}

// fromArray initialises an array from a string, or from another that a class or a lambda copies.
func (p *parser) fromArray(t *ctype, to target, o operand) core.Expr {
	at := o.pos
	switch {
	case isStringLiteral(o) && t.elem.kind == kindInt && t.elem.core.Size == o.t.elem.core.Size:
		if o.t.length-1 > t.length {
			p.fail(at, "the string is too long for '%s'", t)
		}
		copied := p.copyBytes(arrayOf(t.elem, min(t.length, o.t.length)), p.addressOf(to()), p.addressOf(o.place), at)
		if t.length > o.t.length {
			return then(p.zero(t, to, at), copied)
		}
		return copied
	case o.t.kind != kindArray || !alike(t, o.t) || !p.cxx:
		p.fail(at, "an array of type '%s' needs a braced list", t)
	}
	found, from := p.pin(o)
	return then(found, p.eachElement(t, at, false, func(i func() core.Expr) core.Expr {
		source := operand{t: o.t.elem, pos: at, place: element(from, i, at)(), expiring: o.expiring}
		return p.initialise(t.elem, element(to, i, at), source)
	}))
}

func element(array target, i func() core.Expr, at core.Pos) target {
	return func() core.Place { return &core.Index{Pos: at, Array: array(), Index: i()} }
}

func member(object target, f *field, at core.Pos) target {
	return func() core.Place { return &core.Field{Pos: at, Struct: object(), Member: f.member} }
}

// eachElement returns a loop over the indices of an array.
func (p *parser) eachElement(t *ctype, at core.Pos, backward bool, body func(i func() core.Expr) core.Expr) core.Expr {
	return p.repeat(0, func() core.Expr { return p.countOf(t, at) }, at, backward, body)
}

func (p *parser) repeat(from int64, count func() core.Expr, at core.Pos, backward bool, body func(i func() core.Expr) core.Expr) core.Expr {
	counter, t := p.hidden(p.ptrdiff, at), p.ptrdiff.core
	index := func() core.Expr { return load(counter, at) }
	if backward {
		index = func() core.Expr {
			last := &core.Binary{Pos: at, Op: core.Sub, X: count(), Y: constant(t, 1, at)}
			return &core.Binary{Pos: at, Op: core.Sub, X: last, Y: load(counter, at)}
		}
	}
	loop := &core.Loop{
		Pos: at, Cond: p.compare(core.Lt, load(counter, at), count(), core.LeftToRight, at),
		Body: p.fullEffect(func() core.Expr { return body(index) }),
		Step: &core.Update{Pos: at, Place: variable(counter, at)(), Op: core.Add, Value: constant(t, 1, at), As: t},
	}
	return &core.Do{Pos: at, Vars: []*core.Var{counter}, Body: seq(at, assign(counter, constant(t, from, at), at), loop)}
}

// fromList initialises an array or a class from a braced list.
func (p *parser) fromList(t *ctype, to target, list operand) core.Expr {
	at, items := list.pos, list.list
	p.requireComplete(t, at)
	single := len(items) == 1 && items[0].designators == nil && !items[0].isList
	switch {
	case single && t.kind == kindArray && t.elem.kind == kindInt && isStringLiteral(items[0]):
		return p.fromArray(t, to, items[0])
	case single && t.kind == kindRecord && p.distance(items[0].t, t) >= 0 && p.listConstructor(t, list) == nil:
		return p.initialise(t, to, items[0])
	case listElement(t) != nil:
		return p.makeList(t, to, list)
	case t.kind == kindRecord && !t.rec.aggregate:
		if f := p.listConstructor(t, list); f != nil && len(items) > 0 {
			return p.runConstructor(f, to, []operand{list}, core.LeftToRight, at)
		}
		return p.constructFrom(t, to, items, core.LeftToRight, at)
	}
	f := &filler{parser: p, items: items}
	var first core.Expr
	if !p.cxx {
		first = p.evaluateItems(items)
	}
	f.effects = append(f.effects, first, p.zero(t, to, at))
	f.aggregate(t, to, true, at)
	return then(f.effects...)
}

// evaluateItems puts the values of a list in temporaries where their order, which C leaves open, may matter.
func (p *parser) evaluateItems(items []operand) core.Expr {
	var varying []*operand
	var gather func(items []operand)
	writes := false
	gather = func(items []operand) {
		for i := range items {
			item := &items[i]
			if gather(item.list); !item.t.isScalar() {
				continue
			}
			if item.place != nil {
				varying, writes = append(varying, item), writes || mayWrite(item.place)
			} else if !isConstantInitialiser(item.value) || mayWrite(item.value) {
				varying, writes = append(varying, item), writes || mayWrite(item.value)
			}
		}
	}
	if gather(items); !writes || len(varying) < 2 {
		return nil
	}
	var stores []core.Expr
	for _, item := range varying {
		o := p.rvalue(*item)
		held := p.temporary(o.t, o.pos)
		stores = append(stores, assign(held, o.value, o.pos))
		*item = operand{t: o.t, pos: o.pos, value: load(held, o.pos), designators: item.designators}
	}
	return inAnyOrder(stores, true)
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

func (p *parser) listConstructor(t *ctype, list operand) *function {
	for _, f := range p.memberFunctions(t, constructorName) {
		if f.template == nil && len(f.t.params) > 0 && listElement(f.t.params[0].t.referent()) != nil && p.listCost(list, f.t.params[0].t.referent()).viable() {
			return f
		}
	}
	return nil
}

// listOf returns std::initializer_list<elem>.
func (p *parser) listOf(elem *ctype, at core.Pos) *ctype {
	std := p.global.names["std"]
	if std == nil || std.kind != symNamespace || std.scope.names["initializer_list"] == nil {
		p.fail(at, "a braced list has no type unless <initializer_list> is included")
	}
	return p.specialise(std.scope.names["initializer_list"].template, []argument{{t: elem}}, at).t
}

// makeList makes a std::initializer_list, over an array that lives as long as it does.
func (p *parser) makeList(t *ctype, to target, list operand) core.Expr {
	at, array := list.pos, arrayOf(listElement(t), int64(len(list.list)))
	var items target
	var made core.Expr
	if p.fn.full.outlasts(to()) {
		items = variable(p.fn.full.lasting(array), at)
		made = p.fromList(array, items, list)
	} else {
		items = variable(p.temporary(array, at), at)
		made = then(p.fromList(array, items, list), p.destroyLater(array, items, at))
	}
	return then(made,
		&core.Assign{Pos: at, Place: member(to, t.rec.fields[0], at)(), Value: p.addressOf(items())},
		&core.Assign{Pos: at, Place: member(to, t.rec.fields[1], at)(), Value: constant(p.size.core, array.length, at)})
}
