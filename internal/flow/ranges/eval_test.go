package ranges

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/arith"
	"github.com/tenet/tenet/internal/flow"
)

func (r Range) has(n *big.Int) bool {
	if r.constant() {
		return n.Cmp(r.Remainder) == 0
	}
	return exactly(n).inside(r) && modulo(minus(n, r.Remainder), r.Modulus).Sign() == 0
}

// A check is dropped on the word of eval, so its range must hold the value that constant folding gives.
func TestRangesHoldTheConcreteValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	types := []*core.Type{core.Int32, core.Uint32, core.Int64, core.Uint8}
	operators := []core.Op{core.Add, core.Sub, core.Mul, core.Div, core.Rem, core.BitAnd, core.Shr, core.Shl}
	compared := 0
	for range 20000 {
		env, values := Env{}, map[*flow.Var]flow.Expr{}
		draw := func(typ *core.Type) core.Number {
			return arith.Wrap(typ, []uint64{0, 1 << 31, 1 << 63, random.Uint64()}[random.IntN(8)%5%4]+uint64(random.IntN(19)-9))
		}
		var expr func(typ *core.Type, depth int) flow.Expr
		expr = func(typ *core.Type, depth int) flow.Expr {
			switch kind := random.IntN(6); {
			case depth == 0 || kind == 0:
				v, value := &flow.Var{Type: typ}, draw(typ)
				if env[v] = exactly(value.BigInt()); random.IntN(3) > 0 {
					env[v] = env[v].join(exactly(draw(typ).BigInt()))
				}
				values[v] = &flow.Const{Type: typ, Value: value}
				return v
			case kind == 1:
				return &flow.Convert{Type: typ, X: expr(types[random.IntN(len(types))], depth-1)}
			}
			return &flow.Binary{Op: operators[random.IntN(len(operators))], Type: typ, X: expr(typ, depth-1), Y: expr(typ, depth-1)}
		}
		typ := types[random.IntN(len(types))]
		x := expr(typ, 2)
		asked := []flow.Expr{x, &flow.Binary{Op: core.Le, Type: core.Bool, X: x, Y: expr(typ, 1)}}
		if _, isBinary := x.(*flow.Binary); isBinary {
			asked = append(asked, &flow.Overflows{X: x})
		}
		for _, x := range asked {
			if value, ok := flow.Substitute(x, func(v *flow.Var) flow.Expr { return values[v] }).(*flow.Const); ok {
				if compared++; !env.eval(x).has(value.Value.BigInt()) {
					t.Fatalf("%v is %v, outside %v, with %v in %v", x, value.Value, env.eval(x), values, env)
				}
			}
		}
	}
	if compared < 20000 {
		t.Errorf("only %d expressions had a value", compared)
	}
}
