package invariant

import (
	"math/big"

	"github.com/tenet/tenet/internal/symbolic/smt"
)

// value is a number, a Boolean as 0 or 1, or an array. The zero value is not known.
type value struct {
	n     *big.Int
	array *array
}

// array is a chain of stores over a base, whose elements are all fill or else are drawn when first read.
type array struct {
	under *array
	index *big.Int
	fill  value // the stored value, if under is not nil
	drawn map[string]value
}

// state holds a value for each parameter of a predicate.
type state []value

var (
	zero = big.NewInt(0)
	one  = big.NewInt(1)
)

func truth(b bool) value {
	if b {
		return value{n: one}
	}
	return value{n: zero}
}

func (v value) known() bool   { return v.n != nil || v.array != nil }
func (v value) isTrue() bool  { return v.n != nil && v.n.Sign() != 0 }
func (v value) isFalse() bool { return v.n != nil && v.n.Sign() == 0 }

// evaluator computes terms on numbers, without making new terms as substitution would.
type evaluator struct {
	c     *smt.Context
	draw  func(*smt.Term) value // gives a value to a variable or an array element that has none
	memo  []value               // by term ID
	stamp []int
	now   int
}

// reset forgets all values, and then gives vars theirs.
func (e *evaluator) reset(vars []*smt.Term, values state) {
	e.now++
	for i, v := range vars {
		e.set(v, values[i])
	}
}

func (e *evaluator) set(t *smt.Term, v value) {
	if missing := t.ID + 1 - len(e.memo); missing > 0 {
		e.memo, e.stamp = append(e.memo, make([]value, missing)...), append(e.stamp, make([]int, missing)...)
	}
	e.memo[t.ID], e.stamp[t.ID] = v, e.now
}

func (e *evaluator) has(t *smt.Term) bool { return t.ID < len(e.stamp) && e.stamp[t.ID] == e.now }

func (e *evaluator) eval(t *smt.Term) value {
	if !e.has(t) {
		e.set(t, e.compute(t))
	}
	return e.memo[t.ID]
}

func (e *evaluator) evalAll(terms []*smt.Term) state {
	values := make(state, len(terms))
	for i, term := range terms {
		values[i] = e.eval(term)
	}
	return values
}

func (e *evaluator) compute(t *smt.Term) value {
	switch t.Op {
	case smt.OpConst:
		return value{n: t.Int()}
	case smt.OpVar:
		return e.draw(t)
	case smt.OpAnd, smt.OpOr:
		return e.junction(t.Args, t.Op == smt.OpOr)
	case smt.OpIte:
		if cond := e.eval(t.Args[0]); cond.isTrue() {
			return e.eval(t.Args[1])
		} else if cond.isFalse() {
			return e.eval(t.Args[2])
		}
		return value{}
	case smt.OpFilled:
		return value{array: &array{fill: e.eval(t.Args[0])}}
	case smt.OpSelect, smt.OpStore:
		return e.access(t)
	case smt.OpApply, smt.OpForall, smt.OpExists:
		return value{}
	}
	for _, arg := range t.Args {
		if e.eval(arg).n == nil {
			return value{}
		}
	}
	return e.operate(t)
}

func (e *evaluator) junction(args []*smt.Term, decisive bool) value {
	result := truth(!decisive)
	for _, arg := range args {
		if v := e.eval(arg); v.n == nil {
			result = value{}
		} else if v.isTrue() == decisive {
			return v
		}
	}
	return result
}

func (e *evaluator) access(t *smt.Term) value {
	a, index := e.eval(t.Args[0]).array, e.eval(t.Args[1]).n
	if a == nil || index == nil {
		return value{}
	}
	if t.Op == smt.OpStore {
		return value{array: &array{under: a, index: index, fill: e.eval(t.Args[2])}}
	}
	for a.under != nil && a.index.Cmp(index) != 0 {
		a = a.under
	}
	if a.drawn == nil {
		return a.fill
	}
	key := index.String()
	if !a.drawn[key].known() {
		a.drawn[key] = e.draw(t)
	}
	return a.drawn[key]
}

// operate applies t's operator to its arguments, which are known numbers.
func (e *evaluator) operate(t *smt.Term) value {
	const maxBits = 512 // a loop that squares would otherwise fill the memory
	arg := func(i int) *big.Int { return e.memo[t.Args[i].ID].n }
	switch {
	case t.Op == smt.OpNot:
		return truth(arg(0).Sign() == 0)
	case t.Op == smt.OpEq:
		return truth(arg(0).Cmp(arg(1)) == 0)
	case t.Op == smt.OpLe:
		return truth(arg(0).Cmp(arg(1)) <= 0)
	case t.Op == smt.OpAdd:
		sum := new(big.Int)
		for i := range t.Args {
			sum.Add(sum, arg(i))
		}
		return value{n: sum}
	case t.Op == smt.OpMul && arg(0).BitLen()+arg(1).BitLen() > maxBits:
		return value{}
	case t.Op == smt.OpMul:
		return value{n: new(big.Int).Mul(arg(0), arg(1))}
	case t.Op == smt.OpDiv && arg(1).Sign() != 0:
		return value{n: new(big.Int).Div(arg(0), arg(1))}
	case t.Op == smt.OpMod && arg(1).Sign() != 0:
		return value{n: new(big.Int).Mod(arg(0), arg(1))}
	}
	args := make([]*smt.Term, len(t.Args))
	for i, a := range t.Args {
		args[i] = e.c.Number(arg(i), a.Sort)
	}
	return value{n: e.c.Rebuild(t, args).Int()}
}
