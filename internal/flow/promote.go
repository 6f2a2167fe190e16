package flow

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/contract/script"
)

// candidate is a local in memory that may become variables.
type candidate struct {
	source   *core.Var
	cells    layout
	homes    []local
	partners []*candidate // copied to or from, so they go together or not at all
	rejected bool
}

func (c *candidate) reject() {
	if c != nil && !c.rejected {
		c.rejected = true
		for _, partner := range c.partners {
			partner.reject()
		}
	}
}

// layOut finds the cells of a candidate, or rejects it. If nobody needs to name
// the variables, the members of a union may share the cells that they agree on.
func (c *candidate) layOut(nameless bool) {
	var ok bool
	if c.cells, ok = layoutOf(c.source); !ok && nameless {
		c.cells = nil
		ok = c.overlay(0, c.source.Type)
	}
	c.rejected = !ok
}

// overlay adds the cells of a part of the candidate, and reports whether each is new or like one that it has.
func (c *candidate) overlay(at int64, t *core.Type) bool {
	switch {
	case t.Kind == core.KindArray:
		for i := range t.Len {
			if i >= maxCells || !c.overlay(at+i*t.Elem.Size, t.Elem) {
				return false
			}
		}
		return true
	case t.Kind == core.KindStruct:
		return !slices.ContainsFunc(t.Members, func(m core.Member) bool { return !c.overlay(at+m.Offset, m.Type) })
	case c.cells.find(at, t) >= 0:
		return true
	}
	apart := len(c.cells) == 0 || c.cells[len(c.cells)-1].end() <= at
	c.cells = append(c.cells, cell{c.source.Name, at, t})
	return apart && len(c.cells) <= maxCells
}

// promotion turns into variables each local that is only accessed whole cell by whole cell at known offsets.
type promotion struct {
	*lowerer
	candidates map[Expr]*candidate // by the Var that holds the address
}

// promote is one pass of promotion over f.
func (b *builder) promote(f *Func) (changed bool) {
	if b.options.Faults[core.FaultLeak] {
		return false
	}
	p := promotion{lowerer: &lowerer{builder: b, fn: f}, candidates: map[Expr]*candidate{}}
	var inOrder []*candidate
	for e := range f.Edges() {
		if alloc, ok := e.Op.(*Alloc); ok && alloc.Var != nil && p.candidates[alloc.Dst] == nil {
			c := &candidate{source: alloc.Var}
			p.candidates[alloc.Dst], inOrder = c, append(inOrder, c)
		}
	}
	if len(inOrder) == 0 {
		return false
	}
	for e := range f.Edges() {
		p.scanEscapes(e.Op)
	}
	for _, c := range inOrder {
		if !c.rejected {
			c.layOut(b.options.FewStates)
		}
	}
	if !slices.ContainsFunc(inOrder, func(c *candidate) bool { return !c.rejected }) {
		return false
	}
	for e := range f.Edges() {
		p.scan(e.Op)
	}
	inOrder = slices.DeleteFunc(inOrder, func(c *candidate) bool { return c.rejected })
	for _, c := range inOrder {
		for _, part := range c.cells {
			isSet := &Var{Name: part.name + ".set", Tracks: part.name, Type: core.Bool}
			c.homes = append(c.homes, local{value: f.addVar(part.variable(c.source)), isSet: f.addVar(isSet)})
		}
	}
	for e := range f.Edges() {
		p.rewrite(e)
	}
	return len(inOrder) > 0
}

// target returns the candidate that address points into, if it is still one, and the offset.
func (p *promotion) target(address Expr) (*candidate, int64) {
	base, bytes := split(address)
	if c := p.candidates[base]; c != nil && !c.rejected {
		return c, bytes
	}
	return nil, 0
}

func (p *promotion) escape(x Expr) {
	scanPeeks(x, p.access, func(leaf Expr) { p.candidates[leaf].reject() })
}

func (p *promotion) access(address Expr, t *core.Type) {
	if c, bytes := p.target(address); c == nil || c.cells.find(bytes, t) < 0 {
		p.escape(address)
	}
}

// run is the cells of a candidate that a Copy or a Fill covers.
type run struct {
	*candidate
	first, end int
	start      int64
}

func (p *promotion) runAt(address, size Expr) (run, bool) {
	c, start := p.target(address)
	n, known := word(size)
	if c == nil || !known || start < 0 || n < 0 || n > c.source.Type.Size-start {
		return run{}, false
	}
	first, end, ok := c.cells.span(start, n)
	return run{c, first, end, start}, ok
}

func (r run) matches(other run) bool {
	return r.candidate != other.candidate &&
		slices.EqualFunc(r.cells[r.first:r.end], other.cells[other.first:other.end],
			func(a, b cell) bool { return sameBits(a.typ, b.typ) && a.offset-r.start == b.offset-other.start })
}

// scanEscapes rejects the candidates whose addresses plainly go elsewhere, which spares laying them out in every round.
func (p *promotion) scanEscapes(op Op) {
	switch op := op.(type) {
	case *Store:
		p.candidates[origin(op.X)].reject()
	case *Call:
		for _, arg := range op.Args {
			p.candidates[origin(arg)].reject()
		}
	}
}

// scan rejects the candidates that op uses other than cell by cell.
func (p *promotion) scan(op Op) {
	switch op := op.(type) {
	case *Free:
		if op.Allocator == core.Stack && p.candidates[op.Addr] != nil {
			return
		}
	case *Load:
		if op.Lenient {
			p.escape(op.Addr)
		}
	case *Fill:
		if _, ok := p.runAt(op.To, op.Size); ok && isWord(op.Byte, 0) {
			return
		}
	case *Copy:
		to, toOK := p.runAt(op.To, op.Size)
		if from, ok := p.runAt(op.From, op.Size); ok && toOK && to.matches(from) {
			to.partners, from.partners = append(to.partners, from.candidate), append(from.partners, to.candidate)
			return
		}
	}
	scanAddresses(op, p.access, p.escape)
}

func (p *promotion) home(address Expr, t *core.Type) *local {
	if c, bytes := p.target(address); c != nil {
		return &c.homes[c.cells.find(bytes, t)]
	}
	return nil
}

// replace puts what body emits in the place of e's operation.
func (p *promotion) replace(e *Edge, body func()) {
	resume := e.To
	e.To = &Node{}
	p.at, p.user, p.position = e.To, e.In, &e.Pos
	erase(e)
	body()
	p.link(e.Pos, &Nop{}, resume)
}

func (p *promotion) reset(e *Edge, homes []local, isSet bool) {
	p.replace(e, func() {
		for _, home := range homes {
			p.set(e.Pos, home.value, constant(home.value.Type, 0))
			p.set(e.Pos, home.isSet, truth(isSet))
		}
	})
}

func (p *promotion) rewrite(e *Edge) {
	switch op := e.Op.(type) {
	case *Alloc:
		if c, _ := p.target(op.Dst); c != nil {
			p.reset(e, c.homes, false)
		}
	case *Free:
		if c, _ := p.target(op.Addr); c != nil {
			erase(e)
		}
	case *Load:
		if home := p.home(op.Addr, op.Dst.Type); home != nil {
			mark := e.Mark
			e.Mark = script.Mark{}
			p.replace(e, func() { p.readAs(mark, *home, op.Dst) })
		}
	case *Store:
		if home := p.home(op.Addr, TypeOf(op.X)); home != nil {
			p.replace(e, func() { p.writeVar(e.Pos, *home, convert(home.value.Type, op.X)) })
		}
	case *Fill:
		if to, ok := p.runAt(op.To, op.Size); ok {
			p.reset(e, to.homes[to.first:to.end], true)
		}
	case *Copy:
		if to, ok := p.runAt(op.To, op.Size); ok {
			from, _ := p.runAt(op.From, op.Size)
			p.replace(e, func() {
				for i, home := range to.homes[to.first:to.end] {
					p.set(e.Pos, home.value, convert(home.value.Type, from.homes[from.first+i].value))
					p.set(e.Pos, home.isSet, from.homes[from.first+i].isSet)
				}
			})
		}
	case *Loop, *Claim:
		eachOperand(op, func(x *Expr) { *x = replacePeeks(*x, p.heldIn) })
	}
}

// readAs reads a cell into dst, whose type may be another of the same bits.
func (p *promotion) readAs(mark script.Mark, home local, dst *Var) {
	if dst.Type == home.value.Type {
		p.readVar(mark.Node, mark, home, dst)
		return
	}
	held := p.temp(home.value.Type)
	p.readVar(mark.Node, mark, home, held)
	p.set(*p.position, dst, convert(dst.Type, held))
}

func (p *promotion) heldIn(address Expr, t *core.Type) *Var {
	if home := p.home(address, t); home != nil {
		return home.value
	}
	return nil
}
