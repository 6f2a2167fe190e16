package encode

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// seeminglyGuarded guesses which changing variables a lock protects: those that no thread
// polls, or touches before its first atomic section.
func seeminglyGuarded(enc *symbolic.Encoder, changing map[*flow.Var]bool) map[*flow.Var]bool {
	guarded := maps.Clone(changing)
	for _, f := range enc.Program.Funcs {
		for _, v := range enc.Polled(f) {
			delete(guarded, v)
		}
		alone := enc.BeforeThreads(f)
		flow.Follow(f.Nodes[0], func(edge *flow.Edge) bool {
			if alone[edge.From.ID] {
				return true
			}
			for _, t := range enc.Touches(edge.Op) {
				delete(guarded, t.Var)
			}
			_, begins := edge.Op.(*flow.Begin)
			return !begins
		})
	}
	return guarded
}

// touch is an access that must be in no race.
type touch struct {
	symbolic.Touch
	atomic bool
}

// touches returns those that the step from a place may make: all if races are faults,
// and otherwise those to fused variables.
func (t *interleaver) touches(at *place) (all []touch) {
	flow.Follow(at.node, func(edge *flow.Edge) bool {
		for _, access := range t.enc.Touches(edge.Op) {
			atomic := at.role.depth[edge.From.ID] > 0
			if t.fused[access.Var] || t.enc.Program.Faults[core.FaultRace] {
				all = append(all, touch{access, atomic})
			}
			t.Fused = t.Fused || t.fused[access.Var] && !atomic
		}
		return !at.role.starts[edge.To.ID]
	})
	return all
}

// conflicts returns the variables on which two steps may conflict, with nil for memory.
func conflicts(first, second []touch) (vars []*flow.Var) {
	for _, a := range first {
		races := func(b touch) bool { return a.MayOverlap(b.Touch) && a.Access(a.atomic).Races(b.Access(b.atomic)) }
		if slices.ContainsFunc(second, races) {
			vars = append(vars, a.Var)
		}
	}
	return vars
}

// forbidRaces adds the goals that no two threads ever stand before steps that may conflict, one for each variable.
func (t *interleaver) forbidRaces() {
	c := t.Context
	shared := slices.DeleteFunc(slices.Clone(t.places), func(at *place) bool { return at.count == nil })
	touches := make([][]touch, len(shared))
	races := map[*flow.Var][]*smt.Term{}
	for i, a := range shared {
		touches[i] = t.touches(a)
		for j, b := range shared[:i+1] {
			both := c.And(t.occupied(a, 1), t.occupied(b, 1))
			if a == b {
				both = t.occupied(a, 2)
			}
			if a.role != b.role || a.role.id == 0 {
				for _, v := range conflicts(touches[i], touches[j]) {
					races[v] = append(races[v], both)
				}
			}
		}
	}
	t.Guarded = map[string]*smt.Term{}
	for _, v := range append([]*flow.Var{nil}, t.enc.Program.Globals...) {
		race := c.Or(races[v]...)
		if t.Add(clause.Clause{Body: []clause.App{t.always.Self()}, Guard: race}); t.fused[v] && !race.IsFalse() {
			t.Guarded[v.Name] = c.Or(race, cmp.Or(t.Guarded[v.Name], c.False))
		}
	}
}
