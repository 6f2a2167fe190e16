package ranges

import (
	"maps"
	"math/big"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/flow"
)

// Env holds what is known of the variables at a point. A variable that is absent may be anything.
type Env map[*flow.Var]Range

func tracked(t *core.Type) bool { return t.IsIntegral() || t.Kind == core.KindBool }

func (env Env) set(v *flow.Var, r Range) {
	if tracked(v.Type) && !r.equal(Of(v.Type)) {
		env[v] = r
	} else {
		delete(env, v)
	}
}

func (env Env) eval(x flow.Expr) Range {
	t := flow.TypeOf(x)
	if !tracked(t) {
		return Of(t)
	}
	switch x := x.(type) {
	case *flow.Const:
		return exactly(x.Value.BigInt())
	case *flow.Var:
		if r, ok := env[x]; ok {
			return r
		}
	case *flow.Select:
		if c := env.eval(x.If); c.constant() && c.Low.Sign() != 0 {
			return env.eval(x.Then)
		} else if c.constant() {
			return env.eval(x.Else)
		}
		return env.eval(x.Then).join(env.eval(x.Else))
	case *flow.Convert:
		if t.Kind == core.KindBool {
			return compare(core.Ne, env.eval(x.X), exactly(zero))
		}
		return env.eval(x.X).wrap(t)
	case *flow.Overflows:
		if b, ok := x.X.(*flow.Binary); ok && (b.Op == core.Add || b.Op == core.Sub || b.Op == core.Mul) &&
			b.Type.Kind == core.KindInt {
			if r, _ := arithmetic(b.Op, env.eval(b.X), env.eval(b.Y)); r.inside(Of(b.Type)) {
				return exactly(zero)
			}
		}
	case *flow.Unary:
		switch x.Op {
		case core.Not:
			return exactly(one).add(env.eval(x.X).negate())
		case core.Minus:
			return env.eval(x.X).negate().wrap(t)
		}
	case *flow.Binary:
		if x.Op.Compares() {
			return compare(x.Op, env.eval(x.X), env.eval(x.Y))
		}
		if r, ok := arithmetic(x.Op, env.eval(x.X), env.eval(x.Y)); ok {
			return r.wrap(t)
		}
	}
	return Of(t)
}

// leastWidth is a count below which a shift means the same at every type.
const leastWidth = 8

func arithmetic(op core.Op, a, b Range) (Range, bool) {
	positive := b.constant() && b.Low.Sign() > 0
	switch {
	case op == core.Add:
		return a.add(b), true
	case op == core.Sub:
		return a.add(b.negate()), true
	case op == core.Mul, op == core.And:
		return a.multiply(b), true
	case op == core.Div && positive && a.Low != nil && a.High != nil:
		return between(new(big.Int).Quo(a.Low, b.Low), new(big.Int).Quo(a.High, b.Low)).reduce(), true
	case op == core.Rem && positive:
		r := Range{minus(one, b.Low), minus(b.Low, one), gcd(a.Modulus, b.Low), a.Remainder}
		if a.natural() {
			r.Low = zero
		}
		return r.reduce(), true
	case op == core.BitAnd && b.natural():
		return between(zero, b.High).reduce(), true
	case op == core.Shr && a.natural() && a.High != nil && positive && b.Low.Cmp(big.NewInt(leastWidth)) < 0:
		return between(zero, new(big.Int).Rsh(a.High, uint(b.Low.Int64()))).reduce(), true
	case op == core.Shr && a.natural():
		return between(zero, a.High).reduce(), true
	}
	return Range{}, false
}

var (
	opposite = map[core.Op]core.Op{
		core.Eq: core.Ne,
		core.Ne: core.Eq,
		core.Lt: core.Ge,
		core.Ge: core.Lt,
		core.Gt: core.Le,
		core.Le: core.Gt,
	}
	mirrored = map[core.Op]core.Op{
		core.Eq: core.Eq,
		core.Ne: core.Ne,
		core.Lt: core.Gt,
		core.Gt: core.Lt,
		core.Le: core.Ge,
		core.Ge: core.Le,
	}
)

func compare(op core.Op, a, b Range) Range {
	switch {
	case restrict(a, op, b).empty():
		return exactly(zero)
	case restrict(a, opposite[op], b).empty():
		return exactly(one)
	}
	return Of(core.Bool)
}

// restrict returns the part of a that can stand in relation op to a value of b.
func restrict(a Range, op core.Op, b Range) Range {
	switch op {
	case core.Eq:
		a = a.clamp(b.Low, b.High)
	case core.Lt:
		a = a.clamp(nil, minus(b.High, one))
	case core.Le:
		a = a.clamp(nil, b.High)
	case core.Gt:
		a = a.clamp(plus(b.Low, one), nil)
	case core.Ge:
		a = a.clamp(b.Low, nil)
	case core.Ne:
		if b.constant() && a.Low != nil && a.Low.Cmp(b.Low) == 0 {
			a.Low = plus(a.Low, one)
		} else if b.constant() && a.High != nil && a.High.Cmp(b.Low) == 0 {
			a.High = minus(a.High, one)
		}
	}
	return a.reduce()
}

// assume narrows env to where cond is want, and reports whether that can be.
func (env Env) assume(cond flow.Expr, want bool) bool {
	truth := core.Truth(want).BigInt()
	if restrict(env.eval(cond), core.Eq, exactly(truth)).empty() {
		return false
	}
	switch x := cond.(type) {
	case *flow.Var:
		env.set(x, exactly(truth))
	case *flow.Unary:
		return env.assume(x.X, !want)
	case *flow.Convert:
		return env.narrow(x.X, choose(core.Ne, want), exactly(zero))
	case *flow.Binary:
		if x.Op.Compares() {
			op := choose(x.Op, want)
			return env.narrow(x.X, op, env.eval(x.Y)) && env.narrow(x.Y, mirrored[op], env.eval(x.X))
		}
		if x.Op == core.And && want || x.Op == core.Or && !want {
			return env.assume(x.X, want) && env.assume(x.Y, want)
		}
	}
	return true
}

func choose(op core.Op, want bool) core.Op {
	if want {
		return op
	}
	return opposite[op]
}

func (env Env) narrow(x flow.Expr, op core.Op, bound Range) bool {
	if c, ok := x.(*flow.Convert); ok && c.Type.IsIntegral() && env.eval(c.X).inside(Of(c.Type)) {
		x = c.X
	}
	v, ok := x.(*flow.Var)
	if !ok || !tracked(v.Type) {
		return true
	}
	r := restrict(env.eval(v), op, bound)
	env.set(v, r)
	return !r.empty()
}

// merge joins or widens env with other, and reports whether env changed.
func (env Env) merge(other Env, widen bool) (changed bool) {
	for v, old := range env {
		if other[v] == old { // no edge since the last fork has changed it
			continue
		}
		r := old.join(other.eval(v))
		if widen {
			r = old.widen(r, Of(v.Type))
		}
		changed = changed || !r.equal(old)
		env.set(v, r)
	}
	return changed
}

func (env Env) forgetGlobals() {
	maps.DeleteFunc(env, func(v *flow.Var, _ Range) bool { return v.Global })
}
