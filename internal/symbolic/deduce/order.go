package deduce

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// A walk takes operands from left to right. Where the language leaves their order open, that stands for
// every order only if none writes what another touches, so that is demanded of the accesses that it logs.

// access is something that the runs of a guard do to the state.
type access struct {
	*area
	guard  *fol.Term
	writes bool
	node   core.Node
	what   string // the source's name for the area
	// only, if not nil, narrows a callee's write to the addresses of which it holds.
	only func(q *fol.Term, size int64) *fol.Term
	// vague, if not empty, says why the area may be larger than what is written.
	vague string

	sealed  bool // it is inside a call, which is one indivisible action
	private bool // it is to a local of a callee that has returned
	settled bool // a sequence point has come since

	// With no area:
	allocates bool
	frees     *fol.Term // the object; for a callee, any
	chosen    *fol.Term // a value that the environment gave
}

func (a *activation) settle(from int) {
	for _, x := range a.log[from:] {
		x.settled = true
	}
}

func (a *activation) seal(from int) {
	for _, x := range a.log[from:] {
		x.sealed, x.settled = true, true
	}
}

func (a *activation) pair(s *state, n core.Node, order core.Order, x, y core.Expr) (left, right *fol.Term) {
	a.operands(s, n, order, func() { left = a.eval(s, x) }, func() { right = a.eval(s, y) })
	return left, right
}

// operands evaluates those of a node.
func (a *activation) operands(s *state, n core.Node, order core.Order, each ...func()) {
	if order == core.RightToLeft {
		slices.Reverse(each)
	}
	first := len(a.log)
	for _, evaluate := range each {
		mark := len(a.log)
		evaluate()
		if order == core.Indeterminate || order == core.Unsequenced {
			for _, later := range a.log[mark:] {
				for _, earlier := range a.log[first:mark] {
					a.requireApart(s, n, earlier, later, order == core.Unsequenced && !earlier.sealed && !later.sealed)
				}
			}
		}
	}
}

// writeLast is the write of an assignment, whose operands have logged their accesses from an index on.
func (a *activation) writeLast(s *state, to place, value *fol.Term, n core.Node, order core.Order, from int) {
	own := &access{area: a.areaOf(to), guard: s.guard, writes: true}
	for _, x := range a.log[from:] {
		if order == core.Unsequenced && x.writes && !x.settled {
			a.requireApart(s, n, x, own, true)
		}
	}
	a.write(s, to, value, n)
}

func (a *activation) requireApart(s *state, n core.Node, x, y *access, fault bool) {
	clash := a.c.Or(a.clash(x, y), a.clash(y, x))
	if clash.IsFalse() {
		return
	}
	apart := a.c.Not(a.c.And(x.guard, y.guard, clash))
	if fault && a.task.Faults[core.FaultUnsequenced] {
		a.require(s, core.FaultUnsequenced, n, apart,
			"the operands of %s touch different objects",
			"the operands of %s can write and use one object, unsequenced")
		return
	}
	a.require(s, "", n, apart,
		"the order of the operands of %s does not matter",
		"one operand of %s may change what another uses, in either order; give each a statement of its own")
}

// clash states that x changes what y touches.
func (a *activation) clash(x, y *access) *fol.Term {
	c := a.c
	switch {
	case y.area == nil || x.private || y.private:
		return c.False
	case x.frees != nil:
		return c.Bool(y.slot == nil)
	case !x.writes:
		return c.False
	case x.slot != nil && y.anywhere():
		return c.Bool(!x.slot.isLocal() && !y.writes)
	case x.slot != nil || y.slot != nil:
		return c.Bool(x.slot == y.slot)
	case y.anywhere() && a.isTemporary(x.area) || x.anywhere() && a.isTemporary(y.area):
		return c.False
	}
	return c.And(c.Bool(a.related(x.t, y.t)), a.overlap(x.area, y.area))
}

// isTemporary reports whether an area lies in an object that the program has no name for.
func (w *walk) isTemporary(x *area) bool {
	if x.address == nil || !w.c.Object(x.address).IsConst() {
		return false
	}
	name, made := w.objectNames[w.c.Object(x.address).Value.Int64()]
	return made && name == ""
}
