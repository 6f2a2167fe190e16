package tenet

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/liveness"
	"github.com/tenet/tenet/internal/concrete/ltl"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/portfolio"
	"github.com/tenet/tenet/internal/reference/smc"
)

// goal is a program and the formula, if any, that its runs must satisfy.
type goal struct {
	program  *core.Program
	property *ltl.Property
}

// goals returns the user's formula, which may be a file's name, or else those of the source.
func (p *Program) goals(formula string) ([]goal, error) {
	if formula == "" {
		var goals []goal
		for _, f := range p.formulas {
			g, err := p.goal(f.Program, f.Text, f.Pos)
			if err != nil {
				return nil, err
			}
			goals = append(goals, g)
		}
		return goals, nil
	}
	if err := p.runnable(p.checked); err != nil {
		return nil, err
	}
	file := p.files.AddBuiltin("--ltl", formula)
	if info, err := os.Stat(formula); err == nil && !info.IsDir() && !p.options.NoDisk {
		if file, err = p.files.Read(formula); err != nil {
			return nil, err
		}
	}
	g, err := p.goal(p.checked, file.Text, core.Pos{File: file.Name, Line: 1, Column: 1})
	return []goal{g}, err
}

func (p *Program) goal(program *core.Program, text string, at core.Pos) (goal, error) {
	if p.scope == nil {
		return goal{}, &Error{Message: "a formula needs a source language in which to read its conditions"}
	}
	scope := ltl.Scope{Declares: p.scope.Declares, Atom: p.scope.Atom}
	eachNode(program, func(label *core.Label) {
		if !label.Hidden {
			scope.Labels = append(scope.Labels, label.Name)
		}
	})
	property, err := ltl.Parse(text, at, scope)
	return goal{program, property}, p.files.Explain(err)
}

func (g goal) task(ctx context.Context, options CheckOptions) (engine.Task, error) {
	task, err := options.task(ctx, g.program)
	if err != nil || g.property == nil {
		return task, err
	}
	if task.Faults[core.FaultLTL] = true; len(options.Properties) == 0 {
		delete(task.Faults, core.FaultRace)
		delete(task.Faults, core.FaultDeadlock)
		delete(task.Faults, core.FaultHang)
	}
	return task, nil
}

// checkFormulas checks each formula. The whole is violated if one is, and its trace is the first such.
func (p *Program) checkFormulas(ctx context.Context, options CheckOptions) (*CheckResult, error) {
	if options.Engine != "" && options.Engine != "auto" && options.Engine != "explicit" || options.Bitstate ||
		options.Jobs > 0 {
		return nil, &Error{
			Message: "a temporal formula needs the full explicit search; leave out CheckOptions.Engine, CheckOptions.Bitstate and CheckOptions.Jobs",
		}
	}
	if options.Shares > 0 {
		return nil, &Error{
			Message: "a temporal formula is about whole runs, which do not divide; leave out CheckOptions.Shares",
		}
	}
	goals, err := p.goals(options.LTL)
	if err != nil {
		return nil, err
	}
	all := options.budget(ctx)
	defer all.Stop()
	var whole *CheckResult
	var formulas []result.Formula
	var notes []string
	var stats result.Stats
	for _, g := range goals {
		task, err := g.task(all.Context(), options)
		if err != nil {
			return nil, err
		}
		r, answer := p.checkGoal(task, g, options)
		task.Budget.Stop()
		text := strings.Join(strings.Fields(g.property.Text), " ")
		formulas = append(
			formulas,
			result.Formula{Formula: text, Verdict: r.Verdict, Violation: r.Violation, Trace: r.Trace, Reason: r.Reason},
		)
		notes, stats.States, stats.Transitions = append(
			notes,
			answer.Notes...), stats.States+r.Stats.States, stats.Transitions+r.Stats.Transitions
		if whole == nil || whole.Verdict == Verified || whole.Verdict == Unknown && r.Verdict == Violated {
			whole = r
		}
	}
	stats.Seconds = all.Elapsed().Seconds()
	whole.Header, whole.Formulas, whole.Stats = p.header("check", notes), formulas, stats
	return whole, nil
}

// checkGoal checks a formula, and then the selected faults that its proof leaves open.
func (p *Program) checkGoal(task engine.Task, g goal, options CheckOptions) (*CheckResult, engine.Answer) {
	answer, coversFaults := liveness.Check(task, g.property, !options.Unfair, options.exploring().Reductions)
	method, confirm := "explicit", once(p.confirmer(task, g, options))
	if answer.Verdict == Verified {
		if err := portfolio.OnlyInterleaves(task, options.portfolio(nil)); err != nil {
			answer.Verdict, answer.Reason = Unknown, "the formula holds of every interleaving, but weak memory may allow more: "+err.Error()
		}
	}
	if answer.Verdict == Verified && !coversFaults {
		switch faults, by := portfolio.Check(task, options.portfolio(confirm)); faults.Verdict {
		case Violated:
			answer, method = faults, by
		case Unknown:
			answer.Verdict, answer.Reason = Unknown, "the formula holds, and --property ltl asks for no more; but faults are not ruled out: "+faults.Reason
		}
	}
	return p.judge(task, options, method, answer, confirm), answer
}

// confirmer returns the replay for a goal. It evaluates a formula on the replayed run directly, without the automaton.
func (p *Program) confirmer(task engine.Task, g goal, options CheckOptions) func(*script.Script) (Outcome, error) {
	return func(s *script.Script) (Outcome, error) {
		if s.Ending != script.Loops || g.property == nil {
			return p.confirm(task, s)
		}
		config := p.reference(task)
		for _, atom := range g.property.Atoms {
			config.Atoms = append(config.Atoms, smc.Atom{Text: atom.Text, X: atom.X, Label: atom.Label})
		}
		run, err := smc.Replay(config, s)
		switch {
		case err != nil:
			return Outcome{}, err
		case run.Violation != nil:
			return run.Outcome, nil
		case !run.Lasso.Fair && !options.Unfair:
			return Outcome{}, errors.New("the loop starves a thread that stays able to move")
		case !g.property.FailsOn(ltl.Word(run.Lasso.Prefix), ltl.Word(run.Lasso.Loop)):
			return Outcome{}, errors.New("the formula does not fail on the run")
		}
		run.Violation = formulaViolation(g, run)
		return run.Outcome, nil
	}
}

func formulaViolation(g goal, run *smc.Replayed) *Violation {
	main := g.program.Main
	v := &Violation{
		Kind:     string(core.FaultLTL),
		Location: result.Location{File: main.File, Line: main.Line, Column: main.Column},
		Starved:  run.Lasso.Starved,
	}
	how := "whatever happens next"
	if len(run.Lasso.Loop) > 0 {
		how = "which then stays in its last state for ever"
	}
	if len(run.Trace) > 0 {
		last := run.Trace[len(run.Trace)-1]
		if v.Location, v.Thread = last.Location, last.Thread; last.Loop {
			how = "which ends in a loop"
		}
	}
	v.Message = cmp.Or(strings.Join(strings.Fields(g.property.Text), " "), "the formula") + " fails on this run, " + how
	return v
}
