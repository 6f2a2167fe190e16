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
	needed, definitions := make([]bool, len(f.Vars)), make([][]*Edge, len(f.Vars))
	var pending []*Edge
	for e := range f.Edges() {
		if v := b.removable(e); v != nil {
			definitions[v.ID] = append(definitions[v.ID], e)
		} else {
			pending = append(pending, e)
		}
	}
	for len(pending) > 0 {
		e := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		Uses(e.Op, func(v *Var) {
			if !v.Global && !needed[v.ID] {
				needed[v.ID], pending = true, append(pending, definitions[v.ID]...)
			}
		})
	}
	for id, edges := range definitions {
		if !needed[id] {
			for _, e := range edges {
				erase(e)
				changed = true
			}
		}
	}
	return changed
}

// removeDead erases assignments whose value is never read, and moves a
// temporary's expression into the next edge if only that reads it.
func (b *builder) removeDead(f *Func) (changed bool) {
	live := Live(f)
	for e := range f.Edges() {
		if v := b.removable(e); v != nil && (!among(live[e.To.ID], v) || forward(e, live)) {
			erase(e)
			changed = true
		}
	}
	return changed
}

func forward(e *Edge, live [][]*Var) bool {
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
			if reads != 1 || among(live[next.To.ID], set.Dst) {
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
			if branch, ok := next.Op.(*Branch); ok && same(Substitute(branch.Cond, only(set.Dst, set.X)), truth(branch.Is)) {
				skip := &Edge{To: next.To, Op: &Nop{}, Pos: next.Pos, In: next.In}
				skip.Before = append(skip.Before, next.Before...)
				e.To, changed = &Node{Out: []*Edge{skip}}, true
				break
			}
		}
	}
	return changed
}
