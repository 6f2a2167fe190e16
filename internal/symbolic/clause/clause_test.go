package clause_test

import (
	"slices"
	"testing"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

func TestSliceKeepsWhatAGuardComesToRead(t *testing.T) {
	c := smt.NewContext()
	x, y, idle, wanted := c.Var("x", smt.Int), c.Var("y", smt.Int), c.Var("idle", smt.Int), c.Var("wanted", smt.Int)
	s := clause.New(c)
	loop := s.Declare(clause.Pred{Params: []*smt.Term{x, y, idle, wanted}, Hints: []*smt.Term{c.Add(x, y), c.Add(x, idle)}})
	// x takes y's value, and only x is tested. idle reads x, but nothing reads idle.
	step := clause.App{Pred: loop, Args: []*smt.Term{y, c.Add(y, c.Int64(1)), c.Add(idle, x), wanted}}
	s.Add(clause.Clause{Body: []clause.App{loop.Self()}, Guard: c.True, Head: &step})
	s.Add(clause.Clause{Body: []clause.App{loop.Self()}, Guard: c.Lt(x, c.Int64(0))})
	s.Add(clause.Clause{Body: []clause.App{loop.Self()}, Guard: c.False})

	s.Slice(func(param *smt.Term) bool { return param == wanted })

	if want := []*smt.Term{x, y, wanted}; !slices.Equal(loop.Params, want) || !slices.Equal(s.Clauses[1].Body[0].Args, want) {
		t.Errorf("the parameters are %v", loop.Params)
	}
	if got := s.Clauses[0].Head.Args; len(s.Clauses) != 2 || !slices.Equal(got, []*smt.Term{y, c.Add(y, c.Int64(1)), wanted}) {
		t.Errorf("of %d clauses, the first gives %v", len(s.Clauses), got)
	}
	if !slices.Equal(loop.Hints, []*smt.Term{c.Add(x, y)}) {
		t.Errorf("the hints are %v", loop.Hints)
	}
}

func TestBinderSubstitutesAllAtOnce(t *testing.T) {
	c := smt.NewContext()
	x, y := c.Var("x", smt.Int), c.Var("y", smt.Int)
	s := clause.New(c)
	p := s.Declare(clause.Pred{Params: []*smt.Term{x, y}})
	if got := s.Binder(clause.App{Pred: p, Args: []*smt.Term{y, x}})(c.Lt(x, y)); got != c.Lt(y, x) {
		t.Errorf("got %v", got)
	}
}

func TestPremisesHoldAtEachIndexThatIsRead(t *testing.T) {
	c := smt.NewContext()
	a, i, j := c.Var("a", c.ArraySort(smt.Int, smt.Int)), c.Var("i", smt.Int), c.Var("j", smt.Int)
	s := clause.New(c)
	p := s.Declare(clause.Pred{Params: []*smt.Term{a, i, j}})
	positive := func(index *smt.Term) *smt.Term { return c.Lt(c.Int64(0), c.Select(a, index)) }
	goal := &clause.Clause{Body: []clause.App{p.Self()}, Guard: c.Not(positive(i))}

	got := s.Premises(goal, clause.Solution{{positive(s.Cell), c.Le(i, j)}}, positive(j))

	if want := c.And(positive(s.Cell), positive(i), positive(j), c.Le(i, j)); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	if !s.Quantified(positive(s.Cell)) || p.Covers(positive(s.Cell)) || !p.Covers(positive(s.Cell), s.Cell) {
		t.Error("the cell is taken for a parameter")
	}
}
