package llvm

import (
	"strings"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/lang/llvm/ir"
)

// LLVM marks where the life of a variable starts and ends, and the core has blocks. A goto may
// enter and leave those, so it is enough to say which blocks stand around each point of the code.
//
// The live variables at a point form a stack, and the stacks form a tree of scopes. Where paths
// with different stacks meet, what they share lives on. A variable that does not fit, because it
// ends out of turn or is used where it is not alive, gets no scope and lives as long as the call.

// scope is a variable and the code that runs while it is the latest one alive.
type scope struct {
	parent *scope
	depth  int
	slot   *ir.Value // the alloca; nil for the function's own scope
	cmds   []core.Cmd
	block  *core.Block
}

func (s *scope) holds(slot *ir.Value) bool {
	for ; s != nil; s = s.parent {
		if s.slot == slot {
			return true
		}
	}
	return false
}

func shared(a, b *scope) *scope {
	for a != b {
		if a.depth < b.depth {
			a, b = b, a
		}
		a = a.parent
	}
	return a
}

// scopes is the tree of one function.
type scopes struct {
	root   *scope
	of     map[*ir.Value]*scope
	entry  map[*ir.Block]*scope
	marked map[*ir.Value]bool // the allocas that get a scope
}

// lifetimeOf returns the alloca whose life v starts or ends, or nil.
func lifetimeOf(v *ir.Value) (slot *ir.Value, starts bool) {
	if v.Op != "call" || v.Callee().Op != ir.OpSymbol || len(v.Args) < 2 {
		return nil, false
	}
	rest, ok := strings.CutPrefix(v.Callee().Symbol.Name, "llvm.lifetime.")
	if slot = slotOf(v.Args[len(v.Args)-2]); !ok || slot == nil {
		return nil, false
	}
	return slot, strings.HasPrefix(rest, "start")
}

// slotOf returns the alloca of fixed size that v points into, or nil.
func slotOf(v *ir.Value) *ir.Value {
	for v.Op == "getelementptr" && v.Args[0].Offset < v.Offset {
		v = v.Args[0]
	}
	if isFixedSlot(v) {
		return v
	}
	return nil
}

func isFixedSlot(v *ir.Value) bool { return v.Op == "alloca" && len(v.Args) == 0 && v.Block.Index == 0 }

func findScopes(blocks []*ir.Block, successors func(*ir.Block) []*ir.Block) *scopes {
	s := &scopes{marked: map[*ir.Value]bool{}}
	for _, b := range blocks {
		for _, v := range b.Instrs {
			if slot, starts := lifetimeOf(v); starts {
				s.marked[slot] = true
			}
		}
	}
	for fitted := -1; fitted != len(s.marked); {
		fitted = len(s.marked)
		s.solve(blocks[0], successors)
	}
	return s
}

// solve finds the scope at the start of each block. It gives up when it has unmarked a variable.
func (s *scopes) solve(first *ir.Block, successors func(*ir.Block) []*ir.Block) {
	s.root, s.of = &scope{}, map[*ir.Value]*scope{}
	s.entry = map[*ir.Block]*scope{first: s.root}
	for work, fitted := []*ir.Block{first}, len(s.marked); len(work) > 0 && fitted == len(s.marked); work = work[1:] {
		b := work[0]
		now := s.entry[b]
		for _, v := range b.Instrs {
			now = s.pass(v, now)
		}
		for _, next := range successors(b) {
			s.passPhis(b, next, now)
			met := now
			if before := s.entry[next]; before != nil {
				met = shared(before, now)
			}
			if met != s.entry[next] {
				s.entry[next], work = met, append(work, next)
			}
		}
	}
}

// pass returns the scope after an instruction.
func (s *scopes) pass(v *ir.Value, now *scope) *scope {
	slot, starts := lifetimeOf(v)
	switch {
	case v.Op == "phi" || v.Op == ir.OpDeclare:
	case slot == nil:
		for _, arg := range v.Args {
			s.use(arg, now)
		}
	case !s.marked[slot]:
	case starts && s.of[slot] == nil:
		s.of[slot] = &scope{parent: now, depth: now.depth + 1, slot: slot}
		return s.of[slot]
	case starts && s.of[slot].parent == now:
		return s.of[slot]
	case !starts && now.slot == slot:
		return now.parent
	default:
		delete(s.marked, slot)
	}
	return now
}

func (s *scopes) passPhis(from, to *ir.Block, now *scope) {
	for _, v := range to.Instrs {
		for i, source := range v.Targets {
			if v.Op == "phi" && source == from {
				s.use(v.Args[i], now)
			}
		}
	}
}

func (s *scopes) use(v *ir.Value, now *scope) {
	if slot := slotOf(v); slot != nil && s.marked[slot] && !now.holds(slot) {
		delete(s.marked, slot)
	}
}

// straighten removes the jumps that only go on to what comes next, and the labels that nothing jumps to.
// It returns the commands that stand before a label called next.
func straighten(cmds []core.Cmd, next string, jumps map[string]int) []core.Cmd {
	kept := len(cmds)
	for i := len(cmds) - 1; i >= 0; i-- {
		c, following := cmds[i], next
		switch next = ""; c := c.(type) {
		case *core.Goto:
			if c.Label == following {
				jumps[c.Label]--
				next = following
				continue
			}
		case *core.Label:
			next = c.Name
		case *core.Block:
			body := c.Body.(*core.Seq)
			if body.Cmds = straighten(body.Cmds, following, jumps); len(body.Cmds) > 0 {
				if label, ok := body.Cmds[0].(*core.Label); ok {
					next = label.Name
				}
			}
		}
		kept--
		cmds[kept] = c
	}
	return cmds[kept:]
}

func dropIdleLabels(cmds []core.Cmd, jumps map[string]int) (kept []core.Cmd) {
	for _, c := range cmds {
		if label, ok := c.(*core.Label); ok && label.Hidden && jumps[label.Name] == 0 {
			continue
		}
		if block, ok := c.(*core.Block); ok {
			body := block.Body.(*core.Seq)
			body.Cmds = dropIdleLabels(body.Cmds, jumps)
		}
		kept = append(kept, c)
	}
	return kept
}
