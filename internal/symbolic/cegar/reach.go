package cegar

import (
	"errors"

	"github.com/dalzilio/rudd"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

const (
	// mostNodes bounds the BDDs of one search, and with them the time of an operation, which cannot be interrupted.
	mostNodes = 1 << 21
	// cacheShare is the size of the operations' caches in percent of the nodes.
	// With too small a cache an operation takes exponential time.
	cacheShare = 50
)

// reachability finds the reachable states of a Boolean program, with BDDs. The
// banks of one variable are neighbours in the order, which keeps copying small.
type reachability struct {
	*boolean
	bdd       *rudd.BDD
	banks     int
	toBank    []rudd.Replacer // from bank 0
	body      rudd.Node       // the set of the bits of all other banks
	relations map[*statement]rudd.Node

	states []rudd.Node // by place, in bank 0
	rings  [][]ring    // by place, in order of discovery
}

// ring is states that a statement was the first to reach.
type ring struct {
	states    rudd.Node
	statement *statement
	from      rudd.Node // the states of its body at that time
}

func newReachability(b *boolean) (_ *reachability, err error) {
	r := &reachability{boolean: b, banks: 2, relations: map[*statement]rudd.Node{}}
	for _, s := range b.statements {
		r.banks = max(r.banks, len(s.Body)+1)
	}
	count := max(len(b.variables), 1)
	r.bdd, err = rudd.New(count*r.banks,
		rudd.Nodesize(1<<12), rudd.Cachesize(1<<13), rudd.Cacheratio(cacheShare), rudd.Maxnodesize(mostNodes))
	if err != nil {
		return nil, err
	}
	levels := make([][]int, r.banks)
	for level := range count * r.banks {
		levels[level%r.banks] = append(levels[level%r.banks], level)
	}
	var body []int
	for _, bank := range levels[1:] {
		replacer, err := r.bdd.NewReplacer(levels[0], bank)
		if err != nil {
			return nil, err
		}
		r.toBank, body = append(r.toBank, replacer), append(body, bank...)
	}
	r.body = r.bdd.Makeset(body)
	for _, s := range b.statements {
		r.translate(s)
	}
	return r, r.err()
}

func (r *reachability) holds(l literal) rudd.Node {
	if l.value {
		return r.bdd.Ithvar(l.variable*r.banks + l.bank)
	}
	return r.bdd.NIthvar(l.variable*r.banks + l.bank)
}

func (r *reachability) cube(literals []literal) rudd.Node {
	all := r.bdd.True()
	for _, l := range literals {
		all = r.bdd.And(all, r.holds(l))
	}
	return all
}

func (r *reachability) translate(s *statement) {
	relation := r.bdd.True()
	for _, at := range s.bits {
		if r.err() != nil {
			return
		}
		if value, ok := s.fixed[at]; ok {
			relation = r.bdd.And(relation, r.holds(literal{at, value}))
		} else if earlier, ok := s.same[at]; ok {
			relation = r.bdd.And(relation, r.bdd.Equiv(r.holds(literal{at, true}), r.holds(earlier)))
		}
	}
	r.relations[s] = relation
	for _, impossible := range r.constraints[s.Clause] {
		r.forbid(s, impossible)
	}
}

func (r *reachability) forbid(s *statement, impossible []literal) {
	if r.err() == nil {
		r.relations[s] = r.bdd.And(r.relations[s], r.bdd.Not(r.cube(impossible)))
	}
}

func (r *reachability) empty(n rudd.Node) bool { return r.bdd.Equal(n, r.bdd.False()) }

func (r *reachability) err() error {
	if r.bdd.Errored() {
		return errors.New("the Boolean program is too large for its BDDs; try --engine blast")
	}
	return r.task.Budget.Err()
}

// run returns a path to a goal with its moves, or nil once no statement reaches a new state.
func (r *reachability) run() (*derivation, []move, error) {
	bdd := r.bdd
	r.states, r.rings = make([]rudd.Node, len(r.system.Preds)), make([][]ring, len(r.system.Preds))
	for i := range r.states {
		r.states[i] = bdd.False()
	}
	for grew := true; grew; {
		grew = false
		for _, s := range r.statements {
			from := bdd.True()
			for i, app := range s.Body {
				from = bdd.And(from, bdd.Replace(r.states[app.Pred.ID], r.toBank[i]))
			}
			image := bdd.AndExist(r.body, from, r.relations[s])
			if err := r.err(); err != nil {
				return nil, nil, err
			}
			if r.empty(image) {
				continue
			}
			if s.Head == nil {
				var moves []move
				path := r.retrace(ring{image, s, from}, image, &moves)
				return path, moves, r.err()
			}
			place := s.Head.Pred.ID
			if fresh := bdd.And(image, bdd.Not(r.states[place])); !r.empty(fresh) {
				r.states[place], grew = bdd.Or(r.states[place], fresh), true
				r.rings[place] = append(r.rings[place], ring{fresh, s, from})
			}
		}
	}
	return nil, nil, r.err()
}

// retrace returns a path to some of the target states, which lie in a ring.
func (r *reachability) retrace(last ring, target rudd.Node, moves *[]move) *derivation {
	s := last.statement
	options, m := r.bdd.And(target, last.from, r.relations[s]), move{statement: s}
	banks := make([][]literal, r.banks)
	for _, at := range s.bits {
		l := literal{at, true}
		l.value = !r.empty(r.bdd.And(options, r.holds(l)))
		options, m.values = r.bdd.And(options, r.holds(l)), append(m.values, l)
		banks[at.bank] = append(banks[at.bank], literal{bit{at.variable, 0}, l.value})
	}
	*moves = append(*moves, m)
	d := &derivation{clause: s.Clause}
	for i, app := range s.Body {
		state := r.cube(banks[i+1])
		for _, earlier := range r.rings[app.Pred.ID] {
			if len(*moves) <= 2*longestPath && r.err() == nil && !r.empty(r.bdd.And(state, earlier.states)) {
				d.premises = append(d.premises, r.retrace(earlier, state, moves))
				break
			}
		}
	}
	return d
}

// formula returns the states reached at a place in terms of the predicates.
func (r *reachability) formula(place *clause.Pred) *smt.Term {
	known := map[int]*smt.Term{*r.bdd.False(): r.c.False, *r.bdd.True(): r.c.True}
	var convert func(rudd.Node) *smt.Term
	convert = func(n rudd.Node) *smt.Term {
		if known[*n] == nil {
			known[*n] = r.c.Ite(r.variables[r.bdd.Label(n)/r.banks], convert(r.bdd.High(n)), convert(r.bdd.Low(n)))
		}
		return known[*n]
	}
	return convert(r.states[place.ID])
}
