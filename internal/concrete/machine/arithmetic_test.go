package machine

import (
	"math"
	"math/big"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/flow"
)

var numberTypes = []*core.Type{
	core.Int8, core.Int16, core.Int32, core.Int64, core.Uint8, core.Uint16, core.Uint32, core.Uint64,
	core.Integer, core.Rational, core.Float32, core.Float64,
}

// boundaries returns values of t at which an instruction's fast path could go wrong.
func boundaries(t *core.Type) (all []core.Number) {
	add := func(from *core.Type, n core.Number) {
		converted, _ := arith.Convert(from, t, n)
		all = append(all, converted)
	}
	for _, n := range []int64{0, 1, 2, 7, 31, 127, 128, 1<<15 - 1, 1<<31 - 1, 1 << 31, 3037000500, math.MaxInt64} {
		add(core.Int64, core.Int(n))
		add(core.Int64, core.Int(^n))
	}
	add(core.Integer, core.BigInt(new(big.Int).Lsh(big.NewInt(1), 63)))
	add(core.Rational, core.BigRat(big.NewRat(-7, 2)))
	return all
}

// evaluator compiles an expression over two parameters.
func evaluator(t *testing.T, a, b *flow.Var, x flow.Expr) func(core.Number, core.Number) core.Number {
	entry := &flow.Node{}
	f := &flow.Func{Params: []*flow.Var{a, b}, Vars: []*flow.Var{a, b}, Nodes: []*flow.Node{entry, {ID: 1}}}
	entry.Out = []*flow.Edge{{From: entry, To: f.Nodes[1], Op: &flow.Return{Values: []flow.Expr{x}}}}
	m := New(&flow.Program{Core: &core.Program{}, Funcs: []*flow.Func{f}}, nil, Variant{})
	return func(first, second core.Number) core.Number {
		var running Thread
		running.enter(0, m.funcs[0])
		running.stack[0], running.stack[1] = ValueOf(a.Type, first), ValueOf(b.Type, second)
		if why := m.Exec(&running); why != StopReturn {
			t.Fatalf("%s stops with %d", flow.FormatExpr(x), why)
		}
		return m.Operand(&running, 0).number(flow.TypeOf(x))
	}
}

// overflowTest is the form in which a Check asks about an overflow.
func overflowTest(x flow.Expr) flow.Expr {
	return &flow.Select{
		If:   &flow.Unary{Op: core.Not, X: &flow.Overflows{X: x}},
		Then: &flow.Const{Type: core.Bool}, Else: &flow.Const{Type: core.Bool, Value: core.Int(1)},
	}
}

func applies(op core.Op, t *core.Type) bool {
	switch {
	case t == core.Integer && op >= core.Shl && op <= core.Shr:
		return false // the boundaries make numbers past the limit
	case op > core.Div && !op.Compares():
		return t.IsIntegral()
	}
	return true
}

func TestBinaryOperatorsAgreeWithArith(t *testing.T) {
	for _, typ := range numberTypes {
		a, b := &flow.Var{Type: typ}, &flow.Var{ID: 1, Type: typ}
		for op := core.Add; op <= core.Ge; op++ {
			if !applies(op, typ) {
				continue
			}
			result := typ
			if op.Compares() {
				result = core.Bool
			}
			for _, y := range boundaries(typ) {
				for _, right := range []flow.Expr{b, &flow.Const{Type: typ, Value: y}} {
					x := &flow.Binary{Op: op, X: a, Y: right, Type: result}
					compute, overflows := evaluator(t, a, b, x), evaluator(t, a, b, overflowTest(x))
					for _, n := range boundaries(typ) {
						want, fault := arith.Binary(op, typ, n, y)
						if fault == core.FaultDivZero {
							continue
						}
						if got := compute(n, y); got.Cmp(want) != 0 || overflows(n, y).IsZero() != (fault == "") {
							t.Fatalf("%s at %+v on %v and %v is %v, not %v %s", flow.FormatExpr(x), *typ, n, y, got, want, fault)
						}
					}
				}
			}
		}
	}
}

func TestConversionsAndNegationsAgreeWithArith(t *testing.T) {
	for _, from := range numberTypes {
		a, b := &flow.Var{Type: from}, &flow.Var{ID: 1, Type: from}
		check := func(x flow.Expr, reference func(core.Number) (core.Number, core.Fault)) {
			compute := evaluator(t, a, b, x)
			for _, n := range boundaries(from) {
				if want, _ := reference(n); compute(n, n).Cmp(want) != 0 {
					t.Errorf("%s at %+v on %v is %v, not %v", flow.FormatExpr(x), *from, n, compute(n, n), want)
				}
			}
		}
		for _, to := range append(numberTypes, core.Bool) {
			check(&flow.Convert{Type: to, X: a}, func(n core.Number) (core.Number, core.Fault) { return arith.Convert(from, to, n) })
		}
		for _, op := range []core.Op{core.Minus, core.BitNot} {
			if op == core.Minus || from.IsIntegral() {
				check(&flow.Unary{Op: op, X: a}, func(n core.Number) (core.Number, core.Fault) { return arith.Unary(op, from, n) })
			}
		}
	}
}

func TestScalarsComeBackFromMemory(t *testing.T) {
	for _, typ := range numberTypes {
		for _, n := range boundaries(typ) {
			o := newObject(nil, 16)
			o.Put(3, typ, ValueOf(typ, n))
			if v, exact := o.Get(3, typ); !exact || v.number(typ).Cmp(n) != 0 {
				t.Errorf("%v at %+v comes back as %v", n, *typ, v.number(typ))
			}
		}
	}
}

func TestPartOfACellIsNotExact(t *testing.T) {
	from, to := newObject(nil, 8), newObject(nil, 8)
	from.Put(0, core.Pointer64, Value{Ref: from})
	if _, exact := from.Get(0, core.Int32); exact {
		t.Error("half of a pointer reads as an integer")
	}
	if whole, exact := from.Get(0, core.Int64); !exact || whole.Ref != from {
		t.Error("the integer of a pointer has lost its object")
	}
	to.Put(0, core.Pointer64, Value{Ref: to})
	to.CopyFrom(0, from, 0, 4)
	if to.tear(0, 4, 8); to.show(core.Pointer64, 0) != "?" {
		t.Error("the halves of two pointers read as one")
	}
}
