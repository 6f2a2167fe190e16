package tenet

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/weak"
	"github.com/tenet/tenet/internal/contract/result"
	"github.com/tenet/tenet/internal/output/reorder"
)

// OrdersResult is what Orders answers.
type OrdersResult = result.Orders

// Orders advises on memory orders. For a violated program it finds a smallest set of places whose orders,
// made stronger, remove every fault. For a verified one it finds orders that can be made weaker together,
// which holds of this program's threads and calls, and need not of another use of the same functions.
func (p *Program) Orders(ctx context.Context, options CheckOptions) (_ *OrdersResult, err error) {
	defer survive(&err)
	options = CheckOptions{
		Limits: options.Limits, Properties: options.Properties, Input: options.Input, Workers: options.Workers,
	}
	whole := options.budget(ctx)
	defer whole.Stop()
	checked, err := p.Check(whole.Context(), options)
	if err != nil {
		return nil, err
	}
	r := &OrdersResult{
		Header: checked.Header, Verdict: checked.Verdict, Violation: checked.Violation,
		Changes: []result.OrderChange{}, Reason: checked.Reason, Stats: checked.Stats,
	}
	if r.Command = "orders"; r.Verdict == Unknown {
		return r, nil
	}
	if options.Properties, err = p.properties(options.Properties); err != nil {
		return nil, err
	}
	task, err := options.task(whole.Context(), p.checked)
	if err != nil {
		return nil, err
	}
	defer task.Budget.Stop()
	advice, err := weak.Advise(task, r.Verdict == Violated, p.servesUser)
	if err != nil {
		advice.Reason = err.Error()
	}
	for _, c := range advice.Changes {
		r.Changes = append(r.Changes, p.orderChange(c))
	}
	text := func(file string) string {
		if f := p.files.Lookup(file); f != nil {
			return f.Text
		}
		return ""
	}
	r.Diff = reorder.Diff(r.Changes, text, p.options.Language != "c")
	r.Complete, r.Reason, r.Notes = advice.Complete, advice.Reason, append(r.Notes, advice.Notes...)
	r.Stats = result.Stats{
		States: r.Stats.States + advice.Stats.States, Transitions: r.Stats.Transitions + advice.Stats.Transitions,
		Seconds: whole.Elapsed().Seconds(),
	}
	return r, nil
}

// atomicHeaders are those whose operations have the orders that their callers give.
var atomicHeaders = []string{"atomic", "atomic_base.h", "atomics.h", "stdatomic.h"}

// servesUser reports whether the order of a core.Sync is the user's to choose, as that in a shared_ptr is not.
func (p *Program) servesUser(at core.Pos) bool {
	f := p.files.Lookup(at.File)
	return f != nil && !f.Builtin || slices.Contains(atomicHeaders, strings.Trim(filepath.Base(at.File), "<>"))
}

func (p *Program) orderChange(c weak.Change) result.OrderChange {
	shown := result.OrderChange{
		Location:  result.Location{File: c.File, Line: c.Line, Column: c.Column},
		Source:    strings.TrimSpace(p.files.Line(c.File, c.Line)),
		Operation: c.Kind.String(), From: []string{c.Written[0].String()}, To: []string{c.To[0].String()},
	}
	if c.Kind == core.SyncCompare {
		shown.From, shown.To = append(shown.From, c.Written[1].String()), append(shown.To, c.To[1].String())
	}
	return shown
}
