package explore

import (
	"errors"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/flow/ranges"
)

func compile(task engine.Task, options flow.Options) (*flow.Program, error) {
	if task.Program.Main == nil {
		return nil, errors.New("the program has no main function")
	}
	options.Faults, options.Budget, options.FewStates = task.Faults, task.Budget, true
	// A check that cannot fail may be all that keeps an arbitrary number, such as the time, from being dead.
	options.Needless = func(p *flow.Program, f *flow.Func) []*flow.Edge {
		if !drawsNumbers(f) {
			return nil
		}
		return ranges.NeedlessChecks(p, f, task.Budget)
	}
	p, err := flow.Build(task.Program, options)
	if err != nil {
		return nil, err
	}
	return p, machine.Fits(p, task.Budget)
}

// compileFast makes variables of the globals if no other thread can see them.
func compileFast(task engine.Task, silent bool) (*flow.Program, error) {
	unshared := !task.Faults[core.FaultLeak] && !flow.HasThreads(task.Program)
	return compile(task, flow.Options{Silent: silent, GlobalVars: unshared, Watch: task.Watch})
}

func drawsNumbers(f *flow.Func) bool {
	for e := range f.Edges() {
		if havoc, ok := e.Op.(*flow.Havoc); ok && !havoc.Seat && havoc.Dst.Type.IsIntegral() {
			return true
		}
	}
	return false
}
