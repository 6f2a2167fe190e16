package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/lang/c/consteval"
	"github.com/tenet/tenet/internal/lang/c/types"
)

// A constant expression is lowered like any other, and package consteval then runs the core nodes.

func (l *lowerer) constantOf(o operand) (core.Number, bool) {
	if o.known != nil {
		return *o.known, true
	}
	if o.value == nil && o.place != nil && o.bits == nil && o.t.IsScalar() && !o.t.Atomic {
		o.value = &core.Load{Pos: o.pos, Place: o.place}
	}
	if o.value == nil || !o.t.IsScalar() {
		return core.Number{}, false
	}
	var program consteval.Program
	if l.cxx {
		program = constantProgram{l}
	}
	var temporaries []*core.Var
	if f := l.fn.full; f != nil && len(f.destroyers) == 0 {
		temporaries = f.vars
	}
	result := consteval.Evaluate(o.value, program, temporaries)
	l.exhausted = result.Exhausted
	return result.Value, result.Known
}

// constantProgram lets a constant expression use the unit's constexpr functions and variables.
type constantProgram struct{ *lowerer }

func (l constantProgram) Initialiser(v *core.Var) core.Cmd { return l.constexprs[v] }

func (l constantProgram) Compile(called *core.Func) bool {
	f := l.sources[called]
	if f == nil || !f.IsConstexpr() {
		return false
	}
	l.reread.compile(f)
	return f.Finished
}

func (l *lowerer) int64Of(o operand) int64 {
	if o.t.Kind == types.Class {
		o = l.scalar(o)
	}
	n, ok := l.constantOf(o)
	if !ok && l.exhausted {
		l.Fail(o.pos, "the constant takes more than the limit of %d steps or %d nested calls",
			consteval.MaxSteps, limit.Nesting)
	}
	if !ok || !o.t.IsInteger() && o.t.Kind != types.Enum {
		l.Fail(o.pos, "expected an integer constant")
	}
	return int64(arith.LowBits(n))
}
