package symbolic

import (
	"math"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/flow"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

var floatTypes = []*core.Type{core.Float32, core.Float64}

// floatSamples returns the special values, ties, and the neighbours of the ends of the integer types.
func floatSamples(t *core.Type) (values []core.Number) {
	for _, f := range []float64{
		0, math.Copysign(0, -1), 0.1, -0.5, 2.5, -1, -128.5, -129, 255.5, 256, 1 << 31, -(1 << 31), -(1 << 31) - 0.5,
		1 << 63, -(1 << 63), 1e-45, math.MaxFloat32, math.Inf(1), math.Inf(-1), math.NaN(),
	} {
		value, _ := arith.Convert(core.Float64, t, core.Float(f))
		values = append(values, value)
	}
	return values
}

func TestFloatsAgreeWithConcreteOnes(t *testing.T) {
	inBothEncodings(t, func(b bench) {
		for _, typ := range floatTypes {
			for _, op := range []core.Op{core.Add, core.Sub, core.Mul, core.Div, core.Eq, core.Ne, core.Lt, core.Le, core.Gt, core.Ge} {
				b.binary(op, typ, typ)
			}
			for _, other := range []*core.Type{core.Bool, core.Int8, core.Uint8, core.Int32, core.Int64, core.Uint64, core.Integer, core.Float32} {
				for _, pair := range [][2]*core.Type{{typ, other}, {other, typ}} {
					x, y := &flow.Var{Name: "x", Type: pair[0]}, &flow.Var{Name: "y", Type: core.Bool}
					b.agree(&flow.Convert{Type: pair[1], X: x}, x, y, func(m, _ core.Number) (core.Number, core.Fault) {
						return arith.Convert(pair[0], pair[1], m)
					})
				}
			}
		}
	})
}

// What constants fold to must be what each solver makes of the same term.
func TestSolversAgreeOnFloats(t *testing.T) {
	for _, name := range []string{"z3", "cvc5"} {
		t.Run(name, func(t *testing.T) {
			c := smt.NewContext()
			solver, err := smt.Start(c, name, limit.None())
			if err != nil {
				t.Fatal(err)
			}
			defer solver.Close()
			x := c.Fresh("x", smt.Float32)
			small := c.Ite(c.Float(smt.FloatLt, c.Float(smt.FloatAbs, x), c.FloatConst(1000, x.Sort)), x, c.Zero(x.Sort))
			whole := c.FloatToBits(small, 16, true)
			terms := []*smt.Term{
				c.Float(smt.FloatAdd, x, c.FloatConst(0.3, x.Sort)), c.Float(smt.FloatEq, x, x), c.ToFloat(x, smt.Float64, true),
				c.ToFloat(whole, x.Sort, true), c.ToFloat(whole, x.Sort, false),
			}
			for _, op := range exactIntrinsics {
				terms = append(terms, c.Float(op, x))
			}
			for _, n := range floatSamples(core.Float32) {
				value := c.FloatConst(n.Float64(), x.Sort)
				claims := []*smt.Term{c.Eq(x, value)}
				for _, term := range terms {
					claims = append(claims, c.Eq(term, c.Substitute(term, map[*smt.Term]*smt.Term{x: value})))
				}
				if got := solver.Solve(c.And(claims...)); got != smt.Sat || solver.Model().Eval(x) != value {
					t.Errorf("at %s: %s, %v", value, got, solver.Err())
				}
			}
		})
	}
}
