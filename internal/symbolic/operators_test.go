package symbolic

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

var integralTypes = []*core.Type{
	core.Int8, core.Int16, core.Int32, core.Int64, core.Uint8, core.Uint16, core.Uint32, core.Uint64, core.Integer,
}

// samples returns the edges of a type's range, small numbers and a few random ones.
func samples(t *core.Type, r *rand.Rand) (values []core.Number) {
	switch t {
	case core.Bool:
		return []core.Number{core.Int(0), core.Int(1)}
	case core.Float32, core.Float64:
		return floatSamples(t)
	case core.Rational:
		return append(samples(core.Int8, r), core.BigRat(big.NewRat(-7, 2)), core.BigRat(big.NewRat(1, 3)))
	case core.Integer:
		t = core.Int64
	}
	top := uint64(1) << (t.Bits() - 1)
	for _, bits := range []uint64{0, 1, 2, 7, uint64(t.Bits()) - 1, uint64(t.Bits()), top - 1, top, top + 1, ^uint64(0), ^uint64(1), r.Uint64()} {
		values = append(values, arith.Wrap(t, bits))
	}
	return values
}

// bench evaluates expressions over two variables.
type bench struct {
	*testing.T
	*Encoder
	random *rand.Rand
}

func inBothEncodings(t *testing.T, test func(bench)) {
	for _, bits := range []bool{false, true} {
		t.Run(fmt.Sprint("bit-vectors=", bits), func(t *testing.T) {
			p := &flow.Program{Core: &core.Program{Pointer: core.Pointer64}}
			test(bench{t, New(smt.NewContext(), p, Options{BitVectors: bits}), rand.New(rand.NewPCG(6, 7))})
		})
	}
}

// agree checks expr and its overflow against the concrete meaning. It does so with
// y a variable and with y a constant, since constants are encoded in other ways.
func (b bench) agree(expr flow.Expr, x, y *flow.Var, concrete func(x, y core.Number) (core.Number, core.Fault)) {
	b.Helper()
	general := b.Any()
	value, overflows := b.Value(general, expr).Term, b.Value(general, &flow.Overflows{X: expr}).Term
	for _, n := range samples(y.Type, b.random) {
		special := b.Any()
		b.Assign(special, y, Value{Term: b.Constant(y.Type, n)})
		specialValue, specialOverflows := b.Value(special, expr).Term, b.Value(special, &flow.Overflows{X: expr}).Term
		for _, m := range samples(x.Type, b.random) {
			at := b.Any()
			b.Pass(at, []*flow.Var{x, y}, []Value{{Term: b.Constant(x.Type, m)}, {Term: b.Constant(y.Type, n)}})
			if at.Apply(general.Guard()).IsFalse() {
				continue // refused, as a very long shift is
			}
			want, fault := concrete(m, n)
			if fault == core.FaultDivZero {
				continue
			}
			for _, pair := range [][2]*smt.Term{{value, overflows}, {specialValue, specialOverflows}} {
				got, faults := at.Apply(pair[0]), at.Apply(pair[1])
				if got != b.Constant(flow.TypeOf(expr), want) || faults != b.Terms.Bool(fault != "") {
					b.Fatalf("%s on %+v at x = %s, y = %s: got %s, overflow %s; want %s, %q", flow.FormatExpr(expr), *x.Type, m, n, got, faults, want, fault)
				}
			}
		}
	}
}

func (b bench) binary(op core.Op, t, right *core.Type) {
	x, y := &flow.Var{Name: "x", Type: t}, &flow.Var{Name: "y", Type: right}
	expr := &flow.Binary{Op: op, X: x, Y: y, Type: t}
	if op.Compares() {
		expr.Type = core.Bool
	}
	b.agree(expr, x, y, func(m, n core.Number) (core.Number, core.Fault) { return arith.Binary(op, t, m, n) })
}

func TestBinaryOperatorsAgreeWithConcreteOnes(t *testing.T) {
	inBothEncodings(t, func(b bench) {
		for _, typ := range integralTypes {
			for op := core.Add; op <= core.Ge; op++ {
				b.binary(op, typ, typ)
				if isShift(op) {
					b.binary(op, typ, core.Int8)
				}
			}
		}
		for _, op := range []core.Op{core.Add, core.Sub, core.Mul, core.Div, core.Eq, core.Lt} {
			b.binary(op, core.Rational, core.Rational)
		}
		for op := core.Eq; op <= core.Or; op++ {
			b.binary(op, core.Bool, core.Bool)
		}
	})
}

func TestUnaryOperatorsAndConversionsAgreeWithConcreteOnes(t *testing.T) {
	scalars := append([]*core.Type{core.Bool, core.Rational}, integralTypes...)
	inBothEncodings(t, func(b bench) {
		for _, from := range scalars {
			x, unused := &flow.Var{Name: "x", Type: from}, &flow.Var{Name: "y", Type: core.Bool}
			for _, to := range scalars {
				b.agree(&flow.Convert{Type: to, X: x}, x, unused, func(m, _ core.Number) (core.Number, core.Fault) { return arith.Convert(from, to, m) })
			}
			ops := map[core.Kind][]core.Op{
				core.KindBool: {core.Not}, core.KindRational: {core.Minus},
				core.KindInt: {core.Minus, core.BitNot}, core.KindInteger: {core.Minus, core.BitNot},
			}
			for _, op := range ops[from.Kind] {
				b.agree(&flow.Unary{Op: op, X: x}, x, unused, func(m, _ core.Number) (core.Number, core.Fault) { return arith.Unary(op, from, m) })
			}
		}
	})
}

// nested returns a random expression of a type, and its concrete meaning.
func (b bench) nested(t *core.Type, x, y *flow.Var, depth int) (flow.Expr, func(m, n core.Number) core.Number) {
	const machineTypes = 8
	switch kind := b.random.IntN(4); {
	case depth == 0 && kind == 0:
		values := append(samples(t, b.random), core.Int(4), core.Int(64))
		k := values[b.random.IntN(len(values))]
		return &flow.Const{Type: t, Value: k}, func(_, _ core.Number) core.Number { return k }
	case depth == 0 || kind == 0:
		inner, meaning := flow.Expr(x), func(m, _ core.Number) core.Number { return m }
		if depth > 0 {
			inner, meaning = b.nested(integralTypes[b.random.IntN(machineTypes)], x, y, depth-1)
		} else if kind == 1 {
			inner, meaning = y, func(_, n core.Number) core.Number { return n }
		}
		return &flow.Convert{Type: t, X: inner}, func(m, n core.Number) core.Number {
			converted, _ := arith.Convert(flow.TypeOf(inner), t, meaning(m, n))
			return converted
		}
	}
	op, rightDepth := []core.Op{core.Add, core.Add, core.Sub, core.Mul, core.Mul}[b.random.IntN(5)], b.random.IntN(depth)
	left, leftMeaning := b.nested(t, x, y, depth-1)
	right, rightMeaning := b.nested(t, x, y, rightDepth)
	return &flow.Binary{Op: op, X: left, Y: right, Type: t}, func(m, n core.Number) core.Number {
		wrapped, _ := arith.Binary(op, t, leftMeaning(m, n), rightMeaning(m, n))
		return wrapped
	}
}

// Wrapping looks through the wrapping of its operands, which no single operator shows.
func TestNestedArithmeticAgreesWithConcreteOne(t *testing.T) {
	inBothEncodings(t, func(b bench) {
		for i := range 400 {
			x, y := &flow.Var{Name: "x", Type: integralTypes[i%8]}, &flow.Var{Name: "y", Type: integralTypes[i/8%8]}
			expr, meaning := b.nested(integralTypes[b.random.IntN(8)], x, y, 4)
			value := b.Value(b.Any(), expr).Term
			for _, m := range samples(x.Type, b.random) {
				for _, n := range samples(y.Type, b.random) {
					at := b.Any()
					b.Pass(at, []*flow.Var{x, y}, []Value{{Term: b.Constant(x.Type, m)}, {Term: b.Constant(y.Type, n)}})
					if got, want := at.Apply(value), b.Constant(flow.TypeOf(expr), meaning(m, n)); got != want {
						b.Fatalf("%s at x = %s, y = %s: got %s, want %s", flow.FormatExpr(expr), m, n, got, want)
					}
				}
			}
		}
	})
}
