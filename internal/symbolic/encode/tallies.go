package encode

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// What one thread knows seldom depends on how many stand at each place, but it may on a few sums: how many are past
// a spin lock, and how many have begun and ended. Each gets a slot of the context, which the program never reads.

// tally is a slot that holds the number of threads at some places.
type tally struct {
	slot   *smt.Term
	places map[*place]bool
}

// add changes a slot that counts threads, unless it is nil.
func (t *interleaver) add(s *symbolic.State, slot *smt.Term, change int64) {
	if slot != nil {
		s.Set(slot, t.Context.Add(s.Get(slot), t.Context.Int64(change)))
	}
}

// tallied says that the tallies count a thread that stands at a place.
func (t *interleaver) tallied(at *place) *smt.Term {
	var each []*smt.Term
	for _, sum := range t.tallies {
		if sum.places[at] {
			each = append(each, t.Context.Le(t.Context.Int64(1), sum.slot))
		}
	}
	return t.Context.And(each...)
}

// tallyStretches counts, for each loop that threads leave, how many stand between it and the next loop around it, in
// any role. That is a critical section if the loop is a spin lock's. It returns the slots.
func (t *interleaver) tallyStretches() (slots []*smt.Term) {
	byLoop := map[core.Pos]*tally{}
	for _, r := range t.roles {
		for _, head := range r.f.Nodes {
			if !head.LoopHead {
				continue
			}
			loop := head.Out[0].Pos
			for _, n := range t.enc.AfterSpin(head) {
				at := r.places[n]
				if at == nil || at.count == nil {
					continue
				}
				if byLoop[loop] == nil {
					slot := t.counter(fmt.Sprintf("threads_past(%d)", loop.Line), false)
					byLoop[loop] = &tally{slot, map[*place]bool{}}
					t.tallies, slots = append(t.tallies, byLoop[loop]), append(slots, slot)
				}
				byLoop[loop].places[at] = true
			}
		}
	}
	return slots
}

// tallyStarts counts the threads that begin and end in each role which a loop with a counter starts.
// Their number is then limited, and so may be what they do together.
func (t *interleaver) tallyStarts() {
	for _, r := range t.roles {
		for edge := range r.f.Edges() {
			child := t.started[edge]
			if child == nil || child.id != 0 || child.begun != nil || !t.counted(r.f, edge) {
				continue
			}
			child.begun = t.counter(fmt.Sprintf("threads_begun(%d)", edge.Pos.Line), false)
			child.ended = t.counter(fmt.Sprintf("threads_ended(%d)", edge.Pos.Line), false)
		}
	}
}

// counted reports whether an edge of a function lies in a loop that steps a counter toward a limit.
func (t *interleaver) counted(f *flow.Func, edge *flow.Edge) bool {
	return slices.ContainsFunc(f.Nodes, func(head *flow.Node) bool { return t.enc.CountsRounds(head, edge.From) })
}
