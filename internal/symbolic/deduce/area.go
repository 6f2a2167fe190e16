package deduce

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/symbolic/fol"
)

// area is a set of locations: a slot, or the objects of type t at address for all values of vars that meet within.
// With neither a slot nor an address it is any object of type t.
type area struct {
	slot    *slot
	address *fol.Term
	t       *core.Type
	vars    []*fol.Term
	within  *fol.Term
	row     *row // the same set with no variables, where it has that form
}

// row is the offsets origin + k*stride in one object, from first to last. A nil end is open.
type row struct {
	object, origin, first, last *fol.Term
	stride                      int64
}

// cell returns the area of one object.
func (p *prover) cell(address *fol.Term, t *core.Type) *area {
	offset := p.c.Offset(address)
	only := &row{object: p.c.Object(address), origin: offset, first: offset, last: offset, stride: t.Size}
	return &area{address: address, t: t, within: p.c.True, row: only}
}

// run returns the area of count objects, one after another.
func (p *prover) run(address *fol.Term, t *core.Type, count *fol.Term) *area {
	c := p.c
	if count == c.Int(1) {
		return p.cell(address, t)
	}
	k := c.Var("k", fol.Int)
	return p.ranging(c.Shift(address, k, t.Size), t, k, c.Int(0), c.Sub(count, c.Int(1)))
}

// ranging returns the area in which k runs from low to high, either of which may be nil.
func (p *prover) ranging(address *fol.Term, t *core.Type, k, low, high *fol.Term) *area {
	c := p.c
	made := &area{address: address, t: t, vars: []*fol.Term{k}, within: p.between(low, k, high)}
	stride, origin, linear := c.Linear(c.Offset(address), k)
	if !linear || !stride.IsInt64() || stride.Int64() < max(t.Size, 1) || c.Object(address).Uses(k) {
		return made
	}
	at := func(end *fol.Term) *fol.Term {
		if end == nil {
			return nil
		}
		return c.Add(origin, c.Mul(c.Big(stride), end))
	}
	made.row = &row{c.Object(address), origin, at(low), at(high), stride.Int64()}
	return made
}

func (p *prover) between(low, x, high *fol.Term) *fol.Term {
	return p.c.And(p.atMost(low, 0, x), p.atMost(x, 0, high))
}

// atMost states a <= b + more, which holds if either is an open end.
func (p *prover) atMost(a *fol.Term, more int64, b *fol.Term) *fol.Term {
	if a == nil || b == nil {
		return p.c.True
	}
	return p.c.Le(a, p.c.Add(b, p.c.Int(more)))
}

func (a *area) anywhere() bool { return a.slot == nil && a.address == nil }

// sameAddress compares two pointers part by part, which a solver takes as arithmetic.
func (p *prover) sameAddress(a, b *fol.Term) *fol.Term {
	return p.c.And(p.c.Eq(p.c.Object(a), p.c.Object(b)), p.c.Eq(p.c.Offset(a), p.c.Offset(b)))
}

// inside states that the size bytes at q lie in one of an area's objects.
func (p *prover) inside(a *area, q *fol.Term, size int64) *fol.Term {
	c, r, slack := p.c, a.row, a.t.Size-size
	switch {
	case a.anywhere():
		return c.True
	case len(a.vars) == 0 && slack == 0:
		return p.sameAddress(a.address, q)
	case r == nil:
		return c.Exists(a.vars, c.And(a.within, p.inside(p.cell(a.address, a.t), q, size)))
	}
	offset := c.Offset(q)
	holds := c.And(c.Eq(c.Object(q), r.object), p.atMost(r.first, 0, offset), p.atMost(offset, slack, r.last))
	if r.stride > a.t.Size {
		holds = c.And(holds, c.Le(c.Mod(c.Sub(offset, r.origin), c.Int(r.stride)), c.Int(slack)))
	}
	return holds
}

// overlap states that two areas in memory have a byte in common.
func (p *prover) overlap(a, b *area) *fol.Term {
	c := p.c
	dense := func(x *area) bool { return x.row != nil && x.row.stride == x.t.Size }
	switch {
	case a.anywhere() || b.anywhere():
		return c.True
	case !dense(a):
		return c.Exists(a.vars, c.And(a.within, p.overlap(p.cell(a.address, a.t), b)))
	case !dense(b):
		return p.overlap(b, a)
	}
	x, y, reachA, reachB := a.row, b.row, a.t.Size-1, b.t.Size-1
	// Two scalars of one type are the same or apart, so p != q separates *p and *q.
	single := len(a.vars)+len(b.vars) == 0 && a.t.IsScalar() && b.t.IsScalar()
	if single && p.sharing(a.t, b.t) == aligned {
		reachA, reachB = 0, 0
	}
	return c.And(c.Eq(x.object, y.object), p.atMost(x.first, 0, x.last), p.atMost(y.first, 0, y.last),
		p.atMost(x.first, reachB, y.last), p.atMost(y.first, reachA, x.last))
}

// changes states that a write to an area may change the cell at q of the memory for type t.
func (p *prover) changes(a *area, t *core.Type, q *fol.Term) *fol.Term {
	if a.slot != nil {
		return p.c.False
	}
	switch p.sharingWith(t, a.t) {
	case aligned:
		return p.inside(a, q, t.Size)
	case partial:
		return p.overlap(a, p.cell(q, t))
	}
	return p.c.False
}

// sample returns the address of an arbitrary one of an area's objects, and what makes it one.
func (p *prover) sample(a *area) (address, member *fol.Term) {
	if a.anywhere() {
		return p.c.Fresh("anywhere", fol.Pointer), p.c.True
	}
	named := make([]*fol.Term, len(a.vars))
	for i := range a.vars {
		named[i] = p.c.Fresh("k", fol.Int)
	}
	return p.c.Instance(a.address, a.vars, named), p.c.Instance(a.within, a.vars, named)
}

// samplePart is sample for what must lie inside one area of a frame: a scalar, or a byte of anything larger.
func (p *prover) samplePart(a *area) (address *fol.Term, size int64, member *fol.Term) {
	if address, member = p.sample(a); a.t.IsScalar() {
		return address, a.t.Size, member
	}
	c, k := p.c, p.c.Fresh("byte", fol.Int)
	return c.Shift(address, k, 1), 1, c.And(member, p.between(c.Int(0), k, c.Int(a.t.Size-1)))
}

// covered states that size bytes at q, which belong to an object of type t, lie in one of areas.
// An area of an unrelated type does not count, since to forget it would leave the values of type t alone.
func (p *prover) covered(areas []*area, q *fol.Term, size int64, t *core.Type) *fol.Term {
	var options []*fol.Term
	for _, a := range areas {
		if a.slot == nil && p.related(t, a.t) {
			options = append(options, p.inside(a, q, size))
		}
	}
	return p.c.Or(options...)
}

// terms returns those that an area is made of.
func (a *area) terms() []*fol.Term {
	if a.address == nil {
		return nil
	}
	return []*fol.Term{a.address, a.within}
}

// rewritten returns a with f applied to its terms.
func (a *area) rewritten(f func(*fol.Term) *fol.Term) *area {
	made := *a
	parts := []**fol.Term{&made.address, &made.within}
	if a.row != nil {
		made.row = new(*a.row)
		parts = append(parts, &made.row.object, &made.row.origin, &made.row.first, &made.row.last)
	}
	for _, part := range parts {
		if *part != nil {
			*part = f(*part)
		}
	}
	return &made
}
