package tenet

import (
	"cmp"
	"context"

	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/contract/script"
	"github.com/tenet/tenet/internal/symbolic/paths"
)

// PathBounds limit symbolic execution.
type PathBounds = paths.Bounds

// Paths executes the program symbolically. The outcome of each path is that of a run along it on the reference machine.
func (p *Program) Paths(ctx context.Context, options CheckOptions, bounds PathBounds) (_ *PathsResult, err error) {
	defer survive(&err)
	if err := p.runnable(p.checked); err != nil {
		return nil, err
	}
	task, err := options.task(ctx, p.checked)
	if err != nil {
		return nil, err
	}
	defer task.Budget.Stop()
	search := task
	if left, limited := task.Budget.Remaining(); limited { // leave time to replay what is found
		search.Budget = task.Budget.Part(max(left*4/5, 1))
		defer search.Budget.Stop()
	}
	found := paths.Find(search, bounds)
	r := &PathsResult{Header: p.header("paths", nil), Reason: found.Reason, Paths: []result.Path{}}
	for _, path := range found.Paths {
		outcome, err := p.replay(task, path.Script)
		switch {
		case err != nil:
			r.Reason = cmp.Or(
				r.Reason,
				"a path is left out, because the reference machine could not replay it: "+err.Error(),
			)
		case (outcome.Violation == nil) != (path.Script.Ending == script.Exits):
			r.Reason = cmp.Or(r.Reason, "a path is left out, because it ends otherwise on the reference machine")
		default:
			r.Paths = append(
				r.Paths,
				result.Path{
					Condition: path.Condition,
					Input:     path.Input,
					Values:    path.Values,
					State:     path.State,
					Outcome:   outcome,
				},
			)
		}
	}
	r.Complete = r.Reason == ""
	return r, nil
}
