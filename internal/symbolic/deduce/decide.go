package deduce

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// subject identifies an obligation. Several goals may have one, as when a function has several returns.
type subject struct {
	kind     core.Fault // empty where the code has no exact meaning
	pos      core.Pos
	function string
	text     string
}

// goal is that cond holds in a state, or for a lemma, outright.
type goal struct {
	subject
	cond    *fol.Term
	state   *state
	lemmas  []*theorem
	failure string   // what to say if it does not hold
	part    *subject // the clause of which it is one case
	soft    bool     // where it fails, the proof only says that it has taken it for granted

	task    *fol.Task
	doubted string // why its counterexample may not be one

	// For showing values, and for replaying.
	in      *activation
	node    core.Node
	logged  int    // how many accesses came before it
	round   *state // at the start of the loop's round, if the goal ends one
	reads   []reading
	result  *fol.Term
	returns bool
	args    map[*core.Var]*fol.Term // of the call whose precondition it is
}

// obligation is the goals of one subject, and what has come of them.
type obligation struct {
	result.Obligation
	goals     []*goal
	failed    *goal
	trace     []result.Step
	explained bool // a real run breaks it
}

// proof is the obligations of one root, or of the logic, in the order in which they were met.
type proof struct {
	walk        *walk
	obligations []*obligation
	index       map[subject]*obligation
	soft        []*goal
	real        *proof // of the walk that follows only real runs, once that is needed
}

func newProof(w *walk, goals []*goal) *proof {
	made := &proof{walk: w, index: map[subject]*obligation{}}
	for _, g := range goals {
		if g.soft {
			made.soft = append(made.soft, g)
		} else {
			o := made.obligation(g.subject)
			o.goals = append(o.goals, g)
		}
	}
	return made
}

func (pr *proof) obligation(what subject) *obligation {
	if pr.index[what] == nil {
		pr.index[what] = &obligation{Obligation: result.Obligation{
			Kind: cmp.Or(string(what.kind), "supported"), Location: location(what.pos),
			Function: what.function, Text: what.text, Verdict: result.Unknown,
		}}
		pr.obligations = append(pr.obligations, pr.index[what])
	}
	return pr.index[what]
}

// listed returns the obligations for a report. A clause stands for
// its cases if all are proved, and otherwise gives way to those that are not.
func (pr *proof) listed() []*obligation {
	hidden := map[*obligation]bool{}
	for _, o := range pr.obligations {
		if len(o.goals) > 0 && o.goals[0].part != nil {
			if o.Verdict == result.Verified {
				hidden[o] = true
			} else {
				hidden[pr.index[*o.goals[0].part]] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(pr.obligations), func(o *obligation) bool { return hidden[o] })
}

func (pr *proof) with(verdict result.Verdict) []*obligation {
	return slices.DeleteFunc(slices.Clone(pr.obligations), func(o *obligation) bool { return o.Verdict != verdict })
}

func isUnproved(t *fol.Task) bool { return t.Status != fol.Proved }

// query returns what is known at a goal, less what rests on the obligations of which distrusted holds.
func (p *prover) query(g *goal, distrusted func(*subject) bool) *fol.Query {
	q := &fol.Query{Goal: g.cond, Axioms: p.axioms, Induct: g.kind == kindLemma}
	trusted := func(source *subject) bool { return source == nil || distrusted == nil || !distrusted(source) }
	for _, lemma := range g.lemmas {
		if trusted(lemma.subject) {
			q.Lemmas = append(q.Lemmas, lemma.formula)
		}
	}
	if g.state == nil {
		return q
	}
	path := g.state.guard.Conjuncts()
	q.Hypotheses = slices.Clone(path)
	if g.state.dead() {
		q.Goal = p.c.True
	}
	for _, f := range g.state.facts {
		if known := p.c.Implies(p.without(f.guard, path), f.cond); trusted(f.source) {
			q.Hypotheses = append(q.Hypotheses, known.Conjuncts()...)
		}
	}
	return q
}

// advance works on obligations up to an effort, and gives each its verdict.
func (p *prover) advance(effort fol.Effort, obligations []*obligation) {
	var tasks []*fol.Task
	for _, o := range obligations {
		for _, g := range o.goals {
			if g.task == nil {
				g.task = fol.NewTask(p.query(g, nil))
			}
			tasks = append(tasks, g.task)
		}
	}
	p.solver.Advance(effort, tasks...)
	for _, o := range obligations {
		p.judge(o)
	}
}

func (p *prover) judge(o *obligation) {
	o.Verdict, o.Reason = result.Verified, ""
	for _, g := range o.goals {
		switch g.task.Status {
		case fol.Proved:
			continue
		case fol.Refuted:
			if g.doubted = cmp.Or(g.doubted, p.doubtAbout(g)); g.doubted == "" {
				o.Verdict, o.Reason, o.failed = result.Violated, g.failure, g
				return
			}
			o.Reason = g.doubted
		default:
			o.Reason = cmp.Or(o.Reason, p.whyOpen(g))
		}
		o.Verdict = result.Unknown
	}
}

// doubtAbout says why the counterexample to a goal may not be one, unless there is another that is beyond doubt.
func (p *prover) doubtAbout(g *goal) string {
	if g.kind == "" {
		return g.failure
	}
	if g.state == nil || g.state.values[p.doubt] == p.c.Int(0) {
		return ""
	}
	doubt := g.state.values[p.doubt]
	which := doubt.Value
	if which == nil {
		q := p.query(g, nil)
		q.Hypotheses = append(q.Hypotheses, p.c.Eq(doubt, p.c.Int(0)))
		if certain := p.solver.Decide(fol.Quick, q)[0]; certain.Status == fol.Refuted {
			g.task = certain
			return ""
		}
		which = doubt.Bounds.Hi
		values := p.solver.Counterexample(g.task, []*fol.Term{doubt}, nil)
		if values != nil && values[0] != nil && values[0].Sign() > 0 {
			which = values[0]
		}
	}
	return p.doubts[which.Int64()-1]
}

func (p *prover) whyOpen(g *goal) string {
	what := "no proof and no counterexample was found"
	if g.kind == kindLemma {
		name, _, _ := strings.Cut(g.text, ":")
		what = "the lemma " + name + " is not proved, with or without induction"
	}
	switch {
	case g.kind == "":
		return g.failure
	case g.task.Err != nil:
		return what + ": " + g.task.Err.Error()
	case p.outOfBudget() != "":
		return what + ": " + p.outOfBudget()
	}
	return what + "; try an assertion or a lemma that states an intermediate step"
}

// decide gives every obligation a verdict. All get a short try before any gets a long one.
func (p *prover) decide(proofs []*proof) {
	unknown := func() (all []*obligation) {
		for _, proof := range proofs {
			all = append(all, proof.with(result.Unknown)...)
		}
		return all
	}
	p.advance(fol.Quick, unknown())
	for _, proof := range proofs {
		if proof.walk != nil && proof.walk.guessed {
			p.mend(proof)
		}
	}
	p.advance(fol.Patient, unknown())
	for _, proof := range proofs {
		p.search(proof, result.Unknown)
	}
	// A failure is worth more to the user now than the last of the other answers later.
	if !slices.ContainsFunc(proofs, func(proof *proof) bool { return len(proof.with(result.Violated)) > 0 }) {
		p.advance(fol.Utmost, unknown())
	}
}

// mend tries to settle what a loop with no invariant has left open.
func (p *prover) mend(pr *proof) {
	f := pr.walk.root.fn
	for _, attempt := range []func(){
		func() { p.improve(pr, p.walk(f, tactic{unroll: fewRounds})) },
		func() { p.infer(pr) },
		func() { p.improve(pr, p.walk(f, tactic{unroll: manyRounds})) },
	} {
		if len(pr.with(result.Unknown)) > 0 && p.outOfBudget() == "" {
			attempt()
		}
	}
}

// improve takes what another walk makes of the undecided obligations. A walk leaves out what it can see to hold.
func (p *prover) improve(pr *proof, w *walk) {
	if w.cutShort {
		return
	}
	other := newProof(w, w.goals)
	var mine, theirs []*obligation
	for _, o := range pr.with(result.Unknown) {
		mine, theirs = append(mine, o), append(theirs, other.obligation(o.goals[0].subject))
	}
	p.advanceInTurn(theirs)
	for i, o := range theirs {
		if o.Verdict != result.Unknown {
			if len(o.goals) == 0 {
				o.goals = []*goal{{subject: mine[i].goals[0].subject, cond: p.c.True, part: mine[i].goals[0].part}}
			}
			*mine[i] = *o
		}
	}
}

// advanceInTurn is advance for an unrolled walk, whose obligations
// have many goals. It stops at the first that is not proved.
func (p *prover) advanceInTurn(obligations []*obligation) {
	const batch = 8
	for _, o := range obligations {
		all := o.goals
		for done := 0; ; done += batch {
			o.goals = all[:min(done+batch, len(all))]
			if p.advance(fol.Quick, []*obligation{o}); o.Verdict != result.Verified || len(o.goals) == len(all) {
				break
			}
		}
	}
}
