package c

import (
	"cmp"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/c/headers"
	"github.com/tenet/tenet/internal/lang/c/syntax"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// The calls by which the harnesses of verifiers ask for an input or state a property.
// Those that a few lines of C can say are models in package headers.

func isErrorFunction(name string) bool { return name == "reach_error" || name == "__VERIFIER_error" }

// input lowers a call that stands for an arbitrary value. declared is the user's declaration, or nil.
func (l builtinLowerer) input(name string, declared *types.Function, args []operand, at core.Pos) (operand, bool) {
	var t *types.Type
	if declared != nil && !declared.Implicit && declared.Type.Elem.IsScalar() {
		t = declared.Type.Elem.Plain()
	}
	reserved := strings.HasPrefix(name, "__VERIFIER_nondet_")
	switch suffix, nondet := strings.CutPrefix(strings.TrimPrefix(name, "__VERIFIER_"), "nondet_"); {
	case name == "unknown" && (declared != nil || !l.cxx):
		t = cmp.Or(t, l.Int)
	case nondet:
		t = cmp.Or(t, l.inputType(suffix))
	case name != "nd" && !strings.HasPrefix(name, "nd_") || len(args) > 0: // SeaHorn's
		return operand{}, false
	}
	if t == nil && reserved {
		l.Fail(at, "declare %s, so that its type is known", name)
	}
	if t == nil || t.IsAddress() && !reserved {
		return operand{}, false
	}
	value := prvalue(t, &core.Input{Pos: at, Mode: core.InputNumber, Type: t.Core}, at)
	return l.preceded(l.effectsOfAll(args), value), true
}

// inputType returns the type that the end of a name such as nondet_uint stands for, or nil.
func (l builtinLowerer) inputType(suffix string) *types.Type {
	return map[string]*types.Type{
		"bool": l.Bool, "char": l.Char, "schar": l.SChar, "uchar": l.UChar, "short": l.Short, "ushort": l.UShort,
		"int": l.Int, "uint": l.UInt, "unsigned": l.UInt, "long": l.Long, "ulong": l.ULong,
		"longlong": l.LongLong, "ulonglong": l.ULongLong, "size_t": l.Size,
		"float": l.Float, "double": l.Double, "pointer": l.Address,
	}[suffix]
}

// foreignAssertion lowers an assertion that is not C's own, and so is no call of abort.
func (c invocation) foreignAssertion() core.Cmd {
	check := &core.Assert{Pos: c.at, Cond: c.condition(c.args[0]), Fault: core.FaultAssert, Message: c.name + " fails"}
	if len(c.args) > 1 && c.args[1].text != nil {
		check.Message += ": " + *c.args[1].text
	}
	return seq(c.at, command(c.effectsOfAll(c.args[1:]), c.at), check)
}

// refuseForeign ends the reading if a name that the program does not define is of a harness that is not supported.
func (u *unit) refuseForeign(name string, at core.Pos) {
	if reason, refused := headers.Refusal(name); refused {
		syntax.AbortAll(u.ErrorAt(at, reason))
	}
}
