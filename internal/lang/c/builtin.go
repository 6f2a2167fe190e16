package c

import (
	"maps"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/headers"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// Some functions are lowered where they are called: those over which the library is written, whose names start
// with __tenet_, and those of C and of verifiers that are one node of the core.

// builtin is a function that the front end lowers itself.
type builtin struct {
	arity int // the fewest arguments
	lower func(invocation) operand
}

// invocation is a call of a builtin.
type invocation struct {
	builtinLowerer
	name string
	args []operand
	at   core.Pos
}

// builtinTable is by name, without any __builtin_. It is filled by init, since lowering refers back to it.
var builtinTable = map[string]builtin{}

func init() {
	value := func(arity int, lower func(invocation) operand, names ...string) {
		for _, name := range names {
			builtinTable[name] = builtin{arity, lower}
		}
	}
	action := func(arity int, lower func(invocation) core.Cmd, names ...string) {
		value(arity, func(c invocation) operand { return c.statementOf(lower(c)) }, names...)
	}
	action(1, invocation.assertion, "assert", "__tenet_assert")
	action(1, invocation.foreignAssertion, "__VERIFIER_assert", "__CPROVER_assert", "__ESBMC_assert")
	value(0, invocation.failedAssertion, "__assert_fail", "__assert_rtn", "__assert", "unreachable")
	action(1, invocation.assumption, "assume", "__VERIFIER_assume", "__CPROVER_assume")
	action(0, invocation.abort, "abort", "trap")
	action(1, invocation.exit, "exit", "_exit", "_Exit", "quick_exit")
	action(1, invocation.unmodelled, "__tenet_unmodelled")
	action(0, invocation.nothing, "va_end", "prefetch", "ia32_pause")

	action(0, invocation.atomicMark, "__VERIFIER_atomic_begin", "__CPROVER_atomic_begin", "__ESBMC_atomic_begin")
	action(0, invocation.atomicMark, "__VERIFIER_atomic_end", "__CPROVER_atomic_end", "__ESBMC_atomic_end")
	action(2, invocation.await, "__tenet_await", "__tenet_await_spurious")
	action(0, invocation.exitThread, "__tenet_exit_thread")
	value(0, invocation.self, "__tenet_self")
	value(0, invocation.seat, "__tenet_seat")
	value(1, invocation.finished, "__tenet_finished")
	value(1, func(c invocation) operand { return c.spawn(c.args, c.at) }, "__tenet_spawn")

	value(1, invocation.malloc, "malloc", "alloca", "__tenet_new")
	value(2, invocation.alignedMalloc, "__tenet_aligned_malloc")
	value(2, invocation.calloc, "calloc")
	action(1, invocation.free, "free", "__tenet_delete")
	action(3, invocation.copy, "__tenet_copy")
	action(3, invocation.fill, "__tenet_fill")
	action(2, invocation.makeUnset, "__tenet_unset")
	value(1, invocation.extent, "__tenet_extent")
	value(1, invocation.startVariable, "va_start")
	value(2, invocation.copyVariable, "va_copy")

	action(2, invocation.print, "__tenet_print")
	action(1, invocation.printNumber, "__tenet_print_number")
	value(0, invocation.read, slices.Collect(maps.Keys(inputModes))...)
	value(3, invocation.checkedArithmetic, "add_overflow", "sub_overflow", "mul_overflow")
	value(2, invocation.wrappingArithmetic, "__tenet_wrap_add", "__tenet_wrap_sub")
	value(2, invocation.expect, "expect")
	value(0, invocation.specialFloat, "inf", "huge_val", "inff", "huge_valf", "nan", "nanf")
	value(2, invocation.same, "__tenet_same")
	value(1, invocation.lenient, "__tenet_lenient")
	value(2, invocation.intrinsic, "__tenet_math", "__tenet_format")
}

func builtinNamed(name string) (builtin, bool) {
	if b, ok := builtinTable[name]; ok {
		return b, true
	}
	return syncBuiltin(name)
}

// commandBuiltin makes a builtin of a function that makes a command.
func commandBuiltin(arity int, lower func(l builtinLowerer, args []operand, at core.Pos) core.Cmd) (builtin, bool) {
	return builtin{arity, func(c invocation) operand {
		return c.statementOf(lower(c.builtinLowerer, c.args, c.at))
	}}, true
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
	if l.defines[name] || l.Watched[name] && l.hasModel(name) || f != nil && f.Body != 0 {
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
	return l.calls.asDeclared(f, b.lower(invocation{l, name, args, at})), true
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
