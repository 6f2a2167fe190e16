package symbolic

import (
	"math/big"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/smt"
)

func (x *step) input(op *flow.Input) *smt.Term {
	t := op.Dst.Type
	if x.options.Input != nil {
		x.refuse(x.c.True, "a given input")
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
