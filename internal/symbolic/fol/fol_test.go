package fol

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/tenet/tenet/internal/base/limit"
)

// The constructors simplify, and rely on intervals to. Go's own arithmetic says what they must come to.
func TestOperatorsAgreeWithGo(t *testing.T) {
	c, random := NewContext(), rand.New(rand.NewPCG(1, 2))
	small := Interval{big.NewInt(-128), big.NewInt(127)}
	x, y := c.Ranged("x", small), c.Ranged("y", Interval{big.NewInt(0), big.NewInt(15)})
	var build func(depth int, vx, vy int64) (*Term, int64)
	build = func(depth int, vx, vy int64) (*Term, int64) {
		k := random.Int64N(41) - 20
		if depth == 0 {
			i := random.IntN(3)
			return []*Term{x, y, c.Int(k)}[i], []int64{vx, vy, k}[i]
		}
		a, va := build(depth-1, vx, vy)
		b, vb := build(depth-1, vx, vy)
		count, divisor := (k+20)%5, k|1
		terms := []*Term{
			c.Add(a, b), c.Sub(a, b), c.Mul(a, b),
			c.Quotient(a, c.Int(divisor)), c.Remainder(a, c.Int(divisor)), c.Wrap(a, small),
			c.BitAnd(a, c.Int(k)), c.BitOr(a, c.Int(k)), c.BitXor(a, b),
			c.ShiftLeft(a, c.Int(count)), c.ShiftRight(a, c.Int(count)),
			c.Ite(c.Le(a, b), a, b), c.Ite(c.Eq(a, b), c.Int(k), a),
		}
		values := []int64{
			va + vb, va - vb, va * vb,
			va / divisor, va % divisor, int64(int8(va)),
			va & k, va | k, va ^ vb,
			va << count, va >> count,
			min(va, vb), map[bool]int64{true: k, false: va}[va == vb],
		}
		i := random.IntN(len(terms))
		return terms[i], values[i]
	}
	for range 3000 {
		vx, vy := random.Int64N(256)-128, random.Int64N(16)
		term, want := build(3, vx, vy)
		var value func(*Term) *Term
		value = c.Rewriter(func(u *Term) *Term {
			if u.Op == OpApply && u.Symbol == c.builtin["and"] {
				return c.BitAnd(value(u.Args[0]), value(u.Args[1]))
			}
			return map[*Term]*Term{x: c.Int(vx), y: c.Int(vy)}[u]
		})
		if got := value(term); got != c.Int(want) || !term.Bounds.Has(big.NewInt(want)) {
			script := c.Script(&Query{Goal: c.Eq(term, x)})
			t.Fatalf("with x = %d and y = %d, got %v in %v, want %d:\n%s", vx, vy, got.Value, term.Bounds, want, script)
		}
	}
}

func TestInstanceAvoidsCapture(t *testing.T) {
	c := NewContext()
	i, n := c.Var("i", Int), c.Var("n", Int)
	if t2 := c.Instance(c.Forall([]*Term{i}, c.Le(i, n)), []*Term{n}, []*Term{i}); t2.Op != OpForall || !t2.Uses(i) {
		t.Error("the variable was captured")
	}
}

// Every style must keep the meaning of a query: none may prove a false one, or refute a true one.
func TestStylesAreSound(t *testing.T) {
	c := NewContext()
	p, err := NewProver(c, "", 2, limit.None())
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	cells := &Sort{Name: "Cells", Index: Pointer, Elem: Int, Range: Interval{big.NewInt(0), big.NewInt(9)}}
	before, a, n := c.Fresh("m", cells), c.Fresh("a", Pointer), c.Fresh("n", Int)
	after := c.Memory("m", cells, func(q *Term) *Term {
		return c.Ite(c.Eq(q, c.Shift(a, n, 4)), c.Int(0), c.Read(before, q))
	})
	m, end, k := c.Var("m", cells), c.Var("end", Int), c.Var("k", Int)
	zeros := c.Declare("zeros", Bool, m, end)
	zeros.Logic = true
	inRange := c.And(c.Le(c.Int(0), k), c.Lt(k, end))
	zeros.Body = c.Forall([]*Term{k}, c.Implies(inRange, c.Eq(c.Read(m, c.Shift(a, k, 4)), c.Int(0))))
	for more, want := range map[int64]Status{1: Proved, 2: Refuted} {
		q := &Query{Goal: c.Apply(zeros, after, c.Add(n, c.Int(more))), Hypotheses: []*Term{c.Apply(zeros, before, n)}}
		if got := p.Decide(Quick, q)[0].Status; got != want {
			t.Errorf("with %d more, the status is %d, want %d", more, got, want)
		}
		for _, how := range p.styles(q, Quick) {
			task := &Task{parts: []*part{{Query: q, spent: map[attemptKey]bool{}}}}
			p.run([]*attempt{{attemptKey: attemptKey{style: how}, task: task, part: task.parts[0], query: q}}, 1)
			if task.Status != Open && task.Status != want || task.Err != nil {
				t.Errorf("with %d more, %+v gives %d, %v", more, how, task.Status, task.Err)
			}
		}
	}
}

// A step that holds is no proof without its base: f(n) = f(n-1) everywhere does not make f zero.
func TestInductionNeedsABase(t *testing.T) {
	c := NewContext()
	p, err := NewProver(c, "z3", 1, limit.None())
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	n := c.Var("n", Int)
	f := c.Declare("f", Int, n)
	f.Logic = true
	level := c.Forall([]*Term{n}, c.Eq(c.Apply(f, n), c.Apply(f, c.Sub(n, c.Int(1)))))
	zero := c.Forall([]*Term{n}, c.Implies(c.Le(c.Int(0), n), c.Eq(c.Apply(f, n), c.Int(0))))
	base := c.Eq(c.Apply(f, c.Int(0)), c.Int(0))
	from := func(axioms ...*Term) *Query { return &Query{Goal: zero, Axioms: axioms, Induct: true} }
	tasks := p.Decide(Quick, from(level), from(level, base))
	if tasks[0].Status == Proved || tasks[1].Status != Proved {
		t.Errorf("without the base it is %d, and with it %d", tasks[0].Status, tasks[1].Status)
	}
}
