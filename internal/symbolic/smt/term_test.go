package smt

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestSimplification(t *testing.T) {
	c := NewContext()
	x, y, p := c.Var("x", Int), c.Var("y", Int), c.Var("p", Bool)
	a := c.Var("a", c.ArraySort(Int, Int))
	small := c.Ranged("s", Interval{zero, big.NewInt(9)})
	n := c.Int64
	for want, got := range map[string]*Term{
		"y":                           c.Sub(c.Add(x, y), x),
		"(<= x 2)":                    c.Lt(c.Mul(n(2), x), n(5)),
		"(not (<= x 2))":              c.Le(n(3), x),
		"false":                       c.Eq(c.Mul(n(2), x), n(5)),
		"true":                        c.Le(small, n(9)),
		"s!1":                         c.Mod(small, n(10)),
		"(+ x 1)":                     c.Div(c.Add(c.Mul(n(4), x), n(7)), n(4)),
		"(- 4)":                       c.Div(n(-7), n(2)),
		"1":                           c.Mod(n(-7), n(-2)),
		"(mod (* 2 x) 4)":             c.Mod(c.Mul(n(2), c.Ite(p, c.Add(x, n(8)), x)), n(4)),
		"(mod (ite p (+ x 2) x) 4)":   c.Mod(c.Ite(p, c.Add(x, n(2)), x), n(4)),
		"(mod y 4)":                   c.Mod(c.Add(y, c.Mod(c.Mul(n(4), x), n(16))), n(4)),
		"(not p)":                     c.Eq(c.Ite(p, n(1), n(0)), n(0)),
		"(select a (+ x 1))":          c.Select(c.Store(a, x, y), c.Add(x, n(1))),
		"p":                           c.Forall([]*Term{x}, p),
		"(forall ((x Int)) (<= x 7))": c.Substitute(c.Forall([]*Term{x}, c.Le(x, y)), map[*Term]*Term{x: n(1), y: n(7)}),
	} {
		if got.String() != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPrintingIsLinear(t *testing.T) {
	c := NewContext()
	term := c.Var("x", Int)
	for range 200 {
		term = c.Mul(term, term)
	}
	if length := len(term.String()); length > 200*40 {
		t.Errorf("200 squarings take %d bytes", length)
	}
}

// randomTerm builds one term twice: simplified, and as it stands.
func randomTerm(c *Context, r *rand.Rand, sort *Sort, vars map[*Sort][]*Term, depth int) (simple, raw *Term) {
	if depth == 0 {
		leaf := vars[sort][r.IntN(len(vars[sort]))]
		if r.IntN(2) == 0 {
			leaf = c.Number(big.NewInt(r.Int64N(9)-4), sort)
		}
		return leaf, leaf
	}
	bits := c.BitsSort(4)
	type shape struct {
		op   Op
		args []*Sort
	}
	two := []*Sort{sort, sort}
	shapes := []shape{{OpIte, []*Sort{Bool, sort, sort}}}
	switch sort {
	case Bool:
		shapes = append(shapes, shape{OpNot, two[:1]}, shape{OpAnd, two}, shape{OpOr, two}, shape{OpEq, two},
			shape{OpEq, []*Sort{Int, Int}}, shape{OpLe, []*Sort{Int, Int}}, shape{OpEq, []*Sort{bits, bits}},
			shape{OpBVULe, []*Sort{bits, bits}}, shape{OpBVSLe, []*Sort{bits, bits}})
	case Int:
		shapes = append(shapes, shape{OpAdd, two}, shape{OpAdd, two}, shape{OpMul, two}, shape{OpDiv, two}, shape{OpMod, two})
	default:
		for op := OpBVAdd; op <= OpBVAShr; op++ {
			shapes = append(shapes, shape{op, two})
		}
	}
	chosen := shapes[r.IntN(len(shapes))]
	simples, raws := make([]*Term, len(chosen.args)), make([]*Term, len(chosen.args))
	for i, arg := range chosen.args {
		simples[i], raws[i] = randomTerm(c, r, arg, vars, r.IntN(depth))
	}
	return c.build(chosen.op, simples), c.make(chosen.op, sort, raws...)
}

func TestSimplificationAndParsingKeepMeaning(t *testing.T) {
	c, s := start(t, "z3")
	r := rand.New(rand.NewPCG(1, 2))
	bits, digit := c.BitsSort(4), Interval{big.NewInt(-3), big.NewInt(5)}
	vars := map[*Sort][]*Term{
		Bool: {c.Fresh("p", Bool), c.Fresh("q", Bool)},
		Int:  {c.Ranged("x", digit), c.Ranged("y", digit), c.Ranged("n", Interval{zero, one})},
		bits: {c.Fresh("u", bits), c.Fresh("v", bits)},
	}
	for i := range 1500 {
		simple, raw := randomTerm(c, r, []*Sort{Bool, Int, bits}[i%3], vars, 4)
		if result := s.CheckOnly(c.make(OpNot, Bool, c.make(OpEq, Bool, simple, raw))); result == Sat {
			t.Fatalf("%s became %s", raw, simple)
		}
		read, err := ReadAll(raw.String())
		if err != nil {
			t.Fatal(err)
		}
		if parsed, err := c.Parse(read[0], nil); parsed != simple {
			t.Fatalf("%s was read as %v (%v), want %s", raw, parsed, err, simple)
		}
	}
}

func FuzzReply(f *testing.F) {
	for _, seed := range []string{
		"sat", `(error "line 1: ""x""")`, "((x (- 3)) (|a b| #x0f))", "(/ 1.5 (- 2))",
		"(let ((a!1 (+ x 1))) (forall ((k Int)) (! (=> (< k a!1) (= (select a k) 0)) :weight 1)))",
		"(bvult ((_ extract 3 0) #xff) (concat #b01 (_ bv1 2)))", "(store ((as const (Array Int Int)) 0) 1 2)",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c := NewContext()
		c.Var("x", Int)
		c.Var("a", c.ArraySort(Int, Int))
		replies, _ := ReadAll(text)
		for _, reply := range replies {
			if term, err := c.Parse(reply, nil); err == nil {
				if _, err := ReadAll(term.String()); err != nil {
					t.Errorf("%s is printed as %s: %v", reply, term, err)
				}
			}
		}
	})
}
