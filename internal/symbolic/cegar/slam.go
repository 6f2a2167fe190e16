package cegar

import (
	"slices"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// boolean is a Boolean program: it has a variable for each predicate, and a statement for each clause.
//
// A statement starts as what weakest preconditions show at sight. Where a path
// takes it in a way that the solver finds impossible, it gains a constraint.
type boolean struct {
	*loop
	variables   []*smt.Term // the predicates of all places
	statements  []*statement
	constraints map[*clause.Clause][][]literal // valuations that cannot be; they outlast new predicates
	last        *reachability
}

// bit is a variable in one bank: 0 after a statement, and i+1 in application i of its body.
type bit struct{ variable, bank int }

// literal is a bit with a value.
type literal struct {
	bit
	value bool
}

// statement abstracts a clause.
type statement struct {
	*clause.Clause
	bits    []bit             // those of the body, then those of the head
	meaning map[bit]*smt.Term // over the clause's variables
	same    map[bit]literal   // a bit equals an earlier one, or its negation if value is false
	fixed   map[bit]bool
}

func newBoolean(l *loop) abstraction {
	b := &boolean{loop: l, constraints: map[*clause.Clause][][]literal{}}
	b.sharpen()
	return b
}

func (b *boolean) variable(predicate *smt.Term) int {
	if !slices.Contains(b.variables, predicate) {
		b.variables = append(b.variables, predicate)
	}
	return slices.Index(b.variables, predicate)
}

func (b *boolean) size() (bits int) {
	for _, s := range b.statements {
		bits += len(s.bits)
	}
	return bits
}

func (b *boolean) sharpen() bool {
	before := b.size()
	b.statements = nil
	for _, cl := range b.system.Clauses {
		b.statements = append(b.statements, b.abstract(cl))
	}
	return b.size() > before
}

func (b *boolean) abstract(cl *clause.Clause) *statement {
	s := &statement{Clause: cl, meaning: map[bit]*smt.Term{}, same: map[bit]literal{}, fixed: map[bit]bool{}}
	given, named := map[*smt.Term]bool{b.c.True: true}, map[*smt.Term]literal{}
	for _, conjunct := range smt.Conjuncts(b.guard(cl)) {
		given[conjunct] = true
	}
	add := func(app clause.App, bank int) {
		for i, meaning := range b.instances(app) {
			at, opposite := bit{b.variable(b.predicates[app.Pred.ID][i]), bank}, b.c.Not(meaning)
			s.bits, s.meaning[at] = append(s.bits, at), meaning
			if earlier, ok := named[meaning]; ok {
				s.same[at] = earlier
			} else if given[meaning] || given[opposite] {
				s.fixed[at] = given[meaning]
			} else {
				named[meaning], named[opposite] = literal{at, true}, literal{at, false}
			}
		}
	}
	for i, app := range cl.Body {
		add(app, i+1)
	}
	if cl.Head != nil {
		add(*cl.Head, 0)
	}
	return s
}

// search constrains statements until the Boolean program is safe, or has a path to a
// goal of which each step is possible.
func (b *boolean) search() (_ *derivation, err error) {
	if b.last, err = newReachability(b); err != nil {
		return nil, err
	}
	for {
		path, moves, err := b.last.run()
		if path == nil || err != nil {
			return nil, err
		}
		possible := true
		for _, m := range moves {
			ok, err := b.try(m)
			if err != nil {
				return nil, err
			}
			possible = possible && ok
		}
		if possible {
			return path, nil
		}
	}
}

// move is one way of taking a statement: a value for each of its bits.
type move struct {
	statement *statement
	values    []literal
}

// try reports whether the clause allows a move. If not, the statement gains a constraint that forbids it.
func (b *boolean) try(m move) (bool, error) {
	s := m.statement
	b.solver.Push()
	defer b.solver.Pop()
	b.solver.Assert(b.guard(s.Clause))
	literals := map[*smt.Term]literal{}
	for _, l := range slices.Backward(m.values) {
		literals[b.literal(s.meaning[l.bit], l.value)] = l
	}
	if possible, err := b.satisfiable(smt.Sorted(literals)...); possible || err != nil {
		return possible, err
	}
	var impossible []literal
	for _, t := range b.shrink(b.solver.Core()) {
		impossible = append(impossible, literals[t])
	}
	b.constraints[s.Clause] = append(b.constraints[s.Clause], impossible)
	b.last.forbid(s, impossible)
	return false, nil
}

func (b *boolean) reached(place *clause.Pred) *smt.Term { return b.last.formula(place) }
