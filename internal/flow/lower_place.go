package flow

import (
	"fmt"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/contract/script"
)

// location is a place that has been found: a local's Var, or memory at address.
type location struct {
	local   *local
	address Expr
	typ     *core.Type
	root    *core.Var // nil behind a pointer
}

func (l *lowerer) placeOf(v *core.Var) location {
	at := location{typ: v.Type, root: v}
	if v.Storage != core.Local {
		at.address = &Addr{Object: l.objects[v], Type: l.program.Core.Pointer}
	} else if home := l.local(v); home.address != nil {
		at.address = home.address
	} else {
		at.local = home
	}
	return at
}

// place finds p. If only its address is wanted, it may lie one past the end of an array.
func (l *lowerer) place(p core.Place, addressOnly bool) location {
	switch p := p.(type) {
	case *core.Deref:
		return location{address: l.expr(p.Pointer), typ: p.Type}
	case *core.Field:
		return l.place(p.Struct, false).member(p.Member)
	case *core.Index:
		parts := l.operands(p, p.Order, p.Array, p.Index)
		array, index := parts[0].location, l.hold(p, parts[1].value)
		if bound := array.typ.Len; bound > 0 {
			message := fmt.Sprintf("index outside an array of %d", bound)
			if addressOnly {
				bound++
			}
			l.check(p, below(index, bound), core.FaultMemory, message)
		}
		return array.element(index)
	}
	return l.placeOf(p.(*core.Idn).Var)
}

func (at location) member(m core.Member) location {
	return location{address: offset(at.address, constant(core.Int64, m.Offset), 1), typ: m.Type, root: at.root}
}

func (at location) element(index Expr) location {
	return location{address: offset(at.address, index, at.typ.Elem.Size), typ: at.typ.Elem, root: at.root}
}

func nonNegative(x Expr) Expr {
	if t := TypeOf(x); t.Signed {
		return test(core.Ge, x, constant(t, 0))
	}
	return verity
}

// below returns 0 <= x < bound.
func below(x Expr, bound int64) Expr {
	t := TypeOf(x)
	if wrapped, _ := arith.Convert(core.Int64, t, core.Int(bound)); wrapped != core.Int(bound) {
		return nonNegative(x)
	}
	return test(core.And, nonNegative(x), test(core.Lt, x, constant(t, bound)))
}

func (l *lowerer) read(n core.Node, from location, lenient bool) Expr {
	value, mark := l.temp(from.typ), script.Mark{Action: script.Read, Node: n}
	l.indivisibly(n, func() effects { return l.access(from.root, false) }, func() {
		if from.local == nil {
			l.marked(l.emit(n, &Load{Dst: value, Addr: from.address, Lenient: lenient}), mark)
			return
		}
		if l.strand == nil && (from.local.isSet == nil || l.options.Faults[core.FaultUninit]) {
			mark = script.Mark{}
		}
		l.readVar(n, mark, *from.local, value)
	})
	l.watch(n, from, false)
	return value
}

// readVar copies a variable that may be indeterminate to dst.
func (l *lowerer) readVar(n core.Node, mark script.Mark, v local, dst *Var) {
	pass := func() { l.marked(l.emit(n, &Nop{}), mark) }
	switch {
	case v.isSet == nil:
		pass()
	case l.options.Faults[core.FaultUninit]:
		l.check(n, v.isSet, core.FaultUninit, v.value.Name+" is read before it is set")
		pass()
	default:
		l.when(n, v.isSet, pass, func() {
			l.marked(l.emit(n, &Havoc{Dst: v.value, Indeterminate: true}), mark)
			l.set(n, v.isSet, verity)
		})
	}
	l.set(n, dst, v.value)
}

func (l *lowerer) write(n core.Node, to location, value Expr) {
	mark := script.Mark{Action: script.Write, Node: n}
	l.indivisibly(n, func() effects { return l.access(to.root, true) }, func() {
		if to.local == nil {
			l.marked(l.emit(n, &Store{Addr: to.address, X: value}), mark)
			return
		}
		if l.strand == nil {
			mark = script.Mark{}
		}
		l.marked(l.writeVar(n, *to.local, value), mark)
	})
	l.watch(n, to, true)
}

func (l *lowerer) writeVar(n core.Node, v local, value Expr) *Edge {
	e := l.set(n, v.value, value)
	if v.isSet != nil {
		l.set(n, v.isSet, verity)
	}
	return e
}
