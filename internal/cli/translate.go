package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/reference/derive"
)

// text writes a result that is one text.
func (in *invocation) text(text string, err error) error {
	if err == nil {
		in.answer(
			map[string]any{"format": result.Format, "output": text},
			exitOK,
			func() { fmt.Fprintln(in.stdout, strings.TrimSuffix(text, "\n")) },
		)
	}
	return err
}

func (in *invocation) compileCommand() *cobra.Command {
	var target string
	c := in.command(
		"compile",
		"Write the program in another notation",
		"  tenet compile gcd.imp --to python\n  tenet compile lock.c --to dot | dot -Tsvg > lock.svg",
		func(ctx context.Context, p *tenet.Program) error {
			return in.text(p.Compile(ctx, target, in.check))
		},
	)
	in.propertyFlag(c.Flags())
	in.solverFlag(c.Flags())
	in.predicatesFlag(c.Flags())
	choice(c.Flags(), "to", "the notation", func(v string) { target = v }, "core", "python", "dot", "smt2", "boolean")
	return c
}

func (in *invocation) deriveCommand() *cobra.Command {
	var latex bool
	var maxNodes int
	c := in.command(
		"derive",
		"The big-step derivation of an IMP program or expression",
		"  tenet derive gcd.imp\n  tenet derive gcd.imp --latex > gcd.tex",
		func(ctx context.Context, p *tenet.Program) error {
			tree, err := p.Derive(ctx, maxNodes, in.check.Limits)
			if none, ok := errors.AsType[*tenet.NoDerivation](err); ok {
				status := exitUnknown
				if none.Fault != "" {
					status = exitViolated
				}
				in.answer(
					map[string]any{"format": result.Format, "command": "derive", "reason": none.Error()},
					status,
					func() { fmt.Fprintln(in.stderr, none) },
				)
				return nil
			} else if err != nil {
				return err
			}
			value := map[string]any{"format": result.Format, "command": "derive", "derivation": tree}
			unsaved, text := in.files.saveHTML(value, nil), tree.Text
			if latex {
				value["output"], text = tree.LaTeX(), tree.LaTeX
			}
			return in.answerThen(unsaved, value, exitOK, func() { fmt.Fprint(in.stdout, text()) })
		},
	)
	in.htmlFlag(c.Flags())
	c.Flags().BoolVar(&latex, "latex", false, "write a LaTeX document")
	c.Flags().IntVar(
		&maxNodes,
		"max-nodes",
		derive.DefaultMaxNodes,
		fmt.Sprintf("the most rule instances in a tree, up to %d", derive.MostNodes),
	)
	return c
}
