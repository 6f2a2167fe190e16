// Package certify confirms a proof before anyone is told of it.
//
// It knows nothing of how the invariants were found. In a solver process of its
// own it asks, clause by clause, whether they hold at the start, are kept by
// every step and exclude every fault. Any answer but a plain yes refuses them.
package certify

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// Why a solution is refused.
var (
	ErrMalformed    = errors.New("an invariant is missing or mentions a variable that is not in its scope")
	ErrNotInductive = errors.New("an invariant is not inductive")
	ErrNotSafe      = errors.New("the invariants do not exclude a fault")
)

// Check returns nil only if solution makes every clause of system valid.
func Check(system *clause.System, solution clause.Solution, solverName string, budget *limit.Budget) error {
	if !wellFormed(system, solution) {
		return ErrMalformed
	}
	solver, err := smt.Start(system.Context, solverName, budget)
	if err != nil {
		return err
	}
	defer solver.Close()
	solver.Declare(system.Ubiquitous()...)
	for _, cl := range system.Clauses {
		c := system.Context
		conclusion, refusal := c.False, ErrNotSafe
		if cl.Head != nil {
			conclusion, refusal = system.Binder(*cl.Head)(c.And(solution[cl.Head.Pred.ID]...)), ErrNotInductive
		}
		premises := system.Premises(cl, solution, conclusion)
		switch solver.CheckOnly(premises, cl.Guard, c.Not(beyond(c, conclusion, premises))) {
		case smt.Sat:
			return refusal
		case smt.Unknown:
			return fmt.Errorf("the invariants could not be confirmed: %w", solver.Err())
		}
	}
	return nil
}

// beyond returns the conjuncts of a conclusion that are not simply among those of the premises.
func beyond(c *smt.Context, conclusion, premises *smt.Term) *smt.Term {
	given := smt.Conjuncts(premises)
	return c.And(slices.DeleteFunc(smt.Conjuncts(conclusion), func(t *smt.Term) bool { return slices.Contains(given, t) })...)
}

func wellFormed(system *clause.System, solution clause.Solution) bool {
	if len(solution) != len(system.Preds) {
		return false
	}
	for _, p := range system.Preds {
		if !p.Covers(system.Context.And(solution[p.ID]...), system.Cell, system.OtherCell) {
			return false
		}
	}
	return true
}
