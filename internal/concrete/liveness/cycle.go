package liveness

import "github.com/tenet/tenet/internal/contract/script"

// shortcutNodes is how many nodes, beyond those of the search itself,
// may be visited to find a shorter way to a counterexample.
var shortcutNodes = 1 << 18

// cycleSearch is Couvreur's algorithm: a depth-first search that merges the
// nodes of each cycle into a component as soon as the cycle closes.
type cycleSearch struct {
	*product
	index    *index
	entrance node // where the path of the search starts
	frames   stack[frame]
	waiting  stack[edge] // out of the frames' nodes, to nodes that were new then
	roots    stack[root]
	open     stack[uint32] // the nodes whose components are not complete
	closed   []uint64      // a bit for each of the others, by number
	edges    []edge
}

// frame is a node on the path of the search.
type frame struct {
	number  uint32
	waiting uint32 // how many edges
}

// root is the first node of a component that may still grow.
type root struct {
	number uint32
	within debts // common to the component's edges
	into   debts // of the edge by which the search entered it
}

// findCycle returns a run that fails the formula or has a fault, or nil.
func (p *product) findCycle() *script.Script {
	c := &cycleSearch{product: p, index: newIndex(p.budget)}
	defer c.index.release()
	kind, accepted := c.search()
	switch {
	case p.halted():
	case kind != none:
		return p.troubleScript(c.approach(nil))
	case accepted:
		return c.lasso()
	}
	return nil
}

// search goes on from each entrance in turn, until it meets trouble or an accepting cycle.
func (c *cycleSearch) search() (kind trouble, accepted bool) {
	for s := range c.stages() {
		c.count(s.nodes, s.edges, 0)
		for c.entrance = range s.entrances.nodes {
			if c.index.number(c.entrance) == 0 {
				kind, accepted = c.descend(c.entrance)
			}
			if kind != none || accepted || c.halted() {
				return kind, accepted
			}
		}
	}
	return none, false
}

// descend visits a new node, and all the new ones that it leads to.
func (c *cycleSearch) descend(from node) (kind trouble, accepted bool) {
	kind, accepted = c.enter(edge{state: from.state, q: from.q})
	for c.frames.size > 0 && kind == none && !accepted && !c.halted() {
		top := c.frames.top()
		if top.waiting == 0 {
			c.leave()
			continue
		}
		top.waiting--
		e := c.waiting.pop()
		if number := c.index.number(e.to()); number == 0 {
			kind, accepted = c.enter(e)
		} else {
			accepted = c.merge(number, e.debts)
		}
	}
	return kind, accepted
}

// enter visits a new node, and at once follows its edges to nodes that are not new.
func (c *cycleSearch) enter(by edge) (kind trouble, accepted bool) {
	number := c.index.add(by.to())
	if int(number/64) == len(c.closed) {
		c.closed = append(c.closed, 0)
	}
	c.roots.push(root{number, ^debts(0), by.debts})
	c.open.push(number)
	c.edges, kind = c.expand(by.to(), c.edges[:0])
	c.count(1, len(c.edges), c.frames.size)
	c.warmed += c.index.warm(c.edges)
	before := c.waiting.size
	for _, e := range c.edges {
		if target := c.index.number(e.to()); target == 0 {
			c.waiting.push(e)
		} else if c.merge(target, e.debts) {
			return kind, true
		}
	}
	c.frames.push(frame{number, uint32(c.waiting.size - before)})
	return kind, false
}

func (c *cycleSearch) isClosed(number uint32) bool { return c.closed[number/64]>>(number%64)&1 != 0 }

// merge follows an edge to a node that is not new, and reports whether that makes a component with no debt.
func (c *cycleSearch) merge(target uint32, owed debts) bool {
	if c.isClosed(target) {
		return false
	}
	for c.roots.top().number > target {
		r := c.roots.pop()
		owed &= r.within & r.into
	}
	top := c.roots.top()
	top.within &= owed
	return top.within == 0
}

func (c *cycleSearch) leave() {
	number := c.frames.pop().number
	if c.roots.top().number != number {
		return
	}
	c.roots.pop()
	for c.open.size > 0 && *c.open.top() >= number {
		member := c.open.pop()
		c.closed[member/64] |= 1 << (member % 64)
	}
}

// approach returns a short path from the first node, to the end that a quest would have.
func (c *cycleSearch) approach(ends func(edge) bool) []edge {
	path, found := c.shortest(quest{from: c.initial(), ends: ends, most: shortcutNodes + int(c.stats.States)})
	if found {
		return path
	}
	if c.entrance != c.initial() {
		path, _ = c.shortest(quest{
			from:   c.initial(),
			within: func(n node) bool { return c.leadsIn(n.q) || n == c.entrance },
			ends:   func(e edge) bool { return e.to() == c.entrance },
		})
		if len(path) == 0 || ends != nil && ends(path[len(path)-1]) {
			return path
		}
	}
	visited := func(n node) bool { return c.index.number(n) != 0 }
	rest, _ := c.shortest(quest{from: c.entrance, ends: ends, within: visited})
	return append(path, rest...)
}

// lasso returns a run into the topmost component, and round a cycle in it that pays every debt.
func (c *cycleSearch) lasso() *script.Script {
	first := c.roots.top().number
	inside := func(n node) bool {
		number := c.index.number(n)
		return number >= first && !c.isClosed(number)
	}
	run, start := c.model.NewScript(), c.initial()
	if !inside(start) {
		start = c.record(run, start, c.approach(func(e edge) bool { return inside(e.to()) }))
	}
	run.Ending, run.Loop = script.Loops, len(run.Events)
	for at, owed := start, ^debts(0); owed != 0 || at != start; {
		leg, found := c.shortest(quest{from: at, within: inside, ends: func(e edge) bool {
			return owed&^e.debts != 0 || owed == 0 && e.to() == start
		}})
		if !found {
			return nil // the search has halted
		}
		for _, e := range leg {
			owed &= e.debts
		}
		at = c.record(run, at, leg)
	}
	return run
}
