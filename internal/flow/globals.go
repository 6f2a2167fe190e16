package flow

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/arith"
)

// eachContractOperand calls f on the expressions of a contract's clauses.
func eachContractOperand(c *Contract, f func(*Expr)) {
	if c != nil {
		eachClause(c.Requires, c.Variant, f)
		eachClause(c.Ensures, nil, f)
	}
}

func objectAt(address Expr) *Object {
	if addr, ok := origin(address).(*Addr); ok {
		return addr.Object
	}
	return nil
}

// usage finds how the program uses each global.
type usage struct {
	irregular map[*Object]bool // accessed other than one cell at a time at a known offset
	layouts   map[*Object]layout
}

// classifyObjects sets Escapes and Written.
func (b *builder) classifyObjects() usage {
	u := usage{irregular: map[*Object]bool{}, layouts: map[*Object]layout{}}
	for _, o := range b.program.Objects {
		cells, ok := layoutOf(o.Var)
		u.layouts[o], u.irregular[o] = cells, !ok
	}
	early := b.beforeStart()
	for _, f := range b.program.Funcs {
		for e := range f.Edges() {
			u.scan(e.Op, !early[e.From])
		}
		eachContractOperand(f.Contract, func(x *Expr) { u.escape(*x) })
		if f.Contract != nil {
			for _, region := range f.Contract.Assigns {
				if u.access(region.Addr, region.Type); !isWord(region.Count, 1) {
					u.access(region.Addr, nil)
				}
				u.escape(region.Count)
			}
		}
	}
	return u
}

// beforeStart returns the nodes that the main thread passes before Started, unless another thread may run by then.
func (b *builder) beforeStart() map[*Node]bool {
	if b.program.Main == nil {
		return nil
	}
	early := map[*Node]bool{b.program.Main.Nodes[0]: true}
	for e := range b.program.Main.Edges() {
		if !early[e.From] {
			continue
		}
		switch e.Op.(type) {
		case *Started:
			continue
		case *Spawn, *Call:
			if b.threaded {
				return nil
			}
		}
		early[e.To] = true
	}
	return early
}

func (u usage) scan(op Op, started bool) {
	var written Expr
	switch op := op.(type) {
	case *Copy:
		written = op.To
		u.access(op.To, nil)
		u.access(op.From, nil)
		u.escape(op.Size)
	case *Fill:
		written = op.To
		u.access(op.To, nil)
		u.escape(op.Byte)
		u.escape(op.Size)
	case *Store:
		written = op.Addr
		scanAddresses(op, u.access, u.escape)
	default:
		scanAddresses(op, u.access, u.escape)
	}
	if o := objectAt(written); o != nil {
		o.Written = o.Written || started
		u.irregular[o] = u.irregular[o] || o.Var.ReadOnly
	}
}

// access notes a direct access of type t, or of a range of bytes if t is nil.
func (u usage) access(address Expr, t *core.Type) {
	o := objectAt(address)
	if o == nil {
		u.escape(address)
		return
	}
	base, bytes := split(address)
	if _, direct := base.(*Addr); !direct || u.layouts[o].find(bytes, t) < 0 {
		u.irregular[o] = true
	}
	for step, ok := address.(*Offset); ok; step, ok = step.Pointer.(*Offset) {
		u.escape(step.Index)
	}
}

func (u usage) escape(x Expr) {
	scanPeeks(x, u.access, func(leaf Expr) {
		if o := objectAt(leaf); o != nil {
			o.Escapes, o.Written = true, o.Written || !o.Var.ReadOnly
		}
	})
}

// promoteGlobals turns into Vars the globals that are only accessed one cell at a time at known offsets.
func (b *builder) promoteGlobals(u usage) {
	p, cells := b.program, map[*Object][]*Var{}
	p.Objects = slices.DeleteFunc(p.Objects, func(o *Object) bool {
		if o.Escapes || u.irregular[o] || o.Var.Storage != core.Global {
			return false
		}
		for _, c := range u.layouts[o] {
			v := c.variable(o.Var)
			var known bool
			if v.Initial, known = firstValue(o.Var.Data, c); !known {
				delete(cells, o)
				return false
			}
			cells[o] = append(cells[o], v)
		}
		for _, v := range cells[o] {
			v.ID, v.Global, p.Globals = len(p.Globals), true, append(p.Globals, v)
		}
		return true
	})
	for i, o := range p.Objects {
		o.ID = i
	}
	held := func(address Expr, t *core.Type) *Var {
		if o := objectAt(address); cells[o] != nil {
			_, bytes := split(address)
			return cells[o][u.layouts[o].find(bytes, t)]
		}
		return nil
	}
	for _, f := range p.Funcs {
		useGlobalVars(f, held)
	}
}

func firstValue(data []byte, c cell) (core.Number, bool) {
	var bits uint64
	for i := min(c.end(), int64(len(data))) - 1; i >= c.offset; i-- {
		bits = bits<<8 | uint64(data[i])
	}
	if c.typ.Kind != core.KindInt {
		return core.Number{}, bits == 0
	}
	value, _ := arith.Convert(core.Uint64, c.typ, core.Uint(bits))
	return value, true
}

func useGlobalVars(f *Func, held func(Expr, *core.Type) *Var) {
	replace := func(x *Expr) { *x = replacePeeks(*x, held) }
	for e := range f.Edges() {
		switch op := e.Op.(type) {
		case *Load:
			if v := held(op.Addr, op.Dst.Type); v != nil {
				e.Op = &Set{Dst: op.Dst, X: v}
			}
		case *Store:
			if v := held(op.Addr, TypeOf(op.X)); v != nil {
				e.Op = &Set{Dst: v, X: op.X}
			}
		case *Loop, *Claim:
			eachOperand(op, replace)
		}
	}
	if f.Contract == nil {
		return
	}
	eachContractOperand(f.Contract, replace)
	for i := range f.Contract.Assigns {
		region := &f.Contract.Assigns[i]
		replace(&region.Count)
		if region.Var = held(region.Addr, region.Type); region.Var != nil {
			region.Addr = nil
		} else {
			replace(&region.Addr)
		}
	}
}

// foldInitialisers moves the constants that the program first of all gives to global Vars into their Initial.
func (b *builder) foldInitialisers() {
	read := map[*Var]bool{}
	for n := b.program.Main.Nodes[0]; len(n.Out) == 1 && len(n.In) <= 1; n = n.Out[0].To {
		e := n.Out[0]
		switch op := e.Op.(type) {
		case *Set:
			if value, ok := op.X.(*Const); ok && op.Dst.Global && !read[op.Dst] {
				op.Dst.Initial = value.Value
				erase(e)
			} else {
				read[op.Dst] = true
			}
		case *Started, *Call, *Spawn:
			return
		}
		Uses(e.Op, func(v *Var) { read[v] = true })
	}
}

// foldConstantGlobals replaces each global Var that nothing sets by its Initial.
func (b *builder) foldConstantGlobals() {
	changes := map[*Var]bool{}
	for _, f := range b.program.Funcs {
		for e := range f.Edges() {
			Defs(e.Op, func(v *Var) { changes[v] = v.Global })
		}
	}
	for _, f := range b.program.Funcs {
		for e := range f.Edges() {
			substituteIn(e.Op, func(v *Var) Expr {
				if v.Global && !changes[v] {
					return &Const{Type: v.Type, Value: v.Initial}
				}
				return nil
			})
		}
	}
}
