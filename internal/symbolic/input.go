package symbolic

import (
	"math/big"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

func (x *step) input(op *flow.Input) *smt.Term {
	t := op.Dst.Type
	if x.options.Input != nil {
		value, next := x.given(op, x.state.Get(x.position), new(int))
		x.state.Set(x.position, next)
		return value
	}
	switch op.Mode {
	case core.InputReady:
		return x.c.True
	case core.InputByte, core.InputPeek:
		value := x.fresh(op.Dst.String(), t)
		x.assume(x.within(value, smt.Interval{Lo: big.NewInt(-1), Hi: big.NewInt(255)}))
		return value
	}
	return x.fresh(op.Dst.String(), t)
}

// given reads the given input at a position, which may be a choice among a few, and returns the position after it too.
func (x *step) given(op *flow.Input, at *smt.Term, choices *int) (value, next *smt.Term) {
	const mostChoices = 256
	if *choices++; at.Op == smt.OpIte && *choices < mostChoices {
		a, afterA := x.given(op, at.Args[1], choices)
		b, afterB := x.given(op, at.Args[2], choices)
		return x.c.Ite(at.Args[0], a, b), x.c.Ite(at.Args[0], afterA, afterB)
	}
	if !at.IsConst() {
		return x.beyond(op.Dst.Type, "a read at an unknown place in the given input").Term, at
	}
	text := &arith.Text{Bytes: []byte(*x.options.Input), At: int(at.Int().Int64())}
	return x.Constant(op.Dst.Type, arith.Read(text, op.Mode, op.Dst.Type)), x.c.Int64(int64(text.At))
}
