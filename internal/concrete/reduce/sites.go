package reduce

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// Site is what is known of an edge that accesses memory.
type Site struct {
	Gate      bool     // it loads a lock in order to wait until that is empty
	adds      bool     // it is half of one of flow.Additions
	contended bool     // it has accessed a chunk for which threads contend
	chunks    []*Usage // to which it has made an access early
}

// sitesOf returns the sites that are special from the start.
func sitesOf(p *flow.Program, set Set) map[*flow.Edge]*Site {
	sites := map[*flow.Edge]*Site{}
	if !p.Threaded {
		return sites
	}
	for _, f := range p.Funcs {
		for e := range f.Edges() {
			if isGate(e) {
				sites[e] = &Site{Gate: true}
			}
		}
		if set.Atomics {
			for e := range flow.Additions(f) {
				sites[e] = &Site{adds: true}
			}
		}
	}
	return sites
}

// Site returns what is known of an edge.
func (p *Plan) Site(e *flow.Edge) *Site {
	site := p.sites[e]
	if site == nil {
		site = &Site{}
		p.sites[e] = site
	}
	return site
}

// Section is what the text of an atomic section says of it.
type Section struct {
	MayBlock bool // it may reach an Await
	// Movable says that it neither blocks nor touches a lock, which are what Locks is about.
	Movable bool
}

// Section describes the atomic section that an edge begins.
func (p *Plan) Section(begin *flow.Edge) Section {
	section, known := p.sections[begin]
	if !known {
		section = surveySection(begin)
		p.sections[begin] = section
	}
	section.Movable = section.Movable && p.Atomics
	return section
}

func surveySection(begin *flow.Edge) Section {
	const deepest = 16 // a loop may open sections without end
	type point struct {
		at    *flow.Node
		depth int
	}
	locks, seen := false, map[point]bool{}
	for work := []point{{begin.To, 1}}; len(work) > 0; work = work[1:] {
		p := work[0]
		if p.depth == 0 || seen[p] {
			continue
		}
		if p.depth > deepest {
			return Section{MayBlock: true}
		}
		seen[p] = true
		for _, e := range p.at.Out {
			next := point{e.To, p.depth}
			switch op := e.Op.(type) {
			case *flow.Begin:
				next.depth++
			case *flow.End:
				next.depth--
			case *flow.Await, *flow.Call, *flow.Return:
				return Section{MayBlock: true}
			case *flow.Load:
				locks = locks || op.Dst.Type == core.Thread
			case *flow.Store:
				locks = locks || flow.TypeOf(op.X) == core.Thread
			}
			work = append(work, next)
		}
	}
	return Section{Movable: !locks}
}
