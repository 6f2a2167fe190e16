package c

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
)

// folded replaces a conversion or a negation of a constant by its value, unless that is a fault.
func folded(x core.Expr) core.Expr {
	simple := true
	core.EachChild(x, func(child core.Node) {
		_, constant := child.(*core.Const)
		simple = simple && constant
	})
	if simple {
		if n, ok := new(evaluator).value(x); ok {
			return &core.Const{Pos: x.At(), Type: core.TypeOf(x), Value: n}
		}
	}
	return x
}

func (p *parser) constantOf(o operand) (core.Number, bool) {
	if o.known != nil {
		return *o.known, true
	}
	if o.value == nil && o.place != nil && o.bits == nil && o.t.isScalar() && !o.t.atomic {
		o.value = &core.Load{Pos: o.pos, Place: o.place}
	}
	if o.value == nil || !o.t.isScalar() {
		return core.Number{}, false
	}
	e := &evaluator{p: p}
	if f := p.fn.full; f != nil && len(f.destroyers) == 0 {
		e.temporaries = f.vars
	}
	n, ok := e.value(o.value)
	p.exhausted = e.steps > maxConstantSteps || e.tooDeep
	return n, ok && (!o.t.isAddress() || !inObject(n))
}

func (p *parser) int64Of(o operand) int64 {
	if o.t.kind == kindRecord {
		o = p.scalar(o)
	}
	n, ok := p.constantOf(o)
	if !ok && p.exhausted {
		p.fail(o.pos, "the constant takes more than the limit of %d steps or %d nested calls", maxConstantSteps, limit.Nesting)
	}
	if !ok || !o.t.isInteger() && o.t.kind != kindEnum {
		p.fail(o.pos, "expected an integer constant")
	}
	return int64(arith.LowBits(n))
}

func (p *parser) constantInt() int64 {
	outer := p.beginFull()
	n := p.int64Of(p.conditional())
	p.fn.full = outer
	return n
}
