package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// An expression is lowered as far as can be done without knowing its use. What is left is an operand: a value,
// a place, or a recipe for making a class in a place that is not known yet.

// operand is a checked expression. A core node may stand in one place only, so an operand is used once.
type operand struct {
	t   *types.Type
	pos core.Pos

	value    core.Expr              // of a scalar or void prvalue
	place    core.Place             // of an lvalue or an xvalue
	expiring bool                   // an xvalue
	build    func(target) core.Expr // of a class prvalue: makes it in the given place
	relocate func() core.Place      // the lvalue that a C++ assignment also is; it uses up value

	bits     *types.Field // place is the unit that holds this bit-field
	bound    *core.Binary // the test of its index, in a row of variable length
	known    *core.Number // the value of a constant variable
	declared *types.Type  // of the variable or member that it names
	text     *string      // of a narrow string literal
	measured *types.Type  // of sizeof, or of a multiple of one
	thread   core.Expr    // of which it is the number
	throws   bool         // so it can stand for a value of any type
	local    bool         // it names an automatic variable, which a return may move from

	overloads   *overloads
	list        []operand // of a braced list
	isList      bool
	isArgument  bool         // T({a, b}) is not T{a, b}
	designators []designator // before an item of a list
}

// overloads are the functions that a name may mean, and the object that they would be called on.
type overloads struct {
	name   string
	funcs  []*types.Function
	args   []types.Argument
	object *operand
	bare   bool // unqualified, so the arguments' namespaces count too
}

func (o operand) isLvalue() bool { return o.place != nil && !o.expiring || o.relocate != nil }

func (o operand) hasAddress() bool { return o.place != nil || o.relocate != nil }

func prvalue(t *types.Type, x core.Expr, at core.Pos) operand {
	return operand{t: t, value: x, pos: at}
}

func lvalue(t *types.Type, x core.Place, at core.Pos) operand {
	return operand{t: t, place: x, pos: at}
}

func (o operand) moved() operand {
	o.expiring = o.place != nil
	return o
}

func (l *lowerer) number(t *types.Type, n int64, at core.Pos) operand {
	return prvalue(t, constant(t.Core, n, at), at)
}

// pointee is the target that a pointer variable, which must not change meanwhile, points to.
func (l *lowerer) pointee(pointer *core.Var, t *types.Type, at core.Pos) target {
	return func() core.Place { return &core.Deref{Pos: at, Pointer: load(pointer, at), Type: l.Layout(t)} }
}

func (l *lowerer) addressOf(place core.Place) core.Expr {
	if deref, ok := place.(*core.Deref); ok {
		return deref.Pointer
	}
	return &core.AddrOf{Pos: place.At(), Place: place, Type: l.program.Pointer}
}

// deref returns the lvalue of type t that a pointer points to.
func (l *lowerer) deref(pointer core.Expr, t *types.Type, at core.Pos) operand {
	if t.Kind == types.Func {
		return prvalue(t, pointer, at)
	}
	if addr, ok := pointer.(*core.AddrOf); ok && core.TypeOf(addr.Place) == l.Layout(t) {
		if _, indexed := addr.Place.(*core.Index); !indexed {
			return lvalue(t, addr.Place, at)
		}
	}
	place := &core.Deref{Pos: at, Pointer: pointer, Type: l.Layout(t)}
	if !syntax.InLibrary(at) && !t.Unaligned {
		l.hazards.targets = append(l.hazards.targets, place)
	}
	return lvalue(t, place, at)
}

// placeOf returns where o is, giving a prvalue a temporary.
func (l *lowerer) placeOf(o operand) core.Place {
	switch {
	case o.relocate != nil:
		return o.relocate()
	case o.place != nil:
		return o.place
	}
	t := o.t.Plain()
	v := l.temporary(t, o.pos)
	made := then(l.objects.initialise(t, variable(v, o.pos), o), l.destroyLater(t, variable(v, o.pos), o.pos))
	place := &core.Deref{Pos: o.pos, Pointer: then(made, l.addressOf(variable(v, o.pos)())), Type: v.Type}
	if l.fn.full != nil {
		l.fn.full.held[place] = temporary{v, t}
	}
	return place
}

// pin evaluates o's address once. It returns that evaluation, and the target for afterwards.
func (l *lowerer) pin(o operand) (core.Expr, target) {
	place := l.placeOf(o)
	if idn, ok := place.(*core.Idn); ok {
		return nil, variable(idn.Var, o.pos)
	}
	pointer, t := l.temporary(l.Address, o.pos), core.TypeOf(place)
	return assign(pointer, l.addressOf(place), o.pos), func() core.Place {
		return &core.Deref{Pos: o.pos, Pointer: load(pointer, o.pos), Type: t}
	}
}

// discard returns what evaluating o for its effects alone comes to, or nil.
func (l *lowerer) discard(o operand) core.Expr {
	switch {
	case o.value != nil:
		return o.value
	case o.t.Kind == types.Untyped:
		return nil
	case !l.cxx && o.t.IsScalar(): // C reads the value
		if _, named := o.place.(*core.Idn); !named {
			return l.rvalue(o).value
		}
	}
	return effectsOf(l.placeOf(o))
}

// rvalue reads a scalar, and makes a pointer of an array or a function. It leaves a class as it is.
func (l *lowerer) rvalue(o operand) operand {
	r := operand{t: l.Decayed(o.t), pos: o.pos, value: o.value, text: o.text, measured: o.measured}
	switch {
	case o.overloads != nil:
		return l.calls.functionAddress(o, nil)
	case o.isList:
		l.Fail(o.pos, "a braced list cannot stand here")
	case o.t.Kind == types.Class:
		return o
	case o.value != nil:
	case o.t.Kind == types.Array:
		r.value = l.addressOf(l.placeOf(o))
		l.noteMemberArray(r.value)
	case o.t.Kind == types.Void:
		r.value = void(effectsOf(o.place), o.pos)
	case o.known != nil:
		r.value = &core.Const{Pos: o.pos, Type: o.t.Core, Value: *o.known}
	case o.bits != nil:
		return l.extractBits(&core.Load{Pos: o.pos, Place: o.place}, o.bits, o.pos)
	case o.t.Atomic && !l.inAtom:
		r.value = l.loadAtomically(o)
	default:
		r.value = &core.Load{Pos: o.pos, Place: o.place}
	}
	return r
}

// scalar is rvalue, and converts a class that has one conversion.
func (l *lowerer) scalar(o operand) operand {
	if o = l.rvalue(o); o.t.Kind == types.Class {
		if f := l.overload.soleConversion(o); f != nil {
			return l.rvalue(l.calls.invoke(f, &o, nil, core.LeftToRight, o.pos))
		}
	}
	if !o.t.IsScalar() {
		l.Fail(o.pos, "expected a number or a pointer, found a value of type '%s'", o.t)
	}
	return o
}

func (l *lowerer) requireInteger(o operand) {
	if !o.t.IsInteger() {
		l.Fail(o.pos, "expected an integer, found a value of type '%s'", o.t)
	}
}

func (l *lowerer) integerValue(o operand) core.Expr {
	o = l.scalar(o)
	l.requireInteger(o)
	return l.cast(o, l.Promoted(o.t))
}

// cast converts a scalar to a scalar type, asking no questions.
func (l *lowerer) cast(o operand, t *types.Type) core.Expr {
	o = l.scalar(o)
	if (o.t.Kind == types.Thread) != (t.Kind == types.Thread) && !syntax.InLibrary(o.pos) && !l.inAtom {
		return l.convertThread(o, t)
	}
	return converted(o.value, t.Core)
}

// condition converts o to a Boolean, as an if does.
func (l *lowerer) condition(o operand) core.Expr {
	if o.t.Kind == types.Class && l.cxx {
		for _, f := range l.MemberFunctions(o.t, types.ConversionName) {
			if f.Type.Elem.Kind == types.Bool {
				return l.calls.invoke(f, &o, nil, core.LeftToRight, o.pos).value
			}
		}
	}
	return l.cast(o, l.Bool)
}

func (l *lowerer) statementOf(c core.Cmd) operand { return prvalue(l.Void, effect(c), c.At()) }

func (l *lowerer) literalText(o operand) string {
	if o.text == nil {
		l.Fail(o.pos, "expected a string literal")
	}
	return *o.text
}

func (l *lowerer) preceded(first core.Expr, o operand) operand {
	if first == nil {
		return o
	}
	return l.ops.comma(prvalue(l.Void, first, o.pos), o, o.pos)
}

// bytesOf returns the size of t as a ptrdiff_t, which for a variable-length array is no constant.
func (l *lowerer) bytesOf(t *types.Type, at core.Pos) core.Expr {
	if !t.IsVariableLength() {
		return constant(l.Ptrdiff.Core, l.SizeOf(t, at), at)
	}
	return &core.Binary{Pos: at, Op: core.Mul, X: l.countOf(t, at), Y: l.bytesOf(t.Elem, at)}
}

// countOf returns the length of an array as a ptrdiff_t.
func (l *lowerer) countOf(array *types.Type, at core.Pos) core.Expr {
	if array.VarLength == nil {
		return constant(l.Ptrdiff.Core, array.Length, at)
	}
	if array.VarLength.Count == nil {
		l.Fail(at, "the length of the array is not known here")
	}
	return load(array.VarLength.Count, at)
}

// sequenced returns the order that C++17 gives an operator, which C leaves open.
func (l *lowerer) sequenced(order core.Order) core.Order {
	if l.cxx {
		return order
	}
	return core.Unsequenced
}

// designator is ".member", or "[first]" or "[first ... last]" if member is empty.
type designator struct {
	member      string
	first, last int64
	pos         core.Pos
}

func (l *lowerer) narrowString(text string, at core.Pos) operand { return l.stringOf(l.Char, text, at) }

func (l *lowerer) stringOf(elem *types.Type, data string, at core.Pos) operand {
	t := types.ArrayOf(elem.WithConst(l.cxx), int64(len(data))/elem.Core.Size+1)
	key := elem.Name + " " + data
	if l.literals[key] == nil {
		v := l.addGlobal(l.hidden(t, at), core.Global)
		v.Data, v.ReadOnly, l.literals[key] = []byte(data), true, v
	}
	o := lvalue(t, variable(l.literals[key], at)(), at)
	if o.declared = t; elem == l.Char {
		o.text = &data
	}
	return o
}

func isStringLiteral(o operand) bool {
	idn, ok := o.place.(*core.Idn)
	return ok && idn.Var.ReadOnly
}

// declaredType returns what decltype makes of an expression.
func (l *lowerer) declaredType(o operand) *types.Type {
	switch {
	case o.declared != nil:
		return o.declared
	case o.isLvalue():
		return l.ReferenceTo(o.t, types.Ref)
	case o.place != nil:
		return l.ReferenceTo(o.t, types.MoveRef)
	}
	return o.t
}

// builds reports whether o is a prvalue of type t, which can be made in its final place.
func (o operand) builds(t *types.Type) bool { return o.build != nil && types.Alike(o.t, t) }

// hasEffects reports whether to evaluate o may do more than read.
func (o operand) hasEffects() bool {
	return o.build != nil || o.value != nil && mayWrite(o.value) || o.place != nil && mayWrite(o.place) ||
		slices.ContainsFunc(o.list, operand.hasEffects)
}
