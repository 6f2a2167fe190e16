package liveness

import (
	"fmt"
	"time"

	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/concrete/ltl"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
)

// vacuities returns a warning for each implication of a formula that holds whose left side is never true.
// A left side that can be true mostly shows that at once, so it gives up after twice the time of the proof.
func vacuities(task engine.Task, property *ltl.Property, fair bool, model *explore.Model) (warnings []string) {
	patience := max(2*task.Budget.Elapsed(), time.Second)
	if left, limited := task.Budget.Remaining(); limited {
		patience = min(patience, max(left/4, 1))
	}
	task.Budget = task.Budget.Part(patience)
	defer task.Budget.Stop()
	for _, premise := range property.Premises() {
		never := &ltl.Property{Formula: premise.Never, Atoms: property.Atoms}
		automaton, err := ltl.Negation(never.Formula, task.Budget)
		if err == nil && newProduct(task, never, automaton, fair, model).search().Verdict == result.Verified {
			const format = "the formula holds vacuously in part or in whole: %s is never true"
			warnings = append(warnings, fmt.Sprintf(format, premise.Text))
		}
	}
	return warnings
}
