package c

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/arith"
	"github.com/tenet/tenet/internal/limit"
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

// maxConstantSteps bounds the work of one constant expression.
const maxConstantSteps = 5_000_000

// evaluator computes constant expressions, which may call constexpr functions on scalars.
type evaluator struct {
	p      *parser
	locals map[*core.Var]core.Number
	steps  int
	depth  int
	result core.Number
}

func (p *parser) constantOf(o operand) (core.Number, bool) {
	if o.known != nil {
		return *o.known, true
	}
	if o.value == nil || !o.t.isScalar() {
		return core.Number{}, false
	}
	return (&evaluator{p: p}).value(o.value)
}

func (p *parser) int64Of(o operand) int64 {
	if o.t.kind == kindRecord {
		o = p.scalar(o)
	}
	n, ok := p.constantOf(o)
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

func (e *evaluator) value(x core.Expr) (n core.Number, ok bool) {
	var fault core.Fault
	switch x := x.(type) {
	case *core.Const:
		return x.Value, true
	case *core.Convert:
		if n, ok = e.value(x.X); ok {
			n, fault = arith.Convert(core.TypeOf(x.X), x.Type, n)
		}
	case *core.Unary:
		if n, ok = e.value(x.X); ok {
			n, fault = arith.Unary(x.Op, core.TypeOf(x), n)
		}
	case *core.Binary:
		if n, ok = e.value(x.X); ok {
			return e.binary(x.Op, core.TypeOf(x.X), n, x.Y)
		}
	case *core.Cond:
		if n, ok = e.value(x.If); ok && n.IsZero() {
			return e.value(x.Else)
		} else if ok {
			return e.value(x.Then)
		}
	case *core.Comma:
		if _, ok = e.value(x.First); ok {
			return e.value(x.Then)
		}
	case *core.AddrOf:
		return e.address(x.Place)
	default:
		return e.stateful(x)
	}
	return n, ok && fault == ""
}

func (e *evaluator) binary(op core.Op, t *core.Type, a core.Number, y core.Expr) (core.Number, bool) {
	b, ok := e.value(y)
	if _, small := a.Int64(); !ok || t == core.Integer && (!small || (op == core.Shl || op == core.ShlSign) && b.Cmp(core.Int(64)) > 0) {
		return b, false
	}
	n, fault := arith.Binary(op, t, a, b)
	// Compilers take 1 << 31 for a constant in C too.
	return n, fault == "" || op == core.Shl && b.Cmp(core.Int(int64(t.Bits()))) < 0 && b.Cmp(core.Int(0)) >= 0
}

// address computes the classic offsetof, which takes a member's address from a null pointer.
func (e *evaluator) address(place core.Place) (core.Number, bool) {
	switch place := place.(type) {
	case *core.Deref:
		return e.value(place.Pointer)
	case *core.Field:
		base, ok := e.address(place.Struct)
		return core.Uint(arith.LowBits(base) + uint64(place.Member.Offset)), ok
	case *core.Index:
		base, ok := e.address(place.Array)
		i, known := e.value(place.Index)
		return core.Uint(arith.LowBits(base) + arith.LowBits(i)*uint64(core.TypeOf(place).Size)), ok && known
	}
	return core.Number{}, false
}

// stateful evaluates what reads or writes the variables of a constexpr function, or calls one.
func (e *evaluator) stateful(x core.Expr) (n core.Number, ok bool) {
	local := func(place core.Place) *core.Var {
		if idn, named := place.(*core.Idn); named && idn.Var.Storage == core.Local && e.locals != nil {
			return idn.Var
		}
		return nil
	}
	switch x := x.(type) {
	case *core.Load:
		n, ok = e.locals[local(x.Place)]
	case *core.Assign:
		if n, ok = e.value(x.Value); ok && local(x.Place) != nil {
			e.locals[local(x.Place)] = n
			return n, true
		}
		return n, false
	case *core.Update:
		old, set := e.locals[local(x.Place)]
		if !set || x.As == nil {
			return n, false
		}
		n, _ = arith.Convert(core.TypeOf(x), x.As, old)
		n, ok = e.binary(x.Op, x.As, n, x.Value)
		n, _ = arith.Convert(x.As, core.TypeOf(x), n)
		if e.locals[local(x.Place)] = n; x.Old {
			n = old
		}
	case *core.Call:
		return e.call(x)
	}
	return n, ok
}

func (e *evaluator) call(x *core.Call) (core.Number, bool) {
	if e.p == nil || e.depth > limit.Nesting {
		return core.Number{}, false
	}
	f := e.p.sources[x.Func]
	if f == nil || !f.constexpr || f.body == 0 {
		return core.Number{}, false
	}
	e.p.compile(f)
	locals := map[*core.Var]core.Number{}
	for i, arg := range x.Args {
		n, ok := e.value(arg)
		if !ok {
			return n, false
		}
		locals[x.Func.Params[i]] = n
	}
	outer := e.locals
	e.locals, e.depth = locals, e.depth+1
	end := e.run(x.Func.Body)
	e.locals, e.depth = outer, e.depth-1
	return e.result, end == returned
}

type completion uint8

const (
	normal completion = iota
	returned
	broke
	continued
	stuck
)

func (e *evaluator) run(c core.Cmd) completion {
	if e.steps++; e.steps > maxConstantSteps {
		return stuck
	}
	ok := false
	switch c := c.(type) {
	case *core.Nop:
		return normal
	case *core.Break:
		return broke
	case *core.Continue:
		return continued
	case *core.Block:
		return e.run(c.Body)
	case *core.Seq:
		end := normal
		_ = slices.ContainsFunc(c.Cmds, func(step core.Cmd) bool {
			end = e.run(step)
			return end != normal
		})
		return end
	case *core.If:
		if n, known := e.value(c.Cond); known && !n.IsZero() {
			return e.run(c.Then)
		} else if ok = known; known && c.Else != nil {
			return e.run(c.Else)
		}
	case *core.Loop:
		return e.loop(c)
	case *core.Return:
		if e.result, ok = e.value(c.Value); ok {
			return returned
		}
	case *core.Declare:
		e.locals[c.Var], ok = e.value(c.Value)
	case core.Expr:
		_, ok = e.value(c)
	}
	if !ok {
		return stuck
	}
	return normal
}

func (e *evaluator) loop(c *core.Loop) completion {
	for first := c.BodyFirst; ; first = false {
		if !first {
			if n, ok := e.value(c.Cond); !ok {
				return stuck
			} else if n.IsZero() {
				return normal
			}
		}
		switch end := e.run(c.Body); {
		case end == broke:
			return normal
		case end == returned || end == stuck:
			return end
		case c.Step != nil && e.run(c.Step) == stuck:
			return stuck
		}
	}
}
