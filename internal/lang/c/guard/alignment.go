package guard

import (
	"fmt"

	"github.com/tenet/tenet/core"
)

// Alignment makes it a memory fault to access one of some places through a pointer that is not aligned.
// needs gives the alignment of each.
func Alignment(program *core.Program, needs map[*core.Deref]int64) {
	if len(needs) == 0 {
		return
	}
	for _, each := range program.Funcs {
		f := &function{Func: each}
		for _, n := range nodesOf(f.Body) {
			place := accessed(n)
			if needs[place] <= 1 {
				continue
			}
			place.Pointer = f.after(place.Pointer, func(pointer func() core.Expr) core.Cmd {
				return &core.Assert{
					Pos:     place.Pos,
					Cond:    &core.Aligned{Pos: place.Pos, Pointer: pointer(), To: needs[place]},
					Fault:   core.FaultMemory,
					Message: fmt.Sprintf("an access through a pointer that is not aligned to %d bytes", needs[place]),
				}
			})
		}
		f.finish()
	}
}
