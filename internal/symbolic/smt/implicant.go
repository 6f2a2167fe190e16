package smt

// Way is the literals that make a model take the branches that it does.
type Way struct {
	Literals []*Term

	c       *Context
	model   *Model
	rewrite func(*Term) *Term
	met     map[*Term]bool
}

// Follow returns a Way with no literals yet.
func (c *Context) Follow(m *Model) *Way {
	w := &Way{c: c, model: m, met: map[*Term]bool{}}
	w.rewrite = c.Rewriter(func(t *Term) *Term {
		if t.Op != OpIte {
			return nil
		}
		if w.settle(t.Args[0]) {
			return w.rewrite(t.Args[1])
		}
		return w.rewrite(t.Args[2])
	})
	return w
}

// Decide returns what t is under the literals, with no choice left in it, and adds the literals that this needs.
func (w *Way) Decide(t *Term) *Term {
	if t.Sort == Bool && t.Op != OpVar {
		return w.c.Bool(w.settle(t))
	}
	return w.rewrite(t)
}

// Require adds literals that imply a formula, which must hold in the model.
func (w *Way) Require(t *Term) { w.settle(t) }

// settle returns the value of a formula in the model, and adds literals that imply that value.
func (w *Way) settle(t *Term) bool {
	holds := w.model.Holds(t)
	if w.met[t] || t.IsConst() {
		return holds
	}
	w.met[t] = true
	switch {
	case t.Op == OpAnd && !holds, t.Op == OpOr && holds: // one argument is enough
		for _, arg := range t.Args {
			if w.model.Holds(arg) == holds {
				return w.settle(arg)
			}
		}
	case t.Op == OpAnd, t.Op == OpOr, t.Op == OpNot, t.Op == OpEq && t.Args[0].Sort == Bool:
		for _, arg := range t.Args {
			w.settle(arg)
		}
	case t.Op == OpIte:
		if w.settle(t.Args[0]) {
			return w.settle(t.Args[1])
		}
		return w.settle(t.Args[2])
	case t.Op == OpEq && t.Args[0].Sort == Int && !holds: // keep to the side that the model is on
		a, b := w.rewrite(t.Args[0]), w.rewrite(t.Args[1])
		if !w.model.Holds(w.c.Lt(a, b)) {
			a, b = b, a
		}
		w.Literals = append(w.Literals, w.c.Lt(a, b))
	default:
		w.Literals = append(w.Literals, w.c.Eq(w.rewrite(t), w.c.Bool(holds)))
	}
	return holds
}
