package flow

import "github.com/tenet/tenet/core"

// conjunction lowers a chain of unsequenced Ands as one list of operands. A front end writes such
// a chain to evaluate arguments in any order, and a product of products would be far larger.
func (l *lowerer) conjunction(x *core.Binary) Expr {
	all := Expr(verity)
	for _, part := range l.operands(x, core.Unsequenced, conjuncts(x, nil)...) {
		all = test(core.And, all, part.value)
	}
	return all
}

func isConjunction(x *core.Binary) bool { return x.Op == core.And && x.Order == core.Unsequenced }

func conjuncts(x core.Expr, list []core.Node) []core.Node {
	if and, ok := x.(*core.Binary); ok && isConjunction(and) {
		return conjuncts(and.Y, conjuncts(and.X, list))
	}
	return append(list, x)
}
