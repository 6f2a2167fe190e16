package flow

import (
	"slices"
	"sync"
)

// liveness says which locals may still be read at each node. It has no pointers, since passes make many.
type liveness struct {
	starts []int32 // by node ID, into vars; one more ends the last
	vars   []int32 // IDs, in order for each node
}

// at returns the IDs of the locals that are live at n.
func (l *liveness) at(n *Node) []int32 { return l.vars[l.starts[n.ID]:l.starts[n.ID+1]] }

func (l *liveness) has(n *Node, v *Var) bool {
	_, found := slices.BinarySearch(l.at(n), int32(v.ID))
	return found
}

// pair is a node and a variable, by their IDs.
type pair struct{ node, v int32 }

// livenessScratch is the room that livenessOf needs while it works.
type livenessScratch struct {
	reads, found, inbound []pair
	inboundStarts, marks  []int32
	work                  []int32
}

var scratches = sync.Pool{New: func() any { return new(livenessScratch) }}

// livenessOf walks back from the reads of each variable in turn, as far as the edges that set it.
// So it takes time in proportion to its result.
func livenessOf(f *Func) *liveness {
	s := scratches.Get().(*livenessScratch)
	defer scratches.Put(s)
	s.survey(f)
	s.found = s.found[:0]
	s.marks = append(s.marks[:0], make([]int32, len(f.Nodes))...) // one more than the last variable found live there
	slices.SortFunc(s.reads, func(a, b pair) int { return int(a.v - b.v) })
	for _, read := range s.reads {
		work := append(s.work[:0], read.node)
		for len(work) > 0 {
			n := work[len(work)-1]
			work = work[:len(work)-1]
			if s.marks[n] == read.v+1 {
				continue
			}
			s.marks[n], s.found = read.v+1, append(s.found, pair{n, read.v})
			for i, in := range s.inbound[s.inboundStarts[n]:s.inboundStarts[n+1]] {
				if in.v != read.v && (in.v != setsSeveral || !defines(f.Nodes[n].In[i].Op, f.Vars[read.v])) {
					work = append(work, in.node)
				}
			}
		}
		s.work = work
	}
	return sortByNode(s.found, len(f.Nodes))
}

// What an edge sets, if that is not one local.
const (
	setsNone    = -1
	setsSeveral = -2
)

// survey lists the reads of locals, and for each edge into a node where it comes from and what it sets.
func (s *livenessScratch) survey(f *Func) {
	s.reads, s.inbound, s.inboundStarts = s.reads[:0], s.inbound[:0], append(s.inboundStarts[:0], 0)
	for _, n := range f.Nodes {
		for _, e := range n.In {
			in := pair{int32(e.From.ID), setsNone}
			Uses(e.Op, func(v *Var) {
				if !v.Global {
					s.reads = append(s.reads, pair{in.node, int32(v.ID)})
				}
			})
			Defs(e.Op, func(v *Var) {
				if !v.Global && in.v == setsNone {
					in.v = int32(v.ID)
				} else if !v.Global {
					in.v = setsSeveral
				}
			})
			s.inbound = append(s.inbound, in)
		}
		s.inboundStarts = append(s.inboundStarts, int32(len(s.inbound)))
	}
}

// sortByNode is a counting sort, which keeps the order of the variables.
func sortByNode(found []pair, nodes int) *liveness {
	starts, vars := make([]int32, nodes+2), make([]int32, len(found))
	for _, p := range found {
		starts[p.node+2]++
	}
	for i := range nodes {
		starts[i+2] += starts[i+1]
	}
	for _, p := range found {
		vars[starts[p.node+1]] = p.v
		starts[p.node+1]++
	}
	return &liveness{starts[:nodes+1], vars}
}

// Live returns, by node ID, the locals whose values may still be read, in the order of their IDs.
func Live(f *Func) [][]*Var {
	l := livenessOf(f)
	all, live := make([]*Var, len(l.vars)), make([][]*Var, len(f.Nodes))
	for i, id := range l.vars {
		all[i] = f.Vars[id]
	}
	for i := range live {
		if from, to := l.starts[i], l.starts[i+1]; from < to {
			live[i] = all[from:to:to]
		}
	}
	return live
}

func defines(op Op, v *Var) (found bool) {
	Defs(op, func(dst *Var) { found = found || dst == v })
	return found
}

func mentions(x Expr, wanted func(*Var) bool) (found bool) {
	VarsOf(x, func(v *Var) { found = found || wanted(v) })
	return found
}
