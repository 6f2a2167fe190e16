package smt

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
)

func start(t *testing.T, name string) (*Context, *Solver) {
	t.Helper()
	c := NewContext()
	s, err := Start(c, name, limit.None())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return c, s
}

func expect(t *testing.T, s *Solver, want Result, assumptions ...*Term) {
	t.Helper()
	if got := s.Check(assumptions...); got != want {
		t.Fatalf("got %s (%v), want %s", got, s.Err(), want)
	}
}

func TestModelsScopesAndCores(t *testing.T) {
	for _, name := range []string{"z3", "cvc5"} {
		t.Run(name, func(t *testing.T) {
			c, s := start(t, name)
			x, r := c.Ranged("x", Interval{big.NewInt(-5), big.NewInt(5)}), c.Fresh("r", Real)
			cell := c.Select(c.Fresh("a", c.ArraySort(Int, Int)), x)
			s.Assert(c.Le(x, c.Int64(-5)), c.Eq(c.Add(r, r), c.ToReal(x)), c.Eq(cell, c.Int64(7)), c.Eq(c.Apply("f", Int, x), cell))
			expect(t, s, Sat)
			m := s.Model()
			if got := m.Eval(c.Add(r, c.ToReal(c.Add(cell, c.Apply("f", Int, x))))).Rat().String(); got != "23/2" || m.Err() != nil {
				t.Errorf("got %s, %v", got, m.Err())
			}
			s.Push()
			s.Assert(c.Eq(x, c.Int64(0)))
			expect(t, s, Unsat)
			s.Pop()
			idle, clash := c.Fresh("p", Bool), c.Le(cell, x)
			expect(t, s, Unsat, idle, clash)
			if core := s.Core(); !slices.Contains(core, clash) || s.IsZ3() && len(core) > 1 {
				t.Errorf("the core is %v", core)
			}
			s.Reset()
			expect(t, s, Sat, clash)
		})
	}
}

func TestQuantifiersRespectRanges(t *testing.T) {
	c, s := start(t, "z3")
	k, n := c.Ranged("k", Interval{zero, big.NewInt(9)}), c.Var("n", Int)
	expect(t, s, Sat, c.Forall([]*Term{k}, c.Le(k, n)))
	expect(t, s, Unsat, c.Exists([]*Term{k}, c.Eq(k, n)), c.Eq(n, c.Int64(10)))
}

func TestInterpolant(t *testing.T) {
	c, s := start(t, "z3")
	x, y, z := c.Var("x", Int), c.Var("y", Int), c.Var("z", Int)
	a, b := c.And(c.Le(c.Int64(0), x), c.Lt(x, y)), c.And(c.Le(y, z), c.Le(z, c.Int64(0)))
	i, err := s.Interpolant(a, b)
	if err != nil || !slices.Equal(Vars(i), []*Term{y}) {
		t.Fatalf("got %v, %v", i, err)
	}
	expect(t, s, Unsat, a, c.Not(i))
	expect(t, s, Unsat, i, b)
}

// pigeons is hard to refute: 30 distinct numbers among 29.
func pigeons(c *Context) *Term {
	var holes, distinct []*Term
	for range 30 {
		hole := c.Ranged("hole", Interval{one, big.NewInt(29)})
		for _, other := range holes {
			distinct = append(distinct, c.Not(c.Eq(hole, other)))
		}
		holes = append(holes, hole)
	}
	return c.And(distinct...)
}

func TestSolverRecovers(t *testing.T) {
	c, s := start(t, "z3")
	p := c.Fresh("p", Bool)
	s.Assert(p)
	s.Timeout = 50 * time.Millisecond
	if got := s.CheckOnly(pigeons(c)); got != Unknown || !errors.Is(s.Err(), ErrTimeout) {
		t.Fatalf("got %s, %v", got, s.Err())
	}
	s.Timeout = 0
	expect(t, s, Unsat, c.Not(p))
	if err := s.process.cmd.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	expect(t, s, Unknown)
	if _, err := s.Raw("(assert nonsense)"); err == nil {
		t.Error("an error went unnoticed")
	}
	expect(t, s, Unsat, c.Not(p))
}

func TestASlowQueryGoesToTheAlternative(t *testing.T) {
	c, s := start(t, "z3")
	s.Timeout, s.Prelude, s.Alternative = time.Second, "(set-option :smt.random_seed 1)", "(assert false)"
	if got := s.CheckOnly(pigeons(c)); got != Unsat {
		t.Fatalf("got %s, %v", got, s.Err())
	}
}

func TestBudgetEndsTheProcess(t *testing.T) {
	c, s := start(t, "z3")
	s.budget = limit.None().Part(100 * time.Millisecond)
	expect(t, s, Unknown, pigeons(c))
	if !errors.Is(s.Err(), limit.ErrTime) || s.process != nil {
		t.Errorf("got %v, with process %v", s.Err(), s.process)
	}
}

func TestMissingSolver(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := Find("z3"); err == nil || !strings.Contains(err.Error(), "apt-get install z3") {
		t.Errorf("got %v", err)
	}
}
