package encode

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/interleave"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// product states a threaded program with a predicate for each combination of places at which a thread is chosen.
func (p *Problem) product() error {
	dropIrrelevant(p.enc)
	places, err := interleave.Cut(p.enc, p.budget)
	if err != nil {
		return err
	}
	preds := map[*interleave.Place]*clause.Pred{}
	for _, place := range places[1:] {
		preds[place] = p.junction(place)
	}
	for _, place := range places {
		var body []clause.App
		if preds[place] != nil {
			body = []clause.App{preds[place].Self()}
		}
		p.forbid(body, place.Stops)
		for _, exit := range place.Exits {
			p.derive(body, exit.State, preds[exit.To])
		}
	}
	p.Slice(func(*smt.Term) bool { return false })
	return nil
}

// junction declares the predicate of a place.
// It has a position, and so is shown, if some thread stands at the head of a loop.
func (p *Problem) junction(place *interleave.Place) *clause.Pred {
	pred := clause.Pred{Kind: clause.Junction, Params: append(slices.Concat(place.Locals...), place.Shared...)}
	lines := make([]string, len(place.Nodes))
	for thread, n := range place.Nodes {
		if lines[thread] = "ended"; n == nil {
			continue
		}
		if lines[thread] = strconv.Itoa(n.Out[0].Pos.Line); n.LoopHead {
			pred.Pos = n.Out[0].Pos
		}
		for _, slot := range place.Locals[thread] {
			p.names[slot] = fmt.Sprint(p.enc.Format(slot), "@", thread)
		}
	}
	declared := p.Declare(pred)
	p.wheres[declared] = "at_lines(" + strings.Join(lines, ", ") + ")"
	return declared
}
