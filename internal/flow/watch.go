package flow

import (
	"sync/atomic"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

// An assertion that cannot fail leaves no edge, yet the user wants to hear if no run comes to it. So a
// watched assertion leaves a mark, which optimisations keep as they do those of scripts, and which no script shows.

// markArrival marks the present point as the arrival at an assertion, if that is watched.
func (l *lowerer) markArrival(a *core.Assert) {
	if l.program.reached[a] != nil {
		l.emit(a, &Nop{}).Before = []script.Mark{{Action: script.Perform, Node: a}}
	}
}

func isWatch(mark script.Mark) bool {
	_, ok := mark.Node.(*core.Assert)
	return ok
}

// Arrivals returns a flag for each watched assertion that a run passes just before e's operation.
// An engine sets them when it comes there.
func (p *Program) Arrivals(e *Edge) []*atomic.Bool {
	var flags []*atomic.Bool
	for _, mark := range e.Before {
		if isWatch(mark) {
			flags = append(flags, p.reached[mark.Node.(*core.Assert)])
		}
	}
	return flags
}

// Reached tells, for each of Options.Watch, whether its flag has been set.
func (p *Program) Reached() map[*core.Assert]bool {
	reached := map[*core.Assert]bool{}
	for a, flag := range p.reached {
		reached[a] = flag.Load()
	}
	return reached
}
