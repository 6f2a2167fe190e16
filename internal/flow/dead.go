package flow

// removable returns the local that e sets if that is all it does, or nil.
func (b *builder) removable(e *Edge) *Var {
	switch op := e.Op.(type) {
	case *Havoc:
		return op.Dst
	case *Set:
		if !op.Dst.Global && !b.readsShared(op.X) {
			return op.Dst
		}
	}
	return nil
}

// readsShared reports whether x reads a Var that another thread may write.
func (b *builder) readsShared(x Expr) bool {
	return b.threaded && mentions(x, func(v *Var) bool { return v.Global })
}

// removeUseless erases the assignments to locals on which nothing depends.
func (b *builder) removeUseless(f *Func) (changed bool) {
	// The assignments to each local form a list: last has its first, and each has the next. They count from 1.
	type assignment struct {
		edge *Edge
		next int32
	}
	assignments, last := make([]assignment, 1, len(f.Nodes)), make([]int32, len(f.Vars))
	needed, pending := make([]bool, len(f.Vars)), make([]int32, 0, len(f.Vars))
	need := func(v *Var) {
		if !v.Global && !needed[v.ID] {
			needed[v.ID], pending = true, append(pending, int32(v.ID))
		}
	}
	for e := range f.Edges() {
		if v := b.removable(e); v != nil {
			assignments = append(assignments, assignment{e, last[v.ID]})
			last[v.ID] = int32(len(assignments) - 1)
		} else {
			Uses(e.Op, need)
		}
	}
	for ; len(pending) > 0; pending = pending[1:] {
		for i := last[pending[0]]; i != 0; i = assignments[i].next {
			Uses(assignments[i].edge.Op, need)
		}
	}
	for id, i := range last {
		for ; i != 0 && !needed[id]; i = assignments[i].next {
			erase(assignments[i].edge)
			changed = true
		}
	}
	return changed
}

// removeDead erases assignments whose value is never read, and moves a
// temporary's expression into the next edge if only that reads it.
func (b *builder) removeDead(f *Func) (changed bool) {
	live := livenessOf(f)
	for e := range f.Edges() {
		if v := b.removable(e); v != nil && (!live.has(e.To, v) || forward(e, live)) {
			erase(e)
			changed = true
		}
	}
	return changed
}

// forward moves the expression that e assigns to a temporary into the next edges, if only they read it, and once each.
func forward(e *Edge, live *liveness) bool {
	set, ok := e.Op.(*Set)
	if !ok || !set.Dst.transparent() || len(e.To.In) != 1 || len(e.To.Out) == 0 || !fitsIn(set.X, 24) {
		return false
	}
	for _, next := range e.To.Out {
		switch op := next.Op.(type) {
		case *Branch, *Check, *Assume, *Await, *Return, *Store, *Set:
			reads := 0
			Uses(op, func(v *Var) {
				if v == set.Dst {
					reads++
				}
			})
			if reads != 1 || live.has(next.To, set.Dst) {
				return false
			}
		default:
			return false
		}
	}
	for _, next := range e.To.Out {
		substituteIn(next.Op, only(set.Dst, set.X))
	}
	return true
}

// transparent reports whether v may give way to its value. A user's variable stays, so that invariants can name it.
func (v *Var) transparent() bool { return v.Source == nil || v.parameter }

func only(v *Var, value Expr) func(*Var) Expr {
	return func(other *Var) Expr {
		if other == v {
			return value
		}
		return nil
	}
}

func substituteIn(op Op, value func(*Var) Expr) (changed bool) {
	eachOperand(op, func(x *Expr) {
		replaced := Substitute(*x, value)
		*x, changed = replaced, changed || replaced != *x
	})
	return changed
}

// threadJumps sends an edge that sets a constant straight past a branch which that constant decides.
func threadJumps(f *Func) (changed bool) {
	for e := range f.Edges() {
		set, ok := e.Op.(*Set)
		if !ok || set.Dst.Global || len(e.To.Out) != 2 || e.To.LoopHead {
			continue
		}
		if _, constant := set.X.(*Const); !constant {
			continue
		}
		for _, next := range e.To.Out {
			if branch, ok := next.Op.(*Branch); ok &&
				same(Substitute(branch.Cond, only(set.Dst, set.X)), truth(branch.Is)) {
				skip := &Edge{To: next.To, Op: &Nop{}, Pos: next.Pos, In: next.In}
				skip.Before = append(skip.Before, next.Before...)
				e.To, changed = &Node{Out: []*Edge{skip}}, true
				break
			}
		}
	}
	return changed
}
