// Package hoare proves that programs meet the contracts that the core itself can hold, as IMP's, and computes
// weakest preconditions. Package deduce does the same for ACSL, whose logic needs a memory of another shape.
//
// Each function with a contract is executed symbolically once, on its own, from
// any state that meets its precondition (walk.go). States merge where paths meet,
// so the conditions are linear in its size. A loop is cut at its invariant
// (loop.go) and a call is replaced by its contract (call.go); both forget only what
// may be written (frame.go). That leaves goals, each a formula for the runs that
// break an obligation, and a solver decides them (decide.go).
//
// Where the walk has to forget more than the user's annotations say, as at a loop
// with no invariant, the state carries a doubt. A goal that fails only under a
// doubt is unknown, not violated. Such loops are then unrolled, to find a real
// failure, and given inferred invariants, to find a proof (infer.go).
package hoare

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/scc"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// prover holds what the proofs of one program share.
type prover struct {
	task    engine.Task
	program *flow.Program
	c       *smt.Context
	enc     *symbolic.Encoder
	solver  *smt.Solver

	doubt   *smt.Term // a slot: 0, or one more than the index of a reason in doubts
	doubts  []string
	blank   *symbolic.State // what any function starts from, less what is known of its parameters
	cycles  map[*flow.Func]int
	nests   map[*flow.Func]nest
	effects map[*flow.Func][]flow.Op
	claims  map[subject]bool // the obligations of assertions that the user wrote as annotations

	notes      []string
	invariants []result.Invariant
	partial    string // why termination is not proved
	lenient    bool   // some memory has been taken to be initialised
}

func newProver(task engine.Task) (*prover, error) {
	program, err := flow.Build(
		task.Program,
		flow.Options{Faults: task.Faults, GlobalVars: true, Modular: true, Budget: task.Budget},
	)
	if err != nil {
		return nil, err
	}
	c := smt.NewContext()
	p := &prover{
		task: task, program: program, c: c, doubt: c.Fresh("doubt", smt.Int),
		enc:    symbolic.New(c, program, symbolic.Options{Modular: true, Input: task.Input}),
		cycles: map[*flow.Func]int{}, nests: map[*flow.Func]nest{}, effects: map[*flow.Func][]flow.Op{},
		claims: map[subject]bool{},
	}
	p.blank = p.enc.Entry(&flow.Func{})
	scc.Each(program.Funcs, callees, func(members []*flow.Func, _ bool) {
		for _, f := range members {
			p.cycles[f] = members[0].ID
		}
	})
	return p, nil
}

func callees(f *flow.Func) (called []*flow.Func) {
	for e := range f.Edges() {
		if call, ok := e.Op.(*flow.Call); ok {
			called = append(called, call.Func)
		}
	}
	return called
}

func (p *prover) note(pos core.Pos, format string, args ...any) {
	if text := pos.Where() + ": " + fmt.Sprintf(format, args...); !slices.Contains(p.notes, text) {
		p.notes = append(p.notes, text)
	}
}

// Prove decides every obligation of a program. Of the result's Header it fills in only the Notes.
// It fails on an annotation that has no meaning.
func Prove(task engine.Task) (*result.Check, error) {
	r := &result.Check{Verdict: result.Unknown, Engine: "hoare", Trace: []result.Step{}}
	p, err := newProver(task)
	if err != nil && !errors.Is(err, task.Budget.Err()) {
		return nil, err
	}
	if err == nil {
		p.solver, err = smt.Start(p.c, task.Solver, task.Budget)
	}
	if err != nil {
		r.Reason = err.Error()
		return r, nil
	}
	defer p.solver.Close()
	var walks []*walk // all come first, so that a function which takes all the time leaves the others listed
	roots := p.roots()
	for _, f := range roots {
		walks = append(walks, p.walk(f, tactic{}))
	}
	for i, f := range roots {
		r.Obligations = append(r.Obligations, p.prove(f, walks[i])...)
	}
	p.conclude(r)
	return r, nil
}

func (p *prover) conclude(r *result.Check) {
	first := func(v result.Verdict) int {
		return slices.IndexFunc(r.Obligations, func(o result.Obligation) bool { return o.Verdict == v })
	}
	switch failed, open := first(result.Violated), first(result.Unknown); {
	case failed >= 0:
		o := r.Obligations[failed]
		r.Verdict, r.Violation = result.Violated, &result.Violation{
			Kind:     o.Kind,
			Location: o.Location,
			Message:  o.Reason,
			Values:   o.Values,
		}
	case open >= 0:
		o := r.Obligations[open]
		r.Reason = fmt.Sprintf("%s:%d: %s", o.File, o.Line, o.Reason)
	case p.enc.Unprovable() != "":
		r.Reason = p.enc.Unprovable()
	case p.partial != "":
		r.Verdict, r.Correctness = result.Verified, "partial"
		p.notes = append(p.notes, p.partial+", so this is partial correctness")
	default:
		r.Verdict, r.Correctness = result.Verified, "total"
	}
	if !slices.ContainsFunc(p.program.Funcs, hasContract) {
		p.notes = append(
			p.notes,
			"the program has no contract, so the obligations are only its assertions, invariants and faults",
		)
	}
	for fault := range p.task.Faults {
		if !slices.Contains([]core.Fault{core.FaultRace, core.FaultLTL}, fault) &&
			(fault != core.FaultUninit || !p.lenient) {
			r.Properties = append(r.Properties, string(fault))
		}
	}
	slices.Sort(r.Properties)
	r.Notes, r.Invariants = p.notes, p.invariants
}

func hasContract(f *flow.Func) bool { return f.Core != nil && f.Core.Contract != nil }

// trusted reports whether f's contract is assumed, because its body is not the user's.
func trusted(f *flow.Func) bool { return hasContract(f) && f.Core.Library }

// startsProgram reports whether f is a Main that is proved from the program's first state, not from any.
func (p *prover) startsProgram(f *flow.Func) bool {
	return f.Core == p.program.Core.Main && !f.Recursive && (!hasContract(f) || len(f.Contract.Requires) == 0)
}

// roots returns the functions that are proved on their own. Any other is proved where it is called.
func (p *prover) roots() (roots []*flow.Func) {
	source := p.program.Core
	used, annotated := map[*core.Func]bool{source.Init: true, source.Main: true}, map[*core.Func]bool{}
	for _, f := range source.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			switch n := n.(type) {
			case *core.Call:
				used[n.Func] = true
			case *core.Spawn:
				used[n.Func] = true
			case *core.Claim:
				annotated[f] = true
			case *core.Loop:
				annotated[f] = annotated[f] || len(n.Invariants) > 0 || n.Variant != nil
			}
			return true
		})
	}
	for _, f := range p.program.Funcs {
		switch {
		case f.Core == nil || p.startsProgram(f) || trusted(f):
		case hasContract(f), f.Recursive, !used[f.Core] && (source.Main == nil || annotated[f.Core]):
			roots = append(roots, f)
		}
	}
	if p.program.Main != nil {
		roots = append(roots, p.program.Main)
	}
	return roots
}

// prove decides the obligations of one root.
func (p *prover) prove(f *flow.Func, base *walk) []result.Obligation {
	p.warnIfContradictory(base)
	found := p.decideAll(base.goals)
	unroll := func(rounds int) {
		found.improve(p.decideAll(found.undecided(p.walk(f, tactic{unroll: rounds}).completing(base))))
	}
	for _, attempt := range []func(){func() { unroll(fewRounds) }, func() { p.infer(f, base, found) }, func() { unroll(manyRounds) }} {
		if len(base.guessed) > 0 && found.open() {
			attempt()
		}
	}
	p.markDependents(f, found)
	for what, i := range found.index {
		// The text of a fault's obligation names the fault, which is right only where it may happen.
		if o := &found.obligations[i]; o.Verdict == result.Verified && isFault(what.kind) && !p.claims[what] {
			o.Text = "safe from " + o.Text
		}
	}
	return found.obligations
}

func isFault(kind core.Fault) bool {
	return !slices.Contains([]core.Fault{
		"",
		core.FaultPrecondition,
		core.FaultPostcondition,
		core.FaultInvariantEntry,
		core.FaultInvariantStep,
		core.FaultVariant,
	}, kind)
}

// markDependents proves the rest again without the first invariant or
// assertion that fails, and marks what then does not hold.
func (p *prover) markDependents(f *flow.Func, found *findings) {
	i := slices.IndexFunc(found.obligations, func(o result.Obligation) bool {
		assumed := []core.Fault{core.FaultInvariantEntry, core.FaultInvariantStep, core.FaultAssert}
		return o.Verdict == result.Violated && slices.Contains(assumed, core.Fault(o.Kind))
	})
	if i < 0 {
		return
	}
	failed := found.obligations[i].Location
	for _, g := range p.walk(f, tactic{distrusted: failed}).goals {
		j, listed := found.index[g.subject]
		if !listed || found.obligations[j].Verdict != result.Verified || location(g.pos) == failed {
			continue
		}
		if p.try(p.c.And(g.bad, p.c.Eq(g.doubt, p.c.Int64(0))), quickTry) == smt.Sat {
			found.obligations[j].Assumes = &failed
		}
	}
}

// completing returns w's goals. A walk leaves out what it can see to hold, so
// every obligation of the walk base is there too, as a goal that holds.
func (w *walk) completing(base *walk) []*goal {
	if w.task.Budget.Spent() {
		return nil
	}
	goals := slices.Clone(w.goals)
	for _, g := range base.goals {
		goals = append(goals, &goal{subject: g.subject, bad: w.c.False, doubt: g.doubt})
	}
	return goals
}
