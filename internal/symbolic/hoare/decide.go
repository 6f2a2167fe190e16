package hoare

import (
	"cmp"
	"slices"
	"time"

	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	quickTry  = time.Second      // for a query that has a fallback
	fullTry   = 20 * time.Second // for one obligation, unless a time limit says otherwise
	manyGoals = 16               // above which one query for them all is tried first
)

// patience returns the time for a query that wants d, and may have a share of what is left.
func (p *prover) patience(d time.Duration, share int) time.Duration {
	if left, limited := p.task.Budget.Remaining(); limited {
		return max(min(d, left/time.Duration(share)), time.Millisecond)
	}
	return d
}

// try decides a formula quickly, and leaves its model until the next query.
func (p *prover) try(t *smt.Term, d time.Duration) smt.Result {
	p.solver.Timeout = p.patience(d, 4)
	return p.solver.Try(t)
}

// satisfy is try, and then the solver's slower methods.
func (p *prover) satisfy(t *smt.Term) smt.Result {
	if answer := p.try(t, quickTry); answer != smt.Unknown {
		return answer
	}
	p.solver.Timeout = fullTry
	if left, limited := p.task.Budget.Remaining(); limited {
		p.solver.Timeout = max(left/3, time.Millisecond)
	}
	return p.solver.Solve(t)
}

func (p *prover) warnIfContradictory(w *walk) {
	if !w.precondition.IsTrue() && p.try(w.precondition, quickTry) == smt.Unsat {
		f := w.root.fn
		p.note(
			f.Contract.Requires[len(f.Contract.Requires)-1].Pos,
			"warning: the precondition of %s is contradictory, so its proof says nothing",
			f.Name,
		)
	}
}

// findings are the outcomes of obligations, in the order in which a walk meets them.
type findings struct {
	obligations []result.Obligation
	index       map[subject]int
}

func (f *findings) open() bool {
	return slices.ContainsFunc(f.obligations, func(o result.Obligation) bool { return o.Verdict == result.Unknown })
}

// undecided returns the goals whose obligations are not settled.
func (f *findings) undecided(goals []*goal) []*goal {
	return slices.DeleteFunc(slices.Clone(goals), func(g *goal) bool {
		i, listed := f.index[g.subject]
		return !listed || f.obligations[i].Verdict != result.Unknown
	})
}

// improve takes what another attempt has made of the undecided obligations.
func (f *findings) improve(other *findings) {
	for what, i := range f.index {
		if j, met := other.index[what]; met && other.obligations[j].Verdict != result.Unknown {
			f.obligations[i] = other.obligations[j]
		}
	}
}

func (p *prover) decideAll(goals []*goal) *findings {
	allHold := false
	if len(goals) > manyGoals {
		bads := make([]*smt.Term, len(goals))
		for i, g := range goals {
			bads[i] = g.bad
		}
		allHold = p.try(p.c.Or(bads...), quickTry) == smt.Unsat
	}
	f := &findings{index: map[subject]int{}}
	for _, g := range goals {
		if _, listed := f.index[g.subject]; !listed {
			f.index[g.subject] = len(f.obligations)
			f.obligations = append(f.obligations, result.Obligation{
				Kind: cmp.Or(string(g.kind), "supported"), Location: location(g.pos),
				Function: g.function, Text: g.text, Verdict: result.Verified,
			})
		}
		o := &f.obligations[f.index[g.subject]]
		if !allHold && o.Verdict != result.Violated {
			p.decide(g, o)
		}
	}
	return f
}

// decide changes o unless g holds.
func (p *prover) decide(g *goal, o *result.Obligation) {
	certain := p.c.Eq(g.doubt, p.c.Int64(0))
	if g.kind == "" {
		certain = p.c.False
	}
	answer := p.satisfy(p.c.And(g.bad, certain))
	if answer == smt.Sat {
		o.Verdict, o.Reason, o.Values = result.Violated, g.failure, p.values(g)
		return
	}
	if answer == smt.Unsat && o.Verdict == result.Verified {
		answer = p.satisfy(p.c.And(g.bad, p.c.Not(certain)))
	}
	switch {
	case answer == smt.Unsat:
		return
	case g.kind == "":
		o.Reason = g.failure
	case answer == smt.Sat:
		o.Reason = p.doubts[max(p.solver.Model().Eval(g.doubt).Int().Int64(), 1)-1]
	case p.task.Budget.Spent():
		o.Reason = p.task.Budget.Err().Error() + "; try a longer --timeout"
	default:
		o.Reason = p.solver.Err().Error() + "; try the other --solver, a longer --timeout, or an assertion that states an intermediate step"
	}
	o.Verdict = result.Unknown
}
