package invariant

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/smt"
)

// idealiser returns a function that rewrites a term as if machine arithmetic never wrapped.
func idealiser(c *smt.Context) func(*smt.Term) *smt.Term {
	done := map[*smt.Term]*smt.Term{}
	var ideal func(*smt.Term) *smt.Term
	ideal = func(t *smt.Term) *smt.Term {
		if len(t.Args) == 0 || t.IsQuantifier() {
			return t
		}
		if done[t] == nil {
			args := make([]*smt.Term, len(t.Args))
			for i, arg := range t.Args {
				args[i] = ideal(arg)
			}
			if done[t] = unwrapped(c, t, args); done[t] == nil {
				done[t] = c.Rebuild(t, args)
			}
		}
		return done[t]
	}
	return ideal
}

// unwrapped returns the operand of t if t wraps it to a machine integer, and otherwise nil.
func unwrapped(c *smt.Context, t *smt.Term, args []*smt.Term) *smt.Term {
	switch {
	case t.Op == smt.OpMod && isModulus(args[1]):
		return args[0]
	case t.Op == smt.OpIte && t.Sort == smt.Int && !args[1].IsConst() && isModulus(c.Sub(args[1], args[2])):
		_, a := smt.Linear(args[1])
		if _, b := smt.Linear(args[2]); a.CmpAbs(b) < 0 {
			return args[1]
		}
		return args[2]
	}
	return nil
}

// isModulus reports whether t is, up to its sign, the number of values of a machine integer.
func isModulus(t *smt.Term) bool {
	if !t.IsConst() {
		return false
	}
	bits := int(t.Int().TrailingZeroBits())
	return t.Int().BitLen() == bits+1 && slices.Contains([]int{8, 16, 32, 64}, bits)
}
