package acsl

import (
	"cmp"
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/spec"
)

// Check returns an error if an annotation names a label that its function lacks, or if ghost code can change
// what the rest of the program does: by writing its memory, by jumping, or by being used in it.
// That ghost code ends is an obligation of the proof.
func (r *Reader) Check(program *core.Program) error {
	for _, f := range program.Funcs {
		if f.Library {
			continue
		}
		c := &checker{Reader: r, f: f, labels: map[string]core.Pos{}}
		core.Walk(f.Body, func(n core.Node) bool {
			if label, ok := n.(*core.Label); ok {
				c.labels[label.Name] = label.Pos
			}
			return true
		})
		if c.visit(f.Body, nil); c.err != nil {
			return c.err
		}
	}
	return nil
}

type checker struct {
	*Reader
	f      *core.Func
	labels map[string]core.Pos
	err    error
}

func (c *checker) require(holds bool, at core.Node, format string, args ...any) {
	if !holds {
		c.err = cmp.Or[error](c.err, source.Errorf(at.At(), format, args...))
	}
}

func (c *checker) isGhost(n core.Node) bool { return c.Spec.IsGhost(n.At()) }

func (c *checker) visit(n core.Node, loop *core.Loop) {
	switch n := n.(type) {
	case *core.Claim:
		c.checkLabels(c.Spec.Claims[n])
	case *core.Loop:
		if loop = n; c.Spec.Loops[n] != nil {
			for _, clause := range c.Spec.Loops[n].Invariants {
				c.checkLabels(&clause)
			}
			c.checkLabels(c.Spec.Loops[n].Variant)
		}
	case *core.Goto:
		c.require(c.isGhost(n) == c.Spec.IsGhost(c.labels[n.Label]), n, "no jump may go into ghost code, or out of it")
	case *core.Call:
		c.checkArguments(n)
	}
	if c.isGhost(n) {
		c.checkGhost(n, loop)
	} else {
		c.checkReal(n)
	}
	core.EachChild(n, func(child core.Node) { c.visit(child, loop) })
}

func (c *checker) checkLabels(clause *spec.Clause) {
	if clause == nil {
		return
	}
	clause.X.Walk(func(t *spec.Term) {
		for _, label := range t.Labels {
			_, defined := c.labels[string(label)]
			builtin := slices.Contains([]spec.Label{spec.Here, spec.Pre, spec.LoopEntry, spec.LoopCurrent}, label)
			c.require(defined || builtin, t, "%s has no label '%s'", c.f.Name, label)
		}
	})
}

func (c *checker) checkReal(n core.Node) {
	switch n := n.(type) {
	case *core.Idn:
		c.require(!c.isGhost(n.Var) || n.Var.Hidden, n, "'%s' is a ghost, so only ghost code may use it", n.Var.Name)
	case *core.Call:
		c.require(n.Func == nil || n.Func.Library && c.Spec.Contracts[n.Func] == nil || !c.isGhost(n.Func), n,
			"this function is a ghost, so only ghost code may call it")
	}
}

const writesReal = `ghost code may write only ghost variables, and what a \ghost pointer points to`

func (c *checker) checkGhost(n core.Node, loop *core.Loop) {
	switch n := n.(type) {
	case *core.Assign:
		c.require(c.isGhostPlace(n.Place), n, writesReal)
		c.checkPointer(core.RootOf(n.Place), n.Value)
	case *core.Declare:
		c.checkPointer(n.Var, n.Value)
	case *core.Update:
		c.require(c.isGhostPlace(n.Place), n, writesReal)
	case *core.Copy:
		c.require(c.pointsToGhost(n.To), n, writesReal)
	case *core.Fill:
		c.require(c.pointsToGhost(n.To), n, writesReal)
	case *core.AddrOf:
		v := core.RootOf(n.Place)
		c.require(v == nil || !c.isGhostPointer(v), n, `taking the address of a \ghost pointer is not supported`)
	case *core.Return:
		c.require(c.isGhost(c.f), n, "ghost code may not return from a function that is not a ghost")
	case *core.Break, *core.Continue:
		c.require(loop != nil && c.isGhost(loop), n, "ghost code may not leave a loop that is not a ghost")
	case *core.Call:
		c.require(n.Func != nil && c.writesOnlyGhosts(n.Func), n,
			`ghost code may call only ghost functions, and those whose contract says "assigns \nothing"`)
	case *core.Assume, *core.Exit, *core.ExitThread, *core.Print, *core.Input, *core.Spawn, *core.Await:
		c.require(false, n, "ghost code may not end the program, read, print or use threads")
	case *core.Free:
		c.require(n.Allocator == core.Stack, n, "ghost code may not free memory")
	}
}

func (c *checker) isGhostPointer(v *core.Var) bool {
	return c.ghostPointers[v.Pos] && v.Type == c.pointer
}

// checkPointer keeps a \ghost pointer from being given real memory.
func (c *checker) checkPointer(v *core.Var, value core.Expr) {
	if v != nil && c.isGhostPointer(v) {
		c.require(c.pointsToGhost(value), value, `the \ghost pointer '%s' may point only to ghost memory`, v.Name)
	}
}

func (c *checker) checkArguments(call *core.Call) {
	for i, arg := range call.Args {
		if call.Func != nil && i < len(call.Func.Params) {
			c.checkPointer(call.Func.Params[i], arg)
		}
	}
}

func (c *checker) isGhostPlace(place core.Place) bool {
	switch place := place.(type) {
	case *core.Idn:
		return c.isGhost(place.Var)
	case *core.Index:
		return c.isGhostPlace(place.Array)
	case *core.Field:
		return c.isGhostPlace(place.Struct)
	}
	return c.pointsToGhost(place.(*core.Deref).Pointer)
}

func (c *checker) pointsToGhost(x core.Expr) bool {
	switch x := x.(type) {
	case *core.AddrOf:
		return c.isGhostPlace(x.Place)
	case *core.Offset:
		return c.pointsToGhost(x.Pointer)
	case *core.Cond:
		return c.pointsToGhost(x.Then) && c.pointsToGhost(x.Else)
	case *core.Load:
		named, ok := x.Place.(*core.Idn)
		return ok && c.isGhostPointer(named.Var)
	case *core.Update:
		return c.pointsToGhost(&core.Load{Place: x.Place})
	case *core.Const:
		return true
	}
	return false
}

// writesOnlyGhosts reports whether f is checked to do so, or its contract says that it does.
func (c *checker) writesOnlyGhosts(f *core.Func) bool {
	if c.isGhost(f) && !f.Library {
		return true
	}
	contract := c.Spec.Contracts[f]
	isReal := func(set *spec.Locations) bool {
		v := set.Var
		if v != nil {
			return !c.isGhost(v)
		}
		root := set.Address
		for root.Op == spec.Shift {
			root = root.Args[0]
		}
		inVariable := root.Op == spec.Address && c.isGhost(root.Var)
		return !inVariable && (root.Op != spec.Variable || !c.isGhostPointer(root.Var))
	}
	return contract != nil && slices.ContainsFunc(contract.Behaviors[0].Frames, func(frame *spec.Frame) bool {
		return !slices.ContainsFunc(frame.Locations, isReal)
	})
}
