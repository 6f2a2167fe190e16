package tenet

import (
	"context"
	"io"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/vm"
)

// RunOptions say how to take one run.
type RunOptions struct {
	Limits
	Seed   uint64    // if not 0, it picks the schedule, the orders of evaluation and the choices
	Stdin  io.Reader // nil is empty
	Stdout io.Writer // if nil, the output is kept in the result
}

// Run takes one run of the program.
func (p *Program) Run(ctx context.Context, options RunOptions) (*RunResult, error) {
	if err := p.runnable(p.plain); err != nil {
		return nil, err
	}
	budget := options.budget(ctx)
	defer budget.Stop()
	var kept strings.Builder
	if options.Stdout == nil {
		options.Stdout = &kept
	}
	ran, err := vm.Run(p.plain, vm.RunOptions{Faults: core.DefaultFaults(), Seed: options.Seed, Stdin: options.Stdin, Stdout: options.Stdout, Budget: budget})
	if err != nil && budget.Spent() {
		ran.Reason = budget.Err().Error()
	} else if err != nil {
		return nil, p.files.Explain(err)
	}
	outcome := Outcome{Stdout: kept.String(), Exit: ran.Exit, Globals: ran.Globals, Violation: ran.Violation}
	return &RunResult{Header: p.header("run", ran.Notes), Outcome: outcome, Complete: ran.Complete, Reason: ran.Reason}, nil
}
