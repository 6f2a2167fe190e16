package encode

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// dropIrrelevant turns into Nop the checks for misuse, unless that is selected, and
// then each assignment on which no test depends. That only adds runs, and it rids
// the clauses of the bookkeeping of the thread library.
func dropIrrelevant(enc *symbolic.Encoder) {
	var idle []*flow.Edge
	relevant := map[*smt.Term]bool{}
	need := func(op flow.Op) {
		var reads []*smt.Term
		flow.Uses(op, func(v *flow.Var) { reads = append(reads, enc.Slots(v)...) })
		switch op := op.(type) {
		case *flow.Load:
			reads = append(reads, enc.Writes(&flow.Store{Addr: op.Addr, X: op.Dst})...)
		case *flow.Copy:
			reads = append(reads, enc.Writes(op)...)
		}
		for _, slot := range reads {
			relevant[slot] = true
		}
	}
	for _, f := range enc.Program.Funcs {
		for edge := range f.Edges() {
			mayRace := enc.Program.Faults[core.FaultRace] && len(enc.Touches(edge.Op)) > 0
			if dispensable(enc.Program.Faults, edge.Op) && !mayRace {
				idle = append(idle, edge)
			} else {
				need(edge.Op)
			}
		}
	}
	for before := -1; len(idle) != before; {
		before = len(idle)
		idle = slices.DeleteFunc(idle, func(edge *flow.Edge) bool {
			matters := slices.ContainsFunc(enc.Writes(edge.Op), func(slot *smt.Term) bool { return relevant[slot] })
			if matters {
				need(edge.Op)
			}
			return matters
		})
	}
	for _, edge := range idle {
		edge.Op = &flow.Nop{}
	}
}

// dispensable reports whether an operation matters only through what it writes.
func dispensable(faults core.Faults, op flow.Op) bool {
	// A pointer may have no slot, and yet no exact meaning, as one to a thread-local variable.
	unchecked := !faults[core.FaultMemory] && !faults[core.FaultUninit]
	switch op := op.(type) {
	case *flow.Check:
		return op.Fault == core.FaultMisuse && !faults[op.Fault]
	case *flow.Set:
		return op.Dst.Type.Kind != core.KindPointer
	case *flow.Load:
		return unchecked && op.Dst.Type.Kind != core.KindPointer
	case *flow.Store:
		return unchecked && flow.TypeOf(op.X).Kind != core.KindPointer
	case *flow.Print:
		return true
	}
	return false
}
