package flow

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

// ordering is the lowerer's state for unordered operands. Where their order
// matters, each is lowered as a graph of its own, a strand, and the strands are
// then interleaved.
type ordering struct {
	strand *strand // being lowered; nil outside any
	around effects // of the operands with which the present one may interleave
	sealed int     // how many indivisible actions of this strand are open
}

type strand struct {
	start, end *Node
	whole      effects
	nodes      map[*Node]bool // true inside an indivisible action
	effects    map[*Edge]effects
}

// operand is a lowered expression or place.
type operand struct {
	value Expr
	location
}

func (l *lowerer) adopt(n *Node) {
	if l.strand != nil {
		l.strand.nodes[n] = l.sealed > 0
	}
}

func (l *lowerer) record(e *Edge, does effects) {
	if l.strand != nil {
		l.strand.effects[e] = does
	}
}

// marked gives e a mark. In a strand, that mark must survive: it tells a replay the order.
func (l *lowerer) marked(e *Edge, mark script.Mark) {
	e.Mark = mark
	if l.strand != nil {
		l.ordered[mark] = true
	}
}

// indivisibly lowers body as one action among those of other operands.
func (l *lowerer) indivisibly(at core.Node, does func() effects, body func()) {
	around := l.around
	l.around = effects{}
	if l.strand == nil {
		body()
	} else {
		l.sealed++
		l.record(l.emit(at, &Nop{}), does())
		body()
		l.sealed--
		l.emit(at, &Nop{})
	}
	l.around = around
}

// operands lowers the operands of owner, in every order that can make a difference.
func (l *lowerer) operands(owner core.Node, order core.Order, nodes ...core.Node) []operand {
	parts := make([]operand, len(nodes))
	lower := func(i int) {
		if p, ok := nodes[i].(core.Place); ok {
			parts[i].location = l.place(p, false)
		} else {
			parts[i].value = l.expr(nodes[i].(core.Expr))
		}
	}
	switch {
	case order == core.RightToLeft:
		for i := range slices.Backward(nodes) {
			lower(i)
		}
	case order == core.LeftToRight || len(nodes) < 2:
		for i := range nodes {
			lower(i)
		}
	default:
		l.unordered(owner, order, nodes, lower)
	}
	return parts
}

func (l *lowerer) unordered(owner core.Node, order core.Order, nodes []core.Node, lower func(int)) {
	each := make([]effects, len(nodes))
	for i, n := range nodes {
		each[i] = l.of(n)
	}
	others := complements(each)
	lowerAll := func(lower func(int)) {
		around := l.around
		inContext := func(i int) {
			if order == core.Unsequenced {
				l.around = around.union(others[i])
			}
			lower(i)
			l.around = around
		}
		if l.options.LeftToRight || !l.orderMatters(each, others) {
			for i := range nodes {
				inContext(i)
			}
			return
		}
		strands := make([]*strand, len(nodes))
		for i := range nodes {
			strands[i] = l.newStrand(owner, each[i], func() { inContext(i) })
		}
		l.interleave(owner, strands, order == core.Indeterminate)
	}
	if order == core.Unsequenced && mayBeUnsequenced(each, others) {
		l.watchOperands(owner, lower, lowerAll)
	} else {
		lowerAll(lower)
	}
}

// complements returns, for each element, the union of all the others.
func complements(each []effects) []effects {
	others := make([]effects, len(each))
	var before, after effects
	for i := range each {
		others[i], before = before, before.union(each[i])
	}
	for i := range slices.Backward(each) {
		others[i], after = others[i].union(after), after.union(each[i])
	}
	return others
}

// orderMatters also holds for two operands that are independent of each other if an outer one can tell them apart.
func (l *lowerer) orderMatters(each, others []effects) bool {
	noticed := 0
	for i := range each {
		if l.conflict(each[i], others[i]) {
			return true
		}
		if l.conflict(each[i], l.around) {
			noticed++
		}
	}
	return noticed > 1
}

func (l *lowerer) newStrand(at core.Node, whole effects, lower func()) *strand {
	s := &strand{whole: whole, nodes: map[*Node]bool{}, effects: map[*Edge]effects{}}
	outer, from := l.ordering, l.at
	l.strand, l.sealed = s, 0
	s.start = l.node()
	l.at = s.start
	l.emit(at, &Nop{})
	lower()
	s.end = l.at
	l.ordering, l.at = outer, from
	return s
}
