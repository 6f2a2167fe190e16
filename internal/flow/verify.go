package flow

import (
	"fmt"
	"slices"

	"github.com/tenet/tenet/core"
)

// Verify reports the first broken promise of the comments on Func, Var, Node and the operations. Tests call it.
func (p *Program) Verify() error {
	for i, f := range p.Funcs {
		if f.ID != i {
			return fmt.Errorf("flow: %s has the wrong ID", f.Name)
		}
		for e := range f.Edges() {
			if problem := p.edgeProblem(f, e); problem != "" {
				return fmt.Errorf("flow: %s: %d -> %d: %s: %s", f.Name, e.From.ID, e.To.ID, FormatOp(e.Op), problem)
			}
		}
		for _, v := range Live(f)[0] {
			if !slices.Contains(f.Params, v) {
				return fmt.Errorf("flow: %s: %s may be read before it is set", f.Name, v)
			}
		}
	}
	return nil
}

func (p *Program) edgeProblem(f *Func, e *Edge) (problem string) {
	belongs := func(v *Var) {
		home := f.Vars
		if v.Global {
			home = p.Globals
		}
		if v.ID >= len(home) || home[v.ID] != v {
			problem = v.String() + " belongs elsewhere"
		}
	}
	Uses(e.Op, belongs)
	Defs(e.Op, belongs)
	switch {
	case problem != "":
		return problem
	case f.Nodes[e.To.ID] != e.To || !slices.Contains(e.To.In, e):
		return "its end is not linked"
	case e.To.ID <= e.From.ID && !e.To.LoopHead:
		return "it goes back to what is not a loop head"
	case !wellShaped(e):
		return "its node has a wrong set of edges"
	case !wellTyped(f, e.Op):
		return "its types do not fit"
	}
	return ""
}

func wellShaped(e *Edge) bool {
	switch op := e.Op.(type) {
	case *Branch:
		return len(e.From.Out) == 2 && op.Is == (e.From.Out[0] == e)
	case *Choose:
		return len(e.From.Out) > 1
	}
	return len(e.From.Out) == 1
}

func wellTyped(f *Func, op Op) bool {
	fits := func(v *Var, x Expr) bool { return v.Type == TypeOf(x) }
	switch op := op.(type) {
	case *Set:
		return fits(op.Dst, op.X)
	case *Call:
		return slices.EqualFunc(op.Func.Params, op.Args, fits) && len(op.Dsts) == len(op.Func.Results)
	case *Spawn:
		return slices.EqualFunc(op.Func.Params, op.Args, fits) && op.Func.Core == nil
	case *Return:
		return slices.EqualFunc(f.Results, op.Values, func(t *core.Type, x Expr) bool { return t == TypeOf(x) })
	}
	cond, _ := guard(op)
	return cond == nil || TypeOf(cond) == core.Bool
}
