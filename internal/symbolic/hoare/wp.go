package hoare

import (
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// WP returns, in the source's syntax, the weakest condition on the globals under
// which Main has no fault and ends in post, whatever it reads or chooses. With no
// post it takes Main's own. Loops and calls stand for what their annotations say.
func WP(task engine.Task, post *core.Clause) (string, error) {
	program, err := withPostcondition(task.Program, post)
	if err != nil {
		return "", err
	}
	task.Program = program
	p, err := newProver(task)
	if err != nil {
		return "", err
	}
	if p.solver, err = smt.Start(p.c, task.Solver, task.Budget); err != nil {
		return "", err
	}
	defer p.solver.Close()
	main := p.program.Funcs[slices.IndexFunc(p.program.Funcs, func(f *flow.Func) bool { return f.Core == program.Main })]
	names := map[*smt.Term]string{}
	var parts []*smt.Term
	for _, g := range p.walk(main, tactic{unroll: fewRounds}).goals {
		if err := p.requireExact(g); err != nil {
			return "", err
		}
		parts = append(parts, p.close(g.bad, names))
	}
	weakest := p.simplify(p.c.And(parts...), p.c.True)
	return p.enc.FormatWith(weakest, names), task.Budget.Err()
}

// withPostcondition returns a copy of program whose Main ensures post and requires nothing.
func withPostcondition(program *core.Program, post *core.Clause) (*core.Program, error) {
	main, contract := *program.Main, &core.Contract{}
	switch {
	case post != nil:
		contract.Ensures = []core.Clause{*post}
	case main.Contract != nil && len(main.Contract.Ensures) > 0:
		contract.Ensures = main.Contract.Ensures
	default:
		return nil, &source.Error{Message: "the program has no postcondition; give one with --post"}
	}
	changed := *program
	main.Contract, changed.Main, changed.Funcs = contract, &main, append(slices.Clone(program.Funcs), &main)
	return &changed, nil
}

// requireExact fails if g rests on a guess, so that the condition would not be the weakest.
func (p *prover) requireExact(g *goal) error {
	guessed := p.c.And(g.state.Guard(), p.c.Not(p.c.Eq(g.doubt, p.c.Int64(0))))
	switch {
	case g.kind == "" && p.satisfy(g.bad) != smt.Unsat:
		return source.Errorf(g.pos, "%s", g.failure)
	case p.satisfy(guessed) != smt.Unsat && p.satisfy(p.c.And(guessed, g.bad)) != smt.Unsat:
		reason := p.doubts[len(p.doubts)-1]
		return source.Errorf(
			g.pos,
			"no weakest precondition can be computed: %s",
			strings.Replace(reason, ", and none that suffices could be inferred", "", 1),
		)
	}
	return nil
}

// close returns the negation of bad for all values of what is not part of
// the first state, and gives those primed names.
func (p *prover) close(bad *smt.Term, names map[*smt.Term]string) *smt.Term {
	shared := p.enc.Shared()
	later := func(t *smt.Term) []*smt.Term {
		return slices.DeleteFunc(smt.Vars(t), func(v *smt.Term) bool { return slices.Contains(shared, v) })
	}
	var outer, inner []*smt.Term
	for _, part := range smt.Conjuncts(bad) {
		if len(later(part)) == 0 {
			outer = append(outer, part)
		} else {
			inner = append(inner, part)
		}
	}
	body := p.c.Not(p.c.And(inner...))
	var bound []*smt.Term
	for _, v := range later(body) {
		if v.Sort == smt.Bool && smt.Size(body) < largeFormula {
			body = p.c.And(p.assuming(body, v, true), p.assuming(body, v, false))
			continue
		}
		if bound = append(bound, v); names[v] == "" {
			name := strings.TrimRight(v.Hint(), "0123456789_")
			names[v] = primed(map[bool]string{true: "v", false: name}[name == ""], names)
		}
	}
	return p.c.Implies(p.c.And(outer...), p.c.Forall(bound, body))
}

func primed(name string, taken map[*smt.Term]string) string {
	name += "'"
	for _, other := range taken {
		if other == name {
			return primed(name, taken)
		}
	}
	return name
}
