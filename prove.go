package tenet

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/lang/c"
	"github.com/tenet/tenet/internal/symbolic/deduce"
	"github.com/tenet/tenet/internal/symbolic/hoare"
)

// annotated returns the program with its annotations, which in C stand in comments that other commands leave unread.
func (p *Program) annotated() (*Program, error) {
	if language := p.Language(); !slices.Contains([]string{"c", "cpp", "cink"}, language) {
		return p, nil
	}
	reloaded := *p
	return &reloaded, p.files.Explain(reloaded.loadC(true))
}

// proving hands act the annotated program and the question about it.
func proving[R any](
	ctx context.Context, p *Program, options CheckOptions, act func(*Program, engine.Task) (R, error),
) (answer R, err error) {
	defer survive(&err)
	if p, err = p.annotated(); err != nil {
		return answer, err
	}
	task, err := options.task(ctx, p.plain)
	if err != nil {
		return answer, err
	}
	defer task.Budget.Stop()
	answer, err = act(p, task)
	return answer, p.files.Explain(err)
}

// Prove decides whether the program meets its contracts and has no fault. The result lists every obligation.
func (p *Program) Prove(ctx context.Context, options CheckOptions) (*CheckResult, error) {
	return proving(ctx, p, options, func(p *Program, task engine.Task) (*CheckResult, error) {
		r, err := p.prove(task, options)
		if err != nil {
			return nil, err
		}
		if r.Verdict == Verified {
			for _, caveat := range task.Program.Caveats {
				r.RestsOn = append(r.RestsOn, caveat.Text)
			}
		}
		r.Header, r.Stats.Seconds = p.header("prove", r.Notes), task.Budget.Elapsed().Seconds()
		return r, nil
	})
}

// specification returns the ACSL of a program that annotated has read. It is nil for a whole program
// that has none, as only inference can prove that, and for which package hoare infers more.
func (p *Program) specification() *spec.Spec {
	if unit, ok := p.scope.(*c.Unit); ok && (!unit.Spec().Empty() || p.plain.Main == nil) {
		return unit.Spec()
	}
	return nil
}

func (p *Program) prove(task engine.Task, options CheckOptions) (*CheckResult, error) {
	annotations := p.specification()
	if annotations == nil {
		r, err := hoare.Prove(task)
		if err == nil && r.Verdict == Violated {
			p.seekRun(task, options, r)
		}
		return r, err
	}
	task.Solver = options.Solver // with none named, all that are installed work side by side
	return deduce.Prove(task, annotations, func(harness *core.Program, run *script.Script) (Outcome, error) {
		within := task
		within.Program = harness
		return p.replay(within, run)
	}), nil
}

// seekingTime is how long check may look for a run that shows a failed obligation.
const seekingTime = 2 * time.Second

// seekRun tells wrong code from a weak annotation, where the program is whole and so can be checked.
func (p *Program) seekRun(task engine.Task, options CheckOptions, r *CheckResult) {
	options.Limits = Limits{Timeout: seekingTime, MaxMemory: options.MaxMemory}
	if left, limited := task.Budget.Remaining(); limited {
		options.Timeout = max(min(seekingTime, left/2), time.Millisecond)
	}
	run, err := p.Check(task.Budget.Context(), options)
	if err != nil {
		return
	}
	failed := r.Violation
	var lines []string
	for _, o := range r.Obligations {
		if line := strconv.Itoa(o.Line); o.Kind == string(core.FaultInvariantEntry) && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	// check passes invariants and variants by, so it has nothing to say of those.
	ofLoop := strings.HasPrefix(failed.Kind, "invariant") || failed.Kind == string(core.FaultVariant)
	switch {
	case run.Verdict == Violated && run.Violation.Kind == failed.Kind && run.Violation.Line == failed.Line:
		failed.Message, r.Trace = failed.Message+"; a run does this, so the code is wrong", run.Trace
	case run.Verdict != Violated && len(lines) > 0 && !ofLoop:
		const format = "; no run that does this was found, so the invariant at line %s may be too weak"
		failed.Message += fmt.Sprintf(format, strings.Join(lines, " or "))
	}
}

// WP returns the weakest precondition under which the program ends, with no fault, in a
// state that satisfies post. If post is empty, it is the program's own postcondition.
func (p *Program) WP(ctx context.Context, post string, options CheckOptions) (string, error) {
	return proving(ctx, p, options, func(p *Program, task engine.Task) (string, error) {
		if err := p.runnable(p.plain); err != nil {
			return "", err
		}
		if unit, ok := p.scope.(*c.Unit); ok {
			if err := unit.InstallSpec(); err != nil {
				return "", err
			}
		}
		if strings.TrimSpace(post) == "" {
			return hoare.WP(task, nil)
		}
		if p.assertion == nil {
			return "", &Error{Message: "the program has no source text, so a postcondition cannot be read"}
		}
		at := core.Pos{File: "--post", Line: 1, Column: 1}
		x, err := p.assertion(post, at)
		if err != nil {
			return "", err
		}
		return hoare.WP(task, &core.Clause{Pos: at, X: x, Text: post})
	})
}

// obligations returns what Prove would ask the solver, in SMT-LIB.
func (p *Program) obligations(ctx context.Context, options CheckOptions) (string, error) {
	return proving(ctx, p, options, func(p *Program, task engine.Task) (string, error) {
		if annotations := p.specification(); annotations != nil {
			return deduce.Script(task, annotations)
		}
		return hoare.Script(task)
	})
}

// acslComment finds what may be an annotation. Doxygen's and Splint's comments start in the same way.
var acslComment = regexp.MustCompile(
	`/[*/]@[\s@]*(assert|check|admit|for|requires|ensures|assigns|terminates|loop|ghost)\s`)

// annotatedFile returns the first of the user's files that may have ACSL in it, or nil.
func (p *Program) annotatedFile() *source.File {
	for _, file := range p.files.All() {
		if !file.Builtin && acslComment.MatchString(file.Text) {
			return file
		}
	}
	return nil
}

// addAssertions makes the ACSL assertions of a C program part of what check covers. One run passes them by.
func (p *Program) addAssertions() {
	file := p.annotatedFile()
	if file == nil {
		return
	}
	unit, err := p.readC(true, true)
	if err != nil {
		text := "the ACSL assertions are not tested, as the annotations cannot be read; prove says why"
		p.plain.Notes = append(p.plain.Notes, core.Note{Pos: core.Pos{File: file.Name, Line: 1, Column: 1}, Text: text})
		return
	}
	p.checked, p.scope, p.plain.Notes = unit.Program, unit, append(p.plain.Notes, unit.Untested()...)
}

// onlyProvable accepts an annotated file whose only fault is that it uses globals which another file defines.
// A proof needs no more than their declarations. Any command that would run the program gives the error.
func (p *Program) onlyProvable(refusal error) bool {
	if p.annotatedFile() == nil {
		return false
	}
	unit, err := p.readC(true, false)
	if err != nil || len(unit.Spec().Extern) == 0 {
		return false
	}
	unit.Program.Main = nil
	p.plain, p.checked, p.noEntry = unit.Program, unit.Program, refusal
	return true
}
