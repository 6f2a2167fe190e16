package flow

import (
	"github.com/tenet/tenet/core"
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
