// Package prune removes from a core program what a reader has linked in and nothing uses.
package prune

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// Program keeps the roots, of which any may be nil, and then the functions that they refer to.
// It drops the hidden globals that none of those mentions.
func Program(p *core.Program, roots []*core.Func) {
	var kept []*core.Func
	used := map[any]bool{}
	keep := func(f *core.Func) {
		if f != nil && !used[f] {
			used[f], kept = true, append(kept, f)
		}
	}
	for _, f := range roots {
		keep(f)
	}
	for i := 0; i < len(kept); i++ {
		core.Walk(kept[i].Body, func(n core.Node) bool {
			switch n := n.(type) {
			case *core.Call:
				keep(n.Func)
			case *core.Spawn:
				keep(n.Func)
			case *core.FuncAddr:
				keep(n.Func)
			case *core.Idn:
				used[n.Var] = true
			case *core.Declare:
				used[n.Var] = true
			}
			return true
		})
	}
	p.Funcs = kept
	p.Globals = slices.DeleteFunc(p.Globals, func(v *core.Var) bool { return v.Hidden && !used[v] })
}
