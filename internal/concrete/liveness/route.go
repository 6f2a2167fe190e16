package liveness

import (
	"slices"

	"github.com/tenet/tenet/internal/contract/script"
)

// quest is a breadth-first search for a shortest path.
type quest struct {
	from node
	// within, if not nil, says which nodes the path may enter.
	within func(node) bool
	// ends says whether the path may end with an edge. If it is nil, the path ends at a node with trouble.
	ends func(edge) bool
	// most, if not 0, is how many nodes to visit.
	most    int
	counted bool // it is the search proper, not the making of a counterexample
}

// shortest returns the path of a quest, and whether there is one.
func (p *product) shortest(q quest) ([]edge, bool) {
	type visit struct {
		node
		parent, by uint32 // the visit that it was reached from, and by which of its edges
	}
	var (
		visits stack[visit]
		edges  []edge
		kind   trouble
	)
	pathTo := func(i uint32) (path []edge) {
		for ; i > 0; i = visits.at(int(i)).parent {
			v := visits.at(int(i))
			if out, _ := p.expand(visits.at(int(v.parent)).node, nil); int(v.by) < len(out) {
				path = append(path, out[v.by])
			}
		}
		slices.Reverse(path)
		return path
	}
	seen := newIndex(p.budget)
	defer seen.release()
	seen.add(q.from)
	visits.push(visit{node: q.from})
	for i := uint32(0); int(i) < visits.size && (q.most == 0 || int(i) < q.most) && !p.halted(); i++ {
		if edges, kind = p.expand(visits.at(int(i)).node, edges[:0]); q.counted {
			p.count(1, len(edges), 0)
		}
		if kind != none && q.ends == nil {
			return pathTo(i), true
		}
		p.warmed += seen.warm(edges)
		for j, e := range edges {
			switch {
			case p.budget.Spent() || q.within != nil && !q.within(e.to()):
			case q.ends != nil && q.ends(e):
				return append(pathTo(i), e), true
			case seen.number(e.to()) == 0:
				seen.add(e.to())
				visits.push(visit{e.to(), i, uint32(j)})
			}
		}
	}
	return nil, false
}

// findPrefix returns a shortest run to trouble, or nil.
func (p *product) findPrefix() *script.Script {
	if path, found := p.shortest(quest{from: p.initial(), counted: true}); found && !p.halted() {
		return p.troubleScript(path)
	}
	return nil
}
