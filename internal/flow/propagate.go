package flow

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// fact says that a local equals a constant, another variable, or one of those plus a constant offset.
type fact struct {
	v     *Var
	value Expr
}

// facts are sorted by their variables' IDs, and never changed once made.
type facts []fact

func (fs facts) search(v *Var) (int, bool) {
	return slices.BinarySearchFunc(fs, v.ID, func(f fact, id int) int { return f.v.ID - id })
}

func (fs facts) valueOf(v *Var) Expr {
	if i, found := fs.search(v); found && !v.Global {
		return fs[i].value
	}
	return nil
}

// keep returns the facts that pass, sharing fs if all do.
func (fs facts) keep(pass func(fact) bool) facts {
	fails := func(f fact) bool { return !pass(f) }
	if !slices.ContainsFunc(fs, fails) {
		return fs
	}
	return slices.DeleteFunc(slices.Clone(fs), fails)
}

// meet returns the facts that both have, sharing fs if that is all of them.
func (fs facts) meet(other facts) facts {
	var both facts
	for i, f := range fs {
		for len(other) > 0 && other[0].v.ID < f.v.ID {
			other = other[1:]
		}
		switch shared := len(other) > 0 && other[0].v == f.v && same(f.value, other[0].value); {
		case !shared && both == nil:
			both = append(make(facts, 0, len(fs)-1), fs[:i]...)
		case shared && both != nil:
			both = append(both, f)
		}
	}
	if both == nil {
		return fs
	}
	return both
}

// propagation is conditional constant and copy propagation over one function.
type propagation struct {
	*builder
	live    *liveness
	at      []facts
	reached []bool
	after   map[*Edge]facts // of the edges into joins that can be taken
}

// propagate replaces locals by what they are known to equal, and removes the branches and checks that this decides.
func (b *builder) propagate(f *Func) (changed bool) {
	p := propagation{
		builder: b, live: livenessOf(f), after: map[*Edge]facts{},
		at: make([]facts, len(f.Nodes)), reached: make([]bool, len(f.Nodes)),
	}
	p.solve(f)
	for _, n := range f.Nodes {
		if !p.reached[n.ID] {
			continue
		}
		for _, e := range n.Out {
			if known := p.at[n.ID]; len(known) > 0 {
				changed = substituteIn(e.Op, known.valueOf) || changed
			}
			changed = settle(e) || changed
		}
	}
	return changed
}

func (p *propagation) solve(f *Func) {
	stale := make([]bool, len(f.Nodes))
	stale[0], p.reached[0] = true, true
	for i := 0; i < len(f.Nodes); {
		if !stale[i] {
			i++
			continue
		}
		stale[i] = false
		for _, e := range f.Nodes[i].Out {
			if before := p.at[e.From.ID]; passable(e.Op, before) && p.arrive(e, p.transfer(e, before)) {
				stale[e.To.ID], i = true, min(i, e.To.ID)
			}
		}
	}
}

// arrive records what holds after e, and reports whether that is news at its end.
func (p *propagation) arrive(e *Edge, known facts) bool {
	id := e.To.ID
	if len(e.To.In) > 1 {
		p.after[e] = known
		for _, in := range e.To.In {
			if other, taken := p.after[in]; taken && in != e {
				known = known.meet(other)
			}
		}
	}
	if p.reached[id] {
		if e.To.LoopHead { // facts may only shrink here, so the search ends
			known = known.meet(p.at[id])
		}
		if slices.EqualFunc(known, p.at[id], func(a, b fact) bool { return a.v == b.v && same(a.value, b.value) }) {
			return false
		}
	}
	p.at[id], p.reached[id] = known, true
	return true
}

// guard returns the condition under which an edge leads on, and the value that it must have.
func guard(op Op) (cond Expr, want bool) {
	switch op := op.(type) {
	case *Branch:
		return op.Cond, op.Is
	case *Check:
		return op.Cond, true
	case *Assume:
		return op.Cond, true
	}
	return nil, false
}

func passable(op Op, known facts) bool {
	cond, want := guard(op)
	return cond == nil || !same(Substitute(cond, known.valueOf), truth(!want))
}

// surviving returns the facts that still hold after e, and still matter.
func (p *propagation) surviving(e *Edge, before facts) facts {
	if len(before) == 0 {
		return nil
	}
	_, changes := e.Op.(*Free)
	if _, calls := e.Op.(*Call); calls {
		changes = true
	}
	Defs(e.Op, func(*Var) { changes = true })
	return before.keep(func(f fact) bool {
		broken := changes && (defines(e.Op, f.v) || invalidates(e.Op, f.value))
		return !broken && p.live.has(e.To, f.v)
	})
}

// transfer returns what holds after e.
func (p *propagation) transfer(e *Edge, before facts) facts {
	after := p.surviving(e, before)
	set, ok := e.Op.(*Set)
	if spawn, spawns := e.Op.(*Spawn); spawns && spawn.Thread != 0 {
		set, ok = &Set{Dst: spawn.Dst, X: &Const{Type: core.Thread, Value: core.Int(spawn.Thread)}}, true
	}
	if !ok || set.Dst.Global || !p.live.has(e.To, set.Dst) {
		return after
	}
	value := Substitute(set.X, before.valueOf)
	if !p.memorable(set.Dst, value) {
		return after
	}
	i, _ := after.search(set.Dst)
	return slices.Concat(after[:i], facts{{set.Dst, value}}, after[i:])
}

// invalidates reports whether op ends the use of value as a stand-in. The end of
// a local does, so that a pointer which outlives it keeps it in memory.
func invalidates(op Op, value Expr) bool {
	base, _ := split(value)
	v, ok := base.(*Var)
	if !ok {
		return false
	}
	switch op := op.(type) {
	case *Free:
		return v.storage && op.Addr == Expr(v)
	case *Call:
		return v.Global || defines(op, v)
	}
	return defines(op, v)
}

func (p *propagation) memorable(dst *Var, value Expr) bool {
	switch base, _ := split(value); base := base.(type) {
	case *Const, *Addr, *FuncAddr:
		return true
	case *Var:
		return base != dst && !p.readsShared(base) &&
			(dst.transparent() || dst.Type.Kind == core.KindPointer && base.storage)
	}
	return false
}

// settle simplifies an edge whose condition is a constant or whose assignment changes nothing.
func settle(e *Edge) (changed bool) {
	if set, ok := e.Op.(*Set); ok && set.X == Expr(set.Dst) {
		erase(e)
		return true
	}
	cond, want := guard(e.Op)
	if _, constant := cond.(*Const); !constant {
		return false
	}
	_, branch := e.Op.(*Branch)
	switch {
	case same(cond, truth(want)):
		e.From.Out = []*Edge{e}
		erase(e)
		return true
	case !branch && len(e.To.Out) > 0:
		e.To = &Node{}
		return true
	}
	return false
}
