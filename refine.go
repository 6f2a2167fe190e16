package tenet

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/symbolic/cegar"
)

// prepareRefinement lets slam and blast quote the source, and refuses starting predicates that they could not read.
func (p *Program) prepareRefinement(task *engine.Task) error {
	task.Line = func(at core.Pos) string { return p.files.Line(at.File, at.Line) }
	return cegar.CheckPredicates(p.checked, task.Predicates)
}
