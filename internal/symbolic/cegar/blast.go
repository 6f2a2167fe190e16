package cegar

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// tree is an abstract reachability tree. Its edges are whole loop-free blocks.
type tree struct {
	*loop
	nodes  [][]*node          // by place
	leaves [][]*clause.Clause // by place, the clauses with it in their body
	todo   []expansion
	done   []expansion
	failed expansion // the one that last reached a goal
}

// node is a set of states at a place: those that its expansion reaches and no earlier node covers.
type node struct {
	expansion
	region    *smt.Term
	precision int // how many predicates its place had when it was made
	cut       bool
}

// expansion is a clause with a node for each application in its body.
type expansion struct {
	clause  *clause.Clause
	parents []*node
}

func newTree(l *loop) abstraction {
	t := &tree{
		loop:   l,
		nodes:  make([][]*node, len(l.system.Preds)),
		leaves: make([][]*clause.Clause, len(l.system.Preds)),
	}
	for _, cl := range l.system.Clauses {
		if len(cl.Body) == 0 {
			t.schedule(expansion{clause: cl})
		}
		for _, app := range cl.Body {
			if id := app.Pred.ID; !slices.Contains(t.leaves[id], cl) {
				t.leaves[id] = append(t.leaves[id], cl)
			}
		}
	}
	return t
}

// schedule puts goals first, so that a coarse node is found out before much grows from it.
func (t *tree) schedule(x expansion) {
	if x.clause.Head == nil {
		t.todo = slices.Insert(t.todo, 0, x)
	} else {
		t.todo = append(t.todo, x)
	}
}

func (x expansion) stale() bool {
	return slices.ContainsFunc(x.parents, func(n *node) bool { return n.cut })
}

func (x expansion) derivation(known map[*node]*derivation) *derivation {
	d := &derivation{clause: x.clause}
	for _, parent := range x.parents {
		if known[parent] == nil {
			known[parent] = parent.derivation(known)
		}
		d.premises = append(d.premises, known[parent])
	}
	return d
}

func (t *tree) search() (*derivation, error) {
	for len(t.todo) > 0 {
		x := t.todo[0]
		if t.todo = t.todo[1:]; x.stale() {
			continue
		}
		region, err := t.post(x)
		switch {
		case err != nil:
			return nil, err
		case region.IsFalse():
		case x.clause.Head == nil:
			t.failed = x
			t.schedule(x)
			return x.derivation(map[*node]*derivation{}), nil
		default:
			t.grow(&node{expansion: x, region: region, precision: len(t.predicates[x.clause.Head.Pred.ID])})
		}
		t.done = append(t.done, x)
	}
	return nil, nil
}

// post returns the valuations of the predicates that an expansion can reach and that are not yet covered.
func (t *tree) post(x expansion) (*smt.Term, error) {
	c, solver := t.c, t.solver
	solver.Push()
	defer solver.Pop()
	solver.Assert(t.guard(x.clause))
	for i, app := range x.clause.Body {
		solver.Assert(t.system.Binder(app)(x.parents[i].region))
	}
	var predicates, preconditions, valuations []*smt.Term
	if head := x.clause.Head; head != nil {
		predicates, preconditions = t.predicates[head.Pred.ID], t.instances(*head)
		solver.Assert(c.Not(t.system.Binder(*head)(t.reached(head.Pred))))
	}
	for {
		if more, err := t.satisfiable(); !more {
			return c.Or(valuations...), err
		}
		model := solver.Model()
		model.Fetch(preconditions...)
		var after, before []*smt.Term
		for i, p := range predicates {
			holds := model.Holds(preconditions[i])
			after, before = append(after, t.literal(p, holds)), append(before, t.literal(preconditions[i], holds))
		}
		if valuations = append(valuations, c.And(after...)); len(predicates) == 0 || model.Err() != nil {
			return c.True, model.Err()
		}
		solver.Assert(c.Not(c.And(before...)))
	}
}

// grow adds a node, and schedules every expansion that uses it.
func (t *tree) grow(n *node) {
	place := n.clause.Head.Pred.ID
	t.nodes[place] = append(t.nodes[place], n)
	var choose func(cl *clause.Clause, parents []*node)
	choose = func(cl *clause.Clause, parents []*node) {
		if len(parents) < len(cl.Body) {
			for _, parent := range t.nodes[cl.Body[len(parents)].Pred.ID] {
				choose(cl, append(slices.Clip(parents), parent))
			}
		} else if slices.Contains(parents, n) {
			t.schedule(expansion{cl, parents})
		}
	}
	for _, cl := range t.leaves[place] {
		choose(cl, nil)
	}
}

// sharpen cuts the nodes of the last path that lack a predicate, with all below
// them. What they covered is expanded again, and the rest of the tree stays.
func (t *tree) sharpen() bool {
	seen, thinned := map[*node]bool{}, map[*clause.Pred]bool{}
	for stack := slices.Clone(t.failed.parents); len(stack) > 0; stack = stack[1:] {
		if n := stack[0]; !seen[n] {
			seen[n], n.cut = true, n.precision < len(t.predicates[n.clause.Head.Pred.ID])
			stack = append(stack, n.parents...)
		}
	}
	for again := true; again; {
		again = false
		for id := range t.nodes {
			t.nodes[id] = slices.DeleteFunc(t.nodes[id], func(n *node) bool {
				if n.cut = n.cut || n.stale(); n.cut {
					again, thinned[t.system.Preds[id]] = true, true
				}
				return n.cut
			})
		}
	}
	t.done = slices.DeleteFunc(t.done, func(x expansion) bool {
		redo := x.clause.Head != nil && thinned[x.clause.Head.Pred]
		if redo {
			t.schedule(x)
		}
		return redo || x.stale()
	})
	return len(thinned) > 0
}

func (t *tree) reached(place *clause.Pred) *smt.Term {
	var regions []*smt.Term
	for _, n := range t.nodes[place.ID] {
		regions = append(regions, n.region)
	}
	return t.c.Or(regions...)
}
