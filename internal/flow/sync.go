package flow

import "github.com/tenet/tenet/core"

// Sync is core.Sync, under Options.Orders. Addr is nil for a fence, and an order is nil where the core has none.
type Sync struct {
	Kind           core.SyncKind
	Addr           Expr
	Size           int64
	Order, Failure Expr
}

func (*Sync) op() {}

// eachOperand visits those of Addr, Order and Failure that op has, in that order.
func (op *Sync) eachOperand(f func(*Expr)) {
	for _, x := range []*Expr{&op.Addr, &op.Order, &op.Failure} {
		if *x != nil {
			f(x)
		}
	}
}

func (l *lowerer) sync(c *core.Sync) {
	op, private := &Sync{Kind: c.Kind}, false
	if c.Place != nil {
		at := l.place(c.Place, false)
		op.Addr, op.Size, private = at.address, at.typ.Size, at.local != nil
	}
	op.Order, op.Failure = l.expr(c.Order), l.expr(c.Failure)
	if l.options.Orders && !private {
		l.perform(c, op)
	}
}
