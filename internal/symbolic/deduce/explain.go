package deduce

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

const (
	realRounds = 6  // tests of each loop, in the search for a real run; those that no run can leave at do not count
	mostTries  = 12 // goals of that search, for one obligation
)

// explain says what each failure means, and which proofs rest on one.
func (p *prover) explain(proofs []*proof) {
	broken := map[subject]*obligation{}
	for _, pr := range proofs {
		p.checkSoft(pr)
		for _, o := range pr.with(result.Violated) {
			if o.Values == nil && p.outOfBudget() == "" {
				o.Values = p.values(o.failed)
			}
		}
		p.search(pr, result.Violated)
		for _, o := range pr.obligations {
			if o.Verdict == result.Verified {
				continue
			}
			what := o.goals[0].subject
			if broken[what] = o; o.goals[0].part != nil {
				broken[*o.goals[0].part] = o
			}
			if what.kind == core.FaultInvariantEntry || what.kind == core.FaultInvariantStep {
				what.kind = kindInvariant
				broken[what] = o
			}
		}
	}
	if len(broken) > 0 {
		p.markDependents(proofs, broken)
	}
}

// checkSoft notes where the proof has taken memory to be initialised, and looks for a real run in which it is not.
func (p *prover) checkSoft(pr *proof) {
	var queries []*fol.Query
	for _, g := range pr.soft {
		queries = append(queries, p.query(g, nil))
	}
	open := slices.IndexFunc(p.solver.Decide(fol.Glance, queries...), isUnproved)
	if open < 0 {
		return
	}
	g := pr.soft[open]
	p.lenient = true
	p.assuming("some memory is taken to be initialised", g.pos,
		"uninit is not proved of the memory that %s; check finds such faults", g.text)
	// The proof stands without this search, so it looks only at reads that the walk can see to be of unset bytes.
	obscure := func(g *goal) bool {
		return g.kind != core.FaultUninit || g.cond.Contains(func(t *fol.Term) bool { return t.Op == fol.OpRead })
	}
	var reads []*goal
	for _, o := range p.realRuns(pr).obligations {
		reads = append(reads, slices.DeleteFunc(slices.Clone(o.goals), obscure)...)
	}
	for _, o := range newProof(nil, reads[:min(len(reads), mostTries)]).obligations {
		if o.explained = p.confirm(o, o, fol.Glance); o.explained {
			*pr.obligation(o.failed.subject) = *o
		}
	}
}

// realRuns returns the obligations of the walk that follows only real runs of a proof's function.
func (p *prover) realRuns(pr *proof) *proof {
	if pr.real == nil {
		notes, restsOn, partial := p.notes, p.restsOn, p.partial
		w := p.walk(pr.walk.root.fn, tactic{real: true, unroll: realRounds})
		pr.real, p.notes, p.restsOn, p.partial = newProof(w, w.goals), notes, restsOn, partial
	}
	return pr.real
}

// search looks for a real run that breaks each obligation of a verdict.
func (p *prover) search(pr *proof, verdict result.Verdict) {
	for _, o := range pr.with(verdict) {
		if pr.walk == nil || o.explained || o.goals[0].kind == "" || p.outOfBudget() != "" {
			continue
		}
		real := p.realRuns(pr).index[o.goals[0].subject]
		if o.explained = real != nil && p.confirm(o, real, fol.Quick); !o.explained && verdict == result.Violated {
			o.Reason += p.weakness(o.failed)
		}
	}
}

// confirm makes o violated if one of the goals of real fails, in a run that is beyond doubt.
func (p *prover) confirm(o, real *obligation, effort fol.Effort) bool {
	for _, g := range real.goals[:min(len(real.goals), mostTries)] {
		if p.outOfBudget() != "" {
			break
		}
		if g.task == nil {
			q := p.query(g, nil)
			q.Hypotheses, q.ModelOnly = append(q.Hypotheses, p.c.Eq(g.state.values[p.doubt], p.c.Int(0))), true
			g.task = fol.NewTask(q)
		}
		if p.solver.Advance(effort, g.task); g.task.Status == fol.Open && effort > fol.Glance {
			break // the later ones, on longer runs, are harder still
		}
		if g.task.Status != fol.Refuted {
			continue
		}
		o.Verdict, o.failed, o.Reason, o.trace = result.Violated, g, g.failure, nil
		if passed := cuts(g); len(passed) > 0 { // a function with no body has no run to replay
			o.Values = p.values(g)
			o.Reason += "; all that is assumed on the way is " + passed[len(passed)-1].what + ", which has no body here"
		} else if o.Values, o.trace = p.replayed(g); o.trace != nil {
			o.Reason += "; a run does this, so " + blame(g.kind)
		}
		return true
	}
	return false
}

func blame(kind core.Fault) string {
	switch kind {
	case core.FaultInvariantEntry, core.FaultInvariantStep:
		return "the invariant is false of this code"
	case core.FaultVariant:
		return "it is no variant of this code"
	case core.FaultPrecondition, core.FaultPostcondition, core.FaultAssert:
		return "the code is wrong, if this is what it should do"
	}
	return "the code is wrong"
}

// cuts returns the loops and calls on the way to a goal.
func cuts(g *goal) (all []*cut) {
	for _, f := range g.state.facts {
		if f.cut != nil {
			all = append(all, f.cut)
		}
	}
	return all
}

// weakness names the annotations that a failed goal has relied on, those above all that its own terms come from.
func (p *prover) weakness(g *goal) string {
	symbols := fol.Symbols(g.cond, g.state.guard)
	suspects := slices.DeleteFunc(cuts(g), func(through *cut) bool {
		return !slices.ContainsFunc(symbols, func(f *fol.Symbol) bool {
			return through.first < f.Serial && f.Serial <= through.last
		})
	})
	if len(suspects) == 0 {
		suspects = cuts(g)
	}
	var names []string
	for _, through := range slices.Backward(suspects) {
		if !slices.Contains(names, through.what) {
			names = append(names, through.what)
		}
	}
	if len(names) == 0 {
		return ""
	}
	const mostNames = 3
	names = names[:min(len(names), mostNames)]
	return "; no run that does this was found, so " + strings.Join(names, " or ") + " may be too weak"
}

// markDependents proves again, without it, each obligation that has assumed a broken one, and marks those that fail.
func (p *prover) markDependents(proofs []*proof, broken map[subject]*obligation) {
	isBroken := func(source *subject) bool { return source != nil && broken[*source] != nil }
	var queries []*fol.Query
	var owners, causes []*obligation
	for _, pr := range proofs {
		for _, o := range pr.with(result.Verified) {
			for _, g := range o.goals {
				if cause := p.lastAssumed(g, isBroken); cause != nil && !g.cond.IsTrue() {
					q := p.query(g, isBroken)
					q.ProofOnly = true
					queries, owners, causes = append(queries, q), append(owners, o), append(causes, broken[*cause])
				}
			}
		}
	}
	for i, task := range p.solver.Decide(fol.Quick, queries...) {
		if cause := causes[i]; task.Status != fol.Proved {
			how := map[result.Verdict]string{result.Violated: "fails", result.Unknown: "is not proved"}[cause.Verdict]
			const format = "proved only by assuming the %s obligation of line %d, which %s"
			owners[i].Reason = fmt.Sprintf(format, cause.Kind, cause.Line, how)
			owners[i].Assumes = &cause.Location
		}
	}
}

// lastAssumed returns the latest obligation that a goal assumes and of which test holds, or nil.
func (p *prover) lastAssumed(g *goal, test func(*subject) bool) *subject {
	if g.state != nil {
		for _, f := range slices.Backward(g.state.facts) {
			if test(f.source) {
				return f.source
			}
		}
	}
	for _, lemma := range slices.Backward(g.lemmas) {
		if test(lemma.subject) {
			return lemma.subject
		}
	}
	return nil
}
