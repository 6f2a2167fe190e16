// Package consteval computes constant expressions, by running the core nodes that they were lowered to.
//
// It is a small interpreter of its own because it must give up, where a machine reports a fault
// or reads the input, and because it runs while the program is still being made. To give up is
// always safe: the expression is then left for run time, or else is an error.
package consteval

import (
	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
)

// Program is what an expression may use of the unit that is being read.
type Program interface {
	// Compile sees to it that f has its body, and reports whether a constant expression may call it.
	Compile(f *core.Func) bool
	// Initialiser returns that of a constexpr variable, or nil.
	Initialiser(v *core.Var) core.Cmd
}

// Result is the outcome of an evaluation.
type Result struct {
	Value     core.Number
	Known     bool
	Exhausted bool // a limit stopped it
}

// Evaluate computes x, which may write its own temporaries. Where program is nil, as
// in C, there can be no call and no object. The address of an object is never known.
func Evaluate(x core.Expr, program Program, temporaries []*core.Var) Result {
	e := &evaluator{program: program, temporaries: temporaries}
	n, ok := e.value(x)
	if ok && core.TypeOf(x).Kind == core.KindPointer && inObject(n) {
		ok = false
	}
	return Result{Value: n, Known: ok, Exhausted: e.steps > MaxSteps || e.tooDeep}
}

// MaxSteps bounds the work of one constant expression.
const MaxSteps = 5_000_000

// evaluator computes constant expressions. It gives up at a fault, and at any
// access to an object that is neither its own nor constexpr.
type evaluator struct {
	program     Program     // nil where there can be no call and no object
	temporaries []*core.Var // of the expression itself
	objects     []*object
	bound       map[*core.Var]int64 // the address of each variable
	steps       int
	depth       int
	tooDeep     bool
	result      core.Number
}

func (e *evaluator) value(x core.Expr) (n core.Number, ok bool) {
	var fault core.Fault
	switch x := x.(type) {
	case *core.Const:
		return x.Value, true
	case *core.Convert:
		return e.convert(x)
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
		address, ok := e.address(x.Place)
		return core.Int(address), ok
	case *core.Offset:
		if n, ok = e.value(x.Pointer); ok && inObject(n) {
			return e.offset(n, x.Index, x.Stride)
		}
		return n, false
	default:
		return e.stateful(x)
	}
	return n, ok && fault == ""
}

func (e *evaluator) convert(x *core.Convert) (core.Number, bool) {
	n, ok := e.value(x.X)
	from := core.TypeOf(x.X)
	if !ok || from.Kind == core.KindPointer && inObject(n) && len(e.objects) > 0 && x.Type != core.Bool {
		return n, false
	}
	n, fault := arith.Convert(from, x.Type, n)
	return n, fault == ""
}

func (e *evaluator) binary(op core.Op, t *core.Type, a core.Number, y core.Expr) (core.Number, bool) {
	b, ok := e.value(y)
	_, small := a.Int64()
	shiftsFar := (op == core.Shl || op == core.ShlSign) && b.Cmp(core.Int(64)) > 0
	if !ok || t == core.Integer && (!small || shiftsFar) { // an unbounded integer could fill the memory
		return b, false
	}
	n, fault := arith.Binary(op, t, a, b)
	// Compilers take 1 << 31 for a constant in C too.
	return n, fault == "" || op == core.Shl && b.Cmp(core.Int(int64(t.Bits()))) < 0 && b.Cmp(core.Int(0)) >= 0
}

func (e *evaluator) offset(pointer core.Number, index core.Expr, stride int64) (core.Number, bool) {
	n, ok := e.value(index)
	i, small := n.Int64()
	from := int64(arith.LowBits(pointer))
	to := from + i*stride
	return core.Int(to), ok && small && int64(int32(i)) == i && to>>offsetBits == from>>offsetBits
}

// address also computes the classic offsetof, which takes a member's address from a null pointer.
func (e *evaluator) address(place core.Place) (int64, bool) {
	switch place := place.(type) {
	case *core.Idn:
		return e.variable(place.Var)
	case *core.Deref:
		n, ok := e.value(place.Pointer)
		return int64(arith.LowBits(n)), ok
	case *core.Field:
		base, ok := e.address(place.Struct)
		return base + place.Member.Offset, ok
	case *core.Index:
		base, ok := e.address(place.Array)
		if !ok {
			break
		}
		n, ok := e.offset(core.Int(base), place.Index, core.TypeOf(place).Size)
		address, array := int64(arith.LowBits(n)), core.TypeOf(place.Array)
		return address, ok && (!inObject(n) || base <= address && address < base+array.Size)
	}
	return 0, false
}

func (e *evaluator) assign(place core.Place, x core.Expr) (core.Number, bool) {
	n, ok := e.value(x)
	if !ok {
		return n, false
	}
	address, ok := e.address(place)
	return n, ok && e.store(address, core.TypeOf(place).Size, map[int64]cell{0: {core.TypeOf(place), n}})
}

func (e *evaluator) update(x *core.Update) (core.Number, bool) {
	t := core.TypeOf(x)
	address, found := e.address(x.Place)
	old, ok := e.load(address, t)
	var n core.Number
	switch {
	case !found || !ok:
		return n, false
	case x.As == nil && x.Op == core.Sub:
		n, ok = e.offset(old, x.Value, -x.Stride)
	case x.As == nil:
		n, ok = e.offset(old, x.Value, x.Stride)
	default:
		n, _ = arith.Convert(t, x.As, old)
		n, ok = e.binary(x.Op, x.As, n, x.Value)
		n, _ = arith.Convert(x.As, t, n)
	}
	if now, _ := e.load(address, t); now.Cmp(old) != 0 { // the operand came first, and changed the place
		return n, false
	}
	if ok = ok && e.store(address, t.Size, map[int64]cell{0: {t, n}}); x.Old {
		return old, ok
	}
	return n, ok
}

// stateful evaluates what reads or writes an object, or calls a function.
func (e *evaluator) stateful(x core.Expr) (n core.Number, ok bool) {
	switch x := x.(type) {
	case *core.Load:
		if address, found := e.address(x.Place); found {
			return e.load(address, core.TypeOf(x))
		}
	case *core.Assign:
		return e.assign(x.Place, x.Value)
	case *core.Update:
		return e.update(x)
	case *core.Do:
		e.within(x.Vars, func() {
			if ok = e.program != nil && e.run(x.Body) == normal; ok && x.Result != nil {
				n, ok = e.value(x.Result)
			}
		})
	case *core.Call:
		return e.call(x)
	}
	return n, ok
}

func (e *evaluator) values(xs ...core.Expr) ([]core.Number, bool) {
	all := make([]core.Number, len(xs))
	for i, x := range xs {
		var ok bool
		if all[i], ok = e.value(x); !ok {
			return nil, false
		}
	}
	return all, true
}

func (e *evaluator) call(x *core.Call) (n core.Number, ok bool) {
	if e.tooDeep = e.depth > limit.Nesting; e.program == nil || e.tooDeep {
		return n, false
	}
	args, ok := e.values(x.Args...)
	if !ok || !e.program.Compile(x.Func) {
		return n, false
	}
	e.depth++
	e.within(x.Func.Params, func() {
		for i, param := range x.Func.Params {
			e.store(e.bound[param], param.Type.Size, map[int64]cell{0: {param.Type, args[i]}})
		}
		end := e.run(x.Func.Body)
		ok = end == returned || end == normal && x.Type == core.Void
	})
	e.depth--
	return e.result, ok
}

type completion uint8

const (
	normal completion = iota
	returned
	broke
	continued
	stuck
)

func (e *evaluator) run(c core.Cmd) (end completion) {
	if e.steps++; e.steps > MaxSteps {
		return stuck
	}
	ok := false
	switch c := c.(type) {
	case nil, *core.Nop:
		return normal
	case *core.Break:
		return broke
	case *core.Continue:
		return continued
	case *core.Block:
		e.within(c.Vars, func() { end = e.run(c.Body) })
		return end
	case *core.Seq:
		for i := 0; i < len(c.Cmds) && end == normal; i++ {
			end = e.run(c.Cmds[i])
		}
		return end
	case *core.If:
		if n, known := e.value(c.Cond); known && n.IsZero() {
			return e.run(c.Else)
		} else if known {
			return e.run(c.Then)
		}
	case *core.Loop:
		return e.loop(c)
	case *core.Return:
		if ok = true; c.Value != nil {
			e.result, ok = e.value(c.Value)
		}
		end = returned
	default:
		ok = e.simple(c)
	}
	if !ok {
		return stuck
	}
	return end
}

// simple runs a command that holds no other.
func (e *evaluator) simple(c core.Cmd) (ok bool) {
	switch c := c.(type) {
	case *core.Declare:
		_, ok = e.assign(&core.Idn{Pos: c.Pos, Var: c.Var}, c.Value)
	case *core.Eval:
		_, ok = e.value(c.X)
	case *core.Assert:
		holds, known := e.value(c.Cond)
		ok = known && !holds.IsZero()
	case *core.Fill:
		args, known := e.values(c.To, c.Byte, c.Size)
		ok = known && args[1].IsZero() && e.clear(int64(arith.LowBits(args[0])), int64(arith.LowBits(args[2])))
	case *core.Copy:
		ok = e.copy(c)
	case core.Expr:
		_, ok = e.value(c)
	}
	return ok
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
		case e.run(c.Step) == stuck:
			return stuck
		}
	}
}

// Fold replaces a conversion or a negation of a constant by its value, unless that is a fault.
func Fold(x core.Expr) core.Expr {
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
