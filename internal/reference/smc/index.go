package smc

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// index is what the machine looks up in a program's tree.
type index struct {
	spans     map[core.Node]span
	addressed map[*core.Var]bool
	labels    map[labelName][]core.Node // the nodes from a function's body down to a label
}

// span is the range of preorder numbers of a node and those under it.
type span struct{ first, end int }

func (s span) holds(inner span) bool { return s.first <= inner.first && inner.first < s.end }

type labelName struct {
	fn   *core.Func
	name string
}

func indexProgram(p *core.Program) *index {
	x, count := &index{
		spans:     map[core.Node]span{},
		addressed: map[*core.Var]bool{},
		labels:    map[labelName][]core.Node{},
	}, 0
	for _, f := range p.Funcs {
		var path []core.Node
		var visit func(core.Node)
		visit = func(n core.Node) {
			count++
			first := count
			path = append(path, n)
			if label, ok := n.(*core.Label); ok {
				x.labels[labelName{f, label.Name}] = slices.Clone(path)
			}
			if addr, ok := n.(*core.AddrOf); ok {
				x.addressed[core.RootOf(addr.Place)] = true
			}
			core.EachChild(n, visit)
			path, x.spans[n] = path[:len(path)-1], span{first, count + 1}
		}
		visit(f.Body)
	}
	return x
}
