package weak

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/concrete/machine"
	"github.com/tenet/tenet/internal/contract/script"
)

// tape takes note of the steps of a world, which then runs each on the machine.
type tape struct {
	events  []script.Event
	rounds  map[machine.Round]bool // may be nil
	blurred bool                   // a message was picked from a location.past, which no script can name
}

// finding is the end of a run: a state, or a move from one.
type finding struct {
	kind   script.Ending
	from   *node
	thread int
	route  *route // nil if there is no move
	ending ending
	at     core.Pos // of the request that ends the move
}

// record takes the run to a finding again. It never stores the state, so that
// each message knows how many stores it stands for. It returns nil if no script can follow the run.
func (s *search) record(f finding) *script.Script {
	var path []*node
	for n := f.from; n.parent != nil; n = n.parent {
		path = append(path, n)
	}
	w := &world{search: s, cutter: &cutter{tables: s.tables}, tape: &tape{}}
	w.threads = []thread{{at: s.first}}
	take := func(thread int, r route) bool {
		if thread >= len(w.threads) || w.threads[thread].at == nil || s.task.Budget.Spent() {
			return false
		}
		w.route = r
		w.begin(nil, thread)
		w.moveOn()
		return true
	}
	for _, n := range slices.Backward(path) {
		if !take(n.arrival()) || w.ending != moves {
			return nil
		}
	}
	if f.route != nil && (!take(f.thread, *f.route) || w.ending != f.ending) {
		return nil
	}
	if w.tape.blurred {
		return nil
	}
	run := &script.Script{Events: w.tape.events, Ending: f.kind, Weak: true}
	switch run.Last[0].Thread = f.thread; f.ending {
	case faults, races:
		if last := w.final.edge; w.final.kind != opSettle {
			run.Events, run.Last[0] = last.Approach(run.Events, f.thread), last.Last(f.thread)
		}
	}
	return run
}
