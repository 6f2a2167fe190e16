package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/derive"
	"github.com/tenet/tenet/internal/report"
	"github.com/tenet/tenet/internal/result"
)

func (in *invocation) commands() []*cobra.Command {
	return []*cobra.Command{in.checkCommand(), in.runCommand(), in.searchCommand(), in.deriveCommand(), in.compileCommand()}
}

func (in *invocation) verdict(r *tenet.CheckResult, err error) error {
	if err != nil {
		return err
	}
	status := map[tenet.Verdict]int{tenet.Verified: exitOK, tenet.Violated: exitViolated, tenet.Unknown: exitUnknown}[r.Verdict]
	return in.answer(r, status, func() { report.Check(in.stdout, r) })
}

func (in *invocation) checkCommand() *cobra.Command {
	c := in.command("check", "Can any run go wrong?", func(ctx context.Context, p *tenet.Program) error {
		return in.verdict(p.Check(ctx, in.check))
	})
	in.searchFlags(c.Flags())
	in.solverFlag(c.Flags())
	c.Flags().StringVar(&in.check.Engine, "engine", "auto", "the method")
	c.Flags().BoolVar(&in.check.Explain, "explain", false, "show each round of refinement")
	c.Flags().StringVar(&in.check.LTL, "ltl", "", "a temporal formula")
	c.Flags().Func("fair", "weak or none", func(s string) error { in.check.Unfair = s == "none"; return nil })
	return c
}

// watched is a writer that knows whether it has been used.
type watched struct {
	io.Writer
	used bool
}

func (w *watched) Write(data []byte) (int, error) {
	w.used = w.used || len(data) > 0
	return w.Writer.Write(data)
}

func (in *invocation) runCommand() *cobra.Command {
	var seed uint64
	c := in.command("run", "What does one run do?", func(ctx context.Context, p *tenet.Program) error {
		options, output := tenet.RunOptions{Limits: in.check.Limits, Seed: seed, Stdin: in.stdin}, &watched{Writer: in.stdout}
		if in.check.Input != nil {
			options.Stdin = strings.NewReader(*in.check.Input)
		}
		if !in.json {
			options.Stdout = output
		}
		r, err := p.Run(ctx, options)
		if err != nil {
			return err
		}
		status := r.Exit
		if !r.Complete {
			status = exitUnknown
		}
		return in.answer(r, status, func() {
			if p.Language() == "imp" && !output.used && r.Complete && r.Violation == nil {
				report.State(in.stdout, p.Core(), r.Globals)
			}
			report.Run(in.stderr, r)
		})
	})
	c.Flags().Uint64Var(&seed, "seed", 0, "pick another schedule, order of evaluation and choices")
	return c
}

func (in *invocation) searchCommand() *cobra.Command {
	c := in.command("search", "What are all the distinct outcomes, and how is each reached?", func(ctx context.Context, p *tenet.Program) error {
		r, err := p.Search(ctx, in.check)
		if err != nil {
			return err
		}
		status := exitOK
		if slices.ContainsFunc(r.Outcomes, func(o tenet.Outcome) bool { return o.Violation != nil }) {
			status = exitViolated
		} else if !r.Complete {
			status = exitUnknown
		}
		return in.answer(r, status, func() { report.Search(in.stdout, r) })
	})
	in.searchFlags(c.Flags())
	return c
}

// text writes a result that is one text.
func (in *invocation) text(key, text string) error {
	return in.answer(map[string]any{"format": result.Format, key: text}, exitOK, func() { fmt.Fprintln(in.stdout, strings.TrimSuffix(text, "\n")) })
}

func (in *invocation) compileCommand() *cobra.Command {
	var target string
	c := in.command("compile", "Write the program in another notation", func(ctx context.Context, p *tenet.Program) error {
		text, err := p.Compile(ctx, target, in.check)
		if err != nil {
			return err
		}
		return in.text("output", text)
	})
	in.propertyFlag(c.Flags())
	c.Flags().StringVar(&target, "to", "core", "core, python or dot")
	return c
}

func (in *invocation) deriveCommand() *cobra.Command {
	var latex bool
	var maxNodes int
	c := in.command("derive", "The big-step derivation of an IMP program or expression", func(ctx context.Context, p *tenet.Program) error {
		tree, err := p.Derive(ctx, maxNodes, in.check.Limits)
		if none, ok := errors.AsType[*tenet.NoDerivation](err); ok {
			status := exitUnknown
			if none.Fault != "" {
				status = exitViolated
			}
			return in.answer(map[string]any{"format": result.Format, "reason": none.Error()}, status, func() { fmt.Fprintln(in.stderr, none) })
		}
		switch {
		case err != nil:
			return err
		case latex:
			return in.text("output", tree.LaTeX())
		}
		return in.answer(map[string]any{"format": result.Format, "derivation": tree}, exitOK, func() { fmt.Fprint(in.stdout, tree.Text()) })
	})
	c.Flags().BoolVar(&latex, "latex", false, "write a LaTeX document")
	c.Flags().IntVar(&maxNodes, "max-nodes", derive.DefaultMaxNodes, fmt.Sprintf("the most rule instances in a tree, up to %d", derive.MostNodes))
	return c
}
