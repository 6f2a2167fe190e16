package reduce

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// A write that a formula can see is never private work. Where an atom follows a pointer,
// the assumption is that it reaches only the chunks that it has reached so far.

// Followed reports whether a probe has read one of some chunks. If probing is set, one is reading them now.
func (p *Plan) Followed(chunks []Usage, probing bool) (followed bool) {
	for i := range chunks {
		u := &chunks[i]
		if probing && !u.followed {
			u.followed = true
			p.Revise()
		}
		followed = followed || u.followed
	}
	return followed
}

// Probed returns the globals that the probes name.
func Probed(p *flow.Program) map[*flow.Object]bool {
	named := map[*flow.Object]bool{}
	flow.EachEdge(p.Probes, func(e *flow.Edge) {
		flow.EachExpr(e, func(x flow.Expr) {
			if addr, ok := x.(*flow.Addr); ok {
				named[addr.Object] = true
			}
		})
	})
	return named
}

// ProbesAreDirect reports whether the probes read only the globals that they name, and follow no pointer.
func ProbesAreDirect(p *flow.Program) bool {
	direct := true
	flow.EachEdge(p.Probes, func(e *flow.Edge) {
		if load, ok := e.Op.(*flow.Load); ok && load.Dst.Type.Kind == core.KindPointer {
			direct = false
		}
	})
	return direct
}
