package flow

import "github.com/tenet/tenet/core"

// sequencing is the lowerer's state for finding unsequenced side effects. In
// an expression that may have some, each access leaves a note of itself at run
// time, and the notes are compared once the operands are done.
type sequencing struct {
	watching bool
	accesses []access
}

type access struct {
	location      // its address is a Var that keeps it
	happened *Var // a condition may skip it
	write    bool
	settled  bool // a sequence point has passed since
}

func mayBeUnsequenced(each, others []effects) bool {
	for i := range each {
		if each[i].does&assigns != 0 && each[i].clashes(others[i]) {
			return true
		}
	}
	return false
}

// watched lowers body with its accesses noted.
func (l *lowerer) watched(at core.Node, body func()) {
	if l.watching {
		body()
		return
	}
	start := l.at
	l.deadEnd()
	first := l.at
	l.watching = true
	body()
	end := l.at
	l.at = start
	for _, a := range l.accesses {
		l.set(at, a.happened, falsity)
		if address, ok := a.address.(*Var); ok {
			l.set(at, address, constant(address.Type, 0))
		}
	}
	l.link(at, &Nop{}, first)
	l.at, l.sequencing = end, sequencing{}
}

func (l *lowerer) watch(n core.Node, at location, write bool) {
	if !l.watching {
		return
	}
	a := access{location: at, happened: l.temp(core.Bool), write: write}
	l.set(n, a.happened, verity)
	if at.address != nil {
		address := l.temp(TypeOf(at.address))
		l.set(n, address, at.address)
		a.address = address
	}
	l.accesses = append(l.accesses, a)
}

func (l *lowerer) sequencePoint(before func()) {
	first := len(l.accesses)
	before()
	for i := first; i < len(l.accesses); i++ {
		l.accesses[i].settled = true
	}
}

// watchOperands has lowerAll lower the operands, and checks each access against those of the operands before it.
func (l *lowerer) watchOperands(owner core.Node, lower func(int), lowerAll func(func(int))) {
	l.watched(owner, func() {
		bounds := []int{len(l.accesses)}
		lowerAll(func(i int) {
			lower(i)
			bounds = append(bounds, len(l.accesses))
		})
		for i := 2; i < len(bounds); i++ {
			for _, later := range l.accesses[bounds[i-1]:bounds[i]] {
				for _, earlier := range l.accesses[bounds[0]:bounds[i-1]] {
					if earlier.write || later.write {
						l.checkApart(
							owner,
							test(core.And, earlier.happened, later.happened),
							earlier.location,
							later.location,
						)
					}
				}
			}
		}
	})
}

// storeOperands lowers the operands of an Assign or an Update, and checks its store against their pending writes.
func (l *lowerer) storeOperands(owner core.Node, order core.Order, place core.Place, value core.Expr) (location, Expr) {
	var parts []operand
	lower := func() { parts = l.operands(owner, order, place, value) }
	if order != core.Unsequenced || !l.mayStoreTwice(place, value) {
		lower()
		return parts[0].location, parts[1].value
	}
	l.watched(owner, func() {
		first := len(l.accesses)
		lower()
		for _, a := range l.accesses[first:] {
			if a.write && !a.settled {
				l.checkApart(owner, a.happened, a.location, parts[0].location)
			}
		}
	})
	return parts[0].location, parts[1].value
}

func (l *lowerer) mayStoreTwice(place core.Place, value core.Expr) bool {
	operands := l.of(place).union(l.of(value))
	return operands.does&assigns != 0 && operands.writes.overlaps(l.footprintOf(core.RootOf(place)))
}

func (l *lowerer) checkApart(owner core.Node, happened Expr, a, b location) {
	l.check(
		owner,
		not(test(core.And, happened, overlap(a, b))),
		core.FaultUnsequenced,
		"unsequenced side effects on one object",
	)
}

func overlap(a, b location) Expr {
	switch {
	case a.local != nil || b.local != nil:
		return truth(a.local == b.local)
	case a.root != nil && b.root != nil && a.root != b.root:
		return falsity
	case a.typ == b.typ:
		return test(core.Eq, a.address, b.address)
	}
	gap := &Distance{X: a.address, Y: b.address, Stride: 1, Type: core.Int64}
	near := test(
		core.And,
		test(core.Lt, gap, constant(core.Int64, b.typ.Size)),
		test(core.Gt, gap, constant(core.Int64, -a.typ.Size)),
	)
	return &Select{If: &SameObject{X: a.address, Y: b.address}, Then: near, Else: falsity}
}
