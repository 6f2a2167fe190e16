package c

import (
	"math"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/headers"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// builtin is a function that the front end lowers itself.
type builtin struct {
	arity int // the fewest arguments
	lower func(l builtinLowerer, args []operand, at core.Pos) operand
}

func (l builtinLowerer) failure(message string, at core.Pos) operand {
	return l.statementOf(&core.Assert{
		Pos: at, Cond: constant(core.Bool, 0, at), Fault: core.FaultAssert, Message: message,
	})
}

// builtinCall lowers a call of a name that is built in, unless the user defines it.
// declared are the user's declarations of it.
func (l builtinLowerer) builtinCall(
	name string, declared []*types.Function, args []operand, at core.Pos,
) (operand, bool) {
	var f *types.Function
	if len(declared) > 0 {
		f = declared[0]
	}
	if isErrorFunction(name) {
		return l.calls.asDeclared(f, l.failure(name+"() is called", at)), true
	}
	if l.defines[name] || l.Watched[name] && l.mentioned(name) || f != nil && f.Body != 0 {
		return operand{}, false
	}
	name = strings.TrimPrefix(strings.TrimPrefix(name, headers.FunctionPrefix), "__builtin_")
	if o, ok := l.input(name, f, args, at); ok {
		return o, true
	}
	if fault := l.formatFault(name, args); fault != "" {
		check := &core.Assert{Pos: at, Cond: constant(core.Bool, 0, at), Fault: core.FaultMisuse, Message: fault}
		return l.preceded(then(l.effectsOfAll(args), effect(check)), l.number(l.Int, 0, at)), true
	}
	if o, ok := l.formattedCall(name, args, at); ok {
		return l.calls.asDeclared(f, o), true
	}
	b, ok := builtinNamed(name)
	if !ok {
		return operand{}, false
	}
	if len(args) < b.arity {
		l.Fail(at, "too few arguments: '%s' takes %d", name, b.arity)
	}
	return l.calls.asDeclared(f, b.lower(l, args, at)), true
}

// effectsOfAll evaluates arguments whose values nothing uses. It may return nil.
func (l *lowerer) effectsOfAll(args []operand) core.Expr {
	var effects []core.Expr
	for _, arg := range args {
		x := l.discard(arg)
		if _, idle := command(x, arg.pos).(*core.Nop); !idle {
			effects = append(effects, x)
		}
	}
	return inAnyOrder(effects, l.cxx)
}

// unset makes some bytes indeterminate, by copying those of a new object over them.
func (l *lowerer) unset(to, size core.Expr, at core.Pos) core.Cmd {
	if n, fixed := size.(*core.Const); fixed {
		bytes, _ := n.Value.Int64()
		blank := l.hidden(types.ArrayOf(l.UChar, max(bytes, 1)), at)
		return scoped([]*core.Var{blank}, &core.Copy{
			Pos: at, To: to, From: l.addressOf(variable(blank, at)()), Size: size,
		})
	}
	count, blank := l.hidden(l.Size, at), l.hidden(l.Address, at)
	made := &core.Alloc{
		Pos: at, Elem: core.Uint8, Count: load(count, at), Allocator: core.Stack, Type: l.program.Pointer,
	}
	return scoped([]*core.Var{count, blank}, seq(at,
		assign(count, converted(size, count.Type), at),
		assign(blank, made, at),
		&core.Copy{Pos: at, To: to, From: load(blank, at), Size: load(count, at)},
		&core.Free{Pos: at, Pointer: load(blank, at), Allocator: core.Stack}))
}

func builtinNamed(name string) (builtin, bool) {
	for _, find := range []func(string) (builtin, bool){controlBuiltin, memoryBuiltin, threadBuiltin, syncBuiltin, valueBuiltin} {
		if b, ok := find(name); ok {
			return b, true
		}
	}
	return builtin{}, false
}

// commandBuiltin makes a builtin of a function that makes a command.
func commandBuiltin(arity int, lower func(l builtinLowerer, args []operand, at core.Pos) core.Cmd) (builtin, bool) {
	return builtin{arity, func(l builtinLowerer, args []operand, at core.Pos) operand {
		return l.statementOf(lower(l, args, at))
	}}, true
}

func controlBuiltin(name string) (builtin, bool) {
	switch name {
	case "__VERIFIER_assert", "__CPROVER_assert", "__ESBMC_assert":
		return commandBuiltin(1, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			return l.foreignAssertion(name, args, at)
		})
	case "assert", "__tenet_assert":
		return commandBuiltin(1, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			check := &core.Assert{
				Pos: at, Cond: l.condition(args[0]), Fault: core.FaultAssert, Message: "assertion failed",
			}
			if len(args) == 3 {
				check.Fault, check.Message = core.Fault(l.literalText(args[1])), l.literalText(args[2])
			}
			return check
		})
	case "__assert_fail", "__assert_rtn", "__assert", "unreachable":
		return builtin{0, func(l builtinLowerer, _ []operand, at core.Pos) operand {
			return l.failure("assertion failed", at)
		}}, true
	case "assume", "__VERIFIER_assume", "__CPROVER_assume":
		return commandBuiltin(1, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			return &core.Assume{Pos: at, Cond: l.condition(args[0])}
		})
	case "abort", "trap":
		return commandBuiltin(0, func(l builtinLowerer, _ []operand, at core.Pos) core.Cmd {
			return &core.Assume{Pos: at, Cond: constant(core.Bool, 0, at)}
		})
	case "exit", "_exit", "_Exit", "quick_exit":
		return commandBuiltin(1, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			status := l.integerValue(args[0])
			if name == "exit" {
				held := l.temporary(l.Promoted(l.Decayed(args[0].t)), at)
				finalise := &core.Call{Pos: at, Func: l.funcs.use(l.finaliser), Type: core.Void}
				status = then(assign(held, status, at), finalise, load(held, at))
			}
			return &core.Exit{Pos: at, Status: status}
		})
	case "__tenet_unmodelled":
		return commandBuiltin(1, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			return &core.Unmodelled{Pos: at, Reason: l.literalText(args[0])}
		})
	case "__tenet_print":
		return commandBuiltin(2, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			item := core.Item{Format: l.literalText(args[0]), Value: l.scalar(args[1]).value}
			return &core.Print{Pos: at, Items: []core.Item{item}}
		})
	case "__tenet_print_number":
		return commandBuiltin(1, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			return &core.Print{Pos: at, Items: []core.Item{{Value: l.scalar(args[0]).value}}}
		})
	}
	return builtin{}, false
}

// allocate gives the object the type that its size was measured from, where that is exact, so that reports can
// name its parts.
func (l builtinLowerer) allocate(size operand, zeroed bool, allocator core.Allocator, at core.Pos) operand {
	alloc := &core.Alloc{
		Pos:       at,
		Elem:      core.Uint8,
		Count:     l.cast(size, l.Size),
		Zeroed:    zeroed,
		Allocator: allocator,
		Type:      l.program.Pointer,
	}
	if t := size.measured; t != nil && !t.IsVariableLength() && l.IsComplete(t) && l.CoreType(t).Size > 0 {
		elem := l.CoreType(t)
		n, known := l.constantOf(prvalue(l.Size, alloc.Count, at))
		if bytes, small := n.Int64(); known && small && bytes%elem.Size == 0 {
			alloc.Elem, alloc.Count = elem, constant(l.Size.Core, bytes/elem.Size, at)
		} else if !known && elem.Size&(elem.Size-1) == 0 && elem.Size < 1<<16 {
			// Then even a product that wraps is a multiple.
			alloc.Elem, alloc.Count = elem, &core.Binary{
				Pos: at, Op: core.Div, X: alloc.Count, Y: constant(l.Size.Core, elem.Size, at),
			}
		}
	}
	return prvalue(l.Address, alloc, at)
}

func memoryBuiltin(name string) (builtin, bool) {
	switch name {
	case "malloc", "alloca", "__tenet_new":
		return builtin{1, func(l builtinLowerer, args []operand, at core.Pos) operand {
			allocator := map[string]core.Allocator{"alloca": core.Stack, "__tenet_new": core.New}[name]
			return l.allocate(args[0], false, allocator, at)
		}}, true
	case "__tenet_aligned_malloc":
		return builtin{2, func(l builtinLowerer, args []operand, at core.Pos) operand {
			o := l.allocate(args[0], false, core.Malloc, at)
			o.value.(*core.Alloc).Align = max(l.int64Of(args[1]), 2*l.program.Pointer.Size)
			return o
		}}, true
	case "calloc":
		return builtin{2, func(l builtinLowerer, args []operand, at core.Pos) operand {
			o := l.allocate(args[1], true, core.Malloc, at)
			alloc := o.value.(*core.Alloc)
			count, each := converted(l.cast(args[0], l.Size), core.Uint64), converted(alloc.Count, core.Uint64)
			alloc.Count = &core.Binary{Pos: at, Op: core.Mul, X: count, Y: each, Order: core.Unsequenced}
			return o
		}}, true
	case "free", "__tenet_delete":
		return commandBuiltin(1, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			return &core.Free{
				Pos:       at,
				Pointer:   l.cast(args[0], l.Address),
				Allocator: map[string]core.Allocator{"__tenet_delete": core.New}[name],
			}
		})
	case "__tenet_copy":
		return commandBuiltin(3, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			return &core.Copy{
				Pos:  at,
				To:   l.cast(args[0], l.Address),
				From: l.cast(args[1], l.Address),
				Size: l.integerValue(args[2]),
			}
		})
	case "__tenet_fill":
		return commandBuiltin(3, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			return &core.Fill{
				Pos:  at,
				To:   l.cast(args[0], l.Address),
				Byte: l.cast(args[1], l.UChar),
				Size: l.integerValue(args[2]),
			}
		})
	case "__tenet_unset":
		return commandBuiltin(2, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			return l.unset(l.cast(args[0], l.Address), l.integerValue(args[1]), at)
		})
	case "__tenet_extent":
		return builtin{1, func(l builtinLowerer, args []operand, at core.Pos) operand {
			return prvalue(l.Size, &core.Extent{Pos: at, Pointer: l.cast(args[0], l.Address), Type: l.Size.Core}, at)
		}}, true
	case "va_start":
		return builtin{1, func(l builtinLowerer, args []operand, at core.Pos) operand {
			if l.fn.rest == nil {
				l.Fail(at, "this function has no variable arguments")
			}
			return l.ops.assignTo("=", args[0], prvalue(l.VaList, load(l.fn.rest, at), at), at)
		}}, true
	case "va_copy":
		return builtin{2, func(l builtinLowerer, args []operand, at core.Pos) operand {
			return l.ops.assignTo("=", args[0], args[1], at)
		}}, true
	case "va_end", "prefetch", "ia32_pause":
		return commandBuiltin(0, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			return command(l.effectsOfAll(args), at)
		})
	}
	return builtin{}, false
}

func threadBuiltin(name string) (builtin, bool) {
	switch name {
	case "__VERIFIER_atomic_begin", "__VERIFIER_atomic_end", "__CPROVER_atomic_begin", "__CPROVER_atomic_end",
		"__ESBMC_atomic_begin", "__ESBMC_atomic_end":
		return commandBuiltin(0, func(l builtinLowerer, _ []operand, at core.Pos) core.Cmd {
			return &core.AtomicMark{Pos: at, Begin: strings.HasSuffix(name, "begin")}
		})
	case "__tenet_await", "__tenet_await_spurious":
		return commandBuiltin(2, func(l builtinLowerer, args []operand, at core.Pos) core.Cmd {
			return &core.Await{
				Pos:      at,
				Cond:     l.condition(args[0]),
				What:     l.literalText(args[1]),
				Spurious: strings.HasSuffix(name, "spurious"),
			}
		})
	case "__tenet_exit_thread":
		return commandBuiltin(0, func(l builtinLowerer, _ []operand, at core.Pos) core.Cmd {
			return &core.ExitThread{Pos: at}
		})
	case "__tenet_self":
		return builtin{0, func(l builtinLowerer, _ []operand, at core.Pos) operand {
			return prvalue(l.Thread, &core.Self{Pos: at}, at)
		}}, true
	case "__tenet_seat":
		return builtin{0, func(l builtinLowerer, _ []operand, at core.Pos) operand {
			return prvalue(l.UChar, &core.Arbitrary{Pos: at, Type: core.Uint8, Seat: true}, at)
		}}, true
	case "__tenet_finished":
		return builtin{1, func(l builtinLowerer, args []operand, at core.Pos) operand {
			return prvalue(l.Bool, &core.Finished{Pos: at, Thread: l.cast(args[0], l.Thread)}, at)
		}}, true
	case "__tenet_spawn":
		return builtin{1, builtinLowerer.spawn}, true
	}
	return builtin{}, false
}

var inputModes = map[string]core.InputMode{
	"__tenet_input_ready": core.InputReady, "__tenet_input_byte": core.InputByte,
	"__tenet_input_peek": core.InputPeek, "__tenet_input_fails": core.InputFails,
}

func valueBuiltin(name string) (builtin, bool) {
	if mode, ok := inputModes[name]; ok {
		return builtin{0, func(l builtinLowerer, _ []operand, at core.Pos) operand {
			if mode == core.InputReady || mode == core.InputFails {
				return prvalue(l.Bool, &core.Input{Pos: at, Mode: mode, Type: core.Bool}, at)
			}
			return prvalue(l.Int, converted(&core.Input{Pos: at, Mode: mode, Type: core.Int32}, l.Int.Core), at)
		}}, true
	}
	switch name {
	case "add_overflow", "sub_overflow", "mul_overflow":
		return builtin{3, func(l builtinLowerer, args []operand, at core.Pos) operand {
			return l.checkedArithmetic(name[:3], args, at)
		}}, true
	case "expect":
		return builtin{2, func(l builtinLowerer, args []operand, at core.Pos) operand {
			return l.preceded(l.effectsOfAll(args[1:]), l.convert.explicitly(args[0], l.Long, at))
		}}, true
	case "inf", "huge_val", "inff", "huge_valf", "nan", "nanf":
		return builtin{0, func(l builtinLowerer, _ []operand, at core.Pos) operand {
			special := map[bool]float64{true: math.NaN(), false: math.Inf(1)}[strings.HasPrefix(name, "nan")]
			return prvalue(l.Double, &core.Const{Pos: at, Type: core.Float64, Value: core.Float(special)}, at)
		}}, true
	case "__tenet_same":
		return builtin{2, func(l builtinLowerer, args []operand, at core.Pos) operand {
			findLeft, left := l.pin(args[0])
			findRight, right := l.pin(args[1])
			return prvalue(l.Bool, then(findLeft, findRight, l.identical(args[0].t, left, right, at)), at)
		}}, true
	case "__tenet_wrap_add", "__tenet_wrap_sub":
		return builtin{2, func(l builtinLowerer, args []operand, at core.Pos) operand {
			op := map[string]string{"__tenet_wrap_add": "+", "__tenet_wrap_sub": "-"}[name]
			return l.wrapping(op, l.scalar(args[0]), l.scalar(args[1]), at)
		}}, true
	case "__tenet_lenient":
		return builtin{1, func(l builtinLowerer, args []operand, _ core.Pos) operand {
			core.Walk(args[0].value, func(n core.Node) bool {
				if call, ok := n.(*core.Call); ok {
					call.Lenient = true
				}
				return true
			})
			return args[0]
		}}, true
	case "__tenet_math", "__tenet_format":
		return builtin{2, func(l builtinLowerer, args []operand, at core.Pos) operand {
			t := map[string]*types.Type{"__tenet_math": l.Double, "__tenet_format": l.Char}[name]
			x := &core.Intrinsic{Pos: at, Name: l.literalText(args[0]), Type: t.Core}
			for _, arg := range args[1:] {
				x.Args = append(x.Args, l.scalar(arg).value)
			}
			return prvalue(t, x, at)
		}}, true
	}
	return builtin{}, false
}

// checkedArithmetic stores the wrapped result of an operation, and tells whether that differs from the exact one.
func (l builtinLowerer) checkedArithmetic(op string, args []operand, at core.Pos) operand {
	to := l.ops.prefix("*", args[2], at)
	l.requireInteger(to)
	result, wrapped := l.temporary(l.Integer, at), l.temporary(to.t, at)
	x := &core.Binary{
		Pos: at, Op: map[string]core.Op{"add": core.Add, "sub": core.Sub, "mul": core.Mul}[op],
		Order: l.sequenced(core.Indeterminate),
		X:     converted(l.integerValue(args[0]), core.Integer), Y: converted(l.integerValue(args[1]), core.Integer),
	}
	kept := assign(wrapped, converted(assign(result, x, at), to.t.Core), at)
	stored := l.ops.assignTo("=", to, prvalue(to.t.Plain(), kept, at), at)
	differs := compare(core.Ne, converted(load(wrapped, at), core.Integer), load(result, at), core.LeftToRight, at)
	return prvalue(l.Bool, then(stored.value, differs), at)
}
