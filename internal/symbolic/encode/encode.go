// Package encode states the safety of a program as Horn clauses, which the
// engines that look for invariants then solve.
//
// A sequential program gets a predicate for each loop head. A function that is not
// inlined gets two more: the states in which it is called, and its summary, which
// relates those to what it returns. Threads are stated by their contexts (contexts.go),
// or by the combinations of their places (product.go).
package encode

import (
	"errors"
	"maps"
	"slices"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Problem is a program as clauses.
type Problem struct {
	*clause.System
	// Unprovable, if not empty, says why even a solution would not verify the program.
	Unprovable string
	// Fused is set if Options.Fuse made a difference, so that the clauses without it may
	// have a solution where these have none.
	Fused bool
	// Guarded gives, by the name of a fused variable, when it is in a race.
	// That is a formula over the clause.Shared predicate.
	Guarded  map[string]*smt.Term
	Threaded bool
	// ByStatement is set if Options.Statements made a difference.
	ByStatement bool
	// Given are the conjuncts of guards that hold of memory in any program, and are no test of this one.
	Given map[*smt.Term]bool

	enc    *symbolic.Encoder
	budget *limit.Budget
	wheres map[*clause.Pred]string // of a predicate about threads: the lines at which they stand
	names  map[*smt.Term]string    // of the variables that are not slots
}

// Options say how finely to cut a program.
type Options struct {
	// Statements gives a small sequential program a predicate before each line too.
	Statements bool
	// Fuse makes a thread's accesses to variables that seem to be under a lock part
	// of one step. Further goals say that they are in no race, which makes that sound.
	Fuse bool
	Racy []string // the names of variables not to fuse
	// Local keeps the numbers of threads out of what is said of one thread, but for a few sums (tallies.go).
	// Only a step that writes can then disturb a thread, and invariants are much cheaper to find.
	Local bool
	// Product gives a threaded program a predicate for each combination of its threads'
	// places. That is exact, and relates their locals, but suits only a few threads.
	Product bool
}

// Build states a task.
func Build(task engine.Task, options Options) (*Problem, error) {
	program, err := symbolic.Compile(task)
	if err != nil {
		return nil, err
	}
	if program.Main == nil {
		return nil, errors.New("the program has no main function")
	}
	c := smt.NewContext()
	enc := symbolic.New(c, program, symbolic.Options{Input: task.Input})
	p := &Problem{
		System: clause.New(c), Unprovable: enc.Unprovable(),
		enc: enc, budget: task.Budget, names: map[*smt.Term]string{}, wheres: map[*clause.Pred]string{},
	}
	p.Exact, p.Given = true, map[*smt.Term]bool{}
	switch p.Threaded = program.Threaded; {
	case !p.Threaded:
		p.sequence(options.Statements)
	case options.Product:
		err = p.product()
	default:
		err = p.contexts(options)
	}
	return p, errors.Join(err, task.Budget.Err())
}

// Format returns a formula in the source's syntax.
func (p *Problem) Format(t *smt.Term) string { return p.enc.FormatWith(t, p.names) }

// FormatWith is Format with names for the variables of one clause.
func (p *Problem) FormatWith(t *smt.Term, names map[*smt.Term]string) string {
	return p.enc.FormatWith(t, p.namesWith(names))
}

// Assignments returns what it says in the source's terms to give a parameter a value.
func (p *Problem) Assignments(param, value *smt.Term, names map[*smt.Term]string) []string {
	return p.enc.Assignments(param, value, p.namesWith(names))
}

func (p *Problem) namesWith(more map[*smt.Term]string) map[*smt.Term]string {
	names := maps.Clone(more)
	maps.Copy(names, p.names)
	return names
}

// Invariants returns what a solution says of the loops, the recursive functions and the threads.
func (p *Problem) Invariants(solution clause.Solution) (invariants []result.Invariant) {
	kinds := map[clause.Kind]string{
		clause.Loop: "loop", clause.Summary: "summary",
		clause.Shared: "thread", clause.Station: "thread", clause.Junction: "thread",
	}
	for _, pred := range p.Preds {
		if kinds[pred.Kind] == "" || pred.Pos.Line == 0 {
			continue
		}
		facts := slices.Clone(solution[pred.ID])
		for i, fact := range facts {
			facts[i] = p.Context.Forall([]*smt.Term{p.Cell, p.OtherCell}, fact)
		}
		invariant := result.Invariant{
			Location: result.Location{File: pred.Pos.File, Line: pred.Pos.Line, Column: pred.Pos.Column},
			Kind:     kinds[pred.Kind], Formula: p.Format(p.Context.And(facts...)),
		}
		if pred.Kind == clause.Loop {
			invariant.Expression = p.expression(pred, solution)
		}
		if where := p.wheres[pred]; where != "" {
			if len(facts) == 0 {
				continue
			}
			invariant.Formula = where + " ==> " + invariant.Formula
		}
		if pred.Node != nil && len(pred.Node.Out) > 0 && pred.Node.Out[0].In != nil {
			invariant.Function = pred.Node.Out[0].In.Name
		}
		if !slices.Contains(invariants, invariant) {
			invariants = append(invariants, invariant)
		}
	}
	return invariants
}

// forbid adds the goals that no run stops: one for all the faults, and one for each thing that is not modelled.
func (p *Problem) forbid(body []clause.App, stops []symbolic.Stop) {
	var faults []*smt.Term
	for _, stop := range stops {
		if stop.Fault != "" {
			faults = append(faults, stop.State.Guard())
		} else {
			p.Add(clause.Clause{Body: body, Guard: stop.State.Guard(), Doubt: stop.Unmodelled()})
		}
	}
	p.Add(clause.Clause{Body: body, Guard: p.Context.Or(faults...)})
}

// derive adds the clause by which the runs of a state satisfy a predicate.
func (p *Problem) derive(body []clause.App, s *symbolic.State, head *clause.Pred) {
	p.Add(clause.Clause{Body: body, Guard: s.Guard(), Head: new(apply(head, s))})
}

func apply(pred *clause.Pred, s *symbolic.State) clause.App {
	args := make([]*smt.Term, len(pred.Params))
	for i, param := range pred.Params {
		args[i] = s.Get(param)
	}
	return clause.App{Pred: pred, Args: args}
}

// at returns a predicate for the states at a node, with no parameters yet.
func (p *Problem) at(kind clause.Kind, n *flow.Node) clause.Pred {
	pred := clause.Pred{Kind: kind, Func: p.enc.Func(n), Node: n}
	if len(n.Out) > 0 {
		pred.Pos = n.Out[0].Pos
	}
	return pred
}
