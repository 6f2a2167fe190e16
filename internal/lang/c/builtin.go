package c

import (
	"math"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/headers"
)

// builtin is a function that the front end lowers itself.
type builtin struct {
	arity int // the fewest arguments
	lower func(p *parser, args []operand, at core.Pos) operand
}

func (p *parser) statementOf(c core.Cmd) operand { return prvalue(p.void, effect(c), c.At()) }

func (p *parser) literalText(o operand) string {
	if o.text == nil {
		p.fail(o.pos, "expected a string literal")
	}
	return *o.text
}

func (p *parser) failure(message string, at core.Pos) operand {
	return p.statementOf(&core.Assert{Pos: at, Cond: constant(core.Bool, 0, at), Fault: core.FaultAssert, Message: message})
}

func isErrorFunction(name string) bool { return name == "reach_error" || name == "__VERIFIER_error" }

// builtinCall lowers a call of a name that is built in, unless the user defines it. declared are the user's declarations of it.
func (p *parser) builtinCall(name string, declared []*function, args []operand, at core.Pos) (operand, bool) {
	var f *function
	if len(declared) > 0 {
		f = declared[0]
	}
	if isErrorFunction(name) {
		return p.asDeclared(f, p.failure(name+"() is called", at)), true
	}
	if p.defines[name] || p.Watched[name] && p.mentioned(name) || f != nil && f.body != 0 {
		return operand{}, false
	}
	name = strings.TrimPrefix(strings.TrimPrefix(name, headers.FunctionPrefix), "__builtin_")
	if suffix, ok := strings.CutPrefix(name, "__VERIFIER_nondet_"); ok || name == "unknown" && (f != nil || !p.cxx) {
		t := p.nondetType(suffix, f, at)
		return prvalue(t, &core.Input{Pos: at, Mode: core.InputNumber, Type: t.core}, at), true
	}
	if o, ok := p.formattedCall(name, args, at); ok {
		return p.asDeclared(f, o), true
	}
	b, ok := builtinNamed(name)
	if !ok {
		return operand{}, false
	}
	if len(args) < b.arity {
		p.fail(at, "too few arguments: '%s' takes %d", name, b.arity)
	}
	return p.asDeclared(f, b.lower(p, args, at)), true
}

func (p *parser) nondetType(suffix string, declared *function, at core.Pos) *ctype {
	if declared != nil && !declared.implicit && declared.t.elem.isScalar() {
		return declared.t.elem.plain()
	}
	t := map[string]*ctype{
		"unknown": p.integer, "int": p.integer, "uint": p.uint, "unsigned": p.uint, "bool": p.boolean, "char": p.char, "uchar": p.uchar,
		"short": p.short, "ushort": p.ushort, "long": p.long, "ulong": p.ulong, "longlong": p.llong, "ulonglong": p.ullong,
		"size_t": p.size, "float": p.float, "double": p.double, "pointer": p.address,
	}[suffix]
	if t == nil {
		p.fail(at, "declare __VERIFIER_nondet_%s, so that its type is known", suffix)
	}
	return t
}

func builtinNamed(name string) (builtin, bool) {
	for _, find := range []func(string) (builtin, bool){controlBuiltin, memoryBuiltin, threadBuiltin, valueBuiltin} {
		if b, ok := find(name); ok {
			return b, true
		}
	}
	return builtin{}, false
}

// commandBuiltin makes a builtin of a function that makes a command.
func commandBuiltin(arity int, lower func(p *parser, args []operand, at core.Pos) core.Cmd) (builtin, bool) {
	return builtin{arity, func(p *parser, args []operand, at core.Pos) operand { return p.statementOf(lower(p, args, at)) }}, true
}

func controlBuiltin(name string) (builtin, bool) {
	switch name {
	case "assert", "__VERIFIER_assert", "__tenet_assert":
		return commandBuiltin(1, func(p *parser, args []operand, at core.Pos) core.Cmd {
			check := &core.Assert{Pos: at, Cond: p.condition(args[0]), Fault: core.FaultAssert, Message: "assertion failed"}
			if len(args) == 3 {
				check.Fault, check.Message = core.Fault(p.literalText(args[1])), p.literalText(args[2])
			}
			return check
		})
	case "__assert_fail", "__assert_rtn", "__assert", "unreachable":
		return builtin{0, func(p *parser, _ []operand, at core.Pos) operand { return p.failure("assertion failed", at) }}, true
	case "assume", "__VERIFIER_assume", "__CPROVER_assume":
		return commandBuiltin(1, func(p *parser, args []operand, at core.Pos) core.Cmd {
			return &core.Assume{Pos: at, Cond: p.condition(args[0])}
		})
	case "abort", "trap":
		return commandBuiltin(0, func(_ *parser, _ []operand, at core.Pos) core.Cmd {
			return &core.Assume{Pos: at, Cond: constant(core.Bool, 0, at)}
		})
	case "exit", "_exit", "_Exit", "quick_exit":
		return commandBuiltin(1, func(p *parser, args []operand, at core.Pos) core.Cmd {
			status := p.integerValue(args[0])
			if name == "exit" {
				held := p.temporary(p.promoted(p.decayed(args[0].t)), at)
				status = then(assign(held, status, at), &core.Call{Pos: at, Func: p.use(p.finaliser), Type: core.Void}, load(held, at))
			}
			return &core.Exit{Pos: at, Status: status}
		})
	case "__tenet_unmodelled":
		return commandBuiltin(1, func(p *parser, args []operand, at core.Pos) core.Cmd {
			return &core.Unmodelled{Pos: at, Reason: p.literalText(args[0])}
		})
	case "__tenet_print":
		return commandBuiltin(2, func(p *parser, args []operand, at core.Pos) core.Cmd {
			return &core.Print{Pos: at, Items: []core.Item{{Format: p.literalText(args[0]), Value: p.scalar(args[1]).value}}}
		})
	case "__tenet_print_number":
		return commandBuiltin(1, func(p *parser, args []operand, at core.Pos) core.Cmd {
			return &core.Print{Pos: at, Items: []core.Item{{Value: p.scalar(args[0]).value}}}
		})
	}
	return builtin{}, false
}

// allocate gives the object the type that its size was measured from, where that is exact, so that reports can name its parts.
func (p *parser) allocate(size operand, zeroed bool, allocator core.Allocator, at core.Pos) operand {
	alloc := &core.Alloc{Pos: at, Elem: core.Uint8, Count: p.cast(size, p.size), Zeroed: zeroed, Allocator: allocator, Type: p.program.Pointer}
	if t := size.measured; t != nil && !t.isVariableLength() && p.isComplete(t) && p.coreType(t).Size > 0 {
		elem := p.coreType(t)
		n, known := p.constantOf(prvalue(p.size, alloc.Count, at))
		if bytes, small := n.Int64(); known && small && bytes%elem.Size == 0 {
			alloc.Elem, alloc.Count = elem, constant(p.size.core, bytes/elem.Size, at)
		} else if !known && elem.Size&(elem.Size-1) == 0 && elem.Size < 1<<16 { // then even a product that wraps is a multiple
			alloc.Elem, alloc.Count = elem, &core.Binary{Pos: at, Op: core.Div, X: alloc.Count, Y: constant(p.size.core, elem.Size, at)}
		}
	}
	return prvalue(p.address, alloc, at)
}

func memoryBuiltin(name string) (builtin, bool) {
	switch name {
	case "malloc", "alloca", "__tenet_new":
		return builtin{1, func(p *parser, args []operand, at core.Pos) operand {
			return p.allocate(args[0], false, map[string]core.Allocator{"alloca": core.Stack, "__tenet_new": core.New}[name], at)
		}}, true
	case "calloc":
		return builtin{2, func(p *parser, args []operand, at core.Pos) operand {
			o := p.allocate(args[1], true, core.Malloc, at)
			alloc := o.value.(*core.Alloc)
			count, each := converted(p.cast(args[0], p.size), core.Uint64), converted(alloc.Count, core.Uint64)
			alloc.Count = &core.Binary{Pos: at, Op: core.Mul, X: count, Y: each, Order: core.Unsequenced}
			return o
		}}, true
	case "free", "__tenet_delete":
		return commandBuiltin(1, func(p *parser, args []operand, at core.Pos) core.Cmd {
			return &core.Free{Pos: at, Pointer: p.cast(args[0], p.address), Allocator: map[string]core.Allocator{"__tenet_delete": core.New}[name]}
		})
	case "__tenet_copy":
		return commandBuiltin(3, func(p *parser, args []operand, at core.Pos) core.Cmd {
			return &core.Copy{Pos: at, To: p.cast(args[0], p.address), From: p.cast(args[1], p.address), Size: p.integerValue(args[2])}
		})
	case "__tenet_fill":
		return commandBuiltin(3, func(p *parser, args []operand, at core.Pos) core.Cmd {
			return &core.Fill{Pos: at, To: p.cast(args[0], p.address), Byte: p.cast(args[1], p.uchar), Size: p.integerValue(args[2])}
		})
	case "__tenet_extent":
		return builtin{1, func(p *parser, args []operand, at core.Pos) operand {
			return prvalue(p.size, &core.Extent{Pos: at, Pointer: p.cast(args[0], p.address), Type: p.size.core}, at)
		}}, true
	case "va_start":
		return builtin{1, func(p *parser, args []operand, at core.Pos) operand {
			if p.fn.rest == nil {
				p.fail(at, "this function has no variable arguments")
			}
			return p.assignTo("=", args[0], prvalue(p.vaList, load(p.fn.rest, at), at), at)
		}}, true
	case "va_copy":
		return builtin{2, func(p *parser, args []operand, at core.Pos) operand { return p.assignTo("=", args[0], args[1], at) }}, true
	case "va_end", "prefetch", "ia32_pause":
		return commandBuiltin(0, func(_ *parser, _ []operand, at core.Pos) core.Cmd { return &core.Nop{Pos: at} })
	}
	return builtin{}, false
}

func threadBuiltin(name string) (builtin, bool) {
	switch name {
	case "__VERIFIER_atomic_begin", "__VERIFIER_atomic_end":
		return commandBuiltin(0, func(_ *parser, _ []operand, at core.Pos) core.Cmd {
			return &core.AtomicMark{Pos: at, Begin: strings.HasSuffix(name, "begin")}
		})
	case "__tenet_await", "__tenet_await_spurious":
		return commandBuiltin(2, func(p *parser, args []operand, at core.Pos) core.Cmd {
			return &core.Await{Pos: at, Cond: p.condition(args[0]), What: p.literalText(args[1]), Spurious: strings.HasSuffix(name, "spurious")}
		})
	case "__tenet_ordering":
		return commandBuiltin(1, (*parser).memoryOrder)
	case "__tenet_exit_thread":
		return commandBuiltin(0, func(_ *parser, _ []operand, at core.Pos) core.Cmd { return &core.ExitThread{Pos: at} })
	case "__tenet_self":
		return builtin{0, func(p *parser, _ []operand, at core.Pos) operand { return prvalue(p.thread, &core.Self{Pos: at}, at) }}, true
	case "__tenet_seat":
		return builtin{0, func(p *parser, _ []operand, at core.Pos) operand {
			return prvalue(p.uchar, &core.Arbitrary{Pos: at, Type: core.Uint8, Seat: true}, at)
		}}, true
	case "__tenet_finished":
		return builtin{1, func(p *parser, args []operand, at core.Pos) operand {
			return prvalue(p.boolean, &core.Finished{Pos: at, Thread: p.cast(args[0], p.thread)}, at)
		}}, true
	case "__tenet_spawn":
		return builtin{1, (*parser).spawn}, true
	}
	return builtin{}, false
}

var inputModes = map[string]core.InputMode{
	"__tenet_input_ready": core.InputReady, "__tenet_input_byte": core.InputByte, "__tenet_input_peek": core.InputPeek, "__tenet_input_fails": core.InputFails,
}

func valueBuiltin(name string) (builtin, bool) {
	if mode, ok := inputModes[name]; ok {
		return builtin{0, func(p *parser, _ []operand, at core.Pos) operand {
			if mode == core.InputReady || mode == core.InputFails {
				return prvalue(p.boolean, &core.Input{Pos: at, Mode: mode, Type: core.Bool}, at)
			}
			return prvalue(p.integer, converted(&core.Input{Pos: at, Mode: mode, Type: core.Int32}, p.integer.core), at)
		}}, true
	}
	switch name {
	case "add_overflow", "sub_overflow", "mul_overflow":
		return builtin{3, func(p *parser, args []operand, at core.Pos) operand { return p.checked(name[:3], args, at) }}, true
	case "expect":
		return builtin{2, func(p *parser, args []operand, at core.Pos) operand { return p.explicitly(args[0], p.long, at) }}, true
	case "inf", "huge_val", "inff", "huge_valf", "nan", "nanf":
		return builtin{0, func(p *parser, _ []operand, at core.Pos) operand {
			special := map[bool]float64{true: math.NaN(), false: math.Inf(1)}[strings.HasPrefix(name, "nan")]
			return prvalue(p.double, &core.Const{Pos: at, Type: core.Float64, Value: core.Float(special)}, at)
		}}, true
	case "__tenet_same":
		return builtin{2, func(p *parser, args []operand, at core.Pos) operand {
			findLeft, left := p.pin(args[0])
			findRight, right := p.pin(args[1])
			return prvalue(p.boolean, then(findLeft, findRight, p.identical(args[0].t, left, right, at)), at)
		}}, true
	case "__tenet_wrap_add", "__tenet_wrap_sub":
		return builtin{2, func(p *parser, args []operand, at core.Pos) operand {
			return p.wrapping(map[string]string{"__tenet_wrap_add": "+", "__tenet_wrap_sub": "-"}[name], p.scalar(args[0]), p.scalar(args[1]), at)
		}}, true
	case "__tenet_lenient":
		return builtin{1, func(_ *parser, args []operand, _ core.Pos) operand {
			core.Walk(args[0].value, func(n core.Node) bool {
				if call, ok := n.(*core.Call); ok {
					call.Lenient = true
				}
				return true
			})
			return args[0]
		}}, true
	case "__tenet_math", "__tenet_format":
		return builtin{2, func(p *parser, args []operand, at core.Pos) operand {
			t := map[string]*ctype{"__tenet_math": p.double, "__tenet_format": p.char}[name]
			x := &core.Intrinsic{Pos: at, Name: p.literalText(args[0]), Type: t.core}
			for _, arg := range args[1:] {
				x.Args = append(x.Args, p.scalar(arg).value)
			}
			return prvalue(t, x, at)
		}}, true
	}
	return builtin{}, false
}

// checked stores the wrapped result of an operation, and tells whether that differs from the exact one.
func (p *parser) checked(op string, args []operand, at core.Pos) operand {
	to := p.prefix("*", args[2], at)
	p.requireInteger(to)
	result, wrapped := p.temporary(p.exact, at), p.temporary(to.t, at)
	x := &core.Binary{
		Pos: at, Op: map[string]core.Op{"add": core.Add, "sub": core.Sub, "mul": core.Mul}[op], Order: p.sequenced(core.Indeterminate),
		X: converted(p.integerValue(args[0]), core.Integer), Y: converted(p.integerValue(args[1]), core.Integer),
	}
	stored := p.assignTo("=", to, prvalue(to.t.plain(), assign(wrapped, converted(assign(result, x, at), to.t.core), at), at), at)
	return prvalue(p.boolean, then(stored.value, p.compare(core.Ne, converted(load(wrapped, at), core.Integer), load(result, at), core.LeftToRight, at)), at)
}

// syntacticBuiltin reads a built-in whose arguments are not all values.
func (p *parser) syntacticBuiltin() (o operand, ok bool) {
	word := p.tok()
	if !strings.HasPrefix(word.Text, "__") || !p.ahead(1).Is("(") {
		return o, false
	}
	at := word.Pos
	read := map[string]func(){
		"__tenet_any": func() {
			t := p.typeName()
			o = prvalue(t, &core.Arbitrary{Pos: at, Type: t.core}, at)
		},
		"__tenet_input_number": func() {
			t := p.typeName()
			o = prvalue(t, &core.Input{Pos: at, Mode: core.InputNumber, Type: t.core}, at)
		},
		"__builtin_va_arg": func() {
			list := p.assignment()
			p.expect(",")
			t := p.typeName()
			o = p.rvalue(p.deref(p.update("+", list, p.number(p.integer, p.slot(t, at), at), true, at).value, t, at))
		},
		"__builtin_offsetof": func() {
			t := p.typeName()
			p.expect(",")
			member := p.postfixes(p.memberAccess(p.deref(constant(p.program.Pointer, 0, at), t, at)))
			o = p.explicitly(p.takeAddress(member, at), p.size, at)
		},
		"__builtin_types_compatible_p": func() {
			t := p.typeName()
			p.expect(",")
			o = p.number(p.integer, map[bool]int64{true: 1}[alike(t, p.typeName())], at)
		},
		"__tenet_trait": func() { o = p.trait(at) },
		"__tenet_underlying": func() {
			if t := p.typeName(); t.kind == kindEnum {
				o = p.number(t.elem, 0, at)
			} else {
				p.fail(at, "'%s' is not an enumeration", t)
			}
		},
		"__builtin_constant_p": func() {
			_, known := p.constantOf(p.unevaluatedly(p.assignment))
			o = p.number(p.integer, map[bool]int64{true: 1}[known], at)
		},
	}[word.Text]
	if read == nil {
		return o, false
	}
	p.next()
	p.enclosed("(", ")", read)
	return o, true
}
