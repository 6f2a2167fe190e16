package symbolic

import (
	"maps"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// To find leaks, a run may pick any one allocation to watch, until that is freed. An object that is lost stays lost,
// so it is enough to look for the watched one where a run ends, and at one place on every cycle. It is sought along
// short chains of pointers from the variables. Where that finds it, it is no leak. Where the chains may be longer, a
// run that seems to leak may not, which its replay shows.

const (
	longestChain = 3  // pointers in memory, on the way from a variable to an object
	mostCells    = 32 // pointers of one object that are followed
	lost         = "an object can no longer be reached"
)

// watchLeaks makes the slot of the watched object, if the program can leak. It holds 0 while there is none.
func (e *Encoder) watchLeaks() {
	allocates := func(s *site) bool { return s.alloc != nil && s.alloc.Allocator != core.Stack }
	if e.Program.Faults[core.FaultLeak] && !e.options.Modular && slices.ContainsFunc(e.pointers.sites, allocates) {
		e.watched = e.share(e.Terms.Fresh("watched", e.Sort(e.word)))
	}
}

// mayWatch lets a run pick an object that it has just made.
func (x *step) mayWatch(object *smt.Term, allocator core.Allocator) {
	if x.watched != nil && allocator != core.Stack {
		x.state.Set(x.watched, x.c.Ite(x.c.Fresh("choice", smt.Bool), object, x.state.Get(x.watched)))
	}
}

// unwatch follows the end of an object.
func (x *step) unwatch(object *smt.Term, allocator core.Allocator) {
	if x.watched != nil && allocator != core.Stack {
		watched := x.state.Get(x.watched)
		x.state.Set(x.watched, x.c.Ite(x.c.Eq(watched, object), x.number(0), watched))
	}
}

// leaksIf stops the runs that end here, because a condition holds, and have leaked.
func (x *step) leaksIf(ends *smt.Term) {
	if x.watched != nil && x.edge != nil && !ends.IsFalse() {
		ending := x.state.Clone()
		ending.Assume(ends)
		stops, _ := x.Leaks(ending, x.edge.From)
		x.stops = append(x.stops, stops...)
	}
}

// Leaks returns the runs of s, at a node, that may have leaked, and whether all of them have.
func (e *Encoder) Leaks(s *State, at *flow.Node) (stops []Stop, exact bool) {
	if e.watched == nil || e.Program.Threaded || len(at.Out) == 0 {
		return nil, true
	}
	// The variables of a caller are out of sight.
	k := &seeker{step: e.begin(s.Clone(), nil), exact: e.funcs[at] == e.Program.Main}
	for _, v := range slices.Concat(e.Program.Globals, e.liveVars(at)) {
		if v.Type.Kind == core.KindPointer {
			k.follow(e.Terms.True, e.read(s, v).Object, e.pointers.of(v), longestChain)
		}
	}
	for _, root := range e.pointers.sites {
		isVariable := root.global != nil || root.alloc != nil && root.alloc.Allocator == core.Stack
		if root.single && isVariable {
			k.follow(e.Terms.True, e.number(root.id), pointees{root: {}}, longestChain)
		}
	}
	c := e.Terms
	k.state.Assume(c.Not(c.Eq(s.Get(e.watched), e.number(0))))
	if k.state.Assume(c.Not(c.Or(k.found...))); k.state.Dead() {
		return nil, true
	}
	return []Stop{{State: k.state, Edge: at.Out[0], Fault: core.FaultLeak, Reason: lost}}, k.exact
}

// seeker looks for the watched object.
type seeker struct {
	*step
	found []*smt.Term // ways in which it is reached
	exact bool        // no chain was cut short
}

// follow looks in an object that is reached if a condition holds, and which is one of some sites.
func (k *seeker) follow(reached, object *smt.Term, targets pointees, depth int) {
	c := k.c
	k.found = append(k.found, c.And(reached, c.Eq(object, k.state.Get(k.watched))))
	for _, s := range targets.sites() {
		if s.region == nil || len(s.contents) == 0 {
			continue
		}
		if depth == 0 {
			k.exact = false
			continue
		}
		pointer := k.Program.Core.Pointer
		for _, offset := range k.pointerCells(s) {
			at := location{Value: Value{k.number(offset), object}, region: s.region, sites: []*site{s}}
			holds := c.And(reached, k.inside(at, k.number(pointer.Size)))
			if s.region.tags != nil {
				holds = c.And(holds, k.holdsCell(at, s.region.classes[classOf(pointer)]))
			}
			if !holds.IsFalse() {
				k.follow(holds, k.peek(at, pointer, func(*smt.Term) {}).Object, s.contents, depth-1)
			}
		}
	}
}

// pointerCells returns the offsets at which a site may hold pointers, as far as they are few.
func (k *seeker) pointerCells(s *site) []int64 {
	pointer := k.Program.Core.Pointer
	if s.region.classes[classOf(pointer)] == nil {
		return nil
	}
	places := []congruence{}
	for a := range s.accesses {
		if a.kind == core.KindPointer {
			places = append(places, a.at)
		}
	}
	if len(s.region.copies) > 0 {
		places = append(places, congruence{modulus: pointer.Size})
	}
	offsets := map[int64]bool{}
	for _, place := range places {
		offsets[place.residue] = true
		for offset := place.residue; place.modulus != 0 && (offset < s.size || s.size < 0); offset += place.modulus {
			if offsets[offset] = true; offset/place.modulus >= mostCells {
				k.exact = false
				break
			}
		}
	}
	return slices.Sorted(maps.Keys(offsets))
}
