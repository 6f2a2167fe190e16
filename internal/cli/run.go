package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tenet/tenet"
	"github.com/tenet/tenet/internal/contract/result"
)

func (in *invocation) runOptions(seed uint64) tenet.RunOptions {
	options := tenet.RunOptions{Limits: in.check.Limits, Seed: seed, Stdin: in.stdin}
	if options.Progress = nil; in.check.Input != nil {
		options.Stdin = strings.NewReader(*in.check.Input)
	}
	return options
}

const seedUsage = "pick another schedule, order of evaluation and choices"

func runStatus(r *tenet.RunResult) int {
	if !r.Complete {
		return exitUnknown
	}
	return r.Exit
}

func (in *invocation) runCommand() *cobra.Command {
	var seed uint64
	c := in.command(
		"run",
		"What does one run do?",
		"  echo 10 | tenet run primes.cink\n  tenet run gcd.imp --set a=84 --set b=36",
		func(ctx context.Context, p *tenet.Program) error {
			options := in.runOptions(seed)
			if !in.json {
				options.Stdout = in.stdout
			}
			r, err := p.Run(ctx, options)
			if err != nil {
				return err
			}
			in.answer(r, runStatus(r), func() {
				if p.Language() == "imp" && !in.stdout.used && r.Complete && r.Violation == nil {
					in.out.State(p.Core(), r.Globals)
				}
				if in.stdout.failure() == nil {
					in.err.Run(r)
				}
			})
			return nil
		},
	)
	c.Flags().Uint64Var(&seed, "seed", 0, seedUsage)
	return c
}

func (in *invocation) traceCommand() *cobra.Command {
	var seed uint64
	var steps int
	c := in.command(
		"trace",
		"Show the reference machine's steps, rule by rule",
		"  tenet trace sum.imp --steps 40\n  tenet trace race.cpp --seed 3 --json",
		func(ctx context.Context, p *tenet.Program) error {
			show, lines := in.out.Snapshots(), json.NewEncoder(in.stdout)
			if lines.SetEscapeHTML(false); in.json {
				show = func(s tenet.Snapshot) {
					_ = lines.Encode(struct {
						Format int `json:"format"`
						tenet.Snapshot
					}{result.Format, s})
				}
			}
			r, err := p.Trace(ctx, in.runOptions(seed), func(s tenet.Snapshot) bool {
				show(s)
				return s.Step != steps
			})
			if err != nil {
				return err
			}
			if in.status = runStatus(r); !r.Complete && r.Reason == "" {
				in.status, r.Notes = exitOK, append(
					r.Notes,
					fmt.Sprintf("stopped after %d steps; --steps 0 shows them all", steps),
				)
			}
			if in.stdout.failure() == nil {
				in.err.Run(r)
			}
			return nil
		},
	)
	c.Flags().Uint64Var(&seed, "seed", 0, seedUsage)
	c.Flags().IntVar(&steps, "steps", 10_000, "stop after this many steps; 0 is no limit")
	return c
}

// coverageStatus is the exit status of a command that lists outcomes.
func coverageStatus(complete bool, outcomes []tenet.Outcome) int {
	switch {
	case slices.ContainsFunc(outcomes, func(o tenet.Outcome) bool { return o.Violation != nil }):
		return exitViolated
	case !complete:
		return exitUnknown
	}
	return exitOK
}

func (in *invocation) searchCommand() *cobra.Command {
	var dot bool
	c := in.command(
		"search",
		"What are all the distinct outcomes, and how is each reached?",
		"  tenet search counter.cink\n  tenet search counter.cink --dot | dot -Tsvg > states.svg",
		func(ctx context.Context, p *tenet.Program) error {
			if dot {
				return in.text(p.StateGraph(ctx, in.check))
			}
			r, err := p.Search(ctx, in.check)
			if err != nil {
				return err
			}
			return in.answerThen(
				in.files.saveHTML(r, r.Sources),
				r,
				coverageStatus(r.Complete, r.Outcomes),
				func() { in.out.Search(r) },
			)
		},
	)
	in.searchFlags(c.Flags())
	in.htmlFlag(c.Flags())
	c.Flags().BoolVar(&dot, "dot", false, "draw the graph of a small program's states instead, in Graphviz's DOT")
	return c
}
