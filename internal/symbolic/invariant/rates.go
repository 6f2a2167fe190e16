package invariant

import (
	"math/big"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// readRates weighs each variable that a loop changes by a bounded amount against each that counts its rounds.
func (x *text) readRates(cl *clause.Clause) {
	if len(cl.Body) != 1 || cl.Body[0].Pred != cl.Head.Pred {
		return
	}
	c, params := x.c, cl.Head.Pred.Params
	steps := make([]smt.Interval, len(params))
	for i, param := range params {
		if arg := cl.Head.Args[i]; param.Sort == smt.Int && small(arg) {
			steps[i] = x.modestStep(param, arg)
		}
	}
	for i, varying := range steps {
		for j, steady := range steps {
			varies := varying.Bounded() && varying.Lo.Cmp(varying.Hi) != 0
			counts := steady.Bounded() && steady.Lo.Cmp(steady.Hi) == 0 && steady.Lo.Sign() != 0
			if !varies || !counts {
				continue
			}
			for _, rate := range []*big.Int{varying.Lo, varying.Hi} {
				if rate.Sign() != 0 {
					x.rates.add(c.Sub(c.Mul(c.Int(steady.Lo), params[i]), c.Mul(c.Int(rate), params[j])))
				}
			}
		}
	}
}

// modestStep bounds what is added to a variable that becomes next, leaving out large
// amounts, which mostly come from wrapping.
func (x *text) modestStep(v, next *smt.Term) (all smt.Interval) {
	const mostBits = 24 // above any step that a program writes, and below a turn of 32 bits
	for _, variant := range append(x.variants(next), x.variants(x.ideal(next))...) {
		switch step := x.c.Sub(variant, v).Bounds(); {
		case !step.Bounded() || max(step.Lo.BitLen(), step.Hi.BitLen()) > mostBits:
		case all.Bounded():
			all = all.Join(step)
		default:
			all = step
		}
	}
	return all
}
