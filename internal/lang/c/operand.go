package c

import "github.com/tenet/tenet/core"

// operand is a checked expression. A core node may stand in one place only, so an operand is used once.
type operand struct {
	t   *ctype
	pos core.Pos

	value    core.Expr              // of a scalar or void prvalue
	place    core.Place             // of an lvalue or an xvalue
	expiring bool                   // an xvalue
	build    func(target) core.Expr // of a class prvalue: makes it in the given place
	relocate func() core.Place      // the lvalue that a C++ assignment also is; it uses up value

	bits     *field       // place is the unit that holds this bit-field
	bound    *core.Binary // the test of its index, in a row of variable length
	known    *core.Number // the value of a constant variable
	declared *ctype       // of the variable or member that it names
	text     *string      // of a narrow string literal
	measured *ctype       // of sizeof, or of a multiple of one
	throws   bool         // so it can stand for a value of any type
	local    bool         // it names an automatic variable, which a return may move from

	overloads   *overloads
	list        []operand // of a braced list
	isList      bool
	isArgument  bool         // T({a, b}) is not T{a, b}
	designators []designator // before an item of a list
	span        core.Expr    // in an annotation, how many values from this one on a range covers
}

// overloads are the functions that a name may mean, and the object that they would be called on.
type overloads struct {
	name   string
	funcs  []*function
	args   []argument
	object *operand
	bare   bool // unqualified, so the arguments' namespaces count too
}

// target makes a fresh node for a place whose evaluation has no effect.
type target func() core.Place

func (o operand) isLvalue() bool   { return o.place != nil && !o.expiring || o.relocate != nil }
func (o operand) hasAddress() bool { return o.place != nil || o.relocate != nil }

func prvalue(t *ctype, x core.Expr, at core.Pos) operand { return operand{t: t, value: x, pos: at} }
func lvalue(t *ctype, x core.Place, at core.Pos) operand { return operand{t: t, place: x, pos: at} }

func (o operand) moved() operand {
	o.expiring = o.place != nil
	return o
}

func constant(t *core.Type, n int64, at core.Pos) core.Expr {
	if t.Kind == core.KindFloat {
		return &core.Const{Pos: at, Type: t, Value: core.Float(float64(n))}
	}
	return &core.Const{Pos: at, Type: t, Value: core.Int(n)}
}

func (p *parser) number(t *ctype, n int64, at core.Pos) operand {
	return prvalue(t, constant(t.core, n, at), at)
}

func variable(v *core.Var, at core.Pos) target {
	return func() core.Place { return &core.Idn{Pos: at, Var: v} }
}

func load(v *core.Var, at core.Pos) core.Expr { return &core.Load{Pos: at, Place: variable(v, at)()} }

func assign(v *core.Var, x core.Expr, at core.Pos) *core.Assign {
	return &core.Assign{Pos: at, Place: variable(v, at)(), Value: x}
}

// pointee is the target that a pointer variable, which must not change meanwhile, points to.
func (p *parser) pointee(pointer *core.Var, t *ctype, at core.Pos) target {
	return func() core.Place { return &core.Deref{Pos: at, Pointer: load(pointer, at), Type: p.layout(t)} }
}

// layout is coreType, but a type with no layout yet is a byte, which is enough to take its address.
func (p *parser) layout(t *ctype) *core.Type {
	if t.kind == kindVoid || t.kind == kindFunc || t.isVariableLength() || t.innermost().kind == kindRecord && !p.isComplete(t.innermost()) {
		return core.Uint8
	}
	return p.coreType(t)
}

func (p *parser) addressOf(place core.Place) core.Expr {
	if deref, ok := place.(*core.Deref); ok {
		return deref.Pointer
	}
	return &core.AddrOf{Pos: place.At(), Place: place, Type: p.program.Pointer}
}

// deref returns the lvalue of type t that a pointer points to.
func (p *parser) deref(pointer core.Expr, t *ctype, at core.Pos) operand {
	if t.kind == kindFunc {
		return prvalue(t, pointer, at)
	}
	if addr, ok := pointer.(*core.AddrOf); ok && core.TypeOf(addr.Place) == p.layout(t) {
		if _, indexed := addr.Place.(*core.Index); !indexed {
			return lvalue(t, addr.Place, at)
		}
	}
	return lvalue(t, &core.Deref{Pos: at, Pointer: pointer, Type: p.layout(t)}, at)
}

// placeOf returns where o is, giving a prvalue a temporary.
func (p *parser) placeOf(o operand) core.Place {
	switch {
	case o.relocate != nil:
		return o.relocate()
	case o.place != nil:
		return o.place
	}
	t := o.t.plain()
	v := p.temporary(t, o.pos)
	made := then(p.initialise(t, variable(v, o.pos), o), p.destroyLater(t, variable(v, o.pos), o.pos))
	place := &core.Deref{Pos: o.pos, Pointer: then(made, p.addressOf(variable(v, o.pos)())), Type: v.Type}
	if p.fn.full != nil {
		p.fn.full.held[place] = temporary{v, t}
	}
	return place
}

// pin evaluates o's address once. It returns that evaluation, and the target for afterwards.
func (p *parser) pin(o operand) (core.Expr, target) {
	place := p.placeOf(o)
	if idn, ok := place.(*core.Idn); ok {
		return nil, variable(idn.Var, o.pos)
	}
	pointer, t := p.temporary(p.address, o.pos), core.TypeOf(place)
	return assign(pointer, p.addressOf(place), o.pos), func() core.Place { return &core.Deref{Pos: o.pos, Pointer: load(pointer, o.pos), Type: t} }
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

// inAnyOrder evaluates effects in every order. If whole is set none interleaves with another, and otherwise they are unsequenced.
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

// discard returns what evaluating o for its effects alone comes to, or nil.
func (p *parser) discard(o operand) core.Expr {
	switch {
	case o.value != nil:
		return o.value
	case o.t.kind == kindUntyped:
		return nil
	case !p.cxx && o.t.isScalar(): // C reads the value
		if _, named := o.place.(*core.Idn); !named {
			return p.rvalue(o).value
		}
	}
	return effectsOf(p.placeOf(o))
}

// rvalue reads a scalar, and makes a pointer of an array or a function. It leaves a class as it is.
func (p *parser) rvalue(o operand) operand {
	r := operand{t: p.decayed(o.t), pos: o.pos, value: o.value, text: o.text, measured: o.measured, span: o.span}
	switch {
	case o.overloads != nil:
		return p.functionAddress(o, nil)
	case o.isList:
		p.fail(o.pos, "a braced list cannot stand here")
	case o.t.kind == kindRecord:
		return o
	case o.value != nil:
	case o.t.kind == kindArray:
		r.value = p.addressOf(p.placeOf(o))
	case o.t.kind == kindVoid:
		r.value = void(effectsOf(o.place), o.pos)
	case o.known != nil:
		r.value = &core.Const{Pos: o.pos, Type: o.t.core, Value: *o.known}
	case o.bits != nil:
		return p.extractBits(&core.Load{Pos: o.pos, Place: o.place}, o.bits, o.pos)
	case o.t.atomic && p.clause == nil:
		r.value = p.atomically(r.t, &core.Load{Pos: o.pos, Place: p.pinned(&r, o)}, r.value)
	default:
		r.value = &core.Load{Pos: o.pos, Place: o.place}
	}
	return r
}

// scalar is rvalue, and converts a class that has one conversion.
func (p *parser) scalar(o operand) operand {
	if o = p.rvalue(o); o.t.kind == kindRecord {
		if f := p.soleConversion(o); f != nil {
			return p.rvalue(p.invoke(f, &o, nil, core.LeftToRight, o.pos))
		}
	}
	if !o.t.isScalar() {
		p.fail(o.pos, "expected a number or a pointer, found a value of type '%s'", o.t)
	}
	return o
}

func (p *parser) requireInteger(o operand) {
	if !o.t.isInteger() {
		p.fail(o.pos, "expected an integer, found a value of type '%s'", o.t)
	}
}

func (p *parser) integerValue(o operand) core.Expr {
	o = p.scalar(o)
	p.requireInteger(o)
	return p.cast(o, p.promoted(o.t))
}

// cast converts a scalar to a scalar type, asking no questions.
func (p *parser) cast(o operand, t *ctype) core.Expr { return converted(p.scalar(o).value, t.core) }

func converted(x core.Expr, t *core.Type) core.Expr {
	if core.TypeOf(x) == t {
		return x
	}
	if inner, ok := x.(*core.Convert); ok && t == core.Bool && core.TypeOf(inner.X) == core.Bool {
		return inner.X
	}
	return folded(&core.Convert{Pos: x.At(), Type: t, X: x})
}

// condition converts o to a Boolean, as an if does.
func (p *parser) condition(o operand) core.Expr {
	if o.t.kind == kindRecord && p.cxx {
		for _, f := range p.memberFunctions(o.t, conversionName) {
			if f.t.elem.kind == kindBool {
				return p.invoke(f, &o, nil, core.LeftToRight, o.pos).value
			}
		}
	}
	return p.cast(o, p.boolean)
}
