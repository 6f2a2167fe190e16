package tenet

import (
	"context"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/symbolic/hoare"
)

// annotated returns the program with its annotations, which in C stand in comments that other commands leave unread.
func (p *Program) annotated() (*Program, error) {
	if language := p.Language(); language == "" || language == "imp" || language == "bplc" {
		return p, nil
	}
	reloaded := *p
	return &reloaded, p.files.Explain(reloaded.loadC(true))
}

// proving hands act the annotated program and the question about it.
func proving[R any](ctx context.Context, p *Program, options CheckOptions, act func(*Program, engine.Task) (R, error)) (answer R, err error) {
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
		r, err := hoare.Prove(task)
		if err != nil {
			return nil, err
		}
		r.Header, r.Stats.Seconds = p.header("prove", r.Notes), task.Budget.Elapsed().Seconds()
		return r, nil
	})
}

// WP returns the weakest precondition under which the program ends, with no fault, in a
// state that satisfies post. If post is empty, it is the program's own postcondition.
func (p *Program) WP(ctx context.Context, post string, options CheckOptions) (string, error) {
	return proving(ctx, p, options, func(p *Program, task engine.Task) (string, error) {
		if err := p.runnable(p.plain); err != nil {
			return "", err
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
	return proving(ctx, p, options, func(_ *Program, task engine.Task) (string, error) { return hoare.Script(task) })
}
