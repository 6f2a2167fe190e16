package tenet

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/portfolio"
)

// Search finds every distinct outcome, each with a run that reaches it.
func (p *Program) Search(ctx context.Context, options CheckOptions) (_ *SearchResult, err error) {
	defer survive(&err)
	if err := p.runnable(p.checked); err != nil {
		return nil, err
	}
	task, err := options.task(ctx, p.checked)
	if err != nil {
		return nil, err
	}
	defer task.Budget.Stop()
	delete(task.Faults, core.FaultRace)
	searching := task
	if left, limited := task.Budget.Remaining(); limited { // keep time to replay what is found
		searching.Budget = task.Budget.Part(left * 9 / 10)
	}
	found := portfolio.Search(searching, options.portfolio(nil))
	r := &SearchResult{
		Header:   p.header("search", found.Notes),
		Complete: found.Complete,
		Reason:   found.Reason,
		Stats:    found.Stats,
		Outcomes: []Outcome{},
	}
	seen := map[string]bool{}
	for _, s := range found.Scripts {
		outcome, err := p.replay(task, s)
		if err != nil {
			r.Complete, r.Reason = false, cmp.Or(
				r.Reason,
				"the reference machine could not replay an outcome: "+err.Error(),
			)
			continue
		}
		if v := outcome.Violation; v != nil && !task.Faults[core.Fault(v.Kind)] {
			continue
		}
		key := fmt.Sprintf("%q %d %q", outcome.Stdout, outcome.Exit, outcome.Globals)
		if v := outcome.Violation; v != nil {
			key += fmt.Sprint(v.Kind, v.Location)
		}
		if !seen[key] {
			seen[key], r.Outcomes = true, append(r.Outcomes, outcome)
		}
	}
	slices.SortStableFunc(r.Outcomes, func(a, b Outcome) int {
		return cmp.Or(
			cmp.Compare(a.Stdout, b.Stdout),
			cmp.Compare(a.Exit, b.Exit),
			cmp.Compare(fmt.Sprint(a.Globals), fmt.Sprint(b.Globals)),
		)
	})
	r.Stats.Seconds = task.Budget.Elapsed().Seconds()
	return r, nil
}

// maxDrawn is how many states a drawing may have and still be read.
const maxDrawn = 500

// StateGraph returns the graph of a small program's states, in Graphviz's DOT.
func (p *Program) StateGraph(ctx context.Context, options CheckOptions) (_ string, err error) {
	defer survive(&err)
	if err := p.runnable(p.checked); err != nil {
		return "", err
	}
	task, err := options.task(ctx, p.checked)
	if err != nil {
		return "", err
	}
	defer task.Budget.Stop()
	delete(task.Faults, core.FaultRace)
	if err := portfolio.OnlyInterleaves(task, options.portfolio(nil)); err != nil {
		return "", &Error{
			Message: "a drawing shows only interleavings, and needs CheckOptions.SequentiallyConsistent: " + err.Error(),
		}
	}
	return explore.Graph(task, options.exploring(), maxDrawn)
}
