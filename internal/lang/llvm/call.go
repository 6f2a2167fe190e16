package llvm

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
	"github.com/tenet/tenet/internal/lang/llvm/runtime"
)

// argument is a value that is passed to a function.
type argument struct {
	operand
	t       *ir.Type
	passing ir.Passing
	source  *ir.Value // nil for one that the runtime passes
}

// hasBody reports whether calls of s run the body that the IR gives it, and no model.
func (l *lowerer) hasBody(s *ir.Symbol) bool {
	return s.HasBody() && !isErrorFunction(s.Name) && (s.Linkage >= ir.Strong || !runtime.Has(s.Name))
}

func isErrorFunction(name string) bool { return plainErrorName(name) != "" }

// plainErrorName returns the name of a function whose call is a violation whatever its body, or "".
func plainErrorName(name string) string {
	return map[string]string{
		"reach_error": "reach_error", "_Z11reach_errorv": "reach_error",
		"__VERIFIER_error": "__VERIFIER_error", "_Z16__VERIFIER_errorv": "__VERIFIER_error",
	}[name]
}

// identity returns the function whose address stands for that of s. No call goes through it.
func (l *lowerer) identity(s *ir.Symbol) *core.Func {
	if l.identities[s] == nil {
		if l.hasBody(s) {
			l.identities[s] = l.routine(s).Func
		} else {
			l.identities[s] = l.standIn(s)
		}
	}
	return l.identities[s]
}

func (f *body) arguments(v *ir.Value) []argument {
	args := make([]argument, len(v.Passing))
	for i, arg := range v.Arguments() {
		args[i] = argument{f.operand(arg), arg.Type, v.Passing[i], arg}
	}
	return args
}

func (f *body) call(v *ir.Value) operand {
	callee := v.Callee().Named()
	switch {
	case v.Callee().Op == ir.OpAsm:
		return f.assembly(v)
	case isIdle(v):
		return f.anything(v.Type)
	case callee == nil || !callee.IsFunc():
		return f.callIndirect(v)
	case callee.Module == f.glue && runtime.Thrown(callee.Name) != "" && !f.reach.isCaught(f.symbol, v):
		f.fault(core.FaultMisuse, uncaught+": "+runtime.Thrown(callee.Name))
		return f.anything(v.Type)
	case f.hasBody(callee):
		return f.callFrom(v, callee, f.arguments(v))
	case strings.HasPrefix(callee.Name, "llvm."):
		return f.intrinsic(callee.Name[len("llvm."):], v)
	case raises[callee.Name]:
		f.raise(v, callee)
		return operand{}
	}
	if o, ok := f.inPlace(callee.Name, v); ok {
		return o
	}
	return f.callExternal(callee, f.arguments(v), v)
}

// anything is the result of what no run gets past.
func (e *emitter) anything(t *ir.Type) operand {
	if t.IsScalar() {
		return e.zero(t)
	}
	return operand{}
}

// callFrom calls one function on behalf of an instruction, and goes to its handler if that throws.
func (f *body) callFrom(v *ir.Value, callee *ir.Symbol, args []argument) operand {
	if !f.hasBody(callee) {
		return f.callExternal(callee, args, nil)
	}
	want := v.Type
	if len(v.Users) == 0 {
		want = nil
	}
	return f.callRoutine(f.lowerer.routine(callee), args, want, func() { f.unwind(v) })
}

// callRoutine calls a function that has a body. The type of the result is nil if that is not used.
func (e *emitter) callRoutine(r *routine, args []argument, want *ir.Type, thrown func()) (result operand) {
	declared := r.symbol.Type
	if len(args) < len(declared.Fields) {
		e.fault(core.FaultMemory, r.Name+" is called with too few arguments")
		return operand{}
	}
	call := &core.Call{Pos: e.at, Func: r.Func, Type: r.Result}
	pass := func(o operand) { call.Args = append(call.Args, e.convert(o, r.Params[len(call.Args)].Type).build()) }
	for i, arg := range args[:len(declared.Fields)] {
		switch {
		case r.byMemory[i]:
			pass(e.inMemory(arg.operand, arg.t))
		case arg.isUndefined() && arg.passing.Flags&ir.NoUndef == 0:
			pass(e.number(r.Params[i].Type, 0))
		case r.Params[i].Type == e.pointer:
			pass(e.asPointer(arg.operand, arg.t))
		default:
			pass(e.scalar(arg.operand, arg.t))
		}
	}
	if r.result != nil {
		room := e.buffer(r.returned)
		pass(room)
		result = operand{stored: &room}
	}
	if r.rest != nil {
		pass(e.pack(args[len(declared.Fields):], e.pointer.Size))
	}
	var flag *core.Var
	if r.threw != nil {
		flag = e.temp(core.Bool)
		e.set(flag, e.truth(false))
		pass(e.addressOf(flag, nil))
	}
	if want == nil || r.Result == core.Void {
		e.emit(call)
	} else if result = e.compute(call); r.returned != nil {
		result.view = e.pointeeOf(r.returned)
	}
	if flag != nil {
		e.when(e.valueOf(flag), thrown, nil)
	}
	if want != nil && want.Kind != ir.Void && (want.Kind != declared.Elem.Kind || want.Size != declared.Elem.Size) {
		e.unmodelled("the result of " + r.Name + ", which is called as if it were of another type")
		return e.anything(want)
	}
	return result
}

// takesByMemory reports whether some function that a call can enter takes an argument by a pointer to its bytes.
func (f *body) takesByMemory(call *ir.Value, i int) bool {
	if i >= len(call.Elem.Fields) { // one of the variable arguments
		return true
	}
	return slices.ContainsFunc(f.reach.callees(call), func(s *ir.Symbol) bool {
		return f.hasBody(s) && i < len(s.Params) && f.lowerer.routine(s).byMemory[i]
	})
}

// pack lays out variable arguments as they would lie on the stack, and points to them.
func (e *emitter) pack(args []argument, unit int64) operand {
	layout := &shape{Type: &core.Type{Kind: core.KindStruct, Library: true}}
	for _, arg := range args {
		s, align := e.plainShape(arg.t), unit
		switch {
		case arg.passing.ByVal != nil:
			s, align = e.plainShape(arg.passing.ByVal), max(unit, arg.passing.ByVal.Align)
		case arg.typ != nil && isNative(arg.t) && arg.t.Kind == ir.Int && arg.t.Size < unit:
			s = &shape{Type: integerType(unit, true)} // so that it may be read as a long
		case isExtended(arg.t):
			align = max(unit, arg.t.Align)
		}
		offset := (layout.Size + align - 1) / align * align
		layout.add("", s, offset)
		layout.Size = offset + (s.Size+unit-1)/unit*unit
	}
	area := e.buffer(layout)
	area.root.Align = 2 * core.Pointer64.Size
	for i, arg := range args {
		switch p, s := e.past(area, layout.Members[i].Offset), layout.members[i]; {
		case arg.passing.ByVal != nil:
			e.copyBytes(p, e.asPointer(arg.operand, arg.t), e.number(core.Int64, s.Size))
		case s.Size > arg.t.Size:
			e.write(p, e.convert(e.signed(arg.operand, arg.t), s.Type))
		default:
			e.store(p, arg.t, arg.operand)
		}
	}
	return area
}

// The fields of x86-64's va_list. With the offsets past the last register, every argument is taken from the stack.
const (
	listFloatOffset = 4
	listStack       = 8
	listRegisters   = 16
	listSize        = 24

	allIntegerRegisters = 48
	allFloatRegisters   = 176
)

// stackOfList points to where a va_list keeps its pointer to the next argument.
func (e *emitter) stackOfList(list operand) operand {
	if e.pointer == core.Pointer32 {
		return list
	}
	return e.past(list, listStack)
}

func (f *body) startList(list operand) {
	if f.rest == nil {
		f.unmodelled("va_start in a function that has no variable arguments")
		return
	}
	if f.write(f.stackOfList(list), f.valueOf(f.rest)); f.pointer == core.Pointer64 {
		f.write(list, f.number(core.Uint32, allIntegerRegisters))
		f.write(f.past(list, listFloatOffset), f.number(core.Uint32, allFloatRegisters))
		f.write(f.past(list, listRegisters), f.number(f.pointer, 0))
	}
}

func (f *body) nextArgument(v *ir.Value) operand {
	cursor := f.hold(f.stackOfList(f.pointerOf(v.Args[0])))
	p, unit := f.read(cursor, f.pointer, false), f.pointer.Size
	f.write(cursor, f.past(p, (v.Type.Size+unit-1)/unit*unit))
	return f.snapshot(p, v.Type.Width())
}

// way is one of the functions that an indirect call can enter, and the test that it does.
type way struct {
	taken    operand
	function *ir.Symbol
}

// callIndirect tests which function is meant, and calls that directly. The engines would do the same,
// but with every function of the right type, which in C++ is nearly all and makes them all look recursive.
func (f *body) callIndirect(v *ir.Value) operand {
	var ways []way
	otherwise := func() { f.fault(core.FaultMemory, "call through a pointer to no function of this type") }
	if s, table := f.reach.slotOf(v); table != nil {
		p := f.hold(f.pointerOf(table))
		for _, e := range f.reach.entries(s) {
			ways = addWay(
				f.emitter,
				ways,
				f.binary(core.Eq, p, f.past(f.addressOfSymbol(e.table), e.offset)),
				e.function,
			)
		}
		otherwise = func() { f.fault(core.FaultMemory, "virtual call on what is no object of that class") }
	} else {
		p := f.hold(f.pointerOf(v.Callee()))
		for _, s := range f.reach.callees(v) {
			ways = append(ways, way{f.binary(core.Eq, p, f.addressOfSymbol(s)), s})
		}
	}
	args := f.arguments(v)
	for i := range args {
		args[i].operand = f.hold(args[i].operand)
	}
	result, keep := f.meeting(v, ways)
	var try func(ways []way)
	try = func(ways []way) {
		if len(ways) == 0 {
			otherwise()
			return
		}
		f.when(ways[0].taken, func() { keep(f.callFrom(v, ways[0].function, args)) }, func() { try(ways[1:]) })
	}
	try(ways)
	return result
}

func addWay(e *emitter, ways []way, taken operand, function *ir.Symbol) []way {
	i := slices.IndexFunc(ways, func(w way) bool { return w.function == function })
	if i < 0 {
		return append(ways, way{taken, function})
	}
	ways[i].taken = e.binary(core.Or, ways[i].taken, taken)
	return ways
}

// meeting returns the result of an indirect call, and how each of its ways gives that.
func (f *body) meeting(v *ir.Value, ways []way) (operand, func(operand)) {
	if len(v.Users) == 0 {
		return operand{}, func(operand) {}
	}
	byMemory := func(w way) bool { return f.hasBody(w.function) && f.lowerer.routine(w.function).result != nil }
	if !v.Type.IsScalar() || slices.ContainsFunc(ways, byMemory) {
		room := f.buffer(f.plainShape(v.Type))
		return operand{stored: &room}, func(o operand) { f.store(room, v.Type, o) }
	}
	held := f.temp(f.carrier(v.Type))
	return f.valueOf(held), func(o operand) { f.set(held, f.scalar(o, v.Type)) }
}

// testsMember reports whether v asks if a pointer to a member function is to a virtual one, which its lowest bit tells.
func testsMember(v *ir.Value) bool {
	return v.Op == "icmp" && strings.HasPrefix(v.Name, "memptr.isvirtual") && v.Args[0].Op == "and"
}

// isVirtualMember answers that without looking at the bits of an address.
func (f *body) isVirtualMember(member *ir.Value) operand {
	is, p := f.truth(false), f.hold(f.pointerOf(member))
	for _, offset := range f.reach.members {
		is = f.binary(core.Or, is, f.with(core.Eq, p, offset+1))
	}
	return is
}

// virtualMember returns the function that lies at an address in some virtual table.
func (f *body) virtualMember(address operand) operand {
	function, address := f.number(f.pointer, 0), f.hold(address)
	for _, e := range f.reach.memberEntries() {
		here := f.binary(core.Eq, address, f.past(f.addressOfSymbol(e.table), e.offset))
		function = f.choose(here, f.addressOfSymbol(e.function), function)
	}
	return f.now(function)
}
