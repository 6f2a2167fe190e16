package smt

import (
	"math/big"
)

// A row of ifs gives a chain of choices, each built on the last, and a solver that
// splits on them takes exponential time. This file restates such a chain as a sum
// of small choices and says how large each can be, so that arithmetic often decides it.

// The number of choices for which that pays. The sums make a formula quadratic at worst.
const (
	fewestChoices = 8
	mostChoices   = 1000
)

func isChoice(t *Term) bool { return t.Op == OpIte && t.Sort == Int }

func choices(t *Term) (found []*Term) {
	Walk(func(t *Term) bool {
		if isChoice(t) {
			found = append(found, t)
		}
		return !t.IsQuantifier()
	}, t)
	return found
}

// Unchain returns a formula that has the same models as t, on the variables of t.
func Unchain(c *Context, t *Term) *Term {
	if n := len(choices(t)); n < fewestChoices || n > mostChoices {
		return t
	}
	var rewrite func(*Term) *Term
	rewrite = c.Rewriter(func(t *Term) *Term {
		if !isChoice(t) {
			return nil
		}
		a, b := rewrite(t.Args[1]), rewrite(t.Args[2])
		shared := sharedPart(c, a, b)
		return c.Add(shared, c.Ite(rewrite(t.Args[0]), c.Sub(a, shared), c.Sub(b, shared)))
	})
	t = rewrite(t)
	parts := []*Term{t}
	for _, choice := range choices(t) {
		for _, base := range []*Term{c.Int64(0), choice.Args[1], choice.Args[2]} {
			parts = append(parts, limits(c, choice, base)...)
		}
	}
	return c.And(parts...)
}

// sharedPart returns the summands that a and b both have.
func sharedPart(c *Context, a, b *Term) *Term {
	inA, _ := Linear(a)
	inB, _ := Linear(b)
	coefficients := map[*Term]*big.Int{}
	for _, m := range inB {
		coefficients[m.Term] = m.Coefficient
	}
	var shared []*Term
	for _, m := range inA {
		if k := coefficients[m.Term]; k != nil && k.Cmp(m.Coefficient) == 0 {
			shared = append(shared, c.Mul(c.Int(k), m.Term))
		}
	}
	return c.Add(c.Int64(0), shared...)
}

// limits returns facts that bound choice minus base.
func limits(c *Context, choice, base *Term) (facts []*Term) {
	cond := choice.Args[0]
	within := boundsIf(c, c.Sub(choice.Args[1], base), cond).Join(boundsIf(c, c.Sub(choice.Args[2], base), c.Not(cond)))
	// Le would drop a comparison that follows from the bounds it knows, but not one through a new name.
	name := c.Fresh("step", Int)
	if within.Lo != nil {
		facts = append(facts, c.Le(c.Int(within.Lo), name))
	}
	if within.Hi != nil {
		facts = append(facts, c.Le(name, c.Int(within.Hi)))
	}
	if facts == nil {
		return nil
	}
	return append(facts, c.Eq(name, c.Sub(choice, base)))
}

// boundsIf returns an interval that holds t wherever cond does.
func boundsIf(c *Context, t, cond *Term) Interval {
	within := t.Bounds()
	for _, part := range Conjuncts(cond) {
		atom, holds := part, part.Op != OpNot
		if !holds {
			atom = part.Args[0]
		}
		if atom.Op != OpLe || atom.Args[0].Sort != Int {
			continue
		}
		sum, known := c.Sub(atom.Args[0], atom.Args[1]), Interval{Hi: new(big.Int)}
		if !holds {
			known = Interval{Lo: big.NewInt(1)}
		}
		for _, sign := range []int64{1, -1} {
			rest := c.Sub(t, c.Mul(c.Int64(sign), sum))
			within = within.Meet(known.Scaled(big.NewInt(sign)).Plus(rest.Bounds()))
		}
	}
	return within
}
