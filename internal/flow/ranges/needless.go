package ranges

import (
	"maps"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
)

// NeedlessChecks returns the Check edges of f that no run fails.
func NeedlessChecks(p *flow.Program, f *flow.Func, budget *limit.Budget) (needless []*flow.Edge) {
	a := &analysis{program: p}
	for id, known := range Analyse(p, f, budget) {
		if known == nil {
			continue
		}
		for _, e := range f.Nodes[id].Out {
			for env := maps.Clone(known); e != nil; e = straightOn(e) {
				if a.program.Threaded {
					env.forgetGlobals()
				}
				if check, ok := e.Op.(*flow.Check); ok && env.eval(check.Cond).equal(exactly(one)) {
					needless = append(needless, e)
				}
				if !a.step(env, e.Op) {
					break
				}
			}
		}
	}
	return needless
}
