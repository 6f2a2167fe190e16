package tenet

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/engine"
	"github.com/tenet/tenet/internal/explore"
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
}

// task returns the question about program. The caller must stop its Budget.
func (o CheckOptions) task(ctx context.Context, program *core.Program) (engine.Task, error) {
	faults, known := core.DefaultFaults(), []string{string(core.FaultLeak)}
	known = append(known, faultNames(faults)...)
	if len(o.Properties) > 0 {
		clear(faults)
	}
	for _, name := range o.Properties {
		if err := oneOf("--property", name, known...); err != nil {
			return engine.Task{}, err
		}
		faults[core.Fault(name)] = true
	}
	if err := oneOf("--solver", o.Solver, "z3", "cvc5"); err != nil {
		return engine.Task{}, err
	}
	return engine.Task{
		Program: program, Faults: faults, Input: o.Input, Budget: o.budget(ctx),
		Workers: cmp.Or(o.Workers, runtime.GOMAXPROCS(0)), Solver: cmp.Or(o.Solver, "z3"), Explain: o.Explain,
	}, nil
}

func faultNames(faults core.Faults) (names []string) {
	for _, fault := range slices.Sorted(maps.Keys(faults)) {
		names = append(names, string(fault))
	}
	return names
}

func (o CheckOptions) exploring() explore.Options {
	if o.NoReduce {
		return explore.Options{}
	}
	return explore.Options{Reductions: explore.AllReductions}
}

// Check decides whether any run can go wrong. A violation comes with a run that the reference machine has replayed.
func (p *Program) Check(ctx context.Context, options CheckOptions) (*CheckResult, error) {
	if err := cmp.Or(p.runnable(p.checked), oneOf("--engine", options.Engine, "auto", "explicit")); err != nil {
		return nil, err
	}
	task, err := options.task(ctx, p.checked)
	if err != nil {
		return nil, err
	}
	defer task.Budget.Stop()
	if len(p.formulas) > 0 {
		return p.conclude(task, "", engine.Unknown("temporal formulas cannot be checked yet")), nil
	}
	return p.conclude(task, "explicit", explore.Check(task, options.exploring())), nil
}

// conclude turns an engine's claim into a result.
func (p *Program) conclude(task engine.Task, method string, answer engine.Answer) *CheckResult {
	r := &CheckResult{
		Header: p.header("check", answer.Notes), Verdict: answer.Verdict, Reason: answer.Reason, Stats: answer.Stats, Trace: []Step{},
		Engine: method, Properties: faultNames(task.Faults), Invariants: answer.Invariants, Rounds: answer.Rounds,
	}
	if r.Verdict == Violated {
		if outcome, err := p.replay(task, answer.Script); err != nil {
			r.Verdict, r.Reason = Unknown, fmt.Sprintf("the %s engine found a violation that the reference machine could not replay: %v", method, err)
		} else if outcome.Violation == nil {
			r.Verdict, r.Reason = Unknown, fmt.Sprintf("the %s engine found a violation that the reference machine does not confirm", method)
		} else {
			r.Violation, r.Trace = outcome.Violation, outcome.Trace
		}
	}
	if weak := task.Program.WeakOrders; r.Verdict == Verified && len(weak) > 0 {
		r.Verdict, r.Reason = Unknown, weak[0].Where()+": no sequentially consistent run goes wrong, but the program names a weaker memory order"
	}
	r.Stats.Seconds = task.Budget.Elapsed().Seconds()
	return r
}

// Search finds every distinct outcome, each with a run that reaches it.
func (p *Program) Search(ctx context.Context, options CheckOptions) (*SearchResult, error) {
	if err := p.runnable(p.checked); err != nil {
		return nil, err
	}
	task, err := options.task(ctx, p.checked)
	if err != nil {
		return nil, err
	}
	defer task.Budget.Stop()
	delete(task.Faults, core.FaultRace)
	found := explore.Search(task, options.exploring())
	r := &SearchResult{Header: p.header("search", found.Notes), Complete: found.Complete, Reason: found.Reason, Stats: found.Stats, Outcomes: []Outcome{}}
	seen := map[string]bool{}
	for _, s := range found.Scripts {
		outcome, err := p.replay(task, s)
		if err != nil {
			r.Complete, r.Reason = false, cmp.Or(r.Reason, "the reference machine could not replay an outcome: "+err.Error())
			continue
		}
		key := fmt.Sprintf("%q %d %q", outcome.Stdout, outcome.Exit, outcome.Globals)
		if v := outcome.Violation; v != nil {
			key += fmt.Sprint(v.Kind, v.Location)
		}
		if !seen[key] {
			seen[key], r.Outcomes = true, append(r.Outcomes, outcome)
		}
	}
	r.Stats.Seconds = task.Budget.Elapsed().Seconds()
	return r, nil
}
