package tenet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/portfolio"
)

// CheckOptions say what to look for, and how.
type CheckOptions struct {
	Limits
	Properties []string // the kinds of fault; by default all but leak
	Input      *string  // the program's input; nil if it is arbitrary
	Engine     string   // auto by default
	Solver     string   // z3, the default, or cvc5
	Workers    int      // how many cores to use; by default all
	NoReduce   bool     // visit every interleaving
	Explain    bool     // record the rounds of refinement
	Predicates []string // with which slam and blast start, each a condition in C's syntax

	LTL    string // a temporal formula that every run must satisfy
	Unfair bool   // count runs that starve a thread which stays able to move

	SequentiallyConsistent bool // take every memory order that the program names as seq_cst

	// Bitstate hunts for violations in little memory, and proves nothing. So does
	// job number Job, from 1 to Jobs, of a swarm in which each searches in its own order.
	Bitstate  bool
	Job, Jobs int

	// Share, from 1 to Shares, checks only that part of the runs. The parts can be checked apart, and together
	// they are all the runs. The verdict is never Verified; the result's Share says whether the part is clean.
	Share, Shares int
}

// task returns the question about program. The caller must stop its Budget.
func (o CheckOptions) task(ctx context.Context, program *core.Program) (engine.Task, error) {
	faults, known := core.DefaultFaults(), []string{string(core.FaultLeak)}
	known = append(known, faultNames(faults)...)
	if len(o.Properties) > 0 {
		clear(faults)
	}
	for _, name := range o.Properties {
		if err := oneOf("CheckOptions.Properties", name, known...); err != nil {
			return engine.Task{}, err
		}
		faults[core.Fault(name)] = true
	}
	if err := oneOf("CheckOptions.Solver", o.Solver, "z3", "cvc5"); err != nil {
		return engine.Task{}, err
	}
	return engine.Task{
		Program: program, Faults: faults, Input: o.Input, Budget: o.budget(ctx),
		Workers: cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), Solver: cmp.Or(o.Solver, "z3"), Explain: o.Explain,
		Predicates: o.Predicates,
	}, nil
}

func (o CheckOptions) exploring() explore.Options {
	options := explore.Options{Bitstate: o.Bitstate, Job: o.Job, Jobs: o.Jobs}
	if !o.NoReduce {
		options.Reductions = explore.AllReductions
	}
	return options
}

func (o CheckOptions) portfolio(confirm func(*script.Script) (Outcome, error)) portfolio.Options {
	return portfolio.Options{
		Engine: o.Engine, Explore: o.exploring(), SequentiallyConsistent: o.SequentiallyConsistent,
		Confirm: func(s *script.Script) error {
			_, err := confirm(s)
			return err
		},
	}
}

// Check decides whether any run can go wrong. A violation comes with a run that the reference machine has replayed.
func (p *Program) Check(ctx context.Context, options CheckOptions) (_ *CheckResult, err error) {
	defer survive(&err)
	if err := oneOf("CheckOptions.Engine", options.Engine, portfolio.Engines...); err != nil {
		return nil, err
	}
	if options.Jobs != 0 && (options.Job < 1 || options.Job > options.Jobs) {
		return nil, &Error{Message: "CheckOptions.Job must be from 1 to Jobs"}
	}
	if options.Shares != 0 && (options.Share < 1 || options.Share > options.Shares || options.Shares > math.MaxInt32) {
		return nil, &Error{Message: "CheckOptions.Share must be from 1 to Shares"}
	}
	if options.Properties, err = p.properties(options.Properties); err != nil {
		return nil, err
	}
	if err := p.canCheck(options); err != nil {
		return nil, err
	}
	if options.LTL != "" || len(p.formulas) > 0 {
		return p.checkFormulas(ctx, options)
	}
	if err := p.runnable(p.checked); err != nil {
		return nil, err
	}
	task, err := options.task(ctx, p.checked)
	if err != nil {
		return nil, err
	}
	defer task.Budget.Stop()
	if err := p.prepareRefinement(&task); err != nil {
		return nil, err
	}
	if options.Shares > 0 {
		return p.checkShare(task, options), nil
	}
	task.Watch = p.watched(task.Program, task.Faults)
	confirm := once(func(s *script.Script) (Outcome, error) { return p.confirm(task, s) })
	answer, method := portfolio.Check(task, options.portfolio(confirm))
	return p.judge(task, options, method, answer, confirm), nil
}

// once remembers replays. Engines may confirm at the same time, and the winner's replay is wanted again for the result.
func once(confirm func(*script.Script) (Outcome, error)) func(*script.Script) (Outcome, error) {
	var replays sync.Map
	return func(s *script.Script) (Outcome, error) {
		replay, _ := replays.LoadOrStore(s, sync.OnceValues(func() (Outcome, error) { return confirm(s) }))
		return replay.(func() (Outcome, error))()
	}
}

// confirm replays a script that is meant to end in a fault.
func (p *Program) confirm(task engine.Task, s *script.Script) (Outcome, error) {
	outcome, err := p.replay(task, s)
	if err == nil && (outcome.Violation == nil || !task.Faults[core.Fault(outcome.Violation.Kind)]) {
		err = errors.New("the run shows no fault")
	}
	return outcome, err
}

// judge turns an engine's claim into a result.
func (p *Program) judge(
	task engine.Task,
	options CheckOptions,
	method string,
	answer engine.Answer,
	confirm func(*script.Script) (Outcome, error),
) *CheckResult {
	r := &CheckResult{
		Header: p.header(
			"check",
			answer.Notes,
		),
		Verdict: answer.Verdict,
		Reason:  answer.Reason,
		Stats:   answer.Stats,
		Trace:   []Step{},
		Engine: cmp.Or(
			answer.Method,
			method,
		),
		Properties: slices.DeleteFunc(
			faultNames(task.Faults),
			func(kind string) bool { return p.lacks(kind, options) != "" },
		),
		Invariants:  answer.Invariants,
		Rounds:      answer.Rounds,
		Abstraction: answer.Abstraction,
	}
	if r.Verdict == Violated {
		if outcome, err := confirm(answer.Script); err != nil {
			r.Verdict, r.Reason = Unknown, fmt.Sprintf(
				"the %s engine found a violation, but the reference machine did not confirm it: %v",
				method,
				err,
			)
		} else {
			r.Violation, r.Trace, r.Recording = outcome.Violation, outcome.Trace, p.record(task, options, answer.Script)
			r.RestsOn = outcome.RestsOn
		}
	}
	// A program that was built by hand may name weak orders without saying where they apply.
	unapplied := p.scope == nil && len(task.Program.WeakOrders) > 0 && !has[*core.Sync](task.Program)
	if weak := task.Program.WeakOrders; r.Verdict == Verified && unapplied && !options.SequentiallyConsistent &&
		has[*core.Spawn](task.Program) {
		r.Verdict, r.Reason = Unknown, weak[0].Where()+": no sequentially consistent run goes wrong, but the program names a weaker "+
			"memory order, which allows more runs; pass --memory-model sc to take every order as seq_cst"
	}
	if r.Verdict == Verified {
		r.RestsOn = p.proofRestsOn(task, options, r.Engine, answer)
	}
	r.Stats.Seconds = task.Budget.Elapsed().Seconds()
	return r
}

// has reports whether a node of type N stands anywhere in a program.
func has[N core.Node](program *core.Program) (found bool) {
	eachNode(program, func(N) { found = true })
	return found
}

func eachNode[N core.Node](program *core.Program, visit func(N)) {
	for _, f := range program.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			if wanted, ok := n.(N); ok {
				visit(wanted)
			}
			return true
		})
	}
}
