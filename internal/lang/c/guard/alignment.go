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
	// Where a place is copied or bound to a reference, only its pointer is left in the program.
	pointers := map[core.Expr]int64{}
	for place, align := range needs {
		pointers[place.Pointer] = align
	}
	for _, each := range program.Funcs {
		f := &function{Func: each}
		for _, n := range nodesOf(f.Body) {
			uses := referenceOperands(n)
			if place := accessed(n); place != nil {
				uses = append(uses, &place.Pointer)
			}
			for _, use := range uses {
				if align := pointers[*use]; align > 1 {
					*use = f.after(*use, func(pointer func() core.Expr) core.Cmd {
						return IsAligned(pointer(), align, n.At())
					})
				}
			}
		}
		f.finish()
	}
}

// referenceOperands returns the operands of n that stand for an object, and are not just its address.
func referenceOperands(n core.Node) (operands []*core.Expr) {
	switch n := n.(type) {
	case *core.Copy:
		return []*core.Expr{&n.To, &n.From}
	case *core.Declare:
		if n.Var.Reference {
			return []*core.Expr{&n.Value}
		}
	case *core.Assign:
		if v := variableOf(n.Place); v != nil && v.Hidden { // lowering holds the place for later
			return []*core.Expr{&n.Value}
		}
	case *core.Call:
		for i := 0; n.Func != nil && i < len(n.Args); i++ {
			if n.Func.Params[i].Reference {
				operands = append(operands, &n.Args[i])
			}
		}
	}
	return operands
}

// IsAligned returns the assertion that a pointer is aligned.
func IsAligned(pointer core.Expr, align int64, at core.Pos) core.Cmd {
	return &core.Assert{
		Pos:     at,
		Cond:    &core.Aligned{Pos: at, Pointer: pointer, To: align},
		Fault:   core.FaultMemory,
		Message: fmt.Sprintf("an access through a pointer that is not aligned to %d bytes", align),
	}
}
