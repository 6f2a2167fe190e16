package tenet

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/run"
	"github.com/tenet/tenet/internal/reference/smc"
)

// RunOptions say how to take one run.
type RunOptions struct {
	Limits
	Seed   uint64    // if not 0, it picks the schedule, the orders of evaluation and the choices
	Stdin  io.Reader // nil is empty
	Stdout io.Writer // if nil, the output is kept in the result
}

// Run takes one run of the program.
func (p *Program) Run(ctx context.Context, options RunOptions) (_ *RunResult, err error) {
	defer survive(&err)
	if err := p.runnable(p.plain); err != nil {
		return nil, err
	}
	budget := options.budget(ctx)
	defer budget.Stop()
	var kept strings.Builder
	if options.Stdout == nil {
		options.Stdout = &kept
	}
	ran, err := run.Run(
		p.plain,
		run.Options{
			Faults: runFaults(),
			Seed:   options.Seed,
			Stdin:  options.Stdin,
			Stdout: options.Stdout,
			Budget: budget,
		},
	)
	if err != nil && budget.Spent() {
		ran.Reason = budget.Err().Error()
	} else if err != nil {
		return nil, p.files.Explain(err)
	}
	outcome := Outcome{Stdout: kept.String(), Exit: ran.Exit, Globals: ran.Globals, Violation: ran.Violation}
	return &RunResult{
		Header:   p.header("run", ran.Notes),
		Outcome:  outcome,
		Complete: ran.Complete,
		Reason:   ran.Reason,
	}, nil
}

// runFaults are those that stop a single run or a search.
func runFaults() core.Faults {
	faults := core.DefaultFaults()
	delete(faults, core.FaultRace)
	return faults
}

// Snapshot is a rule of the reference machine and the configuration that it led to.
type Snapshot = smc.Snapshot

// Trace takes one run on the reference machine, and shows each step to visit until that returns false.
// It reads all of options.Stdin first, and keeps the output in the result.
func (p *Program) Trace(ctx context.Context, options RunOptions, visit func(Snapshot) bool) (_ *RunResult, err error) {
	defer survive(&err)
	if err := p.runnable(p.plain); err != nil {
		return nil, err
	}
	var input []byte
	if options.Stdin != nil && has[*core.Input](p.plain) {
		if input, err = io.ReadAll(options.Stdin); err != nil {
			return nil, err
		}
	}
	budget := options.budget(ctx)
	defer budget.Stop()
	r := &RunResult{Header: p.header("trace", nil)}
	ran, err := smc.Trace(
		smc.Config{Program: p.plain, Faults: runFaults(), Input: new(string(input)), Budget: budget, Files: p.files},
		options.Seed,
		visit,
	)
	if r.Complete = err == nil; r.Complete {
		r.Outcome = ran.Outcome
	} else if !errors.Is(err, smc.ErrStopped) {
		r.Reason = err.Error()
	}
	return r, nil
}
