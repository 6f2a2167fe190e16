package encode

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/internal/clause"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/smt"
	"github.com/tenet/tenet/internal/symbolic"
)

// seeminglyGuarded guesses which changing variables a lock protects: those that no thread touches before its first atomic section.
func seeminglyGuarded(enc *symbolic.Encoder, changing map[*smt.Term]bool) map[*smt.Term]bool {
	guarded := maps.Clone(changing)
	maps.DeleteFunc(guarded, func(slot *smt.Term, _ bool) bool { return enc.Owner(slot) == nil })
	for _, f := range enc.Program.Funcs {
		alone := beforeThreads(enc.Program, f)
		follow(f.Nodes[0], func(edge *flow.Edge) bool {
			if alone[edge.From.ID] {
				return true
			}
			reads, writes := accesses(enc, edge.Op)
			for _, slot := range append(reads, writes...) {
				delete(guarded, slot)
			}
			_, begins := edge.Op.(*flow.Begin)
			return !begins
		})
	}
	return guarded
}

// follow calls visit on the edges from a node on, and goes past those for which it returns true.
func follow(from *flow.Node, visit func(*flow.Edge) bool) {
	seen := map[*flow.Node]bool{from: true}
	for todo := []*flow.Node{from}; len(todo) > 0; todo = todo[1:] {
		for _, edge := range todo[0].Out {
			if visit(edge) && !seen[edge.To] {
				seen[edge.To], todo = true, append(todo, edge.To)
			}
		}
	}
}

// touch is an access to a fused slot.
type touch struct {
	slot          *smt.Term
	write, atomic bool
}

// touches returns the accesses to fused slots that the step from a place may make.
func (t *interleaver) touches(at *place) (all []touch) {
	follow(at.node, func(edge *flow.Edge) bool {
		reads, writes := accesses(t.enc, edge.Op)
		for i, slot := range slices.Concat(reads, writes) {
			if t.fused[slot] {
				all = append(all, touch{slot, i >= len(reads), at.role.depth[edge.From.ID] > 0})
			}
		}
		return !at.role.starts[edge.To.ID]
	})
	return all
}

func conflict(first, second []touch) bool {
	return slices.ContainsFunc(first, func(a touch) bool {
		return slices.ContainsFunc(second, func(b touch) bool { return a.slot == b.slot && (a.write || b.write) && (!a.atomic || !b.atomic) })
	})
}

// forbidRaces adds the goal that no two threads ever stand before steps that conflict on a fused slot.
func (t *interleaver) forbidRaces() {
	c := t.Context
	shared := slices.DeleteFunc(slices.Clone(t.places), func(at *place) bool { return at.count == nil })
	touches := make([][]touch, len(shared))
	var races []*smt.Term
	for i, a := range shared {
		touches[i] = t.touches(a)
		t.Fused = t.Fused || slices.ContainsFunc(touches[i], func(x touch) bool { return !x.atomic })
		if conflict(touches[i], touches[i]) {
			races = append(races, t.occupied(a, 2))
		}
		for j, b := range shared[:i] {
			if (a.role != b.role || a.role.id == 0) && conflict(touches[i], touches[j]) {
				races = append(races, c.And(t.occupied(a, 1), t.occupied(b, 1)))
			}
		}
	}
	t.Add(clause.Clause{Body: []clause.App{t.always.Self()}, Guard: c.Or(races...)})
}
