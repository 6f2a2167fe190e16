package symbolic

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/arith"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/smt"
)

var integralTypes = []*core.Type{
	core.Int8, core.Int16, core.Int32, core.Int64, core.Uint8, core.Uint16, core.Uint32, core.Uint64, core.Integer,
}

// samples returns the edges of a type's range, small numbers and a few random ones.
func samples(t *core.Type, r *rand.Rand) (values []core.Number) {
	switch t {
	case core.Bool:
		return []core.Number{core.Int(0), core.Int(1)}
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
