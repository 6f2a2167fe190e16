package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
)

func (in *invocation) ordersCommand() *cobra.Command {
	const (
		summary = "Which memory orders must be stronger, and which could be weaker?"
		example = "  tenet orders queue.cpp\n  tenet orders lock.c -DN=3 | patch -p0"
	)
	c := in.command("orders", summary, example, func(ctx context.Context, p *tenet.Program) error {
		r, err := p.Orders(ctx, in.check)
		if err != nil {
			return err
		}
		status := exitUnknown
		if r.Verdict == tenet.Violated {
			status = exitViolated
		} else if r.Verdict == tenet.Verified && r.Complete {
			status = exitOK
		}
		in.answer(r, status, func() { in.out.Orders(r) })
		return nil
	})
	in.propertyFlag(c.Flags())
	c.Flags().IntVar(&in.check.Workers, "workers", 0, "how many cores to use (default: all)")
	return c
}
