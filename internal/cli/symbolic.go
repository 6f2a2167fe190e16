package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
)

func (in *invocation) proveCommand() *cobra.Command {
	c := in.command(
		"prove",
		"Does the annotated program meet its contract?",
		"  tenet prove sum.imp\n  tenet prove search.c --solver cvc5 --html proof.html",
		func(ctx context.Context, p *tenet.Program) error {
			r, err := p.Prove(ctx, in.check)
			if err != nil {
				return err
			}
			return in.verdict(r, p.DataModel())
		},
	)
	in.propertyFlag(c.Flags())
	in.solverFlag(c.Flags())
	in.reportFlags(c.Flags())
	return c
}

func (in *invocation) wpCommand() *cobra.Command {
	var post string
	c := in.command(
		"wp",
		"The weakest precondition",
		"  tenet wp swap.imp --post 'x <= y'",
		func(ctx context.Context, p *tenet.Program) error {
			return in.text(p.WP(ctx, post, in.check))
		},
	)
	in.propertyFlag(c.Flags())
	in.solverFlag(c.Flags())
	c.Flags().StringVar(&post, "post", "", "the postcondition (default: the program's own)")
	return c
}

func (in *invocation) pathsCommand() *cobra.Command {
	var bounds tenet.PathBounds
	var folder string
	c := in.command(
		"paths",
		"Execute symbolically: each feasible path, its condition and an input",
		"  tenet paths triangle.cink\n  tenet paths parse.c --unwind 4 --tests cases/",
		func(ctx context.Context, p *tenet.Program) error {
			if bounds.Unwind < 0 || bounds.Paths < 0 {
				return errors.New("--unwind and --max-paths cannot be negative")
			}
			r, err := p.Paths(ctx, in.check, bounds)
			if err != nil {
				return err
			}
			var outcomes []tenet.Outcome
			for _, path := range r.Paths {
				outcomes = append(outcomes, path.Outcome)
			}
			return in.answerThen(
				saveTests(folder, r.Paths),
				r,
				coverageStatus(r.Complete, outcomes),
				func() { in.out.Paths(r) },
			)
		},
	)
	in.propertyFlag(c.Flags())
	in.solverFlag(c.Flags())
	c.Flags().IntVar(
		&bounds.Unwind,
		"unwind",
		0,
		"how often a path may go round a loop or recurse on a condition that depends on the input",
	)
	c.Flags().IntVar(&bounds.Paths, "max-paths", 0, "stop after this many paths")
	c.Flags().StringVar(&folder, "tests", "", "write each path's input and expected output to this `folder`")
	return c
}
