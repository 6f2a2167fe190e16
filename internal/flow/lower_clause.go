package flow

import (
	"maps"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
)

// bindings give the Vars of an annotation's quantifiers and, where it speaks of the entry, of the parameters.
type bindings map[*core.Var]*Var

func (l *lowerer) onEntry(bound bindings) bindings {
	entry := bindings{}
	maps.Copy(entry, bound)
	for i, p := range l.fn.Core.Params {
		entry[p] = l.fn.Params[i]
	}
	return entry
}

func (l *lowerer) contract(c *core.Contract) *Contract {
	entry := l.onEntry(nil)
	lowered := &Contract{
		Requires: l.clauses(c.Requires, entry), Ensures: l.clauses(c.Ensures, entry),
		Framed: c.Framed, Variant: l.variant(c.Variant, entry),
	}
	for _, region := range c.Assigns {
		if v := core.RootOf(region.Place); v != nil && v.Storage == core.Local {
			continue // no caller sees a parameter change
		}
		at, count := l.specPlace(region.Place, entry), constant(core.Integer, 1)
		if region.Count != nil {
			count = l.spec(region.Count, entry)
		}
		lowered.Assigns = append(lowered.Assigns, Region{Pos: region.Pos, Addr: at.address, Type: at.typ, Count: count})
	}
	return lowered
}

func (l *lowerer) clause(c core.Clause, bound bindings) Clause {
	return Clause{Pos: c.Pos, X: l.spec(c.X, bound), Text: c.Text}
}

func (l *lowerer) clauses(cs []core.Clause, bound bindings) []Clause {
	var lowered []Clause
	for _, c := range cs {
		lowered = append(lowered, l.clause(c, bound))
	}
	return lowered
}

func (l *lowerer) variant(c *core.Clause, bound bindings) *Clause {
	if c == nil {
		return nil
	}
	return new(l.clause(*c, bound))
}

// spec translates an annotation's expression. It folds no operation, so that a proof can print what the user wrote.
func (l *lowerer) spec(x core.Expr, bound bindings) Expr {
	part := func(x core.Expr) Expr { return l.spec(x, bound) }
	switch x := x.(type) {
	case *core.Const, *core.FuncAddr, *core.Self:
		return l.expr(x)
	case *core.Load:
		at := l.specPlace(x.Place, bound)
		if at.local != nil {
			return at.local.value
		}
		return &Peek{Addr: at.address, Type: at.typ}
	case *core.AddrOf:
		if at := l.specPlace(x.Place, bound); at.local == nil {
			return at.address
		}
	case *core.Unary:
		return &Unary{Op: x.Op, X: part(x.X)}
	case *core.Binary:
		return &Binary{Op: x.Op, X: part(x.X), Y: part(x.Y), Type: core.TypeOf(x)}
	case *core.Offset:
		return offset(part(x.Pointer), part(x.Index), x.Stride)
	case *core.Distance:
		return &Distance{X: part(x.X), Y: part(x.Y), Stride: x.Stride, Type: x.Type}
	case *core.Aligned:
		return aligned(part(x.Pointer), x.To)
	case *core.Convert:
		return convert(x.Type, part(x.X))
	case *core.Cond:
		return &Select{If: part(x.If), Then: part(x.Then), Else: part(x.Else)}
	case *core.Quantifier:
		return l.quantifier(x, bound)
	case *core.Old:
		if l.fn.Contract == nil {
			l.fn.Contract = &Contract{} // inlining would lose the entry that it speaks of
		}
		return &Old{X: l.spec(x.X, l.onEntry(bound))}
	case *core.Result:
		return &Result{Type: x.Type}
	case *core.Valid:
		return &Valid{Addr: part(x.Pointer), Size: part(x.Size)}
	}
	l.fail(source.Errorf(x.At(), "this expression is not supported in an annotation"))
	return constant(core.TypeOf(x), 0)
}

func (l *lowerer) quantifier(x *core.Quantifier, bound bindings) Expr {
	q, inner := &Quantifier{Exists: x.Exists}, bindings{}
	maps.Copy(inner, bound)
	for _, v := range x.Vars {
		inner[v] = &Var{ID: boundID, Name: v.Name, Type: v.Type, Source: v}
		q.Vars = append(q.Vars, inner[v])
	}
	q.Body = l.spec(x.Body, inner)
	return q
}

func (l *lowerer) specPlace(p core.Place, bound bindings) location {
	switch p := p.(type) {
	case *core.Deref:
		return location{address: l.spec(p.Pointer, bound), typ: p.Type}
	case *core.Field:
		return l.specPlace(p.Struct, bound).member(p.Member)
	case *core.Index:
		return l.specPlace(p.Array, bound).element(l.spec(p.Index, bound))
	}
	v := p.(*core.Idn).Var
	if bound[v] != nil {
		return location{local: &local{value: bound[v]}, typ: v.Type}
	}
	return l.placeOf(v)
}
