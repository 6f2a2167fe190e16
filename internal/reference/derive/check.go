package derive

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/tenet/tenet/core"
)

// check confirms that every node is an instance of the rule that it names. It
// shares no code with the evaluator, arithmetic included, and evaluates no phrase.
func check(in *instance) error {
	if !follows(in) {
		return fmt.Errorf("line %d: this is no instance of the rule '%s'", in.phrase.Line, in.rule)
	}
	for _, premise := range in.premises {
		if err := check(premise); err != nil {
			return err
		}
	}
	return nil
}

// same reports whether two states agree everywhere.
func same(σ, τ state) bool {
	within := func(σ, τ state) bool {
		for l, v := range σ {
			if v.number.Cmp(τ[l].number) != 0 {
				return false
			}
		}
		return true
	}
	return within(σ, τ) && within(τ, σ)
}

// about reports whether in's premises are about exactly these phrases, each in in's own first state.
func (in *instance) about(phrases ...*phrase) bool {
	return slices.EqualFunc(in.premises, phrases, func(premise *instance, p *phrase) bool {
		return premise.phrase == p && same(premise.before, in.before)
	})
}

func (in *instance) yields(n core.Number) bool { return in.result.Cmp(n) == 0 }
func (in *instance) is(b bool) bool            { return in.yields(core.Truth(b)) }

// follows has one case for each rule.
func follows(in *instance) bool {
	p, above := in.phrase, in.premises
	// branch is the shape of the rules that test a condition and then run a command.
	branch := func(outcome bool, c *phrase) bool {
		return in.about(p.parts[0], c) && above[0].is(outcome) && same(in.after, above[1].after)
	}
	// settled is the shape of the rules in which some operands, all of one value, give a connective that value.
	settled := func(f form, b bool, from, to int) bool {
		return p.form == f && in.about(p.parts[from:to]...) && above[0].is(b) && above[len(above)-1].is(b) && in.is(b)
	}
	switch in.rule {
	case "num":
		return p.form == literal && p.typ != core.Bool && in.about() && in.yields(p.value)
	case "true", "false":
		return p.form == literal && p.typ == core.Bool && in.about() && in.yields(p.value) && in.is(in.rule == "true")
	case "var", "element":
		l, ok := locate(p, above)
		return ok && (p.form == variable) == (in.rule == "var") && in.about(p.parts...) &&
			in.yields(in.before[l].number)
	case "and-false-left":
		return settled(conjunction, false, 0, 1)
	case "and-false-right":
		return settled(conjunction, false, 1, 2)
	case "and-true":
		return settled(conjunction, true, 0, 2)
	case "or-true-left":
		return settled(disjunction, true, 0, 1)
	case "or-true-right":
		return settled(disjunction, true, 1, 2)
	case "or-false":
		return settled(disjunction, false, 0, 2)
	case "skip":
		return p.form == skip && in.about() && same(in.after, in.before)
	case "print":
		return p.form == output && in.about(p.parts[0]) && same(in.after, in.before)
	case "assign":
		return p.form == assign && assigns(in)
	case "seq":
		return p.form == sequence && len(above) == 2 && above[0].phrase == p.parts[0] && above[1].phrase == p.parts[1] &&
			same(above[0].before, in.before) && same(above[1].before, above[0].after) &&
			same(in.after, above[1].after)
	case "if-true":
		return p.form == conditional && branch(true, p.parts[1])
	case "if-false":
		return p.form == conditional && branch(false, p.parts[2])
	case "while-false":
		return p.form == loop && in.about(p.parts[0]) && above[0].is(false) && same(in.after, in.before)
	case "while-true":
		return p.form == loop && len(above) == 2 && above[1].phrase.form == sequence &&
			slices.Equal(above[1].phrase.parts, []*phrase{p.parts[1], p}) && branch(true, above[1].phrase)
	}
	return p.form == operation && in.rule == operators[p.op].rule && in.about(p.parts...) && computes(in)
}

// locate returns the location of a variable, or of an element whose index the first premise gives.
func locate(p *phrase, above []*instance) (location, bool) {
	if p.form != element || len(above) == 0 {
		return location{p.name, -1}, p.form == variable
	}
	i, fits := above[0].result.Int64()
	return location{p.name, i}, fits && 0 <= i && i < p.size
}

func assigns(in *instance) bool {
	target, source := in.phrase.parts[0], in.phrase.parts[1]
	l, ok := locate(target, in.premises)
	if !ok || !in.about(append(slices.Clone(target.parts), source)...) {
		return false
	}
	updated := maps.Clone(in.before)
	updated[l] = value{number: in.premises[len(in.premises)-1].result}
	return same(in.after, updated)
}

func computes(in *instance) bool {
	x, y := in.premises[0].result.BigRat(), in.premises[len(in.premises)-1].result.BigRat()
	z, order := new(big.Rat), x.Cmp(y)
	switch op := in.phrase.op; op {
	case core.Add:
		z.Add(x, y)
	case core.Sub:
		z.Sub(x, y)
	case core.Mul:
		z.Mul(x, y)
	case core.Minus:
		z.Neg(x)
	case core.Div, core.Rem:
		if y.Sign() == 0 {
			return false
		}
		if z.Quo(x, y); in.phrase.typ == core.Integer {
			z.SetInt(new(big.Int).Quo(x.Num(), y.Num()))
		}
		if op == core.Rem {
			z.Sub(x, z.Mul(z, y))
		}
	default:
		return in.is(map[core.Op]bool{
			core.Eq: order == 0, core.Ne: order != 0, core.Lt: order < 0, core.Le: order <= 0, core.Gt: order > 0, core.Ge: order >= 0,
			core.Not: x.Sign() == 0, core.And: x.Sign() != 0 && y.Sign() != 0, core.Or: x.Sign() != 0 || y.Sign() != 0,
		}[op])
	}
	return in.yields(core.BigRat(z))
}
