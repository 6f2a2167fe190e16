package interleave

import (
	"strconv"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// masksOf returns the variables that hold sets of bits, such as the waiters of a condition variable.
// They take few values, and are very hard on a solver once they are symbolic, so they count as control.
func masksOf(p *flow.Program) map[*flow.Var]bool {
	masks := map[*flow.Var]bool{}
	isMask := func(x flow.Expr) bool {
		switch x := x.(type) {
		case *flow.Var:
			return masks[x]
		case *flow.Binary:
			_, constantX := x.X.(*flow.Const)
			_, constantY := x.Y.(*flow.Const)
			return (x.Op == core.BitAnd || x.Op == core.BitOr) && x.Type != core.Bool && !constantX && !constantY
		}
		return false
	}
	for before := -1; len(masks) > before; {
		before = len(masks)
		for _, f := range p.Funcs {
			for edge := range f.Edges() {
				if set, ok := edge.Op.(*flow.Set); ok && isMask(set.X) {
					masks[set.Dst] = true
				}
			}
		}
	}
	return masks
}

// key identifies the junction of a state: where the threads stand, and which live masks have which constants.
func (c *courses) key(at control, s *symbolic.State) string {
	key := at.key()
	add := func(slots []*smt.Term) {
		for _, slot := range slots {
			if value := s.Get(slot); value.IsConst() && c.masks[c.encoder.Owner(slot)] {
				key += " " + strconv.Itoa(slot.ID) + "=" + strconv.Itoa(value.ID)
			}
		}
	}
	if len(c.masks) > 0 {
		add(c.encoder.Shared())
		for i, t := range at.threads {
			if !t.ended() {
				add(c.encoder.Locals(t.node, at.frame(i)))
			}
		}
	}
	return key
}
