package liveness

import (
	"iter"
	"slices"
	"sync/atomic"

	"github.com/tenet/tenet/internal/concrete/explore"
)

const (
	batchSize = 256     // nodes whose successors are stored together
	mostAhead = 1 << 14 // levels by which the lead-in may outrun the search for cycles
)

// level is the nodes at one distance from the first, by state of the automaton, counting from frozen.
type level [][]explore.State

func (l level) add(n node) { l[n.q-frozen] = append(l[n.q-frozen], n.state) }

func (l level) empty() bool {
	return !slices.ContainsFunc(l, func(states []explore.State) bool { return len(states) > 0 })
}

func (l level) nodes(yield func(node) bool) {
	for i, states := range l {
		for _, s := range states {
			if !yield(node{s, int32(i + frozen)}) {
				return
			}
		}
	}
}

// stage is what one level of the lead-in adds to the search.
type stage struct {
	entrances    level // the nodes beyond it, or one of its own with trouble
	nodes, edges int
}

// leadIn visits the nodes that come before the automaton's first accepting component. No
// counterexample loops through one, so a breadth-first search with bare hashes does for them.
type leadIn struct {
	*product
	seen       []*explore.Set // indexed as a level is
	successors level
	edges      []edge
	stopped    atomic.Bool
}

// stages yields the levels of the lead-in. Given a second core it runs ahead on that; they are the same either way.
func (p *product) stages() iter.Seq[stage] {
	return func(yield func(stage) bool) {
		l := &leadIn{product: p.twin(), successors: p.newLevel()}
		defer func() { p.crowded = p.crowded || l.crowded }()
		if p.workers < 2 {
			l.run(yield)
			return
		}
		ahead := make(chan stage, mostAhead)
		go func() {
			defer close(ahead)
			l.run(func(s stage) bool { ahead <- s; return true })
		}()
		for s := range ahead {
			if !l.stopped.Load() && !yield(s) {
				l.stopped.Store(true)
			}
		}
	}
}

func (p *product) newLevel() level { return make(level, len(p.automaton.States)-frozen) }

// leadsIn reports whether no accepting cycle has a node with this state of the automaton.
func (p *product) leadsIn(q int32) bool { return q != frozen && !p.recurrent[q] }

func (l *leadIn) run(yield func(stage) bool) {
	for range l.successors {
		set := explore.NewSet(l.budget)
		defer set.Release()
		l.seen = append(l.seen, set)
	}
	current, s := l.newLevel(), stage{entrances: l.newLevel()}
	l.successors.add(l.initial())
	l.store(current, &s)
	for yield(s) && !current.empty() {
		current, s = l.visit(current)
	}
}

// visit returns the next level, which is empty if the search is to end.
func (l *leadIn) visit(current level) (level, stage) {
	next, s := l.newLevel(), stage{entrances: l.newLevel()}
	for n := range current.nodes {
		if l.halted() || l.stopped.Load() {
			return nil, s
		}
		var kind trouble
		if l.edges, kind = l.expand(n, l.edges[:0]); kind != none {
			s.entrances = l.newLevel()
			s.entrances.add(n)
			return nil, s
		}
		for _, e := range l.edges {
			l.successors.add(e.to())
		}
		if s.nodes, s.edges = s.nodes+1, s.edges+len(l.edges); s.nodes%batchSize == 0 {
			l.store(next, &s)
		}
	}
	l.store(next, &s)
	return next, s
}

// store sorts the successors that are new into the next level and the entrances.
func (l *leadIn) store(next level, s *stage) {
	for i, batch := range l.successors {
		to := s.entrances
		if l.leadsIn(int32(i + frozen)) {
			to = next
		}
		if len(batch) > 0 {
			to[i], l.successors[i] = l.seen[i].Add(to[i], batch), batch[:0]
		}
	}
}
