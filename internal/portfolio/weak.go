package portfolio

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/explore"
	"github.com/tenet/tenet/internal/concrete/weak"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
)

// This file picks the engines by the memory model. All but one know only sequential consistency. That is
// enough where every order is seq_cst. Elsewhere a violation that they find stands, but not their proof.

const weakEngine = "rc11"

// Check returns the answer, and the name of the engine that gave it.
func Check(task engine.Task, options Options) (engine.Answer, string) {
	if options.SequentiallyConsistent {
		return checkInterleavings(task, options)
	}
	program, err := weak.ForCheck(task)
	switch {
	case err != nil:
		return engine.Unknown(err.Error()), weakEngine
	case program == nil:
		return checkInterleavings(task, options)
	case symbolic[options.Engine] != nil || options.Explore.Bitstate || options.Explore.Jobs > 0:
		answer, method := checkInterleavings(task, options)
		if answer.Verdict == result.Verified {
			answer = engine.Unknown(program.Weakest.Where() + ": no sequentially consistent run goes wrong, but this " +
				"order allows more runs, which the " + method + " engine does not know; use the default engine")
		}
		return answer, method
	case options.Engine == "explicit" || task.Input != nil || !readsInput(task.Program):
		return checkWeak(program, task, options), weakEngine
	}
	return checkWithInputs(program, task, options)
}

func (o Options) weak() weak.Options {
	return weak.Options{EveryOrder: o.Explore.Reductions != explore.AllReductions, Confirm: o.Confirm}
}

func checkWeak(program *weak.Program, task engine.Task, options Options) engine.Answer {
	return guarded(
		weakEngine,
		func(task engine.Task) engine.Answer { return program.Check(task, options.weak()) },
		task,
	)
}

// checkWithInputs lets the other engines look for a violation if the inputs are too many to try.
func checkWithInputs(program *weak.Program, task engine.Task, options Options) (engine.Answer, string) {
	first := task
	if left, limited := task.Budget.Remaining(); limited {
		first.Budget = task.Budget.Part(max(left/3*2, 1))
		defer first.Budget.Stop()
	}
	answer := checkWeak(program, first, options)
	if answer.Verdict != result.Unknown || task.Budget.Spent() {
		return answer, weakEngine
	}
	switch consistent, method := checkInterleavings(task, options); consistent.Verdict {
	case result.Violated:
		return consistent, method
	case result.Verified:
		answer.Reason += "; no sequentially consistent run goes wrong on any input, " +
			"but weaker orders allow more runs; give the input, or bound it"
	}
	return answer, weakEngine
}

func readsInput(program *core.Program) (found bool) {
	for _, f := range program.Funcs {
		core.Walk(f.Body, func(n core.Node) bool {
			switch n := n.(type) {
			case *core.Input:
				found = true
			case *core.Arbitrary:
				found = found || n.Type.Size > 1
			}
			return !found
		})
	}
	return found
}

// Search finds a run to every distinct outcome.
func Search(task engine.Task, options Options) explore.Outcomes {
	if options.SequentiallyConsistent {
		return explore.Search(task, options.Explore)
	}
	switch program, err := weak.ForSearch(task); {
	case err != nil:
		return explore.Outcomes{Reason: err.Error()}
	case program == nil:
		return explore.Search(task, options.Explore)
	default:
		return explore.Outcomes(program.Search(task, options.weak()))
	}
}

// OnlyInterleaves returns nil if what holds of all the interleavings of a program holds under its memory model.
func OnlyInterleaves(task engine.Task, options Options) error {
	if options.SequentiallyConsistent {
		return nil
	}
	return weak.Robust(task)
}
